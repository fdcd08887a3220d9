package system_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/redd/internal/analysis/system"
	"example.com/redd/internal/study/studytest"
)

func build(t testing.TB, text string, free ...string) *system.System {
	t.Helper()
	s := studytest.Load(t, text).Scenario
	sys, err := system.New(s, s.Arms(0)[0], free...)
	if err != nil || sys.Obstacle != "" {
		t.Fatal(err, sys)
	}
	return sys
}

// wantPoints requires the search to find exactly the given equilibria, in order.
func wantPoints(t *testing.T, text string, digits float64, want ...[]float64) system.Search {
	t.Helper()
	found := build(t, text).Equilibria(t.Context())
	if len(found.Points) != len(want) || len(found.Continua) > 0 || found.Partial != "" {
		t.Fatalf("%s\nfound %+v\nwant %v", text, found, want)
	}
	for k, x := range want {
		for i, v := range x {
			if !(math.Abs(found.Points[k][i]-v) <= math.Pow(10, -digits)*math.Abs(v)) {
				t.Fatalf("%s\nfound %v\nwant %v", text, found.Points, want)
			}
		}
	}
	return found
}

type state = []float64

var scales = []float64{1e-3, 1, 37, 1e5, 1e9}

func TestMapsAtEveryScale(t *testing.T) {
	for _, k := range scales {
		model := func(next string) string {
			return fmt.Sprintf("parameters: {K: %g}\nstages: {N: 1}\nnext:\n  N: %s", k, next)
		}
		wantPoints(t, model("3.7 * N * (1 - N / K)"), 12, state{0}, state{k * (1 - 1/3.7)})
		wantPoints(t, model("N * exp(12 * (1 - N / K))"), 12, state{0}, state{k})
		wantPoints(t, model("3 * K * N^2 / (2 * K^2 + N^2)"), 12, state{0}, state{k}, state{2 * k})
		wantPoints(t, model("50 * N / (1 + N / K)^6"), 12, state{0}, state{k * (math.Pow(50, 1.0/6) - 1)})
		wantPoints(t, model("1.0001 * N / (1 + (N / K)^9)"), 9, state{0}, state{k * math.Pow(1e-4, 1.0/9)})
		wantPoints(t, model("max(0, 2 * N * (1 - N / K))"), 12, state{0}, state{k / 2})
		wantPoints(t, model("0.5 * N + K"), 12, state{2 * k})
		// Three roots within 2%, and a double root.
		wantPoints(t, model("N - N * (N / K - 0.99) * (N / K - 1) * (N / K - 1.01)"), 8, state{0}, state{0.99 * k}, state{k}, state{1.01 * k})
		wantPoints(t, model("N + N * (1 - N / K) - K / 4"), 6, state{k / 2})
		// Rounding makes each of these look like a line of equilibria, near zero or far out.
		wantPoints(t, model("N / (1 + N / K)"), 12, state{0})
		wantPoints(t, model("N + K * exp(-N / K)"), 12)
		wantPoints(t, model("N + K^2 / (K + N)"), 12)
	}
}

func TestStagesOfDifferentScales(t *testing.T) {
	for _, a := range scales {
		for _, b := range scales {
			wantPoints(t, fmt.Sprintf(`
parameters: {a: %g, b: %g}
stages: {x: 1, y: 1}
next:
  x: x * exp(2 * (1 - x / a - 0.5 * y / b))
  y: y * exp(0.3 * (x / a - 0.4 - 0.1 * y / b))`, a, b), 11, sorted(state{0, 0}, state{a, 0}, state{0.5 * a, b})...)
		}
	}
}

func sorted(states ...state) []state {
	slices.SortFunc(states, func(x, y state) int { return cmp.Compare(x[0]+x[1], y[0]+y[1]) })
	return states
}

func hundredAges(survival float64) string {
	return fmt.Sprintf(`
stages: {x: [%s1]}
variables: {adults: "sum(x[3..100])"}
matrix:
  x[1..99] -> x[2..100]: %g
  x[3..100] -> x[1]: 400 * adults / (1e4 + adults) / (1 + adults / 1e6)`, strings.Repeat("1, ", 99), survival)
}

func TestHundredAgesWithAnAlleeEffect(t *testing.T) {
	for _, s := range []float64{0.2, 0.9} {
		// With l adults for each newborn, 400 l A = (1e4 + A)(1 + A/1e6).
		l := s * s * (1 - math.Pow(s, 98)) / (1 - s)
		b := 400*l - 1.01
		high := (b + math.Sqrt(b*b-4e-2)) / 2e-6
		wantPoints(t, hundredAges(s), 10, state{0}, state{1e10 / high / l}, state{high / l})
	}
}

func TestPatchesThatAreEachHighOrLow(t *testing.T) {
	// Weak migration keeps all 3³ equilibria of three separate patches.
	found := build(t, `
stages: {x: [1, 1, 1]}
next: {x: "3000 * x^2 / (2e6 + x^2) + 0.001 * (sum(x) - 3 * x)"}`).Equilibria(t.Context())
	if len(found.Points) != 27 {
		t.Errorf("found %d: %v", len(found.Points), found.Points)
	}
}

