package engine

import (
	"context"
	"errors"
	"fmt"

	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/ode"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/tally"
	"example.com/redd/internal/vm"
)

// mostSolverSteps bounds the solver's work in one step of one replicate, beyond what substeps asks for.
const mostSolverSteps = 1_000_000

// integrator moves a flow without noise. Each replicate has its own steps, so they go one by one.
type integrator struct {
	*flow
	clock  *scenario.Clock
	first  int
	solver *ode.Solver
	paces  []ode.Pace // by lane

	eval, slopes *graph.Func
	in, x        []float64 // in is t, the state and what is held
}

func newIntegrator(f *flow, sim *scenario.Simulation, first, n int) *integrator {
	parts := len(f.Parts)
	it := &integrator{flow: f, clock: &sim.Clock, first: first, paces: make([]ode.Pace, n), eval: f.rates.Clone(),
		in: make([]float64, 1+parts+len(f.Held)), x: make([]float64, parts)}
	system := ode.System{Len: parts, Switches: len(f.Switches), Rates: it.rates, Jacobian: it.linearise}
	least := sim.Substeps
	for _, part := range f.Parts {
		system.Stops = append(system.Stops, !f.program.Stages[part.Stage].Signed)
	}
	if f.timed {
		least = max(least, 8) // while nothing changes the steps grow, and they could stride over a season
	}
	it.solver = ode.New(system, ode.Options{Relative: sim.Tolerance, Absolute: sim.AbsoluteTolerance,
		Longest: sim.Time(1) / float64(least), MostSteps: mostSolverSteps + 2*least})
	return it
}

func (it *integrator) rates(t float64, x, out []float64) { it.eval.EvalAt(t, x, out) }

func (it *integrator) linearise(t float64, x, out []float64) {
	if it.slopes == nil {
		it.slopes = it.jacobian().Clone()
	}
	it.in[0] = t
	copy(it.in[1:], x)
	it.slopes.Eval(it.in, out)
}

func (it *integrator) move(ctx context.Context, step, n int, from, to [][]float64) []vm.Fault {
	start, end := it.clock.Time(step), it.clock.Time(step+1)
	for lane := 0; lane < n && ctx.Err() == nil; lane++ {
		for i, column := range from {
			it.in[1+i] = column[lane]
		}
		copy(it.x, it.in[1:])
		it.eval.Set(it.in)
		it.solver.Pace = it.paces[lane]
		if err := it.solver.Advance(ctx, start, end, it.x); err != nil {
			if failure := new(ode.Failure); errors.As(err, &failure) {
				return []vm.Fault{it.fault(failure, lane)}
			}
			return nil // the run was cancelled
		}
		it.paces[lane] = it.solver.Pace
		for i, x := range it.x {
			to[i][lane] = x
		}
	}
	return nil
}

// fault words a failure of the solver.
func (it *integrator) fault(failure *ode.Failure, lane int) vm.Fault {
	g, test := it.program.Graph, &graph.Test{}
	fault := vm.Fault{Test: test, Replicate: it.first + lane, Value: failure.Time}
	if failure.Reason == ode.Chatter {
		test.Place, test.Message = g.Place(it.Switches[failure.Index]), "this switches on and off without end, from t ="
		test.Hint = "the rates on its two sides push towards each other: decide once in each step, with hold(…) or a list of rules, or make the change gradual"
		return fault
	}
	part := it.Parts[failure.Index]
	name, size := it.program.Stages[part.Stage].Name, model.Show(it.x[failure.Index])
	test.Place = part.Place
	switch failure.Reason {
	case ode.Undefined:
		test.Message = fmt.Sprintf("the rate of %s is not a finite number where %s is %s, at t =", name, name, size)
		test.Hint = "look for a division by zero, or the root or logarithm of a negative number"
		if it.undefinedAtLast(failure) {
			test.Hint = describeOrigin(g, it.eval, part.Rate)
		}
	case ode.Singular:
		test.Message = fmt.Sprintf("%s or its rate grows without bound: %s is %s at t =", name, name, size)
		test.Hint = "the equations have no solution past that time, or none below the largest number, 1.8e308"
	default:
		test.Message = fmt.Sprintf("%s changes too fast to follow: it is %s after %d parts of one step, at t =", name, size, mostSolverSteps)
		test.Hint = "shorten step_length, loosen tolerance or absolute_tolerance, or replace a very fast process by its equilibrium"
	}
	return fault
}

// undefinedAtLast evaluates the rates where the solver stopped, or else just beyond. It reports
// whether the one to blame is not finite there.
func (it *integrator) undefinedAtLast(failure *ode.Failure) bool {
	out := make([]float64, len(it.Parts)+len(it.Switches))
	if it.rates(failure.Time, it.x, out); tally.Finite(out[failure.Index]) {
		beyond := 1e-9 * it.clock.Time(1)
		for i := range it.x {
			it.x[i] += beyond * out[i]
		}
		it.rates(failure.Time+beyond, it.x, out)
	}
	return !tally.Finite(out[failure.Index])
}
