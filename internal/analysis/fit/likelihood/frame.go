package likelihood

import (
	"slices"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
)

// frame lays out the numbers that are known at one step of a series. Its slots are the step, the
// observed stages, their next values, the free parameters that are not estimated, and the memory.
//
// The memory is the lags and the stages without data, which follow from the observations. Where it
// depends on the parameters, its derivatives are carried from step to step in slots of their own.
type frame struct {
	slots  []graph.ID
	held   []float64
	memory []remembered
	roots  []graph.ID // the next values of the observed stages and of the memory
	// expansion replaces a remembered value by its Taylor series about the anchors, which are the
	// parameters again under other names. The value is unchanged, and the derivatives become right.
	expansion     map[graph.ID]graph.ID
	anchors       []graph.ID
	start, follow int  // the programs that give the memory's slots at the first step and at the next
	moving        bool // the memory depends on the parameters
}

// The slots that come before the stages. coreSlot holds a value of a draw, for a forecast.
const (
	timeSlot = iota
	stepSlot
	coreSlot
	firstStageSlot
)

type remembered struct {
	model.Cell
	slot       int
	needs      []int // the slots that its next value reads
	parameters []int
	// lag is set if it has no value until the series has run long enough. The others, such as a
	// variable that lags itself, can only begin from what the scenario declares.
	lag bool
}

func (m *Model) outcome(stage int) int { return firstStageSlot + len(m.Stages) + stage }

func (m *Model) newSlot() graph.ID {
	m.slots = append(m.slots, m.g.Input(graph.OnStep, graph.Unknown()))
	return m.slots[len(m.slots)-1]
}

func (m *Model) layOut() error {
	m.slots = []graph.ID{graph.Time, graph.Step}
	m.newSlot()
	for _, s := range m.Stages {
		m.slots = append(m.slots, s.Input)
	}
	for range m.Stages {
		m.newSlot()
	}
	for _, f := range m.p.Free {
		if !slices.ContainsFunc(m.Parameters, func(e model.Free) bool { return e.ID == f.ID }) {
			m.slots, m.held = append(m.slots, f.ID), append(m.held, f.Value)
		}
	}
	if err := m.findMemory(); err != nil {
		return err
	}
	m.traceMemory()
	m.expandMemory()
	return nil
}

// findMemory gathers the cells and the stages without data that the observed stages depend on.
func (m *Model) findMemory() error {
	for _, s := range m.Stages {
		m.roots = append(m.roots, s.Next)
	}
	for found := true; found; {
		found = false
		needed := m.g.Needs(m.roots...)
		keep := func(c model.Cell, lag bool) bool {
			if !needed[c.Input] || slices.Contains(m.slots, c.Input) {
				return false
			}
			m.memory = append(m.memory, remembered{Cell: c, slot: len(m.slots), lag: lag})
			m.slots, m.roots, found = append(m.slots, c.Input), append(m.roots, c.Next), true
			return (m.g.Deps(c.Next)|m.g.Deps(c.Start))&graph.OnChance != 0
		}
		for _, s := range m.p.Stages {
			if random := keep(model.Cell{Input: s.Input, Start: s.Start, Next: s.Next}, false); random {
				return diag.Errorf(s.Pos, "%s is random and has no data, but the observed stages depend on it", s.Name).
					Hintf("give data for it too: fitting does not estimate hidden states")
			}
		}
		for _, c := range m.p.Cells {
			if random := keep(c, true); random {
				return diag.Errorf(m.g.Place(c.Next).Pos, "this draw is remembered from step to step, and the data do not show it").
					Hintf("fitting takes the draws of each step to be new: remove the autocorrelation, or lag a stage instead")
			}
		}
	}
	return nil
}

