package system

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/redd/internal/graph"
)

// Conserving returns the system with each conserved total, such as S + I + R, tied to its starting
// value. Orbits from the start are as before, but a line of equilibria across the totals becomes one
// point, which can be stable and be followed. The result is s itself if nothing is conserved, and
// otherwise shares its free parameters.
func (s *System) Conserving() *System {
	totals := s.conserved()
	if len(totals) == 0 {
		return s
	}
	pull := 1 / float64(len(totals))
	if s.Flow {
		pull *= s.pace(s.Start())
	}
	g, field := s.Program.Graph, slices.Clone(s.field)
	for _, weights := range totals {
		// Each stage gives up a share of the excess in proportion to its size, so an empty one stays empty.
		excess, whole, shares := graph.Zero, graph.Zero, make([]graph.ID, len(weights))
		for i, w := range weights {
			if shares[i] = g.Const(w); !s.signed[i] {
				shares[i] = g.Mul(shares[i], s.inputs[i])
			}
			excess = g.Add(excess, g.Mul(g.Const(w), g.Sub(s.inputs[i], s.state[i].Start)))
			whole = g.Add(whole, g.Mul(g.Const(w), shares[i]))
		}
		for i, share := range shares {
			if share != graph.Zero {
				field[i] = g.Sub(field[i], g.Mul(g.Mul(g.Const(pull), share), g.Div(excess, whole)))
			}
		}
	}
	tied := *s
	tied.field, tied.slopes, tied.tangent, tied.rest, tied.solvers, tied.stretcher = field, nil, nil, nil, nil, nil
	tied.eval = tied.Compile(field...)
	return &tied
}

// conserved returns a basis of the weighted sums of stages that never change, whatever the free
// parameters. They are what is orthogonal to the changes at many arbitrary states.
func (s *System) conserved() [][]float64 {
	n, random := s.Stages(), rand.New(rand.NewPCG(1, 3))
	free, start := slices.Clone(s.free), s.Start()
	defer s.Set(free...)
	changes := mat.NewDense(2*n+24, n, nil)
	x, next := make([]float64, s.Len()), make([]float64, s.Len())
	for row := range 2*n + 24 {
		for k, v := range free {
			s.free[k] = v + (math.Abs(v)+0.01)*0.1*random.Float64()
		}
		size := max(largest(start), 1e-3) * math.Pow(10, float64(row%12-3))
		for i := range x {
			x[i] = size * (0.1 + random.Float64())
		}
		if s.Eval(x, next); !s.Flow {
			floats.Sub(next, x)
		}
		if most := largest(next[:n]); most > 0 && finite(most) {
			floats.ScaleTo(changes.RawRowView(row), 1/most, next[:n])
		}
	}
	scales := make([]float64, n)
	for i := range scales {
		column := mat.Col(nil, i, changes)
		if scales[i] = largest(column); scales[i] == 0 {
			scales[i] = 1
		}
		changes.SetCol(i, floats.ScaleTo(column, 1/scales[i], column))
	}
	var svd mat.SVD
	if !svd.Factorize(changes, mat.SVDThinV) || svd.Values(nil)[0] == 0 {
		return nil
	}
	var v mat.Dense
	svd.VTo(&v)
	var totals [][]float64
	for k, value := range svd.Values(nil) {
		if value > 1e-12*svd.Values(nil)[0] {
			continue
		}
		weights := mat.Col(nil, k, &v)
		for i, w := range weights {
			if weights[i] = w / scales[i]; math.Abs(w) < 1e-10 {
				weights[i] = 0
			}
		}
		totals = append(totals, weights)
	}
	return totals
}
