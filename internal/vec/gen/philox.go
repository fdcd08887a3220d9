package main

import (
	"github.com/mmcloughlin/avo/reg"

	"example.com/redd/internal/draw"
)

// A generator is the twin of draw's philox. Each 32-bit word lies in the low half of a lane.
// The high half may hold anything, since the multiplication ignores it.
type generator struct {
	keys                 [draw.Rounds][2]wide
	first, step, attempt wide
}

// generatorSpills is the stack that newGenerator takes.
const generatorSpills = 2*draw.Rounds + 3

func newGenerator(g group) generator {
	word := func(name string, offset int) wide {
		return each(1, func(_ int, dst reg.VecVirtual) { asm.VPBROADCASTD(g.column(name).Offset(offset), dst) })
	}
	gen := generator{first: spill(word("first", 0)), step: spill(word("step", 0)), attempt: spill(word("attempt", 0))}
	for half, bump := range []uint64{draw.Bump0, draw.Bump1} {
		key := word("key", 4*half)
		for round := range gen.keys {
			gen.keys[round][half] = spill(addBits(key, bits(bump*uint64(round))))
		}
	}
	return gen
}

// uniforms returns the group's first uniform numbers, and a function that finishes the second ones.
func (gen generator) uniforms(g group) (u wide, v func() wide) {
	const swapHalves = 0b10110001
	times := func(c wide, m uint64) wide { return either(asm.VPMULUDQ, c, bits(m)) }
	mix := func(a, b wide) wide { return either(fixed(asm.VPXOR), a, b) }

	c0, c1, c2, c3 := addBits(g.numbers(), gen.first), gen.step, gen.attempt, bits(0)
	for _, key := range gen.keys[:draw.Rounds-1] {
		p0, p1 := times(c0, draw.Mul0), times(c2, draw.Mul1)
		c0 = mix(mix(c1, key[0]), withCode(asm.VPSHUFD, swapHalves, p1))
		c2 = mix(mix(c3, key[1]), withCode(asm.VPSHUFD, swapHalves, p0))
		c1, c3 = p1, p0
	}
	// In the last round a product already has its two words where the output wants them.
	last := gen.keys[draw.Rounds-1]
	output := func(product, word, key wide) wide {
		mantissa := shiftRight(mix(product, shiftLeft(mix(word, key), 32)), 12)
		return sub(or(mantissa, num(1)), num(1-0x1p-53))
	}
	return output(times(c2, draw.Mul1), c1, last[0]), func() wide { return output(times(c0, draw.Mul0), c3, last[1]) }
}