// traceMemory finds what each remembered value depends on, directly or through the others.
func (m *Model) traceMemory() {
	bySlot := map[int]*remembered{}
	for i := range m.memory {
		c := &m.memory[i]
		c.needs, bySlot[c.slot] = m.slotsOf(c.Next), c
	}
	own := make([][]int, len(m.memory))
	for i, c := range m.memory {
		own[i] = m.parametersOf(c.Next, c.Start)
	}
	first := len(m.slots) - len(m.memory)
	for i := range m.memory {
		c := &m.memory[i]
		c.parameters = own[i]
		seen := map[int]bool{}
		for queue := slices.Clone(c.needs); len(queue) > 0; queue = queue[1:] {
			if other := bySlot[queue[0]]; other != nil && !seen[other.slot] {
				seen[other.slot], queue = true, append(queue, other.needs...)
				if theirs := own[other.slot-first]; len(theirs) > 0 {
					c.parameters = union(c.parameters, theirs)
				}
			}
		}
		c.lag = c.lag && !seen[c.slot]
	}
}

func (m *Model) expandMemory() {
	g := m.g
	m.expansion = map[graph.ID]graph.ID{}
	var offsets []graph.ID
	for _, p := range m.Parameters {
		m.anchors = append(m.anchors, g.Input(graph.OnFree, graph.Unknown()))
		offsets = append(offsets, g.Sub(p.ID, m.anchors[len(m.anchors)-1]))
	}
	var starts, nexts []graph.ID
	for _, c := range m.memory {
		starts, nexts = append(starts, c.Start), append(nexts, c.Next)
		series := c.Input
		for _, i := range c.parameters {
			series = g.Add(series, g.Mul(m.newSlot(), offsets[i]))
		}
		for k, i := range c.parameters {
			for _, j := range c.parameters[:k+1] {
				product := g.Mul(offsets[i], offsets[j])
				if i == j {
					product = g.Mul(g.Const(0.5), product)
				}
				series = g.Add(series, g.Mul(m.newSlot(), product))
			}
		}
		if series != c.Input {
			m.expansion[c.Input], m.moving = series, true
		}
	}
	for _, c := range m.memory {
		if len(c.parameters) > 0 {
			first, second := m.derivatives([]graph.ID{c.Start}, c.parameters)
			starts = slices.Concat(starts, first, second)
			first, second = m.derivatives([]graph.ID{c.Next}, c.parameters)
			nexts = slices.Concat(nexts, first, second)
		}
	}
	m.start, m.follow = m.compile(starts...), m.compile(nexts...)
}

// slotsOf returns the slots that some nodes read.
func (m *Model) slotsOf(ids ...graph.ID) (slots []int) {
	needed := m.g.Needs(ids...)
	for i, id := range m.slots {
		if needed[id] {
			slots = append(slots, i)
		}
	}
	return slots
}

// parametersOf returns the estimated parameters that some nodes depend on, through the memory too.
func (m *Model) parametersOf(ids ...graph.ID) (parameters []int) {
	needed := m.g.Needs(ids...)
	for i, p := range m.Parameters {
		if needed[p.ID] {
			parameters = append(parameters, i)
		}
	}
	for _, c := range m.memory {
		if needed[c.Input] {
			parameters = union(parameters, c.parameters)
		}
	}
	return parameters
}

// program is a compiled function of some slots and parameters.
type program struct {
	f                 *graph.Func
	slots, parameters []int
	in, out           []float64
}

// compile adds a program, and returns its number.
func (m *Model) compile(outputs ...graph.ID) int {
	p := program{slots: m.slotsOf(outputs...), out: make([]float64, len(outputs))}
	var inputs []graph.ID
	for _, slot := range p.slots {
		inputs = append(inputs, m.slots[slot])
	}
	needed := m.g.Needs(outputs...)
	for i, parameter := range m.Parameters {
		for _, id := range []graph.ID{parameter.ID, m.anchors[i]} {
			if needed[id] {
				inputs, p.parameters = append(inputs, id), append(p.parameters, i)
			}
		}
	}
	p.f, p.in = m.g.Func(inputs, outputs), make([]float64, len(inputs))
	m.programs = append(m.programs, p)
	return len(m.programs) - 1
}

func (p program) clone() program {
	p.f, p.in, p.out = p.f.Clone(), slices.Clone(p.in), slices.Clone(p.out)
	return p
}

// run returns the outputs, which last until the next run.
func (p *program) run(row, parameters []float64) []float64 {
	for i, slot := range p.slots {
		p.in[i] = row[slot]
	}
	for i, k := range p.parameters {
		p.in[len(p.slots)+i] = parameters[k]
	}
	p.f.Eval(p.in, p.out)
	return p.out
}
