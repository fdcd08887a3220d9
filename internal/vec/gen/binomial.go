package main

import (
	"math"
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"example.com/redd/internal/draw"
	"example.com/redd/internal/poly"
)

// The functions here are the twins of those with the same names in package draw.
// The batch's column p holds the smaller of p and 1-p, with its sign bit set where failures are counted.

// reciprocalTable holds 1, 1/2, 1/3, …
var reciprocalTable operand.Mem

func binomial() {
	survey("surveyBinomial", "n, p", func(x []wide) (n, p, allowed wide) {
		n, p = round(x[0]), held(x[1])
		inRange := and(between(n, num(0), num(draw.MaxCount)), between(p, num(0), num(1)))
		return abs(n), p, or(inRange, is(n, equal, num(0)))
	})
	survey("surveyPoisson", "mean", func(x []wide) (n, p, allowed wide) {
		mean := held(x[0])
		return num(draw.PoissonTrials), mul(mean, num(1/draw.PoissonTrials)), between(mean, num(0), num(draw.MaxCount))
	})
	var words []uint64
	for k := 1.0; k <= draw.InversionSteps; k++ {
		words = append(words, math.Float64bits(1/k))
	}
	reciprocalTable = table("reciprocals", words...)
	for _, listed := range []bool{false, true} {
		sampler("invert", listed, 16, generatorSpills+30, invert)
		sampler("propose", listed, 8, generatorSpills+8, func(g group, out operand.Mem) func(group) {
			return propose(out, newGenerator(g).centred)
		})
	}
	sampler("repropose", false, 8, 8, func(_ group, out operand.Mem) func(group) { return propose(out, recalled) })
	sampler("judge", true, 8, 26, judge)
}

// survey emits a kernel that fills the batch's columns n and p, and marks the lanes for each method.
// The other lanes have nothing to draw. They get their answers, and a p of 0 with which inversion gives the same.
func survey(name, operands string, read func(x []wide) (n, p, allowed wide)) {
	kernel(name+"(b *Batch, out, "+operands+" []float64)", func() {
		columns := columnsOf(operands)
		batch, out := argument("b"), operand.Mem{Base: base("out")}
		loop(length("out"), groupWays*vectorLanes, func(i reg.GPVirtual) {
			g := group{batch: batch, i: i}
			n, p, allowed := read(columns.at(i, groupWays))
			n = choose(allowed, n, num(math.NaN()))
			flip := or(is(p, above, num(0.5)), is(n, unordered, n))
			p = lesser(p, sub(num(1), p))
			mean := mul(n, p)
			drawn := is(mean, above, num(0))
			g.store(g.column("n"), n)
			g.store(g.column("p"), or(and(p, drawn), and(flip, signBit())))
			g.store(out, and(flip, n))
			g.mark("drawn", drawn)
			g.mark("large", is(mean, atLeast, num(draw.RejectionFrom)))
		})
	})
}

// unflip turns a count of the rarer outcome into one of successes, and back.
func unflip(k, n, signedP wide) wide { return choose(signedP, sub(n, k), k) }

func invert(g group, out operand.Mem) func(group) {
	gen := newGenerator(g)
	reciprocals := asm.GP64()
	asm.LEAQ(reciprocalTable, reciprocals)
	return func(g group) {
		n, signedP := slices.Concat(g.keep("n"), g.second().keep("n")), slices.Concat(g.keep("p"), g.second().keep("p"))
		p := abs(signedP)
		odds := div(p, sub(num(1), p))
		lead := spill(mul(odds, add(n, num(1))))
		odds = spill(odds)
		logZero := spill(mul(n, shifted(num(1), neg(p)).log()))
		mass := exp(logZero)
		u, _ := gen.uniforms(g)
		u = spill(u)
		next, _ := gen.uniforms(g.second())
		left := sub(sub(slices.Concat(held(u), next), num(draw.InversionMargin)), mass)

		// A lane that has run out stays so, and the others count on.
		k := clone(slices.Repeat(num(0), len(n)))
		done := newLabel("done")
		loop(operand.U8(draw.InversionSteps), 1, func(step reg.GPVirtual) {
			var anyLeft wide
			for i := range left {
				more := is(left[i:i+1], above, num(0))
				update(asm.VPSUBQ, k[i:i+1], more)
				anyLeft = fold(or, append(anyLeft, more...))
			}
			asm.VTESTPD(anyLeft[0], anyLeft[0])
			asm.JEQ(done)
			reciprocal := broadcast(operand.Mem{Base: reciprocals, Index: step, Scale: 8})
			for i := range mass {
				update(asm.VMULPD, mass[i:i+1], fms(reciprocal, lead[i:i+1], odds[i:i+1]))
			}
			update(asm.VSUBPD, left, mass)
		})
		asm.Label(string(done))
		k = unflip(whole(k, 0), n, signedP)
		g.store(out, k[:groupWays])
		g.second().store(out, k[groupWays:])
	}
}

