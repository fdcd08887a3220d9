package choice

import (
	"math"
	"slices"

	"example.com/redd/internal/analysis/fit/likelihood"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
)

// operating is the model that is taken to be true.
type operating struct {
	program *model.Program
	weights []float64 // by stage: its part in the forecast total
	// law gives the true forecasts. Where it cannot be read, it is nil with the reason in unread, and they are simulated.
	law    *likelihood.Model
	unread error

	state       []model.Cell
	start, step *graph.Func
	observed    int // the outputs of step that follow the next state
}

// repeats is how many times a step is simulated to find the mean and variance of a true forecast.
// Their errors add about 1/repeats to every candidate's discrepancy.
const repeats = 2000

func newOperating(s *scenario.Scenario, arm scenario.Arm, total *expr.Expr) (o *operating, err error) {
	o = &operating{}
	known, err := likelihood.Lower(s, arm, nil)
	if err != nil {
		return nil, err
	}
	if o.weights, err = weightsOf(known, total); err != nil {
		return nil, err
	}
	plain := *s
	plain.Simulation, plain.Metrics, plain.Record = nil, nil, nil
	if o.program, err = model.Lower(&plain, arm, model.Options{Unchecked: true}); err != nil {
		return nil, err
	}
	stages, _ := everyStage(o.program)
	o.law, o.unread = likelihood.Read(o.program, stages, nil)
	return o, nil
}

func (o *operating) stageInputs() (ids []graph.ID) {
	for _, s := range o.program.Stages {
		ids = append(ids, s.Input)
	}
	return ids
}

// observe lowers something that a candidate sees of the operating model.
func (o *operating) observe(e *expr.Expr) ([]graph.ID, error) {
	ids, err := o.program.Expression(e)
	if err != nil {
		return nil, err
	}
	for id, needed := range o.program.Graph.Needs(ids...) {
		if n := o.program.Graph.Node(graph.ID(id)); needed && n.Op == graph.Draw && !n.Once {
			return nil, diag.Errorf(e.Pos, "a candidate observes the state, and this depends on a draw of the step to be forecast")
		}
	}
	return ids, nil
}

// compile readies the simulation, which is to record the stages and then the given nodes.
func (o *operating) compile(observed []graph.ID, seed uint64) {
	p := o.program
	o.state = p.State()
	for _, c := range p.CellsFor(observed...) {
		if !slices.Contains(o.state, c) {
			o.state = append(o.state, c)
		}
	}
	inputs, starts, outputs := []graph.ID{graph.Time, graph.Step}, []graph.ID(nil), []graph.ID(nil)
	for _, c := range o.state {
		inputs, starts, outputs = append(inputs, c.Input), append(starts, c.Start), append(outputs, c.Next)
	}
	outputs = slices.Concat(outputs, o.stageInputs(), observed)
	o.start, o.step = p.Graph.SeededFunc(nil, starts, seed), p.Graph.SeededFunc(inputs, outputs, seed)
	o.observed = len(outputs) - len(o.state)
}

// moments are those of a forecast of the total.
type moments struct{ mean, variance float64 }

// course is one simulated series.
type course struct {
	columns [][]float64        // by what is recorded, then by step
	truth   []moments          // by the step that is forecast from
	law     *likelihood.Series // nil if the truth was simulated
}

// simulate runs one replicate, counted from 0, and finds the true forecasts from the steps that are judged.
func (o *operating) simulate(replicate, steps int, judged func(step int) bool) course {
	start, f := o.start.Clone(), o.step.Clone()
	start.Replicate, f.Replicate = uint32(replicate), uint32(replicate)
	in, out := make([]float64, 2+len(o.state)), make([]float64, len(o.state)+o.observed)
	start.Eval(nil, in[2:])
	c := course{columns: make([][]float64, o.observed), truth: make([]moments, steps)}
	for step := range steps + 1 {
		in[0], in[1] = float64(step), float64(step)
		if o.law == nil && step < steps && judged(step) {
			c.truth[step] = o.sample(f, in, out, step)
		}
		f.Step = uint32(step)
		f.Eval(in, out)
		for i, x := range out[len(o.state):] {
			c.columns[i] = append(c.columns[i], x)
		}
		copy(in[2:], out)
	}
	if o.law != nil {
		c.law = o.law.On(c.columns[:len(o.weights)], true)
		for step := range c.truth {
			if judged(step) {
				c.truth[step] = forecastOf(c.law, o.weights, step)
			}
		}
	}
	return c
}

// sample repeats one step with fresh draws, which it takes from steps far beyond any series.
func (o *operating) sample(f *graph.Func, in, out []float64, step int) (m moments) {
	for i := range repeats {
		f.Step = 1<<31 + uint32(step*repeats+i)
		f.Eval(in, out)
		total := 0.0
		for stage, w := range o.weights {
			total += w * out[stage]
		}
		d := total - m.mean
		m.mean += d / float64(i+1)
		m.variance += d * (total - m.mean) / (repeats - 1)
	}
	return m
}

// forecastOf adds up the forecasts of the stages, which are independent given the past. It is NaN where the model is undefined.
func forecastOf(s *likelihood.Series, weights []float64, step int) (total moments) {
	for stage, w := range weights {
		if w == 0 {
			continue
		}
		f, ok := s.Forecast(stage, step)
		if !ok {
			return moments{math.NaN(), math.NaN()}
		}
		mean, variance := f.Moments()
		total.mean, total.variance = total.mean+w*mean, total.variance+w*w*variance
	}
	return total
}

// discrepancy is the Kullback-Leibler divergence of a normal forecast g from the true one, f.
func (f moments) discrepancy(g moments) float64 {
	miss := g.mean - f.mean
	if f.variance == 0 || g.variance == 0 {
		if f.variance == g.variance && math.Abs(miss) <= 1e-9*math.Abs(f.mean) {
			return 0
		}
		return math.Inf(1)
	}
	return (math.Log(g.variance/f.variance) + (f.variance+miss*miss)/g.variance - 1) / 2
}
