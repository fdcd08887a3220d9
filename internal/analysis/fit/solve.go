package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/redd/internal/analysis/fit/likelihood"
	"example.com/redd/internal/analysis/fit/mle"
	"example.com/redd/internal/format"
)

// solution is what fitting a candidate has found. Whatever does not exist is NaN.
type solution struct {
	estimates []estimate // by parameter
	// failure says why some block has no maximum. The likelihood and the criteria then do not exist.
	failure         string
	higher          bool // the search passed a likelihood higher than the maximum's
	corner          bool
	loglik, penalty float64
	dimension       int
	correlations    []correlation
	transitions     [][]transition // by stage, then by the step that it starts from
	informative     []float64      // by stage: its part of the observations

	observations, censored, certain, missing, early int
}

type estimate struct {
	value, se    float64
	lower, upper float64
	reason       string // why there is no value, or else no standard error
	unused       bool   // the likelihood does not depend on it
	// quantiles are its limits at rising normal scores, if the simulation needs them.
	quantiles []knot
	// mixture holds, by parameter, the weights that make its normal score from independent ones.
	mixture map[int]float64
}

type correlation struct {
	a, b  int
	value float64
}

// transition is the forecast of one observation from those before it.
type transition struct{ median, low, high, residual float64 }

var nan = math.NaN()

// starts is how many starting points are searched from. The count falls as a climb gets dearer.
func starts(b likelihood.Block, steps int) int {
	work := float64(steps*len(b.Stages)) * math.Pow(float64(len(b.Parameters)), 2)
	return int(min(16, max(3, 2e5/work)))
}

func (c *candidate) solve(ctx context.Context, level float64, forSimulation bool) {
	c.estimates = slices.Repeat([]estimate{{value: nan, se: nan, lower: nan, upper: nan, unused: true,
		reason: "the data cannot identify it: the likelihood does not depend on it"}}, len(c.Parameters))
	c.transitions, c.informative = make([][]transition, len(c.Stages)), make([]float64, len(c.Stages))
	for _, b := range c.Blocks {
		problem, objective := c.Problem(c.series, b)
		top, higher := problem.Maximise(ctx, starts(b, len(c.series.Uses[0])))
		c.series.Set(b, top.X)
		for _, stage := range b.Stages {
			c.forecast(stage, level, top.Found())
		}
		c.loglik, c.higher, c.corner = c.loglik-top.Value, c.higher || higher, c.corner || top.Ending == mle.Corner
		switch {
		case !top.Found():
			c.failure = "no convergence: " + endings[top.Ending]
			for _, i := range b.Parameters {
				c.estimates[i].reason, c.estimates[i].unused = c.failure, false
			}
		case len(b.Parameters) > 0:
			f := c.newBlockFit(b, problem, top)
			c.dimension += f.Dimension
			c.penalty += f.Penalty(objective.Scores(top.X))
			c.estimate(ctx, f, level, forSimulation)
		}
	}
	if c.failure != "" {
		c.loglik = nan
	}
}

var endings = map[mle.Ending]string{
	mle.Stalled:    "the search stalled short of a maximum; try other starting values",
	mle.Unsettled:  "the likelihood was still rising when the search ended; try other starting values, or fewer parameters",
	mle.AtEdge:     "the likelihood rises towards values at which the model is undefined or fits exactly; set lower and upper, or estimate fewer parameters",
	mle.Impossible: "the data cannot happen at any starting value tried",
}

// forecast counts the transitions of a stage and, if there is a fit, sets each beside its forecast.
func (c *candidate) forecast(stage int, level float64, fitted bool) {
	z := distuv.UnitNormal.Quantile((1 + level) / 2)
	for step, use := range c.series.Uses[stage] {
		t := transition{nan, nan, nan, nan}
		switch use {
		case likelihood.Missing:
			c.missing++
		case likelihood.Early:
			c.early++
		default:
			f, ok := c.series.Forecast(stage, step)
			// A probability that is estimated as 1 leaves no scatter, and yet the observation tells of it.
			if ok && f.Certain() && !c.series.Informs(stage, step) {
				c.certain++
			} else {
				c.observations++
				c.informative[stage]++
			}
			if ok && f.Censored() && !f.Certain() {
				c.censored++
			}
			if ok && fitted {
				low, high := f.At(-z), f.At(z)
				if t = (transition{f.At(0), min(low, high), max(low, high), nan}); !f.Certain() {
					t.residual = f.Residual()
				}
			}
		}
		c.transitions[stage] = append(c.transitions[stage], t)
	}
}

func (c *candidate) estimate(ctx context.Context, f blockFit, level float64, forSimulation bool) {
	score := distuv.UnitNormal.Quantile((1 + level) / 2)
	var identified []int
	for k, i := range f.Parameters {
		e := &c.estimates[i]
		e.unused, e.reason = false, standings[f.Standings[k]]
		switch f.Standings[k] {
		case mle.Identified:
			e.se, identified = math.Sqrt(f.Covariance.At(k, k)), append(identified, k)
		case mle.AtBound:
			e.reason = "the estimate is at its bound of " + format.Setting(f.top.X[k]) + ", where a standard error has no meaning"
		default:
			continue
		}
		limit := func(way float64) float64 {
			if at := f.limit(ctx, k, way*score); at.limited {
				return at.value
			}
			return nan
		}
		if e.value, e.lower, e.upper = f.top.X[k], limit(-1), limit(1); forSimulation {
			e.quantiles = f.quantiles(ctx, k)
			e.mixture = map[int]float64{i: 1}
		}
	}
	for n, a := range identified {
		for _, b := range identified[n+1:] {
			c.correlations = append(c.correlations, correlation{f.Parameters[a], f.Parameters[b], f.correlation(a, b)})
		}
	}
	if forSimulation {
		c.mix(f, identified)
	}
}

func (f blockFit) correlation(a, b int) float64 {
	return f.Covariance.At(a, b) / math.Sqrt(f.Covariance.At(a, a)) / math.Sqrt(f.Covariance.At(b, b))
}

var standings = map[mle.Standing]string{
	mle.Confounded: "the data cannot identify it: other values fit as well, alone or with changes in other parameters",
	mle.Rising:     "the data cannot identify it: the likelihood keeps rising as it grows",
	mle.Falling:    "the data cannot identify it: the likelihood keeps rising as it falls",
}

// The criteria, in the order of criterionNames.
const (
	aic = iota
	aicc
	tic
)

var criterionNames = [...]string{"aic", "aicc", "tic"}

// criterion returns an information criterion, or NaN and the reason.
func (s *solution) criterion(which int) (value float64, reason string) {
	n, k := float64(s.observations), float64(s.dimension)
	switch {
	case s.failure != "":
		return nan, s.failure
	case which == tic:
		return 2 * (s.penalty - s.loglik), ""
	case which == aic:
		return 2 * (k - s.loglik), ""
	case n <= k+1:
		return nan, "AICc needs at least two more observations than parameters"
	}
	return 2*(k-s.loglik) + 2*k*(k+1)/(n-k-1), ""
}
