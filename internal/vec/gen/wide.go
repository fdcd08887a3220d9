package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	vectorLanes = 4
	vectorBytes = 32
)

// A wide value is a few independent vectors, each in a register or in memory. An operation on it emits one
// instruction for each, so that their chains of latency overlap. A wide value of one vector pairs with any other.
type wide []operand.Op

func (w wide) at(i int) operand.Op { return w[i%len(w)] }

// each returns a wide value of new registers, which emit fills.
func each(ways int, emit func(i int, dst reg.VecVirtual)) wide {
	w := make(wide, ways)
	for i := range w {
		dst := asm.YMM()
		emit(i, dst)
		w[i] = dst
	}
	return w
}

func ways(values ...wide) (n int) {
	for _, w := range values {
		n = max(n, len(w))
	}
	return n
}

// clone copies w into registers that the caller may overwrite.
func clone(w wide) wide {
	return each(len(w), func(i int, dst reg.VecVirtual) { asm.VMOVUPD(w[i], dst) })
}

// held returns w in registers.
func held(w wide) wide {
	if operand.IsMem(w[0]) {
		return clone(w)
	}
	return w
}

func register(op operand.Op) operand.Op { return held(wide{op})[0] }

func store(dst, src wide) {
	for i := range dst {
		asm.VMOVUPD(src.at(i), dst[i])
	}
}

// vectors returns n consecutive vectors in memory.
func vectors(start operand.Mem, n int) wide {
	w := make(wide, n)
	for i := range w {
		w[i] = start.Offset(i * vectorBytes)
	}
	return w
}

// frame is what remains free of the current kernel's aligned scratch space.
var frame wide

// reserve makes room on the stack for the given number of spilt vectors.
func reserve(n int) {
	if n == 0 {
		return
	}
	base := asm.GP64()
	asm.LEAQ(asm.AllocLocal((n+1)*vectorBytes).Offset(vectorBytes-1), base)
	asm.ANDQ(operand.I32(-vectorBytes), base)
	frame = vectors(operand.Mem{Base: base}, n)
}

// spill moves w to the stack. avo fails when it runs out of registers; it never spills by itself.
func spill(w wide) wide {
	if len(w) > len(frame) {
		panic(signatures[len(signatures)-1] + " reserves too few vectors")
	}
	slots := frame[:len(w)]
	frame = frame[len(w):]
	store(slots, w)
	return slots
}

// constants holds those of the current file, by their bits.
var constants map[uint64]wide

// bits returns a constant with the given bits in every lane.
func bits(pattern uint64) wide {
	if constants[pattern] == nil {
		constants[pattern] = wide{table(fmt.Sprintf("c%016x", pattern), pattern, pattern, pattern, pattern)}
	}
	return constants[pattern]
}

// num returns a constant with x in every lane.
func num(x float64) wide { return bits(math.Float64bits(x)) }

func table(name string, words ...uint64) operand.Mem {
	start := asm.StaticGlobal(name)
	asm.DataAttributes(attr.RODATA | attr.NOPTR)
	for _, word := range words {
		asm.AppendDatum(operand.U64(word))
	}
	return start
}
