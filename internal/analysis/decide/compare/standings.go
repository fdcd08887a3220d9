package compare

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/decide"
	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

// section shows how the policies do at one sweep point.
func (o *objectives) section(env *analysis.Env, point int, standings []*standing) results.Section {
	h := env.Header
	section := results.Section{
		Title: decide.Title("Objectives", decide.Settings(h, point)...),
		Notes: append(o.summary(standings), decide.FirstPointNote(env, objectivesTable)...),
	}
	if len(standings) > 1 {
		section.Grids = append(section.Grids, decide.Cut(o.verdictGrid(standings), objectivesTable))
	}
	for inCase := range h.Cases {
		if g := o.figureGrid(h, inCase, standings); len(g.Header) > 1 {
			section.Grids = append(section.Grids, decide.Cut(g, objectivesTable))
		}
	}
	last := &section.Grids[len(section.Grids)-1]
	if last.Notes = append(last.Notes, decide.IntervalNotes(env)...); h.Random && o.limited() {
		last.Notes = append(last.Notes, "A limit that lies inside the interval is too close to call. Four times the replicates halve the interval.")
	}
	if point == 0 && len(standings) > 1 && len(standings) <= decide.MostRows {
		section.Charts = o.tradeOffs(h, standings)
	}
	return section
}

// summary answers the reader's first questions in a sentence each.
func (o *objectives) summary(standings []*standing) (notes []string) {
	with := func(wanted func(*standing) bool) (names []string) {
		for _, s := range standings {
			if wanted(s) {
				names = append(names, s.policy)
			}
		}
		return names
	}
	if o.limited() {
		meeting := with(func(s *standing) bool { return s.verdict == decide.Meets })
		open := with(func(s *standing) bool { return s.verdict == decide.TooClose || s.verdict == decide.NoValue })
		switch {
		case len(meeting) > 0:
			notes = append(notes, "Meeting every objective: "+decide.List(meeting)+".")
		case len(open) > 0:
			notes = append(notes, "No policy clearly meets every objective.")
		default:
			notes = append(notes, "No policy meets every objective.")
		}
		if near := with(func(s *standing) bool { return s.verdict == decide.TooClose }); len(near) > 0 {
			notes = append(notes, "Too close to call at this number of replicates: "+decide.List(near)+".")
		}
	}
	switch unbeaten := with(func(s *standing) bool { return s.ranked() && s.beatenBy == nil }); {
	case len(standings) == 1 || len(unbeaten) == 0:
	case len(unbeaten) == len(standings):
		notes = append(notes, "No policy beats another on every objective.")
	default:
		notes = append(notes, "Beaten by no other policy: "+decide.List(unbeaten)+".")
	}
	return notes
}

func (o *objectives) verdictGrid(standings []*standing) results.Grid {
	g := results.Grid{
		Header: []string{"Policy", "Against the others"},
		Notes:  []string{"One policy beats another if it is at least as good on every objective, and clearly better on one."},
	}
	if o.limited() {
		g.Header = []string{"Policy", "Verdict", "Because of", "Against the others"}
	}
	for _, s := range standings {
		row := []string{s.policy}
		if o.limited() {
			var reasons []string
			for i, goal := range o.goals {
				if s.verdict != decide.Meets && goal.Judge(s.samples[i].Estimate) == s.verdict && !slices.Contains(reasons, goal.Name) {
					reasons = append(reasons, goal.Name)
				}
			}
			row = append(row, s.verdict.String(), decide.List(reasons))
		}
		_, place := s.place()
		g.Rows = append(g.Rows, append(row, place))
	}
	return g
}

// figureGrid gives the figures behind the verdicts in one case.
func (o *objectives) figureGrid(h *results.Header, inCase int, standings []*standing) results.Grid {
	g := results.Grid{Header: []string{"Policy"}}
	if len(h.Cases) > 1 {
		g.Title = "Objectives in " + h.Cases[inCase]
	}
	for _, s := range standings {
		g.Rows = append(g.Rows, []string{s.policy})
	}
	for i, goal := range o.goals {
		if goal.Case != inCase {
			continue
		}
		g.Header = append(g.Header, goal.Name+" "+goal.Test)
		for p, s := range standings {
			e := s.samples[i].Estimate
			cell := decide.Show(e, goal.Percent(h), "%")
			if goal.Limited {
				cell += " " + goal.Judge(e).String()
			}
			g.Rows[p] = append(g.Rows[p], cell)
			const mostGaps = 8
			if note := decide.GapNote(h, goal.Name+" for "+s.policy, e); note != "" && len(g.Notes) < mostGaps && !slices.Contains(g.Notes, note) {
				g.Notes = append(g.Notes, note)
			}
		}
	}
	return g
}

