package mle

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"example.com/redd/internal/scalar"
	"example.com/redd/pkg/stoch"
)

// Guess returns starting point number k. The first is the problem's own. The others multiply each
// value by up to 100 either way, and the late ones may change its sign. They do not depend on a seed.
func (p Problem) Guess(k int) []float64 {
	const keepSigns = 60
	x := slices.Clone(p.Start)
	stream := stoch.NewStream(0, "starting values")
	for i := range x {
		if k > 0 {
			uniform := func(j int) float64 { return stream.Draw(stoch.Uniform, uint32(k), uint32(2*i+j), 0, 0) }
			if x[i] == 0 {
				x[i] = 0.1
			}
			if x[i] *= scalar.Pow(10, float64(1+k%2)*(2*uniform(0)-1)); k > keepSigns && uniform(1) < 0.3 {
				x[i] = -x[i]
			}
			if x[i] <= p.Low[i] || x[i] >= p.High[i] {
				x[i] = p.Start[i]
			}
		}
		x[i] = min(max(x[i], p.Low[i]), p.High[i])
	}
	return x
}

// Guesses is how many starting points are tried before the data are taken to be impossible.
const Guesses = 200

// Maximise searches from up to the given number of starting points at which the data can happen, and
// returns the highest maximum. If there is none, it returns the end of the first climb. higher is
// set if a climb that found no maximum passed the one returned.
func (p Problem) Maximise(ctx context.Context, starts int) (best Point, higher bool) {
	best = Point{X: p.Start, Ending: Impossible, Value: math.Inf(1)}
	const enough = 7 // climbs that end at the best maximum
	furthest, agreeing := best, 0
	consider := func(found Point) {
		if found.Ending == Converged && found.Value < best.Value-1e-6 {
			agreeing = 1
		} else if found.Ending == Converged && found.Value < best.Value+1e-6 {
			agreeing++
		}
		// An equal maximum, such as a mirror image, does not displace the one nearest the user's start.
		better := found.Value < best.Value-1e-6 || found.Ending < best.Ending && found.Value < best.Value+1e-6
		if found.Found() && (better || !best.Found()) || best.Ending == Impossible {
			best = found
		}
		if found.Value < furthest.Value {
			furthest = found
		}
	}
	for k, tried := 0, 0; k < Guesses && tried < starts && agreeing < enough && ctx.Err() == nil; k++ {
		x := p.Guess(k)
		if math.IsInf(p.Value(x), 1) {
			continue
		}
		consider(p.settle(ctx, x))
		if tried++; tried == 1 && len(x) > 0 {
			consider(p.settle(ctx, p.explore(ctx, x, &optimize.BFGS{Linesearcher: &optimize.Backtracking{}})))
			if !best.Found() {
				consider(p.settle(ctx, p.explore(ctx, x, &optimize.NelderMead{})))
			}
		}
	}
	if !best.Found() || furthest.Value > best.Value-0.01 {
		return best, false
	}
	// A ridge or a limit is reported only if nothing lies higher.
	if best.Ending == Drifting || best.Infer().Dimension < len(best.X) {
		return furthest, false
	}
	return best, true
}

// settle is Climb that also finds a maximum at a corner, such as that of a hockey stick, where slopes mislead.
func (p Problem) settle(ctx context.Context, x []float64) Point {
	at := p.Climb(ctx, x)
	for range 3 {
		if at.Ending != Stalled {
			break
		}
		next := p.Climb(ctx, p.explore(ctx, at.X, &optimize.NelderMead{}))
		if next.Ending == Stalled && next.Value > at.Value-1e-7 {
			return next.ended(p.cornerOrEdge(next))
		}
		at = next
	}
	return at
}

// cornerOrEdge judges a point from which neither method can go on. A maximum has the model defined,
// and no likelier, a little to each side of it.
func (p Problem) cornerOrEdge(at Point) Ending {
	for i, x := range at.X {
		step := make([]float64, len(at.X))
		step[i] = x
		for _, length := range [2]float64{-1e-3, 1e-3} {
			if _, value := p.try(&at, step, length); math.IsInf(value, 1) {
				return AtEdge
			} else if value < at.Value-1e-7 {
				return Stalled
			}
		}
	}
	return Corner
}

// explore runs one of gonum's methods, on parameters scaled by their sizes, and returns the best point that it met.
func (p Problem) explore(ctx context.Context, from []float64, method optimize.Method) []float64 {
	n := len(from)
	scale, start := make([]float64, n), make([]float64, n)
	for i, x := range from {
		if scale[i] = math.Abs(x); x == 0 {
			scale[i] = p.typical(i, x)
		}
	}
	x, hessian := make([]float64, n), make([]float64, n*n)
	place := func(u []float64) []float64 {
		for i := range x {
			x[i] = from[i] + u[i]*scale[i]
		}
		Point{Low: p.Low, High: p.High}.clip(x)
		return x
	}
	best, lowest := slices.Clone(from), math.Inf(1)
	problem := optimize.Problem{
		Func: func(u []float64) float64 {
			value := p.Value(place(u))
			if value < lowest {
				lowest, best = value, append(best[:0], x...)
			}
			return value
		},
		Grad: func(gradient, u []float64) {
			if clear(gradient); !math.IsInf(p.Value(place(u)), 1) {
				p.Slopes(x, gradient, hessian)
			}
			for i := range gradient {
				gradient[i] *= scale[i]
			}
		},
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, ctx.Err() },
	}
	settings := &optimize.Settings{FuncEvaluations: 300 * (n + 1), Converger: &optimize.FunctionConverge{Absolute: 1e-11, Iterations: 10 * (n + 1)}}
	// However the method ends, its best point is only the start of a climb, which judges it.
	_, _ = optimize.Minimize(problem, start, settings, method)
	return best
}
