package system

import (
	"cmp"
	"math"
	"slices"

	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
)

// rest is the problem of finding equilibria. At rest a lag equals what it remembers, so the
// unknowns are only the stages, and the values that remember themselves.
type rest struct {
	*balance
	unknown      []int // indices into a state
	inputs       []graph.ID
	gains, costs []graph.ID
	expand       *Func
}

// resting returns what each of the cells holds at rest, but for those that remember themselves.
func resting(g *graph.Graph, cells []model.Cell) map[graph.ID]graph.ID {
	cells = slices.SortedFunc(slices.Values(cells), func(a, b model.Cell) int { return cmp.Compare(a.Input, b.Input) })
	held := map[graph.ID]graph.ID{}
	for _, c := range cells {
		if earlier, ok := held[c.Next]; ok {
			held[c.Input] = earlier
		} else if c.Next < c.Input { // made before the cell, so not from it
			held[c.Input] = g.Substitute([]graph.ID{c.Next}, held)[0]
		}
	}
	return held
}

// CompileAtRest is Compile for use at equilibria, where every lag is known. A value that depends
// on t, or that accumulates without acting on the stages, is undefined.
func (s *System) CompileAtRest(ids ...graph.ID) *Func {
	g := s.Program.Graph
	ids = g.Substitute(ids, resting(g, s.Program.CellsFor(ids...)))
	for i, id := range ids {
		if s.usesTime(id) {
			ids[i] = graph.Undefined
		}
	}
	return s.Compile(ids...)
}

func (s *System) atRest() *rest {
	if s.rest != nil {
		return s.rest
	}
	g, r := s.Program.Graph, &rest{}
	held := resting(g, s.state[s.Stages():])
	parts := splitter{g: g, known: map[graph.ID]signs{}}
	var signed []bool
	for i, input := range s.inputs {
		if _, ok := held[input]; !ok {
			r.unknown, r.inputs, signed = append(r.unknown, i), append(r.inputs, input), append(signed, s.signed[i])
		}
		if !s.signed[i] {
			parts.known[input] = signs{input, graph.Zero}
		}
	}
	field := g.Substitute(s.field, held)
	for _, i := range r.unknown {
		change := parts.split(field[i])
		if !s.Flow {
			change = parts.add(change, parts.split(s.inputs[i]).negated())
		}
		r.gains, r.costs = append(r.gains, change.plus), append(r.costs, change.minus)
	}
	r.balance = s.newBalance(r.inputs, signed, slices.Concat(r.gains, r.costs))
	r.expand = s.compile(r.inputs, g.Substitute(s.inputs, held))
	s.rest = r
	return r
}

// unknowns picks the unknowns out of a state.
func (r *rest) unknowns(x []float64) []float64 {
	u := make([]float64, len(r.unknown))
	for k, i := range r.unknown {
		u[k] = x[i]
	}
	return u
}

// state is the inverse of unknowns.
func (r *rest) state(u []float64) []float64 { return slices.Clone(r.expand.At(u)) }

// Rested returns x with each lag holding what it would if the stages had always been as they are.
func (s *System) Rested(x []float64) []float64 {
	r := s.atRest()
	return r.state(r.unknowns(x))
}

// Refine returns the equilibrium that Newton's method reaches from a guess, which should be near
// it. Stages that tend to zero come back as exactly zero. ok is false if it does not converge.
func (s *System) Refine(guess []float64) (x []float64, ok bool) {
	r := s.atRest()
	for _, method := range []method{plain, logarithmic} {
		u := r.unknowns(guess)
		for i, v := range u {
			if math.Abs(v) < 1e-300 {
				u[i] = 0 // so small a number has too few digits to fall any further
			}
		}
		if r.solve(u, method) {
			return r.state(s.withoutPhantoms(u)), true
		}
	}
	return nil, false
}

