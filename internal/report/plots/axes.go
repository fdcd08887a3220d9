package plots

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/redd/internal/results"
)

const (
	axisRoom  vg.Length = 45 // about what an axis takes, with its ticks and label
	rowHeight vg.Length = 20 // of one name on a categorical Y axis
	maxRows             = 28
)

// frame is one pair of axes, and the plotter of the layers within them.
type frame struct {
	svg   *svg
	chart *results.Chart
	x, y  *scale
	plot  *plot.Plot
	outer draw.Canvas
	// Canvas is the data area, which is known only while the plot is being drawn.
	draw.Canvas
}

// chart draws the legend and the frames of c from top down, and returns where they end.
func (s *svg) chart(c *results.Chart, width, top, height vg.Length) vg.Length {
	top = s.legend(layerKeys(c), width, top)
	if c.Heat != nil && len(c.Heat.Classes) == 0 {
		top = s.colourBar(c.Heat, width, top)
	}
	switch rows := vg.Length(min(len(c.Y.Names), maxRows)); {
	case c.Equal:
		height = 0.85 * width
	case rows > 0 && c.Heat != nil:
		height = max(min(1.25*height, 2*rows*rowHeight+axisRoom), 0.75*rows*rowHeight+axisRoom) + rowHeight
	case rows > 0:
		height = (rows+1)*rowHeight + axisRoom
	case c.Heat != nil:
		height *= 1.15
	}

	x := newScale(c.X)
	frames := []*frame{s.newFrame(c, x, width, top-inset, height)}
	if c.Below != nil {
		frames = append(frames, s.newFrame(c.Below, x, width, frames[0].outer.Min.Y-6, 0.55*height))
	}
	x.settle(len(c.Bars) > 0 && lying(c), 6)
	if c.Equal {
		frames[0].equalise()
	}
	for _, f := range frames {
		f.makeAxes()
	}
	if c.Equal {
		frames[0].square()
	}
	if c.Below != nil {
		stack(frames[0], frames[1])
	}
	for _, f := range frames {
		f.plot.Draw(f.outer)
	}
	return frames[len(frames)-1].outer.Min.Y
}

func (s *svg) newFrame(c *results.Chart, x *scale, width, top, height vg.Length) *frame {
	f := &frame{svg: s, chart: c, x: x, y: newScale(c.Y), outer: draw.Canvas{Canvas: s, Rectangle: box(inset, top-height, width-2*inset, top)}}
	includeChart(c, x, f.y)
	f.y.settle(!c.Equal, f.yTicks())
	return f
}

func (f *frame) yTicks() int { return max(3, int((f.outer.Size().Y-axisRoom)/38)) }

func (f *frame) makeAxes() {
	size := f.outer.Size()
	p := plot.New()
	p.BackgroundColor = nil
	p.Legend.TextStyle.Handler = lettering{f.svg}
	p.Add(f)
	f.plot = p

	var xTicks, yTicks []plot.Tick
	switch {
	case len(f.y.Names) > 0:
		yTicks = f.y.namedTicks(size.Y-axisRoom, size.X/3)
	case f.chart.Equal: // ticks as on X
		yTicks = f.y.fittingTicks(size.Y - axisRoom)
	default:
		yTicks = f.y.ticks(f.yTicks())
	}
	f.styleAxis(&p.Y, f.y, yTicks, size.Y-axisRoom/2)
	if len(f.y.Names) > 0 {
		p.Y.Scale = plot.InvertedScale{Normalizer: p.Y.Scale}
	}

	length := size.X - widestLabel(yTicks) - axisRoom/2
	if f.chart.Equal {
		length = min(length, size.Y-axisRoom)
	}
	if len(f.x.Names) > 0 {
		xTicks = f.x.namedTicks(0.75*length, size.X/5)
		if (widestLabel(xTicks)+4)*vg.Length(len(xTicks)) > length {
			label := &p.X.Tick.Label
			label.Rotation, label.XAlign, label.YAlign = math.Pi/4, text.XRight, text.YTop
		}
	} else {
		xTicks = f.x.fittingTicks(length)
	}
	f.styleAxis(&p.X, f.x, xTicks, length-axisRoom/2)
}

func (f *frame) styleAxis(a *plot.Axis, s *scale, ticks []plot.Tick, length vg.Length) {
	a.Min, a.Max = s.lo, s.hi
	if s.Log {
		a.Scale = plot.LogScale{}
	}
	a.Label.Text, a.Label.Padding = wrap(s.Label, regular, length, 2), 4
	for _, style := range []*text.Style{&a.Label.TextStyle, &a.Tick.Label} {
		style.Font, style.Color, style.Handler = regular, ink, lettering{f.svg}
	}
	a.LineStyle = draw.LineStyle{Color: grey, Width: 0.7}
	a.Tick.LineStyle, a.Tick.Length, a.Tick.Marker = a.LineStyle, 3, plot.ConstantTicks(ticks)
	a.Padding = 4 // keeps a line at zero off the axis
	if f.chart.Heat != nil {
		a.Padding = 0
	}
}

// equalise gives both axes the same span. With a square data area, their units are then equal.
func (f *frame) equalise() {
	if f.x.Log != f.y.Log || len(f.x.Names)+len(f.y.Names) > 0 {
		return
	}
	if gap := f.x.span() - f.y.span(); gap > 0 {
		f.y.widen(gap / 2)
	} else {
		f.x.widen(-gap / 2)
	}
}

// square crops the frame until its data area is square. The room for tick labels shifts a little
// with each crop, hence the second.
func (f *frame) square() {
	for range 2 {
		size := f.plot.DataCanvas(f.outer).Size()
		if extra := size.X - size.Y; extra > 0 {
			f.outer = draw.Crop(f.outer, extra/2, -extra/2, 0, 0)
		} else {
			f.outer = draw.Crop(f.outer, 0, 0, -extra, 0)
		}
	}
}

// stack lines up the data areas of two frames that share their X axis, which the lower one labels.
func stack(upper, lower *frame) {
	upper.plot.X.Label.Text = ""
	upper.plot.X.Tick = lower.plot.X.Tick
	a, b := upper.plot.DataCanvas(upper.outer), lower.plot.DataCanvas(lower.outer)
	left, right := max(a.Min.X, b.Min.X), min(a.Max.X, b.Max.X)
	upper.outer = draw.Crop(upper.outer, left-a.Min.X, right-a.Max.X, 0, 0)
	lower.outer = draw.Crop(lower.outer, left-b.Min.X, right-b.Max.X, 0, 0)
}

// at returns the place of a pair of values, and whether they have one.
func (f *frame) at(x, y float64) (vg.Point, bool) {
	if !f.x.holds(x) || !f.y.holds(y) {
		return vg.Point{}, false
	}
	return vg.Point{X: f.atX(x), Y: f.atY(y)}, true
}

func (f *frame) atX(x float64) vg.Length { return f.X(near(f.plot.X.Norm(x))) }
func (f *frame) atY(y float64) vg.Length { return f.Y(near(f.plot.Y.Norm(y))) }

// near pulls in a position far beyond the limits, so that clipping stays accurate.
func near(position float64) float64 { return max(-1e6, min(position, 1e6)) }

func box(left, bottom, right, top vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{X: left, Y: bottom}, Max: vg.Point{X: right, Y: top}}
}