// tradeOffs sets the leading objective, which is the first without a limit, against each of the others.
func (o *objectives) tradeOffs(h *results.Header, standings []*standing) (charts []results.Chart) {
	lead := max(0, slices.IndexFunc(o.goals, func(g decide.Goal) bool { return !g.Limited }))
	seen := []string{o.goals[lead].Label(h)}
	for i, g := range o.goals {
		differs := slices.ContainsFunc(standings, func(s *standing) bool {
			return s.samples[i].Value != standings[0].samples[i].Value && !math.IsNaN(s.samples[i].Value)
		})
		if differs && !slices.Contains(seen, g.Label(h)) && len(charts) < decide.MostCharts {
			seen, charts = append(seen, g.Label(h)), append(charts, o.tradeOff(h, standings, i, lead))
		}
	}
	return charts
}

func (o *objectives) tradeOff(h *results.Header, standings []*standing, x, y int) results.Chart {
	gx, gy := o.goals[x], o.goals[y]
	chart := results.Chart{Title: "Trade-off: " + gy.Label(h) + " against " + gx.Label(h), X: gx.Axis(h), Y: gy.Axis(h)}
	var caption []string
	if o.limited() {
		caption = append(caption, "A filled dot meets every objective, those not drawn here included.")
	}
	if h.Random {
		caption = append(caption, "Bars are 95% Monte Carlo intervals; short ones are hidden by their dots.")
	}
	chart.Caption = strings.Join(caption, " ")
	for _, g := range o.goals {
		if label := g.Label(h); g.Limited && (label == gx.Label(h) || label == gy.Label(h)) {
			chart.Rules = append(chart.Rules, results.Rule{Label: g.Test, At: g.Limit, Vertical: label == gx.Label(h)})
		}
	}
	for _, s := range standings {
		dot := decide.Dot(s.samples[x].Estimate, s.samples[y].Estimate, h.PolicyColour(s.policy))
		if dot.Labels, dot.Hollow = []string{s.policy}, s.verdict != decide.Meets; len(s.beatenBy) > 0 {
			dot.Labels[0] += " (beaten)"
		}
		chart.Points = append(chart.Points, dot)
	}
	return chart
}

// overview shows where in a sweep each policy meets the objectives.
func (o *objectives) overview(h *results.Header) results.Section {
	section := results.Section{Title: "Objectives over the sweep"}
	for p, policy := range h.Policies[:min(len(h.Policies), decide.MostRows)] {
		counts := map[decide.Verdict]int{}
		for _, verdicts := range o.verdicts {
			counts[verdicts[p]]++
		}
		note := fmt.Sprintf("%s meets every objective at %s of %s points", policy, format.Count(counts[decide.Meets]), format.Count(len(o.verdicts)))
		if n := counts[decide.TooClose]; n > 0 {
			note += ", and is too close to call at " + format.Count(n)
		}
		section.Notes = append(section.Notes, note+".")
	}
	const mostColumns = 12
	if len(o.verdicts) <= decide.MostRows && len(h.Policies) <= mostColumns {
		g := results.Grid{Header: append([]string{"Point"}, h.Policies...)}
		for point, verdicts := range o.verdicts {
			row := []string{strings.Join(decide.Settings(h, point), ", ")}
			for _, v := range verdicts {
				row = append(row, v.String())
			}
			g.Rows = append(g.Rows, row)
		}
		section.Grids = []results.Grid{g}
	}
	section.Charts = o.maps(h)
	return section
}

// maps colours the verdicts: by policy along one swept parameter, or for each policy over two.
func (o *objectives) maps(h *results.Header) (charts []results.Chart) {
	axes := make([][]float64, len(h.Swept))
	for i := range axes {
		for _, point := range h.Points {
			axes[i] = append(axes[i], point[i])
		}
		slices.Sort(axes[i])
		axes[i] = slices.Compact(axes[i])
	}
	place := func(point, axis int) int {
		i, _ := slices.BinarySearch(axes[axis], h.Points[point][axis])
		return i
	}
	blank := func(title string, y results.Axis, rows int) results.Chart {
		heat := &results.Heat{X: axes[0], Label: "Verdict", Values: make([][]float64, rows)}
		for i := range heat.Values {
			heat.Values[i] = make([]float64, len(axes[0]))
		}
		for v := range decide.Meets + 1 {
			heat.Classes = append(heat.Classes, v.String())
		}
		return results.Chart{Title: title, X: results.Axis{Label: h.Swept[0]}, Y: y, Heat: heat}
	}
	switch {
	case len(axes) == 1 && len(h.Policies) <= decide.MostRows:
		chart := blank("Where the objectives are met", results.Axis{Label: "Policy", Names: h.Policies}, len(h.Policies))
		for point, verdicts := range o.verdicts {
			for p, v := range verdicts {
				chart.Heat.Values[p][place(point, 0)] = float64(v)
			}
		}
		return []results.Chart{chart}
	case len(axes) == 2:
		for p, policy := range h.Policies[:min(len(h.Policies), decide.MostCharts)] {
			chart := blank("Where "+policy+" meets the objectives", results.Axis{Label: h.Swept[1]}, len(axes[1]))
			chart.Heat.Y = axes[1]
			for point, verdicts := range o.verdicts {
				chart.Heat.Values[place(point, 1)][place(point, 0)] = float64(verdicts[p])
			}
			charts = append(charts, chart)
		}
	}
	return charts
}
