package system

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/redd/internal/format"
)

// Fate is the sort of long-run behaviour that an orbit has.
type Fate uint8

// The fates of an orbit.
const (
	Unsettled     Fate = iota // still on its way when it was left
	Steady                    // it reaches an equilibrium
	Periodic                  // it reaches a cycle
	Quasiperiodic             // it keeps moving without repeating or diverging; or the cycle is very long
	Chaotic
	Unbounded
	Collapsed // a stage of a flow is driven to zero, and stops there
	Faulty    // a stage becomes negative or undefined, or a run would be refused
)

// LongestPeriod is the longest cycle of a map that is recognised in an orbit.
const LongestPeriod = 64

// boundless is the size at which an orbit is taken to grow without limit.
const boundless = 1e100

// Attractor is where an orbit goes.
type Attractor struct {
	Fate Fate
	// Orbit is set if the fate is Steady or Periodic. It is unstable only if the orbit fell exactly on it.
	Orbit
	// Tail is the last part of the orbit, in order.
	Tail [][]float64
	// Exponent is the largest Lyapunov exponent: exact for an Orbit, and otherwise a rough one along Tail.
	Exponent float64
	// Fault says what went wrong, if the fate is Faulty or Collapsed. If it is Unsettled, Fault may
	// complete "the population …" with why the orbit could not go on.
	Fault string
}

// Attractor follows the orbit from x until its fate is clear, or for about 130,000 steps.
func (s *System) Attractor(ctx context.Context, x []float64) Attractor {
	var a Attractor
	// Slow spirals and long chaotic transients pass for lasting motion at first.
	for steps := 2000; steps <= 128_000 && ctx.Err() == nil; steps *= 4 {
		if a = s.Settle(x, steps); a.Fault != "" || a.Fate != Unsettled && a.Fate != Quasiperiodic && (a.Fate != Chaotic || steps > 8000) {
			break
		}
	}
	if s.Flow && a.Fate == Periodic {
		// Among closed orbits nothing undoes the drift of a long integration, so go back to the start.
		if !a.Stable() {
			if own, ok := s.shoot(x, a.Period); ok && s.Same(own, a.Orbit) {
				a.Orbit = own
			}
		}
		a.Orbit = s.sharpened(a.Orbit)
	}
	return a
}

// Beside returns a state near x, in which every stage that the start has is present.
func (s *System) Beside(x []float64) []float64 {
	y := s.Start()
	for i, v := range x {
		if y[i] *= 1e-3; v != 0 {
			y[i] = v * (1 + 0.003*math.Sin(float64(i+1)))
		}
	}
	return y
}

// Settle follows the orbit from x for a number of steps, and judges it by the second half.
func (s *System) Settle(x []float64, steps int) Attractor {
	if s.Flow {
		return s.settleFlow(x, steps)
	}
	n := s.Len()
	a := Attractor{Exponent: math.NaN()}
	xv := append(slices.Clone(x), displacement(x)...)
	kept := min(steps/2, 4000)
	tail := matrixRows(kept, n)
	growth := 0.0
	if why := s.Refusal(x); why != "" {
		a.Fate, a.Fault = Faulty, why+" at the start"
		return a
	}
	for t := range steps {
		if t < steps/2-100 {
			s.Eval(xv[:n], xv[:n])
		} else if grown := s.stretch(xv); t >= steps/2 {
			growth += grown
		}
		if a.Fate, a.Fault = s.mishap(xv[:n], float64(t+1)); a.Fate != Unsettled {
			return a
		}
		if k := t - (steps - kept); k >= 0 {
			copy(tail[k], xv)
		}
	}
	a.Tail, a.Exponent = tail, growth/float64(steps-steps/2)
	units := tailUnits(tail, x)
	last := tail[kept-1]
	for period := 1; period <= min(LongestPeriod, kept/4); period++ {
		d := distance(last, tail[kept-1-period], units)
		if period > 1 && d > 0.01 || a.Exponent > 0.05 && d > 1e-9 {
			continue
		}
		if o, ok := s.Cycle(last, period); ok && approaches(tail, o, units, math.Log(o.Leading())/max(o.Period, 1)*float64(kept/2)) {
			a.settleOn(o)
			return s.unlessLost(a, func() bool { return s.underflows(x, steps) })
		}
	}
	a.Fate = wandering(tail, units, a.Exponent*float64(steps/2))
	return a
}

func (a *Attractor) settleOn(o Orbit) {
	a.Orbit, a.Fate, a.Exponent = o, Steady, o.Leading()
	if o.Period > 0 {
		a.Fate = Periodic
	}
	if o.times != nil || o.Eigenvalues != nil && math.Abs(o.Margin(o.Eigenvalues[0])) <= Neutral {
		a.Exponent = 0 // a displacement along a cycle of a flow neither grows nor shrinks
	} else if !o.Rates {
		if a.Exponent = math.Log(a.Exponent); o.Period > 0 {
			a.Exponent /= o.Period
		}
	}
}

