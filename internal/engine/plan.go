package engine

import (
	"context"
	"slices"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/vm"
)

// Limits on what record may hold for one sweep point: its series, and its series × replicates
// where those are at most one block. Past a block, memory no longer grows with the replicates.
const (
	MaxSeries = 5_000_000
	MaxValues = 64_000_000
)

// maxEventSteps is the longest run for which Events are kept.
const maxEventSteps = 100_000

// Plan is a scenario's simulation, ready to run. Its replicates must be settled.
type Plan struct {
	s *scenario.Scenario
	// Recorded names the recorded variables.
	Recorded []string
	// SampleRows is the most replicates that the scenario's samples allow, or 0 if it has none.
	SampleRows int

	arms      int // at each sweep point
	batchSize int // arms that are compiled together
}

// NewPlan returns the plan of a scenario that has a simulation and has passed model.Check.
func NewPlan(s *scenario.Scenario) (*Plan, error) {
	p := &Plan{s: s, arms: len(s.Cases) * len(s.Policies), batchSize: 1}
	arm := s.Arms(0)[0]
	program, err := model.Lower(s, arm, model.Options{})
	if err != nil {
		return nil, model.InArm(err, arm)
	}
	for _, r := range program.Recorded {
		p.Recorded = append(p.Recorded, r.Name)
	}
	p.SampleRows = program.SampleRows
	if s.Simulation.Replicates > 1 {
		// Arms that are compiled together draw their weather once, but share the cache.
		const columns = 160
		most := max(1, columns/max(1, len(program.Stages)+len(program.Cells)+len(s.Metrics)))
		batches := (p.arms + most - 1) / most
		p.batchSize = (p.arms + batches - 1) / batches
	}
	if series := p.arms * p.series(); series > MaxSeries || series*min(s.Simulation.Replicates, Block) > MaxValues {
		return nil, diag.Errorf(s.Root.KeyPos("record"), "this records too much: cases × policies × variables × steps is %d, and the limit is %d",
			series, min(MaxSeries, MaxValues/min(s.Simulation.Replicates, Block))).Hintf("record fewer variables, or use metrics")
	}
	return p, nil
}

// series returns how many series each arm records.
func (p *Plan) series() int { return len(p.Recorded) * (p.s.Simulation.Steps + 1) }

// keepsValues reports whether recorded values are kept, and their quantiles exact.
func (p *Plan) keepsValues() bool { return p.s.Simulation.Replicates <= Block }

// pieceSize returns the most replicates in a piece: few enough that it fits in memory and that
// little is lost if the run is killed, and enough to pay for its histograms.
func (p *Plan) pieceSize() int {
	const blocks, moments, work = 64, 800_000, 100_000_000
	return Block * max(1, min(blocks, moments/max(1, p.arms*p.series()), work/(Block*p.arms*p.s.Simulation.Steps)))
}

// batch is some arms of one sweep point, compiled together. Each arm has a phase that computes
// what is measured, in continuous time one for its flow, and one that steps. A last phase carries
// over what the arms share.
type batch struct {
	programs []*model.Program
	flows    []*flow // nil in discrete time
	phases   int     // of each arm
	code     *vm.Code
}

// compile lowers arms and compiles them. outputs chooses what the caller reads of each.
func compile(s *scenario.Scenario, arms []scenario.Arm, outputs func(*model.Program) []graph.ID, unchecked bool) (*batch, error) {
	b, builder := &batch{}, model.NewBuilder(s, model.Options{})
	var phases []vm.Phase
	shared, isShared := vm.Phase{Optional: true}, map[graph.ID]bool{}
	for _, arm := range arms {
		p, err := builder.Lower(arm)
		if err != nil {
			return nil, model.InArm(err, arm)
		}
		observe, step := vm.Phase{Outputs: outputs(p)}, vm.Phase{Optional: true}
		needed := slices.Clone(observe.Outputs)
		if phases = append(phases, observe); p.Continuous {
			f := compileFlow(p, unchecked)
			between := f.phase()
			b.flows, phases, needed = append(b.flows, f), append(phases, between), append(needed, between.Outputs...)
		}
		for _, stage := range p.Stages {
			carry(&step, model.Cell{Input: stage.Input, Start: stage.Start, Next: stage.Next})
			needed = append(needed, stage.Next)
		}
		for _, cell := range p.CellsFor(needed...) {
			if p.Graph.Deps(cell.Input)&graph.OnState != 0 {
				carry(&step, cell)
			} else if !isShared[cell.Input] {
				isShared[cell.Input] = true
				carry(&shared, cell)
			}
		}
		b.programs, phases = append(b.programs, p), append(phases, step)
	}
	b.phases = len(phases) / len(arms)
	b.code = vm.Compile(builder.Graph, append(phases, shared), unchecked)
	return b, nil
}

func carry(phase *vm.Phase, c model.Cell) {
	phase.Start = append(phase.Start, graph.Assign{Input: c.Input, Value: c.Start})
	phase.Assign = append(phase.Assign, graph.Assign{Input: c.Input, Value: c.Next})
}

// measured lists a program's metrics and then what it records.
func measured(p *model.Program) []graph.ID {
	ids := slices.Clone(p.Metrics)
	for _, r := range p.Recorded {
		ids = append(ids, r.ID)
	}
	return ids
}

// compileMeasured compiles arms for the simulation proper.
func (p *Plan) compileMeasured(arms []scenario.Arm) (*batch, error) {
	b, err := compile(p.s, arms, measured, false)
	if err != nil {
		return nil, err
	}
	for _, program := range b.programs {
		if !slices.EqualFunc(program.Recorded, p.Recorded, func(r model.Named, name string) bool { return r.Name == name }) {
			return nil, diag.Errorf(p.s.Root.KeyPos("record"), "what is recorded must have the same size everywhere, but it is %d numbers in %s",
				len(program.Recorded), program.Arm.Label)
		}
	}
	return b, nil
}

// run takes a block of replicates through steps 0 to last, and calls observe on each arm at each
// step. It ends early if observe returns false.
func (b *batch) run(ctx context.Context, m *vm.Machine, s *scenario.Scenario, first, n, last int, observe func(arm, step int) bool) {
	m.Begin(b.code, s.Simulation.Seed, first, n)
	var passages []passage
	for arm, f := range b.flows {
		passages = append(passages, f.begin(m, b.phases*arm+1, s.Simulation, first, n))
	}
	for step := 0; step <= last && !m.Done(); step++ {
		m.SetStep(step, s.Simulation.Time(step))
		for arm := range b.programs {
			if m.Run(b.phases * arm); !observe(arm, step) {
				return
			}
			if step == s.Simulation.Steps {
				continue
			}
			if passages != nil {
				if passages[arm].run(ctx, m, step); ctx.Err() != nil {
					return
				}
			}
			m.Run(b.phases*(arm+1) - 1)
		}
		if step < s.Simulation.Steps {
			m.Run(b.phases * len(b.programs))
		}
	}
}
