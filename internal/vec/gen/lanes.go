package main

import (
	byteorder "encoding/binary"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"example.com/redd/internal/draw"
)

// groupWays is how many vectors share one byte of marks.
const groupWays = 2

// A group is the lanes of a draw.Batch that one turn of a sampler's loop works on:
// consecutive ones, or those that the batch's list names.
type group struct {
	batch  reg.Register
	i      reg.Register // position of the turn's first lane, in the batch or in its list
	skip   int          // lanes of the turn before this group
	listed bool
	known  []reg.Register // the lanes' numbers, if remembered
}

// sampler emits a kernel over a batch. body gets the batch's output column, and returns what to do in each turn.
// The kernel named "…Listed" visits the lanes in the batch's list.
func sampler(name string, listed bool, lanes, spills int, body func(g group, out operand.Mem) func(g group)) {
	if listed {
		name += "Listed"
	}
	kernel(name+"(b *Batch, out *float64, count int)", func() {
		reserve(spills)
		g := group{batch: argument("b"), listed: listed}
		turn := body(g, operand.Mem{Base: argument("out")})
		loop(argument("count"), lanes, func(i reg.GPVirtual) {
			g.i = i
			if lanes == groupWays*vectorLanes {
				g = g.remember()
			}
			turn(g)
		})
	})
}

// column returns the start of one of the batch's columns.
func (g group) column(name string) operand.Mem { return field[draw.Batch](g.batch, name) }

// second returns the group after g in the same turn.
func (g group) second() group {
	g.skip += groupWays * vectorLanes
	return g
}

func (g group) entry(lane int) operand.Mem {
	return g.column("list").Idx(g.i, 1).Offset(g.skip + lane)
}

// cell returns the place in a column of a listed lane.
func (g group) cell(column operand.Mem, lane int) operand.Mem {
	if g.known != nil {
		return column.Idx(g.known[lane], 8)
	}
	return column.Idx(g.number(lane), 8)
}

func (g group) number(lane int) reg.Register {
	r := asm.GP64()
	asm.MOVBQZX(g.entry(lane), r)
	return r
}

// remember reads the listed lanes' numbers once, for a turn that has eight registers to spare.
func (g group) remember() group {
	for lane := range groupWays * vectorLanes {
		if g.listed {
			g.known = append(g.known, g.number(lane))
		}
	}
	return g
}

func (g group) consecutive(column operand.Mem) wide {
	return vectors(column.Idx(g.i, 8).Offset(8*g.skip), groupWays)
}

// load blends four broadcasts for each listed vector, which beats the gather instruction on AMD processors.
func (g group) load(column operand.Mem) wide {
	if !g.listed {
		return held(g.consecutive(column))
	}
	return each(groupWays, func(way int, dst reg.VecVirtual) {
		asm.VBROADCASTSD(g.cell(column, way*vectorLanes), dst)
		for lane := 1; lane < vectorLanes; lane++ {
			asm.VBLENDPD(operand.U8(1<<lane), broadcast(g.cell(column, way*vectorLanes+lane))[0], dst, dst)
		}
	})
}

// keep returns a column's lanes in memory, which leaves the registers free.
func (g group) keep(column string) wide {
	if g.listed {
		return spill(g.load(g.column(column)))
	}
	return g.consecutive(g.column(column))
}

func (g group) store(column operand.Mem, w wide) {
	if !g.listed {
		store(g.consecutive(column), w)
		return
	}
	for way, v := range w {
		upper := asm.XMM()
		asm.VEXTRACTF128(operand.U8(1), v, upper)
		for pair, half := range []reg.Register{lowHalf(v), upper} {
			asm.VMOVLPD(half, g.cell(column, way*vectorLanes+2*pair))
			asm.VMOVHPD(half, g.cell(column, way*vectorLanes+2*pair+1))
		}
	}
}

// numbers returns the lanes' numbers within the batch, as integers.
func (g group) numbers() wide {
	return each(groupWays, func(way int, dst reg.VecVirtual) {
		if g.listed {
			asm.VPMOVZXBQ(g.entry(way*vectorLanes), dst)
		} else {
			asm.VPMOVZXBQ(g.column("every").Idx(g.i, 1).Offset(g.skip+way*vectorLanes), dst)
		}
	})
}

// mark records a mask of the group in the named set of marks, one bit for each position.
func (g group) mark(name string, mask wide) {
	low, high, index := signs(mask[0]), signs(mask[1]), asm.GP64()
	asm.SHLQ(operand.U8(vectorLanes), high)
	asm.ORQ(high, low)
	asm.MOVQ(g.i, index)
	asm.SHRQ(operand.U8(3), index)
	asm.MOVB(low.As8(), g.column(name).Idx(index, 1))
}

// filter emits the kernel that copies the marked entries of a list, in order, and counts them.
// It then repeats the first entry, so that a sampler that runs past the end only redoes that lane.
func filter() {
	var shuffles []uint64
	for marks := range 256 {
		var kept []byte
		for bit := range byte(8) {
			if marks>>bit&1 != 0 {
				kept = append(kept, bit)
			}
		}
		shuffles = append(shuffles, byteorder.LittleEndian.Uint64(append(kept, make([]byte, 8)...)))
	}
	shuffleTable := table("shuffles", shuffles...)

	kernel("filter(dst, src, marks *uint8, groups int) int", func() {
		dst, src, marks, shuffles, kept := argument("dst"), argument("src"), argument("marks"), asm.GP64(), asm.GP64()
		end := operand.Mem{Base: dst, Index: kept, Scale: 1}
		entries := asm.XMM()
		asm.LEAQ(shuffleTable, shuffles)
		asm.XORL(kept.As32(), kept.As32())
		loop(argument("groups"), 1, func(i reg.GPVirtual) {
			mark, shuffle := asm.GP64(), asm.XMM()
			asm.MOVBQZX(operand.Mem{Base: marks, Index: i, Scale: 1}, mark)
			asm.VMOVQ(operand.Mem{Base: src, Index: i, Scale: 8}, entries)
			asm.VMOVQ(operand.Mem{Base: shuffles, Index: mark, Scale: 8}, shuffle)
			asm.VPSHUFB(shuffle, entries, entries)
			asm.VMOVQ(entries, end)
			asm.POPCNTQ(mark, mark)
			asm.ADDQ(mark, kept)
		})
		asm.VPBROADCASTB(operand.Mem{Base: dst}, entries)
		asm.VMOVDQU(entries, end)
		asm.Store(kept, asm.ReturnIndex(0))
	})
}
