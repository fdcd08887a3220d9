package compare

import (
	"fmt"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/decide"
	"example.com/redd/internal/analysis/decide/estimate"
	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

// section shows the contrasts of one sweep point, which are given by quantity.
func (c *comparison) section(env *analysis.Env, contrasts [][]contrast) results.Section {
	h := env.Header
	reference := h.Policies[c.reference]
	section := results.Section{Title: decide.Title("Differences from "+reference, decide.Settings(h, contrasts[0][0].key.Point)...)}
	if h.Random {
		section.Notes = []string{fmt.Sprintf("In each replicate every policy meets the same weather, so it is set against %s replicate by replicate. "+
			"A difference is called real if its interval leaves out zero.", reference)}
	}
	section.Notes = append(section.Notes, decide.FirstPointNote(env, comparisonTable)...)
	for k, q := range c.quantities {
		section.Grids = append(section.Grids, decide.Cut(differenceGrid(h, q, contrasts[k]), comparisonTable))
		const mostDots = 30
		if k < decide.MostCharts && contrasts[k][0].key.Point == 0 && len(contrasts[k]) <= mostDots {
			section.Charts = append(section.Charts, differenceChart(h, q, reference, contrasts[k]))
		}
	}
	last := &section.Grids[len(section.Grids)-1]
	last.Notes = append(last.Notes, decide.IntervalNotes(env)...)
	return section
}

func rowLabel(h *results.Header, key results.Key) string {
	if len(h.Cases) > 1 {
		return key.Case + ": " + key.Policy
	}
	return key.Policy
}

func differenceGrid(h *results.Header, q decide.Quantity, contrasts []contrast) results.Grid {
	g := results.Grid{Title: q.Name, Header: []string{"Policy", "Difference", "Finding"}}
	if q.Percent(h) {
		g.Title += ", in percentage points"
	}
	if h.Random {
		g.Header = append(g.Header, "Higher in", "Lower in")
	}
	var gaps []string
	for _, d := range contrasts {
		row := []string{rowLabel(h, d.key), decide.Show(d.Estimate, q.Percent(h), ""), d.finding()}
		if h.Random {
			higher, _ := d.share(d.pairs.Higher)
			lower, _ := d.share(d.pairs.Lower)
			row = append(row, format.Percent(higher), format.Percent(lower))
		}
		if g.Rows = append(g.Rows, row); d.N < h.Replicates && h.Random {
			gaps = append(gaps, fmt.Sprintf("%s for %s", format.Count(d.N), row[0]))
		}
	}
	if len(gaps) > 0 {
		g.Notes = append(g.Notes, "The difference counts only the replicates with a value: "+decide.List(gaps)+".")
	}
	g.Notes = append(g.Notes, q.NeverNotes(h)...)
	return g
}

func differenceChart(h *results.Header, q decide.Quantity, reference string, contrasts []contrast) results.Chart {
	chart := results.Chart{
		Title: fmt.Sprintf("Difference in %s from %s", q.Name, reference),
		X:     results.Axis{Label: q.Name + " less that of " + reference, Zero: true},
		Y:     results.Axis{Label: "Policy"},
		Rules: []results.Rule{{Vertical: true}},
	}
	if h.Random {
		chart.Caption = "Bars are 95% intervals of the paired difference; short ones are hidden by their dots."
	}
	scale := 1.0
	if q.Percent(h) {
		scale, chart.X.Label = 100, chart.X.Label+" (percentage points)"
	}
	for i, d := range contrasts {
		at := float64(i)
		dot := decide.Dot(estimate.Estimate{Value: scale * d.Value, Low: scale * d.Low, High: scale * d.High},
			estimate.Estimate{Value: at, Low: at, High: at}, h.PolicyColour(d.key.Policy))
		chart.Points, chart.Y.Names = append(chart.Points, dot), append(chart.Y.Names, rowLabel(h, d.key))
	}
	return chart
}
