package plots

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/redd/internal/results"
)

var (
	ink   = rgb(0x222222)
	grey  = rgb(0x666666)
	muted = rgb(0x999999)
	faint = rgb(0xe8e8e8)
	white = rgb(0xffffff)

	// hues are Okabe and Ito's colours for colour-blind readers. Their yellow is too pale for a line and
	// their black is the ink, so two dark colours take those places.
	hues = [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xe69f00, 0xcc79a7, 0x56b4e9, 0x332288, 0x661100}

	// The scales of heat maps darken steadily, so they survive printing in grey. They are ColorBrewer's
	// YlGnBu and RdBu (Cynthia Brewer).
	sequential = []uint32{0xffffd9, 0xc7e9b4, 0x41b6c4, 0x225ea8, 0x081d58}
	diverging  = []uint32{0x2166ac, 0x92c5de, 0xf7f7f7, 0xf4a582, 0xb2182b}
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

func colourOf(c results.Colour) color.NRGBA {
	switch {
	case c == results.Ink:
		return ink
	case c < 0:
		return muted
	}
	return rgb(hues[int(c-1)%len(hues)])
}

// textColour darkens a colour enough for a label that belongs to a mark of that colour.
func textColour(c results.Colour) color.NRGBA { return mix(colourOf(c), ink, 0.35) }

// barColour lightens the ink, which would be too heavy for an area.
func barColour(b results.Bar) color.NRGBA {
	if b.Colour == results.Ink {
		return grey
	}
	return colourOf(b.Colour)
}

func translucent(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(math.Round(255 * opacity))
	return c
}

func mix(a, b color.NRGBA, t float64) color.NRGBA {
	part := func(a, b uint8) uint8 { return uint8(math.Round(float64(a)*(1-t) + float64(b)*t)) }
	return color.NRGBA{R: part(a.R, b.R), G: part(a.G, b.G), B: part(a.B, b.B), A: 255}
}

// along returns the colour at t, from 0 to 1, of a scale.
func along(scale []uint32, t float64) color.NRGBA {
	t *= float64(len(scale) - 1)
	i := min(int(t), len(scale)-2)
	return mix(rgb(scale[i]), rgb(scale[i+1]), t-float64(i))
}

// legibleOn returns the colour for text on a background.
func legibleOn(background color.Color) color.NRGBA {
	if color.GrayModel.Convert(background).(color.Gray).Y < 130 {
		return white
	}
	return ink
}

func lineStyle(l results.Line) draw.LineStyle {
	style := draw.LineStyle{Color: colourOf(l.Colour), Width: 1.6}
	if l.Thin {
		style.Width = 0.6
	}
	if l.Thin && l.Colour == results.Ink { // the other colours are pale enough
		style.Color = translucent(ink, 0.5)
	}
	switch round := vg.Length((int(l.Colour) - 1) / len(hues)); {
	case l.Dashed:
		style.Dashes = []vg.Length{4, 4}
	case round > 0: // the hues have run out, and repeat with a pattern
		style.Dashes = []vg.Length{0.1 + 7*(round-1), 3}
	}
	return style
}
