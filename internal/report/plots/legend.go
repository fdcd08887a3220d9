package plots

import (
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

const (
	maxKeys                = 30
	swatchWidth  vg.Length = 16
	legendHeight vg.Length = 15 // of one row
)

// key is one entry of a legend. Layers that share a name share an entry, and draw over each other in it.
type key struct {
	name     string
	swatches []swatch
}

type swatch func(s *svg, centre vg.Point)

type keys []key

func (k *keys) add(name string, draw swatch) {
	i := slices.IndexFunc(*k, func(other key) bool { return other.name == name })
	switch {
	case name == "":
	case i < 0:
		*k = append(*k, key{name, []swatch{draw}})
	case len((*k)[i].swatches) < 3:
		(*k)[i].swatches = append((*k)[i].swatches, draw)
	}
}

func lineSwatch(l results.Line) swatch {
	return func(s *svg, centre vg.Point) {
		reach := vg.Point{X: swatchWidth/2 - 1}
		s.stroke(lineStyle(l), polyline(centre.Sub(reach), centre.Add(reach)))
	}
}

func layerKeys(c *results.Chart) keys {
	var k keys
	for _, panel := range []*results.Chart{c, c.Below} {
		if panel == nil {
			continue
		}
		if panel.Heat != nil {
			for i, name := range panel.Heat.Classes {
				k.add(name, func(s *svg, centre vg.Point) { s.fill(classColour(i), block(centre)) })
			}
		}
		for i, b := range panel.Bands {
			// Bands of one colour are nested, so an inner one is seen through those before it.
			depth := 1
			for _, outer := range panel.Bands[:i] {
				if outer.Colour == b.Colour && outer.Name != b.Name {
					depth++
				}
			}
			k.add(b.Name, func(s *svg, centre vg.Point) {
				for range depth {
					s.fill(translucent(colourOf(b.Colour), bandOpacity), block(centre))
				}
			})
		}
		for _, b := range panel.Bars {
			k.add(b.Name, func(s *svg, centre vg.Point) { s.fill(barColour(b), block(centre)) })
		}
		for _, l := range panel.Lines {
			k.add(l.Name, lineSwatch(l))
		}
		for _, p := range panel.Points {
			k.add(p.Name, func(s *svg, centre vg.Point) { s.marks(pill(centre, 3.4, 3.4), colourOf(p.Colour), p.Hollow) })
		}
	}
	return k
}

func edgeKeys(g *results.Graph) keys {
	var k keys
	for _, e := range g.Edges {
		k.add(e.Name, lineSwatch(results.Line{Colour: e.Colour, Dashed: e.Dashed}))
	}
	return k
}

func block(centre vg.Point) vg.Path { return around(centre, swatchWidth/2, 4.5).Path() }

// legend lays the keys out in rows above the plot, where they hide no data, and returns where they end.
func (s *svg) legend(k keys, width, top vg.Length) vg.Length {
	if len(k) == 0 {
		return top
	}
	if len(k) > maxKeys {
		k = append(k[:maxKeys:maxKeys], key{name: "and " + format.Count(len(k)-maxKeys) + " more"})
	}
	const gap = 4
	x := inset
	for _, entry := range k {
		name := wrap(entry.name, regular, width-swatchWidth-gap-2*inset, 1)
		length := swatchWidth + gap + measure(name, regular)
		if x > inset && x+length > width-inset {
			x, top = inset, top-legendHeight
		}
		middle := top - legendHeight/2
		for _, draw := range entry.swatches {
			draw(s, vg.Point{X: x + swatchWidth/2, Y: middle})
		}
		s.write(name, text.XLeft, ink, vg.Point{X: x + swatchWidth + gap, Y: middle})
		x += length + 3*gap
	}
	return top - legendHeight - gap
}
