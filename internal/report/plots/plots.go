// Package plots draws a results.Chart as SVG. gonum/plot lays out and draws the axes and clips the
// data. This package adds the layers, which must cope with gaps and with millions of points, and a
// canvas that keeps text as text in any script.
package plots

import (
	"fmt"
	"html"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

// Widths in pixels. They are small so that text stays legible when a phone shows one chart, or two
// panels, across its screen.
const (
	chartWidth vg.Length = 400
	panelWidth vg.Length = 200
	inset      vg.Length = 3
)

// Picture is a drawn chart.
type Picture struct {
	width, height vg.Length
	body          []byte
	label         string // for a screen reader
}

// Draw draws a chart with its legend. Its title and caption are left to the page or to File.
func Draw(c *results.Chart) Picture {
	s := &svg{}
	if c.Graph != nil {
		return s.picture(c, chartWidth, s.graph(c.Graph, s.legend(edgeKeys(c.Graph), chartWidth, 0)))
	}
	return s.picture(c, chartWidth, s.chart(c, chartWidth, 0, 250))
}

// Panel draws a chart at half size under its title, as one of several that stand side by side.
func Panel(c *results.Chart) Picture {
	s := &svg{}
	s.text(wrap(c.Title, bold, panelWidth-axisRoom, 1), text.Style{Color: ink, Font: font.From(bold, textSize), XAlign: text.XCenter},
		vg.Point{X: (panelWidth+axisRoom)/2 - inset, Y: -textSize - inset})
	return s.picture(c, panelWidth, s.chart(c, panelWidth-2*inset, -legendHeight-inset, 150))
}

func (s *svg) picture(c *results.Chart, width, bottom vg.Length) Picture {
	return Picture{width: width, height: inset - bottom, body: s.out, label: c.Title}
}

// Inline returns the picture as an element of an HTML page. Users' text in it is escaped.
func (p Picture) Inline() string { return string(p.element("")) }

func (p Picture) element(attributes string) []byte {
	return fmt.Appendf(nil, `<svg%s viewBox="0 0 %d %d" role="img" aria-label="%s" font-family="%s" font-size="%d" `+
		`fill="#222222" stroke-linecap="round" stroke-linejoin="round">%s</svg>`,
		attributes, units(p.width), units(p.height), html.EscapeString(format.Clean(p.label)), fontStack, units(textSize), p.body)
}

// File returns an SVG file that shows pictures of one width in rows, between a title and a caption.
func File(title, caption string, pictures []Picture) []byte {
	const margin, perRow = 10, 4
	var width vg.Length
	for _, p := range pictures[:min(len(pictures), perRow)] {
		width += p.width
	}
	s := &svg{}
	top := s.paragraph(title, bold, ink, margin+inset, -margin, width-2*inset, 3) - 6
	for first := 0; first < len(pictures); first += perRow {
		var height vg.Length
		for i, p := range pictures[first:min(first+perRow, len(pictures))] {
			s.out = fmt.Appendf(s.out, `<g transform="translate(%d %d)">%s</g>`, units(margin+vg.Length(i)*p.width), units(-top), p.body)
			height = max(height, p.height)
		}
		top -= height + 4
	}
	top = s.paragraph(caption, regular, grey, margin+inset, top, width-2*inset, 12)

	page := Picture{width: width + 2*margin, height: margin - top, label: title}
	page.body = append([]byte(`<rect width="100%" height="100%" fill="#ffffff"/>`), s.out...)
	size := fmt.Sprintf(` xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f"`, 1.25*page.width, 1.25*page.height)
	return append(page.element(size), '\n')
}
