package scalar

import (
	"math"
	"testing"

	"example.com/redd/internal/simd/simdtest"
)

var na = math.NaN()

func same(a, b float64) bool { return simdtest.Bits(a) == simdtest.Bits(b) }

// The tables are R's for NA, with rows and columns for 0, -2 and NA.
func TestUndefinedSpreadsAsInR(t *testing.T) {
	values := [3]float64{0, -2, na}
	for name, c := range map[string]struct {
		op   func(a, b float64) float64
		want [3][3]float64
	}{
		"And":      {And, [3][3]float64{{0, 0, 0}, {0, 1, na}, {0, na, na}}},
		"Or":       {Or, [3][3]float64{{0, 1, na}, {1, 1, 1}, {na, 1, na}}},
		"Less":     {Less, [3][3]float64{{0, 0, na}, {1, 0, na}, {na, na, na}}},
		"LessEq":   {LessEq, [3][3]float64{{1, 0, na}, {1, 1, na}, {na, na, na}}},
		"Equal":    {Equal, [3][3]float64{{1, 0, na}, {0, 1, na}, {na, na, na}}},
		"NotEqual": {NotEqual, [3][3]float64{{0, 1, na}, {1, 0, na}, {na, na, na}}},
		"Min":      {Min, [3][3]float64{{0, -2, na}, {-2, -2, na}, {na, na, na}}},
		"Max":      {Max, [3][3]float64{{0, 0, na}, {0, -2, na}, {na, na, na}}},
		"Flow":     {Flow, [3][3]float64{{0, math.Copysign(0, -1), na}, {0, 4, na}, {0, na, na}}},
		"Not":      {func(a, _ float64) float64 { return Not(a) }, [3][3]float64{{1, 1, 1}, {0, 0, 0}, {na, na, na}}},
		"Select a": {func(c, a float64) float64 { return Select(c, a, 7) }, [3][3]float64{{7, 7, 7}, {0, -2, na}, {na, na, na}}},
		"Select b": {func(c, b float64) float64 { return Select(c, 7, b) }, [3][3]float64{{0, -2, na}, {7, 7, 7}, {na, na, na}}},
	} {
		for i, a := range values {
			for j, b := range values {
				if got := c.op(a, b); !same(got, c.want[i][j]) {
					t.Errorf("%s(%v, %v) = %v, want %v", name, a, b, got, c.want[i][j])
				}
			}
		}
	}
}

func TestRoundGoesToEven(t *testing.T) {
	for x, want := range map[float64]float64{0.5: 0, 1.5: 2, 2.5: 2, -2.5: -2, 2.51: 3, 0.49999999999999994: 0} {
		if got := Round(x); got != want {
			t.Errorf("Round(%v) = %v, want %v", x, got, want)
		}
	}
}

// Where the answer is a zero, an infinity or NaN, package math follows C on every processor.
func TestSpecialCasesFollowC(t *testing.T) {
	special := func(x float64) bool { return x == 0 || math.IsInf(x, 0) || math.IsNaN(x) }
	for _, x := range simdtest.Edges() {
		for name, f := range map[string][2]func(float64) float64{
			"Exp": {Exp, math.Exp}, "Log": {Log, math.Log}, "Log1p": {Log1p, math.Log1p}, "Sin": {Sin, math.Sin}, "Cos": {Cos, math.Cos},
		} {
			if name == "Exp" && (x == 709.78 || x == -745.1) { // math.Exp gives up too early on some processors
				continue
			}
			if got, want := f[0](x), f[1](x); (special(got) || special(want)) && !same(got, want) {
				t.Errorf("%s(%v) = %v, want %v", name, x, got, want)
			}
		}
		for _, y := range simdtest.Edges() {
			got, want := Pow(x, y), math.Pow(x, y)
			if math.IsNaN(x) || math.IsNaN(y) {
				want = na
			}
			if (special(got) || special(want) || special(x) || special(y)) && !same(got, want) || got*want < 0 {
				t.Errorf("Pow(%v, %v) = %v, want %v", x, y, got, want)
			}
		}
	}
}

func TestPowIsExactWhereItCanBe(t *testing.T) {
	check := func(x, y, want float64) {
		if got := Pow(x, y); got != want {
			t.Errorf("Pow(%v, %v) = %v, want %v", x, y, got, want)
		}
	}
	for x := 2.0; x < 3000; x++ {
		for y, power := 1.0, x; power < 0x1p53; y, power = y+1, power*x {
			check(x, y, power)
			check(-x/8, y, math.Ldexp(power, -3*int(y))*(1-2*math.Mod(y, 2)))
		}
		check(x*x, 0.5, x)
		check(x*x, 1.5, x*x*x)
	}
	for e := -1074; e < 1024; e++ {
		check(2, float64(e), math.Ldexp(1, e))
	}
	for e := range 23 {
		check(10, float64(e), math.Pow10(e))
	}
	for _, x := range simdtest.Assorted(1, 200_000) {
		if !math.IsNaN(x) {
			check(x, 1, x)
		}
	}
}

func TestLgamma(t *testing.T) {
	for x := 1e-300; x < 1e300; x *= 1.001 + min(0.5, math.Abs(math.Log(x))/100) {
		if want, _ := math.Lgamma(x); !(math.Abs(Lgamma(x)-want) <= 1e-14*max(1, math.Abs(want))) {
			t.Errorf("Lgamma(%v) = %v, want %v", x, Lgamma(x), want)
		}
	}
	for x, want := range map[float64]float64{0: math.Inf(1), 1: 0, 2: 0, -0.5: na, na: na, math.Inf(1): math.Inf(1)} {
		if got := Lgamma(x); !same(got, want) {
			t.Errorf("Lgamma(%v) = %v, want %v", x, got, want)
		}
	}
}
