package evolution

import (
	"fmt"
	"math"
	"slices"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
)

// The classes of a cell of the invasibility plot.
const (
	invades = iota
	fails
	noResident
)

// plottedSteps is how much of an irregular orbit each cell of the invasibility plot is judged by.
const plottedSteps = 400

func (o *outcome) section(s *scenario.Scenario) results.Section {
	section := results.Section{Title: "Evolution of " + o.name}
	if o.reason != nil {
		section.Notes = []string{format.Sentence(o.reason.Error())}
	} else {
		section.Notes = []string{fmt.Sprintf("%s = %s is %s.", o.name, format.Precise(o.valueOf(o.best)), o.verdict())}
	}
	if o.landscape == nil || o.misread != nil {
		return section
	}
	section.Notes = slices.Concat(section.Notes, remarks(s, o.habitat.Matrix),
		[]string{fmt.Sprintf("The range from %s to %s was scanned at %d values.", format.Setting(o.from), format.Setting(o.to), intervals+1)})
	if len(o.points) > 0 {
		section.Grids = []results.Grid{o.grid()}
	}
	if len(o.viable()) > 0 {
		section.Charts = []results.Chart{o.invasibility(), o.profile()}
	}
	return section
}

// regulated reports whether any resident has a size of its own, which is then what is shown of it.
func (o *outcome) regulated() bool {
	return slices.ContainsFunc(o.viable(), func(position float64) bool { return o.at(position).regulated() })
}

// measure returns the heading and the function that say how well a resident does.
func (o *outcome) measure() (string, func(*holder) float64) {
	if !o.regulated() {
		return "λ", func(h *holder) float64 { return math.Exp(h.own.rate) }
	}
	return "resident's total", func(h *holder) float64 {
		if !h.regulated() {
			return math.NaN()
		}
		return o.habitat.mean(h.orbit)
	}
}

func (o *outcome) grid() results.Grid {
	heading, measure := o.measure()
	g := results.Grid{Title: "Where selection stops", Header: []string{o.name, heading, "uninvadable", "convergent", "kind"}}
	word := map[bool]string{true: "yes", false: "no"}
	for _, p := range o.points {
		kind := "repellor"
		switch {
		case p.atEnd():
			kind = "end of the range"
		case p.threshold:
			kind = "threshold"
		case p.branching():
			kind = "branching point"
		case p.local && p.convergent:
			kind = "fitness maximum"
		}
		g.Rows = append(g.Rows, []string{format.Precise(o.valueOf(p)), format.Precise(measure(o.at(p.position))), word[p.global], word[p.convergent], kind})
	}
	return g
}

func (o *outcome) axis(label string) results.Axis {
	return results.Axis{Label: label, Log: o.logarithmic(), Min: o.from, Max: o.to}
}

func (o *outcome) values() []float64 {
	values := make([]float64, intervals+1)
	for i := range values {
		values[i] = o.value(gridPoint(i))
	}
	return values
}

// invasibility returns the pairwise invasibility plot.
func (o *outcome) invasibility() results.Chart {
	values := o.values()
	heat := &results.Heat{X: values, Y: values, Classes: []string{"the mutant invades", "it does not"}}
	for range values {
		heat.Values = append(heat.Values, make([]float64, len(values)))
	}
	for column := 0; column <= intervals && o.ctx.Err() == nil; column++ {
		h := o.at(gridPoint(column))
		if h.regime == irregular {
			short := *h.resident
			short.orbit = short.orbit[:min(len(short.orbit), plottedSteps)]
			h = &holder{&short, o.growth(gridPoint(column), &short, false)}
		}
		for row := range values {
			class := float64(fails)
			if !h.viable() {
				class, heat.Classes = noResident, append(heat.Classes[:noResident], "no resident")
			} else if fitness := o.fitness(gridPoint(row), h); math.IsNaN(fitness) {
				class = fitness
			} else if fitness > neutral {
				class = invades
			}
			heat.Values[row][column] = class
		}
	}
	ends := []float64{o.from, o.to}
	chart := results.Chart{
		Title: "Pairwise invasibility", X: o.axis("resident's " + o.name), Y: o.axis("mutant's " + o.name), Heat: heat,
		Caption: "A resident is uninvadable if no mutant in its column invades. Evolution moves to the right where mutants just above the diagonal invade.",
		Lines:   []results.Line{{X: ends, Y: ends, Thin: true}},
	}
	for _, p := range o.points {
		x := []float64{o.valueOf(p)}
		mark := results.Points{Name: "uninvadable", X: x, Y: x}
		if !p.global {
			mark.Name, mark.Hollow = "selection stops, but invadable", true
		}
		chart.Points = append(chart.Points, mark)
	}
	return chart
}

// profile returns how the resident does over the range, with the selection gradient below.
func (o *outcome) profile() results.Chart {
	heading, measure := o.measure()
	values := o.values()
	heights, slopes := slices.Repeat([]float64{math.NaN()}, len(values)), slices.Repeat([]float64{math.NaN()}, len(values))
	for i := range values {
		if h := o.at(gridPoint(i)); h.viable() {
			if heights[i] = measure(h); i > 0 && i < intervals { // a slope at an end may be all but infinite
				slopes[i] = o.gradient(gridPoint(i))
			}
		}
	}
	chart := results.Chart{
		Title: "The resident and the selection on it", X: o.axis(o.name), Y: results.Axis{Label: heading},
		Caption: "The trait rises where the selection gradient is above zero.",
		Lines:   []results.Line{{X: values, Y: heights, Colour: results.Hue(0)}},
		Below: &results.Chart{Y: results.Axis{Label: "selection gradient"}, Rules: []results.Rule{{}},
			Lines: []results.Line{{X: values, Y: slopes, Colour: results.Hue(1)}}},
	}
	if o.reason == nil {
		chart.Rules = []results.Rule{{Label: "uninvadable", At: o.valueOf(o.best), Vertical: true}}
	}
	return chart
}
