package ode

import (
	"context"
	"errors"
	"math"
	"testing"
)

var usual = Options{Relative: 1e-9, MostSteps: 200_000}

func one(f func(t, x float64) float64, stops bool) System {
	return System{Len: 1, Stops: []bool{stops}, Rates: func(t float64, x, out []float64) { out[0] = f(t, x[0]) }}
}

func solve(t *testing.T, sys System, to float64, x ...float64) (end []float64, steps int) {
	t.Helper()
	s := New(sys, usual)
	s.Visit = func(float64, []float64) bool { steps++; return true }
	if err := s.Advance(t.Context(), 0, to, x); err != nil {
		t.Fatal(err)
	}
	return x, steps
}

func near(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s = %.15g, want %.15g", what, got, want)
	}
}

func TestClosedForms(t *testing.T) {
	for _, c := range []struct {
		name            string
		f               func(t, x float64) float64
		stops           bool
		start, to, want float64
	}{
		{"logistic", func(_, x float64) float64 { return x * (1 - x/100) }, true, 1, 5, 100 / (1 + 99*math.Exp(-5))},
		{"decay to 1e-44", func(_, x float64) float64 { return -x }, true, 1, 100, math.Exp(-100)},
		{"through zero", func(t, _ float64) float64 { return math.Cos(t) }, false, 0, 10, math.Sin(10)},
		{"slowly out of zero", func(t, _ float64) float64 { return math.Pow(t, 9) }, true, 0, 2, 102.4},
		{"out of zero at a kink", func(t, _ float64) float64 { return max(0, t-0.7) }, true, 0, 2, 1.3 * 1.3 / 2},
		{"quota", func(_, _ float64) float64 { return -3 }, true, 1, 1, 0},
		{"gently into zero", func(_, x float64) float64 { return -math.Sqrt(x) }, true, 1, 3, 0},
		{"steeply into zero", func(_, x float64) float64 { return -1 / x }, true, 1, 3, 0},
		{"stop and leave", func(t, _ float64) float64 { return t - 2 }, true, 1, 5, 4.5},
		{"underflow", func(_, x float64) float64 { return -x }, true, 1, 1e4, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			x, _ := solve(t, one(c.f, c.stops), c.to, c.start)
			if c.name == "underflow" && x[0] < 1e-299 {
				return
			}
			near(t, "x", x[0], c.want, 1e-7)
		})
	}
}

func TestRoundingInARateDoesNotStall(t *testing.T) {
	x, _ := solve(t, one(func(_, x float64) float64 { return 1 - math.Exp(x) }, false), 100, 1)
	if math.Abs(x[0]) > 1e-11 {
		t.Errorf("x = %g, want 0", x[0])
	}
}

func TestZeroIsLocated(t *testing.T) {
	// The second element is the time for which the first was there.
	sys := System{Len: 2, Switches: 1, Stops: []bool{true, true}, Rates: func(_ float64, x, out []float64) {
		out[0], out[1] = -x[0]-1, math.Ceil(min(x[0], 1))
		out[2] = out[1]
	}}
	x, _ := solve(t, sys, 10, 5, 0)
	near(t, "the time of the end", x[1], math.Log(6), 1e-8)
}

func TestShortPulseIsNotMissed(t *testing.T) {
	sys := System{Len: 1, Switches: 2, Rates: func(t float64, _, out []float64) {
		out[1], out[2] = math.Copysign(1, t-3.3), math.Copysign(1, t-3.3001)
		out[0] = 5000 * (out[1] - out[2])
	}}
	x, _ := solve(t, sys, 10, 1)
	near(t, "x", x[0], 2, 1e-8)
}

// follower is x′ = −λ (x − cos t) − sin t, whose solution from 1 is cos t however large λ is.
func follower(lambda float64) System {
	sys := one(func(t, x float64) float64 { return -lambda*(x-math.Cos(t)) - math.Sin(t) }, false)
	sys.Jacobian = func(t float64, _, out []float64) { out[0], out[1] = -lambda, -lambda*math.Sin(t)-math.Cos(t) }
	return sys
}

