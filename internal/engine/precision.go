package engine

import (
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/redd/internal/scenario"
	"example.com/redd/internal/tally"
)

// ReplicatesFor returns how many replicates give every mean the precision that a scenario asks
// for, and a warning if the cap comes first. It adds replicates in rounds whose sizes depend only
// on the results so far, so the answer is the same on every machine.
func ReplicatesFor(ctx context.Context, original *scenario.Scenario, opt Options) (n int, warning string, err error) {
	s, sim := *original, *original.Simulation
	s.Record, s.Simulation = nil, &sim
	p, err := NewPlan(&s)
	if err != nil {
		return 0, "", err
	}
	limit, why := max(sim.MaxReplicates, sim.Replicates), "max_replicates"
	if p.SampleRows > 0 && p.SampleRows < limit {
		limit, why = p.SampleRows, "the number of samples"
	}
	moments := make([]tally.Moments, s.Points()*p.arms*len(s.Metrics))
	for done, n := 0, min(blocksIn(sim.Replicates)*Block, limit); ; {
		var spans []Span
		for point := range s.Points() {
			spans = append(spans, Span{point, done, n - done})
		}
		err := p.Run(ctx, spans, opt, func(piece *Piece) error {
			scratch := make([]float64, Block)
			for i, arm := range piece.Arms {
				for k, column := range arm.Metrics {
					for block := range slices.Chunk(column, Block) {
						_, m := tally.Block(block, scratch)
						moments[(piece.Point*p.arms+i)*len(s.Metrics)+k].Merge(m)
					}
				}
			}
			return nil
		})
		switch short, index := shortfall(&s, moments); {
		case err != nil || short <= 1:
			return n, "", err
		case n == limit:
			arm := index / len(s.Metrics)
			label := s.Arms(arm / p.arms)[arm%p.arms].Label
			if label != "" {
				label = " (" + label + ")"
			}
			return n, fmt.Sprintf("the precision was not reached within %s, %d: the standard error of %s is %.3g times that asked for%s",
				why, limit, s.Metrics[index%len(s.Metrics)].Name, short, label), nil
		default:
			// Errors shrink as √n. Aim a little past the estimate, and do not trust it too far.
			wanted := float64(n) * min(1.1*short*short, 16)
			done, n = n, min(blocksIn(int(wanted))*Block, limit)
		}
	}
}

// shortfall returns the largest ratio of a standard error to the one that is wanted, and where it is.
func shortfall(s *scenario.Scenario, moments []tally.Moments) (worst float64, index int) {
	for _, want := range s.Simulation.Precision {
		metric := s.Metrics[want.Metric]
		for i := want.Metric; i < len(moments); i += len(s.Metrics) {
			stats, target := moments[i].Stats(), want.Value
			if metric.Probability {
				// No events in n replicates is not certainty: add two of each (Agresti and Coull).
				n := float64(stats.N + 4)
				p := (moments[i].Sum + 2) / n
				stats.SE = math.Sqrt(p * (1 - p) / n)
			} else if want.Percent && !metric.Percent {
				target *= math.Abs(stats.Mean)
			}
			if ratio := stats.SE / target; ratio > worst { // not if it is 0/0, or there are no values
				worst, index = ratio, i
			}
		}
	}
	return worst, index
}
