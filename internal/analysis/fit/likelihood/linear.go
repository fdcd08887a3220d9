package likelihood

import (
	"maps"
	"slices"

	"example.com/redd/internal/graph"
	"example.com/redd/pkg/stoch"
)

// linear is a mean plus a weighted sum of standard normal draws, and so is itself normal. This is
// how environmental and demographic noise in one expression come to have one variance.
type linear struct {
	mean    graph.ID
	weights map[graph.ID]graph.ID // by draw
	valid   graph.ID              // true where no sd in it is negative
}

// asLinear returns a node as a linear function of normal draws, or nil if it is not one.
func (r *reader) asLinear(id graph.ID) *linear {
	l, known := r.linear[id]
	if !known {
		l = r.newLinear(id)
		if call := r.p.Draws[id]; l != nil && call.Name == "normal" {
			l = l.requiring(r.g, call.Args[1])
		}
		r.linear[id] = l
	}
	return l
}

func (l linear) requiring(g *graph.Graph, sd graph.ID) *linear {
	l.valid = g.Binary(graph.And, l.valid, g.Binary(graph.LessEq, graph.Zero, sd))
	return &l
}

func (r *reader) newLinear(id graph.ID) *linear {
	g, n := r.g, r.g.Node(id)
	switch {
	case !r.random(id):
		return &linear{mean: id, valid: graph.One}
	case n.Op == graph.Draw && n.Dist == stoch.Normal:
		return &linear{graph.Zero, map[graph.ID]graph.ID{id: graph.One}, graph.One}
	case n.Op == graph.Add, n.Op == graph.Sub, n.Op == graph.Neg:
	case (n.Op == graph.Mul || n.Op == graph.Flow) && r.random(n.A) != r.random(n.B):
	case n.Op == graph.Div && !r.random(n.B), n.Op == graph.Select && !r.random(n.A):
	default:
		return nil
	}
	a, b, c := r.asLinear(n.A), r.asLinear(n.B), r.asLinear(n.C)
	if a == nil || b == nil || c == nil {
		return nil
	}
	apply := func(x, y, z graph.ID) graph.ID { return g.Remake(graph.Node{Op: n.Op, A: x, B: y, C: z}) }
	l := &linear{apply(a.mean, b.mean, c.mean), map[graph.ID]graph.ID{}, g.Binary(graph.And, a.valid, b.valid)}
	if n.Op == graph.Select {
		l.valid = apply(n.A, b.valid, c.valid)
	}
	// A factor, a divisor or a condition acts on the weights as it does on the mean.
	weight := func(of *linear, draw graph.ID, acts bool) graph.ID {
		if acts && of.weights == nil {
			return of.mean
		}
		return of.weights[draw]
	}
	product := n.Op == graph.Mul || n.Op == graph.Flow || n.Op == graph.Div
	for _, draw := range slices.Concat(a.draws(), b.draws(), c.draws()) {
		l.weights[draw] = apply(weight(a, draw, product || n.Op == graph.Select), weight(b, draw, product), c.weights[draw])
	}
	return l
}

func (l *linear) draws() []graph.ID { return slices.Sorted(maps.Keys(l.weights)) }

// sd returns the standard deviation, which is undefined where the simulation would have a fault.
func (l *linear) sd(g *graph.Graph) graph.ID {
	draws := l.draws()
	sd := g.Unary(graph.Abs, l.weights[draws[0]])
	if len(draws) > 1 {
		variance := graph.Zero
		for _, draw := range draws {
			variance = g.Add(variance, square(g, l.weights[draw]))
		}
		sd = g.Unary(graph.Sqrt, variance)
	}
	return g.Select(l.valid, sd, graph.Undefined)
}

// square undoes square roots, so that a variance of zero keeps a finite derivative.
func square(g *graph.Graph, id graph.ID) graph.ID {
	switch n := g.Node(id); {
	case n.Op == graph.Sqrt:
		return g.Select(g.Binary(graph.Less, n.A, graph.Zero), graph.Undefined, n.A)
	case n.Op == graph.Mul && n.A != n.B:
		return g.Mul(square(g, n.A), square(g, n.B))
	}
	return g.Mul(id, id)
}
