package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

const (
	maxSweptResults = 8 // of an analysis
	maxLevelLines   = 6 // a second parameter with more values than this makes a heat map
	maxDots         = 25
)

// plane is the slice of a sweep that is drawn: the one or two parameters with the most values, with
// any others held at the first sweep point's.
type plane struct {
	parameters []int       // indices into Header.Swept
	levels     [][]float64 // the rising values of each
	points     [][]int     // the sweep point by second level, then first; -1 if there is none
}

func planeOf(h *results.Header) plane {
	levels := make([][]float64, len(h.Swept))
	var p plane
	for i := range levels {
		for _, point := range h.Points {
			levels[i] = append(levels[i], point[i])
		}
		slices.Sort(levels[i])
		if levels[i] = slices.Compact(levels[i]); len(levels[i]) > 1 {
			p.parameters = append(p.parameters, i)
		}
	}
	if p.parameters == nil {
		return p
	}
	slices.SortStableFunc(p.parameters, func(a, b int) int { return cmp.Compare(len(levels[b]), len(levels[a])) })
	p.parameters = p.parameters[:min(2, len(p.parameters))]
	rows := 1
	for k, i := range p.parameters {
		if p.levels = append(p.levels, levels[i]); k == 1 {
			rows = len(levels[i])
		}
	}
	for range rows {
		p.points = append(p.points, slices.Repeat([]int{-1}, len(p.levels[0])))
	}
	for index, point := range h.Points {
		var at [2]int
		inPlane := true
		for i, v := range point {
			if k := slices.Index(p.parameters, i); k >= 0 {
				at[k], _ = slices.BinarySearch(levels[i], v)
			} else if v != h.Points[0][i] {
				inPlane = false
			}
		}
		if inPlane {
			p.points[at[1]][at[0]] = index
		}
	}
	return p
}

// axis labels the k-th parameter, on a log scale if its values were chosen on one.
func (p plane) axis(h *results.Header, k int) results.Axis {
	levels := p.levels[k]
	first, last := levels[0], levels[len(levels)-1]
	return results.Axis{
		Label: h.Swept[p.parameters[k]],
		Log:   first > 0 && last >= 50*first && len(levels) > 2 && levels[(len(levels)-1)/2] < 0.15*last,
		Whole: !slices.ContainsFunc(levels, func(v float64) bool { return v != math.Trunc(v) }),
	}
}

// quantity is something that has a value, and perhaps a 95% interval, in every arm.
type quantity struct {
	name string
	axis results.Axis
	at   func(results.Key) (value, low, high float64)
}

// curve returns a quantity along the first parameter. Its band is empty if it has no intervals.
func (p plane) curve(q quantity, k results.Key, row int) ([]float64, results.Band) {
	n := len(p.levels[0])
	values := make([]float64, n)
	band := results.Band{X: p.levels[0], Low: make([]float64, n), High: make([]float64, n)}
	uncertain := false
	for i, point := range p.points[row] {
		values[i], band.Low[i], band.High[i] = math.NaN(), math.NaN(), math.NaN()
		if k.Point = point; point >= 0 {
			values[i], band.Low[i], band.High[i] = q.at(k)
			uncertain = uncertain || band.Low[i] < band.High[i]
		}
	}
	if !uncertain {
		return values, results.Band{}
	}
	return values, band
}

// draw adds the figures of one quantity to a chapter.
func (p plane) draw(c *chapter, h *results.Header, q quantity) {
	for _, comp := range comparisons(h) {
		if len(p.points) == 1 || len(comp.series) == 1 && len(p.points) <= maxLevelLines {
			c.add(2, func() figure { return p.lines(h, comp, q) })
		} else {
			c.add(len(comp.series), func() figure { return p.heatMaps(h, comp, q) })
		}
	}
}

func (p plane) lines(h *results.Header, comp comparison, q quantity) figure {
	c := results.Chart{Title: comp.title(q.name + " by " + h.Swept[p.parameters[0]]), X: p.axis(h, 0), Y: q.axis}
	defined := false
	for _, s := range comp.series {
		for row := range p.points {
			if len(p.points) > 1 {
				s.name, s.colour = h.Swept[p.parameters[1]]+" = "+format.Setting(p.levels[1][row]), results.Hue(row)
			}
			values, band := p.curve(q, s.key, row)
			low, high := extent(values)
			defined = defined || low <= high
			if band.Colour = s.colour; band.X != nil {
				c.Bands, c.Caption = append(c.Bands, band), "Bands are 95% Monte Carlo intervals."
			}
			c.Lines = append(c.Lines, results.Line{Name: s.name, X: p.levels[0], Y: values, Colour: s.colour})
			if len(values) <= maxDots {
				c.Points = append(c.Points, results.Points{X: p.levels[0], Y: values, Colour: s.colour})
			}
		}
	}
	if !defined {
		return figure{}
	}
	c.Caption += heldAt(h, p.parameters...)
	return single(c)
}

