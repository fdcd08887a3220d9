package engine

import (
	"example.com/redd/internal/parallel"
	"example.com/redd/internal/results"
	"example.com/redd/internal/tally"
)

// Piece is the outcome of a span. Pieces are what shards and journals store; a Reducer turns
// them into results.
type Piece struct {
	Span
	Arms     []ArmPiece // by case, then policy
	Warnings []Warning
}

// ArmPiece is the part of a Piece that belongs to one arm. A series is one recorded variable at
// one step, and is numbered step × variables + variable.
type ArmPiece struct {
	Metrics   [][]float64 // by metric, then replicate
	Undefined []int64     // by metric
	Events    [][]int64   // by metric, then step: the replicates whose condition was first met there

	// A run of one block keeps every recorded value, by series and then replicate.
	Values []float64
	// A longer run keeps moments, by block and then series, and a histogram for each series. In the
	// first piece of a sweep point, the blocks are merged into one.
	Moments    []tally.Moments
	Histograms []tally.Histogram
	// A condensed piece has, in place of those, the summaries by recorded variable and then step.
	Steps []results.Stats
}

// Warning is the first occurrence of something that a run warns of. Key tells it from others.
type Warning struct{ Key, Text string }

// Condense makes a piece smaller to store, if it is the whole of its sweep point, by summarising
// the recorded variables now and not in the Reducer.
func (p *Plan) Condense(piece *Piece, workers int) error {
	if piece.Count < p.s.Simulation.Replicates || piece.Count <= len(results.Statistics) || p.series() == 0 {
		return nil
	}
	return parallel.Do(len(piece.Arms), workers, func(i int) {
		a := piece.Arms[i]
		piece.Arms[i] = ArmPiece{Metrics: a.Metrics, Undefined: a.Undefined, Events: a.Events, Steps: p.summariseSteps(a)}
	})
}
