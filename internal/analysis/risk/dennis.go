package risk

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Trend is the model of Dennis et al. (1991) fitted to a series: log size is a Wiener process with drift.
type Trend struct {
	Mu, Sigma2 float64 // the maximum-likelihood drift and variance per unit of time
	Intervals  int     // q, the number of changes between counts
	Span       float64 // T, the time from the first count to the last
}

// Estimate is a value with the ends of its confidence interval.
type Estimate struct{ Value, Lower, Upper float64 }

// FitTrend estimates the trend from at least three positive counts at rising times.
func FitTrend(times, counts []float64) Trend {
	q := len(counts) - 1
	tr := Trend{Intervals: q, Span: times[q] - times[0]}
	tr.Mu = (math.Log(counts[q]) - math.Log(counts[0])) / tr.Span
	for _, e := range tr.deviations(times, counts) {
		tr.Sigma2 += e * e / float64(q)
	}
	return tr
}

// deviations returns each log change less its mean, scaled to one unit of time.
func (tr Trend) deviations(times, counts []float64) []float64 {
	e := make([]float64, tr.Intervals)
	for i := range e {
		gap := times[i+1] - times[i]
		e[i] = (math.Log(counts[i+1]) - math.Log(counts[i]) - tr.Mu*gap) / math.Sqrt(gap)
	}
	return e
}

func (tr Trend) freedom() float64 { return float64(tr.Intervals - 1) }

// unbiasedSigma2 divides the sum of squares by q − 1 in place of q.
func (tr Trend) unbiasedSigma2() float64 { return tr.Sigma2 * float64(tr.Intervals) / tr.freedom() }

// drift returns μ with its exact interval, from Student's t.
func (tr Trend) drift(level float64) Estimate {
	t := distuv.StudentsT{Sigma: 1, Nu: tr.freedom()}.Quantile((1 + level) / 2)
	half := t * math.Sqrt(tr.unbiasedSigma2()/tr.Span)
	return Estimate{tr.Mu, tr.Mu - half, tr.Mu + half}
}

// variance returns σ² with its exact interval, from χ².
func (tr Trend) variance(level float64) Estimate {
	chi, squares := distuv.ChiSquared{K: tr.freedom()}, tr.Sigma2*float64(tr.Intervals)
	return Estimate{tr.Sigma2, squares / chi.Quantile((1+level)/2), squares / chi.Quantile((1-level)/2)}
}

// Risk returns the probability that log size falls by distance within the time t, with its w-z interval.
func (tr Trend) Risk(distance, t, level float64) Estimate {
	return tr.logRisk(distance, t, level).exp()
}

func (e Estimate) exp() Estimate {
	return Estimate{math.Exp(e.Value), math.Exp(e.Lower), math.Exp(e.Upper)}
}

// logRisk is the logarithm of Risk. A population already at its threshold has a risk of 1.
func (tr Trend) logRisk(distance, t, level float64) Estimate {
	if distance <= 0 {
		return Estimate{}
	}
	w, z := tr.scores(distance, t)
	// For x = w or z, the estimate times √((q − 1) T/(q t)) is noncentral t with noncentrality x √(T/t).
	scale := math.Sqrt(tr.Span / t)
	limit := func(x, p float64) float64 {
		statistic := x * scale * math.Sqrt(tr.freedom()/float64(tr.Intervals))
		return noncentrality(statistic, tr.freedom(), p) / scale
	}
	high, low := (1-level)/2, (1+level)/2
	// Just above the threshold and well within one gap between counts, the method's interval shrinks
	// to a point beside the estimate.
	estimate := logPassage(w, z)
	return Estimate{
		Value: estimate,
		Lower: min(estimate, logPassage(limit(w, high), limit(z, low))),
		Upper: max(estimate, logPassage(limit(w, low), limit(z, high))),
	}
}

func (tr Trend) scores(distance, t float64) (w, z float64) {
	sd := math.Sqrt(tr.Sigma2 * t)
	return (distance + tr.Mu*t) / sd, (distance - tr.Mu*t) / sd
}

// eventualRisk returns the probability of ever falling by distance.
func (tr Trend) eventualRisk(distance float64) float64 {
	if distance <= 0 || tr.Mu <= 0 {
		return 1
	}
	return math.Exp(-2 * tr.Mu * distance / tr.Sigma2)
}

// logPassage returns log G, where G = Φ(−w) + exp((z² − w²)/2) Φ(−z).
func logPassage(w, z float64) float64 {
	direct, reflected := logTail(w), (z-w)*(z+w)/2+logTail(z)
	if z > 0 {
		// z²/2 would cancel against the tail's own exponent.
		reflected = -w*w/2 + logScaledTail(z)
	}
	larger, smaller := max(direct, reflected), min(direct, reflected)
	return min(0, larger+math.Log1p(math.Exp(smaller-larger)))
}

// farTail is where the asymptotic series takes over, well before erfc underflows at 38.
const farTail = 30

// logTail returns log Φ(−x).
func logTail(x float64) float64 {
	if x > farTail {
		return logScaledTail(x) - x*x/2
	}
	return math.Log(distuv.UnitNormal.CDF(-x))
}

// logScaledTail returns log Φ(−x) + x²/2.
func logScaledTail(x float64) float64 {
	if x <= farTail {
		return logTail(x) + x*x/2
	}
	sum, term := 1.0, 1.0
	for k := 1.0; k < 16; k += 2 {
		term *= -k / (x * x)
		sum += term
	}
	return math.Log(sum / (x * math.Sqrt(2*math.Pi)))
}
