package branch

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/redd/internal/analysis/system"
)

// Curve is a piece of a branch of equilibria, for drawing.
type Curve struct {
	Stable bool
	At     []float64
	States [][]float64
}

// curveValues is how many evenly spaced values are searched for the curves.
const curveValues = 50

// Curves returns the branches of all equilibria across the diagram, the unstable ones too.
func (d Diagram) Curves(ctx context.Context, sys *system.System) []*Curve {
	from, to := d.Samples[0].At, d.Samples[len(d.Samples)-1].At
	values := floats.Span(make([]float64, curveValues), from, to)
	for _, p := range d.Points {
		if p.ofEquilibrium {
			for _, offset := range []float64{-5e-3, -1e-3, -1e-6, 1e-6, 1e-3, 5e-3} {
				values = append(values, min(max(p.At+offset*(to-from), from), to))
			}
		}
	}
	slices.Sort(values)
	var all []*Curve
	// Equilibria are joined by their rank among those with the same stages present and the same stability.
	var open map[string][]*Curve
	for _, at := range values {
		sys.Set(at)
		var kinds []string
		groups, stable := map[string][][]float64{}, map[string]bool{}
		for _, x := range sys.Equilibria(ctx).Points {
			signs := []bool{sys.Stability(x).Stable()}
			for i, v := range x {
				signs = append(signs, v != 0 || sys.Signed(i))
			}
			kind := fmt.Sprint(signs)
			if groups[kind] == nil {
				kinds = append(kinds, kind)
			}
			groups[kind], stable[kind] = append(groups[kind], x), signs[0]
		}
		next := map[string][]*Curve{}
		for _, kind := range kinds {
			curves := open[kind]
			if len(curves) != len(groups[kind]) {
				curves = nil
				for range groups[kind] {
					curves = append(curves, &Curve{Stable: stable[kind]})
				}
				all = append(all, curves...)
			}
			for k, x := range groups[kind] {
				curves[k].At, curves[k].States = append(curves[k].At, at), append(curves[k].States, x)
			}
			next[kind] = curves
		}
		open = next
	}
	return all
}
