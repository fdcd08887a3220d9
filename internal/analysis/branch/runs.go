package branch

import (
	"fmt"
	"math"
	"slices"

	"example.com/redd/internal/analysis/system"
)

// run is a stretch of samples with one kind of attractor.
type run struct{ first, last int }

// shortestRun is the share of the range that an attractor must hold to count. Chaos is broken by
// infinitely many windows of cycles, so some limit there must be.
const shortestRun = 0.005

func (r Range) shortest() int { return max(3, int(shortestRun*float64(r.Values))) }

// Narrowest returns the width of the narrowest window of cycles that is followed.
func (r Range) Narrowest() float64 { return float64(r.shortest()) * r.spacing() }

// alike reports whether two samples have the same kind of attractor.
func (s *scanner) alike(a, b Sample) bool {
	switch {
	case a.Fate != b.Fate:
		return false
	case a.Fate == system.Steady:
		return !s.apartBy(a.Orbit, b.Orbit, 0.9)
	}
	return math.Abs(a.Period-b.Period) <= 0.3*a.Period && (s.sys.Flow || a.Period == b.Period)
}

// runs divides the samples by kind, leaving out those that did not settle and the narrow windows.
func (s *scanner) runs() []run {
	var all, kept []run
	for k, sample := range s.Samples {
		if n := len(all); n > 0 && s.alike(s.Samples[all[n-1].last], sample) {
			all[n-1].last = k
		} else if sample.Fate != system.Unsettled {
			all = append(all, run{k, k})
		}
	}
	for _, r := range all {
		fate := s.Samples[r.first].Fate
		if r.last-r.first+1 < s.shortest() && fate != system.Faulty && fate != system.Unbounded {
			continue
		}
		if n := len(kept); n > 0 && fate != system.Periodic && s.alike(s.Samples[kept[n-1].last], s.Samples[r.first]) {
			kept[n-1].last = r.last
		} else {
			kept = append(kept, r)
		}
	}
	return kept
}

func irregular(f system.Fate) bool { return f == system.Chaotic || f == system.Quasiperiodic }

// between accounts for the change from one run to the next, if no end of a branch does.
func (s *scanner) between(below, above run) {
	a, b := s.Samples[below.last], s.Samples[above.first]
	if s.alike(a, b) || slices.ContainsFunc(s.Points, func(p Point) bool { return p.At > a.At-2*s.spacing() && p.At < b.At+2*s.spacing() }) {
		return
	}
	p := Point{At: (a.At + b.At) / 2, Within: (b.At - a.At) / 2}
	switch {
	case !irregular(a.Fate) && !irregular(b.Fate):
		s.Switches = append(s.Switches, p.At)
		return
	case irregular(a.Fate) && irregular(b.Fate):
		low, high := s.Samples[below.first].At-s.span()/20, s.Samples[above.last].At+s.span()/20
		if a.Fate == system.Chaotic {
			low = a.At
		} else {
			high = b.At
		}
		// A map of one stage has no closed curves, only cycles and weak chaos too long to recognise.
		if s.sys.Len() == 1 || slices.ContainsFunc(s.Points, func(q Point) bool { return q.Kind == onset && q.At > low && q.At < high }) {
			return
		}
		p.Kind, p.Detail = onset, "the Lyapunov exponent is clearly positive above this, apart from narrow windows"
		if a.Fate == system.Chaotic {
			p.Detail = "the Lyapunov exponent is clearly positive below this, apart from narrow windows"
		}
		p.Within += s.spacing()
	default:
		s.nameCrisis(&p, a, b)
	}
	s.Points = append(s.Points, p)
}

// nameCrisis locates and names the end of an irregular attractor. Only orbits can show where it is,
// and just beyond it they wander for a long time before they leave.
func (s *scanner) nameCrisis(p *Point, a, b Sample) {
	inside, outside, side := a, b, "above"
	if irregular(b.Fate) {
		inside, outside, side = b, a, "below"
	}
	locate := func(steps int) float64 {
		in, out := inside.At-(outside.At-inside.At)/2, outside.At
		// A longer orbit may leave where the samples did not, so the edge can lie well behind them.
		for stride := in - out; in+stride > s.From && in+stride < s.To && s.settle(in, steps).Fate == outside.Fate; stride *= 2 {
			in, out = in+stride, in
		}
		for range 16 {
			if middle := (in + out) / 2; s.settle(middle, steps).Fate == outside.Fate {
				out = middle
			} else {
				in = middle
			}
		}
		return out
	}
	if outside.Fate != system.Periodic { // cycles are everywhere among irregular orbits, so they mark no edge
		rough := locate(s.Steps)
		p.At = locate(16 * s.Steps)
		p.Within = math.Abs(p.At-rough) + s.spacing()/1000
	}
	what := "chaos"
	if inside.Fate == system.Quasiperiodic {
		what = "the oscillation"
	}
	p.Kind = crisis
	switch outside.Fate {
	case system.Faulty:
		p.Kind, p.Detail = fault, fmt.Sprintf("%s this, the model breaks down: %s", side, outside.Fault)
	case system.Unbounded:
		p.Detail = fmt.Sprintf("%s this, %s gives way to unbounded growth", side, what)
	case system.Collapsed:
		p.Detail = fmt.Sprintf("%s this, %s ends in collapse", side, what)
	default:
		p.Detail = fmt.Sprintf("%s this, the start leaves %s for %s", side, what, s.describe(outside.Orbit))
	}
}