// withoutPhantoms returns the stable root next to u that lacks its phantoms, or else u. A phantom is
// a tiny stage whose own equation is lost in rounding, as that of P is in H (1 − exp(−a P)).
func (s *System) withoutPhantoms(u []float64) []float64 {
	r, size := s.atRest(), largest(u)
	tiny := func(v float64) bool { return v > 0 && v < 1e-5*size }
	if !slices.ContainsFunc(u, tiny) || !r.linearise(u, false) {
		return u
	}
	v, m := slices.Clone(u), len(r.active)
	for row, i := range r.active {
		if tiny(u[i]) && !r.signed[i] && largest(r.matrix[row*m:(row+1)*m]) < 1e-5 {
			v[i] = 0
		}
	}
	if !slices.Equal(u, v) && r.solve(v, plain) && s.Stability(r.state(v)).Stable() {
		return v
	}
	return u
}

// signs is a value as plus − minus, where neither part is ever negative.
type signs struct{ plus, minus graph.ID }

func (v signs) negated() signs { return signs{v.minus, v.plus} }

// splitter multiplies an expression out into its gains and its losses.
type splitter struct {
	g     *graph.Graph
	known map[graph.ID]signs
}

func (p *splitter) add(a, b signs) signs {
	return signs{p.g.Add(a.plus, b.plus), p.g.Add(a.minus, b.minus)}
}

func (p *splitter) apply(op graph.Op, a, b graph.ID) graph.ID {
	if a == graph.Zero || b == graph.Zero && op != graph.Div {
		return graph.Zero
	}
	return p.g.Binary(op, a, b)
}

func (p *splitter) choose(condition graph.ID, a, b signs) signs {
	v := signs{p.g.Select(condition, a.plus, b.plus), graph.Zero}
	if a.minus != graph.Zero || b.minus != graph.Zero {
		v.minus = p.g.Select(condition, a.minus, b.minus)
	}
	return v
}

func (p *splitter) split(id graph.ID) signs {
	v, ok := p.known[id]
	if !ok {
		v = p.splitAnew(id)
		p.known[id] = v
	}
	return v
}

func (p *splitter) splitAnew(id graph.ID) signs {
	g, n := p.g, p.g.Node(id)
	if g.Deps(id)&graph.OnState == 0 {
		return p.bySign(id)
	}
	switch n.Op {
	case graph.Check, graph.Hold:
		return p.split(n.A)
	case graph.Neg:
		return p.split(n.A).negated()
	case graph.Add:
		return p.add(p.split(n.A), p.split(n.B))
	case graph.Sub:
		return p.add(p.split(n.A), p.split(n.B).negated())
	case graph.Mul, graph.Flow:
		a, b := p.split(n.A), p.split(n.B)
		return p.add(signs{p.apply(n.Op, a.plus, b.plus), p.apply(n.Op, a.minus, b.plus)},
			signs{p.apply(n.Op, a.minus, b.minus), p.apply(n.Op, a.plus, b.minus)})
	case graph.Div:
		a, b := p.split(n.A), p.split(n.B)
		if b.minus == graph.Zero {
			return signs{p.apply(n.Op, a.plus, n.B), p.apply(n.Op, a.minus, n.B)}
		}
		size := g.Unary(graph.Abs, n.B)
		a = signs{p.apply(n.Op, a.plus, size), p.apply(n.Op, a.minus, size)}
		return p.choose(g.Binary(graph.Less, n.B, graph.Zero), a.negated(), a)
	case graph.Select:
		return p.choose(n.A, p.split(n.B), p.split(n.C))
	case graph.Min:
		return p.choose(g.Binary(graph.LessEq, n.A, n.B), p.split(n.A), p.split(n.B))
	case graph.Max:
		return p.choose(g.Binary(graph.LessEq, n.B, n.A), p.split(n.A), p.split(n.B))
	case graph.Log, graph.Sin, graph.Cos:
		// These are rounded like numbers near 1 even where they are 0, and neither part may vanish at a root.
		return p.add(p.bySign(id), signs{graph.One, graph.One})
	case graph.Pow:
		if p.split(n.A).minus == graph.Zero {
			return signs{id, graph.Zero}
		}
	}
	return p.bySign(id)
}

func (p *splitter) bySign(id graph.ID) signs {
	if p.g.Bounds(id).Low >= 0 {
		return signs{id, graph.Zero}
	}
	negative := p.g.Binary(graph.Less, id, graph.Zero)
	return p.choose(negative, signs{graph.Zero, p.g.Unary(graph.Neg, id)}, signs{id, graph.Zero})
}
