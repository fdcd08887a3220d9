package stoch

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestQuantilesInBothTailsMatchMpmath(t *testing.T) {
	text, err := os.ReadFile("testdata/quantiles.txt")
	if err != nil {
		t.Fatal(err)
	}
	var worst float64
	for line := range strings.Lines(string(text)) {
		var name string
		var a, b, z, want float64
		if _, err := fmt.Sscan(line, &name, &a, &b, &z, &want); err != nil {
			t.Fatal(err)
		}
		l := law{Dist(slices.Index(distNames[:], name)), a, b}
		got, tolerance := Quantile(l.d, z, a, b), 1e-12
		switch {
		case l.discrete():
			tolerance = 0
		case l.d == Uniform:
			tolerance = 1e-15
		}
		if !(math.Abs(got-want) <= tolerance*want) {
			t.Errorf("%v at %v: got %v, want %v", l, z, got, want)
		}
		if want > 0 {
			worst = max(worst, math.Abs(got/want-1))
		}
	}
	t.Logf("largest relative error %.2g", worst)
}

func TestQuantileInvertsTheDistributionFunction(t *testing.T) {
	const tolerance = 3e-7 // gonum's, and that of the series which replaces it
	for _, l := range laws {
		for z := -4.53; z < 4.6; z += 0.0713 {
			x, u := Quantile(l.d, z, l.a, l.b), law{d: Normal}.cdf(z)
			below := x
			if l.discrete() {
				below--
			}
			if !(l.cdf(below)-tolerance <= u && u <= l.cdf(x)+tolerance) {
				t.Errorf("%v at %v: %v has probabilities %v to %v, want %v", l, z, x, l.cdf(below), l.cdf(x), u)
			}
		}
	}
}

func TestQuantileNeverFalls(t *testing.T) {
	for _, l := range laws {
		last := math.Inf(-1)
		for z := -41.0; z < 41; z += 0.125 {
			x := Quantile(l.d, z, l.a, l.b)
			if !(x >= last) {
				t.Errorf("%v falls from %v to %v at %v", l, last, x, z)
			}
			last = x
		}
	}
}

func TestTiesGoToTheSmallerCount(t *testing.T) {
	for _, n := range []float64{1, 3, 51, 999, 100_001, 1e9 + 1} {
		if got := Quantile(Binomial, 0, n, 0.5); got != (n-1)/2 {
			t.Errorf("the median of %v tosses is %v", n, got)
		}
	}
}

func TestNormalScoreInvertsTheNormalDistribution(t *testing.T) {
	for z := -37.0; z < 2; z += 0.003 {
		u := Quantile(Uniform, z, 0, 0)
		// The reference loses digits as z² grows, in dividing z by √2.
		if want := math.Erfc(-z/math.Sqrt2) / 2; !(math.Abs(u/want-1) < 1e-15*(1+z*z)) {
			t.Fatalf("Φ(%v) = %v, want %v", z, u, want)
		}
		if got := NormalScore(u); !(math.Abs(got-z) < 2e-15*max(1, math.Abs(z))) {
			t.Fatalf("the score of Φ(%v) is %v", z, got)
		}
	}
	for u, want := range map[float64]string{0: "-Inf", 0.5: "0", 1: "+Inf", -0.1: "NaN", 1.1: "NaN", math.NaN(): "NaN"} {
		if got := fmt.Sprint(NormalScore(u)); got != want {
			t.Errorf("NormalScore(%v) = %s, want %s", u, got, want)
		}
	}
}