// heatMaps draws one map for each series, all on the same colour scale.
func (p plane) heatMaps(h *results.Header, comp comparison, q quantity) figure {
	f := figure{
		title:   comp.title(q.name + " by " + h.Swept[p.parameters[0]] + " and " + h.Swept[p.parameters[1]]),
		caption: "Colour shows " + q.axis.Label + "." + heldAt(h, p.parameters...),
	}
	var rows [][]float64
	for _, s := range comp.series {
		heat := &results.Heat{X: p.levels[0], Y: p.levels[1], Label: q.axis.Label, Percent: q.axis.Percent}
		for row := range p.points {
			values, _ := p.curve(q, s.key, row)
			heat.Values = append(heat.Values, values)
		}
		rows = append(rows, heat.Values...)
		f.charts = append(f.charts, results.Chart{Title: cmp.Or(s.name, f.title), X: p.axis(h, 0), Y: p.axis(h, 1), Heat: heat})
	}
	low, high := extent(rows...)
	if low > high {
		return figure{}
	}
	for _, c := range f.charts {
		c.Heat.Min, c.Heat.Max = low, high
	}
	return f
}

func metricSweeps(run *results.Run) chapter {
	c := chapter{title: "Metrics across the sweep"}
	p := planeOf(&run.Header)
	if p.points == nil {
		return c
	}
	for _, i := range headlineMetrics(&run.Header) {
		m := run.Metrics[i]
		p.draw(&c, &run.Header, quantity{m.Name, metricAxis(&run.Header, i), func(k results.Key) (value, low, high float64) {
			arm := armAt(run, k)
			if arm == nil {
				return math.NaN(), 0, 0
			}
			if run.Random {
				low, high = interval(m, arm.Summary[i])
			}
			return arm.Summary[i].Mean, low, high
		}})
	}
	return c
}

// analysisSweeps draws the results of analyses that change across the sweep, those without an index first.
func analysisSweeps(run *results.Run) chapter {
	c := chapter{title: "Analyses across the sweep"}
	p := planeOf(&run.Header)
	if p.points == nil {
		return c
	}
	// A verdict is a code, and its line would mean nothing.
	names := slices.DeleteFunc(changingResults(run.Analysis), func(name string) bool {
		return strings.HasPrefix(name, "objectives.") || name == "search.verdict"
	})
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(strings.Count(a, "["), strings.Count(b, "[")) })
	if len(names) > maxSweptResults {
		c.notes = append(c.notes, "These are the first "+format.Count(maxSweptResults)+" of the "+format.Count(len(names))+
			" results that change across the sweep. All of them are in analysis.parquet.")
		names = names[:maxSweptResults]
	}
	for _, name := range names {
		byKey := map[results.Key]*results.Value{}
		for i := range run.Analysis {
			if v := &run.Analysis[i]; v.Name == name {
				byKey[v.Key] = v
			}
		}
		p.draw(&c, &run.Header, quantity{name, results.Axis{Label: name}, func(k results.Key) (value, low, high float64) {
			if v := byKey[k]; v != nil {
				return v.Value, v.Value - z95*v.SE, v.Value + z95*v.SE
			}
			return math.NaN(), 0, 0
		}})
	}
	return c
}

// changingResults returns, in order of appearance, the names whose value differs between sweep points.
func changingResults(values []results.Value) []string {
	type course struct{ name, caseName, policy string }
	first := map[course]float64{}
	changes := map[string]bool{}
	var names []string
	for _, v := range values {
		if _, seen := changes[v.Name]; !seen {
			names, changes[v.Name] = append(names, v.Name), false
		}
		if math.IsNaN(v.Value) || changes[v.Name] {
			continue
		}
		k := course{v.Name, v.Case, v.Policy}
		if start, seen := first[k]; !seen {
			first[k] = v.Value
		} else if math.Abs(v.Value-start) > 1e-9*max(math.Abs(start), 1e-3) { // more than rounding
			changes[v.Name] = true
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return !changes[name] })
}
