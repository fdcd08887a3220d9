package model

import (
	"math"
	"slices"

	"example.com/redd/internal/graph"
)

// lowerStep gives every stage its next value.
func (l *lowerer) lowerStep() {
	s, stages := l.s, l.p.Stages
	next := l.targets("next", s.Next)
	removals, additions := l.targets("removals", s.Removals), l.targets("additions", s.Additions)
	p := projection{lowerer: l, kept: make([]graph.ID, len(stages)), next: make([]graph.ID, len(stages)), removals: removals, additions: additions}
	hasMatrix := s.Matrix != nil || s.Survival != nil || s.Fecundity != nil
	l.incomplete = l.incomplete || slices.ContainsFunc(l.p.Values, func(v Value) bool { return v.Section == StageName && v.bad() })
	flow := l.lowerRates(next, removals)
	for i := range stages {
		switch {
		case stages[i].Flows:
		case next[i] != nil && removals[i] != nil:
			l.errs.Addf(removals[i].place.Pos, "removals come before the matrix, and %s has its own next instead", stages[i].Name).
				Hintf("subtract the amount under next")
		case next[i] != nil:
			p.next[i] = next[i].id
		case hasMatrix:
			p.stages, p.kept[i] = append(p.stages, i), l.remove(&stages[i], removals[i])
		case !l.incomplete:
			l.errs.Addf(stages[i].Pos, "nothing says how %s changes", stages[i].Name).
				Hintf("give a matrix, survival and fecundity, next, or rates")
		}
	}
	if flow != nil {
		flow.finish(p.next)
	} else if hasMatrix && !l.incomplete && len(stages) > 0 {
		p.project()
	}
	for i := range stages {
		stage := &stages[i]
		stage.Next = l.add(stage, p.next[i], additions[i])
		if removals[i] != nil && flow == nil && !l.opt.Unchecked {
			stage.Next = l.g.After(stage.Next, p.kept[i]) // the removal is checked even if nobody outlives the step
		}
		if l.g.Here = (graph.Place{Pos: stage.Pos, Entry: "stage " + stage.Name}); next[i] != nil {
			l.g.Here = next[i].place
		}
		stage.Next = l.check(stage.Next, graph.One, stage.test("the next value of "+stage.Name+" is"))
	}
}

// remove returns what a removal, which may be nil, leaves of a stage.
func (l *lowerer) remove(s *Stage, removal *target) graph.ID {
	g := l.g
	if removal == nil {
		return s.Input
	}
	g.Here, s.Removal = removal.place, removal.id
	if s.Signed {
		return g.Sub(s.Input, s.Removal)
	}
	s.Removal = l.check(s.Removal, graph.One, graph.Test{High: math.MaxFloat64, Message: "the removal from " + s.Name + " must be 0 or more, but is"})
	left := g.Sub(s.Input, s.Removal)
	if l.opt.Unchecked {
		return left
	}
	// Shares that add up to the whole stage may pass it by a rounding error.
	beyond := g.Binary(graph.Less, g.Mul(s.Input, g.Const(1+1e-12)), s.Removal)
	left = l.check(left, beyond, graph.Test{High: math.MaxFloat64,
		Message: "the removal from " + s.Name + " is larger than the stage: it would leave",
		Hint:    "to take no more than there is, write min(AMOUNT, " + s.Name + ")"})
	return g.Binary(graph.Max, left, graph.Zero)
}

// add returns x with an addition to a stage, which may be nil.
func (l *lowerer) add(s *Stage, x graph.ID, addition *target) graph.ID {
	if addition == nil {
		return x
	}
	l.g.Here, s.Addition = addition.place, addition.id
	if !s.Signed {
		s.Addition = l.check(s.Addition, graph.One, graph.Test{High: math.MaxFloat64,
			Message: "the addition to " + s.Name + " must be 0 or more, but is", Hint: "what is taken out goes under removals"})
	}
	return l.g.Add(x, s.Addition)
}
