package system

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/redd/internal/graph"
)

// sparse computes the entries of a Jacobian that are not always zero.
type sparse struct {
	*Func
	row, column []int
}

func (s *System) sparseJacobian(ys, xs []graph.ID) *sparse {
	j := &sparse{}
	var entries []graph.ID
	for row, slopes := range s.Program.Graph.Jacobian(ys, xs) {
		for column, id := range slopes {
			if id != graph.Zero {
				entries, j.row, j.column = append(entries, id), append(j.row, row), append(j.column, column)
			}
		}
	}
	j.Func = s.compile(xs, entries)
	return j
}

// trace is the size given to an empty stage to look at it from inside. Its cube is still a number.
const trace = 1e-100

// Jacobian returns ∂F/∂x at x: row = to, column = from. An entry that does not exist is not finite.
func (s *System) Jacobian(x []float64) *mat.Dense {
	j := mat.NewDense(len(x), len(x), nil)
	for k, v := range s.slopesAt(x) {
		j.Set(s.slopes.row[k], s.slopes.column[k], v)
	}
	return j
}

func (s *System) rawSlopes(x []float64) []float64 {
	if s.slopes == nil {
		s.slopes = s.sparseJacobian(s.field, s.inputs)
	}
	return s.slopes.At(x)
}

// Defined reports whether the model has a slope at x, which it lacks where a frequency is 0/0.
func (s *System) Defined(x []float64) bool { return allFinite(s.rawSlopes(x)) }

// slopesAt returns the entries of s.slopes. At an empty stage, max(0, x) and 0/0 have no slope of
// their own, and what counts is the slope just inside.
func (s *System) slopesAt(x []float64) []float64 {
	entries := s.rawSlopes(x)
	if s.switches == nil && allFinite(entries) || !slices.Contains(x, 0) {
		return entries
	}
	entries = s.slopes.At(s.inside(x, !allFinite(entries)))
	for k, v := range entries {
		if math.Abs(v) < math.Sqrt(trace) {
			entries[k] = 0
		} else if math.Abs(v) > 1e20 {
			entries[k] = math.Inf(1) // as the slope of sqrt(x) is
		}
	}
	return entries
}

// inside returns x with a trace in each empty stage. Where the rates depend on frequencies, the mix
// matters, and it is the one that a rare population settles on.
func (s *System) inside(x []float64, mixed bool) []float64 {
	y := slices.Clone(x)
	var mix []float64
	if mixed && largest(x) == 0 {
		if rare, ok := s.RareGrowth(); ok {
			mix = rare.Structure
		}
	}
	for i, v := range y {
		if v == 0 && (!s.signed[i] || i >= s.Stages()) {
			if y[i] = trace; mix != nil {
				y[i] *= max(mix[i], 1e-20)
			}
		}
	}
	return y
}

// Tangent takes a state x followed by a displacement v, and replaces them by F(x) and J(x) v.
func (s *System) Tangent(xv []float64) {
	if s.tangent == nil {
		s.tangent = s.compileTangent()
	}
	copy(xv, s.tangent.At(xv))
}

// compileTangent differentiates F(x + h v) by h, which costs about as much as F, however large J is.
func (s *System) compileTangent() *Func {
	g := s.Program.Graph
	input := func() graph.ID {
		return g.Input(graph.OnState|graph.OnStep, graph.Bounds{Low: -math.MaxFloat64, High: math.MaxFloat64})
	}
	h, inputs, moved := input(), slices.Clone(s.inputs), map[graph.ID]graph.ID{}
	for _, x := range s.inputs {
		v := input()
		inputs, moved[x] = append(inputs, v), g.Add(x, g.Mul(h, v))
	}
	var slopes []graph.ID
	for _, row := range g.Jacobian(g.Substitute(s.field, moved), []graph.ID{h}) {
		slopes = append(slopes, row[0])
	}
	return s.compile(inputs, slices.Concat(s.field, g.Substitute(slopes, map[graph.ID]graph.ID{h: graph.Zero})))
}
