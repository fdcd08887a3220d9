package main

import (
	"math"
	"reflect"
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"example.com/redd/internal/vec"
)

func reduce() {
	kernel("within(x []float64, lo, hi float64) bool", within)
	kernel("moments(x []float64) (sum, m2, lo, hi float64)", moments)
	kernel("sumProducts(dst []float64, first *Term, count int)", sumProducts)
}

func within() {
	x, lo, hi := base("x"), broadcast(address(asm.Param("lo"))), broadcast(address(asm.Param("hi")))
	inside := clone(bits(math.MaxUint64))
	loop(length("x"), vec.Width, func(i reg.GPVirtual) {
		update(asm.VANDPD, inside, fold(and, between(held(lanesAt(x, i, vectorsPerWidth)), lo, hi)))
	})
	asm.CMPQ(signs(inside[0]), operand.U8(1<<vectorLanes-1))
	asm.SETEQ(address(asm.ReturnIndex(0)))
}

// foldLanes combines the upper half of w's lanes with the lower until one is left, as vec.fold does.
func foldLanes(op func(a, b wide) wide, w wide) wide {
	const upperPair, oddLane = 0b11101110, 0b01010101
	w = fold(op, w)
	w = op(w, withCode(asm.VPERMPD, upperPair, w))
	return op(w, withCode(asm.VPERMPD, oddLane, w))
}

func moments() {
	x, n := base("x"), length("x")
	filled := func(v float64) wide { return clone(slices.Repeat(num(v), vectorsPerWidth)) }
	finish := func(result string, op func(a, b wide) wide, w wide) {
		asm.VMOVSD(lowHalf(foldLanes(op, w)[0]), address(asm.Return(result)))
	}
	sum, lo, hi := filled(0), filled(math.Inf(1)), filled(math.Inf(-1))
	loop(n, vec.Width, func(i reg.GPVirtual) {
		v := held(lanesAt(x, i, vectorsPerWidth))
		update(asm.VADDPD, sum, v)
		update(asm.VMINPD, lo, v)
		update(asm.VMAXPD, hi, v)
	})
	finish("sum", add, sum)
	finish("lo", lesser, lo)
	finish("hi", greater, hi)

	count := lowHalf(clone(num(0))[0])
	asm.VCVTSI2SDQ(n, count, count)
	mean := div(broadcast(address(asm.Return("sum"))), broadcast(count))
	m2 := filled(0)
	loop(n, vec.Width, func(i reg.GPVirtual) {
		d := sub(mean, lanesAt(x, i, vectorsPerWidth))
		update(asm.VADDPD, m2, mul(d, d))
	})
	finish("m2", add, m2)
}

func sumProducts() {
	size := operand.U8(reflect.TypeFor[vec.Term]().Size())
	factor := func(term, i reg.Register, slice, mask string) wide {
		start, index := asm.GP64(), asm.GP64()
		asm.MOVQ(field[vec.Term](term, slice), start)
		asm.MOVQ(field[vec.Term](term, mask), index)
		asm.ANDQ(i, index)
		return lanesAt(start, index, vectorsPerWidth)
	}
	product := func(term, i reg.Register) wide {
		return mul(factor(term, i, "a", "maskA"), factor(term, i, "b", "maskB"))
	}

	dst, first, end := base("dst"), argument("first"), argument("count")
	asm.IMUL3Q(size, end, end)
	asm.ADDQ(first, end)
	loop(length("dst"), vec.Width, func(i reg.GPVirtual) {
		term, next, test := asm.GP64(), newLabel("term"), newLabel("more")
		asm.MOVQ(first, term)
		sum := product(term, i)
		asm.JMP(test)
		asm.Label(string(next))
		update(asm.VADDPD, sum, product(term, i))
		asm.Label(string(test))
		asm.ADDQ(size, term)
		asm.CMPQ(term, end)
		asm.JCS(next)
		store(lanesAt(dst, i, vectorsPerWidth), sum)
	})
}
