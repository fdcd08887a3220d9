package draw

import (
	"math"

	"example.com/redd/internal/poly"
)

// The samplers take logarithms of ratios. Scaling the denominator by a power of two,
// in place of dividing first, makes each cost one division and not two.

// RatioBias turns the difference of two floats' bits into the exponent of the power of two nearest their ratio.
const RatioBias = 1023<<52 + 1<<51

// nearestPower returns 2ᵉ and its logarithm, such that x / (y 2ᵉ) lies between 2/3 and 3/2.
func nearestPower(x, y float64) (power, logPower float64) {
	exponent := (math.Float64bits(x) - math.Float64bits(y) + RatioBias) >> 52
	return math.Float64frombits(exponent << 52), float64(float64(int64(exponent)-1023) * math.Ln2)
}

// logNear returns log(x/y) + logPower, given the difference and the sum of x and y, whose ratio is near 1.
func logNear(difference, sum, logPower float64) float64 {
	s := difference / sum
	return math.FMA(s, poly.At(poly.LogRatio, s*s), logPower)
}

// logShift returns log((y+d)/y), to full precision however small d is.
func logShift(y, d float64) float64 {
	x := y + d
	power, logPower := nearestPower(x, y)
	scaled := float64(y * power)
	return logNear(y-scaled+d, x+scaled, logPower)
}
