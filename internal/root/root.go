// Package root solves equations in one unknown. Gonum has a solver, but does not export it.
package root

import "math"

// Between returns the x between a and b at which f changes sign, to within tolerance. It returns NaN
// if f has the same sign at both ends, or is undefined where it is tried. The method is Ridders':
// it converges quadratically, and at least halves the bracket in each round.
func Between(f func(float64) float64, a, b, tolerance float64) float64 {
	fa, fb := f(a), f(b)
	switch {
	case fa == 0:
		return a
	case fb == 0:
		return b
	case !opposite(fa, fb):
		return math.NaN()
	}
	for previous := math.NaN(); ; {
		mid := a + (b-a)/2
		if math.Abs(b-a) <= tolerance || mid == a || mid == b {
			return mid
		}
		fm := f(mid)
		x := mid + (mid-a)*math.Copysign(1, fa)*fm/math.Sqrt(fm*fm-fa*fb)
		if !(x > min(a, b) && x < max(a, b)) {
			x = mid
		}
		fx := f(x)
		switch {
		case math.IsNaN(fm) || math.IsNaN(fx):
			return math.NaN()
		case fx == 0 || math.Abs(x-previous) <= tolerance/4:
			return x
		case opposite(fm, fx):
			a, fa, b, fb = mid, fm, x, fx
		case opposite(fa, fx):
			b, fb = x, fx
		default:
			a, fa = x, fx
		}
		previous = x
	}
}

// Near returns the root of a monotone f, looking ever further to both sides of guess, starting at
// the distance step. It returns NaN if there is none.
func Near(f func(float64) float64, guess, step, tolerance float64) float64 {
	for ; step > 0 && !math.IsInf(step, 0); step *= 4 {
		if x := Between(f, guess-step, guess+step, tolerance); !math.IsNaN(x) {
			return x
		}
	}
	return math.NaN()
}

func opposite(a, b float64) bool { return a < 0 && b > 0 || a > 0 && b < 0 }
