package study

import (
	"context"
	"errors"
	"slices"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/engine"
	"example.com/redd/internal/model"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/pkg/stoch"
)

// Prepared is a study whose size is settled, ready to run once.
type Prepared struct {
	*Study
	Header results.Header
	// Plan is nil if the scenario is only analysed.
	Plan *engine.Plan

	env analysis.Env
}

// Prepare does what must come before the simulation: the analyses that supply it with parameters,
// and finding how many replicates a precision needs. opt.Progress is not used.
func (st *Study) Prepare(ctx context.Context, opt engine.Options) (*Prepared, error) {
	s := st.Scenario
	opt.Progress = nil
	p := &Prepared{Study: st, env: analysis.Env{Scenario: s, Engine: opt}}
	p.env.Header = &p.Header
	resolved, err := s.Resolved()
	if err != nil {
		return nil, err
	}
	p.describe(resolved)
	for _, a := range st.analyses {
		if supplier, ok := a.(analysis.Supplier); ok {
			if err := supplier.Supply(ctx, &p.env); err != nil {
				return nil, err
			}
		}
	}
	if s.Simulation == nil {
		return p, nil
	}
	if s.Simulation.Precision != nil && model.Random(s) {
		n, warning, err := engine.ReplicatesFor(ctx, s, opt)
		if err != nil {
			return nil, err
		}
		if s.Simulation.Replicates = n; warning != "" {
			st.Warnings = append(st.Warnings, warning)
		}
	}
	if p.Plan, err = engine.NewPlan(s); err != nil {
		return nil, err
	}
	p.describe(resolved)
	return p, nil
}

func (p *Prepared) describe(resolved string) {
	s := p.Scenario
	h := results.Header{
		Name: s.Name, Title: s.Title, Description: s.Description, Scenario: resolved, Data: dataRead(s),
		Continuous: s.Continuous(), StepLength: 1, Seed: 1, StreamsVersion: stoch.Version,
	}
	for _, c := range s.Cases {
		h.Cases = append(h.Cases, c.Name)
	}
	for _, policy := range s.Policies {
		h.Policies = append(h.Policies, policy.Name)
	}
	for _, axis := range s.Sweep {
		h.Swept = append(h.Swept, axis.Name)
	}
	for point := range s.Points() {
		h.Points = append(h.Points, s.Point(point))
	}
	if p.options.Seed != nil {
		h.Seed = *p.options.Seed // some analyses draw, though there be no simulation
	}
	if sim := s.Simulation; sim != nil {
		h.StepLength = sim.Time(1)
		h.Simulated, h.Random, h.Columns = true, model.Random(s), s.Columns
		h.Steps, h.BurnIn, h.Replicates, h.Seed = sim.Steps, sim.BurnIn, sim.Replicates, sim.Seed
		h.LatinHypercube = sim.LatinHypercube
		for _, m := range s.Metrics {
			h.Metrics = append(h.Metrics, m.Metric)
		}
	}
	if p.Plan != nil {
		h.Recorded = p.Plan.Recorded
	}
	p.Header = h
}

// Options say where a run's replicates come from and where they go. Each may be left out.
type Options struct {
	// Progress is told of the simulation's work as it is done; see engine.Options.
	Progress func(work int64)
	// Pieces stands in for the simulation: it must hand add every piece of it, in order.
	Pieces func(add func(*engine.Piece) error) error
	// Sink is handed the arms of each sweep point in turn, whole.
	Sink func([]results.Arm) error
	// Examples asks for a few single runs of what is recorded, for the report.
	Examples bool
}

