package scalar

import (
	"math"

	"example.com/redd/internal/poly"
)

// SqrtHalfBits is the bit pattern of √½, where the range of a logarithm's reduced argument starts.
const SqrtHalfBits = 0x3fe6a09e667f3bcd

// Log returns the natural logarithm of x within 1 ulp: -Inf at 0, and NaN below it.
func Log(x float64) float64 {
	switch {
	case x == 0:
		return math.Inf(-1)
	case x < 0:
		return math.NaN()
	case !(x <= math.MaxFloat64):
		return x
	}
	// With s = f/(2+f), log(1+f) = 2 atanh(s) = f - f²/2 + s(f²/2 + s²P(s²)), whose leading term is exact.
	e, f := reduceLog(x)
	s := f / (2 + f)
	z := s * s
	halfSquare := float64(0.5 * f * f)
	small := math.FMA(s, math.FMA(z, poly.At(poly.Log, z), halfSquare), e*poly.Ln2Lo)
	return math.FMA(e, poly.Ln2Hi, f-(halfSquare-small))
}

// reduceLog writes a positive finite x as 2ᵉ(1+f), exactly, with √½ ≤ 1+f < √2.
func reduceLog(x float64) (e, f float64) {
	if x < 0x1p-1022 {
		x, e = x*0x1p54, -54
	}
	offset := math.Float64bits(x) - SqrtHalfBits
	return e + float64(int64(offset)>>52), math.Float64frombits(offset&(1<<52-1)+SqrtHalfBits) - 1
}

// longLog returns the logarithm of a positive finite x as a sum of two doubles, good to about 64 bits.
// It sums 2s + 2s³/3 + s⁵P(s²), carrying the rounding errors of the first two terms.
func longLog(x float64) (hi, lo float64) {
	e, f := reduceLog(x)
	den, denLo := orderedSum(2, f)
	inverse := 1 / den
	s := float64(f * inverse)
	sLo := float64(math.FMA(-s, denLo, math.FMA(-s, den, f)) * inverse)

	z := float64(s * s)
	cube := float64(z * s)
	cubeLo := math.FMA(math.FMA(s, s, -z), s, math.FMA(z, s, -cube))
	third := float64(cube * (2.0 / 3))
	lo = math.FMA(cubeLo, 2.0/3, math.FMA(cube, 2.0/3, -third))
	lo = math.FMA(cube, math.FMA(z, poly.At(poly.LongLog, z), poly.TwoThirdsLo), lo)
	// The derivative of 2 atanh(s) is 2(1 + s² + s⁴ + …).
	lo = math.FMA(sLo+sLo, 1+math.FMA(z, z, z), lo)

	hi, rest := orderedSum(s+s, third)
	lo += rest
	hi, rest = orderedSum(float64(e*poly.Ln2Hi), hi)
	return orderedSum(hi, math.FMA(e, poly.Ln2Lo, lo+rest))
}

// Log1p returns log(1+x) within 2 ulp, however small x is.
func Log1p(x float64) float64 {
	sum := 1 + x
	switch {
	case sum == 1:
		return x
	case sum == 0 || sum > 0x1p53:
		return Log(sum)
	}
	return Log(sum) + (x-(sum-1))/sum
}

// LogGap returns x - log(1+x), with no cancellation at small x.
func LogGap(x float64) float64 {
	if !(math.Abs(x) < 0.29) {
		return x - Log1p(x)
	}
	s := x / (2 + x)
	z := s * s
	return float64(s * math.FMA(-z, poly.At(poly.LongLog, z)*z, math.FMA(-z, 2.0/3, x)))
}
