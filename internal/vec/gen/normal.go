package main

import (
	"github.com/mmcloughlin/avo/operand"

	"example.com/redd/internal/draw"
	"example.com/redd/internal/poly"
)

func normal() {
	sampler("uniform", false, 8, generatorSpills, func(g group, out operand.Mem) func(group) {
		gen := newGenerator(g)
		return func(g group) {
			u, _ := gen.uniforms(g)
			g.store(out, u)
		}
	})
	// The centre of draw.NormalScore, from the column u. It marks the lanes in the tails.
	sampler("normalCentre", false, 8, 0, func(_ group, out operand.Mem) func(group) {
		return func(g group) {
			q := sub(g.load(g.column("u")), num(0.5))
			g.mark("marks", is(abs(q), above, num(draw.CentreWidth)))
			g.store(out, mul(q, ratio(poly.NormalCentre, fnma(q, q, num(draw.CentreWidth*draw.CentreWidth)))))
		}
	})
	// Its tails. It marks the lanes that are further out still.
	sampler("normalTail", true, 8, 8, func(_ group, out operand.Mem) func(group) {
		return func(g group) {
			u := g.load(g.column("u"))
			sign := spill(and(sub(u, num(0.5)), signBit()))
			r := sqrt(neg(positiveLog(lesser(u, sub(num(1), u)))))
			g.mark("marks", is(r, above, num(draw.FarOut)))
			g.store(out, or(ratio(poly.NormalTail, sub(r, num(draw.TailOrigin))), sign))
		}
	})
}

func ratio(r poly.Ratio, x wide) wide {
	parts := horner(x, r.Num, r.Den)
	return div(parts[0], parts[1])
}
