package system

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/redd/internal/format"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/ode"
)

// The relative tolerances of integration: to see where an orbit goes, and to measure a cycle.
const (
	rough = 1e-7
	fine  = 1e-11
)

// flowObstacle says why the rates alone do not describe a continuous model, or is "".
func (s *System) flowObstacle() string {
	for _, stage := range s.Program.Stages {
		if !stage.Flows || stage.Removal != graph.Zero || stage.Addition != graph.Zero {
			return stage.Name + " jumps at each step, so the model is not a pure flow; a steady addition or removal can be written in its rate"
		}
	}
	if s.Len() > s.Stages() {
		return "the rates depend on lagged values, and delay equations are not analysed"
	}
	return ""
}

// Holds reports whether the rates of a flow depend on decisions that a simulation takes only once
// in each step. Here they are taken continuously.
func (s *System) Holds() bool {
	g := s.Program.Graph
	for id, needed := range g.Needs(s.field...) {
		if needed && g.Node(graph.ID(id)).Op == graph.Hold && g.Deps(graph.ID(id))&graph.OnState != 0 {
			return true
		}
	}
	return false
}

// jumps returns the nodes at whose changes the rates may be discontinuous.
func (s *System) jumps() []graph.ID {
	g := s.Program.Graph
	return slices.DeleteFunc(g.Switches(s.field...), func(id graph.ID) bool { return g.Deps(id)&graph.OnState == 0 })
}

// solver returns the integrator of the flow with a tolerance, ready for a new orbit.
func (s *System) solver(tolerance float64) *ode.Solver {
	solver := s.solvers[tolerance]
	if solver == nil {
		n, jumps := s.Len(), s.jumps()
		rates := s.Compile(slices.Concat(s.field, jumps)...)
		flow := ode.System{
			Len: n, Switches: len(jumps), Stops: make([]bool, n),
			Rates: func(_ float64, x, out []float64) { copy(out, rates.At(x)) },
			Jacobian: func(_ float64, x, out []float64) {
				clear(out)
				for k, slope := range s.slopesAt(x) {
					out[s.slopes.row[k]*(n+1)+s.slopes.column[k]] = slope
				}
			},
		}
		for i, signed := range s.signed {
			flow.Stops[i] = !signed
		}
		if solver = ode.New(flow, ode.Options{Relative: tolerance, MostSteps: 400_000}); s.solvers == nil {
			s.solvers = map[float64]*ode.Solver{}
		}
		s.solvers[tolerance] = solver
	}
	solver.Pace, solver.Visit = ode.Pace{}, nil
	return solver
}

// pace returns a typical rate of the flow near x, whatever the units of the stages.
func (s *System) pace(x []float64) float64 {
	j, pace := s.Jacobian(x), 0.0
	for i, rate := range s.eval.At(x) {
		for k := range i + 1 {
			if loop := math.Sqrt(math.Abs(j.At(i, k) * j.At(k, i))); finite(loop) {
				pace = max(pace, loop)
			}
		}
		if pace == 0 && finite(rate/x[i]) {
			pace = math.Abs(rate / x[i])
		}
	}
	if pace == 0 {
		return 1
	}
	return pace
}

// course is an orbit of a flow, at each step of the integrator.
type course struct {
	states [][]float64
	times  []float64
	err    error
	// ended is set if it ran for its whole duration.
	ended bool
}

// integrate follows the flow from x for a duration, or until it has taken some steps or grown without limit.
func (s *System) integrate(x []float64, tolerance, duration float64, steps int) course {
	flat, c := slices.Clone(x), course{times: []float64{0}, ended: true}
	solver := s.solver(tolerance)
	solver.Visit = func(t float64, y []float64) bool {
		flat, c.times = append(flat, y...), append(c.times, t)
		c.ended = len(c.times) <= steps && largest(y) <= boundless
		return c.ended
	}
	// The solver locates a jump to a share of its interval, so the intervals grow with the time gone by.
	y := slices.Clone(x)
	for from, to := 0.0, 1e3/s.pace(x); from < duration && c.ended && c.err == nil; from, to = to, 8*to {
		c.err = solver.Advance(context.Background(), from, min(to, duration), y)
	}
	c.states, c.ended = slices.Collect(slices.Chunk(flat, len(x))), c.ended && c.err == nil
	return c
}

// forEver is a duration beyond any that the flow near x could need.
func (s *System) forEver(x []float64) float64 { return 1e14 / s.pace(x) }

