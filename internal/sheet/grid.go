package sheet

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"example.com/redd/internal/diag"
)

// grid is the cells of a file, before anything is known of its table.
type grid struct {
	source    *diag.Source
	text      string // of a text file
	separator byte   // of a text file; 0 if it has one column
	worksheet string // of a workbook
	rows      []row  // those that are not blank
	lastEmpty int32  // the last line that is just "", as pandas writes a missing value
}

type row struct {
	cells  []cell
	line   int32 // counted from 1
	offset int32 // of the row in the grid's text
	gap    int32 // how many blank rows lie directly above
}

type cell struct {
	text       string // without quotation marks and outer spaces
	start, end int32  // offsets in the grid's text
	kind       kind
	quoted     bool
}

// at returns the cell with index j, which is blank past the end of the row.
func (r row) at(j int) cell {
	if j < len(r.cells) {
		return r.cells[j]
	}
	return cell{}
}

// count returns how many cells are of one of the kinds.
func (r row) count(of kind) int {
	n := 0
	for _, c := range r.cells {
		if c.is(of) {
			n++
		}
	}
	return n
}

func (r row) has(of kind) bool {
	return slices.ContainsFunc(r.cells, func(c cell) bool { return c.is(of) })
}

// lead returns the index of the first cell that is not blank, in a row that has one.
func (r row) lead() int {
	return slices.IndexFunc(r.cells, func(c cell) bool { return c.is(filled) })
}

// label returns the first cell that is not blank, in a row that has one.
func (r row) label() cell { return r.cells[r.lead()] }

// collector gathers a grid's rows within the limits.
type collector struct {
	rows  []row
	cells int
	gap   int32
}

// add takes the next row. Its error has no place.
func (c *collector) add(r row) error {
	c.cells += len(r.cells)
	switch {
	case r.line > maxRows:
		return errTooManyRows
	case len(r.cells) > maxColumns:
		return fmt.Errorf("row %d has more than the limit of %d columns", r.line, maxColumns)
	case c.cells > maxCells:
		return errTooManyCells
	case r.has(filled):
		r.gap, c.gap = c.gap, 0
		c.rows = append(c.rows, r)
	default:
		c.gap++
	}
	return nil
}

var (
	errTooManyRows  = fmt.Errorf("the file has more than the limit of %d rows", maxRows)
	errTooManyCells = fmt.Errorf("the table has more than the limit of %d cells", maxCells)
)

// pos returns the place of the cell of r with index j. In a workbook, Line and Column are the
// cell's row and column.
func (g *grid) pos(r row, j int) diag.Pos {
	pos := diag.Pos{Source: g.source, Line: int(r.line), Column: j + 1}
	if g.worksheet != "" || len(r.cells) == 0 {
		return pos
	}
	c := r.cells[min(j, len(r.cells)-1)]
	if j >= len(r.cells) {
		c.start = c.end
	}
	before := g.text[r.offset:c.start]
	pos.Line += strings.Count(before, "\n")
	pos.Column = 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	pos.Length = utf8.RuneCountInString(g.text[c.start:c.end])
	return pos
}

// namedErrorf returns a mistake in a cell, whose column is given by name or else by number.
func (g *grid) namedErrorf(r row, j int, name, format string, args ...any) *diag.Error {
	column := strconv.Itoa(j + 1)
	if name != "" {
		column = quote(name)
	}
	return diag.Errorf(g.pos(r, j), "%srow %d, column %s: %s", g.inSheet(), r.line, column, fmt.Sprintf(format, args...))
}

// fileErrorf returns a mistake in the file or worksheet as a whole.
func (g *grid) fileErrorf(format string, args ...any) *diag.Error {
	e := diag.Errorf(diag.Pos{Source: g.source}, format, args...)
	if g.worksheet != "" {
		e.Message = fmt.Sprintf("sheet %q: %s", g.worksheet, e.Message)
	}
	return e
}

func (g *grid) inSheet() string {
	if g.worksheet == "" {
		return ""
	}
	return fmt.Sprintf("sheet %q, ", g.worksheet)
}
