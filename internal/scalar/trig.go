package scalar

import (
	"math"
	"math/bits"

	"example.com/redd/internal/poly"
)

// Sin returns the sine of x radians within 1 ulp, for any finite x.
func Sin(x float64) float64 {
	if math.Signbit(x) {
		return -turnedSin(-x, 0)
	}
	return turnedSin(x, 0)
}

// Cos returns the cosine of x radians within 1 ulp, for any finite x.
func Cos(x float64) float64 { return turnedSin(math.Abs(x), 1) }

// turnedSin returns sin(x + quarters π/2) for x ≥ 0.
func turnedSin(x float64, quarters uint64) float64 {
	if !(x <= math.MaxFloat64) {
		return math.NaN()
	}
	whole, r, rLo := reduceAngle(x)
	quarters += whole
	z := float64(r * r)
	var y float64
	if quarters&1 == 0 {
		y = r + math.FMA(z*r, poly.At(poly.Sin, z), rLo*math.FMA(-0.5, z, 1))
	} else {
		lead, rest := orderedSum(1, float64(-0.5*z))
		y = lead + math.FMA(z*z, poly.At(poly.Cos, z), math.FMA(-r, rLo, rest))
	}
	if quarters&2 != 0 {
		return -y
	}
	return y
}

// twoOverPi is the binary expansion of 2/π, after one word for its whole part.
var twoOverPi = [...]uint64{
	0, 0xa2f9836e4e441529, 0xfc2757d1f534ddc0, 0xdb6295993c439041, 0xfe5163abdebbc561, 0xb7246e3a424dd2e0,
	0x06492eea09d1921c, 0xfe1deb1cb129a73e, 0xe88235f52ebb4484, 0xe99c7026b45f7e41, 0x3991d639835339f4,
	0x9c845f8bbdf9283b, 0x1ff897ffde05980f, 0xef2f118b5a0a6d1f, 0x6d367ecf27cb09b7, 0x4f463f669e5fea2d,
	0x7527bac7ebe5f17b, 0x3d0739f78a5292ea, 0x6bfb5fb11f8d5d08, 0x56033046fc7b6bab,
}

// reduceAngle writes x as quarters π/2 + r + rLo with |r| ≤ π/4, up to whole turns.
// It multiplies x by just those 192 bits of 2/π that matter at x's exponent (Payne and Hanek's method).
func reduceAngle(x float64) (quarters uint64, r, rLo float64) {
	const halfPiLo = 0x1.1a62633145c07p-54
	if x <= math.Pi/4 {
		return 0, x, 0
	}
	raw := math.Float64bits(x)
	mantissa, exponent := raw&(1<<52-1)|1<<52, int(raw>>52)-1075
	first := uint(exponent + 62) // earlier bits only add whole turns
	window := func(i uint) uint64 {
		i += first / 64
		return twoOverPi[i]<<(first%64) | twoOverPi[i+1]>>(64-first%64)
	}
	carried, low := bits.Mul64(mantissa, window(2))
	top, mid := bits.Mul64(mantissa, window(1))
	mid, carry := bits.Add64(mid, carried, 0)
	top += mantissa*window(0) + carry

	// The top two bits count quarters. The rest, read as signed, is the distance to the nearest quarter.
	quarters = (top + 1<<61) >> 62
	top, mid = top<<2|mid>>62, mid<<2|low>>62
	const limb = 1<<43 - 1
	hi, lo := orderedSum(float64(float64(int64(top)>>22)*0x1p-42), float64(float64((top<<21|mid>>43)&limb)*0x1p-85))
	hi, lo = orderedSum(hi, math.FMA(float64(mid&limb), 0x1p-128, lo))
	r = float64(hi * (math.Pi / 2))
	r, rLo = orderedSum(r, math.FMA(lo, math.Pi/2, math.FMA(hi, halfPiLo, math.FMA(hi, math.Pi/2, -r))))
	return quarters, r, rLo
}
