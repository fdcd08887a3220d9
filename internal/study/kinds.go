package study

import (
	"slices"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/aggregate"
	"example.com/redd/internal/analysis/decide/compare"
	"example.com/redd/internal/analysis/decide/influence"
	"example.com/redd/internal/analysis/decide/search"
	"example.com/redd/internal/analysis/dynamics"
	"example.com/redd/internal/analysis/evolution"
	"example.com/redd/internal/analysis/fit"
	"example.com/redd/internal/analysis/fit/choice"
	"example.com/redd/internal/analysis/linear"
	"example.com/redd/internal/analysis/persistence"
	"example.com/redd/internal/analysis/risk"
	"example.com/redd/internal/analysis/vpa"
	"example.com/redd/internal/analysis/yield"
	"example.com/redd/internal/check"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// kinds lists every kind of analysis.
var kinds = slices.Concat(
	linear.Kinds, dynamics.Kinds, evolution.Kinds, []analysis.Kind{yield.Kind, aggregate.Kind},
	[]analysis.Kind{fit.Kind, choice.Kind}, risk.Kinds, persistence.Kinds, vpa.Kinds,
	compare.Kinds, []analysis.Kind{search.Kind, influence.Kind},
)

// furtherKeys returns the keys of a scenario that package scenario leaves to this one.
func furtherKeys() []shape.Key {
	var top, under []shape.Key
	for _, kind := range kinds {
		if kind.TopLevel {
			top = append(top, kind.Key)
		} else {
			under = append(under, kind.Key)
		}
	}
	return append(top, shape.Optional("analysis", shape.Fields(under...), "kind: options of each analysis to run."), check.Key)
}

// Schema returns the JSON Schema of a scenario.
func Schema() ([]byte, error) { return scenario.Shape(furtherKeys()...).Schema("Redd scenario") }

// readAnalyses reads the declared analyses, in the order of the file. Decisions, which are keys of
// the scenario itself, come last: a search must work on the model that a fit has supplied.
func (st *Study) readAnalyses(errs *diag.List) {
	root := st.Scenario.Root
	read := func(p yamldoc.Pair, topLevel bool) {
		for _, kind := range kinds {
			if kind.Key.Name == p.Key.Text && kind.TopLevel == topLevel && p.Value.Kind != yamldoc.Bad {
				a := kind.Read(st.Scenario, p.Value, errs)
				if st.analyses = append(st.analyses, a); topLevel {
					st.decisions = append(st.decisions, a)
				}
			}
		}
	}
	for _, p := range root.Get("analysis").Entries() {
		read(p, false)
	}
	for _, p := range root.Entries() {
		read(p, true)
	}
}
