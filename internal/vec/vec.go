// Package vec applies the operations of package scalar to columns of lanes, with the same bits.
//
// The length of dst is a multiple of Width. An operand is at least as long as dst, or else exactly
// Width long and repeated, which is how constants are passed. dst may be the same column as any operand.
package vec

import "example.com/redd/internal/scalar"

// Width is the number of lanes that a kernel takes at a time.
const Width = 16

// Add sets each lane of dst to [scalar.Add] of a and b.
func Add(dst, a, b []float64) { binary(dst, a, b, scalar.Add) }

// Sub sets each lane of dst to [scalar.Sub] of a and b.
func Sub(dst, a, b []float64) { binary(dst, a, b, scalar.Sub) }

// Mul sets each lane of dst to [scalar.Mul] of a and b.
func Mul(dst, a, b []float64) { binary(dst, a, b, scalar.Mul) }

// Div sets each lane of dst to [scalar.Div] of a and b.
func Div(dst, a, b []float64) { binary(dst, a, b, scalar.Div) }

// Pow sets each lane of dst to [scalar.Pow] of a and b.
func Pow(dst, a, b []float64) { binary(dst, a, b, scalar.Pow) }

// Min sets each lane of dst to [scalar.Min] of a and b.
func Min(dst, a, b []float64) { binary(dst, a, b, scalar.Min) }

// Max sets each lane of dst to [scalar.Max] of a and b.
func Max(dst, a, b []float64) { binary(dst, a, b, scalar.Max) }

// Less sets each lane of dst to [scalar.Less] of a and b.
func Less(dst, a, b []float64) { binary(dst, a, b, scalar.Less) }

// LessEq sets each lane of dst to [scalar.LessEq] of a and b.
func LessEq(dst, a, b []float64) { binary(dst, a, b, scalar.LessEq) }

// Equal sets each lane of dst to [scalar.Equal] of a and b.
func Equal(dst, a, b []float64) { binary(dst, a, b, scalar.Equal) }

// NotEqual sets each lane of dst to [scalar.NotEqual] of a and b.
func NotEqual(dst, a, b []float64) { binary(dst, a, b, scalar.NotEqual) }

// And sets each lane of dst to [scalar.And] of a and b.
func And(dst, a, b []float64) { binary(dst, a, b, scalar.And) }

// Or sets each lane of dst to [scalar.Or] of a and b.
func Or(dst, a, b []float64) { binary(dst, a, b, scalar.Or) }

// Flow sets each lane of dst to [scalar.Flow] of a and b.
func Flow(dst, a, b []float64) { binary(dst, a, b, scalar.Flow) }

// Neg sets each lane of dst to [scalar.Neg] of a.
func Neg(dst, a []float64) { unary(dst, a, scalar.Neg) }

// Not sets each lane of dst to [scalar.Not] of a.
func Not(dst, a []float64) { unary(dst, a, scalar.Not) }

// Abs sets each lane of dst to [scalar.Abs] of a.
func Abs(dst, a []float64) { unary(dst, a, scalar.Abs) }

// Floor sets each lane of dst to [scalar.Floor] of a.
func Floor(dst, a []float64) { unary(dst, a, scalar.Floor) }

// Round sets each lane of dst to [scalar.Round] of a.
func Round(dst, a []float64) { unary(dst, a, scalar.Round) }

// Sqrt sets each lane of dst to [scalar.Sqrt] of a.
func Sqrt(dst, a []float64) { unary(dst, a, scalar.Sqrt) }

// Exp sets each lane of dst to [scalar.Exp] of a.
func Exp(dst, a []float64) { unary(dst, a, scalar.Exp) }

// Log sets each lane of dst to [scalar.Log] of a.
func Log(dst, a []float64) { unary(dst, a, scalar.Log) }

// Sin sets each lane of dst to [scalar.Sin] of a.
func Sin(dst, a []float64) { unary(dst, a, scalar.Sin) }

// Cos sets each lane of dst to [scalar.Cos] of a.
func Cos(dst, a []float64) { unary(dst, a, scalar.Cos) }

// Select sets each lane of dst to [scalar.Select] of c, a and b.
func Select(dst, c, a, b []float64) {
	for i := range dst {
		dst[i] = scalar.Select(c[i&mask(c)], a[i&mask(a)], b[i&mask(b)])
	}
}

// mask turns a lane's number into its index in the operand x.
func mask(x []float64) int {
	if len(x) == Width {
		return Width - 1
	}
	return -1
}

func unary(dst, a []float64, op func(float64) float64) {
	ma := mask(a)
	for i := range dst {
		dst[i] = op(a[i&ma])
	}
}

func binary(dst, a, b []float64, op func(a, b float64) float64) {
	ma, mb := mask(a), mask(b)
	for i := range dst {
		dst[i] = op(a[i&ma], b[i&mb])
	}
}

// Within reports whether every lane of x lies in [lo, hi]. NaN does not.
func Within(x []float64, lo, hi float64) bool {
	for _, v := range x {
		if !(lo <= v && v <= hi) {
			return false
		}
	}
	return true
}

// Moments returns the sum of x, the sum of squared deviations from its mean, and its extremes.
func Moments(x []float64) (sum, m2, lo, hi float64) {
	lo, hi = x[0], x[0]
	for _, v := range x {
		sum, lo, hi = sum+v, min(lo, v), max(hi, v)
	}
	for _, v := range x {
		d := v - sum/float64(len(x))
		m2 += float64(d * d)
	}
	return sum, m2, lo, hi
}

// A Term is the product of two operands, prepared for SumProducts.
type Term struct{ a, b []float64 }

// NewTerm prepares a * b for columns of up to the given number of lanes.
func NewTerm(a, b []float64, lanes int) Term {
	return Term{a[:min(len(a), lanes)], b[:min(len(b), lanes)]}
}

// SumProducts sets dst to the sum of the terms, taken in order, rounding each product and each sum.
func SumProducts(dst []float64, terms []Term) {
	for i := range dst {
		sum := 0.0
		for j, t := range terms {
			if p := float64(t.a[i&mask(t.a)] * t.b[i&mask(t.b)]); j == 0 {
				sum = p
			} else {
				sum += p
			}
		}
		dst[i] = sum
	}
}
