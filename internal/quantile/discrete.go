package quantile

import (
	"math"

	"example.com/redd/internal/scalar"
)

// Binomial returns the quantile of Binomial(n, p) at the normal score z, for n ≥ 1 and 0 < p < 1.
func Binomial(z, n, p float64) float64 {
	mean := float64(n * p)
	return count{
		mean: mean, dispersion: 1 - p, most: n, logZero: float64(n * scalar.Log1p(-p)),
		odds: p / (1 - p), shape: n, shapeStep: -1,
	}.quantile(z)
}

// NegBinomial returns the quantile of the negative binomial at the normal score z, for a positive mean and size.
// An infinite size gives the Poisson distribution.
func NegBinomial(z, mean, size float64) float64 {
	size = min(size, 0x1p120) // from here on the difference from Poisson is below a float64's resolution
	odds := min(mean/size, math.MaxFloat64)
	return count{
		mean: mean, dispersion: 1 + odds, most: 0x1p1000, logZero: float64(-size * scalar.Log1p(odds)),
		odds: odds, shape: size,
	}.quantile(z)
}

// A count is a distribution in which the probability of exceeding k is that of a
// Beta(k+1, shape + k shapeStep) variate having odds below the given ones.
type count struct {
	mean, dispersion       float64 // dispersion is the variance over the mean
	most, logZero          float64 // the largest value; the log probability of 0
	odds, shape, shapeStep float64
}

// tie is the relative rounding error forgiven to a cumulative probability, so that an
// exact tie, as at the median of Binomial(1, 0.5), goes to the smaller count.
const tie = 1e-13

// quantile returns the smallest k whose cumulative probability reaches Φ(z).
func (c count) quantile(z float64) float64 {
	if k, ok := c.sumUp(z); ok {
		return k
	}
	sd := math.Sqrt(c.mean * c.dispersion)
	skew := math.FMA(2, c.dispersion, -1) * math.FMA(z, z, -1) / 6
	guess := math.RoundToEven(math.FMA(z, sd, c.mean+skew)) // Cornish-Fisher
	if !(math.Abs(skew) < 10*sd) {
		guess = math.Floor(c.mean)
	}
	target := logNormalCDF(-math.Abs(z))
	// Gallop away from the guess until the answer lies in (lo, hi], then bisect.
	lo, hi := -1.0, c.most
	k := min(max(guess, 0), c.most-1)
	for stride := max(1, float64(k*0x1p-51)); lo < k && k < hi; stride += stride {
		if c.reaches(k, z, target) {
			hi, k = k, k-stride
		} else {
			lo, k = k, k+stride
		}
		if k <= lo || k >= hi {
			k = math.Floor(0.5 * (lo + hi))
		}
	}
	return hi
}

// sumUp adds probabilities from 0, which is quickest at a small mean. It declines the far upper tail,
// where the sum's rounding error would matter.
func (c count) sumUp(z float64) (k float64, ok bool) {
	const maxMean, maxScore, maxTerms = 100, 4, 300
	if c.mean > maxMean || z > maxScore || c.logZero < -2*maxMean {
		return 0, false
	}
	// Successive probabilities have the ratio (first + k growth) / (k+1).
	first, growth := c.mean/c.dispersion, (c.dispersion-1)/c.dispersion
	if c.shapeStep != 0 {
		growth = -c.odds
	}
	mass, left := scalar.Exp(c.logZero), float64(NormalCDF(z)*(1-tie))
	for ; k < maxTerms; k++ {
		if left -= mass; left <= 0 || k == c.most {
			return k, true
		}
		mass = float64(mass * (math.FMA(k, growth, first) / (k + 1)))
	}
	return 0, false
}

// reaches reports whether the probability up to k is at least Φ(z). target is the log of the smaller tail at z.
func (c count) reaches(k, z, target float64) bool {
	d := newLogitBeta(k+1, math.FMA(k, c.shapeStep, c.shape))
	p := d.at(scalar.Log(c.odds * d.b / d.a))
	if z > 0 {
		return !(d.logCDF(p) > target+tie)
	}
	return !(d.mirror().logCDF(p.mirror()) < target-tie)
}
