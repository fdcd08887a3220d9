package plots

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func (s *svg) fill(c color.Color, p vg.Path) {
	s.SetColor(c)
	s.Fill(p)
}

func (s *svg) stroke(style draw.LineStyle, p vg.Path) {
	(&draw.Canvas{Canvas: s}).SetLineStyle(style)
	s.Stroke(p)
}

func polyline(points ...vg.Point) vg.Path {
	p := make(vg.Path, 0, len(points)+1)
	for i, pt := range points {
		if i == 0 {
			p.Move(pt)
		} else {
			p.Line(pt)
		}
	}
	return p
}

func polygon(points []vg.Point) vg.Path {
	if len(points) < 3 {
		return nil
	}
	p := polyline(points...)
	p.Close()
	return p
}

// pill outlines a rectangle with half circles for ends, which is a circle if it is as wide as it is high.
func pill(centre vg.Point, halfWidth, radius vg.Length) vg.Path {
	reach := vg.Point{X: halfWidth - radius}
	left, right, up := centre.Sub(reach), centre.Add(reach), vg.Point{Y: radius}
	var p vg.Path
	p.Move(left.Add(up))
	p.Arc(left, radius, math.Pi/2, math.Pi)
	if reach.X > 0 {
		p.Line(right.Sub(up))
	}
	p.Arc(right, radius, -math.Pi/2, math.Pi)
	p.Close()
	return p
}

func around(centre vg.Point, halfWidth, halfHeight vg.Length) vg.Rectangle {
	return box(centre.X-halfWidth, centre.Y-halfHeight, centre.X+halfWidth, centre.Y+halfHeight)
}

// unit returns the direction of v, and whether it has one.
func unit(v vg.Point) (vg.Point, bool) {
	length := vg.Length(math.Hypot(float64(v.X), float64(v.Y)))
	return vg.Point{X: v.X / length, Y: v.Y / length}, length > 0 && length <= math.MaxFloat64
}

// arrowhead returns one barb, the tip and the other barb.
func arrowhead(tip, direction vg.Point, size vg.Length) []vg.Point {
	base := tip.Sub(direction.Scale(size))
	side := vg.Point{X: -direction.Y, Y: direction.X}.Scale(0.42 * size)
	return []vg.Point{base.Add(side), tip, base.Sub(side)}
}
