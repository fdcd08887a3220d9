package engine

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"example.com/redd/internal/crash"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/tally"
)

// Options say how a simulation is run. Nothing in them changes a number.
type Options struct {
	Workers int // 0 for as many as the process may use
	// Progress, if it is not nil, is told of work as it is done, in the unit of Work. It is called from many goroutines.
	Progress func(work int64)
}

// Count returns the number of workers.
func (o Options) Count() int {
	const most = 1024
	if o.Workers < 1 {
		return runtime.GOMAXPROCS(0)
	}
	return min(o.Workers, most)
}

// job is a piece being made. Each of its tasks is one batch on one block.
type job struct {
	Piece
	batches  []func() (*batch, error)
	outcomes []outcome // by block, then batch
	queues   []queue   // by batch
	left     atomic.Int64
	done     chan struct{}
	locks    [64]sync.Mutex // over what blocks add to together
}

// outcome is what a task has to say.
type outcome struct {
	err      error
	warnings []Warning
}

type task struct {
	*job
	index int
}

// Run simulates the given spans and hands on their pieces in order, each a span or part of one.
// After a fault it returns the one in the lowest sweep point and replicate, whichever worker met
// one first.
func (p *Plan) Run(ctx context.Context, spans []Span, opt Options, emit func(*Piece) error) error {
	group, ctx := errgroup.WithContext(ctx)
	tasksInPiece := blocksIn(min(p.pieceSize(), p.s.Simulation.Replicates)) * ((p.arms + p.batchSize - 1) / p.batchSize)
	tasks, jobs := make(chan task, 4*opt.Count()), make(chan *job, 1+4*opt.Count()/tasksInPiece)
	start := func(f func() error) {
		group.Go(func() (err error) {
			defer crash.Recover(&err)
			return f()
		})
	}
	start(func() error { return p.deal(ctx, spans, jobs, tasks) })
	for range opt.Count() {
		start(func() error {
			w := &worker{Plan: p, ctx: ctx, progress: opt.Progress}
			for t := range tasks {
				if t.outcomes[t.index] = w.do(t); t.left.Add(-1) == 0 {
					close(t.done)
				}
			}
			return nil
		})
	}
	start(func() error {
		for j := range jobs {
			select {
			case <-j.done:
			case <-ctx.Done():
				return ctx.Err()
			}
			if err := j.settle(); err != nil {
				return err
			}
			piece := j.Piece // without the job, whose programs can then be freed
			if err := emit(&piece); err != nil {
				return err
			}
		}
		return nil
	})
	return group.Wait()
}

// deal cuts spans into jobs, and jobs into tasks.
func (p *Plan) deal(ctx context.Context, spans []Span, jobs chan<- *job, tasks chan<- task) error {
	defer close(jobs)
	defer close(tasks)
	for _, span := range spans {
		var batches []func() (*batch, error)
		for arms := range slices.Chunk(p.s.Arms(span.Point), p.batchSize) {
			batches = append(batches, sync.OnceValues(func() (*batch, error) { return p.compileMeasured(arms) }))
		}
		for first, end := span.First, span.First+span.Count; first < end; first += p.pieceSize() {
			j := p.newJob(Span{span.Point, first, min(p.pieceSize(), end-first)}, batches)
			if err := send(ctx, jobs, j); err != nil {
				return err
			}
			for i := range j.outcomes {
				if err := send(ctx, tasks, task{j, i}); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func send[T any](ctx context.Context, to chan<- T, v T) error {
	select {
	case to <- v:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (p *Plan) newJob(span Span, batches []func() (*batch, error)) *job {
	j := &job{Piece: Piece{Span: span, Arms: make([]ArmPiece, p.arms)}, batches: batches, done: make(chan struct{})}
	j.outcomes = make([]outcome, blocksIn(span.Count)*len(batches))
	j.queues = make([]queue, len(batches))
	j.left.Store(int64(len(j.outcomes)))
	metrics := p.s.Metrics
	values := make([]float64, p.arms*len(metrics)*span.Count) // in one piece, which the system hands over already cleared
	for i := range j.Arms {
		a := ArmPiece{Metrics: make([][]float64, len(metrics)), Undefined: make([]int64, len(metrics)), Events: make([][]int64, len(metrics))}
		for k, m := range metrics {
			if a.Metrics[k], values = values[:span.Count:span.Count], values[span.Count:]; p.hasEvents(m) {
				a.Events[k] = make([]int64, p.s.Simulation.Steps+1)
			}
		}
		if p.keepsValues() {
			a.Values = make([]float64, p.series()*span.Count)
		} else {
			a.Moments, a.Histograms = make([]tally.Moments, momentBlocks(span)*p.series()), make([]tally.Histogram, p.series())
		}
		j.Arms[i] = a
	}
	return j
}

func (p *Plan) hasEvents(m scenario.Metric) bool {
	return isEvent(m) && p.s.Simulation.Steps <= maxEventSteps
}

// settle gathers the warnings of a finished job, or returns its first error.
func (j *job) settle() error {
	var first *Fault
	for _, o := range j.outcomes {
		fault, isFault := o.err.(*Fault) //nolint:errorlint // a worker does not wrap
		if o.err != nil && !isFault {
			return o.err
		}
		if isFault && (first == nil || fault.Replicate < first.Replicate || fault.Replicate == first.Replicate && fault.Step < first.Step) {
			first = fault
		}
		j.Warnings = mergeWarnings(j.Warnings, o.warnings)
	}
	if first != nil {
		return first.explained()
	}
	return nil
}

func mergeWarnings(list, more []Warning) []Warning {
	for _, w := range more {
		if !slices.ContainsFunc(list, func(old Warning) bool { return old.Key == w.Key }) {
			list = append(list, w)
		}
	}
	return list
}

// Simulate runs a whole scenario and hands on the arms of each sweep point in turn.
func Simulate(ctx context.Context, s *scenario.Scenario, opt Options, each func([]results.Arm) error) error {
	p, err := NewPlan(s)
	if err != nil {
		return err
	}
	r := p.NewReducer(opt.Count(), each)
	return p.Run(ctx, Spans(s), opt, r.Add)
}
