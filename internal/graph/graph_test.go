package graph

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/redd/pkg/stoch"
)

// grow adds random operations to the given nodes.
func grow(g *Graph, r *rand.Rand, nodes []ID, ops []Op, n int) []ID {
	for range n {
		pick := func() ID { return nodes[r.IntN(len(nodes))] }
		switch op := ops[r.IntN(len(ops))]; {
		case op == Select:
			nodes = append(nodes, g.Select(g.Binary(Less, pick(), pick()), pick(), pick()))
		case op.Kernel().Binary != nil:
			nodes = append(nodes, g.Binary(op, pick(), pick()))
		default:
			nodes = append(nodes, g.Unary(op, pick()))
		}
	}
	return nodes
}

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	r, compared := rand.New(rand.NewPCG(1, 1)), 0
	for range 300 {
		g := New()
		xs := []ID{g.Input(OnFree, Unknown()), g.Input(OnFree, Unknown())}
		ys := grow(g, r, append(slices.Clone(xs), g.Const(1.3)), []Op{Add, Sub, Mul, Div, Flow, Pow, Min, Max, Neg, Abs, Sqrt, Exp, Log, Sin, Cos, Select}, 8)
		ys = append(ys, g.Derive(ys[len(ys)-1], xs[1])) // so that a second derivative is tested too
		var slopes []ID
		for _, row := range g.Jacobian(ys, xs) {
			slopes = append(slopes, row[0])
		}
		const h = 1e-6
		x, y := 0.5+r.Float64(), 0.5+r.Float64()
		at := func(outputs []ID, x float64) []float64 {
			out := make([]float64, len(outputs))
			g.Func(xs, outputs).Eval([]float64{x, y}, out)
			return out
		}
		low, high := at(ys, x-h), at(ys, x+h)
		for i, got := range at(slopes, x) {
			if want := (high[i] - low[i]) / (2 * h); math.Abs(want) < 1e3 && math.Abs(high[i]) < 1e3 && !math.IsNaN(got) {
				if compared++; math.Abs(got-want) > 1e-5*(1+math.Abs(want)) {
					t.Fatalf("node %+v: the derivative is %v, and the difference %v", g.Node(ys[i]), got, want)
				}
			}
		}
	}
	if compared < 3000 {
		t.Errorf("only %d derivatives were compared", compared)
	}
}

// Checks are dropped on the strength of the bounds, so a wrong bound would hide a fault.
func TestBoundsHold(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	ops := []Op{Select}
	for op := Add; op <= Cos; op++ {
		ops = append(ops, op)
	}
	sizes := []float64{0, 1e-320, 0.4, 1, 2.5, 800, 1e200, math.MaxFloat64}
	for range 2000 {
		g := New()
		xs := []ID{g.Input(OnState, Bounds{High: math.MaxFloat64}), g.Input(OnState, Bounds{Low: -math.MaxFloat64, High: math.MaxFloat64}), g.Input(OnState, Bounds{High: 1})}
		nodes := grow(g, r, append(slices.Clone(xs), Zero, One, g.Const(-2), g.Const(0.5)), ops, 25)
		f, out := g.Func(xs, nodes), make([]float64, len(nodes))
		for range 30 {
			in := []float64{sizes[r.IntN(8)], sizes[r.IntN(8)] * float64(2*r.IntN(2)-1), sizes[r.IntN(4)]}
			f.Eval(in, out)
			for i, x := range out {
				if b := g.Bounds(nodes[i]); math.IsNaN(x) && !b.Undefined || x < b.Low || x > b.High || b.Whole && x-math.Floor(x) > 0 {
					n := g.Node(nodes[i])
					t.Fatalf("%s of %+v and %+v is %v, outside %+v", n.Op.Kernel().Name, g.Bounds(n.A), g.Bounds(n.B), x, b)
				}
			}
		}
	}
}

func TestEachStratumIsVisitedOnce(t *testing.T) {
	for _, n := range []uint32{1, 2, 5, 16, 17, 1000} {
		seen := map[int]bool{}
		for i := range n {
			u := stoch.Quantile(stoch.Uniform, Stratified(stoch.NewStream(1, "x"), n, i), 0, 0)
			seen[int(u*float64(n))] = true
		}
		if len(seen) != int(n) {
			t.Errorf("%d replicates visit %d strata", n, len(seen))
		}
	}
}