// Run simulates and analyses.
func (p *Prepared) Run(ctx context.Context, opt Options) (*results.Run, error) {
	run := &results.Run{Header: p.Header, Warnings: slices.Clone(p.Warnings)}
	if p.Plan != nil {
		if err := p.simulate(ctx, opt, run); err != nil {
			return nil, err
		}
	}
	p.env.Arms = run.Arms
	var all analysis.Output
	for _, a := range p.analyses {
		out, err := a.Run(ctx, &p.env)
		if err != nil {
			return nil, err
		}
		if out != nil && slices.Contains(p.decisions, a) {
			run.Sections, out.Sections = append(run.Sections, out.Sections...), nil
		}
		all.Append(out)
	}
	run.Analysis, run.Tables, run.Sections = all.Values, all.Tables, append(run.Sections, all.Sections...)
	const mostWarnings = 20
	if len(all.Warnings) > mostWarnings {
		all.Warnings = append(all.Warnings[:mostWarnings], "and more such warnings")
	}
	run.Warnings = append(run.Warnings, all.Warnings...)
	return run, nil
}

func (p *Prepared) simulate(ctx context.Context, opt Options, run *results.Run) error {
	reducer := p.Plan.NewReducer(p.env.Engine.Count(), func(arms []results.Arm) error { return p.finishPoint(ctx, opt, run, arms) })
	var err error
	if opt.Pieces != nil {
		err = opt.Pieces(reducer.Add)
	} else {
		err = p.Plan.Run(ctx, engine.Spans(p.Scenario), engine.Options{Workers: p.env.Engine.Workers, Progress: opt.Progress}, reducer.Add)
	}
	if err == nil && !reducer.Done() {
		err = errors.New("the simulation's last replicates are missing")
	}
	run.Warnings = append(run.Warnings, reducer.Warnings()...)
	return err
}

// finishPoint hands on the arms of one sweep point, and keeps what results.Run promises of them.
func (p *Prepared) finishPoint(ctx context.Context, opt Options, run *results.Run, arms []results.Arm) error {
	s := p.Scenario
	declared := s.Arms(arms[0].Point)
	if err := p.trace(ctx, declared, arms); err != nil {
		return err
	}
	for _, a := range p.analyses {
		if w, ok := a.(analysis.Watcher); ok {
			if err := w.Watch(&p.env, arms); err != nil {
				return err
			}
		}
	}
	if opt.Sink != nil {
		if err := opt.Sink(arms); err != nil {
			return err
		}
	}
	kept := slices.Clone(arms)
	detailed := p.env.Shown(declared[0])
	for i := range kept {
		if kept[i].Replicates = nil; !detailed {
			kept[i].Steps, kept[i].Trajectories, kept[i].Events = nil, nil, nil
		}
	}
	run.Arms = append(run.Arms, kept...)
	const examples = 3
	if !detailed || !opt.Examples || !p.Header.Random || len(p.Header.Recorded) == 0 || len(s.Simulation.Trajectories) > 0 {
		return nil
	}
	kept = run.Arms[len(run.Arms)-len(kept):]
	return p.env.Each(ctx, len(kept), func(i int) (err error) {
		kept[i].Trajectories, err = engine.Examples(ctx, s, declared[i], min(examples, s.Simulation.Replicates))
		return err
	})
}

// trace adds the trajectories that the scenario asks for.
func (p *Prepared) trace(ctx context.Context, declared []scenario.Arm, arms []results.Arm) error {
	chosen := p.Scenario.Simulation.Trajectories
	if len(chosen) == 0 {
		return nil
	}
	for i := range arms {
		arms[i].Trajectories = make([]results.Trajectory, len(chosen))
	}
	return p.env.Each(ctx, len(arms)*len(chosen), func(n int) (err error) {
		i, k := n/len(chosen), n%len(chosen)
		arms[i].Trajectories[k], err = engine.Trace(ctx, p.Scenario, declared[i], chosen[k])
		return err
	})
}

// Run prepares and runs the study, keeping its results in memory.
func (st *Study) Run(ctx context.Context, opt engine.Options) (*results.Run, error) {
	p, err := st.Prepare(ctx, opt)
	if err != nil {
		return nil, err
	}
	return p.Run(ctx, Options{Progress: opt.Progress})
}
