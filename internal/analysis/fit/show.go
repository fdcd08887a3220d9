package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

// warnings are what a user must not miss.
func (c *candidate) warnings() (warnings []string) {
	if c.failure != "" {
		warnings = append(warnings, c.failure)
	}
	if c.higher {
		warnings = append(warnings, "the search met a higher likelihood elsewhere, but no maximum there; try other starting values, or set lower and upper")
	}
	for i, e := range c.estimates {
		switch name := c.Parameters[i].Name; {
		case e.reason == c.failure && c.failure != "", e.unused && c.usedElsewhere[name]:
		case math.IsNaN(e.value):
			warnings = append(warnings, name+" has no estimate, since "+e.reason)
		case math.IsNaN(e.lower + e.upper):
			warnings = append(warnings, "the data say little of "+name+": its interval has no end")
		}
	}
	return warnings
}

func (a *fit) interval() string { return format.Setting(100*a.level) + "% interval" }

func (a *fit) section(c *candidate, charts int) results.Section {
	section := results.Section{Title: c.titled("Maximum-likelihood fit"), Notes: []string{a.describe(c)}}
	grid := results.Grid{Header: []string{"Parameter", "Estimate", "Standard error", a.interval()}}
	limit := func(x float64) string {
		if math.IsNaN(x) {
			return "no limit"
		}
		return format.Digits(x, 4)
	}
	for i, e := range c.estimates {
		name, interval := c.Parameters[i].Name, format.Dash
		if e.unused && c.usedElsewhere[name] {
			continue
		}
		if !math.IsNaN(e.value) {
			interval = limit(e.lower) + " to " + limit(e.upper)
		}
		grid.Rows = append(grid.Rows, []string{name, format.Precise(e.value), format.Digits(e.se, 3), interval})
		if e.reason != "" && e.reason != c.failure {
			grid.Notes = append(grid.Notes, name+": "+e.reason+".")
		}
	}
	if c.failure != "" {
		section.Notes = append(section.Notes, format.Sentence(c.failure))
	} else {
		cells := c.criterionCells()
		section.Notes = append(section.Notes, fmt.Sprintf("Log likelihood %s; AIC %s, AICc %s, TIC %s.", format.Fixed(c.loglik, 2), cells[aic], cells[aicc], cells[tic]))
	}
	if c.corner {
		grid.Notes = append(grid.Notes, "The maximum lies at a corner of the likelihood, so trust the intervals more than the standard errors.")
	}
	if len(grid.Rows) > 0 {
		section.Grids = append(section.Grids, grid)
	}
	for stage, s := range c.Stages {
		if !c.Drawn(stage) {
			section.Notes = append(section.Notes, s.Name+" has no draw, so its data serve only as an input.")
			continue
		}
		if r, pairs := c.autocorrelation(stage); math.Abs(r) > 2.5/math.Sqrt(float64(pairs)) {
			section.Notes = append(section.Notes, "Successive residuals of "+s.Name+" are correlated ("+format.Fixed(r, 2)+
				"), though the model takes them to be independent. Counting error or a missing lag can do this.")
		}
		if len(section.Charts) < charts {
			section.Charts = append(section.Charts, a.chart(c, stage))
		}
	}
	return section
}

func (c *candidate) criterionCells() (cells []string) {
	for which := range criterionNames {
		value, _ := c.criterion(which)
		cells = append(cells, format.Fixed(value, 2))
	}
	return cells
}

// describe says what was fitted, and what was left out.
func (a *fit) describe(c *candidate) string {
	d, text := a.data, "Observations fitted: "+format.Count(c.observations)
	if d.timeStep > 0 {
		text += ", in steps of " + format.Number(d.timeStep) + " from " + format.Setting(d.times[0]) + " to " + format.Setting(d.times[len(d.times)-1])
	}
	if c.censored > 0 {
		text += ", with " + format.Count(c.censored) + " censored at a limit"
	}
	var left []string
	for i, n := range []int{c.missing, c.early, c.certain} {
		if n > 0 {
			left = append(left, format.Count(n)+[]string{" for gaps in the data", " whose lags reach back before the data", " that the model makes certain"}[i])
		}
	}
	if len(left) > 0 {
		text += ". Left out: " + strings.Join(left, ", ")
	}
	if a.startsLast() {
		text += ". The simulation starts from the observations of " + d.timeName + " " + format.Setting(d.times[d.last()])
	}
	return text + "."
}

