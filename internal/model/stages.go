package model

import (
	"fmt"
	"math"

	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/scenario"
)

// signedElements marks the elements of a stage that may be negative.
func (l *lowerer) signedElements(e *entry, v value) []bool {
	signed := make([]bool, len(v.ids))
	for _, s := range l.s.Signed {
		if s.Kind != expr.Bad && subject(s).Text == e.Name {
			for _, i := range l.chosen(s, v) {
				signed[i] = true
			}
		}
	}
	return signed
}

// stageInputs returns the inputs of a stage whose starting size has just been lowered.
func (l *lowerer) stageInputs(e *entry) value {
	switch {
	case e.value.rows > 0:
		return l.fail(e.Value.Pos, "a stage is one number or a list, not %s", e.value)
	case len(l.p.Stages)+len(e.value.ids) > scenario.MaxStages:
		return l.fail(e.Pos, "there are more than %d stages, which is the limit", scenario.MaxStages)
	}
	v := value{ids: make([]graph.ID, len(e.value.ids)), list: e.value.list}
	for i, signed := range l.signedElements(e, e.value) {
		bounds := anyNumber
		if !signed && !l.opt.Unchecked {
			bounds.Low = 0 // the checks on its start and its next value see to that
		}
		v.ids[i] = l.g.Input(graph.OnState|graph.OnStep|graph.OnReplicate, bounds)
	}
	return v
}

func (l *lowerer) addStages(e *entry, v Value) {
	signed := l.signedElements(e, v.value)
	for i, named := range v.Elements() {
		s := Stage{Name: named.Name, Pos: e.Pos, Signed: signed[i], Input: named.ID}
		l.g.Here = graph.Place{Pos: e.Value.Pos, Entry: "stage " + s.Name}
		s.Start = l.check(e.start.ids[i], graph.One, s.test("the starting size of "+s.Name+" is"))
		l.stageOf[s.Input], l.p.Stages = len(l.p.Stages), append(l.p.Stages, s)
	}
}

// test is what every value of a stage must pass.
func (s Stage) test(message string) graph.Test {
	if s.Signed {
		return graph.Test{Low: -math.MaxFloat64, High: math.MaxFloat64, Message: message}
	}
	return graph.Test{High: math.MaxFloat64, Message: message,
		Hint: "to stop at zero, write max(0, …); a stage that may be negative is listed under signed"}
}

// stagesOf returns the stages that a key such as W or W[2..6] names.
func (l *lowerer) stagesOf(e *expr.Expr) []int {
	whole, chosen := l.elementsOf(e)
	stages := make([]int, len(chosen))
	for i, element := range chosen {
		stages[i] = l.stageOf[whole.ids[element]]
	}
	return stages
}

// target is the value that a section such as next gives one stage.
type target struct {
	id    graph.ID
	place graph.Place
}

// targets lowers a section of stage: value. The result is by stage, and nil where there is none.
func (l *lowerer) targets(section string, list []scenario.Target) []*target {
	return l.labelledTargets(section, section, list)
}

// labelledTargets is targets with another name for the streams of its draws.
func (l *lowerer) labelledTargets(section, stream string, list []scenario.Target) []*target {
	out := make([]*target, len(l.p.Stages))
	for _, t := range list {
		stages := l.stagesOf(t.Stage)
		if len(stages) == 0 {
			l.incomplete = true
			continue
		}
		name := l.span(stages)
		label := fmt.Sprintf("%s of %s", section, name)
		v := l.entryValue(t.Value, site{label: label, stream: stream + "." + name})
		if !v.bad() && (v.rows > 0 || len(v.ids) != 1 && len(v.ids) != len(stages)) {
			v = l.fail(t.Value.Pos, "this is %s, but it is for %s", v, plural(len(stages), "stage"))
		}
		for i, s := range stages {
			if out[s] != nil {
				l.errs.Addf(t.Stage.Pos, "%s is given twice under %s", l.p.Stages[s].Name, section)
			}
			if out[s] = (&target{graph.Zero, graph.Place{Pos: t.Value.Pos, Entry: label}}); !v.bad() {
				out[s].id = v.at(i)
			}
		}
	}
	return out
}

// span names a run of stages in one way, however the scenario spells it.
func (l *lowerer) span(stages []int) string {
	name := l.p.Stages[stages[0]].Name
	if len(stages) > 1 {
		name += ".." + l.p.Stages[stages[len(stages)-1]].Name
	}
	return name
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
