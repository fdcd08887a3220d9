package optimise

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"
)

// unit evaluates a function of coordinates from 0 to 1.
func unit(sizes []int, f func(x []float64) Response) Evaluator {
	return func(points [][]int) (responses []Response, _ error) {
		for _, p := range points {
			x := make([]float64, len(p))
			for i := range p {
				x[i] = float64(p[i]) / float64(sizes[i]-1)
			}
			responses = append(responses, f(x))
		}
		return responses, nil
	}
}

func square(x float64) float64 { return x * x }

// product has its least sum, 3 × 0.1^(1/3), where the three are equal (the AM-GM inequality).
func product(x []float64) Response { return Response{x[0] + x[1] + x[2], 1 - x[0]*x[1]*x[2]/0.1} }

func TestKnownOptima(t *testing.T) {
	for name, c := range map[string]struct {
		axes, budget int
		f            func(x []float64) Response
		best, within float64
	}{
		"curved constraint": {3, 600, product, 3 * math.Cbrt(0.1), 1e-3},
		"corner of two constraints": {2, 400, func(x []float64) Response {
			return Response{-x[0] - x[1], 2*x[0] + x[1] - 1, x[0] + 3*x[1] - 1.5}
		}, -0.7, 0.002},
		"staircase": {3, 600, func(x []float64) Response {
			return Response{math.Floor(20*math.Abs(x[0]-0.3)) + math.Floor(20*math.Abs(x[1]-0.8)) + math.Floor(20*math.Abs(x[2]-0.55))}
		}, 0, 0},
		"a wide shallow basin and a narrow deep one": {2, 1000, func(x []float64) Response {
			return Response{min(square(x[0]-0.2)+square(x[1]-0.3), 30*(square(x[0]-0.85)+square(x[1]-0.8))-0.5)}
		}, -0.5, 1e-3},
		"small feasible island": {3, 600, func(x []float64) Response {
			return Response{x[0], square(x[0]-0.7) + square(x[1]-0.2) + square(x[2]-0.4) - square(0.05)}
		}, 0.65, 1e-3},
		"undefined in half of the space": {2, 400, func(x []float64) Response {
			return Response{math.Sqrt(x[0]-0.5) + square(x[1]-0.5)}
		}, 0, 0.03},
		"eight axes": {8, 1600, func(x []float64) Response {
			cost, sum := 0.0, 0.0
			for _, v := range x {
				cost, sum = cost+v*v, sum+v
			}
			return Response{cost, 2 - sum}
		}, 0.5, 1e-3},
	} {
		t.Run(name, func(t *testing.T) {
			sizes := slices.Repeat([]int{10_001}, c.axes)
			f, worst := unit(sizes, c.f), 0.0
			for seed := range uint64(6) {
				r, err := Minimise(Problem{Sizes: sizes, Budget: c.budget, Seed: seed, Screen: f})
				if err != nil {
					t.Fatal(err)
				}
				got, _ := f([][]int{r.Point})
				if worst = max(worst, got[0][0]-c.best); slices.Max(append(got[0][1:], 0)) > 0 || r.Tried > c.budget || r.Exhaustive {
					t.Errorf("seed %d: %+v gives %v", seed, r, got[0])
				}
			}
			if t.Logf("the worst of the seeds is off by %.3g", worst); !(worst <= c.within) {
				t.Errorf("want %g at most", c.within)
			}
		})
	}
}

func TestConfirmingCorrectsABiasedScreen(t *testing.T) {
	sizes := []int{1001, 1001, 1001}
	truth := unit(sizes, product)
	for _, bias := range []float64{-0.15, 0.15} {
		for seed := range uint64(4) {
			confirmed := 0
			r, err := Minimise(Problem{
				Sizes: sizes, Budget: 600, Seed: seed,
				Screen: unit(sizes, func(x []float64) Response { return Response{product(x)[0], product(x)[1] + bias*(0.5+x[0])} }),
				Confirm: func(points [][]int) ([]Response, error) {
					confirmed += len(points)
					return truth(points)
				},
			})
			got, _ := truth([][]int{r.Point})
			// The bias alone would move the cost by about 0.07.
			if err != nil || got[0][1] > 0 || got[0][0] > 3*math.Cbrt(0.1)+0.02 || confirmed > MostConfirmed {
				t.Errorf("bias %v, seed %d: %v after confirming %d (%v)", bias, seed, got[0], confirmed, err)
			}
		}
	}
}

func TestSmallGridIsTriedWhole(t *testing.T) {
	sizes := []int{7, 1, 9}
	needle := func(points [][]int) (responses []Response, _ error) {
		for _, p := range points {
			if responses = append(responses, Response{1}); p[0] == 5 && p[2] == 2 {
				responses[len(responses)-1][0] = 0
			}
		}
		return responses, nil
	}
	got, err := Minimise(Problem{Sizes: sizes, Budget: 63, Screen: needle})
	if want := (Result{[]int{5, 0, 2}, 63, true}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestImpossibleConstraintGivesTheNearestMiss(t *testing.T) {
	sizes := []int{101, 101}
	got, err := Minimise(Problem{Sizes: sizes, Budget: 300, Screen: unit(sizes, func(x []float64) Response {
		return Response{x[0], 1 + square(x[0]-0.6) + square(x[1]-0.25)}
	})})
	if err != nil || !slices.Equal(got.Point, []int{60, 25}) {
		t.Errorf("got %+v, %v; want the point 60, 25", got, err)
	}
}

func TestEveryBudgetEndsAndAnErrorStopsTheSearch(t *testing.T) {
	broken := errors.New("broken")
	for budget := 10; budget < 60; budget++ {
		sizes := []int{8, 8}
		flat, calls := unit(sizes, func([]float64) Response { return Response{0} }), 0
		if r, err := Minimise(Problem{Sizes: sizes, Budget: budget, Screen: flat, Confirm: flat}); err != nil || r.Tried > budget {
			t.Errorf("budget %d: %+v, %v", budget, r, err)
		}
		_, err := Minimise(Problem{Sizes: sizes, Budget: budget, Screen: func(points [][]int) ([]Response, error) {
			if calls++; calls >= 2 {
				return nil, broken
			}
			return flat(points)
		}})
		if !errors.Is(err, broken) || calls != 2 {
			t.Errorf("budget %d: %v after %d calls", budget, err, calls)
		}
	}
}
