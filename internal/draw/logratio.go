package draw

import (
	"math"

	"example.com/redd/internal/poly"
)

// The samplers take logarithms of ratios. Scaling the denominator by a power of two,
// in place of dividing first, makes each cost one division and not two.

// RatioBias, added to the difference of two floats' bits, rounds it to the exponent of a third.
const RatioBias = 1023<<52 + 1<<51

// nearestPower returns 2ᵉ and e such that x / (y 2ᵉ) lies between 2/3 and 3/2.
func nearestPower(x, y float64) (power, e float64) {
	exponent := (math.Float64bits(x) - math.Float64bits(y) + RatioBias) >> 52
	return math.Float64frombits(exponent << 52), float64(int64(exponent) - 1023)
}

// logNear returns log(2ᵉ x/y), given the difference and the sum of x and y, whose ratio is near 1.
func logNear(difference, sum, e float64) float64 {
	s := difference / sum
	z := s * s
	return math.FMA(s, math.FMA(z, poly.At(poly.LogRatio, z), 2), e*math.Ln2)
}

// logShift returns log((y+d)/y), to full precision however small d is.
func logShift(y, d float64) float64 {
	x := y + d
	power, e := nearestPower(x, y)
	scaled := float64(y * power)
	return logNear(y-scaled+d, x+scaled, e)
}
