// Package fit estimates a model's parameters from observed series by maximum likelihood, ranks the
// cases as candidate models, and hands the estimates on to the simulation and the other analyses.
package fit

import (
	"context"
	"slices"
	"strings"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// The values of the option use.
const (
	useUncertainty = "uncertainty"
	useEstimates   = "estimates"
	useNothing     = "nothing"
)

var names = shape.OneOrList(shape.Text())

// Kind is the analysis fit.
var Kind = analysis.Kind{
	Key: shape.Optional("fit", shape.Fields(append([]shape.Key{
		shape.Required("data", shape.Entries(seriesShape), "stage: its observed series."),
		shape.Required("estimate", shape.Either(shape.Text(), shape.List(shape.Text()), shape.Entries(names)),
			"The parameters to estimate, starting from their declared values; or case: its own list."),
		shape.Optional("time_step", shape.Positive(), "How far apart in the time column the steps are. The default is the usual gap."),
		shape.Optional("first_steps", shape.Word("skip", "before"), "Where a lag reaches back before the data: skip the step (the default), or use the lag's before."),
		shape.Optional("level", shape.Number(0.5, 0.9999), "The confidence level. The default is 0.95."),
		shape.Optional("use", shape.Word(useUncertainty, useEstimates, useNothing),
			"What the simulation takes from the fit: the estimates with their uncertainty (the default), the estimates alone, or nothing."),
		shape.Optional("start", shape.Word("declared", "last"), "Where the simulation starts: at the declared sizes (the default), or at the last observations."),
		shape.Optional("future", names, "Swept names that describe the future. The fit keeps their declared values."),
	}, BoundKeys()...)...), "Maximum-likelihood estimates from observed series, with the cases ranked as candidate models."),
	Read: read,
}

type fit struct {
	options *yamldoc.Node
	level   float64
	data    *observations

	candidates []*candidate
	// at holds the candidates of each sweep point, by case. Points that differ in nothing that the fit reads share them.
	at     [][]*candidate
	refits []int // the axes of the sweep that the fit reads
	notes  []string
	// continued holds the replayed series as they go on from the last observation.
	continued map[*scenario.Definition]*expr.Expr
}

func read(s *scenario.Scenario, n *yamldoc.Node, errs *diag.List) analysis.Analysis {
	var cases, swept []string
	for _, c := range s.Cases {
		cases = append(cases, c.Name)
	}
	for _, axis := range s.Sweep {
		swept = append(swept, axis.Name)
	}
	if byCase := n.Get("estimate"); byCase.Is(yamldoc.Map) {
		for _, name := range byCase.Keys() {
			if !slices.Contains(cases, name) {
				errs.Addf(byCase.KeyPos(name), "there is no case %q", name).
					Hintf("estimate is a list of parameters, whose starting values go under parameters, or a list for each case").Suggest(name, cases)
			}
		}
		for _, name := range cases {
			if byCase.Get(name) == nil && len(cases) > 1 {
				errs.Addf(n.KeyPos("estimate"), "estimate has no list for the case %q", name).Hintf("write %s: [] to estimate nothing there", name)
			}
		}
	}
	for _, name := range n.Get("future").Elements() {
		if name.Is(yamldoc.Scalar) && !slices.Contains(swept, name.Text) {
			errs.Addf(name.Pos, "future names what is swept, and %q is not", name.Text).Suggest(name.Text, swept)
		}
	}
	a := &fit{options: n, level: shape.Float(n.Get("level"), 0.95), data: readObservations(s, n, errs)}
	if errs.Len() == 0 {
		a.pairCovariates(s, errs)
	}
	return a
}

// estimated returns the names that a case estimates. Of a list common to all cases, it holds fixed those that it sets.
func (a *fit) estimated(c scenario.Variant) []*yamldoc.Node {
	list := a.options.Get("estimate")
	if list.Is(yamldoc.Map) {
		return list.Get(c.Name).Elements()
	}
	return slices.DeleteFunc(slices.Clone(list.Elements()), func(n *yamldoc.Node) bool {
		return scenario.Find(c.Overrides, baseName(n.Text)) != nil
	})
}

// baseName returns alpha for alpha[2].
func baseName(name string) string {
	base, _, _ := strings.Cut(name, "[")
	return strings.TrimSpace(base)
}

// Supply does the fitting, since the simulation must wait for it.
func (a *fit) Supply(ctx context.Context, env *analysis.Env) error {
	use := a.options.Get("use").String()
	if use == "" {
		use = useUncertainty
	}
	uncertain := use == useUncertainty && env.Scenario.Simulation != nil
	err := env.Each(ctx, len(a.candidates), func(i int) error {
		a.candidates[i].solve(ctx, a.level, uncertain)
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	if a.startsLast() {
		a.startAtEnd(env.Scenario)
	}
	if use == useNothing {
		return nil
	}
	return a.supply(env.Scenario, uncertain)
}

func (a *fit) Run(_ context.Context, env *analysis.Env) (*analysis.Output, error) {
	out := &analysis.Output{Warnings: a.notes}
	if i := slices.IndexFunc(a.data.columns, func(c *column) bool { return c.uneven != nil }); i >= 0 {
		out.Warnings = append(out.Warnings, a.data.columns[i].uneven.Error())
	}
	s := env.Scenario
	for point, candidates := range a.at {
		ranks := rank(candidates)
		for i, arm := range s.Arms(point) {
			c := i / len(s.Policies)
			candidates[c].addValues(out, arm.Key)
			if len(candidates) > 1 {
				ranks.addValues(out, arm.Key, c)
			}
		}
	}
	for i, c := range a.candidates {
		for _, warning := range c.warnings() {
			out.Warnings = append(out.Warnings, c.titled("fit")+": "+warning)
		}
		if i < max(analysis.MostShown, min(len(s.Cases), 50)) {
			out.Sections = append(out.Sections, a.section(c, max(1, analysis.MostShown/len(a.candidates))))
		}
	}
	if len(a.candidates) > 1 {
		out.Sections = append(out.Sections, a.comparison())
	}
	out.Tables = append(out.Tables, a.residualTable())
	return out, nil
}
