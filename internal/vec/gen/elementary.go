package main

import (
	"math"

	"example.com/redd/internal/poly"
	"example.com/redd/internal/scalar"
)

// The functions here are the twins of those with the same names in package scalar.

func elementary() {
	unary("exp", shape{ways: 4, rounds: 1, spills: 4}, exp)
	unary("log", shape{ways: 4, rounds: 1, spills: 12}, func(x wide) wide { return logEdges(x, positiveLog(x)) })
	binary("pow", shape{ways: 2, rounds: 1, spills: 8}, pow)
}

// exp spills one wide value.
func exp(x wide) wide {
	shifted, k, r := reduceExp(x)
	r = fma(k, num(-poly.Ln2Lo), r)
	p := polynomial(poly.Exp, r)
	return scale(add(fma(mul(r, r), p, r), num(1)), shifted)
}

func reduceExp(x wide) (shifted, k, r wide) {
	x = lesser(num(scalar.ExpMax), greater(num(scalar.ExpMin), x))
	shifted = fma(x, num(math.Log2E), num(scalar.ExpShift))
	k = sub(shifted, num(scalar.ExpShift))
	shifted = spill(shifted)
	return shifted, k, fma(k, num(-poly.Ln2Hi), x)
}

func scale(y, shifted wide) wide {
	shifted = held(shifted)
	half := shiftRight(shifted, 1)
	rest := subBits(shifted, half)
	return mul(mul(y, shiftLeft(half, 52)), shiftLeft(rest, 52))
}

// positiveLog is scalar.Log for a positive finite x. It spills three wide values.
func positiveLog(x wide) wide {
	e, f := reduceLog(x)
	s := div(f, add(f, num(2)))
	halfSquare := spill(mul(mul(f, num(0.5)), f))
	f = spill(f)
	z := mul(s, s)
	series := fma(z, polynomial(poly.Log, z), halfSquare)
	small := fma(s, series, mul(e, num(poly.Ln2Lo)))
	return fma(e, num(poly.Ln2Hi), sub(f, sub(halfSquare, small)))
}

// logEdges replaces y where x is not positive and finite.
func logEdges(x, y wide) wide {
	var result wide
	for i := range x {
		x, y := held(x[i:i+1]), y[i:i+1]
		y = choose(is(x, equal, num(0)), num(math.Inf(-1)), y)
		y = choose(is(x, equal, infinity()), x, y)
		result = append(result, or(y, is(x, notAtLeast, num(0)))...)
	}
	return result
}

// reduceLog spills e.
func reduceLog(x wide) (e, f wide) {
	x = held(x)
	// Adding 54 to the exponent of 1 makes the factor that lifts a denormal.
	lift := and(is(x, below, num(0x1p-1022)), bits(54<<52))
	x = mul(x, addBits(lift, num(1)))
	offset := addBits(x, bits(1023<<52-scalar.SqrtHalfBits))
	e = spill(whole(subBits(addBits(shiftRight(offset, 52), bits(54)), shiftRight(lift, 52)), 1023+54))
	return e, sub(addBits(and(offset, bits(1<<52-1)), bits(scalar.SqrtHalfBits)), num(1))
}

func orderedSum(a, b wide) (sum, rest wide) {
	sum = add(a, b)
	return sum, add(sub(a, sum), b)
}

func longLog(x wide) (hi, lo wide) {
	e, f := reduceLog(x)
	den, denLo := orderedSum(num(2), f)
	inverse := div(num(1), den)
	s := mul(f, inverse)
	sLo := spill(mul(fnma(s, denLo, fnma(s, den, f)), inverse))

	z := mul(s, s)
	cube := mul(z, s)
	cubeLo := fma(fms(s, s, z), s, fms(z, s, cube))
	third := mul(cube, num(2.0/3))
	lo = fma(cubeLo, num(2.0/3), fms(cube, num(2.0/3), third))
	lo = fma(cube, fma(z, polynomial(poly.LongLog, z), num(poly.TwoThirdsLo)), lo)
	lo = fma(add(sLo, sLo), add(fma(z, z, z), num(1)), lo)

	hi, rest := orderedSum(add(s, s), third)
	lo = add(lo, rest)
	hi, rest = orderedSum(mul(e, num(poly.Ln2Hi)), hi)
	return orderedSum(hi, fma(e, num(poly.Ln2Lo), add(lo, rest)))
}

func positivePow(x, y wide) wide {
	logHi, logLo := longLog(x)
	logHi = logEdges(x, logHi)
	hi := mul(y, logHi)
	lo := and(fma(y, logLo, fms(y, logHi, hi)), is(abs(hi), below, num(-scalar.ExpMin)))
	shifted, k, r := reduceExp(hi)
	r, lo = orderedSum(r, fma(k, num(-poly.Ln2Lo), lo))
	lead, rest := orderedSum(num(1), r)
	rest = fma(lo, lead, rest)
	rest = fma(mul(r, r), polynomial(poly.Exp, r), rest)
	return scale(add(lead, rest), shifted)
}

func pow(x, y wide) wide {
	size := spill(abs(x))
	power := positivePow(size, y)
	x, y = held(x), held(y)
	power = choose(or(is(y, equal, num(0)), is(size, equal, num(1))), num(1), power)
	isWhole := is(floor(y), equal, y)
	half := mul(y, num(0.5))
	odd := and(isWhole, is(floor(half), notEqual, half))
	power = or(power, and(odd, and(x, signBit())))
	noRealRoot := unless(isWhole, and(is(x, below, num(0)), is(size, below, infinity())))
	return or(power, or(noRealRoot, is(x, unordered, y)))
}
