package persistence

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/redd/internal/analysis/risk"
	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

const trendName = "Without density dependence"

// section shows a study. An index has one outlook for each of the capacities, and counts have one.
func (s *study) section(capacities []float64, outlooks []outlook) results.Section {
	section := results.Section{
		Title: "Persistence",
		Notes: []string{s.series.Describe(), fmt.Sprintf(
			"With density dependence, extinction is a size of 0. Without it, extinction is a fall to %s, and log size has drift %s and variance %s per unit of time.",
			format.Setting(s.q.Threshold), format.Number(s.trend.Mu), format.Number(s.trend.Sigma2))},
		Charts: []results.Chart{s.series.Chart("The series")},
	}
	models := []risk.Model{{Name: trendName, Curve: outlooks[0].trend}}
	if failure := s.failure(); failure != "" {
		section.Notes = append(section.Notes, modelName+": "+failure+".")
	} else {
		section.Notes = append(section.Notes, caveats(s.best.r, outlooks[0].logTime.Value, s.q)...)
		section.Grids = append(section.Grids, s.parameterGrid(outlooks[0].logTime))
		section.Charts[0].Rules = []results.Rule{{Label: "carrying capacity", At: s.best.capacity}}
		section.Charts = append(section.Charts, s.growthChart())
		models = append(models, risk.Model{Name: modelName, Curve: outlooks[0].regulated})
	}
	if s.index {
		s.showOverCapacity(&section, capacities, outlooks)
	} else {
		s.q.Show(&section, models...)
	}
	return section
}

func (s *study) parameterGrid(logTime risk.Estimate) results.Grid {
	grid := results.Grid{
		Header: []string{"Per generation", "Estimate", s.q.Interval(), "Uncorrected"},
		Notes: []string{fmt.Sprintf("From %s bootstrap replicates, of which %s match the series without density dependence.",
			format.Count(s.replicates), format.Percent(s.unregulated))},
	}
	for _, p := range s.parameters() {
		grid.Rows = append(grid.Rows, append(s.estimate(p.of, s.q.Level).Row(p.label), format.Number(p.of(s.raw))))
	}
	if !s.index {
		grid.Rows = append(grid.Rows, []string{
			"Mean generations to extinction", writeTime(logTime.Value),
			writeTime(logTime.Lower) + " to " + writeTime(logTime.Upper), writeTime(logTimeOf(s.raw)),
		})
	}
	return grid
}

// growthChart plots each change against the size before it, under the fitted logistic growth.
func (s *study) growthChart() results.Chart {
	times, counts := s.series.Times, s.series.Counts
	observed := results.Points{Name: "observed", X: counts[:len(counts)-1]}
	for i, count := range observed.X {
		observed.Y = append(observed.Y, math.Log(counts[i+1]/count)/(times[i+1]-times[i]))
	}
	gap := s.trend.Span / float64(s.trend.Intervals)
	fitted := results.Line{Name: "fitted, over the mean gap", Colour: results.Hue(1), X: floats.LogSpan(make([]float64, 60), slices.Min(counts), slices.Max(counts))}
	left := math.Exp(-s.best.r * gap / generation(s.q))
	for _, x := range fitted.X {
		fitted.Y = append(fitted.Y, -math.Log(left+(1-left)*x/s.best.capacity)/gap)
	}
	return results.Chart{
		Title: "Growth against size",
		X:     results.Axis{Label: s.series.Name, Log: true}, Y: results.Axis{Label: "Change of log size per unit of time"},
		Rules: []results.Rule{{}}, Lines: []results.Line{fitted}, Points: []results.Points{observed},
	}
}

func (s *study) showOverCapacity(section *results.Section, capacities []float64, outlooks []outlook) {
	horizon := slices.Max(s.q.Horizons)
	title := "Probability of extinction by " + format.Setting(horizon) + ", for each carrying capacity"
	grid := results.Grid{
		Title: title, Header: []string{"K", "Mean generations", trendName, modelName},
		Notes: []string{"An index does not say how many individuals there are. In brackets: the " + s.q.Interval() + "."},
	}
	for i, o := range outlooks {
		grid.Rows = append(grid.Rows, []string{format.Number(capacities[i]), writeTime(o.logTime.Value), o.trend(horizon).Cell(), o.regulated(horizon).Cell()})
	}
	chart := results.Chart{
		Title: title,
		X:     results.Axis{Label: "Carrying capacity, in individuals", Log: true},
		Y:     results.Axis{Label: "Probability of extinction", Percent: true, Zero: true},
	}
	at := func(k float64) outlook { return outlooks[slices.Index(capacities, k)] }
	s.q.Plot(&chart, trendName, results.Hue(0), capacities, func(k float64) risk.Estimate { return at(k).trend(horizon) })
	if s.failure() == "" {
		s.q.Plot(&chart, modelName, results.Hue(1), capacities, func(k float64) risk.Estimate { return at(k).regulated(horizon) })
	}
	section.Grids = append(section.Grids, grid)
	if len(capacities) > 1 {
		section.Charts = append(section.Charts, chart)
	}
}
