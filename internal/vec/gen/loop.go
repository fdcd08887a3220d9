package main

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"example.com/redd/internal/vec"
)

func argument(name string) reg.Register { return asm.Load(asm.Param(name), asm.GP64()) }
func base(slice string) reg.Register    { return asm.Load(asm.Param(slice).Base(), asm.GP64()) }
func length(slice string) reg.Register  { return asm.Load(asm.Param(slice).Len(), asm.GP64()) }

// address returns where a parameter or a result lies on the stack.
func address(component gotypes.Component) operand.Mem {
	basic, err := component.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

// broadcast returns the 8 bytes at from in every lane.
func broadcast(from operand.Op) wide {
	return each(1, func(_ int, dst reg.VecVirtual) { asm.VBROADCASTSD(from, dst) })
}

var labels int

func newLabel(name string) operand.LabelRef {
	labels++
	return operand.LabelRef(fmt.Sprint(name, labels))
}

// loop emits "for i := 0; i < limit; i += stride".
func loop(limit operand.Op, stride int, body func(i reg.GPVirtual)) {
	i, top, test := asm.GP64(), newLabel("loop"), newLabel("test")
	asm.XORL(i.As32(), i.As32())
	asm.JMP(test)
	asm.Label(string(top))
	body(i)
	asm.ADDQ(operand.U8(stride), i)
	asm.Label(string(test))
	asm.CMPQ(i, limit)
	asm.JLT(top)
}

// lanesAt returns n vectors of a column from lane i on.
func lanesAt(column, i reg.Register, n int) wide {
	return vectors(operand.Mem{Base: column, Index: i, Scale: 8}, n)
}

// columns are operands as package vec defines them: lane i is at index i & mask.
type columns []struct{ start, mask reg.Register }

// columnsOf takes the names of slice parameters, as in "a, b".
func columnsOf(list string) columns {
	names := strings.Split(list, ", ")
	cs, repeated := make(columns, len(names)), asm.GP64()
	asm.MOVQ(operand.I32(vec.Width-1), repeated)
	for j, name := range names {
		cs[j].start, cs[j].mask = base(name), asm.GP64()
		asm.MOVQ(operand.I32(-1), cs[j].mask)
		asm.CMPQ(address(asm.Param(name).Len()), operand.U8(vec.Width))
		asm.CMOVQEQ(repeated, cs[j].mask)
	}
	return cs
}

// at returns n vectors of each column from lane i on.
func (cs columns) at(i reg.Register, n int) (x []wide) {
	for _, c := range cs {
		index := asm.GP64()
		asm.MOVQ(i, index)
		asm.ANDQ(c.mask, index)
		x = append(x, lanesAt(c.start, index, n))
	}
	return x
}

// field returns the place of a field in the T that pointer points to.
func field[T any](pointer reg.Register, name string) operand.Mem {
	f, ok := reflect.TypeFor[T]().FieldByName(name)
	if !ok {
		panic("no field " + name)
	}
	return operand.Mem{Base: pointer, Disp: int(f.Offset)}
}

// vectorsPerWidth is how many vectors make the least column.
const vectorsPerWidth = vec.Width / vectorLanes
