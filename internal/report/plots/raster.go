package plots

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

const (
	fineness   = 2    // image pixels to one pixel of the chart
	maxColumns = 1500 // of an image that has a column for each value of X
)

// raster counts the marks that fall in each pixel of an image. It stands in for shapes that are too
// many to write one by one.
type raster struct {
	area          vg.Rectangle
	width, height int
	counts        []uint8
}

func newRaster(area vg.Rectangle, width int) *raster {
	width, height := max(1, width), max(1, int(fineness*area.Size().Y))
	return &raster{area, width, height, make([]uint8, width*height)}
}

// mark counts a dot two pixels high, so that a curve made of dots is not a hairline.
func (r *raster) mark(pt vg.Point) {
	size := r.area.Size()
	x := min(int((pt.X-r.area.Min.X)/size.X*vg.Length(r.width)), r.width-1)
	y := int((r.area.Max.Y-pt.Y)/size.Y*vg.Length(r.height) + 0.5)
	for row := max(0, y-1); row <= min(y, r.height-1) && x >= 0; row++ {
		if i := row*r.width + x; r.counts[i] < math.MaxUint8 {
			r.counts[i]++
		}
	}
}

// image shades the pixels in three strengths. More would add little but bytes.
func (r *raster) image(c color.NRGBA) image.Image {
	total, marked := 0, 0
	for _, n := range r.counts {
		if n > 0 {
			total, marked = total+int(n), marked+1
		}
	}
	usual := float64(total) / float64(max(1, marked))
	img := image.NewPaletted(image.Rect(0, 0, r.width, r.height),
		color.Palette{color.NRGBA{}, translucent(c, 0.35), translucent(c, 0.62), c})
	for i, n := range r.counts {
		switch share := float64(n) / usual; {
		case n == 0:
		case share > 1.5 || marked < len(r.counts)/25: // a sparse picture needs full strength
			img.Pix[i] = 3
		case share > 0.7:
			img.Pix[i] = 2
		default:
			img.Pix[i] = 1
		}
	}
	return img
}

func (f *frame) cloud(xs, ys []float64, c color.NRGBA) {
	area, width := f.Rectangle, int(fineness*f.Size().X)
	// A bifurcation diagram has many points at each of a row of evenly spaced values. One column of
	// pixels for each value avoids stripes.
	if first, last, step := f.spacing(xs); step > 0 && step <= 2 && (last-first)/step < maxColumns {
		area.Min.X, area.Max.X, width = first-step/2, last+step/2, int(math.Round(float64((last-first)/step)))+1
	}
	r := newRaster(area, width)
	for i, x := range xs {
		if pt, ok := f.at(x, ys[i]); ok && f.Contains(pt) {
			r.mark(pt)
		}
	}
	f.DrawImage(area, r.image(c))
}

// spacing returns the first and last visible place of some values, and the least step from one to the next.
func (f *frame) spacing(xs []float64) (first, last, step vg.Length) {
	first, last, step = f.Max.X, f.Min.X, f.Size().X
	for i, v := range xs {
		if !f.x.holds(v) || i > 0 && v == xs[i-1] {
			continue
		}
		if x := f.atX(v); f.ContainsX(x) {
			if x < last-1e-6 {
				return 0, 0, 0
			}
			if first <= last && x > last {
				step = min(step, x-last)
			}
			first, last = min(first, x), x
		}
	}
	return first, last, step
}

// traceLines draws clipped lines as an image.
func (f *frame) traceLines(lines [][]vg.Point, c color.NRGBA) {
	r := newRaster(f.Rectangle, int(fineness*f.Size().X))
	for _, line := range lines {
		for i := 1; i < len(line); i++ {
			d := line[i].Sub(line[i-1])
			steps := 1 + int(fineness*max(d.X, -d.X, d.Y, -d.Y))
			for k := range steps {
				r.mark(line[i-1].Add(d.Scale(vg.Length(k) / vg.Length(steps))))
			}
		}
	}
	f.DrawImage(f.Rectangle, r.image(c))
}
