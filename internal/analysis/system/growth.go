package system

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Growth is the steady growth of a population whose rates do not change with its size.
type Growth struct {
	// Rate is the multiplier of one step of a map, or the rate of increase of a flow.
	Rate float64
	// Structure is the state, with stages that sum to 1.
	Structure []float64
}

// SizeFree reports whether twice the population always has twice the future, as with a constant
// matrix or with rates that depend only on frequencies.
func (s *System) SizeFree() bool {
	if slices.Contains(s.signed[:s.Stages()], true) {
		return false
	}
	x, want := make([]float64, s.Len()), make([]float64, s.Len())
	for round := 1; round <= 3; round++ {
		for i := range x {
			_, x[i] = math.Modf(float64(round*(i+round)) * math.Phi)
		}
		s.Eval(x, want)
		// Powers of two scale without rounding.
		for _, factor := range []float64{0x1p-60, 0x1p-10, 0x1p10, 0x1p20, 0x1p30, 0x1p70} {
			got := slices.Clone(s.eval.At(floats.ScaleTo(make([]float64, len(x)), factor, x)))
			if floats.Scale(1/factor, got); !(apart(got, want) < 1e-10) {
				return false
			}
		}
	}
	return true
}

// RareGrowth returns the growth of a population too small to feel its density, by following its
// structure until that settles. ok is false if it does not, or if the growth has no limit as the size falls.
func (s *System) RareGrowth() (g Growth, ok bool) {
	const size, far = 1e-60, 1e-30
	x, next := slices.Repeat([]float64{size / float64(s.Stages())}, s.Len()), make([]float64, s.Len())
	for range 20_000 {
		s.Eval(x, next)
		g.Rate = s.Total(next) / size
		// Keeping some of the old state damps a periodic life cycle, and leaves its structure as it is.
		keep := g.Rate / 2
		if s.Flow {
			keep = math.Abs(g.Rate)
			for i, v := range x {
				keep = max(keep, -2*next[i]/v)
			}
		}
		floats.AddScaled(next, keep, x)
		floats.Scale(size/s.Total(next), next)
		if !s.Allowed(next) {
			return g, false
		}
		if x, next = next, x; floats.Distance(x, next, math.Inf(1)) < 2e-15*size {
			s.Eval(floats.ScaleTo(next, far, x), next)
			g.Structure = floats.ScaleTo(x, 1/size, x)
			return g, math.Abs(s.Total(next)/(size*far)-g.Rate) <= 1e-6*math.Abs(g.Rate)+1e-12
		}
	}
	return g, false
}
