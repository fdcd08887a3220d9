package scalar

import (
	"math"

	"example.com/redd/internal/poly"
)

// Constants of Exp that its vector twin shares.
const (
	// ExpMin and ExpMax lie just past the arguments at which Exp reaches 0 and +Inf.
	ExpMin = -746
	ExpMax = 710
	// ExpShift is the addend that rounds a number to a whole k and leaves k plus two exponent biases in the low bits.
	ExpShift = 0x1.8p52 + 2*1023
)

// Exp returns eˣ within 1 ulp.
func Exp(x float64) float64 {
	shifted, k, r := reduceExp(x)
	r = math.FMA(k, -poly.Ln2Lo, r)
	return scale(1+math.FMA(r*r, poly.At(poly.Exp, r), r), shifted)
}

// reduceExp writes x as k Ln2Hi + r, exactly, with k whole and r small. shifted is k + ExpShift.
func reduceExp(x float64) (shifted, k, r float64) {
	x = Min(Max(x, ExpMin), ExpMax)
	shifted = math.FMA(x, math.Log2E, ExpShift)
	k = shifted - ExpShift
	return shifted, k, math.FMA(k, -poly.Ln2Hi, x)
}

// scale returns y 2ᵏ, given k + ExpShift. Two factors reach the denormals and infinity with no special case.
func scale(y, shifted float64) float64 {
	both := math.Float64bits(shifted)
	half := both >> 1
	return float64(y * math.Float64frombits(half<<52) * math.Float64frombits((both-half)<<52))
}

// Pow returns xʸ within 1 ulp, and exactly where the answer is a normal float64.
// Its special cases are C's, except that NaN in either argument always gives NaN.
func Pow(x, y float64) float64 {
	size := math.Abs(x)
	whole := math.Floor(y) == y
	if math.IsNaN(x) || math.IsNaN(y) || x < 0 && size <= math.MaxFloat64 && !whole {
		return math.NaN()
	}
	power := 1.0
	if y != 0 && size != 1 {
		power = positivePow(size, y)
	}
	if half := float64(y / 2); whole && math.Floor(half) != half {
		return math.Copysign(power, x)
	}
	return power
}

// positivePow is exp(y log x), with the exponent held in two doubles because its absolute error is
// the result's relative error.
func positivePow(x, y float64) float64 {
	if x == 0 || x > math.MaxFloat64 {
		return Exp(float64(y * Log(x)))
	}
	logHi, logLo := longLog(x)
	hi := float64(y * logHi)
	lo := 0.0
	if math.Abs(hi) < -ExpMin {
		lo = math.FMA(y, logLo, math.FMA(y, logHi, -hi))
	}
	shifted, k, r := reduceExp(hi)
	r, lo = orderedSum(r, math.FMA(k, -poly.Ln2Lo, lo))
	lead, rest := orderedSum(1, r)
	rest = math.FMA(r*r, poly.At(poly.Exp, r), math.FMA(lo, lead, rest))
	return scale(lead+rest, shifted)
}

// orderedSum returns a + b and its rounding error, which is exact if |a| ≥ |b| or a is 0 (Dekker 1971).
func orderedSum(a, b float64) (sum, rest float64) {
	sum = a + b
	return sum, a - sum + b
}
