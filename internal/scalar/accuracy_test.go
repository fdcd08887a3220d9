package scalar

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// The references are Taylor series in math/big, which share nothing with the code under test.

const (
	precision = 160
	// anglePrecision leaves that many bits after the largest float64 is reduced by 2π.
	anglePrecision = 1024 + precision + 64
)

func exact(x float64) *big.Float { return new(big.Float).SetPrec(precision).SetFloat64(x) }

// series sums a term and those that next makes from it, numbered from 1, until they no longer count.
func series(term *big.Float, next func(term *big.Float, k float64)) *big.Float {
	sum := new(big.Float).Copy(term)
	for k := 1.0; term.Sign() != 0 && term.MantExp(nil) > sum.MantExp(nil)-int(sum.Prec()); k++ {
		next(term, k)
		sum.Add(sum, term)
	}
	return sum
}

// arcSeries returns atanh(s) if sign is 1, and atan(s) if it is -1.
func arcSeries(s *big.Float, sign float64) *big.Float {
	square := new(big.Float).Mul(s, s)
	return series(new(big.Float).Copy(s), func(term *big.Float, k float64) {
		term.Mul(term, square).Mul(term, exact(sign*(2*k-1))).Quo(term, exact(2*k+1))
	})
}

func inverse(x float64) *big.Float {
	return new(big.Float).SetPrec(anglePrecision).Quo(exact(1), exact(x))
}

var (
	halfLog2 = arcSeries(inverse(3), 1)
	// Euler: π/4 = atan(1/2) + atan(1/3).
	quarterPi = new(big.Float).Add(arcSeries(inverse(2), -1), arcSeries(inverse(3), -1))
)

func bigExp(x *big.Float) *big.Float {
	const halvings = 16
	small := new(big.Float).SetMantExp(x, -halvings)
	y := series(exact(1), func(term *big.Float, k float64) { term.Mul(term, small).Quo(term, exact(k)) })
	for range halvings {
		y.Mul(y, y)
	}
	return y
}

func bigLog(x float64) *big.Float {
	m, e := math.Frexp(x)
	if m < 0.7 {
		m, e = 2*m, e-1
	}
	s, whole := exact(m), exact(float64(e))
	y := arcSeries(s.Quo(exact(m-1), s.Add(s, exact(1))), 1)
	return y.SetMantExp(y.Add(y, whole.Mul(whole, halfLog2)), 1)
}

func bigLog1p(x float64) *big.Float {
	s := exact(x)
	y := arcSeries(s.Quo(exact(x), s.Add(s, exact(2))), 1)
	return y.SetMantExp(y, 1)
}

// bigSin returns the sine of x if odd is 1, and the cosine if it is 0.
func bigSin(x, odd float64) *big.Float {
	turn := new(big.Float).SetMantExp(quarterPi, 3)
	turns, _ := new(big.Float).Quo(exact(x), turn).Int(nil)
	r := turn.Sub(exact(x), turn.Mul(turn, new(big.Float).SetInt(turns))).SetPrec(precision)
	first := exact(1)
	if odd == 1 {
		first.Set(r)
	}
	return series(first, func(term *big.Float, k float64) {
		term.Mul(term, r).Mul(term, r).Quo(term, exact(-(2*k+odd)*(2*k+odd-1)))
	})
}

// ulps returns the error of got in units of the spacing of float64s at want, denormals included.
func ulps(got float64, want *big.Float) float64 {
	if nearest, _ := want.Float64(); math.IsInf(nearest, 0) && got == nearest {
		return 0
	}
	if math.IsNaN(got) {
		return math.Inf(1)
	}
	miss := new(big.Float).Sub(want, exact(got))
	size, _ := miss.SetMantExp(miss, -max(want.MantExp(nil)-53, -1074)).Float64()
	return math.Abs(size)
}

func TestErrorBounds(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	between := func(lo, hi float64) float64 { return lo + (hi-lo)*r.Float64() }
	pick := func(x ...float64) float64 { return x[r.IntN(len(x))] }
	sized := func(lo, hi int) float64 { return math.Ldexp(between(1, 2), lo+r.IntN(hi-lo)) }
	positive := func() float64 {
		return pick(sized(-1074, 1023), sized(-1074, -1020), between(0.5, 2), between(1.39, 1.43), 1+pick(-1, 1)*sized(-50, -2))
	}
	angle := func() float64 {
		const nearestToQuarterTurn = 6381956970095103 * 0x1p797 // of all float64s
		return pick(-1, 1) * pick(between(0, 7), sized(-60, 30), sized(30, 1023), float64(r.IntN(1e6))*(math.Pi/2), nearestToQuarterTurn)
	}
	for _, c := range []struct {
		name  string
		bound float64
		trial func() (x, got float64, want *big.Float)
	}{
		{"Exp", 1, func() (float64, float64, *big.Float) {
			x := pick(between(-750, 712), between(-746, -707), between(709, 710), between(-2, 2), -sized(-60, 0))
			return x, Exp(x), bigExp(exact(x))
		}},
		{"Log", 1, func() (float64, float64, *big.Float) {
			x := positive()
			return x, Log(x), bigLog(x)
		}},
		{"Pow", 1, func() (float64, float64, *big.Float) {
			x := positive()
			y := pick(between(-750, 712), between(-3, 3)) / math.Log(x)
			exponent := bigLog(x)
			return x, Pow(x, y), bigExp(exponent.Mul(exponent, exact(y)))
		}},
		{"Log1p", 2, func() (float64, float64, *big.Float) {
			x := pick(between(-0.8, 4), sized(-1074, -1), -sized(-60, -1))
			return x, Log1p(x), bigLog1p(x)
		}},
		{"LogGap", 16, func() (float64, float64, *big.Float) {
			x := pick(between(-0.8, 4), between(-0.3, 0.3), -sized(-60, -1))
			return x, LogGap(x), new(big.Float).Sub(exact(x), bigLog1p(x))
		}},
		{"Sin", 1, func() (float64, float64, *big.Float) {
			x := angle()
			return x, Sin(x), bigSin(x, 1)
		}},
		{"Cos", 1, func() (float64, float64, *big.Float) {
			x := angle()
			return x, Cos(x), bigSin(x, 0)
		}},
	} {
		var worst, at float64
		for range 10_000 {
			if x, got, want := c.trial(); ulps(got, want) > worst {
				worst, at = ulps(got, want), x
			}
		}
		t.Logf("%s: at most %.2f ulp", c.name, worst)
		if worst > c.bound {
			t.Errorf("%s is %.2f ulp out at %v, past its bound of %v", c.name, worst, at, c.bound)
		}
	}
}
