// Package estimate gives a statistic of a metric, or the difference between two policies' values
// of it, with the 95% interval that is due to the number of replicates.
package estimate

import (
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/redd/internal/results"
	"example.com/redd/internal/tally"
)

const (
	tail = 0.025 // on each side of an interval
	// Z is the half-width of a normal interval, in standard errors.
	Z = 1.959963984540054
	// manyEvents is the binomial variance past which the normal approximation is as good as the
	// incomplete beta function, whose continued fraction then converges slowly.
	manyEvents = 1000
)

// Measure says what is estimated, and what is known of the metric beforehand.
type Measure struct {
	Statistic   string // mean, sd or a quantile such as p5
	Random      bool   // false if every replicate is the same, so that a value is exact
	Probability bool   // the metric is 0 or 1
	// Least and Most are the metric's range, where Most is above Least and so the range is known.
	Least, Most float64
	// Waiting says that the metric is the step of an event, and undefined if it never came. That
	// counts as Most: leaving it out would favour a policy that recovers seldom but soon.
	Waiting bool
}

// Estimate is a value with its standard error and interval. An end that the replicates cannot
// bound is infinite. All four are NaN if there is no value.
type Estimate struct {
	Value, SE, Low, High float64
	N                    int // the replicates that it rests on
}

// Sample is one arm's replicates of a metric, with the estimate that they give.
type Sample struct {
	Estimate
	measure   Measure
	values    []float64
	resampled []float64 // made when first needed
}

// Of returns the sample of the given values, which it keeps, and whose summary is stats.
func Of(m Measure, values []float64, stats results.Stats) *Sample {
	if m.Waiting && int(stats.N) < len(values) {
		waits := make([]float64, len(values))
		for i, x := range values {
			waits[i] = m.Ordinal(x)
		}
		values, stats = waits, tally.Exact(waits)
	}
	s := &Sample{measure: m, values: values}
	x, n := stats.Get(m.Statistic), int(stats.N)
	switch {
	case math.IsNaN(x):
		s.Estimate = undefined(n)
	case !m.Random:
		s.Estimate = exact(x, n)
	case m.Statistic == "mean" && m.Probability:
		s.Estimate = Proportion(int(math.Round(x*float64(n))), n)
	case m.Statistic == "mean" && m.Most > m.Least && (stats.Min < stats.Max || x == m.Least || x == m.Most):
		// One value in every replicate, away from both ends, is taken to be beyond the reach of chance.
		s.Estimate = bounded(stats, m.Least, m.Most)
	case m.Statistic == "mean":
		s.Estimate = student(x, stats.SE, n)
	case m.Statistic == "sd":
		s.Estimate = spread(values, stats)
	default:
		s.Estimate = quantile(values, x, m.level())
	}
	return s
}

func undefined(n int) Estimate {
	nan := math.NaN()
	return Estimate{nan, nan, nan, nan, n}
}

func exact(x float64, n int) Estimate { return Estimate{x, 0, x, x, n} }

func unbounded(x float64, n int) Estimate {
	return Estimate{x, math.NaN(), math.Inf(-1), math.Inf(1), n}
}

// level returns the probability of a quantile with a name such as p2_5.
func (m Measure) level() float64 {
	percent, _ := strconv.ParseFloat(strings.Replace(m.Statistic[1:], "_", ".", 1), 64) // the name has been checked
	return percent / 100
}

func student(x, se float64, n int) Estimate {
	const asNormal = 100_000 // degrees of freedom
	if n < 2 {
		return unbounded(x, n)
	}
	t := Z
	if n < asNormal {
		t = distuv.StudentsT{Sigma: 1, Nu: float64(n - 1)}.Quantile(1 - tail)
	}
	return Estimate{x, se, x - t*se, x + t*se, n}
}

