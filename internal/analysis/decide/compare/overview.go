package compare

import (
	"fmt"
	"slices"
	"strings"

	"example.com/redd/internal/analysis/decide"
	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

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
	// The report colours classes in order, and this order makes meeting blue and missing red.
	classes := []decide.Verdict{decide.Meets, decide.Misses, decide.NoValue, decide.TooClose}
	blank := func(title string, y results.Axis, rows int) results.Chart {
		heat := &results.Heat{X: axes[0], Label: "Verdict", Values: make([][]float64, rows)}
		for i := range heat.Values {
			heat.Values[i] = make([]float64, len(axes[0]))
		}
		for _, v := range classes {
			heat.Classes = append(heat.Classes, v.String())
		}
		return results.Chart{Title: title, X: results.Axis{Label: h.Swept[0]}, Y: y, Heat: heat}
	}
	switch {
	case len(axes) == 1 && len(h.Policies) <= decide.MostRows:
		chart := blank("Where the objectives are met", results.Axis{Label: "Policy", Names: h.Policies}, len(h.Policies))
		for point, verdicts := range o.verdicts {
			for p, v := range verdicts {
				chart.Heat.Values[p][place(point, 0)] = float64(slices.Index(classes, v))
			}
		}
		return []results.Chart{chart}
	case len(axes) == 2:
		for p, policy := range h.Policies[:min(len(h.Policies), decide.MostCharts)] {
			chart := blank("Where "+policy+" meets the objectives", results.Axis{Label: h.Swept[1]}, len(axes[1]))
			chart.Heat.Y = axes[1]
			for point, verdicts := range o.verdicts {
				chart.Heat.Values[place(point, 1)][place(point, 0)] = float64(slices.Index(classes, verdicts[p]))
			}
			charts = append(charts, chart)
		}
	}
	return charts
}
