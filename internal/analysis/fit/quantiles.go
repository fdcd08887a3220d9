package fit

import (
	"context"
	"math"
	"slices"

	"example.com/redd/internal/analysis/fit/mle"
)

// knot is a parameter's confidence limit at one normal score.
type knot struct {
	score, value float64
	limited      bool // if not, the likelihood never falls so far, and value is merely a distant one
	root         float64
	profile      mle.Profile // as far as it has been followed
}

// limit returns the limit of parameter k at a score. It goes on from one of the known limits if that lies on the way.
func (f blockFit) limit(ctx context.Context, k int, score float64, known ...knot) knot {
	at := knot{score: score, root: f.signedRoot(k, score)}
	at.profile = *f.problem.Profile(f.top, f.Inference, k, math.Copysign(1, at.root))
	for _, from := range known {
		if from.root*at.root > 0 && math.Abs(from.root) <= math.Abs(at.root) {
			at.profile = from.profile
		}
	}
	at.value, at.limited = at.profile.Reach(ctx, math.Abs(at.root))
	return at
}

// firstScores are those at which the limits are always found, on each side. Beyond the last, the value stays put.
var firstScores = []float64{0.5, 1, 1.5, 1.96, 2.5, 3, 4}

// scoreTolerance is how far a line between two knots may miss the score of the limit midway. It is
// at most 0.2 percentage points of probability.
const scoreTolerance = 0.005

// quantiles returns limits of a parameter, in rising order, close enough to be joined by straight lines.
func (f blockFit) quantiles(ctx context.Context, k int) []knot {
	first := []knot{f.limit(ctx, k, 0)}
	for _, score := range firstScores {
		first = slices.Concat([]knot{f.limit(ctx, k, -score, first[0])}, first, []knot{f.limit(ctx, k, score, first[len(first)-1])})
	}
	// A tail that loses its end only past a score of 3 is cut there. That is within the tolerance,
	// and otherwise a replicate or two would swamp every mean.
	for _, ends := range [][2]int{{0, 1}, {len(first) - 1, len(first) - 2}} {
		if outer, inner := &first[ends[0]], first[ends[1]]; !outer.limited {
			outer.value, outer.limited = inner.value, inner.limited
		}
	}
	knots := []knot{first[0]}
	for i, next := range first[1:] {
		knots = append(append(knots, f.between(ctx, k, first[i], next)...), next)
	}
	scale := first[len(firstScores)+1].value - first[len(firstScores)-1].value
	for i, at := range knots {
		knots[i].value = min(max(settled(at.value, scale), f.top.Low[k]), f.top.High[k])
	}
	return knots
}

// between returns the knots that are needed between two. They crowd where the limits bend, as they
// do on nearing a bound, or the level past which there is no limit.
func (f blockFit) between(ctx context.Context, k int, a, b knot) []knot {
	width := b.score - a.score
	if width <= 2*scoreTolerance || !(a.value < b.value) {
		return nil
	}
	middle := f.limit(ctx, k, a.score+width/2, a, b)
	middle.value = min(max(middle.value, a.value), b.value)
	if along := (middle.value - a.value) / (b.value - a.value); math.Abs(along-0.5)*width <= scoreTolerance {
		return nil
	}
	return slices.Concat(f.between(ctx, k, a, middle), []knot{middle}, f.between(ctx, k, middle, b))
}
