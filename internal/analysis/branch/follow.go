package branch

import (
	"cmp"
	"math"
	"slices"

	"example.com/redd/internal/analysis/system"
	"example.com/redd/internal/root"
)

// feigenbaum is the limiting ratio of the gaps between successive period doublings.
const feigenbaum = 4.669201609102990

// mostShot is the most stages for which a limit cycle is followed. Each step integrates twice for every stage.
const mostShot = 12

// stop is an orbit at one value of the parameter.
type stop struct {
	at float64
	system.Orbit
	// width is the greatest range of any stage over the orbit, relative to its size.
	width float64
}

// newStop measures a signed stage against its unit, since its own size is no scale.
func (s *scanner) newStop(at float64, o system.Orbit, units []float64) stop {
	st := stop{at: at, Orbit: o}
	for i, size := range system.Sizes(o.Points) {
		if s.sys.Signed(i) {
			size = units[i]
		}
		if low, high := system.Span(o.Points, i); size > 0 {
			st.width = max(st.width, (high-low)/size)
		}
	}
	return st
}

// branch is one stable equilibrium or cycle, over all the values at which it is stable.
type branch struct {
	stops []stop // by rising value
}

func (b *branch) covers(at float64) bool {
	return at >= b.stops[0].at && at <= b.stops[len(b.stops)-1].at
}

// branchOf returns the known branch that an orbit is on, or nil.
func (s *scanner) branchOf(at float64, o system.Orbit) *branch {
	s.sys.Set(at)
	for _, b := range s.branches {
		if first := b.stops[0]; !b.covers(at) || (first.Period == 0) != (o.Period == 0) || !s.sys.Flow && first.Period != o.Period {
			continue
		}
		k, _ := slices.BinarySearchFunc(b.stops, at, func(st stop, at float64) int { return cmp.Compare(st.at, at) })
		for _, st := range b.stops[max(k-1, 0) : k+1] {
			if s.sys.Flow && o.Period > 0 {
				if s.continues(st.Orbit, o, system.Sizes(o.Points)) {
					return b
				}
			} else if here, ok := s.sys.Follow(st.Orbit); ok && s.sys.Same(here, o) {
				return b
			}
		}
	}
	return nil
}

// follow traces a stable orbit both ways, unless it is known, and then whatever takes over at its
// ends. doublings holds the cascade of period doublings that led to it.
func (s *scanner) follow(at float64, o system.Orbit, doublings []float64) {
	if s.sys.Flow && o.Period > 0 && s.sys.Len() > mostShot {
		return
	}
	if !o.Stable() || s.ctx.Err() != nil || len(s.branches) >= mostBranches || s.branchOf(at, o) != nil {
		return
	}
	down, endsBelow := s.trace(at, o, s.From)
	up, endsAbove := s.trace(at, o, s.To)
	b := &branch{stops: slices.Concat(down[1:], up)}
	slices.Reverse(b.stops[:len(down)-1])
	s.branches = append(s.branches, b)
	width := up[len(up)-1].at - down[len(down)-1].at
	if endsBelow {
		s.end(down, -width, doublings)
	}
	if endsAbove {
		s.end(up, width, doublings)
	}
}

// patience is how many steps must succeed after a failure before the step grows again.
const patience = 2

// tinyCycle is the width, relative to its size, below which a shrinking limit cycle is not followed.
const tinyCycle = 0.05

// mostBranches keeps a model with very many attractors from taking for ever.
const mostBranches = 400

// trace follows an orbit towards a limit, in steps that halve wherever it cannot go on. It returns
// the stops in order, and whether the orbit ended before the limit.
func (s *scanner) trace(from float64, o system.Orbit, limit float64) (path []stop, ended bool) {
	units := system.Sizes(append(slices.Clip(o.Points), s.signedStart()))
	path = []stop{s.newStop(from, o, units)}
	longest, finest, tries, costly := s.span()/100, 1.0, 40_000, s.sys.Flow && o.Period > 0
	if costly {
		longest, finest, tries = s.span()/25, 1e4, 300 // integration errors hide anything finer
	}
	// reach returns the orbit at a value, and its margin of stability, which is NaN if there is none.
	reach := func(at float64) (system.Orbit, float64) {
		s.sys.Set(at)
		last := path[len(path)-1].Orbit
		next, ok := s.sys.Follow(last)
		if !ok || next.Eigenvalues == nil || !s.continues(last, next, units) {
			return next, math.NaN()
		}
		return next, next.Margin(next.Eigenvalues[0])
	}
	var due crossing
	for step, wait := min(s.spacing(), longest/8), 0; s.ctx.Err() == nil; tries-- {
		last := path[len(path)-1]
		if !costly {
			step = min(step, due.approach(path, 1e7*s.resolution(last.at)))
			if cut := due.passed(path); cut != nil {
				return cut, true
			}
		}
		least := finest * s.resolution(last.at)
		if last.at == limit || step < least || tries == 0 {
			return path, last.at != limit
		}
		at := last.at + math.Copysign(step, limit-last.at)
		if step >= math.Abs(limit-last.at) {
			at = limit
		}
		next, margin := reach(at)
		if margin > 0 && costly && step > 8*least {
			// Interpolation gets to the edge in far fewer turns than halving would.
			edge := root.Between(func(at float64) float64 { _, margin := reach(at); return margin }, last.at, at, least/2)
			if !math.IsNaN(edge) {
				at, step, wait = edge-math.Copysign(min(least, math.Abs(edge-last.at)), limit-last.at), least, patience
				next, margin = reach(at)
			}
		}
		if !(margin < 0) {
			step, wait = step/2, patience
			continue
		}
		units = system.Sizes(append(slices.Clip(next.Points), units))
		path = append(path, s.newStop(at, next, units))
		if costly && path[len(path)-1].width < min(tinyCycle, last.width) || costly && math.Abs(next.Period/last.Period-1) > 1e4*step/s.span() && s.sys.Lingers(next) {
			return path, true
		}
		if wait--; wait < 0 {
			step = min(2*step, longest)
		}
	}
	return path, false
}