// spread and hat are the two halves of newHat.
func spread(n, p wide) (mean, sd wide) {
	mean = mul(n, p)
	return mean, sqrt(mul(mean, sub(num(1), p)))
}

func hat(sd, p wide) (a, b wide) {
	b = fma(sd, num(draw.HatB1), num(draw.HatB0))
	return fma(b, num(draw.HatA1), fma(p, num(draw.HatAP), num(draw.HatA0))), b
}

// centred returns a group's first uniform numbers less ½, and its second ones, and keeps both in the batch.
func (gen generator) centred(g group) (u, v wide) {
	u, second := gen.uniforms(g)
	u, v = sub(u, num(0.5)), second()
	g.store(g.column("u"), u)
	g.store(g.column("v"), v)
	return u, v
}

// recalled returns what centred has kept.
func recalled(g group) (u, v wide) { return g.load(g.column("u")), g.load(g.column("v")) }

// propose writes a candidate for each lane, and marks it unless the squeeze accepts it.
func propose(out operand.Mem, uniforms func(group) (u, v wide)) func(group) {
	return func(g group) {
		// The square root comes first, so that it runs beside the generator.
		n, signedP := g.keep("n"), g.keep("p")
		p := abs(signedP)
		mean, sd := spread(n, p)
		centre, p := spill(add(mean, num(0.5))), spill(p)

		u, v := uniforms(g)
		edge := sub(num(0.5), abs(u))
		stretched := div(add(u, u), edge)
		a, b := hat(sd, p)
		g.mark("marks", or(is(edge, below, num(draw.SqueezeEdge)), is(mul(sub(num(draw.SqueezeTop), v), b), below, num(draw.SqueezeDip))))
		g.store(out, unflip(floor(fma(a, stretched, fma(b, u, centre))), n, signedP))
	}
}

// judge marks the candidates that the exact test rejects. Its three logarithms, for the successes,
// the failures and the hat, are started apart and finished side by side.
func judge(_ group, out operand.Mem) func(group) {
	return func(g group) {
		n, signedP := g.load(g.column("n")), g.load(g.column("p"))
		p := abs(signedP)
		mean, sd := spread(n, p)
		mu := add(mean, p)
		p = spill(p)
		k := unflip(g.load(out), n, signedP)
		possible := spill(between(k, num(0), n))
		xy := spill(add(slices.Concat(k, sub(n, k)), num(0.5)))
		shift := sub(add(k, num(0.5)), mu)
		successes := shifted(mu, shift).spill()
		failures := shifted(sub(add(n, num(1)), mu), neg(shift)).spill()

		edge := sub(num(0.5), abs(g.load(g.column("u"))))
		square := mul(edge, edge)
		top := mul(g.load(g.column("v")), square)
		a, b := hat(sd, p)
		bottom := mul(fma(b, square, a), b)
		top = mul(top, mul(fma(b, num(draw.HatScale1), num(draw.HatScale0)), sd))
		power, logPower := nearestPower(top, bottom)
		bottom = mul(bottom, power)
		height := reduced{div(sub(top, bottom), add(top, bottom)), logPower}.spill()

		rest := spill(factorialRest(xy))
		logs := reduced{
			slices.Concat(successes.s, failures.s, height.s),
			slices.Concat(successes.logPower, failures.logPower, height.logPower),
		}.log()
		sides := fma(xy, logs[:len(xy)], rest)
		drop := add(sides[:groupWays], sides[groupWays:])
		accepted := and(is(add(logs[len(xy):], drop), atMost, num(0)), possible)
		g.mark("marks", xor(accepted, bits(math.MaxUint64)))
	}
}

func factorialRest(x wide) wide {
	parts := horner(mul(x, x), poly.Factorial.Num, poly.Factorial.Den)
	return div(parts[0], mul(parts[1], x))
}

// nearestPower spills logPower.
func nearestPower(x, y wide) (power, logPower wide) {
	exponent := shiftRight(addBits(subBits(x, y), bits(draw.RatioBias)), 52)
	logPower = spill(mul(whole(exponent, 1023), num(math.Ln2)))
	return shiftLeft(exponent, 52), logPower
}

// A reduced ratio is draw's logNear halfway through, with its division done.
type reduced struct{ s, logPower wide }

func (r reduced) spill() reduced { return reduced{spill(r.s), r.logPower} }

func (r reduced) log() wide { return fma(polynomial(poly.LogRatio, mul(r.s, r.s)), r.s, r.logPower) }

// shifted is the first half of logShift.
func shifted(y, d wide) reduced {
	x := add(y, d)
	power, logPower := nearestPower(x, y)
	scaled := mul(y, power)
	sum := add(x, scaled)
	return reduced{div(add(sub(y, scaled), d), sum), logPower}
}
