package mle_test

import (
	"math"
	"testing"

	"example.com/redd/internal/analysis/fit/mle"
)

// valley is Rosenbrock's function, whose profile in the first parameter is (1 − a)².
type valley struct{}

func (valley) Value(x []float64) float64 {
	along, across := 1-x[0], x[1]-x[0]*x[0]
	return along*along + 100*across*across
}

func (valley) Slopes(x, gradient, hessian []float64) {
	a, b := x[0], x[1]
	copy(gradient, []float64{2*(a-1) - 400*a*(b-a*a), 200 * (b - a*a)})
	copy(hessian, []float64{2 - 400*b + 1200*a*a, -400 * a, -400 * a, 200})
}

// wells has its minima at the outer roots of 4x³ − 26x − 12, which are −2.28 and 2.75. The second is the deeper.
type wells struct{}

func (wells) Value(x []float64) float64 { return math.Pow(x[0], 4) - 13*x[0]*x[0] - 12*x[0] }

func (wells) Slopes(x, gradient, hessian []float64) {
	gradient[0], hessian[0] = 4*x[0]*x[0]*x[0]-26*x[0]-12, 12*x[0]*x[0]-26
}

var inf = math.Inf(1)

func TestProfileAlongACurvedValley(t *testing.T) {
	p := mle.Problem{Objective: valley{}, Start: []float64{-1.2, 1}, Low: []float64{-inf, -inf}, High: []float64{2, inf}}
	top, _ := p.Maximise(t.Context(), 1)
	in := top.Infer()
	if top.Ending != mle.Converged || math.Abs(top.X[0]-1) > 1e-9 || math.Abs(in.Covariance.At(0, 0)-0.5) > 1e-7 {
		t.Fatalf("ended %v at %v, with a variance of %v", top.Ending, top.X, in.Covariance.At(0, 0))
	}
	for way, want := range map[float64]float64{-1: 1 - 3/math.Sqrt2, 1: 2} {
		if got, limited := p.Profile(top, in, 0, way).Reach(t.Context(), 3); !limited || math.Abs(got-want) > 1e-9 {
			t.Errorf("the limit is %v, want %v", got, want)
		}
	}
}

func TestOtherStartsFindTheHigherMaximum(t *testing.T) {
	// Shifted by −4, a start of 1 lies in the shallow well, and a larger one in the deep.
	p := mle.Problem{Objective: shifted{wells{}}, Start: []float64{1}, Low: []float64{-inf}, High: []float64{inf}}
	if near := p.Climb(t.Context(), p.Start); near.X[0] > 2 {
		t.Errorf("one climb ends at %v", near.X)
	}
	if top, _ := p.Maximise(t.Context(), 16); math.Abs(top.X[0]-6.75) > 0.01 {
		t.Errorf("the search ends at %v", top.X)
	}
}

type shifted struct{ mle.Objective }

func (s shifted) Value(x []float64) float64 { return s.Objective.Value([]float64{x[0] - 4}) }

func (s shifted) Slopes(x, gradient, hessian []float64) {
	s.Objective.Slopes([]float64{x[0] - 4}, gradient, hessian)
}
