package plots

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/redd/internal/results"
)

const (
	maxMarks    = 1500 // more points than this are drawn as a cloud
	maxVertices = 4000 // a line that is still longer after thinning is drawn as an image
	bandOpacity = 0.24
)

// Plot draws the layers, from back to front. It implements plot.Plotter.
func (f *frame) Plot(area draw.Canvas, _ *plot.Plot) {
	f.Canvas = area
	c := f.chart
	labels := &placer{svg: f.svg, bounds: f.Rectangle}
	if c.Heat != nil {
		f.heat(c.Heat)
	} else {
		f.gridLines()
	}
	for _, b := range c.Bands {
		f.band(b)
	}
	f.bars(c.Bars)
	f.arrows(c.Arrows)
	for _, r := range c.Rules {
		f.rule(r, labels)
	}
	for _, l := range c.Lines {
		f.line(l, labels)
	}
	for _, p := range c.Points {
		f.points(p, labels)
	}
	labels.place()
}

// gridLines helps the eye along the axis that carries the values.
func (f *frame) gridLines() {
	if len(f.chart.Arrows) > 0 || f.chart.Equal {
		return
	}
	style := draw.LineStyle{Color: faint, Width: 0.6}
	axis := f.plot.Y
	if lying(f.chart) {
		axis = f.plot.X
	}
	for _, t := range axis.Tick.Marker.Ticks(axis.Min, axis.Max) {
		from, to, _ := f.across(t.Value, lying(f.chart))
		f.StrokeLines(style, []vg.Point{from, to})
	}
}

// across returns the ends of a line over the whole data area, and whether it is within the limits.
func (f *frame) across(value float64, vertical bool) (from, to vg.Point, visible bool) {
	switch {
	case vertical && f.x.holds(value):
		x := f.atX(value)
		return vg.Point{X: x, Y: f.Min.Y}, vg.Point{X: x, Y: f.Max.Y}, f.ContainsX(x)
	case !vertical && f.y.holds(value):
		y := f.atY(value)
		return vg.Point{X: f.Min.X, Y: y}, vg.Point{X: f.Max.X, Y: y}, f.ContainsY(y)
	}
	return from, to, false
}

func (f *frame) rule(r results.Rule, labels *placer) {
	if from, to, visible := f.across(r.At, r.Vertical); visible {
		f.StrokeLines(draw.LineStyle{Color: grey, Width: 0.7, Dashes: []vg.Length{2, 3}}, []vg.Point{from, to})
		labels.add(r.Label, to, grey)
	}
}

func (f *frame) line(l results.Line, labels *placer) {
	var pieces [][]vg.Point
	n := min(len(l.X), len(l.Y))
	points := make([]vg.Point, 0, n)
	for i, start := 0, 0; i <= n; i++ {
		if i < n {
			if pt, ok := f.at(l.X[i], l.Y[i]); ok {
				points = append(points, pt)
				continue
			}
		}
		piece := points[start:]
		if start = len(points); len(piece) == 1 {
			piece = []vg.Point{piece[0], piece[0]} // a value between two gaps still shows, as a dot
		}
		if len(piece) > 1 {
			pieces = append(pieces, f.clipLine(thin(piece, f.Size().X))...)
		}
	}
	vertices := 0
	for _, piece := range pieces {
		vertices += len(piece)
	}
	if vertices > maxVertices {
		f.traceLines(pieces, colourOf(l.Colour))
		return
	}
	f.StrokeLines(lineStyle(l), pieces...)
	if !l.Thin {
		labels.lines = append(labels.lines, pieces...)
	}
}

// holds reports whether no point needs clipping, which is slow and seldom changes anything.
func (f *frame) holds(points []vg.Point) bool {
	return !slices.ContainsFunc(points, func(pt vg.Point) bool { return !f.Contains(pt) })
}

func (f *frame) clipLine(points []vg.Point) [][]vg.Point {
	if f.holds(points) {
		return [][]vg.Point{points}
	}
	return f.ClipLinesXY(points)
}

func (f *frame) clipPolygon(points []vg.Point) []vg.Point {
	if f.holds(points) {
		return points
	}
	return f.ClipPolygonXY(points)
}

// thin shortens a line that has more points than can be seen. Of the points that follow one another
// within a column of pixels it keeps the lowest and the highest, so no peak or crash is lost.
func thin(line []vg.Point, width vg.Length) []vg.Point {
	if len(line) <= 2*int(width) {
		return line
	}
	kept := []vg.Point{line[0]}
	for start, end := 1, 1; start < len(line)-1; start = end {
		low, high := start, start
		for ; end < len(line)-1 && int(line[end].X) == int(line[start].X); end++ {
			if line[end].Y < line[low].Y {
				low = end
			}
			if line[end].Y > line[high].Y {
				high = end
			}
		}
		if kept = append(kept, line[min(low, high)]); low != high {
			kept = append(kept, line[max(low, high)])
		}
	}
	return append(kept, line[len(line)-1])
}

