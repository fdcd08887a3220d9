package system

import (
	"slices"

	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
)

// limits are the faults that stop a run of a map although no stage is negative. The skeleton is
// lowered without its checks, so it would go on past them, and catch fish that are not there.
type limits struct {
	broken *Func // nil if no limit can be broken
	words  []string
}

func (s *System) compileLimits() limits {
	const rounding = 1e-12
	g, stages := s.Program.Graph, s.Program.Stages
	var l limits
	var conditions []graph.ID
	add := func(condition graph.ID, words string) {
		if condition != graph.Zero {
			conditions, l.words = append(conditions, condition), append(l.words, words)
		}
	}
	negative := func(id graph.ID) graph.ID {
		if g.Bounds(id).Low >= 0 {
			return graph.Zero
		}
		return g.Binary(graph.Less, id, g.Const(-rounding))
	}
	// A rate counts only where there is anyone for it to act on.
	addRate := func(condition graph.ID, from int, words string) {
		if condition != graph.Zero {
			add(g.Binary(graph.And, condition, g.Binary(graph.Less, stages[from].Removal, stages[from].Input)), words)
		}
	}
	for _, stage := range stages {
		if stage.Signed {
			continue
		}
		if stage.Removal != graph.Zero {
			add(g.Binary(graph.Less, g.Mul(stage.Input, g.Const(1+rounding)), stage.Removal), "the removal from "+stage.Name+" is larger than the stage")
		}
		add(negative(stage.Removal), "the removal from "+stage.Name+" is negative")
		add(negative(stage.Addition), "the addition to "+stage.Name+" is negative")
	}
	if m := s.Program.Matrix; m != nil {
		rates, survival := m.A, make([]graph.ID, len(stages))
		if m.Split {
			rates = slices.Concat(m.U, m.F)
		}
		for _, e := range rates {
			if !s.signed[e.From] && !s.signed[e.To] {
				addRate(negative(e.Value), e.From, "the rate "+stages[e.From].Name+" -> "+stages[e.To].Name+" is negative")
			}
		}
		for _, e := range m.U {
			survival[e.From] = g.Add(survival[e.From], e.Value)
		}
		for i, total := range survival {
			if !s.signed[i] && g.Bounds(total).High > model.MostSurvival {
				addRate(g.Binary(graph.Less, g.Const(model.MostSurvival+model.Slack), total), i, "survival out of "+stages[i].Name+" is above 1")
			}
		}
	}
	if conditions != nil {
		l.broken = s.Compile(conditions...)
	}
	return l
}

// Refusal says why a run would stop at x though every stage is allowed, or is "".
func (s *System) Refusal(x []float64) string {
	if s.limits.broken != nil {
		if k := slices.Index(s.limits.broken.At(x), 1); k >= 0 {
			return s.limits.words[k]
		}
	}
	return ""
}

// Refused says why a run would stop on the orbit near o, which Follow does not return, or is "".
func (s *System) Refused(o Orbit) string {
	if s.limits.broken == nil {
		return ""
	}
	lax := *s
	lax.limits = limits{}
	beyond, _ := lax.Follow(o)
	for _, x := range beyond.Points {
		if why := s.Refusal(x); why != "" {
			return why
		}
	}
	return ""
}
