package system

import (
	"math"
	"slices"

	"example.com/redd/internal/graph"
)

// faintest is the size below which a stage is as good as lost. Smaller numbers have too few digits
// to grow or shrink as they should, and then become 0.
const faintest = 1e-290

// faint returns a stage that is present in x but as good as lost, or −1.
func (s *System) faint(x []float64) int {
	for i, v := range x[:s.Stages()] {
		if v > 0 && v < faintest && !s.signed[i] {
			return i
		}
	}
	return -1
}

// underflows reports whether a map loses a stage to the range of numbers within some steps from x,
// and does not empty it in earnest, as a full harvest does.
func (s *System) underflows(x []float64, steps int) bool {
	g := s.Program.Graph
	var powers []graph.ID
	for i, needed := range g.Needs(s.field...) {
		if n := g.Node(graph.ID(i)); needed && n.Op == graph.Exp {
			powers = append(powers, graph.ID(i))
		} else if needed && n.Op == graph.Pow {
			powers = append(powers, g.Select(n.A, graph.ID(i), graph.One))
		}
	}
	factors, x := s.Compile(powers...), slices.Clone(x)
	for range steps {
		if s.faint(x) >= 0 || slices.ContainsFunc(factors.At(x), func(v float64) bool { return math.Abs(v) < faintest }) {
			return true
		}
		s.Eval(x, x)
	}
	return false
}

// revivable returns a stage that is absent from an orbit but would increase when rare, or −1.
func (s *System) revivable(o Orbit) int {
	if o.Eigenvalues == nil || o.Margin(o.Eigenvalues[0]) <= Neutral {
		return -1
	}
	direction := o.Direction()
	for i, size := range Sizes(o.Points)[:s.Stages()] {
		if size < faintest && !s.signed[i] && direction != nil && direction[i] != 0 {
			return i
		}
	}
	return -1
}

// unlessLost returns a, unless the orbit rests only because a stage that would have come back was
// rounded to nothing. Ricker's map at r = 8 falls to exp(−1083), and does not die out.
func (s *System) unlessLost(a Attractor, underflowed func() bool) Attractor {
	if i := s.revivable(a.Orbit); i >= 0 && underflowed() {
		return Attractor{Exponent: math.NaN(), Fault: "cannot be followed: " + s.Program.Stages[i].Name +
			" falls below 1e-290, which is too small to compute with, though it would recover"}
	}
	return a
}
