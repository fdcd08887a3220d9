package engine

import (
	"context"
	"slices"
	"sync"

	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/vm"
)

// flow is the compiled part of an arm that acts between the steps of continuous time. The arm's
// machine computes where the stages start and what is held; a mover takes them through the step;
// and the machine is handed where they end.
type flow struct {
	*model.Flow
	program *model.Program
	timed   bool // a rate changes with t within the step

	// With noise. seasons takes t to the switches that depend on nothing else, and is nil if there are none.
	substep *vm.Code
	seasons *graph.Func
	dated   int // how many those are

	// Without noise. Both take t, the state and then what is held.
	rates    *graph.Func
	jacobian func() *graph.Func // only a stiff system needs it
}

// mover takes a block of replicates through one step.
type mover interface {
	// move fills to, by part, from the parts and the held values in from, for the first n replicates.
	// It returns any new warnings, and then the fault of the lowest replicate that has one.
	move(ctx context.Context, step, n int, from, to [][]float64) []vm.Fault
}

// phase returns the phase of the arm's machine that comes before the flow.
func (f *flow) phase() vm.Phase {
	phase := vm.Phase{Optional: true}
	for _, part := range f.Parts {
		phase.Outputs, phase.Inputs = append(phase.Outputs, part.From), append(phase.Inputs, part.To)
	}
	for _, held := range f.Held {
		phase.Outputs = append(phase.Outputs, held.Value)
	}
	return phase
}

// inputs lists the flow's own inputs, in the order of the phase's outputs.
func (f *flow) inputs() (ids []graph.ID) {
	for _, part := range f.Parts {
		ids = append(ids, part.State)
	}
	for _, held := range f.Held {
		ids = append(ids, held.Input)
	}
	return ids
}

func compileFlow(p *model.Program, unchecked bool) *flow {
	f, g := &flow{Flow: p.Flow, program: p}, p.Graph
	f.timed = slices.ContainsFunc(f.Parts, func(part model.FlowPart) bool { return g.Deps(part.Rate)&graph.OnTime != 0 })
	if sub := f.Substep; sub != nil {
		phase := vm.Phase{Inputs: append(f.inputs(), sub.NoiseTime, sub.RateTime)}
		for i, part := range f.Parts {
			phase.Assign = append(phase.Assign, graph.Assign{Input: part.State, Value: sub.Next[i]})
		}
		f.substep = vm.Compile(g, []vm.Phase{phase}, unchecked)
		dated := slices.DeleteFunc(slices.Clone(f.Switches), func(id graph.ID) bool { return g.Deps(id)&(graph.OnState|graph.OnReplicate) != 0 })
		if f.dated = len(dated); f.dated > 0 {
			f.seasons = g.Func([]graph.ID{graph.Time}, dated)
		}
		return f
	}
	n, inputs := len(f.Parts), append([]graph.ID{graph.Time}, f.inputs()...)
	var rates []graph.ID
	for _, part := range f.Parts {
		rates = append(rates, part.Rate)
	}
	f.rates = g.Func(inputs, append(rates[:n:n], f.Switches...))
	f.jacobian = sync.OnceValue(func() *graph.Func {
		own := g.Clone()
		return own.Func(inputs, slices.Concat(own.Jacobian(rates, append(f.inputs()[:n], graph.Time))...))
	})
	return f
}

// passage joins one arm's flow to the machine that runs a block.
type passage struct {
	mover
	phase    int
	from, to [][]float64
}

func (f *flow) begin(m *vm.Machine, phase int, sim *scenario.Simulation, first, n int) passage {
	p := passage{phase: phase}
	for i := range len(f.Parts) + len(f.Held) {
		p.from = append(p.from, m.Output(phase, i))
	}
	for i := range f.Parts {
		p.to = append(p.to, m.Input(phase, i))
	}
	if f.substep != nil {
		p.mover = newDiffuser(f, sim, first, n)
	} else {
		p.mover = newIntegrator(f, sim, first, n)
	}
	return p
}

