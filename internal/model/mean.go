package model

import (
	"slices"

	"example.com/redd/internal/graph"
)

// outcomes is the lowerer's record of the draws that pick one of a few outcomes, in a Mean program.
//
// Most draws can simply be replaced by their mean. These cannot: the mean of a flood that comes
// one year in twenty is 0.05, which as a condition is true every year, and there is no year
// number 2.5 to choose a matrix by. So each stands as a placeholder while the arm is lowered. Then
// a choice or condition that depends on one becomes the weighted mean of its branches, and
// elsewhere the placeholder becomes its mean.
type outcomes struct {
	placeholders map[graph.ID]placeholder
	expected     map[graph.ID]graph.ID
	given        map[[3]graph.ID]graph.ID
}

type placeholder struct{ values, shares []graph.ID }

func (l *lowerer) outcome(values, shares []graph.ID) graph.ID {
	if l.placeholders == nil {
		l.outcomes = outcomes{map[graph.ID]placeholder{}, map[graph.ID]graph.ID{}, map[[3]graph.ID]graph.ID{}}
	}
	deps := graph.OnChance
	for _, share := range shares {
		deps |= l.g.Deps(share)
	}
	id := l.g.Input(deps, anyNumber)
	l.placeholders[id] = placeholder{values, shares}
	return id
}

// numberedOutcome is outcome for the values 1, 2, ….
func (l *lowerer) numberedOutcome(shares []graph.ID) graph.ID {
	values := make([]graph.ID, len(shares))
	for i := range values {
		values[i] = l.g.Const(float64(i + 1))
	}
	return l.outcome(values, shares)
}

// takeMeans removes the placeholders from the program.
func (l *lowerer) takeMeans() {
	if l.placeholders == nil {
		return
	}
	p := l.p
	var all []*graph.ID
	for i := range p.Stages {
		s := &p.Stages[i]
		all = append(all, &s.Start, &s.Next, &s.Removal, &s.Addition, &s.Rate)
	}
	for i := range p.Values {
		v := &p.Values[i]
		v.ids = slices.Clone(v.ids) // the lowerer keeps the originals, for Program.Expression
		for j := range v.ids {
			all = append(all, &v.ids[j])
		}
	}
	if m := p.Matrix; m != nil {
		for _, entries := range [][]Entry{m.A, m.U, m.F} {
			for i := range entries {
				all = append(all, &entries[i].Value)
			}
		}
	}
	for i := range p.Metrics {
		all = append(all, &p.Metrics[i])
	}
	for i := range p.Recorded {
		all = append(all, &p.Recorded[i].ID)
	}
	for _, id := range all {
		*id = l.expect(*id)
	}
}

// expect returns a node without placeholders.
func (l *lowerer) expect(id graph.ID) graph.ID {
	g := l.g
	if l.placeholders == nil || g.Deps(id)&graph.OnChance == 0 {
		return id
	}
	if known, ok := l.expected[id]; ok {
		return known
	}
	n, mean := g.Node(id), graph.Zero
	if draw, ok := l.deciding(id); ok {
		for i, outcome := range l.placeholders[draw].values {
			branch := l.expect(l.assume(id, draw, outcome))
			mean = g.Add(mean, g.Binary(graph.Flow, branch, l.expect(l.placeholders[draw].shares[i])))
		}
	} else if n.Op == graph.Input {
		mean = id
	} else {
		n.A, n.B, n.C = l.expect(n.A), l.expect(n.B), l.expect(n.C)
		g.Here = g.Place(id)
		mean = g.Remake(n)
	}
	l.expected[id] = mean
	return mean
}

// deciding returns a placeholder that a node must be averaged over: the node itself, or one that
// its condition or index depends on.
func (l *lowerer) deciding(id graph.ID) (draw graph.ID, ok bool) {
	var stack []graph.ID
	switch n := l.g.Node(id); n.Op {
	case graph.Select, graph.Lookup:
		stack = []graph.ID{n.A}
	case graph.Input, graph.Less, graph.LessEq, graph.Equal, graph.NotEqual, graph.And, graph.Or, graph.Not:
		stack = []graph.ID{id}
	}
	seen := map[graph.ID]bool{}
	for len(stack) > 0 {
		top := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; seen[top] || l.g.Deps(top)&graph.OnChance == 0 {
			continue
		}
		// Taking the earliest first lets a sum over many draws fold into a few partial sums.
		if _, is := l.placeholders[top]; is && (!ok || top < draw) {
			draw, ok = top, true
		}
		n := l.g.Node(top)
		seen[top], stack = true, append(stack, n.A, n.B, n.C)
	}
	return draw, ok && l.spend(l.g.Place(id).Pos, len(seen))
}

// assume returns a node with a placeholder set to one of its outcomes.
func (l *lowerer) assume(id, draw, outcome graph.ID) graph.ID {
	n := l.g.Node(id)
	switch {
	case id == draw:
		return outcome
	case id < draw || n.Op == graph.Input || l.g.Deps(id)&graph.OnChance == 0:
		return id
	}
	key := [3]graph.ID{id, draw, outcome}
	if _, ok := l.given[key]; !ok {
		n.A, n.B, n.C = l.assume(n.A, draw, outcome), l.assume(n.B, draw, outcome), l.assume(n.C, draw, outcome)
		l.g.Here = l.g.Place(id)
		l.given[key] = l.g.Remake(n)
	}
	return l.given[key]
}
