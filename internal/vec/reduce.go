package vec

import (
	"math"

	"example.com/redd/internal/scalar"
)

// Within reports whether every lane of x lies in [lo, hi]. NaN does not.
func Within(x []float64, lo, hi float64) bool {
	if fast(x) {
		return withinAVX2(x, lo, hi)
	}
	for _, v := range x {
		if !(lo <= v && v <= hi) {
			return false
		}
	}
	return true
}

// Moments returns the sum of x, the sum of its squared deviations from its mean, and its extremes.
// If a lane is not finite, only the sum is of use. The sums are taken as Width interleaved ones, which are then folded in halves.
func Moments(x []float64) (sum, m2, lo, hi float64) {
	if fast(x) {
		return momentsAVX2(x)
	}
	var sums, squares, lows, highs [Width]float64
	for j := range Width {
		lows[j], highs[j] = math.Inf(1), math.Inf(-1)
	}
	for i, v := range x {
		j := i & (Width - 1)
		sums[j], lows[j], highs[j] = sums[j]+v, scalar.Min(lows[j], v), scalar.Max(highs[j], v)
	}
	sum = fold(&sums, scalar.Add)
	mean := float64(sum / float64(len(x)))
	for i, v := range x {
		squares[i&(Width-1)] += scalar.Mul(v-mean, v-mean)
	}
	return sum, fold(&squares, scalar.Add), fold(&lows, scalar.Min), fold(&highs, scalar.Max)
}

func fold(parts *[Width]float64, op func(a, b float64) float64) float64 {
	for half := Width / 2; half > 0; half /= 2 {
		for j := range half {
			parts[j] = op(parts[j], parts[j+half])
		}
	}
	return parts[0]
}

// A Term is the product of two operands, prepared for SumProducts. It sees later changes to their lanes.
type Term struct {
	a, b         []float64
	maskA, maskB int
	lanes        int
}

// NewTerm prepares a * b for columns of up to the given number of lanes.
func NewTerm(a, b []float64, lanes int) Term {
	if !Covers(a, lanes) || !Covers(b, lanes) {
		panic("vec: a term's operand is too short")
	}
	return Term{a, b, Mask(a), Mask(b), lanes}
}

// SumProducts sets dst to the sum of the terms, taken in order, rounding each product and each sum.
// The sum of no terms is 0.
func SumProducts(dst []float64, terms []Term) {
	for i := range terms {
		if terms[i].lanes < len(dst) {
			panic("vec: a term has too few lanes")
		}
	}
	switch {
	case len(terms) == 0:
		clear(dst)
	case fast(dst):
		sumProductsAVX2(dst, &terms[0], len(terms))
	default:
		for i := 0; i < len(dst); i += Width {
			sumWidth(dst, terms, i)
		}
	}
}

// sumWidth does the Width lanes from i on. It writes them last, since dst may be an operand.
func sumWidth(dst []float64, terms []Term, i int) {
	var sum [Width]float64
	a, b := terms[0].from(i)
	for j := range sum {
		sum[j] = scalar.Mul(a[j], b[j])
	}
	for k := 1; k < len(terms); k++ {
		a, b := terms[k].from(i)
		for j := range sum {
			sum[j] += scalar.Mul(a[j], b[j])
		}
	}
	copy(dst[i:], sum[:])
}

func (t *Term) from(i int) (a, b *[Width]float64) {
	return (*[Width]float64)(t.a[i&t.maskA:]), (*[Width]float64)(t.b[i&t.maskB:])
}
