package aggregate

import (
	"cmp"
	"math"
	"slices"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/tally"
	"example.com/redd/pkg/stoch"
)

// mostDerivatives bounds the stages times the sums, which is the number of derivatives.
const mostDerivatives = 100_000

// pair is the two models of one arm, side by side. Its state is the full model's stages, x, and
// then the reduced model's, y.
type pair struct {
	*model.Program
	// obstacle says why the two cannot be compared, or is "".
	obstacle string

	inputs  []graph.ID // t and then the state
	changes []graph.ID // the rates or next values of the state
	sums    []graph.ID // g(x)
	stops   []bool     // of the state: it cannot be negative
	sumsAt  *graph.Func
}

func (a *aggregation) pair(s *scenario.Scenario, arm scenario.Arm) (*pair, error) {
	var names []string
	for _, sum := range a.sums {
		names = append(names, sum.Name)
	}
	program, err := model.Lower(a.withSums(s), arm, model.Options{Mean: true, Free: names})
	if err != nil {
		return nil, err
	}
	p := &pair{Program: program, inputs: []graph.ID{graph.Time}}
	for _, stage := range p.Stages {
		change := stage.Next
		if p.Continuous {
			change = stage.Rate
		}
		p.inputs, p.changes, p.stops = append(p.inputs, stage.Input), append(p.changes, change), append(p.stops, !stage.Signed)
		if p.Continuous && (!stage.Flows || stage.Removal != graph.Zero || stage.Addition != graph.Zero) {
			p.obstacle = stage.Name + " jumps at each step, which the reduced model's rates cannot"
		}
	}
	for i, sum := range a.sums {
		if err := p.addSum(sum, a.changes[i]); err != nil {
			return nil, err
		}
	}
	for _, y := range p.Free {
		p.inputs = append(p.inputs, y.ID)
	}
	all := slices.Concat(p.changes, p.sums)
	switch {
	case len(p.CellsFor(all...)) > 0 || p.Graph.Needs(all...)[graph.Step]:
		p.obstacle = "the model remembers earlier steps or replays a series, so its stages alone do not decide its future"
	case len(p.Stages)*len(p.sums) > mostDerivatives:
		p.obstacle = "there are too many stages and sums"
	}
	p.sumsAt = p.Graph.Func(p.inputs, p.sums)
	return p, nil
}

func (p *pair) addSum(sum *scenario.Definition, change *expr.Expr) error {
	g := p.Graph
	sums, err := p.Expression(sum.Value)
	if err != nil {
		return err
	}
	changes, err := p.Expression(change)
	onState := func(id graph.ID) bool { return g.Deps(id)&graph.OnState != 0 }
	switch {
	case err != nil:
		return err
	case !slices.ContainsFunc(sums, onState):
		return diag.Errorf(sum.Value.Pos, "this sum holds no stage")
	case len(changes) != len(sums):
		return diag.Errorf(change.Pos, "this has %d elements, but %s has %d", len(changes), sum.Name, len(sums))
	case slices.ContainsFunc(changes, onState):
		return diag.Errorf(change.Pos, "the reduced model cannot depend on the stages of the full one").
			Hintf("write it in terms of the sums, and of parameters")
	}
	p.sums, p.changes = append(p.sums, sums...), append(p.changes, changes...)
	return nil
}

// start returns the state at t = 0.
func (p *pair) start() []float64 {
	var starts []graph.ID
	for _, stage := range p.Stages {
		starts = append(starts, stage.Start)
	}
	state := make([]float64, len(p.changes))
	p.Graph.Func(nil, starts).Eval(nil, state)
	p.sumsAt.EvalAt(0, state, state[len(p.Stages):])
	return state
}

// samples returns times and states at which to compare the two models. Sizes are around the
// start's and up to a million times larger or smaller, and some states have an empty stage.
// It also settles which sums stop at zero: those that are never negative.
func (p *pair) samples(horizon float64) (times []float64, states [][]float64) {
	const count = 600
	n, start, stream := len(p.Stages), p.start(), stoch.NewStream(1, "aggregation")
	p.stops = append(p.stops[:n], slices.Repeat([]bool{true}, len(p.sums))...)
	for k := range uint32(count) {
		draws := uint32(0)
		uniform := func() float64 { draws++; return stream.Draw(stoch.Uniform, k, draws, 0, 0) }
		t, state := horizon*uniform(), make([]float64, len(start))
		if !p.Continuous {
			t = math.Floor(t)
		}
		spread := []float64{2, 7, 20}[k%3] // in powers of 2
		for i := range n {
			state[i] = math.Ldexp(cmp.Or(math.Abs(start[i]), 1)*(1+uniform()), int(spread*(2*uniform()-1)))
			if !p.stops[i] && uniform() < 0.5 {
				state[i] = -state[i]
			}
		}
		if k%4 == 0 {
			state[int(uniform()*float64(n))] = 0
		}
		p.sumsAt.EvalAt(t, state, state[n:])
		for i := n; i < len(state); i++ {
			p.stops[i] = p.stops[i] && !(state[i] < 0)
		}
		times, states = append(times, t), append(states, state)
	}
	return times, states
}

// compare returns the largest difference between how a sum changes in the full model and in the
// reduced one, relative to the terms of that change, and the number of states at which it is defined.
//
// The condition for a perfect aggregation is ∂g/∂x f(x) = F(g(x)) in a flow, and g(f(x)) = F(g(x)) in a map.
func (p *pair) compare(horizon float64) (mismatch float64, compared int) {
	g, n := p.Graph, len(p.Stages)
	slopes := slices.Concat(g.Jacobian(p.sums, p.inputs[:1+n])...)
	eval, out := g.Func(p.inputs, slices.Concat(p.changes, slopes)), make([]float64, len(p.changes)+len(slopes))
	times, states := p.samples(horizon)
	after := make([]float64, len(p.sums))
	for k, state := range states {
		if eval.EvalAt(times[k], state, out); slices.ContainsFunc(out, func(x float64) bool { return !tally.Finite(x) }) {
			continue
		}
		compared++
		for i, x := range state {
			if p.Continuous && x == 0 && p.stops[i] {
				out[i] = max(out[i], 0)
			}
		}
		p.sumsAt.EvalAt(times[k]+1, out[:n], after)
		for j := range p.sums {
			row, reduced := out[len(state)+j*(1+n):], out[n+j]
			// The last term covers a rate that is only the rounding error of a difference.
			full, size := row[0], math.Abs(reduced)+math.Abs(row[0])+1e-3*math.Abs(state[n+j])/horizon
			for i := range n {
				full, size = full+row[1+i]*out[i], size+math.Abs(row[1+i]*out[i])
			}
			if !p.Continuous {
				full = after[j]
			}
			if gap := math.Abs(full - reduced); gap > mismatch*size {
				mismatch = gap / size
			}
		}
	}
	return mismatch, compared
}
