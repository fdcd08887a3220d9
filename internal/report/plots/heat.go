package plots

import (
	"image"
	"image/color"
	"math"
	"sort"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

const (
	maxCells = 256 // a larger heat map is drawn as an image
	shades   = 65  // an odd number, so that a diverging scale has a middle
)

// shading turns the values of a heat map into indices of a palette, of which 0 is blank.
type shading struct {
	*scale
	palette color.Palette
	classes int
}

func newShading(h *results.Heat) shading {
	s := shading{scale: newScale(results.Axis{Percent: h.Percent, Min: h.Min, Max: h.Max}), palette: color.Palette{color.NRGBA{}}}
	if s.classes = min(len(h.Classes), math.MaxUint8); s.classes > 0 {
		for i := range s.classes {
			s.palette = append(s.palette, classColour(i))
		}
		return s
	}
	for _, row := range h.Values {
		s.include(row...)
	}
	s.exact = true
	s.settle(false, 0)
	colours := sequential
	if reach := max(-s.lo, s.hi); min(-s.lo, s.hi) > 1e-9*reach { // both signs, and not just by rounding
		s.lo, s.hi, colours = -reach, reach, diverging
	}
	for i := range shades {
		s.palette = append(s.palette, along(colours, float64(i)/(shades-1)))
	}
	return s
}

func classColour(i int) color.NRGBA {
	// Alternate classes are paler, so that neighbours also differ in grey.
	return mix(colourOf(results.Hue(i)), white, []float64{0.25, 0.6, 0.45}[i%3])
}

func (s shading) index(v float64) uint8 {
	switch {
	case !s.holds(v), s.classes > 0 && (v < 0 || v >= float64(s.classes)):
		return 0
	case s.classes > 0:
		return uint8(v) + 1
	}
	return uint8(math.Round(max(0, min((v-s.lo)/s.span(), 1))*(shades-1))) + 1
}

// cellEdges returns the borders of cells with the given centres, or nil if some have no place.
func cellEdges(centres []float64, s *scale) []float64 {
	if len(s.Names) > 0 {
		edges := make([]float64, len(s.Names)+1)
		for i := range edges {
			edges[i] = float64(i) - 0.5
		}
		return edges
	}
	for _, v := range centres {
		if !s.holds(v) {
			return nil
		}
	}
	n := len(centres)
	if n == 0 {
		return nil
	}
	at := func(i int) float64 { return s.flat(centres[i]) }
	before, after := 0.5, 0.5
	if n > 1 {
		before, after = (at(1)-at(0))/2, (at(n-1)-at(n-2))/2
	}
	edges := []float64{s.unflat(at(0) - before)}
	for i := 1; i < n; i++ {
		edges = append(edges, s.unflat((at(i-1)+at(i))/2))
	}
	return append(edges, s.unflat(at(n-1)+after))
}

func (f *frame) heat(h *results.Heat) {
	xs, ys := cellEdges(h.X, f.x), cellEdges(h.Y, f.y)
	if xs == nil || ys == nil {
		return
	}
	s := newShading(h)
	value := func(row, column int) float64 {
		if row < 0 || row >= len(h.Values) || column < 0 || column >= len(h.Values[row]) {
			return math.NaN()
		}
		return h.Values[row][column]
	}
	if (len(xs)-1)*(len(ys)-1) > maxCells {
		f.heatImage(xs, ys, s, value)
		return
	}
	for row := range len(ys) - 1 {
		for column := range len(xs) - 1 {
			v := value(row, column)
			y0, y1 := f.atY(ys[row]), f.atY(ys[row+1])
			cell := box(max(f.atX(xs[column]), f.Min.X), max(min(y0, y1), f.Min.Y), min(f.atX(xs[column+1]), f.Max.X), min(max(y0, y1), f.Max.Y))
			size := cell.Size()
			if s.index(v) == 0 || size.X <= 0 || size.Y <= 0 {
				continue
			}
			colour, centre := s.palette[s.index(v)], cell.Min.Add(size.Scale(0.5))
			f.svg.fill(colour, around(centre, size.X/2-0.3, size.Y/2-0.3).Path())
			if number := cellNumber(v, h.Percent); s.classes == 0 && measure(number, regular) < size.X-2 && size.Y > textSize+1 {
				f.svg.write(number, text.XCenter, legibleOn(colour), centre)
			}
		}
	}
}

func cellNumber(v float64, percent bool) string {
	switch a := math.Abs(v); {
	case percent:
		return format.Percent(v)
	case a >= 0.001 && a < 0.1:
		return format.Fixed(v, 3)
	}
	return format.Digits(v, 3)
}

// heatImage samples the cells at each pixel, so the size of the file does not depend on theirs.
func (f *frame) heatImage(xs, ys []float64, s shading, value func(row, column int) float64) {
	cells := func(edges []float64, axis *scale, pixels int, reversed bool) []int {
		index := make([]int, pixels)
		for i := range index {
			t := (float64(i) + 0.5) / float64(pixels)
			if reversed {
				t = 1 - t
			}
			if index[i] = sort.SearchFloat64s(edges, axis.unflat(axis.flat(axis.lo)+t*axis.span())) - 1; index[i] == len(edges)-1 {
				index[i] = -1
			}
		}
		return index
	}
	size := f.Size()
	columns, rows := cells(xs, f.x, max(1, int(1.5*size.X)), false), cells(ys, f.y, max(1, int(1.5*size.Y)), !lying(f.chart))
	img := image.NewPaletted(image.Rect(0, 0, len(columns), len(rows)), s.palette)
	for y, row := range rows {
		pixels := img.Pix[y*img.Stride:]
		if y > 0 && row == rows[y-1] {
			copy(pixels, img.Pix[(y-1)*img.Stride:y*img.Stride])
			continue
		}
		for x, column := range columns {
			pixels[x] = s.index(value(row, column))
		}
	}
	f.DrawImage(f.Rectangle, img)
}

// colourBar draws the key of a continuous heat map, and returns where it ends.
func (s *svg) colourBar(h *results.Heat, width, top vg.Length) vg.Length {
	const height, steps, right = 8, 22, 26
	sh := newShading(h)
	bar := box(width-right-min(170, width-2*right), top-inset-height, width-right, top-inset)
	if room := bar.Min.X - 4*inset; room > 60 {
		s.write(wrap(h.Label, regular, room, 1), text.XRight, ink, vg.Point{X: bar.Min.X - 3*inset, Y: bar.Max.Y - height/2})
	}
	length := bar.Size().X
	for i := range steps {
		// The steps overlap, which leaves no seams.
		step := box(bar.Min.X+length*vg.Length(i)/steps, bar.Min.Y, min(bar.Max.X, bar.Min.X+length*vg.Length(i+2)/steps), bar.Max.Y)
		s.fill(sh.palette[1+i*(shades-1)/(steps-1)], step.Path())
	}
	for _, t := range sh.fittingTicks(length) {
		x := bar.Min.X + length*vg.Length((t.Value-sh.lo)/sh.span())
		s.stroke(draw.LineStyle{Color: grey, Width: 0.7}, polyline(vg.Point{X: x, Y: bar.Min.Y}, vg.Point{X: x, Y: bar.Min.Y - 2}))
		s.write(t.Label, text.XCenter, ink, vg.Point{X: min(x, width-measure(t.Label, regular)/2), Y: bar.Min.Y - 9})
	}
	return bar.Min.Y - 18
}
