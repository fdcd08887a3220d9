package linear

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"example.com/redd/internal/results"
)

// The sizes of the largest matrices that can still be read as a graph and as a heat map.
const (
	mostNodes = 20
	mostCells = 120
)

// mostLabels is the most arrows whose labels stay clear of each other.
const mostLabels = 28

func (f *findings) charts() []results.Chart {
	var charts []results.Chart
	if len(f.names) <= mostNodes {
		charts = append(charts, f.lifeCycle())
	}
	if f.elasticity != nil && len(f.names) > 1 && len(f.names) <= mostCells {
		charts = append(charts, f.heatMap())
	}
	if f.eigenvalues != nil {
		charts = append(charts, f.unitCircle())
	}
	return charts
}

func (f *findings) lifeCycle() results.Chart {
	g := &results.Graph{Nodes: f.names}
	arrows := func(m *mat.Dense, style results.Edge) {
		f.eachEntry(func(to, from int) {
			if x := m.At(to, from); x != 0 {
				style.From, style.To, style.Label = from, to, entry(x)
				g.Edges = append(g.Edges, style)
			}
		})
	}
	if f.u == nil {
		arrows(f.a, results.Edge{})
	} else {
		arrows(f.u, results.Edge{Name: "survival", Colour: results.Hue(0)})
		arrows(f.f, results.Edge{Name: "births", Colour: results.Hue(1), Dashed: true})
	}
	caption := "Each arrow shows what one individual contributes in a step."
	if len(g.Edges) > mostLabels {
		caption = "The rates are in the matrix, since there are too many to write on the arrows."
		for i := range g.Edges {
			g.Edges[i].Label = ""
		}
	}
	return results.Chart{Title: "Life cycle", Caption: caption, Graph: g}
}

func (f *findings) heatMap() results.Chart {
	heat := &results.Heat{Label: "elasticity", Max: mat.Max(f.elasticity)}
	for to := range f.names {
		row := mat.Row(nil, to, f.elasticity)
		for from := range row {
			if f.a.At(to, from) == 0 {
				row[from] = math.NaN()
			}
		}
		heat.Values = append(heat.Values, row)
	}
	return results.Chart{
		Title: "Elasticity of λ", Caption: "The share of λ that each entry accounts for. Blank cells are entries of zero.",
		X: results.Axis{Label: "from", Names: f.names}, Y: results.Axis{Label: "to", Names: f.names}, Heat: heat,
	}
}

func (f *findings) unitCircle() results.Chart {
	const segments = 180
	circle := results.Line{Name: "unit circle", Colour: results.Muted}
	for i := range segments + 1 {
		y, x := math.Sincos(2 * math.Pi * float64(i) / segments)
		circle.X, circle.Y = append(circle.X, x), append(circle.Y, y)
	}
	n := len(f.eigenvalues)
	x, y := cmplxs.Real(make([]float64, n), f.eigenvalues), cmplxs.Imag(make([]float64, n), f.eigenvalues)
	points := []results.Points{{Name: "eigenvalues", X: x, Y: y, Colour: results.Hue(0)}}
	if f.root != nil {
		points = append(points, results.Points{Name: "λ", X: x[:1], Y: y[:1], Colour: results.Hue(1)})
	}
	return results.Chart{
		Title: "Eigenvalues", Caption: "A part of the population grows if its eigenvalue is outside the circle, and oscillates if it is off the positive real axis.",
		X: results.Axis{Label: "real part"}, Y: results.Axis{Label: "imaginary part"}, Equal: true,
		Lines: []results.Line{circle}, Points: points,
	}
}
