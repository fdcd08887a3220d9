package model

import (
	"example.com/redd/internal/graph"
)

// Flow is what happens between two steps of continuous time. It is a small program of its own,
// whose inputs are graph.Time, the state, and what the step holds fixed.
type Flow struct {
	Parts []FlowPart
	// Held gives each of the other inputs its value, which is computed at the start of the step.
	Held []graph.Assign
	// Switches are the conditions and roundings at whose changes a rate may jump, and the turning
	// points in time of what they test.
	Switches []graph.ID
	// Substep is nil if there is no noise, or if the parameters make all of it zero.
	Substep *Substep
}

// FlowPart is one stage of a flow.
type FlowPart struct {
	Stage int // an index into Program.Stages
	Place graph.Place
	// From is its value after removals. To is an input, for its value before additions.
	From, To graph.ID
	// State is the input for its value within the step, and Rate is its rate there.
	State, Rate graph.ID
}

// flowing is a flow being lowered.
type flowing struct {
	*lowerer
	*Flow
	terms []noiseTerm

	moving   []bool // by node: it changes within a step
	followed map[graph.ID]graph.ID
	singular map[graph.ID]bool // it may be undefined or infinite where a stage is zero
}

// finish separates what follows the stages from what is held, and fills in where the stages end.
func (f *flowing) finish(next []graph.ID) {
	for _, part := range f.Parts {
		next[part.Stage] = part.To
	}
	factor := f.correlateNoise()
	if f.opt.Mean || f.errs.Len() > 0 {
		return
	}
	g := f.g
	f.moving, f.followed, f.singular = make([]bool, g.Len()), map[graph.ID]graph.ID{graph.Time: graph.Time}, map[graph.ID]bool{}
	f.moving[graph.Time] = true
	for i := range f.Parts {
		part := &f.Parts[i]
		input := f.p.Stages[part.Stage].Input
		part.State = g.Input(g.Deps(input), g.Bounds(input))
		f.moving[input], f.followed[input] = true, part.State
	}
	for id := range f.moving {
		if n := g.Node(graph.ID(id)); n.Op != graph.Hold && n.Op != graph.Draw && n.Op != graph.Input {
			f.moving[id] = f.moving[n.A] || f.moving[n.B] || f.moving[n.C]
		}
	}
	rates := make([]graph.ID, len(f.Parts))
	for i := range f.Parts {
		rates[i] = f.follow(f.p.Stages[f.Parts[i].Stage].Rate)
		f.Parts[i].Rate = rates[i]
	}
	f.Switches = append(g.Switches(rates...), f.turningPoints(rates)...)
	f.Substep, f.p.Flow = f.substep(factor), f.Flow
}

// turningPoints returns a condition that changes wherever something that depends on t, and on no
// stage, turns towards or away from a threshold or a kink. A season such as abs(t − 0.5) < 0.01 can
// open and close between two looks of a solver, but not without such a turn.
func (f *flowing) turningPoints(rates []graph.ID) (turns []graph.ID) {
	g := f.g
	for i, needed := range g.Needs(rates...) {
		id := graph.ID(i)
		if !needed || g.Deps(id)&(graph.OnTime|graph.OnState) != graph.OnTime {
			continue
		}
		switch n := g.Node(id); n.Op {
		case graph.Less, graph.LessEq, graph.Min, graph.Max, graph.Floor, graph.Round:
			g.Here = g.Place(id)
			if slope := g.Derive(g.Sub(n.A, n.B), graph.Time); g.Deps(slope)&graph.OnTime != 0 {
				turns = append(turns, g.Binary(graph.Less, slope, graph.Zero))
			}
		}
	}
	return turns
}

// follow returns a node as it is within the step.
func (f *flowing) follow(id graph.ID) graph.ID {
	if known, ok := f.followed[id]; ok {
		return known
	}
	g := f.g
	var within graph.ID
	switch n := g.Node(id); {
	case n.Op == graph.Const:
		return id
	case !f.moving[id]:
		within = g.Input(graph.OnStep|graph.OnReplicate, g.Bounds(id))
		f.Held = append(f.Held, graph.Assign{Input: within, Value: id})
	case n.Op == graph.Check:
		within = f.follow(n.A)
	default:
		n.A, n.B, n.C = f.follow(n.A), f.follow(n.B), f.follow(n.C)
		g.Here = g.Place(id)
		within = f.remake(n)
	}
	f.followed[id] = within
	return within
}

// remake makes an operation of the flow. Extinction is an ordinary state, so N log(K/N) and
// S I / (S + I) are 0 there and not undefined.
func (f *flowing) remake(n graph.Node) graph.ID {
	g := f.g
	onState := func(id graph.ID) bool { return g.Deps(id)&graph.OnState != 0 }
	singular := f.singular[n.A] || f.singular[n.B] || f.singular[n.C]
	id := g.Remake(n)
	switch n.Op {
	case graph.Log, graph.Pow:
		singular = singular || onState(n.A)
	case graph.Div:
		if onState(n.B) && g.Bounds(n.B).Low <= 0 {
			if singular = true; onState(n.A) {
				id = g.Select(g.Binary(graph.Or, n.A, n.B), id, graph.Zero)
			}
		}
	case graph.Mul:
		if f.singular[n.A] && onState(n.B) && !f.singular[n.B] {
			id = g.Binary(graph.Flow, n.A, n.B)
		} else if f.singular[n.B] && onState(n.A) {
			id = g.Binary(graph.Flow, n.B, n.A)
		}
	}
	if singular && onState(id) {
		f.singular[id] = true
	}
	return id
}
