package stoch

import (
	"math"

	"example.com/redd/internal/draw"
	"example.com/redd/internal/quantile"
)

// Quantile returns the quantile of d at the probability whose normal score is z, or NaN if d does not allow a and b.
// For a count it is the smallest one whose cumulative probability reaches that probability.
// So a standard normal z gives a draw from d, and correlated scores give correlated draws.
//
// Quantile(Uniform, z, 0, 0) is the normal distribution function, kept inside (0, 1) as a Uniform draw is.
// Except for Normal, a score beyond ±40 counts as ±40.
func Quantile(d Dist, z, a, b float64) float64 {
	if d == Normal || math.IsNaN(z) {
		return z
	}
	if value, ok := d.settled(a, b); ok {
		return value
	}
	z = min(max(z, -quantile.MaxScore), quantile.MaxScore)
	switch d {
	case Uniform:
		return min(max(quantile.NormalCDF(z), math.SmallestNonzeroFloat64), 1-0x1p-53)
	case Gamma:
		return float64(quantile.Gamma(z, a) * b)
	case Beta:
		return quantile.Beta(z, a, b)
	case Binomial:
		return quantile.Binomial(z, math.RoundToEven(a), b)
	case Poisson:
		return quantile.NegBinomial(z, a, math.Inf(1))
	default:
		return quantile.NegBinomial(z, a, b)
	}
}

// NormalScore returns the z below which a standard normal falls with probability u.
// It is -Inf at 0, +Inf at 1, and NaN outside them.
func NormalScore(u float64) float64 { return draw.NormalScore(u) }
