package vpa

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"
)

// simulate runs a stock forwards and returns it with its catches. F is level over the last five
// years and shared by the two oldest ages, as the analysis assumes.
func simulate(rng *rand.Rand, ages, years int, pope bool) (*assessment, stock) {
	s := &assessment{catch: newTable(ages, years), mortality: newTable(ages, years), pope: pope, terminalYears: 3}
	truth := stock{newTable(ages, years), newTable(ages, years)}
	for y := range years {
		truth.n[0][y] = 1000 * math.Exp(rng.NormFloat64()/2)
		for a := range ages {
			if y == 0 {
				truth.n[a][0] = 100 + 900*rng.Float64()
			}
			f, m := 0.2+rng.Float64(), 0.1+0.4*rng.Float64()
			switch {
			case y > years-5:
				f = truth.f[a][y-1]
			case a == ages-1:
				f = truth.f[a-1][y]
			}
			if pope && a == ages-1 {
				m = s.mortality[a-1][y] // or else dividing by the catches is only approximate
			}
			n := truth.n[a][y]
			truth.f[a][y], s.mortality[a][y] = f, m
			s.catch[a][y] = n * f / (f + m) * (1 - math.Exp(-f-m))
			if pope {
				s.catch[a][y] = n * math.Exp(-m/2) * (1 - math.Exp(-f))
			}
			if y+1 < years {
				truth.n[min(a+1, ages-1)][y+1] += n * math.Exp(-f-m)
			}
		}
	}
	return s, truth
}

// worst returns the largest relative difference between two tables.
func worst(got, want table) float64 {
	var largest float64
	for a := range want {
		for y := range want[a] {
			largest = max(largest, math.Abs(got[a][y]/want[a][y]-1))
		}
	}
	return largest
}

func mustSolve(t *testing.T, s *assessment) stock {
	t.Helper()
	st, err := s.solve()
	if err != nil {
		t.Fatal(err)
	}
	return st
}

func TestRecoversASimulatedStock(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range 200 {
		s, truth := simulate(rng, 2+rng.IntN(10), 6+rng.IntN(30), i%2 == 0)
		got := mustSolve(t, s)
		if e := max(worst(got.n, truth.n), worst(got.f, truth.f)); !(e < 1e-9) {
			t.Errorf("stock %d (Pope: %v): N or F is off by %g", i, s.pope, e)
		}
	}
}

func TestAWrongTerminalFFadesBackwards(t *testing.T) {
	s, truth := simulate(rand.New(rand.NewPCG(2, 2)), 6, 30, false)
	for _, f := range truth.f {
		s.terminalF = append(s.terminalF, 2*f[29])
	}
	got := mustSolve(t, s)
	if last, first := got.n[0][29]/truth.n[0][29], got.n[0][0]/truth.n[0][0]; last > 0.8 || math.Abs(first-1) > 1e-6 {
		t.Errorf("recruits are %g of the truth in the last year and %g in the first", last, first)
	}
}

// In a stock at equilibrium the steady rule is exact: it gives the number that reach the oldest age.
func TestSteadyPlusGroupAtEquilibrium(t *testing.T) {
	const ages, years, f, m = 4, 8, 0.4, 0.3
	s := &assessment{catch: newTable(ages, years), mortality: newTable(ages, years), steady: true, terminalYears: 3}
	reaching, alive := newTable(ages, years), newTable(ages, years)
	for y := range years {
		for age := range 200 {
			a, n := min(age, ages-1), 1000*math.Exp(-(f+m)*float64(age))
			if a == age {
				reaching[a][y], s.mortality[a][y] = n, m
			}
			alive[a][y] += n
			s.catch[a][y] += n * f / (f + m) * (1 - math.Exp(-f-m))
		}
	}
	got := mustSolve(t, s)
	if e := max(worst(got.n, reaching), worst(s.standing(got), alive)); !(e < 1e-10) {
		t.Errorf("the numbers are off by %g", e)
	}
	for a, n := range s.following(got)[1:] {
		if want := alive[a+1][0]; !(math.Abs(n/want-1) < 1e-10) {
			t.Errorf("next year has %g of age %d, want %g", n, a+1, want)
		}
	}
}

func TestZeroCatches(t *testing.T) {
	s, _ := simulate(rand.New(rand.NewPCG(3, 3)), 5, 12, false)
	s.catch[1][3], s.catch[0][11] = 0, 0
	got := mustSolve(t, s)
	if want := got.n[2][4] * math.Exp(s.mortality[1][3]); got.f[1][3] != 0 || got.n[1][3] != want {
		t.Errorf("an unfished age has F = %g and N = %g, want 0 and %g", got.f[1][3], got.n[1][3], want)
	}
	if !math.IsNaN(got.n[0][11]) || math.IsNaN(got.n[0][10]) {
		t.Errorf("recruits are %v; only the cohort that was never caught is unknown", got.n[0])
	}
}

func TestCatchesThatAllowNoTerminalF(t *testing.T) {
	// The plus group's catch grows so fast that F must have risen, whatever its level.
	s := &assessment{catch: table{{1, 1, 1}, {1, 10, 100}}, mortality: table{{0.2, 0.2, 0.2}, {0.2, 0.2, 0.2}}, terminalYears: 2}
	if _, err := s.solve(); !errors.Is(err, errNoTerminalF) {
		t.Errorf("got %v", err)
	}
}