// Proportion estimates a probability from k events in n > 0 replicates. Its interval is Clopper and
// Pearson's, which does not take the lack of events for certainty, or Wilson's for large counts.
func Proportion(k, n int) Estimate {
	events, trials := float64(k), float64(n)
	p := events / trials
	e := Estimate{p, math.Sqrt(p * (1 - p) / max(1, trials-1)), 0, 1, n}
	if variance := events * (1 - p); variance > manyEvents {
		centre, half := events+Z*Z/2, Z*math.Sqrt(variance+Z*Z/4)
		e.Low, e.High = (centre-half)/(trials+Z*Z), (centre+half)/(trials+Z*Z)
		return e
	}
	if k > 0 {
		e.Low = mathext.InvRegIncBeta(events, trials-events+1, tail)
	}
	if k < n {
		e.High = mathext.InvRegIncBeta(events+1, trials-events, 1-tail)
	}
	return e
}

// bounded estimates the mean of a metric with a known range, such as the share of steps spent
// collapsed. Student's interval is far too narrow if the few replicates that matter were missed.
// Gaffke's adds one replicate at the end of the range and weights them all by a flat Dirichlet
// draw. Here that weighted mean is taken to be the beta variable with its mean and variance, which
// for values of 0 and 1 is exact, and gives Clopper and Pearson's interval.
func bounded(stats results.Stats, least, most float64) Estimate {
	n, width, squares := float64(stats.N), most-least, 0.0
	if n > 1 {
		squares = (n - 1) * (stats.SD / width) * (stats.SD / width)
	}
	// reach returns how far the interval extends towards an end that is at the given distance.
	reach := func(distance float64) float64 {
		if distance /= width; distance <= 0 {
			return 0
		}
		left := distance * n / (n + 1) // the mean distance, with the added replicate
		variance := (squares + distance*left) / ((n + 1) * (n + 2))
		size := left*(1-left)/variance - 1
		if size*left*(1-left) > manyEvents {
			return width * (distance - left + Z*math.Sqrt(variance))
		}
		return width * (distance - mathext.InvRegIncBeta(size*left, size*(1-left), tail))
	}
	x := stats.Mean
	return Estimate{x, stats.SE, max(least, x-reach(x-least)), min(most, x+reach(most-x)), int(stats.N)}
}

// spread estimates a standard deviation. The error of its logarithm comes from the fourth moment,
// since population sizes have far longer tails than the chi-squared interval allows for.
func spread(values []float64, stats results.Stats) Estimate {
	n := float64(stats.N)
	if stats.SD == 0 {
		return exact(0, int(stats.N))
	}
	kurtosis := 0.0
	for _, x := range values {
		if z := (x - stats.Mean) / stats.SD; tally.Finite(x) {
			kurtosis += z * z * z * z / n
		}
	}
	relative := math.Sqrt(max(0, kurtosis-(n-3)/(n-1)) / (4 * n))
	log := student(0, relative, int(stats.N))
	return Estimate{stats.SD, stats.SD * relative, stats.SD * math.Exp(log.Low), stats.SD * math.Exp(log.High), log.N}
}

// quantile bounds the quantile x at level p by two order statistics. The number of replicates below
// the true quantile is binomial, whatever the metric's distribution.
func quantile(values []float64, x, p float64) Estimate {
	sorted := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !tally.Finite(v) })
	slices.Sort(sorted)
	n := len(sorted)
	count := distuv.Binomial{N: float64(n), P: p}
	cdf := count.CDF
	if count.Variance() > manyEvents {
		cdf = distuv.Normal{Mu: count.Mean() - 0.5, Sigma: count.StdDev()}.CDF
	}
	below := func(probability float64) int {
		return sort.Search(n, func(k int) bool { return cdf(float64(k)) >= probability })
	}
	e := unbounded(x, n)
	if k := below(tail); k > 0 {
		e.Low = min(x, sorted[k-1])
	}
	if k := below(1 - tail); k < n {
		e.High = max(x, sorted[k])
	}
	if width := e.High - e.Low; tally.Finite(width) {
		e.SE = width / (2 * Z)
	}
	return e
}

// Same reports whether two numbers differ by no more than rounding could make them.
func Same(a, b float64) bool {
	const rounding = 1e-12
	return a == b || tally.Finite(a-b) && math.Abs(a-b) <= rounding*max(math.Abs(a), math.Abs(b))
}
