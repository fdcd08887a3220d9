package search

import (
	"fmt"
	"slices"
	"strings"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/decide"
	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
)

func (x *search) aim() string {
	if x.targets[0].Sense == decide.Lower {
		return "as low as possible"
	}
	return "as high as possible"
}

// target names what is minimised or maximised.
func (x *search) target(h *results.Header) string {
	switch {
	case len(x.targets) == 1:
		return x.targets[0].Label(h)
	case x.average:
		return x.targets[0].Name + " averaged over the cases"
	}
	return x.targets[0].Name + " in the worst case"
}

func (x *search) section(env *analysis.Env, o outcome) results.Section {
	h := env.Header
	section := results.Section{
		Title: decide.Title("Search for the best rule", decide.Settings(h, o.sweepPoint)...),
		Notes: slices.Concat([]string{x.answer(h, o)}, x.method(env, o), decide.FirstPointNote(env, searchTable)),
		Grids: []results.Grid{x.ruleGrid(o), decide.Cut(x.figureGrid(env, o), searchTable)},
	}
	if o.sweepPoint == 0 {
		section.Charts = x.charts(h, o)
	}
	return section
}

// answer says what the search has found, for a reader who stops there.
func (x *search) answer(h *results.Header, o outcome) string {
	var settings []string
	for i, a := range x.axes {
		settings = append(settings, a.name+" = "+format.Setting(a.value(o.Point[i])))
	}
	rule := strings.Join(settings, ", ")
	found := fmt.Sprintf("The best rule found is %s. With it, %s is %s", rule, x.target(h), decide.Show(x.combined(o.estimates), x.targets[0].Percent(h), "%"))
	switch {
	case len(x.constraints) == 0 && !o.failed():
		return found + "."
	case o.verdict == decide.Meets:
		return found + ", and the constraints are met."
	case o.verdict == decide.TooClose:
		return found + ", but whether the constraints are met is too close to call. Run more replicates."
	case o.promising:
		return fmt.Sprintf("The search chose %s, but that rule failed on fresh random numbers. Run more replicates.", rule)
	case o.verdict == decide.NoValue:
		return fmt.Sprintf("No rule that was tried gives every metric a value. One of them is %s.", rule)
	case o.Exhaustive:
		return fmt.Sprintf("No rule meets the constraints. The nearest miss is %s.", rule)
	}
	return fmt.Sprintf("No rule meets the constraints, of those that were tried. The nearest miss is %s.", rule)
}

// method says how far the answer can be trusted.
func (x *search) method(env *analysis.Env, o outcome) []string {
	h := env.Header
	tried := fmt.Sprintf("The search tried %s of the possible rules, so a better one may exist.", format.Count(o.Tried))
	if o.Exhaustive {
		tried = fmt.Sprintf("The search tried all %s possible rules.", format.Count(o.Tried))
	}
	notes := []string{fmt.Sprintf("%s The other tables show this one as the policy %q.", tried, x.name)}
	if !h.Random {
		return notes
	}
	fresh := "Its figures come from fresh random numbers, which played no part in choosing it."
	if len(x.constraints) > 0 {
		fresh += " The search kept a margin inside each constraint, to allow for chance."
	}
	if slices.ContainsFunc(env.Scenario.Uncertainty, func(d *scenario.Definition) bool { return d.Use == scenario.Samples }) {
		fresh += " The samples under uncertainty are not fresh: the search used the same ones."
	}
	return append(notes, fresh)
}

func (x *search) ruleGrid(o outcome) results.Grid {
	g := results.Grid{Title: "The rule", Header: []string{"Parameter", "Value", "Range searched"}}
	var atEdge []string
	for i, a := range x.axes {
		g.Rows = append(g.Rows, []string{a.name, format.Setting(a.value(o.Point[i])), format.Range(format.Setting(a.value(0)), format.Setting(a.value(a.size-1)))})
		// Zero is taken for a natural end, and a short list for all that there is.
		if at := o.Point[i]; (at == 0 || at == a.size-1) && a.value(at) != 0 && a.listed == nil {
			atEdge = append(atEdge, a.name)
		}
	}
	if len(atEdge) > 0 {
		g.Notes = []string{"At the end of its range: " + decide.List(atEdge) + ". A wider range may hold a better rule."}
	}
	return g
}

