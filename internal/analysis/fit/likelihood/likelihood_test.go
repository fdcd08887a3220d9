package likelihood_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/diff/fd"

	"example.com/redd/internal/analysis/fit/likelihood"
	"example.com/redd/internal/study/studytest"
)

// lay returns the likelihood of a model of N, with a = 0.6 and b = 3 as its parameters.
func lay(t *testing.T, next, more string, data ...float64) *likelihood.Series {
	t.Helper()
	s := studytest.Load(t, "parameters: {a: 0.6, b: 3}\nstages: {N: 1}\nnext:\n  N: "+next+"\n"+more).Scenario
	p, err := likelihood.Lower(s, s.Arms(0)[0], []string{"a", "b"})
	if err != nil {
		t.Fatal(err)
	}
	m, err := likelihood.Read(p, []int{0}, p.Free)
	if err != nil {
		t.Fatal(err)
	}
	return m.On([][]float64{data}, false)
}

func TestDerivativesMatchDifferences(t *testing.T) {
	for _, next := range []string{
		"max(0, normal(a * N + b, b * sqrt(N + a)))",
		"min(9, round(lognormal(a * log(N + 1), b / 4)))",
		"max(0, N * normal(a, 0.3) + normal(b, sqrt(b)))",
		"binomial(N + 9, inv_logit(a - b / 10))",
		"negbin(a * N + b, a * b)",
		"negbin(a * N + b, 1e4 * b)",
		"min(9, negbin(a * N + 1, b))",
		"binomial(N, a) + poisson(a * b)",
		"max(0, negbin(b, a) + binomial(N, a) - 1)",
		"poisson(b * lag(exp(a * b / (N + 2)), 2, 1))",
		"poisson(smooth)",
	} {
		series := lay(t, next, "variables:\n  smooth: a * lag(smooth, 1, b) + sqrt(b) * N / 4", 4, 6, 0, 3, 9, 7, 2)
		o, x := series.Objective(series.Blocks[0]), []float64{0.6, 3}
		gradient, hessian := make([]float64, 2), make([]float64, 4)
		o.Slopes(x, gradient, hessian)
		central := &fd.Settings{Formula: fd.Central, Step: 1e-5}
		for i, want := range fd.Gradient(nil, o.Value, x, central) {
			studytest.Near(t, next+": gradient", gradient[i], want, 1e-6*(1+math.Abs(want)))
			slope := func(x []float64) float64 {
				g := make([]float64, 2)
				o.Slopes(x, g, make([]float64, 4))
				return g[i]
			}
			for j, want := range fd.Gradient(nil, slope, x, central) {
				studytest.Near(t, next+": Hessian", hessian[2*i+j], want, 1e-6*(1+math.Abs(want)))
			}
		}
	}
}

func TestDensitiesFarOut(t *testing.T) {
	lgamma := func(x float64) float64 { v, _ := math.Lgamma(x); return v }
	for _, c := range []struct {
		next    string
		y, want float64
	}{
		{"negbin(b, a)", 7, lgamma(7.6) - lgamma(0.6) - lgamma(8) + 0.6*math.Log(0.6/3.6) + 7*math.Log(3/3.6)},
		{"negbin(b, a)", 0, 0.6 * math.Log(0.6/3.6)},
		{"negbin(b, 1e15)", 2, math.Log(4.5) - 3},
		{"poisson(1e12)", 1e12, -math.Log(2*math.Pi*1e12) / 2},
		{"poisson(4e5) + poisson(6e5)", 1_001_000, 1_001_000*math.Log(1e6) - 1e6 - lgamma(1_001_001)},
		{"binomial(3000, a) + binomial(2000, a)", 400, lgamma(5001) - lgamma(401) - lgamma(4601) + 400*math.Log(0.6) + 4600*math.Log(0.4)},
		{"negbin(300, 3) + negbin(50, 0.5)", 500, lgamma(503.5) - lgamma(3.5) - lgamma(501) - 3.5*math.Log(101) + 500*math.Log(100.0/101)},
		{"binomial(2000, a)", 0, 2000 * math.Log(0.4)},
		{"max(0, normal(40, 1))", 0, -804.6084420137538}, // scipy.special.log_ndtr(-40)
	} {
		studytest.Near(t, c.next, lay(t, c.next, "", 1, c.y).LogDensity(0, 0), c.want, 1e-8)
	}
}

func TestForecastMoments(t *testing.T) {
	for next, want := range map[string][2]float64{
		"N * lognormal(0, a)":            {10 * math.Exp(0.18), 100 * math.Exp(0.36) * math.Expm1(0.36)},
		"binomial(N, a) + poisson(b)":    {9, 5.4},
		"negbin(N, b)":                   {10, 10 + 100.0/3},
		"N + normal(1, b) - normal(0,4)": {11, 25},
	} {
		f, _ := lay(t, next, "", 10, 8).Forecast(0, 0)
		mean, variance := f.Moments()
		studytest.Near(t, next+": mean", mean, want[0], 1e-4)
		studytest.Near(t, next+": variance", variance, want[1], 1e-2)
	}
}
