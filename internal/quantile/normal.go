// Package quantile inverts distribution functions, with the same bits on every processor.
//
// A probability is passed as its normal score z, because a float64 cannot tell apart probabilities close to 1.
// The functions trust their arguments, which package stoch has checked.
package quantile

import (
	"math"

	"example.com/redd/internal/poly"
	"example.com/redd/internal/scalar"
)

// MaxScore is a normal score whose tail probability is too small for a float64.
const MaxScore = 40

// mills is the Chebyshev interpolant of (x+4) exp(x²/2) Φ(-x) as a function of (x-4)/(x+4), for 0 ≤ x ≤ 40.
var mills = []float64{
	0.7552851304157515, -0.6078966419718917, 0.38713740074221936, -0.1865218579596934, 0.06039657489067665,
	-0.007540188965625017, -0.0034796923618040597, 0.0016308184424805887, 0.00013334424978358428,
	-0.00023109482414997105, -1.9078434059248706e-06, 3.51442149682578e-05, 7.149308325478401e-07,
	-5.919013186154044e-06, -6.249906995369785e-07, 1.0200713392568465e-06, 2.6354310560684456e-07,
	-1.546196819122192e-07, -7.634712843441086e-08, 1.4842390072751344e-08, 1.3976528155950821e-08,
	-1.015295717649618e-11, -9.990624160023276e-10,
}

// scaledTail returns exp(x²/2) Φ(-x) for x ≥ 0. The fit stays close enough past MaxScore to steer a search.
func scaledTail(x float64) float64 { return poly.At(mills, (x-4)/(x+4)) / (x + 4) }

// NormalCDF returns Φ(z), the probability that a standard normal is below z.
func NormalCDF(z float64) float64 {
	if z == 0 {
		return 0.5
	}
	x := scalar.Min(math.Abs(z), MaxScore)
	square := float64(x * x)
	tail := float64(scalar.Exp(float64(-0.5*square)) * scaledTail(x))
	// In the far tail the rounding error of x² would cost three digits.
	tail = math.FMA(tail, -0.5*math.FMA(x, x, -square), tail)
	if z > 0 {
		return 1 - tail
	}
	return tail
}

// logNormalCDF returns log Φ(z).
func logNormalCDF(z float64) float64 {
	if z > 0 {
		return scalar.Log1p(-NormalCDF(-z))
	}
	return math.FMA(-0.5*z, z, scalar.Log(scaledTail(-z)))
}
