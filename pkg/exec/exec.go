// Package exec runs a scenario and returns its results: the same numbers that the runner command
// gives, on any machine and with any number of workers.
package exec

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"

	"example.com/redd/internal/crash"
	"example.com/redd/internal/engine"
	"example.com/redd/internal/results"
	"example.com/redd/internal/study"
	"example.com/redd/pkg/spec"
)

// Options change a run. The zero value runs the scenario as it is written.
type Options struct {
	// Workers is how many goroutines simulate; 0 means one for each core.
	Workers int
	// Replicates, unless it is 0, and Seed, unless it is nil, replace the scenario's.
	Replicates int
	Seed       *uint64
	// Set gives names other values, written as in the scenario, as runner's --set does.
	Set map[string]string
	// KeepReplicates fills in Summary.Replicates, which in a large study takes much memory.
	KeepReplicates bool
	// Progress, if it is not nil, is told what share of the simulation is done. Calls do not overlap.
	Progress func(share float64)
}

// Run simulates and analyses as the scenario declares. It writes no files. If the error is one of
// the input's, spec.Mistakes lists it; otherwise the run failed, as when a stage turns negative.
func Run(ctx context.Context, s *spec.Scenario, opt Options) (out *Results, err error) {
	defer crash.Recover(&err)
	if s == nil || (*study.Handle)(s).Study() == nil {
		return nil, errors.New("the scenario must come from spec.Load or spec.Parse")
	}
	var set []string
	for _, name := range slices.Sorted(maps.Keys(opt.Set)) {
		set = append(set, name+"="+opt.Set[name])
	}
	var replicates *int
	if opt.Replicates != 0 {
		replicates = &opt.Replicates
	}
	st, err := (*study.Handle)(s).Study().Reload(set, opt.Seed, replicates)
	if err != nil {
		return nil, err
	}
	p, err := st.Prepare(ctx, engine.Options{Workers: opt.Workers})
	if err != nil {
		return nil, err
	}
	out = &Results{}
	run, err := p.Run(ctx, study.Options{
		Progress: progress(p, opt.Progress),
		Examples: true,
		Sink: func(arms []results.Arm) error {
			out.addPoint(&p.Header, arms, opt.KeepReplicates)
			return nil
		},
	})
	if err != nil {
		return nil, err
	}
	out.finish(run)
	return out, nil
}

func progress(p *study.Prepared, tell func(float64)) func(int64) {
	if tell == nil || p.Plan == nil {
		return nil
	}
	var mu sync.Mutex
	done, total := int64(0), engine.Work(p.Scenario, engine.Spans(p.Scenario))
	return func(work int64) {
		mu.Lock()
		defer mu.Unlock()
		done += work
		tell(float64(done) / float64(total))
	}
}
