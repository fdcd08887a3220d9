package dynamics

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"example.com/redd/internal/analysis/system"
	"example.com/redd/internal/results"
)

func (s *subject) drawEquilibria(all []*equilibrium, a system.Attractor) {
	switch {
	case s.Len() == 1 && s.Flow:
		s.chart(s.rateChart(all))
	case s.Len() == 1:
		s.chart(s.cobweb(all, a))
	case s.Len() == 2 && s.Flow:
		s.chart(s.phasePlane(all, a))
	}
	all = slices.DeleteFunc(slices.Clone(all), func(e *equilibrium) bool { return !e.decided })
	if s.Len() > 1 && len(all) > 0 {
		s.chart(s.spectrum(all[max(0, len(all)-6):]))
	}
}

func (s *subject) spectrum(all []*equilibrium) results.Chart {
	c := results.Chart{Title: "Eigenvalues at the equilibria", X: results.Axis{Label: "real part"}, Y: results.Axis{Label: "imaginary part"}}
	if s.Flow {
		c.Caption = "An equilibrium is stable if all its eigenvalues are left of the vertical line."
		c.Rules = []results.Rule{{Vertical: true}}
	} else {
		c.Caption = "An equilibrium is stable if all its eigenvalues are inside the circle."
		circle := results.Line{Colour: results.Muted}
		for _, angle := range floats.Span(make([]float64, 181), 0, 2*math.Pi) {
			circle.X, circle.Y = append(circle.X, math.Cos(angle)), append(circle.Y, math.Sin(angle))
		}
		c.Lines, c.Equal = []results.Line{circle}, true
	}
	for k, e := range all {
		n := len(e.Eigenvalues)
		c.Points = append(c.Points, results.Points{
			Name: fmt.Sprintf("%d: %s", e.number, e.kind), Colour: results.Hue(k), Hollow: !e.stable,
			X: cmplxs.Real(make([]float64, n), e.Eigenvalues), Y: cmplxs.Imag(make([]float64, n), e.Eigenvalues),
		})
	}
	return c
}

// axisFor returns an axis for element i that holds zero and all the states, with room to spare.
func (s *subject) axisFor(i int, states [][]float64) results.Axis {
	low, high := system.Span(states, i)
	low, high = min(low, 0), max(high, 0)
	if !(high > low) || !finite(high-low) {
		low, high = 0, 1
	}
	room := (high - low) * 0.15
	if s.Signed(i) {
		low -= room
	}
	return results.Axis{Label: s.name(i), Min: low, Max: high + room}
}

func states(all []*equilibrium) [][]float64 {
	var list [][]float64
	for _, e := range all {
		list = append(list, e.x)
	}
	return list
}

// curve returns F of a single stage, applied a number of times, along an axis.
func (s *subject) curve(axis results.Axis, times int) results.Line {
	line := results.Line{X: floats.Span(make([]float64, 300*times), axis.Min, axis.Max), Colour: results.Hue(0)}
	for _, x := range line.X {
		y := []float64{x}
		for range times {
			if s.Eval(y, y); !s.Flow && !s.Allowed(y) {
				y[0] = nan
			}
		}
		line.Y = append(line.Y, y[0])
	}
	return line
}

// marks returns the equilibria as numbered points: solid if they are stable, and else hollow.
func marks(all []*equilibrium, place func(x []float64) (float64, float64)) []results.Points {
	sets := []results.Points{{Name: "stable equilibrium"}, {Name: "other equilibrium", Hollow: true}}
	for _, e := range all {
		set := &sets[int(flag(!e.stable))]
		x, y := place(e.x)
		set.X, set.Y, set.Labels = append(set.X, x), append(set.Y, y), append(set.Labels, strconv.Itoa(e.number))
	}
	return slices.DeleteFunc(sets, func(p results.Points) bool { return len(p.X) == 0 })
}

func diagonal(axis results.Axis) results.Line {
	ends := []float64{axis.Min, axis.Max}
	return results.Line{Name: "no change", X: ends, Y: ends, Colour: results.Muted, Dashed: true}
}

func (s *subject) cobweb(all []*equilibrium, a system.Attractor) results.Chart {
	steps := 80
	if a.Fate == system.Unbounded {
		steps = 6
	}
	web, x := results.Line{Name: "orbit from the start", Colour: results.Hue(1), Thin: true}, s.Start()
	seen := states(all)
	for range steps {
		before := x[0]
		seen = append(seen, []float64{before})
		if s.Eval(x, x); !s.Allowed(x) {
			break
		}
		web.X, web.Y = append(web.X, before, before, x[0]), append(web.Y, before, x[0], x[0])
	}
	axis := s.axisFor(0, seen)
	curve := s.curve(axis, 1)
	curve.Name = "next value"
	for _, y := range curve.Y {
		if y <= 2*axis.Max {
			seen = append(seen, []float64{y / 1.1})
		}
	}
	next := s.axisFor(0, seen)
	next.Label += " at the next step"
	return results.Chart{
		Title: "Cobweb", Caption: "The orbit goes up or down to the curve, then across to the diagonal. Equilibria are where the two meet.",
		X: axis, Y: next, Lines: []results.Line{diagonal(axis), web, curve},
		Points: marks(all, func(x []float64) (float64, float64) { return x[0], x[0] }),
	}
}

func (s *subject) iterateChart(period int, cycles []system.Orbit) results.Chart {
	var seen [][]float64
	var points []results.Points
	for k, o := range cycles[:min(len(cycles), 5)] {
		x := slices.Concat(o.Points...)
		points = append(points, results.Points{Name: fmt.Sprintf("cycle %d", k+1), X: x, Y: x, Colour: results.Hue(k + 1), Hollow: !o.Stable()})
		seen = append(seen, o.Points...)
	}
	axis := s.axisFor(0, seen)
	later := axis
	later.Label = fmt.Sprintf("%s, %s later", axis.Label, counted(period, "step", "steps"))
	return results.Chart{
		Title: fmt.Sprintf("Cycles of period %d", period), Caption: "The points of a cycle lie where the curve meets the diagonal. Solid ones are stable.",
		X: axis, Y: later, Lines: []results.Line{diagonal(axis), s.curve(axis, period)}, Points: points,
	}
}

func (s *subject) rateChart(all []*equilibrium) results.Chart {
	axis := s.axisFor(0, append(states(all), s.Start()))
	return results.Chart{
		Title: "Rate of change", Caption: "The stage rises where the curve is above the line, and falls where it is below.",
		X: axis, Y: results.Axis{Label: "rate of change of " + s.name(0), Zero: true}, Rules: []results.Rule{{}}, Lines: []results.Line{s.curve(axis, 1)},
		Points: marks(all, func(x []float64) (float64, float64) { return x[0], 0 }),
	}
}
