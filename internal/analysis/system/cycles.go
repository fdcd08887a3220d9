package system

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	bracket "example.com/redd/internal/root"
)

const (
	mostCycles = 1000
	// mostScanned bounds the steps of the map that a scan of one stage may take.
	mostScanned = 20_000_000
)

// Cycles is what a search for the cycles of one period found.
type Cycles struct {
	// Orbits holds them by their smallest point, at which each starts.
	Orbits []Orbit
	// Partial says why there may be many more, or is "".
	Partial string
}

type cycleSearch struct {
	*System
	Cycles
	period, work int
}

// Cycles searches for the cycles of a map whose least period is the given one, stable or not.
func (s *System) Cycles(ctx context.Context, period int) Cycles {
	c := &cycleSearch{System: s, period: period}
	switch {
	case period == 1:
		found := s.Equilibria(ctx)
		for _, x := range found.Points {
			c.Orbits = append(c.Orbits, Orbit{Points: [][]float64{x}, Stability: s.Stability(x)})
		}
		if c.Partial = found.Partial; len(found.Continua) > 0 {
			c.Partial = "the equilibria are not isolated"
		}
	case s.Len() == 1:
		c.scan(ctx)
	default:
		c.guess(ctx)
	}
	slices.SortFunc(c.Orbits, func(a, b Orbit) int { return s.Compare(a.Points[0], b.Points[0]) })
	return c.Cycles
}

// try solves from a guess, and reports whether that gave a new cycle.
func (c *cycleSearch) try(guess []float64) bool {
	o, ok := c.Cycle(guess, c.period)
	if !ok || int(o.Period) != c.period || c.Partial != "" || !(largest(o.Points[0]) < highestSize) {
		return false
	}
	first := 0
	for k, x := range o.Points {
		if c.Compare(x, o.Points[first]) < 0 {
			first = k
		}
	}
	o.Points = slices.Concat(o.Points[first:], o.Points[:first])
	if slices.ContainsFunc(c.Orbits, func(known Orbit) bool { return c.Same(known, o) }) {
		return false
	}
	c.Orbits = append(c.Orbits, o)
	if slices.ContainsFunc(o.Eigenvalues, func(z complex128) bool { return cmplx.Abs(z-1) < Neutral }) {
		c.Partial = "a cycle has a multiplier of 1, so the cycles need not be isolated"
	} else if len(c.Orbits) == mostCycles {
		c.Partial = fmt.Sprintf("the search stopped at %d", mostCycles)
	}
	return true
}

// guess tries states from the orbit of the start, and from orbits that leave each equilibrium and
// each cycle found, until many in a row have given nothing.
func (c *cycleSearch) guess(ctx context.Context) {
	seeds := [][]float64{c.Start()}
	if a := c.Attractor(ctx, seeds[0]); a.Fate == Periodic {
		c.try(a.Points[0])
		seeds = append(seeds, a.Points[0])
	} else {
		for _, x := range a.Tail[:min(len(a.Tail), 4000/c.Len())] {
			c.try(x)
		}
	}
	for _, x := range c.Equilibria(ctx).Points {
		if largest(x) > 0 {
			seeds = append(seeds, x)
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	patience := max(40, min(1500, 20_000/c.Len()/c.period))
	for idle := 0; idle < patience*min(1+len(c.Orbits), 10) && c.Partial == "" && ctx.Err() == nil; idle++ {
		x := seeds[random.IntN(len(seeds))]
		if len(c.Orbits) > 0 && random.IntN(2) == 0 {
			x = c.Orbits[random.IntN(len(c.Orbits))].Points[random.IntN(c.period)]
		}
		x = slices.Clone(x)
		// Emptying stages finds the cycles in which cohorts or species are missing.
		spread, emptied := []float64{0.03, 0.3, 1, 2}[random.IntN(4)], []float64{0, 0, 0.3, 0.7}[random.IntN(4)]
		for i := range x {
			if c.signed[i] && i < c.Stages() {
				x[i] += spread * random.NormFloat64() * max(math.Abs(x[i]), 0.1)
			} else if x[i] *= math.Exp(spread * random.NormFloat64()); random.Float64() < emptied {
				x[i] = 0
			}
		}
		for range random.IntN(3) * random.IntN(4*c.period) {
			c.Eval(x, x)
		}
		if c.Allowed(x) && c.try(x) {
			idle = 0
		}
	}
}

// scan covers the whole axis of a single stage, looking for the smallest point of each cycle.
func (c *cycleSearch) scan(ctx context.Context) {
	const ratio, lowest = 1.03, 1e-40
	c.try([]float64{0})
	for x := lowest; x < LargestStart && c.Partial == "" && ctx.Err() == nil; x *= ratio {
		c.scanBetween(x, x*ratio)
		if c.signed[0] && x > SmallestStart {
			c.scanBetween(-x*ratio, -x)
		}
	}
}

// scanBetween halves an interval until every iterate is nearly straight on it, and solves wherever
// the last one crosses the diagonal.
func (c *cycleSearch) scanBetween(a, b float64) {
	if c.work += 2 * c.period; c.work > mostScanned {
		c.Partial = "the map folds too many times in this many steps"
	}
	if c.Partial != "" {
		return
	}
	width, size := b-a, math.Abs(a)
	left, right := []float64{a, 1}, []float64{b, 1}
	straight := true
	for k := 0; k < c.period && straight; k++ {
		c.Tangent(left)
		c.Tangent(right)
		if !finite(left[0]) && !finite(right[0]) {
			return
		}
		spread := max(math.Abs(left[0]-right[0]), width*math.Abs(left[1]), width*math.Abs(right[1]))
		if max(left[0], right[0])+spread < a || min(left[0], right[0])-spread > highestSize {
			return // a cycle through here has a smaller point, or is out of range
		}
		straight = spread <= 0.05*max(math.Abs(left[0]), math.Abs(right[0]), size)
	}
	crosses, turns := (left[0]-a)*(right[0]-b) <= 0, (left[1]-1)*(right[1]-1) < 0
	if math.Abs(left[0]-a) < 1e-14*size && math.Abs(right[0]-b) < 1e-14*size {
		c.try([]float64{a}) // the diagonal itself, to within rounding
		return
	}
	// A newborn cycle lies close to its parent, so look closely at any crossing or turn.
	if !straight && width > 1e-14*size || (crosses || turns) && width > 1e-6*size {
		c.scanBetween(a, a+width/2)
		c.scanBetween(a+width/2, b)
	} else if crosses {
		c.try([]float64{bracket.Between(c.gap, a, b, 1e-15*size)})
	}
}

// gap returns how far the orbit of a single stage ends from x after one period.
func (c *cycleSearch) gap(x float64) float64 {
	y := []float64{x}
	for range c.period {
		c.Eval(y, y)
	}
	return y[0] - x
}

// Same reports whether two orbits are the same, whichever points they start at.
func (s *System) Same(a, b Orbit) bool {
	if s.Flow && a.Period > 0 {
		units := Sizes(a.Points)
		return math.Abs(a.Period-b.Period) < 1e-4*a.Period && distance(units, Sizes(b.Points), units) < 1e-3
	}
	if a.Period != b.Period {
		return false
	}
	units := Sizes(a.Points)
	floats.AddConst(math.SmallestNonzeroFloat64, units)
	for _, x := range b.Points {
		if a.distance(x, units) > 1e-6 {
			return false
		}
	}
	return true
}