func (x *search) figureGrid(env *analysis.Env, o outcome) results.Grid {
	h := env.Header
	g := results.Grid{Title: "What it gives", Header: []string{"Metric", "Wanted", "Result", "Verdict"}}
	for i, goal := range x.goals() {
		e := o.estimates[i]
		row := []string{goal.Label(h), x.aim(), decide.Show(e, goal.Percent(h), "%"), ""}
		if goal.Limited {
			row[1], row[3] = goal.Test, goal.Judge(e).String()
		}
		if note := decide.GapNote(h, goal.Label(h), e); note != "" {
			g.Notes = append(g.Notes, note)
		}
		g.Rows, g.Notes = append(g.Rows, row), decide.AddNotes(g.Notes, goal.NeverNotes(h)...)
	}
	g.Notes = append(g.Notes, decide.IntervalNotes(env)...)
	return g
}

// charts shows what each constraint costs, or without any, how the target changes with each parameter.
func (x *search) charts(h *results.Header, o outcome) (charts []results.Chart) {
	chosen := x.combined(o.estimates)
	add := func(against string, axis results.Axis, place func(*candidate) float64) *results.Chart {
		chart := results.Chart{Title: "Rules tried: " + x.target(h) + " against " + against, X: axis, Y: x.targets[0].Axis(h)}
		chart.Y.Label = strings.Replace(chart.Y.Label, x.targets[0].Label(h), x.target(h), 1)
		clouds := []results.Points{{Name: "breaks a constraint", Colour: results.Muted, Hollow: true}, {Name: "within the constraints", Colour: results.Muted}}
		for _, c := range o.candidates {
			cloud := &clouds[0]
			if x.within(c) {
				cloud = &clouds[1]
			}
			cloud.X, cloud.Y = append(cloud.X, place(c)), append(cloud.Y, x.combined(c.estimates).Value)
		}
		if len(x.constraints) == 0 {
			clouds[1].Name = "tried"
		}
		dot := results.Points{
			X: []float64{place(&candidate{point: o.Point, estimates: o.estimates})}, Y: []float64{chosen.Value},
			Name: x.name, Colour: h.PolicyColour(x.name),
		}
		chart.Points = append(slices.DeleteFunc(clouds, func(p results.Points) bool { return len(p.X) == 0 }), dot)
		if h.Random {
			chart.Caption = fmt.Sprintf("Grey dots are the search's own rough estimates, most from %s replicates. The chosen rule is shown on fresh random numbers.",
				format.Count(o.plan.screening))
		}
		charts = append(charts, chart)
		return &charts[len(charts)-1]
	}
	for i, g := range x.constraints[:min(len(x.constraints), decide.MostCharts)] {
		chart := add(g.Label(h), g.Axis(h), func(c *candidate) float64 { return c.estimates[len(x.targets)+i].Value })
		chart.Rules = []results.Rule{{Label: g.Test, At: g.Limit, Vertical: true}}
	}
	for i := 0; len(x.constraints) == 0 && i < min(len(x.axes), decide.MostCharts); i++ {
		a := x.axes[i]
		add(a.name, results.Axis{Label: a.name}, func(c *candidate) float64 { return a.value(c.point[i]) })
	}
	return charts
}

// overview gives the chosen rule at each point of a sweep.
func (x *search) overview(h *results.Header) results.Section {
	g := results.Grid{Header: []string{"Point"}}
	for _, a := range x.axes {
		g.Header = append(g.Header, a.name)
	}
	g.Header = append(g.Header, x.target(h), "Outcome")
	for point, o := range x.outcomes {
		row := []string{strings.Join(decide.Settings(h, point), ", ")}
		for i, a := range x.axes {
			row = append(row, format.Setting(a.value(o.Point[i])))
		}
		g.Rows = append(g.Rows, append(row, decide.Show(x.combined(o.estimates), x.targets[0].Percent(h), "%"), o.words()))
	}
	return results.Section{Title: "The best rule over the sweep", Grids: []results.Grid{decide.Cut(g, searchTable)}}
}