// mishap tells whether a state ends an orbit. The fate is Unsettled if it does not. t is the time, or 0 if that is not known.
func (s *System) mishap(x []float64, t float64) (Fate, string) {
	for i, v := range x {
		if (v >= 0 || s.signed[i]) && math.Abs(v) <= boundless {
			continue
		}
		name, when := "a lagged value", atTime(t)
		if i < s.Stages() {
			name = s.Program.Stages[i].Name
		}
		switch {
		case math.IsNaN(v):
			return Faulty, name + " becomes undefined" + when
		case v < 0 && !s.signed[i]:
			return Faulty, fmt.Sprintf("%s becomes negative (%s)%s", name, format.Number(v), when)
		}
		return Unbounded, ""
	}
	if why := s.Refusal(x); why != "" {
		return Faulty, why + atTime(t)
	}
	return Unsettled, ""
}

func atTime(t float64) string {
	if t > 0 {
		return " at t = " + format.Number(t)
	}
	return ""
}

// displacement returns a direction of length 1 in which every element of x has a part, in
// proportion to its size.
func displacement(x []float64) []float64 {
	v := make([]float64, len(x))
	floor := max(largest(x)*1e-6, 1e-100)
	for i := range v {
		_, irregular := math.Modf(float64(i+1) * math.Phi)
		v[i] = max(math.Abs(x[i]), floor) * (0.5 + irregular)
	}
	floats.Scale(1/floats.Norm(v, 1), v)
	return v
}

// stretch takes one step of a map with Tangent, rescales the displacement to length 1, and returns
// the log of its growth. A displacement that is wiped out is replaced.
func (s *System) stretch(xv []float64) float64 {
	s.Tangent(xv)
	return rescale(xv)
}

func rescale(xv []float64) float64 {
	x, v := xv[:len(xv)/2], xv[len(xv)/2:]
	length := 0.0
	for _, d := range v {
		length += math.Abs(d)
	}
	if length > 1e-300 && finite(length) {
		for i := range v {
			v[i] /= length
		}
	} else {
		copy(v, displacement(x))
	}
	return math.Log(length)
}

// tailUnits returns the size of each element in the tail of an orbit. One that has all but died
// out is measured against its start, so that its last traces do not count.
func tailUnits(tail [][]float64, start []float64) []float64 {
	units := Sizes(tail)
	most := largest(units)
	for i, unit := range units {
		if was := math.Abs(start[i]); unit < 1e-30*was || unit < 1e-9*was && unit < negligible*most {
			unit = was
		}
		units[i] = max(unit, 1e-200)
	}
	return units
}

// approaches reports whether a tail has arrived at an orbit, or is closing in on a stable one at
// something like the right pace. decay is the log of the shrinking that is due over half the tail.
func approaches(tail [][]float64, o Orbit, units []float64, decay float64) bool {
	farthest := func(part [][]float64) float64 {
		most := 0.0
		for _, x := range part {
			most = max(most, o.distance(x, units))
		}
		return most
	}
	n := len(tail)
	if o.distance(tail[n-1], units) < 1e-9 {
		// An orbit can linger by a saddle for long, while some stage climbs from next to nothing.
		// If it came from another saddle, that stage was larger before, and only a short look shows the climb.
		climbs := func(window int) bool {
			earlier, later := Sizes(tail[n-2*window:n-window]), Sizes(tail[n-window:])
			return !slices.EqualFunc(earlier, later, func(a, b float64) bool { return a*(1+1e-9) >= b })
		}
		return o.Stable() || farthest(tail[n-n/4:]) < 1e-9 && !climbs(n/4) && !climbs(min(max(n/16, len(o.Points)), n/4))
	}
	return o.Stable() && farthest(tail[n-n/8:]) < farthest(tail[n/2-n/8:n/2])*min(0.99, max(math.Exp(decay/4), 1e-3))
}

// wandering names the fate of a tail that reaches no equilibrium or cycle. stretch is the log of
// the growth of a displacement along it, which stays small on a closed curve.
func wandering(tail [][]float64, units []float64, stretch float64) Fate {
	drift, moves := 0.0, false
	for i, unit := range units {
		low1, high1 := Span(tail[:len(tail)/2], i)
		low2, high2 := Span(tail[len(tail)/2:], i)
		if width := max(high1, high2) - min(low1, low2); width > 1e-7*unit && max(high2, -low2) > 1e-7*unit {
			drift, moves = max(drift, (math.Abs(high1-high2)+math.Abs(low1-low2))/width), true
		} else if high2 > 10*high1 {
			return Unsettled
		}
	}
	switch {
	case moves && stretch > 10 && drift < 0.5:
		return Chaotic
	case moves && drift < 0.005:
		return Quasiperiodic
	}
	return Unsettled
}

// Span returns the lowest and highest values of element i of some states.
func Span(states [][]float64, i int) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, x := range states {
		low, high = min(low, x[i]), max(high, x[i])
	}
	return low, high
}
