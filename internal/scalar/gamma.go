package scalar

import (
	"math"

	"example.com/redd/internal/poly"
)

const (
	logSqrt2Pi = 0.918938533204672741780329736406
	// From here up, the first term that stirlingSeries omits is below 3e-17.
	stirlingFrom = 10
)

// stirlingSeries holds B₂ₖ / (2k(2k-1)), where B are the Bernoulli numbers.
var stirlingSeries = []float64{1. / 12, -1. / 360, 1. / 1260, -1. / 1680, 1. / 1188, -691. / 360360, 1. / 156}

// Lgamma returns log Γ(x) for x ≥ 0, within 1e-14 times the larger of 1 and the result. It is NaN below 0.
func Lgamma(x float64) float64 {
	switch {
	case x < 0:
		return math.NaN()
	case x == 1 || x == 2:
		return 0
	case x > math.MaxFloat64:
		return x
	}
	product := 1.0
	for ; x < stirlingFrom; x++ {
		product *= x
	}
	return stirling(x) + StirlingError(x) - Log(product)
}

// StirlingError returns what Stirling's formula, (x-½) log x - x + log √(2π), leaves of log Γ(x).
// Densities written with it lose no digits at large x.
func StirlingError(x float64) float64 {
	if x < stirlingFrom {
		return Lgamma(x) - stirling(x)
	}
	return poly.At(stirlingSeries, 1/(x*x)) / x
}

func stirling(x float64) float64 { return math.FMA(x-0.5, Log(x)-1, logSqrt2Pi-0.5) }
