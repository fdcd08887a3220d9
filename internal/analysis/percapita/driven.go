package percapita

import (
	"slices"

	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
)

// Driven evaluates nodes of a program at stages that are given from outside, while the program
// keeps its own memories: lags, and the state of the weather. It is for one goroutine.
type Driven struct {
	// Free holds the values of Program.Free. They start as the arm sets them.
	Free []float64

	step, start *graph.Func
	in, out     []float64
	cells       []float64 // the end of in
	outputs     int
}

// NewDriven compiles some nodes. The seed is for those that depend on draws.
func NewDriven(p *model.Program, outputs []graph.ID, seed uint64) *Driven {
	inputs := []graph.ID{graph.Time, graph.Step}
	for _, f := range p.Free {
		inputs = append(inputs, f.ID)
	}
	for _, s := range p.Stages {
		inputs = append(inputs, s.Input)
	}
	given := len(inputs)
	var starts, nexts []graph.ID
	for _, c := range p.CellsFor(outputs...) {
		inputs, starts, nexts = append(inputs, c.Input), append(starts, c.Start), append(nexts, c.Next)
	}
	d := &Driven{
		step: p.Graph.SeededFunc(inputs, slices.Concat(outputs, nexts), seed), start: p.Graph.SeededFunc(inputs, starts, seed),
		in: make([]float64, len(inputs)), out: make([]float64, len(outputs)+len(nexts)), outputs: len(outputs),
	}
	d.Free, d.cells = d.in[2:2+len(p.Free)], d.in[given:]
	for i, f := range p.Free {
		d.Free[i] = f.Value
	}
	return d
}

// Starts returns the starting sizes of the stages of a Mean program.
func Starts(p *model.Program) []float64 {
	starts := make([]graph.ID, len(p.Stages))
	for i, s := range p.Stages {
		starts[i] = s.Start
	}
	return NewDriven(p, starts, 0).Step(nil)
}

// Remembers reports whether the nodes depend on earlier steps.
func (d *Driven) Remembers() bool { return len(d.cells) > 0 }

// Restart goes back to step 0, with the draws of a replicate counted from 0.
func (d *Driven) Restart(replicate int) {
	d.in[0], d.in[1] = 0, 0
	d.start.Replicate, d.step.Replicate, d.step.Step = uint32(replicate), uint32(replicate), 0
	d.start.Eval(d.in, d.cells)
}

// Step returns the nodes at the given stages, and moves on a step. The next call overwrites the result.
func (d *Driven) Step(stages []float64) []float64 {
	d.eval(stages)
	d.step.Step++
	d.in[0], d.in[1] = float64(d.step.Step), float64(d.step.Step)
	return d.out[:d.outputs]
}

// Hold returns the nodes at step 0, as though the stages had always been as given.
func (d *Driven) Hold(stages []float64) []float64 {
	d.Restart(0)
	for range 2 * model.MaxLag {
		if changed := d.eval(stages); !changed {
			break
		}
	}
	return d.out[:d.outputs]
}

func (d *Driven) eval(stages []float64) (changed bool) {
	copy(d.in[2+len(d.Free):], stages)
	d.step.Eval(d.in, d.out)
	changed = !slices.Equal(d.cells, d.out[d.outputs:])
	copy(d.cells, d.out[d.outputs:])
	return changed
}
