// Package choice finds which of several models forecasts best from a series of a given length. It
// simulates series from the scenario's own model, the operating model, fits each candidate to them,
// and averages the Kullback-Leibler discrepancy of the one-step forecasts from the true ones.
package choice

import (
	"context"
	"slices"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/fit"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/engine"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/model"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// Limits on a study. Every discrepancy is kept, for the medians.
const (
	maxLength = 10_000
	maxFits   = 20e6 // replicates × lengths × candidates
)

var candidateShape = shape.Fields(append([]shape.Key{
	shape.Optional("estimate", shape.OneOrList(shape.Text()), "The parameters to estimate. The default is all that the candidate declares."),
	shape.Optional("set", shape.Entries(scenario.ValueShape), "Without stages: overrides that turn the operating model into this candidate."),
	shape.Optional("stages", shape.Entries(shape.Expression()), "For a model of its own, stage: what it observes of the operating model."),
	shape.Optional("parameters", shape.Entries(scenario.ValueShape), "Its own parameters, with starting values. It may also use the operating model's."),
	shape.Optional("variables", shape.Entries(scenario.ValueShape), "Its own variables."),
	shape.Optional("next", shape.Entries(scenario.ValueShape), "stage: its next value. A stage without one is only an input."),
	shape.Optional("forecast", shape.Expression(), "The forecast total in terms of its own stages. The default is the sum of those under next."),
}, fit.BoundKeys()...)...)

// Kind is the analysis model_choice.
var Kind = analysis.Kind{
	Key: shape.Optional("model_choice", shape.Fields(
		shape.Required("candidates", shape.Entries(candidateShape), "name: a model to fit to the simulated series."),
		shape.Required("lengths", shape.OneOrList(shape.Whole(1, maxLength)), "The numbers of steps to fit to."),
		shape.Optional("forecast", shape.Expression(), "What is forecast: a stage or a weighted sum of stages. The default is the sum of all."),
		shape.Optional("replicates", shape.Whole(2, 1e6), "How many series to simulate. The default is 200."),
		shape.Optional("burn_in", shape.Whole(0, maxLength), "The steps simulated before a series begins. The default is 0."),
		shape.Optional("at", shape.Word("series", "end"), "Where forecasts are judged: from every state of the series (the default), or from its last."),
		shape.Optional("method", shape.Word("normal", "exact"), "Compare forecasts by mean and variance (the default), or, for one stage, by whole distribution."),
	), "Which candidate model forecasts best from series of each length, by simulation from this one."),
	Read: read,
}

type choice struct {
	options            *yamldoc.Node
	forecast           *expr.Expr
	candidates         []*declaration
	lengths            []int
	replicates, burnIn int
	atEnd, exact       bool
}

func read(s *scenario.Scenario, n *yamldoc.Node, errs *diag.List) analysis.Analysis {
	a := &choice{
		options: n, forecast: s.Value(n.Get("forecast"), errs),
		replicates: shape.Int(n.Get("replicates"), 200), burnIn: shape.Int(n.Get("burn_in"), 0),
		atEnd: n.Get("at").String() == "end", exact: n.Get("method").String() == "exact",
	}
	for _, length := range n.Get("lengths").Elements() {
		a.lengths = append(a.lengths, shape.Int(length, 1))
	}
	slices.Sort(a.lengths)
	a.lengths = slices.Compact(a.lengths)
	for _, p := range n.Get("candidates").Entries() {
		a.candidates = append(a.candidates, readDeclaration(s, p, errs))
	}
	switch fits := float64(a.replicates) * float64(len(a.lengths)*len(a.candidates)); {
	case errs.Len() > 0:
	case fits == 0:
		errs.Addf(n.Pos, "model_choice needs at least one candidate and one length")
	case fits > maxFits:
		errs.Addf(n.Pos, "the study is too large: replicates × lengths × candidates is %.3g, and the limit is %.3g", fits, maxFits)
	case len(s.Stages) == 0:
		errs.Addf(n.Pos, "model_choice simulates the scenario's own model, and there are no stages")
	}
	return a
}

func (a *choice) Validate(s *scenario.Scenario, errs *diag.List) {
	if a.forecast != nil {
		model.CheckExpression(s, a.forecast, errs)
	}
	for _, d := range a.candidates {
		d.check(s, errs)
	}
	for _, arm := range slices.Concat(s.Arms(0), s.Arms(s.Points()-1)) {
		if errs.Len() > 0 {
			return
		}
		_, err := a.newStudy(s, arm, 1)
		errs.Add(a.options.Pos, model.InArm(err, arm))
	}
}

func (a *choice) Run(ctx context.Context, env *analysis.Env) (*analysis.Output, error) {
	return env.EachArm(ctx, func(arm scenario.Arm, out *analysis.Output) error {
		st, err := a.newStudy(env.Scenario, arm, env.Header.Seed)
		if err != nil {
			return err
		}
		if err := st.findFaults(ctx, env, arm); err != nil {
			return err
		}
		trials := make([]trial, a.replicates)
		err = env.Each(ctx, len(trials), func(i int) (err error) {
			trials[i], err = st.replicate(ctx, i)
			return err
		})
		if err == nil {
			st.report(out, arm.Key, trials)
		}
		return err
	})
}

// findFaults runs the study's series through the engine, which makes every check of a simulation
// and says where one fails. The draws are the same, so the study itself need make none.
func (st *study) findFaults(ctx context.Context, env *analysis.Env, arm scenario.Arm) error {
	s := *env.Scenario
	s.Cases, s.Policies = []scenario.Variant{{Name: arm.Case, Overrides: arm.Overrides}}, []scenario.Variant{{Name: arm.Policy}}
	s.Sweep, s.Metrics, s.Record, s.Columns = nil, nil, nil, nil
	s.Simulation = &scenario.Simulation{Steps: st.steps, Replicates: st.replicates, Seed: env.Header.Seed}
	return engine.Simulate(ctx, &s, env.Engine, func([]results.Arm) error { return nil })
}
