package plots

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// maxLabels is more than a chart has room for, and bounds the search for room.
const maxLabels = 80

// placer puts labels beside their points, where they cover no mark and no other label.
type placer struct {
	svg    *svg
	bounds vg.Rectangle
	taken  []vg.Rectangle
	lines  [][]vg.Point // better left clear, if there is room close by
	labels []label
}

type label struct {
	text   string
	anchor vg.Point
	colour color.Color
}

func (p *placer) avoid(r vg.Rectangle) { p.taken = append(p.taken, r) }

func (p *placer) add(s string, anchor vg.Point, colour color.Color) {
	if s = wrap(s, regular, p.bounds.Size().X/2, 1); s != "" && len(p.labels) < maxLabels {
		p.labels = append(p.labels, label{s, anchor, colour})
	}
}

// place draws the labels. One that has to stand away from its point is joined to it by a line.
func (p *placer) place() {
	const nearest = 6
	directions := []vg.Point{{X: 1}, {X: -1}, {X: 0.7, Y: 0.7}, {X: 0.7, Y: -0.7}, {X: -0.7, Y: 0.7}, {X: -0.7, Y: -0.7}, {Y: 1}, {Y: -1}}
	for _, l := range p.labels {
		half := labelSize(l.text)
		var centres, feet []vg.Point
		for distance := vg.Length(nearest); distance < 80; distance += 12 {
			for _, d := range directions {
				foot := l.anchor.Add(d.Scale(distance))
				shift := vg.Point{X: half.X * vg.Length(math.Round(float64(d.X))), Y: half.Y * vg.Length(math.Round(float64(d.Y)))}
				centres, feet = append(centres, foot.Add(shift)), append(feet, foot)
			}
		}
		i := p.claim(centres, half)
		if i >= len(directions) {
			start := l.anchor.Add(directions[i%len(directions)].Scale(nearest - 1))
			p.svg.stroke(draw.LineStyle{Color: muted, Width: 0.6}, polyline(start, feet[i]))
		}
		p.svg.tag(l.text, l.colour, centres[i])
	}
}

// claim takes the first free place for a label, or else the least crowded one.
func (p *placer) claim(centres []vg.Point, half vg.Point) int {
	best, least := 0, vg.Length(math.Inf(1))
	for i, centre := range centres {
		r := around(centre, half.X, half.Y)
		cost := 100 * (overlap(r, r) - overlap(r, p.bounds))
		for _, other := range p.taken {
			cost += 3 * overlap(r, other)
		}
		if cost < least && p.crossed(r) {
			cost += 10
		}
		cost += vg.Length(i) // the places come in order of preference
		if cost < least {
			best, least = i, cost
		}
		if least <= vg.Length(i+1) {
			break
		}
	}
	p.avoid(around(centres[best], half.X, half.Y))
	return best
}

func (p *placer) crossed(r vg.Rectangle) bool {
	area := draw.Canvas{Rectangle: r}
	return slices.ContainsFunc(p.lines, func(line []vg.Point) bool { return slices.ContainsFunc(line, area.Contains) })
}

func overlap(a, b vg.Rectangle) vg.Length {
	return max(0, min(a.Max.X, b.Max.X)-max(a.Min.X, b.Min.X)) * max(0, min(a.Max.Y, b.Max.Y)-max(a.Min.Y, b.Min.Y))
}

// labelSize returns half the width and height of a label.
func labelSize(s string) vg.Point { return vg.Point{X: measure(s, regular)/2 + 1, Y: textSize/2 + 0.5} }

// tag writes a label on a pale ground, so that lines behind it do not spoil it.
func (s *svg) tag(line string, colour color.Color, centre vg.Point) {
	half := labelSize(line)
	s.fill(translucent(white, 0.8), around(centre, half.X, half.Y).Path())
	s.write(line, text.XCenter, colour, centre)
}
