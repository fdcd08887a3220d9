package report

import (
	"io"
	"os"
	"slices"
	"strings"

	"github.com/rivo/uniseg"
	"golang.org/x/term"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

const (
	terminalRows = 60  // of one management table
	pipeWidth    = 120 // where the output is not a terminal
	proseWidth   = 100
	gutter       = "  "
)

// screenWidth measures text the same way in every locale: ± and – take one column, and kanji two.
var screenWidth = uniseg.StringWidth

func padding(s string, width int) string { return strings.Repeat(" ", max(0, width-screenWidth(s))) }

func fillRight(s string, width int) string { return s + padding(s, width) }
func fillLeft(s string, width int) string  { return padding(s, width) + s }

// Text prints the management tables and the sections of a run. Warnings are left to the caller,
// since they belong on standard error.
func Text(w io.Writer, run *results.Run) error {
	p := newPrinter(w)
	p.prose(title(&run.Header))
	p.prose(settings(&run.Header))
	for _, t := range withoutRepeats(&run.Header, management(run, terminalRows)) {
		p.gap()
		p.table(t)
	}
	for _, s := range run.Sections {
		if len(s.Notes) == 0 && len(s.Grids) == 0 {
			continue
		}
		p.gap()
		p.prose(s.Title)
		p.line(strings.Repeat("=", min(p.width, screenWidth(format.Clean(s.Title)))))
		for _, note := range s.Notes {
			p.prose(note)
		}
		for i, g := range s.Grids {
			if i > 0 || len(s.Notes) > 0 {
				p.gap()
			}
			p.table(plain(g))
		}
	}
	return p.flush(w)
}

// WriteGrid prints one grid with its columns lined up.
func WriteGrid(w io.Writer, g results.Grid) error {
	p := newPrinter(w)
	p.table(plain(g))
	return p.flush(w)
}

type printer struct {
	out   strings.Builder
	width int
}

func newPrinter(w io.Writer) *printer {
	if f, ok := w.(*os.File); ok {
		if width, _, err := term.GetSize(int(f.Fd())); err == nil && width >= 40 {
			return &printer{width: width}
		}
	}
	return &printer{width: pipeWidth}
}

func (p *printer) flush(w io.Writer) error {
	_, err := io.WriteString(w, p.out.String())
	return err
}

func (p *printer) line(s string) {
	p.out.WriteString(strings.TrimRight(s, " "))
	p.out.WriteByte('\n')
}

func (p *printer) gap() {
	if p.out.Len() > 0 {
		p.line("")
	}
}

// prose prints a paragraph, broken between words. Its later lines are indented.
func (p *printer) prose(s string) {
	line := ""
	for _, word := range strings.Fields(format.Clean(s)) {
		switch {
		case line == "":
			line = word
		case screenWidth(line+" "+word) > min(p.width, proseWidth):
			p.line(line)
			line = gutter + word
		default:
			line += " " + word
		}
	}
	if line != "" {
		p.line(line)
	}
}

// table prints t. One that is too wide is continued below with its labels repeated, as R does.
func (p *printer) table(t table) {
	t = t.cleaned()
	p.prose(t.Title)
	var columns [][]string
	for j, numeric := range t.numeric() {
		columns = append(columns, padColumn(t, j, numeric))
	}
	if len(columns) > 0 {
		block := slices.Clone(columns[:t.labels])
		for _, c := range columns[t.labels:] {
			if len(block) > t.labels && blockWidth(append(block, c)) > p.width {
				p.block(block)
				p.gap()
				block = block[:t.labels]
			}
			block = append(block, c)
		}
		p.block(block)
	}
	for _, note := range t.Notes {
		p.prose(note)
	}
}

func (p *printer) block(columns [][]string) {
	cells := make([]string, len(columns))
	for i := range columns[0] {
		for j, c := range columns {
			cells[j] = c[i]
		}
		p.line(strings.Join(cells, gutter))
	}
}

func blockWidth(columns [][]string) int {
	width := -len(gutter)
	for _, c := range columns {
		width += len(gutter) + screenWidth(c[0])
	}
	return width
}

// padColumn returns the heading, rule and cells of column j, all of one width.
func padColumn(t table, j int, numeric bool) []string {
	cells := make([]string, len(t.Rows))
	for i, row := range t.Rows {
		cells[i] = row[j]
	}
	fill := fillRight
	if numeric {
		fill = fillLeft
		rests := make([]string, len(cells))
		for i := range cells {
			cells[i], rests[i] = splitCell(cells[i])
		}
		restWidth := widest(rests)
		for i := range cells {
			cells[i] += fillRight(rests[i], restWidth)
		}
	}
	width := widest(cells)
	if t.Header != nil {
		width = max(width, screenWidth(t.Header[j]))
		cells = append([]string{t.Header[j], strings.Repeat("-", width)}, cells...)
	}
	for i := range cells {
		cells[i] = fill(cells[i], width)
	}
	return cells
}

func widest(texts []string) int {
	width := 0
	for _, s := range texts {
		width = max(width, screenWidth(s))
	}
	return width
}
