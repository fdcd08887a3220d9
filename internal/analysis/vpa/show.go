package vpa

import (
	"fmt"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

func (a *cohortAnalysis) section(h *history, r retrospective) results.Section {
	return results.Section{
		Title:  "Cohort analysis",
		Notes:  a.notes(),
		Grids:  []results.Grid{a.yearGrid(h, r), a.ageGrid(h)},
		Charts: []results.Chart{a.stockChart(h, r), a.recruitChart(h, r), a.fishingChart(h)},
	}
}

func (a *cohortAnalysis) notes() []string {
	method, terminal := "Baranov's catch equation", "given"
	if a.pope {
		method = "Pope's approximation"
	}
	if a.terminalYears > 0 {
		terminal = fmt.Sprintf("its mean over the %d years before", a.terminalYears)
	}
	notes := []string{fmt.Sprintf("By %s, for %s. Numbers are at the start of the year, in the unit of the catch.", method, a.catch.ageRange()),
		"The last year's F is " + terminal + ". The latest years rest on that assumption most."}
	if a.steady {
		notes = append(notes, "N of the oldest age is the number entering a steady plus group. The totals count the whole group.")
	}
	return notes
}

func (a *cohortAnalysis) ageNames() []string {
	var names []string
	for _, age := range a.catch.ages {
		names = append(names, format.Setting(age))
	}
	names[len(names)-1] += "+"
	return names
}

func (a *cohortAnalysis) yearGrid(h *history, r retrospective) results.Grid {
	grid := results.Grid{Header: []string{"Year"}}
	for _, t := range h.totals {
		grid.Header = append(grid.Header, t.label)
	}
	for y, year := range a.catch.years {
		row := []string{format.Setting(year)}
		for _, t := range h.totals {
			row = append(row, format.Number(t.values[y]))
		}
		grid.Rows = append(grid.Rows, row)
	}
	if r.rho != nil {
		row := []string{"Mohn's ρ"}
		for _, rho := range r.rho {
			row = append(row, format.Fixed(rho, 3))
		}
		grid.Rows = append(grid.Rows, row)
		grid.Notes = []string{fmt.Sprintf("Mohn's ρ is the mean relative error, by hindsight, of the last year in %d shorter analyses.", a.peels)}
	}
	return grid
}

func (a *cohortAnalysis) ageGrid(h *history) results.Grid {
	last := len(a.catch.years) - 1
	grid := results.Grid{Title: "By age in " + format.Setting(a.catch.years[last]), Header: []string{"Age", "Catch", "N", "F", "N a year later"}}
	for i, name := range a.ageNames() {
		later := format.Dash
		if i > 0 {
			later = format.Number(h.next[i])
		}
		grid.Rows = append(grid.Rows, []string{name, format.Number(a.catch.values[i][last]), format.Number(h.n[i][last]), format.Number(h.f[i][last]), later})
	}
	return grid
}

// plot returns a chart of the named totals by year, each over its retrospective lines.
func (a *cohortAnalysis) plot(h *history, r retrospective, label string, names ...string) results.Chart {
	chart := results.Chart{X: results.Axis{Label: "Year", Whole: true}, Y: results.Axis{Label: label, Zero: true}}
	for hue, name := range names {
		for i, t := range h.totals {
			if t.name != name {
				continue
			}
			for _, peel := range r.peels {
				values := peel.totals[i].values
				chart.Lines = append(chart.Lines, results.Line{Name: "without the last years", X: a.catch.years[:len(values)], Y: values, Colour: results.Muted, Thin: true})
			}
			chart.Lines = append(chart.Lines, results.Line{Name: t.label, X: a.catch.years, Y: t.values, Colour: results.Hue(hue)})
		}
	}
	return chart
}

func (a *cohortAnalysis) stockChart(h *history, r retrospective) results.Chart {
	chart := a.plot(h, r, "Biomass", "biomass", "spawning_biomass")
	if chart.Lines == nil {
		chart = a.plot(h, r, "Number of fish", "abundance")
	}
	fishing := a.plot(h, r, "Mean F", "mean_F")
	for i := range fishing.Lines {
		fishing.Lines[i].Name = ""
	}
	chart.Title, chart.Below = "Stock and fishing mortality", &fishing
	return chart
}

func (a *cohortAnalysis) recruitChart(h *history, r retrospective) results.Chart {
	chart := a.plot(h, r, "Number at age "+format.Setting(a.catch.ages[0]), "recruits")
	chart.Title = "Recruits"
	return chart
}

func (a *cohortAnalysis) fishingChart(h *history) results.Chart {
	return results.Chart{
		Title: "Fishing mortality by age",
		X:     results.Axis{Label: "Year", Whole: true}, Y: results.Axis{Label: "Age", Names: a.ageNames()},
		Heat: &results.Heat{X: a.catch.years, Values: h.f, Label: "F"},
	}
}
