// Package vm runs a graph over a block of replicates at once. Each value is a column with one lane
// for each replicate, and each instruction is a loop over columns, so the cost of interpreting is
// shared by the whole block.
//
// The compiler leaves out what nothing needs, moves what does not change between steps into a
// prologue, fuses sums of products, and reuses columns so that they stay in the cache. None of
// that changes a bit of any result.
package vm

import (
	"math"

	"example.com/redd/internal/graph"
)

// Phase is a part of the step. Phases run in order, and the caller reads one's outputs before it
// runs the next. An input is assigned by one phase, and no later phase may need its old value.
type Phase struct {
	Outputs []graph.ID
	// Inputs are those that the caller may write, through Machine.Input.
	Inputs []graph.ID
	// Start gives inputs their values before the first step.
	Start []graph.Assign
	// Assign gives inputs new values, all at once, at the end of the phase. A phase that assigns
	// has no outputs.
	Assign []graph.Assign
	// Optional marks a phase that the caller may skip, if it then skips every later optional
	// phase too. The first phase is not optional.
	Optional bool
}

// Code is a compiled graph. Any number of machines may run it at once.
type Code struct {
	g *graph.Graph
	// lists holds the prologue and then each phase.
	lists   [][]instruction
	outputs [][]*register
	inputs  [][]*register

	constants    map[float64]*register
	undefined    *register
	time, step   *register
	wide, narrow int // how many columns of each sort
}

// register holds a value. A narrow one is the same in every lane, and is only vec.Width long.
type register struct {
	narrow  bool
	pinned  bool // it keeps its column from step to step
	lastUse int
	column  int // from 1; 0 until it is allocated
}

// These extend graph.Op.
const (
	opCopy graph.Op = 200 + iota
	opSumProducts
)

type instruction struct {
	op    graph.Op
	id    graph.ID
	phase int // that first needed it
	dst   *register
	args  []*register // of opSumProducts, in pairs
}

type compiler struct {
	*Code
	unchecked bool
	uses      []int32
	always    []bool // needed by a phase that is not optional
	registers []*register

	phase, lastAlways int
}

// Compile returns the code for the given phases. If unchecked, it makes none of the graph's checks.
func Compile(g *graph.Graph, phases []Phase, unchecked bool) *Code {
	c := &compiler{
		Code:      &Code{g: g, lists: make([][]instruction, 1+len(phases)), outputs: make([][]*register, len(phases)), constants: map[float64]*register{}},
		unchecked: unchecked, registers: make([]*register, g.Len()),
	}
	c.countUses(phases)
	c.time, c.step, c.undefined = c.value(graph.Time), c.value(graph.Step), &register{narrow: true, pinned: true}
	for i, phase := range phases {
		if c.phase = i; !phase.Optional {
			c.lastAlways = i
		}
		c.inputs = append(c.inputs, nil)
		for _, id := range phase.Inputs {
			c.inputs[i] = append(c.inputs[i], c.value(id))
		}
		for _, a := range phase.Start {
			c.append(0, instruction{op: opCopy, dst: c.value(a.Input), args: []*register{c.value(a.Value)}})
		}
		for _, id := range phase.Outputs {
			c.outputs[i] = append(c.outputs[i], c.output(id))
		}
		c.assign(phase.Assign)
	}
	c.allocate()
	return c.Code
}

func (c *compiler) countUses(phases []Phase) {
	var all, always []graph.ID
	for _, phase := range phases {
		roots := append([]graph.ID(nil), phase.Outputs...)
		for _, a := range phase.Assign {
			roots = append(roots, a.Value)
		}
		if all = append(all, roots...); !phase.Optional {
			always = append(always, roots...)
		}
		for _, a := range phase.Start {
			all = append(all, a.Value)
		}
	}
	c.always, c.uses = c.g.Needs(always...), make([]int32, c.g.Len())
	for _, id := range all {
		c.uses[id]++
	}
	for id, needed := range c.g.Needs(all...) {
		if needed {
			for _, arg := range c.g.Node(graph.ID(id)).Args() {
				c.uses[arg]++
			}
		}
	}
}

func (c *compiler) append(list int, in instruction) {
	in.phase = c.phase
	c.lists[list] = append(c.lists[list], in)
}

// listFor returns the list that computes a node which the current phase needs.
func (c *compiler) listFor(id graph.ID) int {
	switch {
	case c.g.Deps(id)&graph.OnStep == 0:
		return 0
	case c.always[id]:
		return 1 + c.lastAlways
	}
	return 1 + c.phase
}

func (c *compiler) isNarrow(id graph.ID) bool { return c.g.Deps(id)&graph.OnReplicate == 0 }

func (c *compiler) constant(x float64) *register {
	if math.IsNaN(x) {
		return c.undefined
	}
	if c.constants[x] == nil {
		c.constants[x] = &register{narrow: true, pinned: true}
	}
	return c.constants[x]
}

// value returns the register of a node, emitting the code for it on first use.
func (c *compiler) value(id graph.ID) *register {
	if c.registers[id] != nil {
		return c.registers[id]
	}
	var r *register
	switch n := c.g.Node(id); n.Op {
	case graph.Const:
		r = c.constant(n.Value)
	case graph.Input:
		r = &register{narrow: c.isNarrow(id), pinned: true}
	case graph.Hold:
		r = c.value(n.A)
	case graph.Check:
		if r = c.value(n.A); !c.unchecked {
			c.value(n.C)
			c.check(id, r, c.listFor(id))
		}
	default:
		in := c.prepare(id)
		r = &register{narrow: c.isNarrow(id)}
		in.dst = r
		c.append(c.listFor(id), in)
	}
	c.registers[id] = r
	return r
}

func (c *compiler) check(id graph.ID, x *register, list int) {
	if guard := c.g.Node(id).B; guard != graph.Zero && !c.unchecked {
		c.append(list, instruction{op: graph.Check, id: id, args: []*register{x, c.value(guard)}})
	}
}

// prepare emits the code for the arguments of a node, and returns its own instruction.
func (c *compiler) prepare(id graph.ID) instruction {
	n := c.g.Node(id)
	if pairs := c.fuse(id); pairs != nil {
		return instruction{op: opSumProducts, id: id, args: pairs}
	}
	return instruction{op: n.Op, id: id, args: []*register{c.value(n.A), c.value(n.B), c.value(n.C)}}
}

// output returns a wide register that holds a node.
func (c *compiler) output(id graph.ID) *register {
	r := c.value(id)
	if !r.narrow {
		return r
	}
	wide := &register{}
	c.append(c.listFor(id), instruction{op: opCopy, dst: wide, args: []*register{r}})
	return wide
}
