package influence

import (
	"fmt"
	"math"
	"strings"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/decide"
	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
)

// Limits on what one section shows.
const (
	mostRankings = 12
	mostDrivers  = 12
)

// The effects that a larger value of a parameter can have on a metric.
const (
	raises   = "raises it"
	lowers   = "lowers it"
	bothWays = "acts both ways"
	unclear  = "no clear effect"
)

func (d driver) words() string {
	switch {
	case d.reason != "":
		return d.reason
	case !d.clear:
		return unclear
	case min(d.rise, d.fall) > max(d.rise, d.fall)/2: // a polynomial ripples by less around a threshold
		return bothWays
	case d.rise > d.fall:
		return raises
	}
	return lowers
}

// section shows the rankings of one sweep point, which are given by arm and then metric.
func (a *influence) section(env *analysis.Env, arms []scenario.Arm, rankings [][]ranking) results.Section {
	h := env.Header
	section := results.Section{
		Title: decide.Title("What drives the results", decide.Settings(h, arms[0].Point)...),
		Notes: append([]string{
			"The share is how much of the variation between replicates, in ranks, a parameter explains and the others do not. " +
				"PRCC is the partial rank correlation, from −1 to 1. ± is one Monte Carlo standard error.",
		}, decide.FirstPointNote(env, table)...),
	}
	if env.Scenario.Simulation.LatinHypercube {
		section.Notes = append(section.Notes, "The parameters come from a Latin hypercube. The errors treat its replicates as independent, and so tend to be too large.")
	}
	if all := len(arms) * len(a.metrics); all > mostRankings {
		section.Notes = append(section.Notes, fmt.Sprintf("These are the first %d of %s rankings. All of them are in %s.parquet.", mostRankings, format.Count(all), table))
	}
	for i := range min(len(arms)*len(a.metrics), mostRankings) {
		arm, r := arms[i/len(a.metrics)], rankings[i/len(a.metrics)][i%len(a.metrics)]
		title := r.metric
		if arm.Label != "" {
			title = decide.Title(title, arm.Label)
		}
		if r.reason != "" {
			section.Notes = append(section.Notes, fmt.Sprintf("There is no ranking for %s: %s.", title, r.reason))
			continue
		}
		if section.Grids = append(section.Grids, r.grid(title, h.Replicates)); a.charts < decide.MostCharts {
			a.charts, section.Charts = a.charts+1, append(section.Charts, r.chart(title))
		}
	}
	return section
}

func (r ranking) grid(title string, replicates int) results.Grid {
	g := results.Grid{Title: title, Header: []string{"Parameter", "Share", "PRCC", "A larger value"}, Notes: r.caveats(replicates)}
	for _, d := range r.drivers[:min(len(r.drivers), mostDrivers)] {
		if d.reason != "" {
			g.Notes = append(g.Notes, d.name+": "+d.reason+".")
			continue
		}
		g.Rows = append(g.Rows, []string{d.name, withError(d.share, 100, 1, "%"), withError(d.prcc, 1, 2, ""), d.words()})
	}
	if more := len(r.drivers) - mostDrivers; more > 0 {
		g.Notes = append(g.Notes, fmt.Sprintf("The %d parameters with less influence are in %s.parquet.", more, table))
	}
	return g
}

// withError writes a figure to fixed decimals, so that the rows of a ranking can be read down.
// The error is never rounded to nothing.
func withError(f figure, scale float64, decimals int, unit string) string {
	return format.Fixed(scale*f.value, decimals) + unit + " ± " + format.Fixed(max(scale*f.se, math.Pow10(-decimals)), decimals) + unit
}

// caveats says how much of the story a ranking tells.
func (r ranking) caveats(replicates int) []string {
	const little, overlap = 0.5, 0.15
	notes := []string{fmt.Sprintf("Together the parameters explain %s%% of the variation.", format.Fixed(100*r.explained.value, 0))}
	if r.explained.value < little {
		notes[0] += " So this ranking tells only a small part of the story: the rest is chance from step to step, parameters that act only in combination, or a sharp threshold."
	}
	alone := 0.0
	for _, d := range r.drivers {
		if d.reason == "" {
			alone += d.share.value
		}
	}
	if r.explained.value-alone > overlap {
		notes = append(notes, "The shares add up to much less, because the parameters move together: what two explain jointly is credited to neither.")
	}
	if r.n < replicates {
		notes = append(notes, fmt.Sprintf("It rests on %s of the %s replicates.", format.Count(r.n), format.Count(replicates)))
	}
	return notes
}

func (r ranking) chart(title string) results.Chart {
	chart := results.Chart{
		Title:   "Influence on " + title,
		Caption: strings.Join(r.caveats(0), " "),
		X:       results.Axis{Label: "Share of the variation in " + r.metric, Percent: true, Min: 0, Max: 1},
		Y:       results.Axis{Label: "Parameter"},
	}
	colours := map[string]results.Colour{raises: results.Hue(0), lowers: results.Hue(1), bothWays: results.Hue(2), unclear: results.Muted}
	for i, d := range r.drivers[:min(len(r.drivers), mostDrivers)] {
		if d.reason == "" {
			chart.Y.Names = append(chart.Y.Names, d.name)
			chart.Bars = append(chart.Bars, results.Bar{Name: d.words(), At: float64(i), To: d.share.value, Colour: colours[d.words()]})
		}
	}
	return chart
}
