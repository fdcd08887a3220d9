package risk

import (
	"math"
	"slices"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

// Row returns a row of a table with the columns of an estimate and its interval.
func (e Estimate) Row(label string) []string {
	upper := format.Number(e.Upper)
	if math.IsInf(e.Upper, 1) {
		upper = "no limit"
	}
	return []string{label, format.Number(e.Value), format.Number(e.Lower) + " to " + upper}
}

// Cell writes a probability, followed by its interval if it has one.
func (e Estimate) Cell() string {
	write := func(p float64) string {
		if p > 0.999 && p < 1 {
			return ">0.999"
		}
		return format.Digits(p, 3)
	}
	if e.Lower == e.Upper || math.IsNaN(e.Value) {
		return write(e.Value)
	}
	return write(e.Value) + " (" + write(e.Lower) + " to " + write(e.Upper) + ")"
}

// Show adds to a section the tables and the chart that set the models' risks side by side.
func (q Question) Show(section *results.Section, models ...Model) {
	section.Grids = append(section.Grids, q.riskGrid(models))
	if q.Generation > 0 {
		section.Grids = append(section.Grids, q.criterionGrid(models))
	}
	section.Charts = append(section.Charts, q.riskChart(models))
}

// ShowOne is Show for a curve that is compared with no other.
func (q Question) ShowOne(section *results.Section, curve Curve) {
	q.Show(section, Model{soleModel, curve})
}

const soleModel = "Risk"

func (q Question) unit() string {
	if q.Generation > 0 {
		return "Years ahead"
	}
	return "Time ahead"
}

func (q Question) riskGrid(models []Model) results.Grid {
	grid := results.Grid{Title: "Probability of extinction", Header: []string{q.unit()}}
	for _, t := range q.Horizons {
		grid.Rows = append(grid.Rows, []string{format.Setting(t)})
	}
	for _, m := range models {
		grid.Header = append(grid.Header, m.Name)
		for i, t := range q.Horizons {
			e := m.Curve(t)
			grid.Rows[i] = append(grid.Rows[i], e.Cell())
			if e.Lower < e.Upper {
				grid.Notes = []string{"In brackets: the " + q.Interval() + "."}
			}
		}
	}
	return grid
}

func (q Question) criterionGrid(models []Model) results.Grid {
	grid := results.Grid{Title: "Red List criterion E", Header: []string{"Category", "Years", "Needs"}}
	for _, c := range categories {
		grid.Rows = append(grid.Rows, []string{c.name, format.Setting(c.horizon(q.Generation)), format.Setting(c.probability)})
	}
	for _, m := range models {
		v := judge(m.Curve, q.Generation)
		grid.Header = append(grid.Header, m.Name)
		for i, e := range v.risks {
			grid.Rows[i] = append(grid.Rows[i], e.Cell())
		}
		subject := m.Name
		if subject == soleModel {
			subject = "Category"
		}
		grid.Notes = append(grid.Notes, subject+": "+v.String()+".")
	}
	slices.Reverse(grid.Rows)
	return grid
}

func (q Question) riskChart(models []Model) results.Chart {
	const points = 50
	chart := results.Chart{
		Title: "Risk of extinction",
		X:     results.Axis{Label: q.unit(), Zero: true},
		Y:     results.Axis{Label: "Probability of extinction", Percent: true, Zero: true},
	}
	times := make([]float64, points)
	for i := range times {
		times[i] = q.Longest() * float64(i+1) / points
	}
	for i, m := range models {
		q.Plot(&chart, m.Name, results.Hue(i), times, m.Curve)
	}
	if q.Generation > 0 {
		marks := results.Points{Name: "criterion E", Hollow: true}
		for _, c := range categories {
			marks.X, marks.Y = append(marks.X, c.horizon(q.Generation)), append(marks.Y, c.probability)
			marks.Labels = append(marks.Labels, c.code)
		}
		chart.Points = append(chart.Points, marks)
	}
	return chart
}

// Plot adds to a chart the line of f over xs, with the band of its interval if it has one.
func (q Question) Plot(chart *results.Chart, name string, colour results.Colour, xs []float64, f func(float64) Estimate) {
	line, band := results.Line{Name: name, X: xs, Colour: colour}, results.Band{X: xs, Colour: colour}
	for _, x := range xs {
		e := f(x)
		line.Y, band.Low, band.High = append(line.Y, e.Value), append(band.Low, e.Lower), append(band.High, e.Upper)
	}
	chart.Lines = append(chart.Lines, line)
	if !slices.Equal(band.Low, band.High) {
		chart.Bands = append(chart.Bands, band)
		chart.Caption = "Shaded: the " + q.Interval() + " at each point."
	}
}