// chart draws a stage's observations over their one-step forecasts, with the residuals below.
func (a *fit) chart(c *candidate, stage int) results.Chart {
	name, times := c.Stages[stage].Name, a.data.times
	forecast := results.Line{Name: "one-step forecast", X: times[1:], Colour: results.Hue(0)}
	band := results.Band{Name: format.Setting(100*a.level) + "% range", X: times[1:], Colour: results.Hue(0)}
	residuals := results.Points{X: times[1:]}
	// A line and a band need two steps in a row, so a forecast between two gaps is drawn as a bar.
	alone := results.Points{Colour: results.Hue(0), Hollow: true}
	all := c.transitions[stage]
	for i, t := range all {
		forecast.Y, residuals.Y = append(forecast.Y, t.median), append(residuals.Y, t.residual)
		band.Low, band.High = append(band.Low, t.low), append(band.High, t.high)
		if (i == 0 || math.IsNaN(all[i-1].median)) && (i == len(all)-1 || math.IsNaN(all[i+1].median)) {
			alone.X, alone.Y = append(alone.X, times[i+1]), append(alone.Y, t.median)
			alone.YLow, alone.YHigh = append(alone.YLow, t.low), append(alone.YHigh, t.high)
		}
	}
	chart := results.Chart{
		Title:  c.titled("Fit to " + name),
		X:      results.Axis{Label: a.data.timeName, Whole: times[len(times)-1]-times[0] >= 5},
		Y:      results.Axis{Label: name, Zero: !c.Stages[stage].Signed},
		Points: []results.Points{{Name: "observed", X: times, Y: a.data.columns[stage].values}},
	}
	if slices.ContainsFunc(all, func(t transition) bool { return !math.IsNaN(t.median) }) {
		chart.Caption = "Each forecast is the median given the observations before it. Below: the residuals, in standard deviations of the draw."
		chart.Lines, chart.Bands, chart.Points = []results.Line{forecast}, []results.Band{band}, append(chart.Points, alone)
		chart.Below = &results.Chart{Y: results.Axis{Label: "Residual"}, Rules: []results.Rule{{}}, Points: []results.Points{residuals}}
	}
	return chart
}

// comparison ranks all the candidates, across the sweep too.
func (a *fit) comparison() results.Section {
	const mostRows = 30
	ranks := rank(a.candidates)
	order := make([]int, len(a.candidates))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(-ranks[aic][j].rank, -ranks[aic][i].rank) }) // NaN goes last
	grid := results.Grid{
		Header: []string{"Model", "Parameters", "Log likelihood", "ΔAIC", "ΔAICc", "ΔTIC", "AICc weight"},
		Notes:  []string{"All are fitted to the same steps. Δ is the excess over the lowest; under about 2, the data do not tell two models apart."},
	}
	for _, i := range order[:min(len(order), mostRows)] {
		c := a.candidates[i]
		row := []string{strings.TrimPrefix(c.arm.Label, "case "), format.Count(c.dimension), format.Fixed(c.loglik, 2)}
		if c.failure != "" {
			row[1] = format.Dash
		}
		for which := range criterionNames {
			row = append(row, format.Fixed(ranks[which][i].delta, 2))
		}
		grid.Rows = append(grid.Rows, append(row, format.Fixed(ranks[aicc][i].weight, 3)))
	}
	first := a.candidates[0]
	if !sameData(a.candidates) {
		grid.Notes = []string{format.Sentence(ranks[aic][0].reason)}
	}
	for stage, s := range first.Stages {
		if slices.ContainsFunc(a.candidates, func(c *candidate) bool { return c.Discrete(stage) != first.Discrete(stage) }) {
			grid.Notes = append(grid.Notes, "For "+s.Name+", probabilities of counts are set against densities. That is fair only if the counts are large; to be safe, round the continuous draw.")
		}
	}
	return results.Section{Title: "Candidate models", Grids: []results.Grid{grid}}
}