func TestStiffSystems(t *testing.T) {
	for _, lambda := range []float64{1e3, 1e6, 1e12} {
		x, steps := solve(t, follower(lambda), 10, 1)
		if near(t, "x", x[0], math.Cos(10), 1e-7); steps > 20_000 {
			t.Errorf("λ = %g took %d steps", lambda, steps)
		}
	}
	// Robertson's reactions. The values at t = 40 are from SciPy's Radau at a tolerance of 1e-12.
	sys := System{Len: 3, Stops: []bool{true, true, true},
		Rates: func(_ float64, x, out []float64) {
			out[0], out[2] = -0.04*x[0]+1e4*x[1]*x[2], 3e7*x[1]*x[1]
			out[1] = -out[0] - out[2]
		},
		Jacobian: func(_ float64, x, out []float64) {
			copy(out, []float64{-0.04, 1e4 * x[2], 1e4 * x[1], 0, 0.04, -1e4*x[2] - 6e7*x[1], -1e4 * x[1], 0, 0, 6e7 * x[1], 0, 0})
		}}
	x, steps := solve(t, sys, 40, 1, 0, 0)
	near(t, "x[0]", x[0], 0.715827068719, 1e-8)
	if near(t, "x[1]", x[1], 9.18553476456e-6, 1e-8); steps > 3000 {
		t.Errorf("took %d steps", steps)
	}
}

func TestOrders(t *testing.T) {
	// x′ = x² cos t has the solution 1/(2 − sin t).
	sys := one(func(t, x float64) float64 { return x * x * math.Cos(t) }, false)
	sys.Jacobian = func(t float64, x, out []float64) { out[0], out[1] = 2*x[0]*math.Cos(t), -x[0]*x[0]*math.Sin(t) }
	for order, step := range map[float64]func(*Solver, float64){5: (*Solver).dormandPrince, 4: (*Solver).rosenbrock} {
		miss := func(steps int) float64 {
			s, h := New(sys, usual), 1/float64(steps)
			s.x[0], s.last = 0.5, 2
			for range steps {
				if err := s.restart(); err != nil {
					t.Fatal(err)
				}
				step(s, h)
				s.x[0], s.done = s.y[0], s.done+h
			}
			return s.x[0] - 1/(2-math.Sin(1))
		}
		near(t, "the order", math.Log2(miss(32)/miss(64)), order, 0.06)
	}
}

func TestFailures(t *testing.T) {
	stiff := follower(1e9)
	stiff.Jacobian = nil
	chatter := System{Len: 1, Switches: 1, Rates: func(_ float64, x, out []float64) {
		out[0] = math.Copysign(1, 2-x[0])
		out[1] = out[0]
	}}
	for name, c := range map[string]struct {
		sys  System
		why  Reason
		time float64
	}{
		"explosion": {one(func(_, x float64) float64 { return x * x }, true), Singular, 1},
		"overflow":  {one(func(_, x float64) float64 { return 100 * x }, true), Singular, 7.03},
		"pole":      {one(func(_, x float64) float64 { return 1 / (2 - x) }, true), Singular, 0.5},
		"undefined": {one(func(t, _ float64) float64 { return math.Sqrt(2 - t) }, true), Undefined, 2},
		"stiff":     {stiff, TooMuchWork, 0},
		"chatter":   {chatter, Chatter, 1},
	} {
		var f *Failure
		if err := New(c.sys, usual).Advance(t.Context(), 0, 10, []float64{1}); !errors.As(err, &f) || f.Reason != c.why || math.Abs(f.Time-c.time) > 0.03 {
			t.Errorf("%s: got %v", name, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := New(stiff, usual).Advance(ctx, 0, 10, []float64{1}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	s, x, ctx := New(follower(1e6), usual), []float64{1}, t.Context()
	if n := testing.AllocsPerRun(3, func() {
		s.Pace, x[0] = Pace{}, 1
		if err := s.Advance(ctx, 0, 1, x); err != nil {
			t.Fatal(err)
		}
	}); n > 0 {
		t.Errorf("%g allocations", n)
	}
}
