// Package engine runs the Monte Carlo simulation of a scenario.
//
// Replicates are run in blocks that always start at a multiple of Block, and whatever is summed
// over replicates is summed block by block, in order. So the numbers are the same however the
// blocks are dealt out to workers, shards or attempts.
package engine

import (
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/vm"
)

// Block is the number of replicates that are run, and summed, together.
const Block = vm.Lanes

// Span is some replicates of every arm at one sweep point. First counts from 0, and is a multiple of Block.
type Span struct{ Point, First, Count int }

func blocksIn(replicates int) int { return (replicates + Block - 1) / Block }

// Spans returns the whole of a simulation, in order.
func Spans(s *scenario.Scenario) []Span { return Shard(s, 1, 1) }

// Shard returns part i of n of a simulation, counted from 1. The parts follow one another and
// are as equal as whole blocks allow; with more parts than blocks, some are empty.
func Shard(s *scenario.Scenario, i, n int) []Span {
	replicates := s.Simulation.Replicates
	perPoint := blocksIn(replicates)
	total := s.Points() * perPoint
	edge := func(i int) int { return total/n*i + total%n*i/n }
	var spans []Span
	for at, end := edge(i-1), edge(i); at < end; {
		first := at % perPoint
		blocks := min(perPoint-first, end-at)
		spans = append(spans, Span{at / perPoint, first * Block, min(blocks*Block, replicates-first*Block)})
		at += blocks
	}
	return spans
}

// Work returns how many replicate-steps some spans take: the unit in which progress is counted.
func Work(s *scenario.Scenario, spans []Span) (work int64) {
	for _, span := range spans {
		work += int64(span.Count)
	}
	return work * int64(len(s.Cases)*len(s.Policies)) * int64(s.Simulation.Steps+1)
}