func (p *passage) run(ctx context.Context, m *vm.Machine, step int) {
	m.Run(p.phase)
	for _, fault := range p.move(ctx, step, m.Live(), p.from, p.to) {
		if fault.Phase, fault.Step = p.phase, step; fault.Test.Warning {
			m.Warn(fault)
		} else {
			m.Fail(fault)
		}
	}
}

// diffuser moves a flow with noise, on a lane machine of its own.
type diffuser struct {
	vm.Machine
	*flow
	clock *scenario.Clock
	first int

	season      *graph.Func
	open, later []float64 // the season's switches at two times
}

func newDiffuser(f *flow, sim *scenario.Simulation, first, n int) *diffuser {
	d := &diffuser{flow: f, clock: &sim.Clock, first: first}
	d.Begin(f.substep, sim.Seed, first, n)
	if f.seasons != nil {
		d.season, d.open, d.later = f.seasons.Clone(), make([]float64, f.dated), make([]float64, f.dated)
	}
	return d
}

// seasonEnd returns the first time after from at which a condition on t has changed, or to if none does before it.
func (d *diffuser) seasonEnd(from, to float64) float64 {
	changed := func(t float64) bool {
		d.season.EvalAt(t, nil, d.later)
		return slices.Compare(d.open, d.later) != 0
	}
	d.season.EvalAt(from, nil, d.open)
	late := to * (1 - 0x1p-50) // where the rates are last taken
	if late <= from || !changed(late) {
		return to
	}
	for range 60 {
		if middle := (from + late) / 2; changed(middle) {
			late = middle
		} else {
			from = middle
		}
	}
	return late
}

// turn lets the noise act for one time, and then the rates for another from t. The rates stop
// wherever a season changes, since a fixed step across that would misjudge its length.
func (d *diffuser) turn(number int, t, noise, rates float64) {
	const mostSeasons = 1000
	inputs := len(d.Parts) + len(d.Held)
	for seasons := 0; rates > 0 && !d.Done(); seasons++ {
		length, next := rates, t+rates
		if d.season != nil && seasons < mostSeasons {
			if end := d.seasonEnd(t, next); end < next {
				length, next = end-t, end
			}
		}
		d.SetStep(number, t)
		d.Fill(0, inputs, noise)
		d.Fill(0, inputs+1, length)
		d.Run(0)
		t, noise, rates = next, 0, rates-length
	}
}

// extinct reports whether every stage has stopped at zero in n replicates, under rates that do not change with t.
func (d *diffuser) extinct(n int) bool {
	for i, part := range d.Parts {
		if d.timed || d.program.Stages[part.Stage].Signed || slices.ContainsFunc(d.Input(0, i)[:n], func(x float64) bool { return x != 0 }) {
			return false
		}
	}
	return true
}

func (d *diffuser) move(ctx context.Context, step, n int, from, to [][]float64) []vm.Fault {
	for i, column := range from {
		copy(d.Input(0, i), column)
	}
	extinct, warned := d.extinct(n), len(d.Warnings())
	parts, start := d.clock.Substeps, d.clock.Time(step)
	length := d.clock.Time(1) / float64(parts)
	// The noise of each substep acts at its middle, so the rates have half a turn before the first and after the last.
	for turn := 0; turn <= parts && !d.Done() && (turn%64 != 0 || ctx.Err() == nil); turn++ {
		noise, rates, t := length, length, start+float64((float64(turn)-0.5)*length)
		switch turn {
		case 0:
			noise, rates, t = 0, length/2, start
		case parts:
			rates = length / 2
		}
		if d.turn(step*parts+max(turn-1, 0), t, noise, rates); turn == 0 && extinct && d.extinct(n) {
			break // nothing arrives, and there is nobody for the noise to act on
		}
	}
	for i, column := range to {
		copy(column, d.Input(0, i))
	}
	faults := slices.Clone(d.Warnings()[warned:])
	if fault := d.Fault(); fault != nil && fault.Replicate < d.first+n {
		faults = append(faults, *fault)
	}
	return faults
}
