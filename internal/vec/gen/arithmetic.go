package main

import (
	"github.com/mmcloughlin/avo/reg"
)

// A shape says how a lane-by-lane kernel is laid out.
type shape struct {
	ways   int // vectors that go through the operation side by side
	rounds int // times that this is unrolled
	spills int // vectors of stack
}

// brief suits an operation of a few instructions, which the processor overlaps by itself.
var brief = shape{ways: 1, rounds: vectorsPerWidth}

// lanewise emits a kernel that sets dst to op of the named operands.
func lanewise(name string, s shape, operands string, op func(x []wide) wide) {
	kernel(name+"(dst, "+operands+" []float64)", func() {
		reserve(s.spills)
		columns := columnsOf(operands)
		dst, n := base("dst"), s.ways*s.rounds
		loop(length("dst"), n*vectorLanes, func(i reg.GPVirtual) {
			inputs := columns.at(i, n)
			for from := 0; from < n; from += s.ways {
				var x []wide
				for _, input := range inputs {
					x = append(x, input[from:from+s.ways])
				}
				store(lanesAt(dst, i, n)[from:from+s.ways], op(x))
			}
		})
	})
}

func unary(name string, s shape, op func(a wide) wide) {
	lanewise(name, s, "a", func(x []wide) wide { return op(x[0]) })
}

func binary(name string, s shape, op func(a, b wide) wide) {
	lanewise(name, s, "a, b", func(x []wide) wide { return op(x[0], x[1]) })
}

func arithmetic() {
	binary("add", brief, add)
	binary("sub", brief, sub)
	binary("mul", brief, mul)
	binary("div", brief, div)
	binary("flow", brief, func(rate, x wide) wide {
		x = held(x)
		return and(mul(rate, x), is(x, notEqual, num(0)))
	})
	binary("min", brief, extreme(lesser))
	binary("max", brief, extreme(greater))
	binary("less", brief, comparison(below))
	binary("lessEq", brief, comparison(atMost))
	binary("equal", brief, comparison(equal))
	binary("notEqual", brief, comparison(differs))
	binary("and", brief, func(a, b wide) wide {
		a, b = held(a), held(b)
		neitherFalse := and(is(a, notEqual, num(0)), is(b, notEqual, num(0)))
		return and(neitherFalse, or(is(a, unordered, b), num(1)))
	})
	binary("or", brief, func(a, b wide) wide {
		a, b = held(a), held(b)
		return choose(or(is(a, differs, num(0)), is(b, differs, num(0))), num(1), is(a, unordered, b))
	})
	unary("not", brief, func(a wide) wide { return comparison(equal)(a, num(0)) })
	unary("neg", brief, neg)
	unary("abs", brief, abs)
	unary("floor", brief, floor)
	unary("round", brief, round)
	unary("sqrt", brief, sqrt)
	lanewise("select", brief, "c, a, b", func(x []wide) wide {
		c := held(x[0])
		return or(choose(is(c, equal, num(0)), x[2], x[1]), is(c, unordered, c))
	})
}

// extreme makes lesser or greater pass on a NaN in its first operand as well as in its second.
func extreme(op func(a, b wide) wide) func(a, b wide) wide {
	return func(a, b wide) wide {
		a = held(a)
		return or(op(a, b), is(a, unordered, a))
	}
}

func comparison(p predicate) func(a, b wide) wide {
	return func(a, b wide) wide {
		a = held(a)
		return or(and(is(a, p, b), num(1)), is(a, unordered, b))
	}
}
