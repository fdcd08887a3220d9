// Package aggregate compares a model with a reduced one whose stages are sums of its own. The
// aggregation is perfect if the sums of the full model follow the reduced model exactly, from any start.
package aggregate

import (
	"context"
	"slices"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// Kind is the analysis aggregation.
var Kind = analysis.Kind{
	Key: shape.Optional("aggregation", shape.Fields(
		shape.Required("sums", shape.Entries(scenario.ValueShape), "name: each stage of the reduced model, in terms of the full model's stages."),
		shape.Optional("rates", shape.Entries(scenario.ValueShape), "name: its rate in the reduced model, if the full model has rates."),
		shape.Optional("next", shape.Entries(scenario.ValueShape), "name: its next value in the reduced model, if the full model is in discrete time."),
		shape.Required("horizon", shape.Expression(), "The time, or the number of steps, over which the two are compared."),
	), "Whether a reduced model follows the sums of this one exactly, and how far it drifts from them."),
	Read: read,
}

type aggregation struct {
	sums    []*scenario.Definition
	changes []*expr.Expr // by sum
	horizon *expr.Expr
	flow    bool
}

func read(s *scenario.Scenario, n *yamldoc.Node, errs *diag.List) analysis.Analysis {
	a := &aggregation{horizon: s.Value(n.Get("horizon"), errs), flow: s.Continuous()}
	key, other, time := "next", "rates", "discrete"
	if a.flow {
		key, other, time = "rates", "next", "continuous"
	}
	if n.Get(other) != nil {
		errs.Addf(n.KeyPos(other), "the full model is in %s time, so the reduced one takes %s", time, key)
		return a
	}
	sums, declared := n.Get("sums"), slices.Concat(s.Parameters, s.Stages, s.Environment, s.Variables)
	if sums.Is(yamldoc.Map) && len(sums.Entries()) == 0 {
		errs.Addf(n.KeyPos("sums"), "there are no sums here")
	}
	for _, p := range sums.Entries() {
		name := p.Key.Text
		switch {
		case !expr.IsName(name) || name == "t" || scenario.Find(declared, name) != nil:
			errs.Addf(p.Key.Pos, "%q cannot name a sum", name).Hintf("choose a name that the full model does not use")
		case n.Get(key).Get(name) == nil:
			errs.Addf(p.Key.Pos, "nothing says how %s changes in the reduced model", name).Hintf("give it under %s, beside sums", key)
		}
		a.sums = append(a.sums, &scenario.Definition{Name: name, Pos: p.Key.Pos, Value: s.Value(p.Value, errs)})
		a.changes = append(a.changes, s.Value(n.Get(key).Get(name), errs))
	}
	for _, p := range n.Get(key).Entries() {
		if sums.Get(p.Key.Text) == nil {
			errs.Addf(p.Key.Pos, "there is no sum %q", p.Key.Text).Suggest(p.Key.Text, sums.Keys())
		}
	}
	return a
}

// withSums returns the scenario with the sums among its variables.
func (a *aggregation) withSums(s *scenario.Scenario) *scenario.Scenario {
	both := *s
	both.Variables = slices.Concat(s.Variables, a.sums)
	return &both
}

func (a *aggregation) settle(s *analysis.Settler) float64 {
	allowed := analysis.Range{Words: "above 0", Holds: func(x float64) bool { return x > 0 }}
	if !a.flow {
		allowed = analysis.Range{Words: "a whole number from 1 to 100,000", Holds: func(x float64) bool { return x >= 1 && x <= 1e5 && x == float64(int(x)) }}
	}
	return s.Number("horizon", a.horizon, allowed, 1)
}

func (a *aggregation) Validate(s *scenario.Scenario, errs *diag.List) {
	for i, sum := range a.sums {
		model.CheckExpression(s, sum.Value, errs)
		model.CheckExpression(a.withSums(s), a.changes[i], errs)
	}
	if analysis.CheckOptions(s, []*expr.Expr{a.horizon}, a.settle, errs); errs.Len() == 0 {
		_, err := a.pair(s, s.Arms(0)[0])
		errs.Add(a.horizon.Pos, err)
	}
}

func (a *aggregation) Run(ctx context.Context, env *analysis.Env) (*analysis.Output, error) {
	return env.EachArm(ctx, func(arm scenario.Arm, out *analysis.Output) error {
		horizon, err := analysis.Settle(env.Scenario, arm, a.settle)
		if err != nil {
			return err
		}
		p, err := a.pair(env.Scenario, arm)
		if err != nil {
			return err
		}
		r := report{pair: p, key: arm.Key, out: out, horizon: horizon}
		r.write(ctx, model.Random(env.Scenario))
		return ctx.Err()
	})
}
