package plots

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/png"
	"math"
	"strconv"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// grain is the number of SVG units in a pixel. Coordinates are written as whole units.
const grain = 10

// svg is the canvas on which gonum/plot draws. gonum's own SVG canvas names a single font, which has no
// Japanese, and fixes each label's left edge, so that a label shifts if the reader's font differs.
// This one anchors text, and writes paths as short relative steps.
//
// The origin is at the top left, and y is negative below it, so a picture can grow downwards.
type svg struct {
	// Canvas is nil. It stands for the methods that transform the canvas or draw with a font face,
	// which gonum calls only from the text handlers that lettering replaces.
	vg.Canvas

	out    []byte
	colour color.NRGBA
	width  vg.Length
	dashes []vg.Length

	lastStroke string // the attributes of the last stroked path
	lastEnd    int    // the length of out just after it
}

func (s *svg) SetColor(c color.Color)                      { s.colour = color.NRGBAModel.Convert(c).(color.NRGBA) }
func (s *svg) SetLineWidth(w vg.Length)                    { s.width = w }
func (s *svg) SetLineDash(dashes []vg.Length, _ vg.Length) { s.dashes = dashes }

// Stroke joins a path to the one before if they look the same, as an axis and its ticks do.
func (s *svg) Stroke(p vg.Path) {
	if s.width <= 0 || len(p) == 0 {
		return
	}
	attributes := `fill="none" ` + s.paint("stroke") + ` stroke-width="` + strconv.Itoa(units(s.width)) + `"`
	if len(s.dashes) > 0 {
		attributes += fmt.Sprintf(` stroke-dasharray="%d %d"`, units(s.dashes[0]), units(s.dashes[1]))
	}
	if attributes == s.lastStroke && len(s.out) == s.lastEnd {
		s.out = s.out[:len(s.out)-len(`"/>`)]
	} else {
		s.out = append(s.out, "<path "+attributes+` d="`...)
	}
	s.path(p)
	s.lastStroke, s.lastEnd = attributes, len(s.out)
}

func (s *svg) Fill(p vg.Path) {
	if len(p) > 0 {
		s.out = append(s.out, "<path "+s.paint("fill")+` d="`...)
		s.path(p)
	}
}

func (s *svg) paint(attribute string) string {
	c := s.colour
	out := fmt.Sprintf(`%s="#%02x%02x%02x"`, attribute, c.R, c.G, c.B)
	if c.A < 255 {
		out += fmt.Sprintf(` %s-opacity="%.2f"`, attribute, float64(c.A)/255)
	}
	return out
}

// path writes the data of a path and closes its element.
func (s *svg) path(p vg.Path) {
	var x, y int // the pen, already rounded, so that rounding does not add up along the path
	step := func(pt vg.Point) (int, int) { return units(pt.X) - x, units(-pt.Y) - y }
	for i, c := range p {
		end := c.Pos
		switch c.Type {
		case vg.MoveComp:
			s.command('M', units(end.X), units(-end.Y))
		case vg.LineComp:
			dx, dy := step(end)
			if i > 0 && p[i-1].Type == vg.LineComp {
				s.numbers(dx, dy)
			} else {
				s.command('l', dx, dy)
			}
		case vg.CurveComp:
			x1, y1 := step(c.Control[0])
			x2, y2 := step(c.Control[1])
			dx, dy := step(end)
			s.command('c', x1, y1, x2, y2, dx, dy)
		case vg.ArcComp: // half a turn, anticlockwise from the pen
			sin, cos := math.Sincos(c.Start + c.Angle)
			end = end.Add(vg.Point{X: c.Radius * vg.Length(cos), Y: c.Radius * vg.Length(sin)})
			dx, dy := step(end)
			radius := int(math.Hypot(float64(dx), float64(dy)) / 2) // rounding it up would flatten the arc
			s.command('a', radius, radius, 0, 0, 0, dx, dy)
		case vg.CloseComp:
			s.command('z')
		}
		x, y = units(end.X), units(-end.Y)
	}
	s.out = append(s.out, `"/>`...)
}

func (s *svg) command(letter byte, numbers ...int) {
	s.out = append(s.out, letter)
	s.numbers(numbers...)
}

func (s *svg) numbers(numbers ...int) {
	for _, n := range numbers {
		if n >= 0 && s.out[len(s.out)-1] <= '9' {
			s.out = append(s.out, ' ')
		}
		s.out = strconv.AppendInt(s.out, int64(n), 10)
	}
}

// DrawImage embeds a PNG, stretched over the rectangle with sharp cells.
func (s *svg) DrawImage(r vg.Rectangle, img image.Image) {
	var data bytes.Buffer
	if png.Encode(&data, img) != nil {
		return // only an image without pixels is refused
	}
	s.out = fmt.Appendf(s.out, `<image x="%d" y="%d" width="%d" height="%d" preserveAspectRatio="none" href="data:image/png;base64,`,
		units(r.Min.X), units(-r.Max.Y), units(r.Size().X), units(r.Size().Y))
	s.out = append(base64.StdEncoding.AppendEncode(s.out, data.Bytes()), `"/>`...)
}

// text writes one line with its baseline at pt.
func (s *svg) text(line string, style text.Style, pt vg.Point) {
	x, y := units(pt.X), units(-pt.Y)
	s.out = fmt.Appendf(s.out, `<text x="%d" y="%d"`, x, y)
	switch style.XAlign {
	case text.XCenter:
		s.out = append(s.out, ` text-anchor="middle"`...)
	case text.XRight:
		s.out = append(s.out, ` text-anchor="end"`...)
	}
	if style.Rotation != 0 {
		s.out = fmt.Appendf(s.out, ` transform="rotate(%.0f %d %d)"`, -style.Rotation*180/math.Pi, x, y)
	}
	if style.Font.Size != textSize {
		s.out = fmt.Appendf(s.out, ` font-size="%d"`, units(style.Font.Size))
	}
	if style.Font.Weight == bold.Weight {
		s.out = append(s.out, ` font-weight="bold"`...)
	}
	if s.SetColor(style.Color); s.colour != ink {
		s.out = append(s.out, " "+s.paint("fill")...)
	}
	s.out = append(s.out, ">"+html.EscapeString(line)+"</text>"...)
}

func units(l vg.Length) int { return int(math.Round(float64(l) * grain)) }
