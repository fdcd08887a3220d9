package stoch

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// A law is a distribution with its arguments. Its probabilities come from gonum.
type law struct {
	d    Dist
	a, b float64
}

func (l law) String() string { return fmt.Sprintf("%s(%g,%g)", distNames[l.d], l.a, l.b) }

func (l law) discrete() bool { return l.d >= Binomial }

func (l law) sample(n int) []float64 {
	x := make([]float64, n)
	NewSampler(256).Fill(x, NewStream(1, l.String()), l.d, 0, 0, constant(l.a), constant(l.b))
	return x
}

func (l law) moments() (mean, variance, skew float64) {
	var dispersion float64
	switch l.d {
	case Binomial:
		mean, dispersion = l.a*l.b, 1-l.b
	case Poisson:
		mean, dispersion = l.a, 1
	case NegBinomial:
		mean, dispersion = l.a, 1+l.a/l.b
	case Gamma:
		return l.a * l.b, l.a * l.b * l.b, 2 / math.Sqrt(l.a)
	case Beta:
		variance = l.a * l.b / ((l.a + l.b) * (l.a + l.b) * (l.a + l.b + 1))
		return l.a / (l.a + l.b), variance, 2 * (l.b - l.a) / ((l.a + l.b + 2) * (l.a + l.b) * math.Sqrt(variance))
	default:
		return 0, 1, 1
	}
	return mean, mean * dispersion, (2*dispersion - 1) / math.Sqrt(mean*dispersion)
}

// cdf returns the probability of x or less.
func (l law) cdf(x float64) float64 {
	// gonum loses digits at huge arguments. There the Edgeworth series is good to 1e-7.
	if mean, variance, skew := l.moments(); math.Abs(skew) < 1e-3 && (variance > 1e6 || l.d == Beta && l.a > 1e6) {
		if l.discrete() {
			x += 0.5
		}
		z := (x - mean) / math.Sqrt(variance)
		return distuv.UnitNormal.CDF(z) - distuv.UnitNormal.Prob(z)*skew*(z*z-1)/6
	}
	switch {
	case l.d == Uniform:
		return x
	case l.d == Normal:
		return distuv.UnitNormal.CDF(x)
	case x < 0:
		return 0
	case l.d == Gamma:
		return distuv.Gamma{Alpha: l.a, Beta: 1 / l.b}.CDF(x)
	case l.d == Beta:
		return distuv.Beta{Alpha: l.a, Beta: l.b}.CDF(x)
	case l.d == Poisson, l.d == NegBinomial && l.b > 1e10:
		return distuv.Poisson{Lambda: l.a}.CDF(x)
	case l.d == NegBinomial:
		return mathext.RegIncBeta(l.b, x+1, l.b/(l.a+l.b))
	case l.b < 1e-8: // within p of Poisson, by Le Cam's bound
		return distuv.Poisson{Lambda: l.a * l.b}.CDF(x)
	}
	return distuv.Binomial{N: l.a, P: l.b}.CDF(x)
}

// cuts returns the upper ends of cells: 200 of about equal probability, and finer ones in the tails.
// They come from the sample's range and gonum alone.
func (l law) cuts(sorted []float64) []float64 {
	n := float64(len(sorted))
	levels := []float64{20 / n, 100 / n, 1 - 100/n, 1 - 20/n}
	for i := 1.0; i < 200; i++ {
		levels = append(levels, i/200)
	}
	var cuts []float64
	for _, level := range levels {
		i := sort.Search(len(sorted)-1, func(i int) bool { return l.cdf(sorted[i]) >= level })
		cuts = append(cuts, sorted[i])
	}
	if l.discrete() {
		cuts = append(cuts, 0, sorted[len(sorted)-1]-1)
	}
	slices.Sort(cuts)
	return slices.Compact(cuts)
}

// fit returns the p-value of a chi-square test of the sorted sample.
func (l law) fit(sorted []float64) float64 {
	n := float64(len(sorted))
	var statistic, cells, seen, expected float64
	closeCell := func(upTo, due float64) {
		miss := upTo - seen - (due - expected)
		statistic += miss * miss / (due - expected)
		cells, seen, expected = cells+1, upTo, due
	}
	for _, cut := range l.cuts(sorted) {
		if due := n * l.cdf(cut); due-expected >= 10 && n-due >= 10 {
			closeCell(float64(sort.Search(len(sorted), func(i int) bool { return sorted[i] > cut })), due)
		}
	}
	closeCell(n, n)
	return distuv.ChiSquared{K: max(cells-1, 1e-9)}.Survival(statistic + 1e-300)
}

// significance keeps the chance that a correct sampler fails any of these tests below 1%.
const significance = 2e-5