// signedStart gives a signed stage a scale of its own, for where it passes through zero.
func (s *scanner) signedStart() []float64 {
	x := s.sys.Start()
	for i := range x {
		if !s.sys.Signed(i) {
			x[i] = 0
		} else if x[i] == 0 {
			x[i] = 1e-3
		}
	}
	return x
}

// continues reports whether next is the same orbit as last, a little further on, and not another
// that Newton's method has jumped to.
func (s *scanner) continues(last, next system.Orbit, units []float64) bool {
	before, after := system.Sizes(last.Points), system.Sizes(next.Points)
	for i, unit := range units {
		if !s.sys.Signed(i) {
			if (before[i] == 0) != (after[i] == 0) {
				return false
			}
			// Near zero a stage may change many times over, and that is no jump.
			unit = max(before[i], unit/100)
		}
		if math.Abs(after[i]-before[i]) > 0.1*unit {
			return false
		}
	}
	return math.Abs(next.Period-last.Period) <= 0.1*last.Period
}

// end records the end of a path, and looks for the orbit that takes over. width is the length of
// the branch, with the sign of the direction in which it ended.
func (s *scanner) end(path []stop, width float64, doublings []float64) {
	last := path[len(path)-1]
	point := s.name(path, math.Copysign(1, width))
	s.Points = append(s.Points, point)
	if point.Kind != doubling || len(doublings) > 0 && (last.at-doublings[len(doublings)-1])*width < 0 {
		doublings = nil
	}
	if point.Kind == doubling {
		doublings = append(slices.Clip(doublings), last.at)
		if s.onset(doublings, last.Orbit) {
			return
		}
	}
	if last.Period > 0 && point.Kind != doubling {
		return
	}
	for _, offset := range []float64{0.1, 0.01, 1e-3, 1e-5} {
		at := last.at + offset*width
		if at < s.From || at > s.To {
			continue
		}
		s.sys.Set(at)
		a := s.sys.Settle(s.sys.Beside(last.Points[0]), s.Steps*(1+len(doublings)))
		switch {
		case point.Kind == doubling && a.Fate == system.Periodic && math.Abs(a.Period/max(last.Period, s.leastPeriod())-2) < 0.3:
			s.follow(at, a.Orbit, doublings)
			return
		case a.Fate == system.Steady || a.Fate == system.Periodic && point.Kind == hopf:
			s.follow(at, a.Orbit, nil)
		}
	}
}

func (s *scanner) leastPeriod() float64 {
	if s.sys.Flow {
		return 0
	}
	return 1
}

// onset ends a cascade of doublings that has gone as far as cycles are recognised. The rest of it
// is a geometric series, whose sum is the onset of chaos if the orbits beyond do diverge.
func (s *scanner) onset(doublings []float64, last system.Orbit) (ended bool) {
	n := len(doublings)
	if s.sys.Flow && n < 4 || !s.sys.Flow && 2*last.Period <= system.LongestPeriod {
		return false
	}
	if n < 3 {
		return true
	}
	gap := doublings[n-1] - doublings[n-2]
	ratio := (doublings[n-2] - doublings[n-3]) / gap
	at := doublings[n-1] + gap/(feigenbaum-1)
	chaotic := slices.ContainsFunc([]float64{2, 3, 5}, func(gaps float64) bool {
		s.sys.Set(at + gaps*gap)
		return s.sys.Settle(s.sys.Beside(last.Points[0]), 10*s.Steps).Fate == system.Chaotic
	})
	if math.Abs(ratio-feigenbaum) < 0.7 && chaotic {
		// The last ratio is further from the limit than any that follow.
		within := max(math.Abs(gap/(ratio-1)-gap/(feigenbaum-1)), 1e3*s.resolution(at))
		s.Points = append(s.Points, Point{At: at, Kind: onset, Within: within, doubt: within,
			Detail: "the period doublings accumulate here, by extrapolation with Feigenbaum's ratio"})
	}
	return true
}
