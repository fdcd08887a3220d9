package engine

import (
	"fmt"
	"slices"

	"example.com/redd/internal/parallel"
	"example.com/redd/internal/results"
	"example.com/redd/internal/tally"
)

// Reducer turns the pieces of a whole simulation, taken in order, into results. It holds one
// sweep point at a time.
type Reducer struct {
	*Plan
	workers  int
	each     func([]results.Arm) error
	next     Span       // where the next piece must start
	arms     []ArmPiece // of the point so far, with Moments merged into one block
	warnings []Warning
}

// NewReducer returns a reducer that hands the arms of each finished sweep point to each.
func (p *Plan) NewReducer(workers int, each func([]results.Arm) error) *Reducer {
	return &Reducer{Plan: p, workers: workers, each: each}
}

// Done reports whether every piece has been added.
func (r *Reducer) Done() bool { return r.next.Point == r.s.Points() }

// Warnings returns what the run has warned of so far.
func (r *Reducer) Warnings() []string {
	var texts []string
	for _, w := range r.warnings {
		texts = append(texts, w.Text)
	}
	return texts
}

// Add takes in the next piece, and keeps its memory.
func (r *Reducer) Add(piece *Piece) error {
	replicates := r.s.Simulation.Replicates
	if r.Done() || piece.Point != r.next.Point || piece.First != r.next.First || !r.fits(piece) {
		return fmt.Errorf("replicates %d to %d of sweep point %d do not fit here, where replicate %d of point %d should follow",
			piece.First+1, piece.First+piece.Count, piece.Point+1, r.next.First+1, r.next.Point+1)
	}
	r.warnings = mergeWarnings(r.warnings, piece.Warnings)
	if piece.First == 0 {
		r.arms = piece.Arms
	}
	r.next.First += piece.Count
	complete := r.next.First == replicates
	arms, keys := make([]results.Arm, len(r.arms)), r.s.Arms(piece.Point)
	err := parallel.Do(len(r.arms), r.workers, func(i int) {
		if piece.First > 0 {
			r.merge(&r.arms[i], piece.Arms[i])
		}
		if complete {
			arms[i] = r.summarise(r.arms[i], keys[i].Key)
		}
	})
	if err != nil || !complete {
		return err
	}
	r.next, r.arms = Span{Point: piece.Point + 1}, nil
	return r.each(arms)
}

// fits reports whether a piece, which may come from a file, has the shape of this simulation's.
func (r *Reducer) fits(piece *Piece) bool {
	end, replicates, metrics := piece.First+piece.Count, r.s.Simulation.Replicates, r.s.Metrics
	if piece.Count < 1 || end > replicates || end < replicates && end%Block != 0 || len(piece.Arms) != r.Plan.arms {
		return false
	}
	want := [4]int{0, momentBlocks(piece.Span) * r.series(), r.series(), 0}
	if piece.Count == replicates && piece.Arms[0].Steps != nil {
		want = [4]int{0, 0, 0, r.series()}
	} else if r.keepsValues() {
		want = [4]int{r.series() * piece.Count, 0, 0, 0}
	}
	return !slices.ContainsFunc(piece.Arms, func(a ArmPiece) bool {
		ok := len(a.Metrics) == len(metrics) && len(a.Undefined) == len(metrics) && len(a.Events) == len(metrics) &&
			want == [4]int{len(a.Values), len(a.Moments), len(a.Histograms), len(a.Steps)}
		for k := 0; ok && k < len(metrics); k++ {
			ok = len(a.Metrics[k]) == piece.Count && (len(a.Events[k]) == r.s.Simulation.Steps+1) == r.hasEvents(metrics[k])
		}
		return !ok
	})
}

func (p *Plan) merge(sum *ArmPiece, a ArmPiece) {
	for k, column := range a.Metrics {
		sum.Metrics[k] = append(slices.Grow(sum.Metrics[k], p.s.Simulation.Replicates-len(sum.Metrics[k])), column...)
		sum.Undefined[k] += a.Undefined[k]
		for step, n := range a.Events[k] {
			sum.Events[k][step] += n
		}
	}
	for i := range a.Histograms {
		sum.Histograms[i].Merge(&a.Histograms[i])
	}
	for i, m := range a.Moments {
		sum.Moments[i%len(sum.Moments)].Merge(m)
	}
}

func (r *Reducer) summarise(a ArmPiece, key results.Key) results.Arm {
	replicates := r.s.Simulation.Replicates
	arm := results.Arm{Key: key, Replicates: a.Metrics, Undefined: a.Undefined, Events: make([][]float64, len(a.Metrics))}
	for k, column := range a.Metrics {
		arm.Summary = append(arm.Summary, tally.Exact(column))
		met := int64(0)
		for _, n := range a.Events[k] {
			met += n
			arm.Events[k] = append(arm.Events[k], float64(met)/float64(replicates))
		}
	}
	if a.Steps == nil {
		a.Steps = r.summariseSteps(a)
	}
	arm.Steps = slices.Collect(slices.Chunk(a.Steps, r.s.Simulation.Steps+1))
	return arm
}

// summariseSteps returns the summaries of a whole arm's series, by recorded variable and then step.
func (p *Plan) summariseSteps(a ArmPiece) []results.Stats {
	replicates, stats := p.s.Simulation.Replicates, make([]results.Stats, 0, p.series())
	for v := range p.Recorded {
		for i := v; i < p.series(); i += len(p.Recorded) {
			if p.keepsValues() {
				stats = append(stats, tally.Exact(a.Values[i*replicates:][:replicates]))
			} else {
				stats = append(stats, a.Histograms[i].Stats(a.Moments[i]))
			}
		}
	}
	return stats
}
