package dynamics

import (
	"math"
	"slices"
	"strconv"

	"example.com/redd/internal/analysis/branch"
	"example.com/redd/internal/analysis/system"
	"example.com/redd/internal/results"
)

var fateNames = map[system.Fate]string{
	system.Unsettled: "unsettled", system.Steady: "equilibrium", system.Periodic: "cycle", system.Quasiperiodic: "quasiperiodic",
	system.Chaotic: "chaos", system.Unbounded: "unbounded", system.Collapsed: "collapse", system.Faulty: "fault",
}

// readings returns the gauge at each state of a sample's attractor.
func (s *subject) readings(sample branch.Sample, gauge func([]float64) float64) []float64 {
	s.Set(sample.At)
	var values []float64
	for _, x := range slices.Concat(sample.Points, sample.Tail) {
		values = append(values, gauge(x))
	}
	return values
}

// turningPoints returns the peaks and troughs of a series, or its last value if it has none.
func turningPoints(series []float64) []float64 {
	var turns []float64
	for k := 1; k < len(series)-1; k++ {
		if (series[k]-series[k-1])*(series[k+1]-series[k]) < 0 {
			turns = append(turns, series[k])
		}
	}
	if len(turns) == 0 && len(series) > 0 {
		return series[len(series)-1:]
	}
	return turns
}

func (s *subject) diagram(d branch.Diagram, parameter, label string, gauge func([]float64) float64) results.Chart {
	settled, moving := results.Points{Colour: results.Hue(0)}, results.Points{Name: "not yet settled", Colour: results.Muted}
	exponents := results.Line{Colour: results.Hue(1)}
	for _, sample := range d.Samples {
		values := s.readings(sample, gauge)
		if s.Flow && sample.Fate == system.Periodic {
			values = append(values[:len(values)-1], values[:2]...) // the last is the first again, and may be a turning point too
		}
		points := &settled
		if s.Flow {
			values = turningPoints(values)
		}
		if sample.Fate == system.Unsettled {
			points, values = &moving, values[max(0, len(values)-8):]
		}
		points.X, points.Y = append(points.X, slices.Repeat([]float64{sample.At}, len(values))...), append(points.Y, values...)
		exponents.X, exponents.Y = append(exponents.X, sample.At), append(exponents.Y, sample.Exponent)
	}
	c := results.Chart{
		Title: "Bifurcation diagram", Caption: "Where the orbit from the start goes, and under that its largest Lyapunov exponent.",
		X: results.Axis{Label: parameter, Min: d.Samples[0].At, Max: d.Samples[len(d.Samples)-1].At}, Y: results.Axis{Label: label},
		Lines: s.otherEquilibria(d, gauge), Points: []results.Points{settled},
		Below: &results.Chart{Y: exponentAxis(exponents.Y), Lines: []results.Line{exponents}, Rules: []results.Rule{{}}},
	}
	if s.Flow {
		c.Caption += " An oscillation is drawn by its peaks and troughs."
	}
	if len(moving.X) > 0 {
		c.Points = append(c.Points, moving)
	}
	last := math.Inf(-1)
	for k, p := range d.Points {
		if p.At-last > (c.X.Max-c.X.Min)/40 {
			c.Rules, last = append(c.Rules, results.Rule{Label: strconv.Itoa(k + 1), At: p.At, Vertical: true}), p.At
		}
	}
	if len(c.Rules) > 0 {
		c.Caption += " The numbered lines are points of the table."
	}
	return c
}

// exponentAxis leaves out the plunges towards minus infinity at superstable cycles.
func exponentAxis(exponents []float64) results.Axis {
	axis := results.Axis{Label: "Lyapunov exponent", Zero: true}
	sorted := slices.DeleteFunc(slices.Clone(exponents), func(v float64) bool { return !finite(v) })
	if slices.Sort(sorted); len(sorted) > 0 {
		low, high := min(sorted[len(sorted)/30], 0), max(sorted[len(sorted)-1], 0)
		axis.Min, axis.Max = low-(high-low)/10, high+(high-low)/10
	}
	return axis
}

// mostTraced is the longest state for which a diagram shows every equilibrium.
const mostTraced = 6

// otherEquilibria returns the branches of equilibria, the unstable ones dashed.
func (s *subject) otherEquilibria(d branch.Diagram, gauge func([]float64) float64) []results.Line {
	if s.Len() > mostTraced {
		return nil
	}
	lines := []results.Line{{Name: "stable equilibrium", Colour: results.Hue(0)}, {Name: "unstable equilibrium", Colour: results.Muted, Dashed: true}}
	for _, curve := range d.Curves(s.ctx, s.Conserving()) {
		line := &lines[int(flag(!curve.Stable))]
		for k, at := range curve.At {
			s.Set(at)
			line.X, line.Y = append(line.X, at), append(line.Y, gauge(curve.States[k]))
		}
		line.X, line.Y = append(line.X, nan), append(line.Y, nan)
	}
	return slices.DeleteFunc(lines, func(l results.Line) bool { return len(l.X) == 0 })
}

// diagramTable holds the diagram as data, with a row for each value of the parameter.
func (s *subject) diagramTable(d branch.Diagram, gauge func([]float64) float64) results.Table {
	t := results.Table{Name: "bifurcation", Keys: slices.Repeat([]results.Key{s.arm.Key}, len(d.Samples))}
	var at, period, low, high, exponent []float64
	var fate []string
	for _, sample := range d.Samples {
		least, most, length := nan, nan, nan
		if values := s.readings(sample, gauge); len(values) > 0 {
			least, most = slices.Min(values), slices.Max(values)
		}
		if sample.Fate == system.Periodic {
			length = sample.Period
		}
		at, fate, period = append(at, sample.At), append(fate, fateNames[sample.Fate]), append(period, length)
		low, high, exponent = append(low, least), append(high, most), append(exponent, sample.Exponent)
	}
	t.Fields = []results.Field{
		{Name: "at", Numbers: at}, {Name: "attractor", Texts: fate}, {Name: "period", Numbers: period},
		{Name: "min", Numbers: low}, {Name: "max", Numbers: high}, {Name: "lyapunov", Numbers: exponent},
	}
	return t
}

// joined returns tables with the same fields as one.
func joined(tables []results.Table) results.Table {
	all := tables[0]
	for _, t := range tables[1:] {
		all.Keys = append(all.Keys, t.Keys...)
		for k, f := range t.Fields {
			all.Fields[k].Numbers, all.Fields[k].Texts = append(all.Fields[k].Numbers, f.Numbers...), append(all.Fields[k].Texts, f.Texts...)
		}
	}
	return all
}
