package graph

import (
	"math"
	"slices"

	"example.com/redd/pkg/stoch"
)

// Const returns the constant x.
func (g *Graph) Const(x float64) ID {
	if math.IsNaN(x) {
		x = math.NaN()
	} else if x == 0 {
		x = 0 // one zero, whatever its sign
	}
	return g.intern(Node{Op: Const, Value: x})
}

// Input returns a new input. Whoever sets it must keep it within the bounds.
func (g *Graph) Input(deps Deps, bounds Bounds) ID {
	g.inputs++
	id := g.intern(Node{Op: Input, Ref: g.inputs})
	g.facts[id] = facts{bounds, deps}
	return id
}

// Draw returns a draw from the named stream, made at each step or once for each replicate.
func (g *Graph) Draw(d stoch.Dist, stream string, once bool, a, b ID) ID {
	if d == stoch.Binomial && g.nodes[a].Op == Round {
		a = g.nodes[a].A // the sampler rounds in the same way
	}
	return g.intern(Node{Op: Draw, Dist: d, Once: once, A: a, B: b, Ref: g.streams.add(stream)})
}

// Quantile returns the quantile of a distribution at the normal score z.
func (g *Graph) Quantile(d stoch.Dist, z, a, b ID) ID {
	return g.intern(Node{Op: Quantile, Dist: d, A: a, B: b, C: z})
}

// Stratum returns the normal score of a Latin hypercube sample of n replicates.
func (g *Graph) Stratum(stream string, n int) ID {
	return g.intern(Node{Op: Stratum, Value: float64(n), Ref: g.streams.add(stream)})
}

// Lookup returns the entry of a table at an index counted from 1. The table must not change.
func (g *Graph) Lookup(table []float64, index ID) ID {
	if x, ok := g.Constant(index); ok {
		return g.Const(LookUp(table, x))
	}
	i := slices.IndexFunc(g.tables, func(t []float64) bool {
		return len(t) == len(table) && (&t[0] == &table[0] || slices.Equal(t, table))
	})
	if i < 0 {
		i, g.tables = len(g.tables), append(g.tables, table)
	}
	return g.intern(Node{Op: Lookup, A: index, Ref: int32(i)})
}

// Check returns x, to be tested wherever guard is true. A test that cannot fail costs nothing.
func (g *Graph) Check(x, guard ID, t Test) ID {
	b := g.Bounds(x)
	if guard == Zero || t.Low <= b.Low && b.High <= t.High && (b.Whole || !t.Whole) && (t.AllowUndefined || !b.Undefined) {
		return x
	}
	return g.intern(Node{Op: Check, A: x, B: guard, Ref: g.tests.add(t)})
}

// After returns x, made to need another node. A check is run only if something needs it.
func (g *Graph) After(x, other ID) ID {
	return g.intern(Node{Op: Check, A: x, B: Zero, C: other, Ref: g.tests.add(Test{})})
}

// Unchecked returns what lies under any checks of a node.
func (g *Graph) Unchecked(x ID) ID {
	for g.nodes[x].Op == Check {
		x = g.nodes[x].A
	}
	return x
}

// Hold returns x, marked to be held through a step of continuous time.
func (g *Graph) Hold(x ID) ID {
	if g.Deps(x)&OnStep == 0 || g.nodes[x].Op == Hold {
		return x
	}
	return g.intern(Node{Op: Hold, A: x})
}

// Select returns a where c is true and b where it is false.
func (g *Graph) Select(c, a, b ID) ID {
	switch {
	case c == Undefined:
		return Undefined
	case c == Zero, a == b && !g.Bounds(c).Undefined:
		return b
	case g.nodes[c].Op == Const:
		return a
	}
	return g.intern(Node{Op: Select, A: c, B: a, C: b})
}

// Unary returns op applied to a.
func (g *Graph) Unary(op Op, a ID) ID {
	if x, ok := g.Constant(a); ok {
		return g.Const(kernels[op].Unary(x))
	}
	if (op == Round || op == Floor) && g.Bounds(a).Whole {
		return a
	}
	if op == Neg && g.nodes[a].Op == Neg {
		return g.nodes[a].A
	}
	return g.intern(Node{Op: op, A: a})
}

