// Package system is a model without its noise: a map x′ = F(x) or a flow dx/dt = F(x), with exact
// derivatives. It finds equilibria and cycles, judges their stability, and tells where an orbit goes.
//
// A state holds the stages, and after them the remembered values, such as lags, that they depend on.
package system

import (
	"fmt"
	"math"
	"slices"

	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/ode"
	"example.com/redd/internal/scenario"
)

// MaxState is the longest state that is analysed. The work grows with the cube of the length.
const MaxState = 500

// System is the deterministic skeleton of one arm. It is for one goroutine.
type System struct {
	Program *model.Program
	// Flow is set in continuous time.
	Flow bool
	// Obstacle says why the system cannot be analysed, as when it depends on t. Unless it is "",
	// no method may be called.
	Obstacle string

	state    []model.Cell
	inputs   []graph.ID // of state
	field    []graph.ID // F
	signed   []bool     // may be negative, as any remembered value may
	free     []float64
	eval     *Func
	starts   *Func
	switches *Func // the side of each threshold or kink; nil if there is none
	limits   limits

	// These are compiled when they are first needed.
	slopes    *sparse
	tangent   *Func
	rest      *rest
	solvers   map[float64]*ode.Solver // by tolerance
	stretcher *ode.Solver
}

// New lowers an arm with its draws at their means. The free names can be changed later by Set.
func New(s *scenario.Scenario, arm scenario.Arm, free ...string) (*System, error) {
	p, err := model.Lower(s, arm, model.Options{Mean: true, Free: free})
	if err != nil {
		return nil, err
	}
	return Of(p), nil
}

// Of returns the system of a program that was lowered with Options.Mean. It adds nodes to its graph.
func Of(p *model.Program) *System {
	s := &System{Program: p, Flow: p.Continuous, state: p.State()}
	var starts []graph.ID
	for i, c := range s.state {
		if s.Flow && i < len(p.Stages) {
			c.Next = p.Stages[i].Rate
		}
		s.inputs, s.field, starts = append(s.inputs, c.Input), append(s.field, c.Next), append(starts, c.Start)
		s.signed = append(s.signed, i >= len(p.Stages) || p.Stages[i].Signed)
	}
	for _, f := range p.Free {
		s.free = append(s.free, f.Value)
	}
	switch {
	case len(s.state) == 0:
		s.Obstacle = "the scenario has no stages"
	case len(s.state) > MaxState:
		s.Obstacle = fmt.Sprintf("the stages and lagged values number %d, and the limit is %d", len(s.state), MaxState)
	case s.usesTime(s.field...):
		s.Obstacle = "the model changes with t, so it has no fixed long-run behaviour"
	case s.Flow && s.flowObstacle() != "":
		s.Obstacle = s.flowObstacle()
	default:
		s.eval, s.starts = s.Compile(s.field...), s.compile(nil, starts)
		if sides := switches(p.Graph, s.field); len(sides) > 0 {
			s.switches = s.Compile(sides...)
		}
		if !s.Flow {
			s.limits = s.compileLimits()
		}
	}
	return s
}

// usesTime reports whether any of the nodes is computed from t, not counting through lags.
func (s *System) usesTime(ids ...graph.ID) bool {
	needs := s.Program.Graph.Needs(ids...)
	return len(needs) > int(graph.Time) && needs[graph.Time] || len(needs) > int(graph.Step) && needs[graph.Step]
}

// Determines reports whether a node follows from the state alone.
func (s *System) Determines(id graph.ID) bool {
	return !s.usesTime(id) && !slices.ContainsFunc(s.Program.CellsFor(id), func(c model.Cell) bool { return !slices.Contains(s.inputs, c.Input) })
}

// Len returns the length of a state.
func (s *System) Len() int { return len(s.state) }

// Stages returns the number of stages, which come first in a state.
func (s *System) Stages() int { return len(s.Program.Stages) }

// Signed reports whether element i of a state may be negative.
func (s *System) Signed(i int) bool { return s.signed[i] }

// Set gives values to the free parameters, in the order of Program.Free.
func (s *System) Set(values ...float64) { copy(s.free, values) }

// Start returns the state at t = 0.
func (s *System) Start() []float64 { return slices.Clone(s.starts.At(nil)) }

// Eval sets out to F(x): the next state of a map, or the rates of a flow. out may be x.
func (s *System) Eval(x, out []float64) { copy(out, s.eval.At(x)) }

// Total returns the sum of the stages.
func (s *System) Total(x []float64) float64 {
	total := 0.0
	for _, v := range x[:s.Stages()] {
		total += v
	}
	return total
}

// Allowed reports whether a state is finite, with no negative stage but the signed ones.
func (s *System) Allowed(x []float64) bool {
	for i, v := range x {
		if !finite(v) || v < 0 && !s.signed[i] {
			return false
		}
	}
	return true
}

// Func computes nodes of the program from a state, under the free parameters as they are then set.
type Func struct {
	f             *graph.Func
	in, out, free []float64
}

// Compile returns the given nodes as a function of the state. A node that needs a lag which the
// stages do not depend on is undefined; CompileAtRest knows those too.
func (s *System) Compile(ids ...graph.ID) *Func { return s.compile(s.inputs, ids) }

func (s *System) compile(inputs, outputs []graph.ID) *Func {
	inputs = slices.Clone(inputs)
	for _, f := range s.Program.Free {
		inputs = append(inputs, f.ID)
	}
	return &Func{s.Program.Graph.Func(inputs, outputs), make([]float64, len(inputs)), make([]float64, len(outputs)), s.free}
}

// At returns the values at x. The next call overwrites them.
func (f *Func) At(x []float64) []float64 {
	copy(f.in, x)
	copy(f.in[len(f.in)-len(f.free):], f.free)
	f.f.Eval(f.in, f.out)
	return f.out
}

// switches returns, for each threshold, kink and rounding in the roots that the state can cross, a
// node whose value changes when it does.
func switches(g *graph.Graph, roots []graph.ID) []graph.ID {
	var sides []graph.ID
	for i, needed := range g.Needs(roots...) {
		id := graph.ID(i)
		if !needed || g.Deps(id)&graph.OnState == 0 {
			continue
		}
		switch n := g.Node(id); n.Op {
		case graph.Less, graph.LessEq, graph.Equal, graph.NotEqual, graph.Floor, graph.Round, graph.Lookup:
			sides = append(sides, id)
		case graph.Min, graph.Max:
			sides = append(sides, g.Binary(graph.LessEq, n.A, n.B))
		case graph.Abs:
			sides = append(sides, g.Binary(graph.Less, n.A, graph.Zero))
		}
	}
	return sides
}

// Switches reports whether the model has any threshold or kink.
func (s *System) Switches() bool { return s.switches != nil }

// sameRegime reports whether two states lie on the same side of every threshold and kink.
func (s *System) sameRegime(x, y []float64) bool {
	return s.switches == nil || slices.Equal(slices.Clone(s.switches.At(x)), s.switches.At(y))
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func allFinite(x []float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return !finite(v) })
}

// largest returns the greatest absolute value in x, or NaN if any is undefined.
func largest(x []float64) float64 {
	most := 0.0
	for _, v := range x {
		most = max(most, math.Abs(v))
	}
	return most
}

// apart returns the greatest difference between two states, each element relative to its own size.
func apart(x, y []float64) float64 {
	most := 0.0
	for i := range x {
		if x[i] != y[i] {
			most = max(most, math.Abs(x[i]-y[i])/max(math.Abs(x[i]), math.Abs(y[i])))
		}
	}
	return most
}
