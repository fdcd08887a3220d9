package search

import (
	"context"
	"math"
	"slices"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/decide"
	"example.com/redd/internal/analysis/decide/estimate"
	"example.com/redd/internal/results"
)

const (
	searchTable     = "search"
	candidatesTable = "search_candidates"
)

// outcome is the chosen rule of one sweep point, as the simulation proper has found it.
type outcome struct {
	choice
	sweepPoint int
	estimates  []estimate.Estimate // of the targets, then of the constraints
	verdict    decide.Verdict
}

// failed reports whether there is no rule to recommend.
func (o outcome) failed() bool { return o.verdict < decide.TooClose }

func (o outcome) words() string {
	switch {
	case o.verdict == decide.Meets:
		return "the rule meets the constraints"
	case o.verdict == decide.TooClose:
		return "too close to call"
	case o.promising:
		return "the chosen rule failed on fresh random numbers"
	case o.verdict == decide.NoValue:
		return "no rule gives every metric a value"
	}
	return "no rule meets the constraints"
}

// Watch judges the chosen rule of one sweep point.
func (x *search) Watch(env *analysis.Env, arms []results.Arm) error {
	h := env.Header
	x.Random = h.Random
	own := slices.Index(h.Policies, x.name)
	arm := func(inCase int) *results.Arm { return &arms[inCase*len(h.Policies)+own] }
	o := outcome{choice: x.choices[arms[0].Point], sweepPoint: arms[0].Point, verdict: decide.Meets}
	for _, g := range x.goals() {
		e := g.Sample(g.Measure(env.Scenario), arm(g.Case)).Estimate
		o.estimates, o.verdict = append(o.estimates, e), min(o.verdict, g.Judge(e))
	}
	if math.IsNaN(x.combined(o.estimates).Value) {
		o.verdict = min(o.verdict, decide.NoValue)
	}
	for inCase := range h.Cases {
		x.store(arm(inCase).Key, inCase, o)
		x.storeCandidates(arm(inCase).Key, inCase, o)
	}
	if decide.Shown(env, o.sweepPoint) {
		x.Sections = append(x.Sections, x.section(env, o))
	}
	o.candidates = nil
	x.outcomes = append(x.outcomes, o)
	return nil
}

// store adds the results of one case. What holds over all the cases is given in each.
func (x *search) store(key results.Key, inCase int, o outcome) {
	row := func(role, name, test string, e estimate.Estimate, verdict string) {
		x.Row(searchTable, key, []decide.Cell{decide.Text("role", role), decide.Text("name", name), decide.Text("test", test)},
			decide.Cells("value", e), []decide.Cell{decide.Text("verdict", verdict), decide.Text("outcome", o.words())})
	}
	x.Found(key, "search.verdict", o.verdict.Number(), o.words())
	best, text := x.combined(o.estimates), ""
	if o.failed() {
		best.Value, text = math.NaN(), o.words()
	}
	x.Estimated(key, "search.objective", best.Value, best.SE, text)
	for i, a := range x.axes {
		value, nan := a.value(o.Point[i]), math.NaN()
		if name := "search.best[" + a.name + "]"; o.failed() {
			x.Found(key, name, nan, text)
			x.Found(key, "search.nearest["+a.name+"]", value, "")
		} else {
			x.Found(key, name, value, "")
		}
		row("parameter", a.name, "", estimate.Estimate{Value: value, SE: nan, Low: nan, High: nan, N: o.estimates[0].N}, "")
	}
	for i, g := range x.goals() {
		switch e := o.estimates[i]; {
		case g.Case != inCase:
		case g.Limited:
			row("constraint", g.Name, g.Test, e, g.Judge(e).String())
		default:
			row("objective", g.Name, x.aim(), e, "")
		}
	}
}

// storeCandidates adds a row for each rule that was tried, if the search looked at the case.
func (x *search) storeCandidates(key results.Key, inCase int, o outcome) {
	goals := x.goals()
	var quantities []decide.Quantity
	var sources []int // the goal that holds each quantity in this case, or -1
	for _, g := range goals {
		if !slices.Contains(quantities, g.Quantity) {
			quantities = append(quantities, g.Quantity)
			sources = append(sources, slices.IndexFunc(goals, func(o decide.Goal) bool { return o.Quantity == g.Quantity && o.Case == inCase }))
		}
	}
	if slices.Max(sources) < 0 {
		return
	}
	for number, c := range o.candidates {
		cells := []decide.Cell{decide.Number("candidate", number+1), decide.Number("replicates", c.replicates)}
		for i, a := range x.axes {
			cells = append(cells, decide.Number("rule."+a.name, a.value(c.point[i])))
		}
		for i, q := range quantities {
			value := math.NaN()
			if sources[i] >= 0 {
				value = c.estimates[sources[i]].Value
			}
			cells = append(cells, decide.Number("metric."+q.Name, value))
		}
		x.Row(candidatesTable, key, cells)
	}
}

// Run returns what Watch has found, after an overview of any sweep.
func (x *search) Run(_ context.Context, env *analysis.Env) (*analysis.Output, error) {
	if len(x.outcomes) > 1 {
		x.Sections = slices.Insert(x.Sections, 0, x.overview(env.Header))
	}
	if i := slices.IndexFunc(x.outcomes, outcome.failed); i >= 0 {
		x.Warnings = append(x.Warnings, decide.Title("search: "+x.outcomes[i].words(), decide.Settings(env.Header, i)...)+
			", so policy "+x.name+" is only the nearest miss")
	}
	return &x.Output, nil
}