func TestThresholds(t *testing.T) {
	rule := "stages: {N: 1}\nnext:\n  N: 0.5 * N + "
	none := wantPoints(t, rule+"if(N < 100, 80, 20)", 12)
	if len(none.Displaced) != 2 {
		t.Errorf("displaced: %v, want 40 and 160", none.Displaced)
	}
	wantPoints(t, rule+"if(N < 100, 20, 80)", 12, state{40}, state{160})
	wantPoints(t, rule+"if(N > 100 and N < 100.01, 50.001, 20)", 12, state{40}, state{100.002})
	wantPoints(t, "stages: {a: 1, b: 1}\nnext:\n  a: 0.5 * a + 10\n  b: max(0, 2 * b - a)", 12, state{20, 0}, state{20, 20})
}

func TestLagsAndSignedStages(t *testing.T) {
	wantPoints(t, "stages: {N: 1}\nnext:\n  N: N * exp(0.1 * (1 - lag(N, 30, 1) / 1e7))", 12, state{0, 0}, state{1e7, 1e7})
	wantPoints(t, "stages: {N: 1}\nvariables:\n  m: 0.9 * lag(m, 1, 0) + 0.1 * N\nnext:\n  N: 3 * N / (1 + m / 500)", 12, state{0, 0}, state{1000, 1000})
	wantPoints(t, "stages: {z: 0.3}\nsigned: [z]\nnext:\n  z: 1.25 * z - z^3", 12, state{-0.5}, state{0}, state{0.5})
	wantPoints(t, "stages: {N: 5, z: 1}\nsigned: [z]\nnext:\n  N: N * exp(1 - N / 1e6 - (z + 2)^2 / 8)\n  z: 0.9 * z - 0.1", 12,
		state{0, -1}, state{0.875e6, -1})
}

func TestRatesThatAreNoDifferenceOfTerms(t *testing.T) {
	for _, k := range scales {
		start := fmt.Sprintf("parameters: {K: %g}\nstages: {N: 2, z: 1}\nsigned: [z]\nrates: ", k)
		wantPoints(t, start+"{N: 0.3 * N * log(K / N), z: -z}", 12, state{k, 0})
		wantPoints(t, start+"{N: N * z, z: 1 - N / K - z}", 12, sorted(state{0, 1}, state{k, 0})...)
	}
}

func TestContinua(t *testing.T) {
	for text, dimension := range map[string]int{
		"stages: {a: 1, b: 2}\nmatrix: [[0.5, 1], [0.25, 0.5]]":                                           1,
		"stages: {S: 99, I: 1, R: 0}\nnext: {S: S * exp(-0.01 * I), I: S - S * exp(-0.01 * I), R: R + I}": 2,
	} {
		found := build(t, text).Equilibria(t.Context())
		if len(found.Points) != 0 || len(found.Continua) != 1 || found.Continua[0].Dimension != dimension {
			t.Errorf("%s\nfound %+v", text, found)
		}
	}
	// Two identical competitors share the capacity in any proportion; extinction stands alone.
	found := build(t, "stages: {x: [1, 2]}\nnext: {x: x * exp(1 - sum(x) / 500)}").Equilibria(t.Context())
	if len(found.Points) != 1 || len(found.Continua) != 1 {
		t.Errorf("found %+v", found)
	}
}

func TestDerivativesMatchDifferences(t *testing.T) {
	sys := build(t, "stages: {a: 3, b: 2}\nnext:\n  a: 4 * b * exp(-a / 5) / (1 + lag(b, 1, 1.5))\n  b: sqrt(a * b) + min(a, 2 * b)^1.3")
	x, n := sys.Start(), sys.Len()
	jacobian := sys.Jacobian(x)
	for j := range n {
		above, below, xv := slices.Clone(x), slices.Clone(x), slices.Concat(x, make([]float64, n))
		above[j], below[j], xv[n+j] = x[j]+1e-6, x[j]-1e-6, 1
		sys.Eval(above, above)
		sys.Eval(below, below)
		sys.Tangent(xv)
		for i := range n {
			studytest.Near(t, "the Jacobian", jacobian.At(i, j), (above[i]-below[i])/2e-6, 1e-8)
			studytest.Near(t, "the tangent", xv[n+i], (above[i]-below[i])/2e-6, 1e-8)
		}
	}
}

func TestDecayEndsAtExactlyZero(t *testing.T) {
	sys := build(t, "stages: {N: 1}\nnext: {N: 0.504 * N / (1 + N)}")
	if a := sys.Attractor(t.Context(), sys.Start()); a.Fate != system.Steady || a.Points[0][0] != 0 {
		t.Errorf("fate %d at %v", a.Fate, a.Points)
	}
}

func BenchmarkEquilibriaOfHundredAges(b *testing.B) {
	for b.Loop() {
		build(b, hundredAges(0.9)).Equilibria(b.Context())
	}
}
