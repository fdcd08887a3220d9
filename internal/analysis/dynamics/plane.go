package dynamics

import (
	"slices"

	"example.com/redd/internal/analysis/system"
	"example.com/redd/internal/results"
)

// The cells across a phase plane: for the isoclines, and for the arrows.
const (
	planeCells = 120
	arrowCells = 16
)

// phasePlane draws a flow of two stages.
func (s *subject) phasePlane(all []*equilibrium, a system.Attractor) results.Chart {
	own := s.Trajectory(s.Start())
	seen := append(states(all), s.Start())
	if a.Fate != system.Unbounded {
		seen = slices.Concat(seen, own, a.Points)
	}
	c := results.Chart{
		Title: "Phase plane", Caption: "A stage neither rises nor falls on its isocline, nor, as a rule, where it is absent. The arrows show the direction of change.",
		X: s.axisFor(0, seen), Y: s.axisFor(1, seen),
		Points: marks(all, func(x []float64) (float64, float64) { return x[0], x[1] }),
	}
	at := func(across, up float64) []float64 {
		return []float64{c.X.Min + across*(c.X.Max-c.X.Min), c.Y.Min + up*(c.Y.Max-c.Y.Min)}
	}
	rates := make([]float64, 2)
	for i := range arrowCells {
		for j := range arrowCells {
			x := at((float64(i)+0.5)/arrowCells, (float64(j)+0.5)/arrowCells)
			if s.Eval(x, rates); finite(rates[0]+rates[1]) && (rates[0] != 0 || rates[1] != 0) {
				c.Arrows = append(c.Arrows, results.Arrow{X: x[0], Y: x[1], DX: rates[0], DY: rates[1]})
			}
		}
	}
	for _, from := range [][2]float64{{0.04, 0.3}, {0.3, 0.04}, {0.98, 0.15}, {0.98, 0.6}, {0.7, 0.98}, {0.15, 0.98}} {
		c.Lines = append(c.Lines, path(results.Line{Name: "other orbits", Colour: results.Muted, Thin: true}, s.Trajectory(at(from[0], from[1])), c))
	}
	for stage := range 2 {
		line := results.Line{Name: "isocline of " + s.name(stage), Colour: results.Hue(stage)}
		for _, point := range zeroContour(func(across, up float64) float64 {
			s.Eval(at(across, up), rates)
			return rates[stage]
		}) {
			x := at(point[0], point[1])
			line.X, line.Y = append(line.X, x[0]), append(line.Y, x[1])
		}
		if len(line.X) > 0 {
			c.Lines = append(c.Lines, line)
		}
	}
	c.Lines = append(c.Lines, path(results.Line{Name: "orbit from the start"}, own, c))
	if a.Fate == system.Periodic {
		c.Lines = append(c.Lines, path(results.Line{Name: "cycle", Colour: results.Hue(2)}, append(slices.Clip(a.Points), a.Points[0]), c))
	}
	c.Points = append(c.Points, results.Points{Name: "start", X: s.Start()[:1], Y: s.Start()[1:], Colour: results.Hue(3)})
	return c
}

// path returns a line through some states, as far as they stay near a chart.
func path(line results.Line, states [][]float64, c results.Chart) results.Line {
	outside := func(x float64, axis results.Axis) bool { return x < 2*axis.Min-axis.Max || x > 2*axis.Max-axis.Min }
	for _, x := range states {
		if outside(x[0], c.X) || outside(x[1], c.Y) {
			x = []float64{nan, nan}
		}
		line.X, line.Y = append(line.X, x[0]), append(line.Y, x[1])
	}
	return line
}

// zeroContour returns the curve f = 0 in the unit square as segments, each followed by an undefined
// point. Each cell is cut into two triangles, so a crossing has only one reading. The grid stands a
// little inside the square, since the rate of an absent stage is zero all along the edge.
func zeroContour(f func(x, y float64) float64) [][2]float64 {
	type corner struct{ x, y, f float64 }
	grid := make([][]corner, planeCells+1)
	for i := range grid {
		for j := range planeCells + 1 {
			x, y := (float64(i)+1e-3)/planeCells, (float64(j)+1e-3)/planeCells
			grid[i] = append(grid[i], corner{x, y, f(x, y)})
		}
	}
	crossing := func(a, b corner) [2]float64 {
		for range 12 {
			middle := corner{x: (a.x + b.x) / 2, y: (a.y + b.y) / 2}
			if middle.f = f(middle.x, middle.y); (middle.f > 0) == (a.f > 0) {
				a = middle
			} else {
				b = middle
			}
		}
		return [2]float64{a.x, a.y}
	}
	var points [][2]float64
	for i := range planeCells {
		for j := range planeCells {
			for _, t := range [][3]corner{{grid[i][j], grid[i+1][j], grid[i+1][j+1]}, {grid[i][j], grid[i][j+1], grid[i+1][j+1]}} {
				before := len(points)
				for k, a := range t {
					if b := t[(k+1)%3]; (a.f > 0) != (b.f > 0) && finite(t[0].f+t[1].f+t[2].f) {
						points = append(points, crossing(a, b))
					}
				}
				if len(points) > before {
					points = append(points, [2]float64{nan, nan})
				}
			}
		}
	}
	return points
}