// Binary returns op applied to a and b.
func (g *Graph) Binary(op Op, a, b ID) ID {
	x, constantA := g.Constant(a)
	y, constantB := g.Constant(b)
	if constantA && constantB {
		return g.Const(kernels[op].Binary(x, y))
	}
	if op == Flow && (g.Bounds(a).Finite() || constantB && y != 0) {
		op = Mul
	}
	if (op == Add || op == Mul) && a > b {
		a, b = b, a // these commute exactly
	}
	if id, ok := g.simplify(op, a, b); ok {
		return id
	}
	return g.intern(Node{Op: op, A: a, B: b})
}

// simplify applies the identities that hold for every value the arguments can take. Arguments of
// Add and Mul are in rising order, which puts Zero and One first.
func (g *Graph) simplify(op Op, a, b ID) (ID, bool) {
	switch {
	case op == Add && a == Zero, op == Mul && a == One:
		return b, true
	case op == Sub && b == Zero, op == Div && b == One, op == Pow && b == One:
		return a, true
	case op == Mul && a == Zero && g.Bounds(b).Finite(), op == Flow && b == Zero, op == And && (a == Zero || b == Zero):
		return Zero, true
	case op == NotEqual && b == Zero && g.Bounds(a).Boolean(), op == And && b == One && g.Bounds(a).Boolean():
		return a, true
	case op == And && a == One && g.Bounds(b).Boolean():
		return b, true
	case op == Min && g.Bounds(b).Finite() && g.Bounds(a).High <= g.Bounds(b).Low,
		op == Max && g.Bounds(b).Finite() && g.Bounds(a).Low >= g.Bounds(b).High:
		return a, true
	case op == Pow && g.nodes[b].Op == Const && g.nodes[b].Value == 2:
		return g.Mul(a, a), true
	case op == Pow && g.nodes[b].Op == Const && g.nodes[b].Value == 0.5:
		return g.Unary(Sqrt, a), true
	}
	return 0, false
}

// Add returns a + b.
func (g *Graph) Add(a, b ID) ID { return g.Binary(Add, a, b) }

// Sub returns a - b.
func (g *Graph) Sub(a, b ID) ID { return g.Binary(Sub, a, b) }

// Mul returns a * b.
func (g *Graph) Mul(a, b ID) ID { return g.Binary(Mul, a, b) }

// Div returns a / b.
func (g *Graph) Div(a, b ID) ID { return g.Binary(Div, a, b) }

// Sum adds the terms from the left.
func (g *Graph) Sum(terms ...ID) ID {
	sum := Zero
	for _, term := range terms {
		sum = g.Add(sum, term)
	}
	return sum
}

// Substitute returns the given nodes with each key of with replaced by its value, wherever it occurs.
func (g *Graph) Substitute(roots []ID, with map[ID]ID) []ID {
	needed := g.Needs(roots...)
	to := make([]ID, len(needed))
	here := g.Here
	for i := range needed {
		id := ID(i)
		if replacement, ok := with[id]; ok {
			to[id] = replacement
			continue
		}
		to[id] = id
		if n := g.nodes[id]; needed[id] && (to[n.A] != n.A || to[n.B] != n.B || to[n.C] != n.C) {
			g.Here = g.places[id]
			n.A, n.B, n.C = to[n.A], to[n.B], to[n.C]
			to[id] = g.Remake(n)
		}
	}
	g.Here = here
	out := make([]ID, len(roots))
	for i, root := range roots {
		out[i] = to[root]
	}
	return out
}

// Remake returns the node n, which is a copy of one of the graph's with other arguments.
func (g *Graph) Remake(n Node) ID {
	switch k := n.Op.Kernel(); {
	case k.Binary != nil:
		return g.Binary(n.Op, n.A, n.B)
	case k.Unary != nil:
		return g.Unary(n.Op, n.A)
	case n.Op == Select:
		return g.Select(n.A, n.B, n.C)
	case n.Op == Lookup:
		return g.Lookup(g.Table(n), n.A)
	case n.Op == Hold:
		return g.Hold(n.A)
	}
	return g.intern(n)
}
