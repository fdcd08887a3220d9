// Package evolution asks whether a rare mutant can invade a resident population, and which value of
// a trait no mutant can invade.
//
// The resident sets the densities. The mutant has its own parameters, and is too rare to change
// those densities, so it grows by its own matrix taken at the resident's state (Takada and Nakajima 1998).
package evolution

import (
	"errors"
	"slices"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/percapita"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

var sharedKey = shape.Optional("shared", shape.OneOrList(shape.Text()),
	"Parameters and variables that keep the resident's value in the mutant's rates.")

// Kinds holds the analyses invasion and evolution.
var Kinds = []analysis.Kind{{
	Key: shape.Optional("invasion", shape.Fields(
		shape.Required("resident", shape.Text(), "The case that the others try to invade."), sharedKey, percapita.StagesKey,
	), "The growth of each case when it is rare among residents."),
	Read: func(s *scenario.Scenario, n *yamldoc.Node, errs *diag.List) analysis.Analysis {
		return invasion{options{n}, analysis.ReadCase(s, n.Get("resident"), errs)}
	},
}, {
	Key: shape.Optional("evolution", shape.Fields(
		shape.Required("trait", shape.Text(), "The parameter that evolves, or one element of it."),
		shape.Required("from", shape.Expression(), "Its lowest value."),
		shape.Required("to", shape.Expression(), "Its highest value."), sharedKey, percapita.StagesKey,
	), "The value of a trait that no other can invade, and whether evolution leads to it."),
	Read: func(s *scenario.Scenario, n *yamldoc.Node, errs *diag.List) analysis.Analysis {
		return evolution{options{n}, n.Get("trait"), s.Value(n.Get("from"), errs), s.Value(n.Get("to"), errs)}
	},
}}

// options are those that both analyses have.
type options struct{ *yamldoc.Node }

func (o options) shared() []string {
	var names []string
	for _, item := range o.Get("shared").Elements() {
		names = append(names, item.Text)
	}
	return names
}

func (o options) check(s *scenario.Scenario, errs *diag.List) {
	for _, item := range o.Get("shared").Elements() {
		model.CheckSettable(s, item.Text, item.Pos, errs)
	}
	if errs.Len() == 0 {
		if _, err := o.matrix(s, s.Arms(0)[0], o.shared()); diag.IsMistake(err) {
			errs.Add(o.Pos, err)
		}
	}
}

// matrix lowers an arm with some names left free. An error that is no mistake says why it has no matrix.
func (o options) matrix(s *scenario.Scenario, arm scenario.Arm, free []string) (*percapita.Matrix, error) {
	p, err := model.Lower(s, arm, model.Options{Mean: true, Free: free})
	if err != nil {
		return nil, err
	}
	stages, err := percapita.ReadStages(p, o.Get("stages"))
	if err != nil {
		return nil, err
	}
	m, err := percapita.Of(p, percapita.Options{Stages: stages, ShareRemovals: true})
	if err == nil && stages == nil && p.Matrix == nil && len(m.Linked([]int{0})) < len(m.Stages) {
		return nil, errors.New("the stages do not form one life cycle, so they may be several species; name the one that evolves with the option stages")
	}
	return m, err
}

// remarks returns what a reader must know about how a model was read.
func remarks(s *scenario.Scenario, m *percapita.Matrix) []string {
	notes := slices.Clone(m.Notes)
	if model.Random(s) {
		notes = append(notes, "Each draw is replaced by its mean, so the effect of a varying environment on selection is left out.")
	}
	return notes
}
