package system

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/redd/internal/graph"
)

// Response returns, for each of the given quantities, how far its value at the equilibrium x moves
// for each unit that is added to each element of F: row = quantity, column = element. It is nil
// where the equilibrium does not move smoothly, as at a fold.
func (s *System) Response(x []float64, quantities ...graph.ID) *mat.Dense {
	n := len(x)
	gradients := s.sparseJacobian(quantities, s.inputs)
	right := mat.NewDense(n, len(quantities), nil)
	for k, v := range gradients.At(x) {
		right.Set(gradients.column[k], gradients.row[k], -v)
	}
	st := s.Stability(x)
	change, pole := st.Jacobian, 1.0
	if s.Flow {
		pole = 0
	}
	if st.Eigenvalues == nil || slices.ContainsFunc(st.Eigenvalues, func(z complex128) bool {
		return math.Abs(st.Margin(z)) < Neutral && math.Abs(real(z)-pole)+math.Abs(imag(z)) <= 1e-7*max(pole, largest(change.RawMatrix().Data))
	}) {
		return nil
	}
	for i := range n {
		change.Set(i, i, change.At(i, i)-pole)
	}
	var lu mat.LU
	var solution mat.Dense
	lu.Factorize(change)
	// The error is a condition number, which stages of different scales inflate harmlessly.
	if err := lu.SolveTo(&solution, true, right); solution.IsEmpty() || err != nil && (lu.Det() == 0 || !allFinite(solution.RawMatrix().Data)) {
		return nil
	}
	return mat.DenseCopyOf(solution.T())
}

// Push returns the derivative of F at x with respect to the first free parameter.
func (s *System) Push(x []float64) []float64 {
	var slopes []graph.ID
	for _, row := range s.Program.Graph.Jacobian(s.field, []graph.ID{s.Program.Free[0].ID}) {
		slopes = append(slopes, row[0])
	}
	return s.Compile(slopes...).At(x)
}

// UsesFree reports whether F depends on any free parameter.
func (s *System) UsesFree() bool {
	return slices.ContainsFunc(s.field, func(id graph.ID) bool { return s.Program.Graph.Deps(id)&graph.OnFree != 0 })
}

// Linear reports whether the Jacobian is the same everywhere.
func (s *System) Linear() bool {
	g := s.Program.Graph
	return s.switches == nil && !slices.ContainsFunc(slices.Concat(g.Jacobian(s.field, s.inputs)...), func(id graph.ID) bool {
		return g.Deps(id)&graph.OnState != 0
	})
}

// Jumps reports whether F is discontinuous at x, as it is at the threshold of a rule.
func (s *System) Jumps(x []float64) bool {
	if s.switches == nil {
		return false
	}
	r := s.atRest()
	here := slices.Clone(r.sides.At(r.unknowns(x)))
	for _, factor := range []float64{1 - 1e-12, 1 + 1e-12} {
		near := s.inside(floats.ScaleTo(make([]float64, len(x)), factor, x), false)
		for i, v := range r.sides.At(r.unknowns(near)) {
			if math.Abs(v-here[i]) > 1e-6*math.Abs(here[i])+1e-12*largest(here)+1e-30 && !s.sameRegime(x, near) {
				return true
			}
		}
	}
	return false
}
