package engine

import (
	"slices"

	"example.com/redd/internal/tally"
)

// momentBlocks returns for how many blocks a span's piece keeps moments. They must be merged in the
// order of the replicates, so only a piece that has none before it can merge its own.
func momentBlocks(s Span) int {
	if s.First == 0 {
		return 1
	}
	return blocksIn(s.Count)
}

// record takes in one series of a block. Its moments wait in the worker until the task ends.
func (w *worker) record(j *job, arm *ArmPiece, moments []tally.Moments, series int, x []float64) {
	if w.keepsValues() {
		copy(arm.Values[series*len(x):], x)
		return
	}
	x, moments[series] = tally.Block(x, w.scratch[:])
	lock := &j.locks[1+series%(len(j.locks)-1)]
	lock.Lock()
	arm.Histograms[series].Add(x, moments[series])
	lock.Unlock()
}

// queue holds the moments of one batch's blocks that have ended before an earlier one.
type queue struct {
	next  int
	early map[int][]tally.Moments
}

// keepMoments puts the moments of one block, by arm and then series, in the piece.
func (j *job) keepMoments(q *queue, arms []ArmPiece, block int, moments []tally.Moments) {
	series := len(moments) / len(arms)
	if j.First > 0 {
		for i := range arms {
			copy(arms[i].Moments[block*series:], moments[i*series:][:series])
		}
		return
	}
	j.locks[0].Lock()
	defer j.locks[0].Unlock()
	if block > q.next {
		if q.early == nil {
			q.early = map[int][]tally.Moments{}
		}
		q.early[block] = slices.Clone(moments)
		return
	}
	for ; moments != nil; moments = q.early[q.next] {
		for i := range arms {
			for k := range arms[i].Moments {
				arms[i].Moments[k].Merge(moments[i*series+k])
			}
		}
		delete(q.early, q.next)
		q.next++
	}
}
