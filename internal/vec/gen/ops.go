package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The operations here take their operands in the order of the formula. Go's assembler wants them
// reversed, and only the last may be in memory.

type instruction func(...operand.Op)

// fixed adapts one of avo's methods that takes exactly three operands.
func fixed(emit func(a, b, c operand.Op)) instruction {
	return func(ops ...operand.Op) { emit(ops[0], ops[1], ops[2]) }
}

func apply(emit instruction, a, b wide) wide {
	if len(a) == 1 {
		a = held(a)
	}
	return each(ways(a, b), func(i int, dst reg.VecVirtual) { emit(b.at(i), register(a.at(i)), dst) })
}

// either is apply for an instruction whose operands may swap, which can save a load.
func either(emit instruction, a, b wide) wide {
	if operand.IsMem(a[0]) {
		a, b = b, a
	}
	return apply(emit, a, b)
}

func add(a, b wide) wide     { return either(asm.VADDPD, a, b) }
func sub(a, b wide) wide     { return apply(asm.VSUBPD, a, b) }
func mul(a, b wide) wide     { return either(asm.VMULPD, a, b) }
func div(a, b wide) wide     { return apply(asm.VDIVPD, a, b) }
func and(a, b wide) wide     { return either(asm.VANDPD, a, b) }
func or(a, b wide) wide      { return either(asm.VORPD, a, b) }
func xor(a, b wide) wide     { return either(asm.VXORPD, a, b) }
func unless(m, a wide) wide  { return apply(asm.VANDNPD, m, a) }
func addBits(a, b wide) wide { return either(asm.VPADDQ, a, b) }
func subBits(a, b wide) wide { return apply(asm.VPSUBQ, a, b) }

// lesser and greater return b on a tie, and if either operand is NaN.
func lesser(a, b wide) wide  { return apply(asm.VMINPD, a, b) }
func greater(a, b wide) wide { return apply(asm.VMAXPD, a, b) }

func signBit() wide     { return bits(1 << 63) }
func infinity() wide    { return num(math.Inf(1)) }
func neg(a wide) wide   { return xor(a, signBit()) }
func abs(a wide) wide   { return and(a, bits(1<<63-1)) }
func floor(a wide) wide { return withCode(fixed(asm.VROUNDPD), 9, a) }
func round(a wide) wide { return withCode(fixed(asm.VROUNDPD), 8, a) }

func shiftLeft(a wide, n uint8) wide  { return withCode(asm.VPSLLQ, n, held(a)) }
func shiftRight(a wide, n uint8) wide { return withCode(asm.VPSRLQ, n, held(a)) }

func withCode(emit instruction, code uint8, a wide) wide {
	return each(len(a), func(i int, dst reg.VecVirtual) { emit(operand.U8(code), a[i], dst) })
}

func sqrt(a wide) wide {
	return each(len(a), func(i int, dst reg.VecVirtual) { asm.VSQRTPD(a[i], dst) })
}

// whole turns integers below 2⁵² into floats, less the given bias.
func whole(a wide, bias float64) wide { return sub(or(a, num(0x1p52)), num(0x1p52+bias)) }

// A predicate is a code of VCMPPD. Those that start with "not" hold for NaN, as does unordered.
type predicate uint8

const (
	equal      predicate = 0x00
	unordered  predicate = 0x03
	notEqual   predicate = 0x04
	differs    predicate = 0x0c
	below      predicate = 0x11
	atMost     predicate = 0x12
	notAtLeast predicate = 0x19
	atLeast    predicate = 0x1d
	above      predicate = 0x1e
)

// is returns a mask: all bits set, which is also a NaN, in the lanes where p holds.
func is(a wide, p predicate, b wide) wide {
	return apply(func(ops ...operand.Op) { asm.VCMPPD(operand.U8(p), ops[0], ops[1], ops[2]) }, a, b)
}

func between(x wide, lo, hi wide) wide { return and(is(x, atLeast, lo), is(x, atMost, hi)) }

// choose returns a where the sign bit of m is set, and b elsewhere.
func choose(m, a, b wide) wide {
	return each(ways(m, a, b), func(i int, dst reg.VecVirtual) {
		asm.VBLENDVPD(register(m.at(i)), a.at(i), register(b.at(i)), dst)
	})
}

// fma returns ab + c, fms ab - c and fnma c - ab, each rounded once.
func fma(a, b, c wide) wide  { return fused(asm.VFMADD231PD, asm.VFMADD132PD, a, b, c) }
func fms(a, b, c wide) wide  { return fused(asm.VFMSUB231PD, asm.VFMSUB132PD, a, b, c) }
func fnma(a, b, c wide) wide { return fused(asm.VFNMADD231PD, asm.VFNMADD132PD, a, b, c) }

// fused overwrites a copy of one operand, for preference one that has to be loaded anyway.
func fused(overSum, overFactor instruction, a, b, c wide) wide {
	if operand.IsMem(a[0]) {
		a, b = b, a
	}
	return each(ways(a, b, c), func(i int, dst reg.VecVirtual) {
		if operand.IsMem(b[0]) && !operand.IsMem(c[0]) {
			asm.VMOVUPD(b.at(i), dst)
			overFactor(a.at(i), c.at(i), dst)
			return
		}
		asm.VMOVUPD(c.at(i), dst)
		overSum(b.at(i), register(a.at(i)), dst)
	})
}

// horner is the twin of poly.At. It evaluates several polynomials of one degree side by side.
func horner(x wide, polynomials ...[]float64) []wide {
	x = held(x)
	top := len(polynomials[0]) - 1
	sums := make([]wide, len(polynomials))
	for j, c := range polynomials {
		sums[j] = each(len(x), func(_ int, dst reg.VecVirtual) { asm.VMOVUPD(num(c[top])[0], dst) })
	}
	for power := top - 1; power >= 0; power-- {
		for j, c := range polynomials {
			for i := range x {
				asm.VFMADD213PD(num(c[power])[0], x[i], sums[j][i])
			}
		}
	}
	return sums
}

func polynomial(c []float64, x wide) wide { return horner(x, c)[0] }

// update sets the registers of total to their combination with x.
func update(emit instruction, total, x wide) {
	for i := range total {
		emit(x.at(i), total[i], total[i])
	}
}

// fold combines the vectors of w pairwise into one.
func fold(op func(a, b wide) wide, w wide) wide {
	for len(w) > 1 {
		w = op(w[:len(w)/2], w[len(w)/2:])
	}
	return w
}

// signs returns the sign bits of a vector's lanes.
func signs(op operand.Op) reg.GPVirtual {
	r := asm.GP64()
	asm.VMOVMSKPD(register(op), r.As32())
	return r
}

func lowHalf(op operand.Op) reg.Register { return op.(reg.VecVirtual).AsX() }
