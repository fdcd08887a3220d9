package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/redd/internal/analysis/fit/likelihood"
	"example.com/redd/internal/analysis/fit/mle"
)

// A confidence limit lies where the profile likelihood has fallen by a set amount. The usual amount,
// from chi-squared, is too little for the short series of ecology when the scatter is estimated too.
// The amounts here make the limits exact for the coefficients and the sd of a linear regression, and
// tend to the usual one as the series grows.

// blockFit is the maximum of one block's likelihood.
type blockFit struct {
	problem mle.Problem
	top     mle.Point
	mle.Inference
	likelihood.Block
	samples []sample // by parameter
}

// sample is the regression that stands in for a parameter's part of the data.
type sample struct {
	n, freedom float64
	// widens is positive for a parameter whose only effect is to widen the scatter, negative for one
	// that narrows it, and otherwise 0.
	widens float64
}

func (c *candidate) newBlockFit(b likelihood.Block, problem mle.Problem, top mle.Point) blockFit {
	f := blockFit{problem: problem, top: top, Inference: top.Infer(), Block: b}
	size := func(stages []int) (n float64) {
		for _, stage := range stages {
			n += c.informative[stage]
		}
		return n
	}
	all, scatters := size(b.Stages), 0
	for k, i := range b.Parameters {
		s := sample{n: all}
		if stages := c.Scatters(i); stages != nil {
			moved := slices.Clone(top.X)
			moved[k] += 1e-3 * (math.Abs(moved[k]) + 1e-3*math.Abs(problem.Start[k]))
			s, scatters = sample{n: size(stages), widens: c.scatter(b, moved, stages) - c.scatter(b, top.X, stages)}, scatters+1
		}
		f.samples = append(f.samples, s)
	}
	coefficients := float64(max(0, f.Dimension-max(1, scatters)))
	for k, s := range f.samples {
		f.samples[k].freedom = s.n * (1 - coefficients/all)
	}
	return f
}

// scatter returns the summed sd of some stages' draws at the given parameters.
func (c *candidate) scatter(b likelihood.Block, x []float64, stages []int) (sum float64) {
	c.series.Set(b, x)
	for _, stage := range stages {
		for step, use := range c.series.Uses[stage] {
			if use == likelihood.Used {
				f, _ := c.series.Forecast(stage, step) // an undefined one gives NaN, and then the parameter counts as a coefficient
				sum += f.SD()
			}
		}
	}
	return sum
}

// signedRoot returns the square root of twice the fall in log likelihood at the limit of parameter k
// that has the given normal score. It is negative for a limit below the estimate. The estimate of an
// sd is biased low, so its middle limits all lie above it.
func (f blockFit) signedRoot(k int, score float64) float64 {
	s, normal := f.samples[k], distuv.UnitNormal
	switch {
	case !f.Spread || !(s.freedom > 0.99):
		return score
	case s.widens > 0:
		return -s.root(distuv.ChiSquared{K: s.freedom}.Quantile(normal.CDF(-score)))
	case s.widens < 0:
		return s.root(distuv.ChiSquared{K: s.freedom}.Quantile(normal.CDF(score)))
	}
	t := distuv.StudentsT{Sigma: 1, Nu: s.freedom}.Quantile(normal.CDF(math.Abs(score)))
	return math.Copysign(math.Sqrt(s.n*math.Log1p(t*t/s.freedom)), score)
}

// root returns the signed root of the likelihood ratio of a variance, at which the residual sum of
// squares is w times that variance.
func (s sample) root(w float64) float64 {
	return math.Copysign(math.Sqrt(max(0, w-s.n-s.n*math.Log(w/s.n))), w-s.n)
}
