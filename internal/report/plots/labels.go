package plots

import (
	"cmp"
	"image/color"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// maxLabels is more than a chart has room for, and bounds the search for room.
const maxLabels = 50

// placer puts labels beside their points, where they cover no mark and no other label.
type placer struct {
	svg    *svg
	bounds vg.Rectangle
	taken  []vg.Rectangle
	lines  [][]vg.Point // better left clear, if there is room close by
	labels []label
}

type label struct {
	text       string
	anchor     vg.Point
	colour     color.Color
	neighbours int
}

func (p *placer) avoid(r vg.Rectangle) { p.taken = append(p.taken, r) }

func (p *placer) add(s string, anchor vg.Point, colour color.Color) {
	if s = wrap(s, regular, p.bounds.Size().X/2, 1); s != "" && len(p.labels) < maxLabels {
		p.labels = append(p.labels, label{text: s, anchor: anchor, colour: colour})
	}
}

// spot is a place where a label might stand, with what it costs for reasons of its own.
type spot struct {
	centre vg.Point
	leader []vg.Point // joins a distant label to its point
	cost   vg.Length
}

// place draws the labels.
func (p *placer) place() {
	// Points with close neighbours have the fewest good spots, so they choose first.
	for i, l := range p.labels {
		area := draw.Canvas{Rectangle: around(l.anchor, 20, 20)}
		for _, other := range p.labels {
			if area.Contains(other.anchor) {
				p.labels[i].neighbours++
			}
		}
	}
	slices.SortStableFunc(p.labels, func(a, b label) int { return b.neighbours - a.neighbours })
	for _, l := range p.labels {
		half := labelSize(l.text)
		best := p.claim(p.spots(l.anchor, half), half)
		if best.leader != nil {
			p.svg.stroke(draw.LineStyle{Color: l.colour, Width: 0.5}, polyline(best.leader[0], best.leader[len(best.leader)-1]))
			for _, pt := range best.leader {
				p.avoid(around(pt, 2, 2))
			}
		}
		p.svg.tag(l.text, l.colour, best.centre)
	}
}

// spots yields the places around a point, the nearest first.
func (p *placer) spots(anchor, half vg.Point) iter.Seq2[int, spot] {
	directions := []vg.Point{
		{X: 1}, {X: -1}, {X: 0.7, Y: 0.7}, {X: 0.7, Y: -0.7}, {X: -0.7, Y: 0.7}, {X: -0.7, Y: -0.7},
		{Y: 1}, {Y: -1}, {X: 0.2, Y: 1}, {X: 0.2, Y: -1}, {X: -0.2, Y: 1}, {X: -0.2, Y: -1},
	}
	const rings = 7
	return func(yield func(int, spot) bool) {
		for i := range rings * len(directions) {
			if !yield(i, p.spotAt(anchor, half, directions[i%len(directions)], i/len(directions))) {
				return
			}
		}
	}
}

func (p *placer) spotAt(anchor, half, direction vg.Point, ring int) spot {
	const nearest, stride, misleading = 6, 4, 200
	distance := vg.Length(nearest + 3*stride*ring)
	shift := vg.Point{X: half.X * vg.Length(cmp.Compare(direction.X, 0)), Y: half.Y * vg.Length(cmp.Compare(direction.Y, 0))}
	s := spot{centre: anchor.Add(direction.Scale(distance)).Add(shift)}
	for along := vg.Length(nearest); ring > 0 && along <= distance; along += stride {
		pt := anchor.Add(direction.Scale(along))
		s.leader, s.cost = append(s.leader, pt), s.cost+20*p.covered(around(pt, 1, 1))
	}
	// A label that is as close to another point could be read as that one's.
	reach := draw.Canvas{Rectangle: around(s.centre, half.X+nearest+3, half.Y+nearest+3)}
	if slices.ContainsFunc(p.labels, func(other label) bool { return other.anchor != anchor && reach.Contains(other.anchor) }) {
		s.cost += misleading
	}
	return s
}

// claim takes the first free spot for a label, or else the least crowded one.
func (p *placer) claim(spots iter.Seq2[int, spot], half vg.Point) spot {
	best, least := spot{}, vg.Length(math.Inf(1))
	for i, s := range spots {
		r := around(s.centre, half.X, half.Y)
		cost := s.cost + vg.Length(i) + 100*(overlap(r, r)-overlap(r, p.bounds)) + 10*p.covered(r)
		if cost < least && p.crossed(r) {
			cost += 10
		}
		if cost < least {
			best, least = s, cost
		}
		if least <= vg.Length(i+1) {
			break // later spots cost more for their order alone
		}
	}
	p.avoid(around(best.centre, half.X, half.Y))
	return best
}

// covered returns how much of what is already drawn lies under r.
func (p *placer) covered(r vg.Rectangle) (area vg.Length) {
	for _, other := range p.taken {
		if r.Min.X < other.Max.X && other.Min.X < r.Max.X { // most are far away
			area += overlap(r, other)
		}
	}
	return area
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
