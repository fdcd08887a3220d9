package system

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	bracket "example.com/redd/internal/root"
)

// mostReturns is how many loops a cycle of a flow may have.
const mostReturns = 12

// cycleOf returns the cycle that the tail of a flow is on or near, if any. It tries each time at
// which the tail crossed the plane through its last state, near that state and in the same direction.
func (s *System) cycleOf(tail [][]float64, times []float64) (o Orbit, ok bool) {
	last, widths := tail[len(tail)-1], Sizes(tail)
	normal, survivors := slices.Clone(s.eval.At(last)), slices.Clone(last)
	for i, size := range widths {
		low, high := Span(tail, i)
		if widths[i] = max(high-low, 1e-6*size, 1e-200); s.dying(tail, i) {
			widths[i], survivors[i] = math.Inf(1), 0
		}
		normal[i] /= widths[i] * widths[i]
	}
	height := func(k int) float64 { return floats.Dot(tail[k], normal) - floats.Dot(last, normal) }
	crossing := make([]float64, len(last))
	for k, returns, tries := len(tail)-3, 0, 0; k >= 0 && returns < mostReturns && tries < 2; k-- {
		below, above := height(k), height(k+1)
		if !(below < 0 && above >= 0) {
			continue
		}
		returns++
		share := below / (below - above)
		floats.AddScaledTo(crossing, floats.ScaleTo(crossing, 1-share, tail[k]), share, tail[k+1])
		if distance(crossing, last, widths) > 0.05/float64(returns) {
			continue
		}
		tries++
		o, ok = s.shoot(survivors, times[len(times)-1]-times[k]-share*(times[k+1]-times[k]))
		if ok && (o.Stable() || o.Leading() == 1) && o.distance(last, widths) < 0.1 {
			return o, true
		}
	}
	return o, false
}

// dying reports whether a stage is on its way out along a tail.
func (s *System) dying(tail [][]float64, i int) bool {
	early, _ := Span(tail[:len(tail)/2], i)
	_, late := Span(tail[len(tail)*3/4:], i)
	return !s.signed[i] && late < early && late < 1e-4*s.Start()[i]
}

// sharpened returns a cycle of a flow with the exact peaks and troughs of every stage among its points.
func (s *System) sharpened(o Orbit) Orbit {
	points := [][]float64{o.Points[0]}
	for k, from := range o.Points[:len(o.Points)-1] {
		state := func(t float64) []float64 {
			if t == 0 {
				return from
			}
			c := s.integrate(from, fine, t, math.MaxInt)
			return c.states[len(c.states)-1]
		}
		before := slices.Clone(s.eval.At(from))
		for i, after := range slices.Clone(s.eval.At(o.Points[k+1])) {
			if span := o.times[k+1] - o.times[k]; before[i]*after < 0 {
				if t := bracket.Between(func(t float64) float64 { return s.eval.At(state(t))[i] }, 0, span, 1e-9*span); finite(t) {
					points = append(points, state(t))
				}
			}
		}
		points = append(points, o.Points[k+1])
	}
	o.Points, o.times = points, nil
	return o
}

// LimitCycles returns the cycles of a flow that are reached from the start or from beside an
// unstable equilibrium, by rising period. One that is not stable belongs to a family of closed orbits.
// partial says why there may be more, or is "".
func (s *System) LimitCycles(ctx context.Context) (found []Orbit, partial string) {
	starts := [][]float64{s.Start()}
	for _, x := range s.Equilibria(ctx).Points {
		if len(starts) < 40 && !s.Stability(x).Stable() {
			starts = append(starts, s.Beside(x))
		}
	}
	for _, x := range starts {
		a := s.Attractor(ctx, x)
		if a.Fate == Quasiperiodic {
			partial = "an orbit keeps oscillating, but no turn of it could be closed"
		}
		if a.Fate == Periodic && !slices.ContainsFunc(found, func(o Orbit) bool { return s.Same(o, a.Orbit) || !o.Stable() && !a.Stable() }) {
			found = append(found, a.Orbit)
		}
	}
	slices.SortStableFunc(found, func(a, b Orbit) int { return cmp.Compare(a.Period, b.Period) })
	return found, partial
}
