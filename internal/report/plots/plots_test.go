package plots

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"example.com/redd/internal/results"
)

// drawing is a picture read back from its XML.
type drawing struct {
	Paths []struct {
		Stroke string `xml:"stroke,attr"`
		D      string `xml:"d,attr"`
	} `xml:"path"`
	Texts []struct {
		X    int    `xml:"x,attr"`
		Y    int    `xml:"y,attr"`
		Text string `xml:",chardata"`
	} `xml:"text"`
	Images []struct {
		Href string `xml:"href,attr"`
	} `xml:"image"`
}

func read(t *testing.T, p Picture) drawing {
	t.Helper()
	var d drawing
	if err := xml.Unmarshal([]byte(p.Inline()), &d); err != nil {
		t.Fatalf("%v in %.2000s", err, p.Inline())
	}
	return d
}

// label returns where the given text is anchored: across, and at the middle of its digits.
func (d drawing) label(t *testing.T, text string) image.Point {
	t.Helper()
	for _, e := range d.Texts {
		if e.Text == text {
			return image.Pt(e.X, e.Y-units(0.35*textSize))
		}
	}
	t.Fatalf("no label %q among %v", text, d.Texts)
	return image.Point{}
}

var integer = regexp.MustCompile(`-?\d+`)

// firstHue returns the pieces of the lines drawn in Hue(0).
func (d drawing) firstHue() [][]image.Point {
	var pieces [][]image.Point
	for _, p := range d.Paths {
		if p.Stroke != "#0072b2" {
			continue
		}
		for _, data := range strings.Split(p.D, "M")[1:] {
			var piece []image.Point
			var pen image.Point
			for pair := range slices.Chunk(integer.FindAllString(data, -1), 2) {
				dx, _ := strconv.Atoi(pair[0])
				dy, _ := strconv.Atoi(pair[1])
				pen = pen.Add(image.Pt(dx, dy))
				piece = append(piece, pen)
			}
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

func line(xs, ys []float64) []results.Line {
	return []results.Line{{X: xs, Y: ys, Colour: results.Hue(0)}}
}

func wantNear(t *testing.T, what string, got, want int) {
	t.Helper()
	if math.Abs(float64(got-want)) > 3 {
		t.Errorf("%s is at %d, want %d", what, got, want)
	}
}

func TestDataStandAtTheirTicks(t *testing.T) {
	for _, c := range []struct {
		axis  results.Axis
		ys    []float64
		label string
	}{
		{results.Axis{}, []float64{1000, 3000, 6000}, "3,000"},
		{results.Axis{Percent: true}, []float64{0, 0.4, 1}, "40%"},
		{results.Axis{Log: true}, []float64{1, 1000, 1e5}, "1,000"},
		{results.Axis{}, []float64{-1e-8, -2e-8, -5e-8}, "−2e−8"},
		{results.Axis{Names: []string{"egg", "fry", "smolt", "adult"}}, []float64{0, 1, 3}, "fry"},
	} {
		d := read(t, Draw(&results.Chart{X: results.Axis{Whole: true}, Y: c.axis, Lines: line([]float64{1990, 2000, 2015}, c.ys)}))
		middle := d.firstHue()[0][1]
		wantNear(t, "the year 2000", middle.X, d.label(t, "2000").X)
		wantNear(t, c.label, middle.Y, d.label(t, c.label).Y)
	}
}

func TestLineBreaksWhereAValueHasNoPlace(t *testing.T) {
	xs, ys := []float64{1, 2, 3, 4, 5, 6, 7}, []float64{1, 2, math.NaN(), 3, 0, 4, 5}
	if pieces := read(t, Draw(&results.Chart{Y: results.Axis{Log: true}, Lines: line(xs, ys)})).firstHue(); len(pieces) != 3 {
		t.Errorf("got %v, want two lines and a dot", pieces)
	}
}

func TestThinningKeepsASingleCrash(t *testing.T) {
	xs, ys := make([]float64, 100001), make([]float64, 100001)
	for i := range xs {
		xs[i], ys[i] = float64(i), 50+math.Sin(float64(i))
	}
	ys[54321] = 10
	d := read(t, Draw(&results.Chart{Lines: line(xs, ys)}))
	points := d.firstHue()[0]
	if len(points) > 2*int(chartWidth) {
		t.Errorf("%d points are left", len(points))
	}
	wantNear(t, "the crash", slices.MaxFunc(points, func(a, b image.Point) int { return a.Y - b.Y }).Y, d.label(t, "10").Y)
}

func TestEqualUnits(t *testing.T) {
	for _, stretch := range []float64{0.2, 1, 7} {
		corner := read(t, Draw(&results.Chart{Equal: true, Lines: line([]float64{0, 1000, 1000}, []float64{0, 0, 1000 * stretch})})).firstHue()[0]
		if got := float64(corner[1].Y-corner[2].Y) / float64(corner[1].X-corner[0].X); math.Abs(got/stretch-1) > 0.01 {
			t.Errorf("sides in the ratio %g are drawn as %g", stretch, got)
		}
	}
}

func TestPanelBelowSharesItsXAxis(t *testing.T) {
	xs := []float64{2, 4}
	pieces := read(t, Draw(&results.Chart{Lines: line(xs, []float64{0, 5e6}), Below: &results.Chart{Lines: line(xs, []float64{0, 1})}})).firstHue()
	wantNear(t, "the start", pieces[1][0].X, pieces[0][0].X)
	wantNear(t, "the end", pieces[1][1].X, pieces[0][1].X)
}

func TestHeatImageIsTheRightWayUp(t *testing.T) {
	const n = 40
	h := &results.Heat{Classes: []string{"rest", "first row and column"}}
	for i := range n {
		h.X, h.Y, h.Values = append(h.X, float64(i)), append(h.Y, float64(i)), append(h.Values, make([]float64, n))
	}
	h.Values[0][0] = 1
	for _, names := range [][]string{nil, slices.Repeat([]string{"stage"}, n)} {
		href := read(t, Draw(&results.Chart{Y: results.Axis{Names: names}, Heat: h})).Images[0].Href
		img, err := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(strings.TrimPrefix(href, "data:image/png;base64,"))))
		if err != nil {
			t.Fatal(err)
		}
		y := img.Bounds().Dy() - 1
		if names != nil {
			y = 0
		}
		if got := color.NRGBAModel.Convert(img.At(0, y)); got != classColour(1) {
			t.Errorf("with %d names, the first cell is %v", len(names), got)
		}
	}
}

func TestLabelsOfCrowdedPointsDoNotOverlap(t *testing.T) {
	p := placer{svg: &svg{}, bounds: box(0, 0, 300, 200)}
	for range 7 {
		p.add("feedback", vg.Point{X: 290, Y: 100}, ink)
	}
	p.place()
	labels := slices.DeleteFunc(p.taken, func(r vg.Rectangle) bool { return r.Size().Y < textSize }) // without the leaders
	if len(labels) != 7 {
		t.Fatalf("%d labels", len(labels))
	}
	for i, a := range labels {
		if overlap(a, p.bounds) < 0.999*overlap(a, a) || slices.ContainsFunc(labels[:i], func(b vg.Rectangle) bool { return overlap(a, b) > 5 }) {
			t.Errorf("label %d at %v is out of bounds or covered", i, a)
		}
	}
}

func TestWrap(t *testing.T) {
	if got, want := wrap("豊平川のサケの放流数と野生魚", regular, 5*textSize, 2), "豊平川のサ\nケの放…"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, want := wrap("mean run size", regular, 5*textSize, 2), "mean run\nsize"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// awkward makes charts of ragged, constant, extreme and undefined values.
type awkward struct {
	*rand.Rand
	pool []float64
}

func (a awkward) value() float64 { return a.pool[a.IntN(len(a.pool))] }
func (a awkward) flag() bool     { return a.IntN(3) == 0 }

func (a awkward) text() string {
	return []string{"", " ", "</svg><script>&\x00\"\uffff", strings.Repeat("長い名前 ", 40)}[a.IntN(4)]
}

func some[T any](a awkward, most int, next func() T) []T {
	list := make([]T, a.IntN(most+1))
	for i := range list {
		list[i] = next()
	}
	return list
}

func (a awkward) values() []float64 { return some(a, []int{3, 3, 3, 30}[a.IntN(4)], a.value) }

func (a awkward) axis() results.Axis {
	axis := results.Axis{Label: a.text(), Log: a.flag(), Percent: a.flag(), Whole: a.flag(), Zero: a.flag()}
	if a.flag() {
		axis.Min, axis.Max = a.value(), a.value()
	} else if a.flag() {
		axis.Names = some(a, 40, a.text)
	}
	return axis
}

func (a awkward) chart() *results.Chart {
	colour := func() results.Colour { return results.Colour(a.IntN(30) - 2) }
	c := &results.Chart{Title: a.text(), X: a.axis(), Y: a.axis(), Equal: a.flag(),
		Lines: some(a, 2, func() results.Line {
			return results.Line{Name: a.text(), X: a.values(), Y: a.values(), Colour: colour()}
		}),
		Bands: some(a, 1, func() results.Band { return results.Band{X: a.values(), Low: a.values(), High: a.values()} }),
		Bars:  some(a, 2, func() results.Bar { return results.Bar{At: a.value(), From: a.value(), To: a.value()} }),
		Rules: some(a, 1, func() results.Rule { return results.Rule{Label: a.text(), At: a.value(), Vertical: a.flag()} }),
		Arrows: some(a, 1, func() results.Arrow {
			return results.Arrow{X: a.value(), Y: a.value(), DX: a.value(), DY: a.value()}
		}),
		Points: some(a, 1, func() results.Points {
			return results.Points{X: a.values(), Y: a.values(), YLow: a.values(), YHigh: a.values(), Labels: some(a, 2, a.text)}
		}),
	}
	switch a.IntN(30) {
	case 0, 1, 2:
		c.Heat = &results.Heat{X: a.values(), Y: a.values(), Values: some(a, 4, a.values), Classes: some(a, 1, a.text), Percent: a.flag()}
	case 3:
		c.Points = []results.Points{{X: some(a, 4000, a.value), Y: some(a, 4000, a.value)}}
	case 4, 5:
		c.Graph = &results.Graph{Nodes: some(a, 5, a.text), Edges: some(a, 12, func() results.Edge {
			return results.Edge{From: a.IntN(6) - 1, To: a.IntN(5), Label: a.text()}
		})}
	case 6, 7:
		c.Below = a.chart()
	}
	return c
}

func TestAwkwardChartsGiveSoundFiles(t *testing.T) {
	all := []float64{0, 1, 1 + 1e-15, 1 + 1e-10, -1, 0.5, 3, 1e-300, 5e-324, 1e-20, 1e20, 1e300, -1e300, math.MaxFloat64, math.NaN(), math.Inf(1), math.Inf(-1)}
	unsound := regexp.MustCompile(`NaN|Inf|<script|"[^"]*\d{7}[^"]*"[ /]`)
	images := regexp.MustCompile(`base64,[^"]*`)
	for seed := range uint64(800) {
		a := awkward{rand.New(rand.NewPCG(seed, 0)), all}
		a.pool = append(some(a, 4, a.value), a.value())
		c := a.chart()
		picture := []func(*results.Chart) Picture{Draw, Panel}[seed%2](c)
		read(t, picture)
		file := File(c.Title, a.text(), []Picture{picture})
		if err := xml.NewDecoder(bytes.NewReader(file)).Decode(&struct{}{}); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if bad := unsound.Find(images.ReplaceAll(file, nil)); bad != nil {
			t.Fatalf("seed %d: %.200s", seed, bad)
		}
	}
}
