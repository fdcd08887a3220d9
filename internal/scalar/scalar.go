// Package scalar defines every operation of the step program on one float64.
//
// The results have the same bits on every processor. To keep it so, this package and its users
// round each product that feeds a sum, by float64(a*b), or fuse it on purpose, by math.FMA, and never call
// math.Exp and its kin, whose last bit varies.
//
// NaN means "undefined" and spreads as NA does in R. Its sign and payload carry no meaning.
// Any other non-zero value is true.
package scalar

import "math"

// Add returns a + b.
func Add(a, b float64) float64 { return a + b }

// Sub returns a - b.
func Sub(a, b float64) float64 { return a - b }

// Mul returns a * b, rounded so that it cannot fuse with a caller's sum.
func Mul(a, b float64) float64 { return float64(a * b) }

// Div returns a / b.
func Div(a, b float64) float64 { return float64(a / b) }

// Flow returns rate * x, but 0 when x is 0: nothing leaves an empty stage, even at an undefined rate.
func Flow(rate, x float64) float64 {
	if x == 0 {
		return 0
	}
	return float64(rate * x)
}

// Min returns the smaller of a and b, b on a tie, and NaN if either is NaN.
func Min(a, b float64) float64 {
	if a < b || math.IsNaN(a) {
		return a
	}
	return b
}

// Max returns the larger of a and b, b on a tie, and NaN if either is NaN.
func Max(a, b float64) float64 {
	if a > b || math.IsNaN(a) {
		return a
	}
	return b
}

// Less returns 1 if a < b, NaN if either is NaN, and otherwise 0.
func Less(a, b float64) float64 { return truth(a < b, a, b) }

// LessEq returns 1 if a ≤ b, NaN if either is NaN, and otherwise 0.
func LessEq(a, b float64) float64 { return truth(a <= b, a, b) }

// Equal returns 1 if a = b, NaN if either is NaN, and otherwise 0.
func Equal(a, b float64) float64 { return truth(a == b, a, b) }

// NotEqual returns 1 if a ≠ b, NaN if either is NaN, and otherwise 0.
func NotEqual(a, b float64) float64 { return truth(a != b, a, b) }

// And returns 0 if either side is 0, else NaN if either is NaN, and otherwise 1.
func And(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return truth(true, a, b)
}

// Or returns 1 if either side is true, else NaN if either is NaN, and otherwise 0.
func Or(a, b float64) float64 {
	if math.Abs(a) > 0 || math.Abs(b) > 0 {
		return 1
	}
	return truth(false, a, b)
}

// Not returns 1 for 0, NaN for NaN, and otherwise 0.
func Not(a float64) float64 { return Equal(a, 0) }

// truth turns a statement about a and b into a number, which is undefined if either of them is.
func truth(holds bool, a, b float64) float64 {
	switch {
	case math.IsNaN(a) || math.IsNaN(b):
		return math.NaN()
	case holds:
		return 1
	}
	return 0
}

// Select returns a if c is true, b if c is 0, and NaN if c is NaN. The branch not taken may be NaN.
func Select(c, a, b float64) float64 {
	switch {
	case math.IsNaN(c):
		return c
	case c == 0:
		return b
	}
	return a
}

// Neg returns -a.
func Neg(a float64) float64 { return -a }

// Abs returns |a|.
func Abs(a float64) float64 { return math.Abs(a) }

// Floor returns the largest whole number not above a.
func Floor(a float64) float64 { return math.Floor(a) }

// Round returns the nearest whole number, the even one on a tie, as R does.
func Round(a float64) float64 { return math.RoundToEven(a) }

// Sqrt returns the square root of a, or NaN if a is negative.
func Sqrt(a float64) float64 { return math.Sqrt(a) }