func (f *frame) band(b results.Band) {
	n := min(len(b.X), len(b.Low), len(b.High))
	crowded := n > 2*int(f.Size().X)
	room := min(n, 2*max(int(f.Size().X), 0)) // a crowded band is thinned
	lower, upper := make([]vg.Point, 0, 2*room), make([]vg.Point, 0, room)
	var outline vg.Path
	finish := func() {
		slices.Reverse(upper)
		if piece := polygon(f.clipPolygon(append(lower, upper...))); outline == nil {
			outline = piece
		} else {
			outline = append(outline, piece...)
		}
		lower, upper = lower[:0], upper[:0]
	}
	gap := false
	for i := range n {
		low := b.Low[i]
		if f.y.Log && low <= 0 {
			low = f.y.lo // the band goes on below a log axis
		}
		bottom, ok := f.at(b.X[i], low)
		top, topOK := f.at(b.X[i], b.High[i])
		if !ok || !topOK {
			gap = true
			continue
		}
		last := len(lower) - 1
		if crowded && last >= 0 && int(lower[last].X) == int(bottom.X) {
			lower[last].Y, upper[last].Y = min(lower[last].Y, bottom.Y), max(upper[last].Y, top.Y)
		} else {
			if gap {
				finish()
			}
			lower, upper = append(lower, bottom), append(upper, top)
		}
		gap = false
	}
	finish()
	f.svg.fill(translucent(colourOf(b.Colour), bandOpacity), outline)
}

// lying reports whether a chart's values run along X, against names on Y.
func lying(c *results.Chart) bool { return len(c.Y.Names) > 0 }

// barWidth returns the width, in the units of the axis, at which neighbouring bars do not touch.
func barWidth(bars []results.Bar) float64 {
	places := make([]float64, len(bars))
	for i, b := range bars {
		places[i] = b.At
	}
	slices.Sort(places)
	gap := math.Inf(1)
	for i := 1; i < len(places); i++ {
		if d := places[i] - places[i-1]; d > 0 {
			gap = min(gap, d)
		}
	}
	if gap > huge {
		gap = 1
	}
	return 0.72 * gap
}

func (f *frame) bars(bars []results.Bar) {
	half := barWidth(bars) / 2
	at := f.at
	if lying(f.chart) {
		at = func(place, value float64) (vg.Point, bool) { return f.at(value, place) }
	}
	for _, b := range bars {
		a, ok := at(b.At-half, b.From)
		if !ok && b.From == 0 { // a bar on a log axis starts at the axis
			start := f.y.lo
			if lying(f.chart) {
				start = f.x.lo
			}
			a, ok = at(b.At-half, start)
		}
		if z, zOK := at(b.At+half, b.To); ok && zOK {
			f.svg.fill(barColour(b), polygon(f.ClipPolygonXY([]vg.Point{a, {X: z.X, Y: a.Y}, z, {X: a.X, Y: z.Y}})))
		}
	}
}

func (f *frame) arrows(arrows []results.Arrow) {
	size := f.Size()
	length := max(5, min(13, 0.6*min(size.X, size.Y)/vg.Length(math.Sqrt(float64(len(arrows))))))
	// pace is the speed of a value across the page.
	pace := func(s *scale, value, rate float64, side vg.Length) vg.Length {
		if s.Log {
			rate /= value * math.Ln10
		}
		return vg.Length(rate/s.span()) * side
	}
	for _, a := range arrows {
		pt, ok := f.at(a.X, a.Y)
		direction, moves := unit(vg.Point{X: pace(f.x, a.X, a.DX, size.X), Y: pace(f.y, a.Y, a.DY, size.Y)})
		if ok && moves && f.Contains(pt) {
			tip := pt.Add(direction.Scale(length / 2))
			f.StrokeLines(draw.LineStyle{Color: muted, Width: 0.7}, []vg.Point{pt.Sub(direction.Scale(length / 2)), tip}, arrowhead(tip, direction, 3))
		}
	}
}

func (f *frame) points(p results.Points, labels *placer) {
	n := min(len(p.X), len(p.Y))
	colour := colourOf(p.Colour)
	if n > maxMarks {
		f.cloud(p.X[:n], p.Y[:n], colour)
		return
	}
	radius := vg.Length(3.4)
	if n > 40 {
		radius = max(1.1, 18/vg.Length(math.Sqrt(float64(n))))
	}
	errorBar := func(x0, y0, x1, y1 float64) {
		from, ok := f.at(x0, y0)
		if to, toOK := f.at(x1, y1); ok && toOK {
			f.StrokeLines(draw.LineStyle{Color: colour, Width: 1}, f.ClipLinesXY([]vg.Point{from, to})...)
			labels.avoid(box(from.X-1, from.Y-1, to.X+1, to.Y+1))
		}
	}
	var marks vg.Path
	for i := range n {
		pt, ok := f.at(p.X[i], p.Y[i])
		if !ok || !f.Contains(pt) {
			continue
		}
		if i < min(len(p.XLow), len(p.XHigh)) {
			errorBar(p.XLow[i], p.Y[i], p.XHigh[i], p.Y[i])
		}
		if i < min(len(p.YLow), len(p.YHigh)) {
			errorBar(p.X[i], p.YLow[i], p.X[i], p.YHigh[i])
		}
		marks = append(marks, pill(pt, radius, radius)...)
		labels.avoid(around(pt, radius, radius))
		if i < len(p.Labels) {
			labels.add(p.Labels[i], pt, textColour(p.Colour))
		}
	}
	f.svg.marks(marks, colour, p.Hollow)
}

func (s *svg) marks(outline vg.Path, colour color.Color, hollow bool) {
	if !hollow {
		s.fill(colour, outline)
		return
	}
	s.fill(white, outline)
	s.stroke(draw.LineStyle{Color: colour, Width: 1.2}, outline)
}
