// Package ode solves differential equations with steps that adapt to a stated tolerance. It starts
// with the Dormand-Prince method, and changes to a Rosenbrock method while the system is stiff.
//
// It is made for populations. Errors are measured against each element's own size, however small;
// an element may be made to stop at zero; and jumps in the rates are located, not stepped over.
// Results have the same bits on every processor, and no step allocates.
package ode

import (
	"context"
	"fmt"
	"math"
)

// System is dx/dt = f(t, x).
type System struct {
	Len int
	// Rates sets out[:Len] to f(t, x), and the rest of out to the switches. It must not keep or change x.
	Rates func(t float64, x, out []float64)
	// Switches counts the values, such as conditions, that are constant except where f may jump.
	Switches int
	// Stops, which may be nil, marks the elements that stop at zero. They leave it only at a positive rate.
	Stops []bool
	// Jacobian sets out to Len rows, each with the derivatives of a rate by x and then by t.
	// If it is nil, a stiff system ends in TooMuchWork.
	Jacobian func(t float64, x, out []float64)
}

// Options bound the error and the work.
type Options struct {
	// The estimated error of each element in each step is kept below Absolute + Relative × its size.
	// Absolute may be 0.
	Relative, Absolute float64
	// Longest bounds the length of a step, unless it is 0.
	Longest float64
	// MostSteps bounds the steps tried in one Advance.
	MostSteps int
}

// Pace is what a solver has learnt of a solution, and carries from one Advance to the next. Set it
// to its zero value before starting on another.
type Pace struct {
	step   float64
	stiff  bool
	doubts int // recent steps that spoke for the other method
}

// Reason is why a solution could not be continued.
type Reason uint8

// The reasons for a Failure.
const (
	Undefined   Reason = iota // a rate is not a finite number
	Singular                  // an element or its rate grows without bound
	Chatter                   // a switch turns on and off without end
	TooMuchWork               // Options.MostSteps was reached
)

// Failure is the end of a solution. The state is left as it was at Time.
type Failure struct {
	Reason Reason
	Time   float64
	// Index is the element most to blame, or for Chatter the switch.
	Index int
}

func (f *Failure) Error() string {
	what := [...]string{"a rate is undefined", "the solution or its rate grows without bound", "a condition switches on and off without end", "the solver ran out of steps"}
	return fmt.Sprintf("%s at t = %.6g", what[f.Reason], f.Time)
}

// Solver solves one system. It is for one goroutine.
type Solver struct {
	Pace Pace
	// Visit, unless it is nil, is called after each step. It ends the Advance by returning false.
	// It must not keep or change x.
	Visit func(t float64, x []float64) bool

	sys System
	opt Options

	x, y, gap []float64    // the state, the state that a trial step ends in, and its error
	k         [7][]float64 // rates and switches within a trial step; k[0] is at x
	floor     []float64    // by element: an error that is allowed beyond the tolerances
	origin    []float64    // x at the start of the Advance
	implicit  *implicit

	interval
	trial
}

// interval is the progress of one Advance. Time is counted from its start, to keep all its digits.
type interval struct {
	from, last float64 // last is just before the end, whose own switches belong to the next interval
	span, done float64
	// wall, if it is beyond done, is a time by which a trial step has met a jump.
	wall   float64
	eluded bool // a wall was reached without the jump

	rejected        int     // the element that failed the last trial, or -1
	rejectedGap     float64 // its error
	rejectedStep    float64
	jumps           int
	doneAtLastJumps float64
}

// trial is what a trial step has met.
type trial struct {
	jumped  bool    // a switch changed, or an element passed zero
	flipped int     // the switch that last changed
	speed   float64 // an estimate of the largest eigenvalue of the Jacobian, in size
}

// New returns a solver.
func New(sys System, opt Options) *Solver {
	n := sys.Len
	if sys.Stops == nil {
		sys.Stops = make([]bool, n)
	}
	opt.Absolute = max(opt.Absolute, 1e-300) // below that, numbers lose digits
	s := &Solver{sys: sys, opt: opt}
	memory := make([]float64, 5*n+len(s.k)*(n+sys.Switches))
	take := func(size int) (part []float64) {
		part, memory = memory[:size:size], memory[size:]
		return part
	}
	s.x, s.y, s.gap, s.floor, s.origin = take(n), take(n), take(n), take(n), take(n)
	for i := range s.k {
		s.k[i] = take(n + sys.Switches)
	}
	return s
}

// Advance takes x from one time to a later one. The error is a *Failure, or that of ctx.
func (s *Solver) Advance(ctx context.Context, from, to float64, x []float64) error {
	s.interval = interval{from: from, last: math.Nextafter(to, from), span: to - from, rejected: -1}
	copy(s.x, x)
	copy(s.origin, x)
	clear(s.floor)
	err := s.run(ctx)
	copy(x, s.x)
	return err
}

func (s *Solver) run(ctx context.Context) error {
	if err := s.restart(); err != nil {
		return err
	}
	if s.Pace.step == 0 {
		s.Pace.step = s.firstStep()
	}
	for tries := 1; s.done < s.span; tries++ {
		if tries > s.opt.MostSteps {
			worst, _ := s.worstError()
			return s.fail(TooMuchWork, worst)
		}
		if (tries%256 == 0 || s.Pace.stiff) && ctx.Err() != nil {
			return ctx.Err()
		}
		before := s.done
		if err := s.try(); err != nil {
			return err
		}
		if s.Visit != nil && s.done > before && !s.Visit(s.from+s.done, s.x) {
			break
		}
	}
	return nil
}

func (s *Solver) fail(why Reason, index int) error {
	return &Failure{Reason: why, Time: s.from + s.done, Index: index}
}

// time returns t at a distance ahead.
func (s *Solver) time(ahead float64) float64 {
	if t := s.from + (s.done + ahead); t < s.last {
		return t
	}
	return s.last
}

// restart takes the rates and switches afresh at x.
func (s *Solver) restart() error {
	s.sys.Rates(s.time(0), s.x, s.k[0])
	for i, x := range s.x {
		if x == 0 && s.sys.Stops[i] && s.k[0][i] < 0 {
			s.k[0][i] = 0
		}
		if !finite(x) {
			return s.fail(Singular, i)
		}
		if !finite(s.k[0][i]) {
			return s.fail(Undefined, i)
		}
	}
	return nil
}

// slope sets out to the rates at y, a distance ahead, and notes any jump between x and there.
func (s *Solver) slope(ahead float64, y, out []float64) {
	stopped := false
	for i, v := range y {
		if v <= 0 && s.sys.Stops[i] && finite(v) {
			s.jumped = s.jumped || s.x[i] > s.opt.Absolute
			y[i], stopped = 0, true
		}
	}
	s.sys.Rates(s.time(ahead), y, out)
	for i := 0; stopped && i < len(y); i++ {
		if y[i] == 0 && s.sys.Stops[i] && out[i] < 0 {
			out[i] = 0
		}
	}
	for i := len(y); i < len(out); i++ {
		if was := s.k[0][i]; out[i] != was && !math.IsNaN(out[i]+was) {
			s.jumped, s.flipped = true, i-len(y)
		}
	}
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
