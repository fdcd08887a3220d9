package engine

import (
	"context"
	"math"
	"slices"

	"example.com/redd/internal/tally"
	"example.com/redd/internal/vec"
	"example.com/redd/internal/vm"
)

// worker carries out tasks, one at a time, in memory that it keeps between them.
type worker struct {
	*Plan
	ctx      context.Context
	progress func(int64)

	machine vm.Machine
	meters  []meter         // by arm, then metric
	moments []tally.Moments // by arm, then series
	scratch [Block]float64
}

func (w *worker) do(t task) outcome {
	block, batchIndex := t.index/len(t.batches), t.index%len(t.batches)
	b, err := t.batches[batchIndex]()
	if err != nil {
		return outcome{err: err}
	}
	offset := block * Block
	n, metrics, arms := min(Block, t.Count-offset), len(w.s.Metrics), t.Arms[batchIndex*w.batchSize:][:len(b.programs)]
	w.meters = slices.Grow(w.meters[:0], len(arms)*metrics)[:len(arms)*metrics]
	for i := range w.meters {
		w.meters[i].begin(&w.s.Metrics[i%metrics], n)
	}
	series := w.series()
	if w.keepsValues() {
		series = 0
	}
	w.moments = slices.Grow(w.moments[:0], len(arms)*series)[:len(arms)*series]
	const pause = 1024 // arm-steps between looks at the clock and the context
	unreported := 0
	b.run(w.ctx, &w.machine, w.s, t.First+offset, n, w.s.Simulation.Steps, func(arm, step int) bool {
		w.measure(b, arm, step)
		for v := range w.Recorded {
			w.record(t.job, &arms[arm], w.moments[arm*series:], step*len(w.Recorded)+v, w.machine.Output(b.phases*arm, metrics+v)[:n])
		}
		if unreported++; unreported < pause {
			return true
		}
		w.report(unreported * n)
		unreported = 0
		return w.ctx.Err() == nil
	})
	w.report(unreported * n)
	if err := w.ctx.Err(); err != nil {
		return outcome{err: err}
	}
	if f := w.machine.Fault(); f != nil {
		return outcome{err: newFault(w.s, b, *f)}
	}
	for i := range w.meters {
		arm, k, m := &arms[i/metrics], i%metrics, &w.meters[i]
		m.finish(arm.Metrics[k][offset:][:n])
		t.locks[0].Lock()
		arm.Undefined[k] += m.count(arm.Events[k])
		t.locks[0].Unlock()
	}
	if series > 0 {
		t.keepMoments(&t.queues[batchIndex], arms, block, w.moments)
	}
	return outcome{warnings: warnings(w.s, b, w.machine.Warnings())}
}

func (w *worker) report(work int) {
	if w.progress != nil {
		w.progress(int64(work))
	}
}

func (w *worker) measure(b *batch, arm, step int) {
	p := b.programs[arm]
	meters := w.meters[arm*len(p.Metrics):]
	checked, finite := -1, false
	for k, id := range p.Metrics {
		if m := &meters[k]; m.covers(step) {
			x := w.machine.Output(b.phases*arm, k)
			if checked < 0 || p.Metrics[checked] != id { // neighbouring metrics often measure one variable
				checked, finite = k, p.Graph.Bounds(id).Finite() || allFinite(x)
			}
			m.add(x, step, finite)
		}
	}
}

func allFinite(x []float64) bool { return vec.Within(x, -math.MaxFloat64, math.MaxFloat64) }