// Trajectory returns the early course of a flow from x, in steps fine enough to draw.
func (s *System) Trajectory(x []float64) [][]float64 {
	return s.integrate(x, 1e-9, s.forEver(x), 500).states
}

// settleFlow is Settle for a flow, whose steps are those of the integrator. It looks early, since
// most orbits settle soon, and then again, since chaos takes long to show.
func (s *System) settleFlow(start []float64, steps int) Attractor {
	var a Attractor
	x, elapsed, faded := start, 0.0, false
	for _, length := range []int{steps / 4, steps, 2 * steps} {
		c := s.integrate(x, rough, s.forEver(start), length)
		x, elapsed = c.states[len(c.states)-1], elapsed+c.times[len(c.times)-1]
		if a = s.failure(c.err, x, elapsed); a.Fate != Unsettled || a.Fault != "" {
			return a
		}
		faded = faded || slices.ContainsFunc(c.states, func(x []float64) bool { return s.faint(x) >= 0 })
		kept := min(len(c.states)/2, 8000)
		tail, times := c.states[len(c.states)-kept:], c.times[len(c.states)-kept:]
		if c.ended || kept < 16 {
			tail, times = slices.Repeat([][]float64{x}, 16), make([]float64, 16)
		}
		a.Tail = tail
		units := tailUnits(tail, start)
		if o, ok := s.Equilibrium(x); ok && approaches(tail, o, units, o.Leading()*(times[len(times)-1]-times[len(times)/2])) {
			a.settleOn(o)
			return s.unlessLost(a, func() bool { return faded })
		}
		if o, ok := s.cycleOf(tail, times); ok {
			a.settleOn(o)
			return a
		}
		if c.ended {
			return a
		}
	}
	growth, duration := s.stretchFlow(slices.Concat(x, displacement(x)), steps)
	a.Exponent = growth / duration
	// A displacement along the orbit swells and shrinks with its speed, without any chaos.
	a.Fate = wandering(a.Tail, tailUnits(a.Tail, start), 2*growth)
	return a
}

// failure returns the fate of an orbit that has ended at x and time t, or one that is Unsettled.
func (s *System) failure(err error, x []float64, t float64) Attractor {
	a := Attractor{Exponent: math.NaN()}
	var failure *ode.Failure
	if errors.As(err, &failure) {
		switch failure.Reason {
		case ode.Singular:
			a.Fate = Unbounded
		case ode.Undefined:
			a.Fate, a.Fault = Faulty, "the rate of "+s.Program.Stages[failure.Index].Name+" becomes undefined at t = "+format.Number(t)
		case ode.Chatter:
			a.Fault, a.Tail = "is held at a threshold, where a rule switches on and off", [][]float64{x}
		default:
			a.Fault = "cannot be followed: " + failure.Error()
		}
		return a
	}
	a.Fate, a.Fault = s.mishap(x, t)
	for i, rate := range s.eval.At(x) {
		if a.Fate == Unsettled && x[i] == 0 && rate < 0 && !s.signed[i] {
			a.Fate, a.Fault, a.Tail = Collapsed, s.Program.Stages[i].Name+" is driven to zero", [][]float64{x}
		}
	}
	return a
}

// stretchFlow is stretch over some steps of the integrator. It also returns the time that they took.
// The growth is undefined if the rates can jump, since slopes miss what a jump does to a displacement.
func (s *System) stretchFlow(xv []float64, steps int) (growth, duration float64) {
	if s.stretcher == nil {
		if len(s.jumps()) > 0 {
			return math.NaN(), 1
		}
		s.stretcher = ode.New(ode.System{Len: len(xv), Rates: func(_ float64, y, out []float64) {
			copy(out, y)
			s.Tangent(out)
		}}, ode.Options{Relative: rough, MostSteps: 100_000})
	}
	s.stretcher.Pace = ode.Pace{}
	const between = 100 // steps from one rescaling to the next
	for range max(steps/between, 1) {
		taken, lasted := 0, 0.0
		s.stretcher.Visit = func(t float64, _ []float64) bool {
			taken, lasted = taken+1, t
			return taken < between
		}
		if s.stretcher.Advance(context.Background(), 0, s.forEver(xv[:s.Len()]), xv) != nil {
			return math.NaN(), 1
		}
		growth, duration = growth+rescale(xv), duration+lasted
	}
	return growth, duration
}
