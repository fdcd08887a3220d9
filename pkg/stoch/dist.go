package stoch

import (
	"math"

	"example.com/redd/internal/draw"
)

// A Dist is a family of distributions with up to two arguments, a and b.
type Dist uint8

// The distributions. An argument that is not mentioned is ignored.
const (
	Uniform     Dist = iota // on the open interval (0, 1)
	Normal                  // standard: the normal score of the Uniform draw
	Gamma                   // shape a ≥ 0 and scale b ≥ 0
	Beta                    // shapes a > 0 and b > 0
	Binomial                // a trials, rounded half to even, of probability b; no trials give 0 whatever b is
	Poisson                 // mean a ≥ 0
	NegBinomial             // mean a ≥ 0 and size b > 0, so that the variance is a + a²/b; b may be 0 if a is 0
)

// MaxCount is the largest number of binomial trials, and the largest Poisson or negative binomial mean.
const MaxCount = draw.MaxCount

// settled returns the outcome where the arguments leave nothing to chance. It is NaN if they are not allowed.
func (d Dist) settled(a, b float64) (value float64, ok bool) {
	var allowed, zero bool
	switch d {
	case Uniform, Normal:
		allowed = true
	case Gamma:
		allowed, zero = upTo(a, math.MaxFloat64) && upTo(b, math.MaxFloat64), a == 0 || b == 0
	case Beta:
		allowed = upTo(a, math.MaxFloat64) && upTo(b, math.MaxFloat64) && a != 0 && b != 0
	case Binomial:
		n := math.RoundToEven(a)
		allowed, zero = n == 0 || upTo(n, MaxCount) && upTo(b, 1), n == 0 || b == 0
		if allowed && !zero && b == 1 {
			return n, true
		}
	case Poisson:
		allowed, zero = upTo(a, MaxCount), a == 0
	case NegBinomial:
		allowed, zero = upTo(a, MaxCount) && (b > 0 || b == 0 && a == 0), a == 0
	}
	if !allowed {
		return math.NaN(), true
	}
	return 0, zero
}

func upTo(x, limit float64) bool { return x >= 0 && x <= limit }
