// Package branch finds where the attractor of a system changes kind as one parameter varies.
//
// Orbits from the starting state, at evenly spaced values, show which attractors there are. Each
// stable equilibrium or cycle is then followed by Newton's method to the value at which it stops
// being one, which is far more precise than any orbit could be: near such a value, orbits take
// for ever to settle.
package branch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.com/redd/internal/analysis/system"
)

// Range is the values of the system's one free parameter that are scanned.
type Range struct {
	From, To float64
	Values   int // how many, evenly spaced, with both ends
	Steps    int // the length of the orbit at each
}

// Sample is the fate of the starting state at one value.
type Sample struct {
	At float64
	// Attractor keeps only the end of its Tail.
	system.Attractor
}

// Diagram is the result of a scan.
type Diagram struct {
	Samples []Sample
	// Points are in rising order.
	Points []Point
	// Switches holds the values at which the start passes to another attractor, though none is born
	// or lost. Each is known only to within the spacing of the samples.
	Switches []float64
}

// keptTail is how many states of an irregular orbit a sample keeps.
const keptTail = 200

type scanner struct {
	Range
	Diagram
	ctx      context.Context
	sys      *system.System
	branches []*branch
}

// Scan draws the diagram of a system with one free parameter. It ends early if ctx does.
func Scan(ctx context.Context, sys *system.System, r Range) Diagram {
	s := &scanner{Range: r, ctx: ctx, sys: sys}
	for k := 0; k < r.Values && ctx.Err() == nil; k++ {
		s.Samples = append(s.Samples, s.sample(k))
	}
	runs := s.runs()
	// Equilibria come first, so that a cycle is met after its parent.
	for _, sample := range s.Samples {
		if sample.Fate == system.Steady {
			s.follow(sample.At, sample.Orbit, nil)
		}
	}
	for _, run := range runs {
		if part := s.Samples[run.first : run.last+1]; part[0].Fate == system.Periodic {
			for _, k := range []int{len(part) / 2, len(part) / 8, len(part) * 7 / 8} {
				if part[k].Fate == system.Periodic {
					s.follow(part[k].At, part[k].Orbit, nil)
				}
			}
		}
	}
	s.merge()
	for k := 1; k < len(runs) && ctx.Err() == nil; k++ {
		s.between(runs[k-1], runs[k])
	}
	slices.SortFunc(s.Points, func(a, b Point) int { return cmp.Compare(a.At, b.At) })
	return s.Diagram
}

func (r Range) span() float64 { return r.To - r.From }

// spacing returns the distance between neighbouring values.
func (r Range) spacing() float64 { return r.span() / float64(r.Values-1) }

// resolution is the distance below which values near at are not told apart.
func (r Range) resolution(at float64) float64 { return 1e-12 * max(math.Abs(at), 1e-4*r.span()) }

func (s *scanner) sample(k int) Sample {
	at := s.From + s.span()*float64(k)/float64(s.Values-1)
	if k == s.Values-1 {
		at = s.To
	}
	a := s.settle(at, s.Steps)
	// A slow model settles nowhere in the usual time, and a few longer orbits are enough to find its branches.
	if a.Fate == system.Unsettled && a.Fault == "" && k%(s.Values/10+1) == 1 {
		a = s.settle(at, 32*s.Steps)
	}
	if a.Points != nil {
		a.Tail = nil
	} else if !s.sys.Flow {
		a.Tail = system.Cloned(a.Tail[max(0, len(a.Tail)-keptTail):])
	}
	return Sample{at, a}
}

func (s *scanner) settle(at float64, steps int) system.Attractor {
	s.sys.Set(at)
	return s.sys.Settle(s.sys.Start(), steps)
}

// unchanged reports whether the samples on the two sides of a value are of one kind.
func (s *scanner) unchanged(at float64) bool {
	k := int((at - s.From) / s.spacing())
	return k+1 < len(s.Samples) && s.Samples[k].Points != nil && s.alike(s.Samples[k], s.Samples[k+1])
}

// merge keeps one point where several branches end at the same value: the one that is best known.
func (s *scanner) merge() {
	slices.SortStableFunc(s.Points, func(a, b Point) int { return cmp.Compare(a.doubt, b.doubt) })
	var kept []Point
	for _, p := range s.Points {
		near := func(at float64) bool { return math.Abs(p.At-at) <= p.doubt }
		if p.Kind == unnamed && s.unchanged(p.At) {
			continue // the solver gave up, and the orbits show that nothing happened
		}
		if !near(s.From) && !near(s.To) && !slices.ContainsFunc(kept, func(q Point) bool { return near(q.At) }) {
			kept = append(kept, p)
		}
	}
	s.Points = kept
}
