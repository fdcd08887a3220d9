package vm

import (
	"slices"

	"example.com/redd/internal/graph"
)

// move is an assignment whose last instruction is still to be placed.
type move struct {
	input  *register
	last   instruction
	checks []graph.ID // of the new value
	state  uint8
}

const (
	waiting = iota
	started
	placed
)

// assign emits the assignments of the current phase. All inputs change at once, so one can be
// overwritten only when nothing else still reads it. Placing its readers first lets most new values
// be computed straight into their inputs; those that read each other in a circle go through a copy.
func (c *compiler) assign(assignments []graph.Assign) {
	list := 1 + c.phase
	moves, readers := make([]*move, len(assignments)), map[*register][]*move{}
	for i, a := range assignments {
		moves[i] = c.prepareMove(a)
		for _, r := range moves[i].last.args {
			if r.pinned && !r.narrow {
				readers[r] = append(readers[r], moves[i])
			}
		}
	}
	var copies []instruction
	var place func(*move)
	place = func(m *move) {
		m.state = started
		for _, reader := range readers[m.input] {
			if reader.state == waiting {
				place(reader)
			}
		}
		m.last.dst = m.input
		if slices.ContainsFunc(readers[m.input], func(r *move) bool { return r.state != placed && (r != m || !inPlace(m.last.op)) }) {
			m.last.dst = &register{}
			copies = append(copies, instruction{op: opCopy, dst: m.input, args: []*register{m.last.dst}})
		}
		c.append(list, m.last)
		for _, id := range m.checks {
			c.check(id, m.last.dst, list)
		}
		m.state = placed
	}
	for _, m := range moves {
		if m.state == waiting {
			place(m)
		}
	}
	for _, in := range copies {
		c.append(list, in)
	}
}

// prepareMove emits everything but the last instruction of an assignment.
func (c *compiler) prepareMove(a graph.Assign) *move {
	m, id := &move{input: c.value(a.Input)}, a.Value
	own := func(id graph.ID) bool { return c.uses[id] == 1 && c.listFor(id) == 1+c.phase && !c.isNarrow(id) }
	n := c.g.Node(id)
	if n.Op == graph.Check && n.B == graph.One && own(id) {
		m.checks, id, n = []graph.ID{id}, n.A, c.g.Node(n.A)
	}
	if own(id) && n.Op != graph.Input && n.Op != graph.Check && n.Op != graph.Hold {
		m.last = c.prepare(id)
	} else {
		m.last = instruction{op: opCopy, args: []*register{c.value(id)}}
	}
	return m
}

// inPlace reports whether an instruction may write over one of its arguments.
func inPlace(op graph.Op) bool { return op != graph.Draw }
