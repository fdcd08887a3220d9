package report

import (
	"math"

	"example.com/redd/internal/results"
)

// sample returns n values of f, from x0 to x1.
func sample(n int, x0, x1 float64, f func(float64) float64) (xs, ys []float64) {
	for i := range n {
		x := x0 + (x1-x0)*float64(i)/float64(n-1)
		xs, ys = append(xs, x), append(ys, f(x))
	}
	return xs, ys
}

func grid(xs, ys []float64, f func(x, y float64) float64) [][]float64 {
	values := make([][]float64, len(ys))
	for i, y := range ys {
		for _, x := range xs {
			values[i] = append(values[i], f(x, y))
		}
	}
	return values
}

func lifeCycle(names ...string) results.Chart {
	g := &results.Graph{Nodes: names}
	for i := range names {
		if i > 0 {
			g.Edges = append(g.Edges,
				results.Edge{From: i - 1, To: i, Label: "0.35", Name: "survival", Colour: results.Hue(0)},
				results.Edge{From: i, Label: "12.5", Name: "fecundity", Colour: results.Hue(1), Dashed: true})
		}
		if i%2 == 1 {
			g.Edges = append(g.Edges, results.Edge{From: i, To: i, Label: "0.6", Colour: results.Hue(0)})
		}
	}
	g.Edges = append(g.Edges, results.Edge{From: 0, To: 2, Label: "0.02", Colour: results.Hue(0)})
	return results.Chart{Title: "Life cycle", Graph: g}
}

func logisticMap() results.Chart {
	var orbit results.Points
	rs, exponents := sample(600, 2.8, 4, func(r float64) float64 {
		x, sum := 0.3, 0.0
		for t := range 500 {
			if x = r * x * (1 - x); t >= 300 {
				orbit.X, orbit.Y = append(orbit.X, r), append(orbit.Y, x)
				sum += math.Log(math.Abs(r * (1 - 2*x)))
			}
		}
		return sum / 200
	})
	return results.Chart{Title: "Bifurcations", X: results.Axis{Label: "r"}, Y: results.Axis{Label: "x"},
		Points: []results.Points{orbit}, Rules: []results.Rule{{At: 3, Vertical: true, Label: "period doubling"}},
		Below: &results.Chart{Y: results.Axis{Label: "Lyapunov exponent"}, Rules: []results.Rule{{}},
			Lines: []results.Line{{X: rs, Y: exponents, Colour: results.Hue(0)}}}}
}

// gallery returns a made-up run that has a chart of every kind.
func gallery() *results.Run {
	stages := []string{"実生", "one leaf", "three leaves", "flowering"}
	_, cos := sample(200, 0, 2*math.Pi, math.Cos)
	_, sin := sample(200, 0, 2*math.Pi, math.Sin)
	traits, _ := sample(120, 0, 1, math.Abs)
	years, stock := sample(30, 1990, 2019, func(x float64) float64 { return 1e5 * math.Exp((x-1990)/3) })
	_, low := sample(30, 1990, 2019, func(x float64) float64 { return 2e4 * math.Exp((x-1990)/3) })
	_, high := sample(30, 1990, 2019, func(x float64) float64 { return 4e5 * math.Exp((x-1990)/3) })
	var field []results.Arrow
	for i := range 225 {
		x, y := float64(i%15)/7-1, float64(i/15)/7-1
		field = append(field, results.Arrow{X: x, Y: y, DX: -y, DY: x})
	}
	xy := func(c results.Chart) results.Chart {
		c.X.Label, c.Y.Label = "横軸 across", "縦軸 up"
		return c
	}
	run := recorded(river(), 110)
	run.Description, run.Warnings = "豊平川のサケ。All values are made up.", []string{"Survival out of one stage sums to 1.001."}
	run.Sections = []results.Section{{
		Title: "Gallery", Notes: []string{"One chart of each kind."},
		Grids: []results.Grid{{Title: "A matrix", Header: append([]string{""}, stages...), Rows: [][]string{{"実生", "0", "0.5", "12.25", "1,200"}}}},
		Charts: []results.Chart{
			lifeCycle("egg", "fry", "smolt", "adult"),
			lifeCycle("実生", "one leaf", "three leaves", "small", "medium", "large", "flowering"),
			logisticMap(),
			xy(results.Chart{Title: "Elasticity", X: results.Axis{Names: stages}, Y: results.Axis{Names: stages}, Heat: &results.Heat{Label: "Elasticity",
				Values: grid([]float64{0, 1, 2, 3}, []float64{1, 2, 3, math.NaN()}, func(x, y float64) float64 { return x * y / 37 })}}),
			xy(results.Chart{Title: "Eigenvalues", Equal: true, Lines: []results.Line{{X: cos, Y: sin, Colour: results.Muted}}, Arrows: field,
				Points: []results.Points{
					{Name: "stable", X: []float64{-0.4, -0.4}, Y: []float64{0.5, -0.5}, Colour: results.Hue(0)},
					{Name: "unstable", X: []float64{1.2}, Y: []float64{0}, Hollow: true, Labels: []string{"λ = 1.2"}}}}),
			xy(results.Chart{Title: "Invasibility", Equal: true, Heat: &results.Heat{X: traits, Y: traits, Classes: []string{"dies out", "invades"},
				Values: grid(traits, traits, func(x, y float64) float64 { return 0.5 + math.Copysign(0.5, (y-x)*(1-x-y)) })}}),
			xy(results.Chart{Title: "Surface", Heat: &results.Heat{X: traits, Y: traits, Label: "growth",
				Values: grid(traits, traits, func(x, y float64) float64 { return x*y - 0.3 })}}),
			xy(results.Chart{Title: "Fit", X: results.Axis{Whole: true}, Y: results.Axis{Log: true},
				Bands:  []results.Band{{Name: "95% interval", X: years, Low: low, High: high, Colour: results.Hue(0)}},
				Lines:  []results.Line{{Name: "fit", X: years, Y: stock, Colour: results.Hue(0), Dashed: true}},
				Points: []results.Points{{Name: "data", X: years, Y: stock}}}),
			xy(results.Chart{Title: "Influence", Y: results.Axis{Names: stages}, Rules: []results.Rule{{Vertical: true}},
				Bars: []results.Bar{{To: 0.8, Colour: results.Hue(0)}, {At: 1, To: -0.4, Colour: results.Hue(1)}, {At: 2, To: 0.2}, {At: 3, To: 0.02}}}),
			xy(results.Chart{Title: "Catch", X: results.Axis{Whole: true}, Bars: []results.Bar{{At: 2001, To: 3e7}, {At: 2002, To: 5e7}, {At: 2003, To: 1e7}}}),
		},
	}}
	return run
}
