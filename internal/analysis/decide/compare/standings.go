package compare

import (
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/decide"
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
		notes = append(notes, "Beaten by no other policy, whether or not it keeps to the limits: "+decide.List(unbeaten)+".")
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
		g.Notes = decide.AddNotes(g.Notes, goal.NeverNotes(h)...)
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

// tradeOffs sets the leading objective, which is the first without a limit, against each of the
// others, in the same case where it is an objective there too.
func (o *objectives) tradeOffs(h *results.Header, standings []*standing) (charts []results.Chart) {
	lead := max(0, slices.IndexFunc(o.goals, func(g decide.Goal) bool { return !g.Limited }))
	var seen []string
	for i, g := range o.goals {
		y := slices.IndexFunc(o.goals, func(other decide.Goal) bool { return other.Quantity == o.goals[lead].Quantity && other.Case == g.Case })
		if y < 0 {
			y = lead
		}
		differs := slices.ContainsFunc(standings, func(s *standing) bool {
			return s.samples[i].Value != standings[0].samples[i].Value && !math.IsNaN(s.samples[i].Value)
		})
		if differs && g.Quantity != o.goals[lead].Quantity && !slices.Contains(seen, g.Label(h)) && len(charts) < decide.MostCharts {
			seen, charts = append(seen, g.Label(h)), append(charts, o.tradeOff(h, standings, i, y))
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
