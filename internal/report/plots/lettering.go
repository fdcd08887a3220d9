package plots

import (
	"image/color"
	"math"
	"strings"
	"sync"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"example.com/redd/internal/format"
)

// fontStack starts with the fonts that share Liberation Sans's widths, and goes on to the Japanese
// fonts of macOS, Windows and Linux.
const fontStack = "Helvetica,Arial,'Liberation Sans','Hiragino Sans','Yu Gothic',Meiryo,'Noto Sans CJK JP',sans-serif"

const (
	textSize   vg.Length = 11
	lineHeight vg.Length = 1.2 // in ems
)

var (
	regular = font.Font{Typeface: "Liberation", Variant: "Sans", Size: textSize}
	bold    = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 12, Weight: 3} // x/image/font.WeightBold
)

// advances holds the width of each ASCII character, in ems.
var advances = sync.OnceValue(func() *[unicode.MaxASCII + 1]vg.Length {
	face := font.DefaultCache.Lookup(regular, 1)
	var table [unicode.MaxASCII + 1]vg.Length
	for r := ' '; r <= '~'; r++ {
		table[r] = face.Width(string(r))
	}
	return &table
})

// measure returns the width of a line. The reader's font for other scripts is not known, so those get
// a generous guess: a full em from the symbols and East Asian scripts on.
func measure(line string, f font.Font) vg.Length {
	ascii := advances()
	var ems vg.Length
	for _, r := range line {
		switch {
		case r <= unicode.MaxASCII:
			ems += ascii[r]
		case unicode.Is(unicode.Mn, r):
		case r < 0x1100 || r == '–' || r == '−':
			ems += 0.65
		default:
			ems++
		}
	}
	if f.Weight == bold.Weight {
		ems *= 1.1
	}
	return ems * f.Size
}

// wrap makes a user's text safe and breaks it to fit a width, ending in "…" if the lines run out.
func wrap(s string, f font.Font, width vg.Length, maxLines int) string {
	rest := []rune(strings.TrimSpace(format.Clean(s)))
	var lines []string
	for len(rest) > 0 {
		n, space := 0, 0
		for used := vg.Length(0); n < len(rest); n++ {
			if rest[n] == ' ' {
				space = n
			}
			if used += measure(string(rest[n]), f); used > width && n > 0 {
				break
			}
		}
		if n < len(rest) && len(lines) == maxLines-1 {
			return strings.Join(append(lines, string(rest[:max(0, n-2)])+"…"), "\n")
		}
		if n < len(rest) && space > 0 {
			n = space
		}
		lines = append(lines, string(rest[:n]))
		for rest = rest[n:]; len(rest) > 0 && rest[0] == ' '; {
			rest = rest[1:]
		}
	}
	return strings.Join(lines, "\n")
}

// lettering is gonum/plot's text handler. It writes real text, which the reader's own fonts draw.
type lettering struct{ canvas *svg }

func (lettering) Cache() *font.Cache      { return font.DefaultCache }
func (lettering) Lines(s string) []string { return strings.Split(s, "\n") }

func (lettering) Extents(f font.Font) font.Extents {
	return font.Extents{Ascent: 0.9 * f.Size, Descent: 0.2 * f.Size, Height: lineHeight * f.Size}
}

func (l lettering) Box(line string, f font.Font) (width, height, depth vg.Length) {
	e := l.Extents(f)
	return measure(line, f), e.Ascent, e.Descent
}

// Draw puts the baseline of the last line at pt, unless the style aligns it otherwise.
func (l lettering) Draw(_ vg.Canvas, s string, style text.Style, pt vg.Point) {
	lines := l.Lines(s)
	sin, cos := math.Sincos(style.Rotation)
	up := vg.Point{X: vg.Length(-sin), Y: vg.Length(cos)}
	rise := style.Height(s) * vg.Length(style.YAlign)
	for i, line := range lines {
		if line != "" {
			l.canvas.text(line, style, pt.Add(up.Scale(rise+vg.Length(len(lines)-1-i)*lineHeight*style.Font.Size)))
		}
	}
}

// write draws one line of ordinary text, with the middle of its digits at the height of pt.
func (s *svg) write(line string, align text.XAlignment, c color.Color, pt vg.Point) {
	if line != "" {
		s.text(line, text.Style{Color: c, Font: regular, XAlign: align}, vg.Point{X: pt.X, Y: pt.Y - 0.35*textSize})
	}
}

// paragraph draws wrapped text from the top down, and returns where it ends.
func (s *svg) paragraph(words string, f font.Font, c color.Color, left, top, width vg.Length, maxLines int) vg.Length {
	for line := range strings.Lines(wrap(words, f, width, maxLines)) {
		s.text(strings.TrimSuffix(line, "\n"), text.Style{Color: c, Font: f}, vg.Point{X: left, Y: top - f.Size})
		top -= 1.3 * f.Size
	}
	return top
}