var laws = []law{
	{Uniform, 0, 0}, {Normal, 0, 0},
	// Inversion, with the cases that other libraries got wrong.
	{Binomial, 1, 0.5}, {Binomial, 2, 0.999}, {Binomial, 7, 0.3}, {Binomial, 20, 0.5}, {Binomial, 50, 0.9},
	{Binomial, 1000, 1e-6}, {Binomial, 1e15, 1e-18}, {Binomial, 1e15, 3e-15},
	// Each side of the switch at a mean of 16, and of the flip at p = 0.5.
	{Binomial, 31, 0.5}, {Binomial, 32, 0.5}, {Binomial, 32, 0.5001}, {Binomial, 33, 0.51}, {Binomial, 33, 0.49},
	{Binomial, 1e6, 15.99e-6}, {Binomial, 1e6, 16.01e-6}, {Binomial, 1000, 0.9841}, {Binomial, 1000, 0.9839},
	// Rejection.
	{Binomial, 100, 0.35}, {Binomial, 2e5, 0.003}, {Binomial, 3e6, 0.15}, {Binomial, 1e4, 0.97},
	{Binomial, 1e15, 2e-14}, {Binomial, 1e15, 1e-11}, {Binomial, 1e12, 0.2}, {Binomial, 1e15, 0.5}, {Binomial, 1e15, 0.9},
	{Poisson, 1e-3, 0}, {Poisson, 1, 0}, {Poisson, 9.9, 0}, {Poisson, 15.99, 0}, {Poisson, 16, 0}, {Poisson, 40.5, 0},
	{Poisson, 1e4, 0}, {Poisson, 1e9, 0}, {Poisson, 1e15, 0},
	{Gamma, 0.02, 1}, {Gamma, 0.999, 2}, {Gamma, 1, 0.1}, {Gamma, 2.5, 1e6}, {Gamma, 400, 1}, {Gamma, 1e18, 1},
	{Beta, 0.03, 2}, {Beta, 0.5, 0.5}, {Beta, 1, 1}, {Beta, 8, 0.9}, {Beta, 30, 700}, {Beta, 1e12, 3e12},
	{NegBinomial, 0.1, 0.05}, {NegBinomial, 5, 1}, {NegBinomial, 16, 30}, {NegBinomial, 3000, 0.7},
	{NegBinomial, 20, 1e12}, {NegBinomial, 20, math.Inf(1)}, {NegBinomial, 1e15, 1e9},
}

func TestWholeDistributions(t *testing.T) {
	for _, l := range laws {
		x := l.sample(400_000)
		slices.Sort(x)
		if p := l.fit(x); !(p > significance) || math.IsNaN(x[0]) {
			t.Errorf("%v: p-value %.2g, least value %v", l, p, x[0])
		}
		if l.discrete() && slices.ContainsFunc(x, func(k float64) bool { return k != math.Floor(k) || k < 0 || l.d == Binomial && k > l.a }) {
			t.Errorf("%v gives an impossible count", l)
		}
	}
}

func TestTheFitRejectsNearMisses(t *testing.T) {
	for drawn, claimed := range map[law]law{
		{Poisson, 50, 0}: {Binomial, 1000, 0.05}, {Gamma, 2.5, 1}: {Gamma, 2.53, 1},
		{Binomial, 1, 0.5}: {Binomial, 1, 0.505}, {Poisson, 1e15, 0}: {Binomial, 2e16, 0.05},
	} {
		x := drawn.sample(400_000)
		slices.Sort(x)
		if p := claimed.fit(x); p > significance {
			t.Errorf("%v passes for %v with p-value %.2g", drawn, claimed, p)
		}
	}
}

// Rare cells get too few draws in TestWholeDistributions, so they are counted here over many more.
func TestRareCells(t *testing.T) {
	const draws = 1 << 22
	for _, c := range []struct {
		law
		upTo float64
	}{{law{Poisson, 10, 0}, 0}, {law{Poisson, 16, 0}, 2}, {law{Binomial, 32, 0.5}, 5}, {law{Binomial, 1e15, 1e-20}, 0}} {
		var seen float64
		for _, k := range c.sample(draws) {
			if k <= c.upTo {
				seen++
			}
		}
		p := c.cdf(c.upTo)
		if math.Abs(seen-draws*p) > 4*math.Sqrt(draws*p*(1-p)) {
			t.Errorf("%v: %v draws up to %v, want about %.0f", c.law, seen, c.upTo, draws*p)
		}
	}
}

// As its shapes vanish, a beta variate becomes 1 with probability a/(a+b), and otherwise 0.
func TestBetaOfVanishingShapes(t *testing.T) {
	for _, a := range []float64{1e-9, 1e-310} {
		const draws = 10_000
		var sum float64
		for _, x := range (law{Beta, a, 3 * a}).sample(draws) {
			sum += x
		}
		if !(math.Abs(sum/draws-0.25) < 4*math.Sqrt(0.25*0.75/draws)) {
			t.Errorf("shape %v: mean %v, want 0.25", a, sum/draws)
		}
	}
}
