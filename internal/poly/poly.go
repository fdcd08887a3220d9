// Package poly holds the polynomials behind the elementary functions and the samplers.
// The Go code and the generator of the vector kernels both read them here, so the two cannot drift apart.
// Coefficients start from the constant term.
package poly

import "math"

// At evaluates the polynomial c at x by Horner's rule, rounding once a step.
func At(c []float64, x float64) float64 {
	y := c[len(c)-1]
	for i := len(c) - 2; i >= 0; i-- {
		y = math.FMA(y, x, c[i])
	}
	return y
}

// Constants split into a leading double and what it leaves over.
const (
	Ln2Hi       = 0x1.62e42fefa2p-1 // short enough for its product with any exponent to be exact
	Ln2Lo       = 0x1.9ef35793c7673p-41
	TwoThirdsLo = 0x1.5555555555555p-55
)

// These are Chebyshev interpolants, from chebyfit of mpmath at 60 digits.
// Each comment gives the function, the range and the error before the coefficients were rounded.
var (
	// Exp is (exp(r) - 1 - r) / r² for |r| ≤ log(2)/2, within 2e-18.
	Exp = []float64{
		0.5, 0.1666666666666667, 0.04166666666666667, 0.008333333333326136, 0.0013888888888883748,
		0.00019841269874820627, 2.4801587325547743e-05, 2.7557255400206422e-06, 2.75572736431103e-07,
		2.5105217004720745e-08, 2.0914686968086876e-09,
	}
	// Log is (2 atanh(s) - 2s) / s³ as a function of s², for |s| ≤ 3 - 2√2, within 4e-16.
	Log = []float64{
		0.666666666666667, 0.3999999999989889, 0.28571428626253836, 0.22222211089379496, 0.1818289243253687,
		0.15331611722055008, 0.14617807153417325,
	}
	// LongLog is (2 atanh(s) - 2s - 2s³/3) / s⁵ as a function of s², for |s| ≤ 3 - 2√2, within 2e-18.
	LongLog = []float64{
		0.4, 0.2857142857142937, 0.22222222221652765, 0.18181818336099848, 0.1538459488700718,
		0.1333480879881234, 0.11706126464563398, 0.11724327060846747,
	}
	// Sin is (sin(r) - r) / r³ as a function of r², for |r| ≤ π/4, within 2e-20.
	Sin = []float64{
		-0.16666666666666666, 0.008333333333333331, -0.0001984126984126504, 2.755731921932058e-06,
		-2.50521062259944e-08, 1.6058530596645953e-10, -7.586636882825159e-13,
	}
	// Cos is (cos(r) - 1 + r²/2) / r⁴ as a function of r², for |r| ≤ π/4, within 2e-18.
	Cos = []float64{
		0.041666666666666664, -0.0013888888888887389, 2.48015872987544e-05, -2.755731726587808e-07,
		2.087614504941318e-09, -1.138254464534925e-11,
	}
)
