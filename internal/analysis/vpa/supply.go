package vpa

import (
	"context"
	"math"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/yamldoc"
)

// A supply is a parameter that the analysis gives to the model in the same file.
type supply struct {
	name   string
	needs  string // the option without which it does not exist, or ""
	scalar bool   // otherwise it has one value for each age
	value  func(h *history, set settings) []float64
	pos    diag.Pos // where the model first uses it
}

var supplies = []supply{
	{name: "vpa_N", value: func(h *history, _ settings) []float64 {
		meanlog, _ := h.logRecruits()
		return append([]float64{math.Exp(meanlog)}, h.next[1:]...)
	}},
	{name: "vpa_F", value: func(h *history, _ settings) []float64 { return h.f.lastYear() }},
	{name: "vpa_M", value: func(_ *history, set settings) []float64 { return set.mortality.lastYear() }},
	{name: "vpa_weight", needs: "weight", value: func(_ *history, set settings) []float64 { return set.weight.lastYear() }},
	{name: "vpa_maturity", needs: "maturity", value: func(_ *history, set settings) []float64 { return set.maturity.lastYear() }},
	{name: "vpa_meanlog", scalar: true, value: func(h *history, _ settings) []float64 {
		meanlog, _ := h.logRecruits()
		return []float64{meanlog}
	}},
	{name: "vpa_sdlog", scalar: true, value: func(h *history, _ settings) []float64 {
		_, sdlog := h.logRecruits()
		return []float64{sdlog}
	}},
}

func (t table) lastYear() []float64 {
	values := make([]float64, len(t))
	for a, row := range t {
		values[a] = row[len(row)-1]
	}
	return values
}

// logRecruits returns the mean and standard deviation of the logarithm of the youngest age's number.
func (h *history) logRecruits() (mean, sd float64) {
	var logs []float64
	for _, n := range h.n[0] {
		logs = append(logs, math.Log(n))
	}
	return stat.MeanStdDev(logs, nil)
}

func (p supply) define(values []float64) *scenario.Definition {
	if p.scalar {
		return scenario.Fixed(p.name, values[0], p.pos)
	}
	list := &expr.Expr{Kind: expr.List, Pos: p.pos}
	for _, x := range values {
		list.Args = append(list.Args, expr.Constant(x, p.pos))
	}
	return &scenario.Definition{Name: p.name, Pos: p.pos, Value: list}
}

// declare adds the supplied parameters that the model uses. They are all 0.5 until Supply has run,
// which is enough to check the model's names and lengths.
func (a *cohortAnalysis) declare(s *scenario.Scenario, options *yamldoc.Node, errs *diag.List) {
	used := map[string]diag.Pos{}
	s.Expressions(func(e *expr.Expr) {
		e.Walk(func(e *expr.Expr) {
			if _, seen := used[e.Text]; e.Kind == expr.Name && !seen {
				used[e.Text] = e.Pos
			}
		})
	})
	ages := 1
	if a.catch != nil {
		ages = len(a.catch.ages)
	}
	for _, p := range supplies {
		var wanted bool
		if p.pos, wanted = used[p.name]; !wanted {
			continue
		}
		if own := scenario.Find(slices.Concat(s.Parameters, s.Uncertainty), p.name); own != nil {
			errs.Addf(own.Pos, "%q is given by the cohort analysis", p.name).Hintf("choose another name")
			continue
		}
		if p.needs != "" && options.Get(p.needs) == nil {
			errs.Addf(p.pos, "%s needs the option %s of vpa", p.name, p.needs)
		}
		s.Parameters = append(s.Parameters, p.define(slices.Repeat([]float64{0.5}, ages)))
		a.supplied = append(a.supplied, p)
	}
}

// uncertainOptions warns of each option that uses a parameter under uncertainty, if there is a
// projection. The analysis takes its mean, so the projection's ranges leave that uncertainty out.
func (a *cohortAnalysis) uncertainOptions(s *scenario.Scenario) (warnings []string) {
	if len(a.supplied) == 0 || len(s.Uncertainty) == 0 {
		return nil
	}
	for _, sc := range []schedule{a.mortality, a.weight, a.maturity, a.terminalF} {
		if sc.value != nil && slices.ContainsFunc(s.Arms(0), func(arm scenario.Arm) bool { return varies(s, arm, sc.value) }) {
			warnings = append(warnings, "vpa: "+sc.name+" is uncertain, but the analysis and what it gives the projection use only its mean; put other values under cases")
		}
	}
	return warnings
}

// varies reports whether an expression differs between replicates.
func varies(s *scenario.Scenario, arm scenario.Arm, e *expr.Expr) bool {
	p, err := model.Lower(s, arm, model.Options{})
	if err != nil {
		return false // the simulation reports it
	}
	ids, _ := p.Expression(e) // it has been checked
	return slices.ContainsFunc(ids, func(id graph.ID) bool {
		_, fixed := p.Graph.Constant(id)
		return !fixed
	})
}

// Supply gives each case the results of its own analysis.
func (a *cohortAnalysis) Supply(_ context.Context, env *analysis.Env) error {
	if len(a.supplied) == 0 {
		return nil
	}
	s := env.Scenario
	cases, byCase := slices.Clone(s.Cases), map[string]settings{}
	for i, c := range cases {
		arm := s.Arms(0)[i*len(s.Policies)]
		set, err := analysis.Settle(s, arm, a.settle)
		if err != nil {
			return model.InArm(err, arm)
		}
		definitions, err := a.definitions(set)
		if err != nil {
			return model.InArm(err, arm)
		}
		cases[i].Overrides, byCase[c.Name] = append(definitions, c.Overrides...), set
	}
	s.Cases = cases
	// Looking only now also catches options that depend on the analysis's own results.
	for _, arm := range s.AllArms() {
		set, err := analysis.Settle(s, arm, a.settle)
		if err == nil && !reflect.DeepEqual(set, byCase[arm.Case]) {
			err = diag.Errorf(a.supplied[0].pos, "a projection starts from one cohort analysis for each case, but the options of vpa change with the policy, the sweep or its own results").
				Hintf("put other assumptions about the past, such as another natural mortality, under cases")
		}
		if err != nil {
			return model.InArm(err, arm)
		}
	}
	return nil
}

func (a *cohortAnalysis) definitions(set settings) ([]*scenario.Definition, error) {
	h, err := a.reconstruct(set, len(a.catch.years))
	if err != nil {
		return nil, err
	}
	var definitions []*scenario.Definition
	for _, p := range a.supplied {
		values := p.value(h, set)
		if floats.HasNaN(values) {
			return nil, diag.Errorf(p.pos, "%s cannot start a projection, as %s", p.name, undetermined).
				Hintf("leave young ages that are not fished out of the catch table")
		}
		definitions = append(definitions, p.define(values))
	}
	return definitions, nil
}
