package yield

import (
	"context"
	"math"
	"slices"

	"example.com/redd/internal/analysis/system"
	"example.com/redd/internal/format"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/tally"
)

// fishery is one arm, with its effort left free.
type fishery struct {
	*system.System
	catch    *system.Func
	obstacle string
}

// point is a stable equilibrium and its yield. state is nil if the effort has none.
type point struct {
	effort, yield float64
	state         []float64
}

// feels reports whether the change of any stage depends on an input.
func (f *fishery) feels(input graph.ID) bool {
	var roots []graph.ID
	for _, c := range f.Program.State() {
		roots = append(roots, c.Next)
	}
	for _, s := range f.Program.Stages {
		roots = append(roots, s.Rate)
	}
	return f.Program.Graph.Needs(roots...)[input]
}

// judge returns the point of an equilibrium under the effort that is set.
func (f *fishery) judge(effort float64, x []float64) point {
	if y := f.catch.At(x)[0]; f.Allowed(x) && f.Refusal(x) == "" && tally.Finite(y) && f.Stability(x).Stable() {
		return point{effort, y, x}
	}
	return point{effort: effort}
}

// follow returns the point near p at another effort.
func (f *fishery) follow(p point, effort float64) point {
	f.Set(effort)
	if x, ok := f.Refine(slices.Clone(p.state)); ok {
		return f.judge(effort, x)
	}
	return point{effort: effort}
}

// curve returns the best point at each of a grid of efforts. The grid is finer towards its low end,
// in case the range is far wider than the stock can bear.
func (f *fishery) curve(ctx context.Context, from, to float64) (curve []point) {
	const even, halvings = 48, 12
	for i := -halvings; i <= even && ctx.Err() == nil || curve == nil; i++ {
		share := float64(i) / even
		if i <= 0 && i > -halvings {
			share = math.Ldexp(1./even, i-1)
		}
		best := point{effort: from + (to-from)*max(share, 0)}
		f.Set(best.effort)
		for _, x := range f.Equilibria(ctx).Points {
			if p := f.judge(best.effort, x); p.state != nil && (best.state == nil || p.yield > best.yield) {
				best = p
			}
		}
		curve = append(curve, best)
	}
	return curve
}

// best returns the highest point between those of the curve, or why there is none.
func (f *fishery) best(curve []point) (best point, why string) {
	for i, p := range curve {
		low, high := curve[max(i-1, 0)], curve[min(i+1, len(curve)-1)]
		if p.state == nil || p.yield <= 0 || low.state != nil && low.yield >= p.yield && i > 0 || high.state != nil && high.yield > p.yield {
			continue
		}
		if top := f.climb(p, low.effort, high.effort); top.yield > best.yield {
			best = top
		}
	}
	last := curve[len(curve)-1].effort
	switch {
	case best.state == nil:
		return point{}, "no effort in the range has a stable equilibrium with a yield above 0"
	case best.effort >= last-1e-9*(last-curve[0].effort):
		return point{}, "the yield is still rising at the end of the range, where it is " + format.Number(best.yield)
	case best.effort <= curve[0].effort+1e-9*(curve[1].effort-curve[0].effort):
		return point{}, "the yield is highest at the start of the range, where it is " + format.Number(best.yield)
	}
	return best, ""
}

// climb returns the top of the hill that p is on, between two efforts. It bisects on the sign of
// the slope, which finds a smooth top to more digits than comparing heights would, and finds a cliff too.
func (f *fishery) climb(p point, low, high float64) point {
	nudge := 1e-5 * (high - low)
	slope := func(p point) float64 {
		ends := [2]float64{p.yield, p.yield}
		for i, effort := range []float64{p.effort - nudge, p.effort + nudge} {
			if q := f.follow(p, effort); q.state != nil && q.yield > 0 {
				ends[i] = q.yield
			}
		}
		return ends[1] - ends[0]
	}
	// ahead is the end of the bracket that lies uphill from p.
	ahead, direction := high, 1.0
	if slope(p) < 0 {
		ahead, direction = low, -1
	}
	const halvings = 44
	for range halvings {
		q := f.follow(p, (p.effort+ahead)/2)
		if q.state != nil && q.yield >= p.yield*(1-1e-9) && direction*slope(q) > 0 {
			p = q
		} else {
			ahead = q.effort
		}
	}
	return p
}

// onEdge reports whether a little more effort would lose the equilibrium or its stability.
func (f *fishery) onEdge(p point, curve []point) bool {
	q := f.follow(p, p.effort+1e-4*(p.effort-curve[0].effort))
	return q.state == nil || q.yield < 0.99*p.yield
}
