// Package sheet reads users' CSV and xlsx files, as people save them.
//
// Reading has three passes. A text file or a workbook becomes a grid of cells that remember their
// places. The table is found in the grid, between titles above and totals or notes below. Only
// then are the cells that a caller asks for read as numbers, so that a column of remarks can hold
// anything. Wherever two readings would give different numbers, the answer is an error that names
// the option which settles it.
package sheet

import (
	"bytes"

	"example.com/redd/internal/diag"
)

// MaxBytes is the size of the largest data file.
const MaxBytes = 128 << 20

// Limits that keep memory bounded whatever a file holds.
const (
	maxRows    = 4_000_000
	maxColumns = 100_000
	maxCells   = 16_000_000
)

// Table is the table in a file. Its methods do not change it, so goroutines may share it.
type Table struct {
	grid
	settings
	header  *row    // nil if the columns have no names
	upper   *row    // a row directly above the header that names as many columns, or nil
	body    []row   // the rows of data
	columns []int   // the indices of the columns that are not empty
	census  []kinds // of the body's cells, by column index
}

// Parse finds the table in the bytes of a text file or an xlsx workbook, whose display name is
// name. Errors here and from the table's methods are *diag.Error.
func Parse(name string, raw []byte, opt Options) (*Table, error) {
	file := diag.Pos{Source: diag.NewSource(name, "")}
	set, err := opt.check(file)
	if err != nil {
		return nil, err
	}
	t := &Table{settings: set}
	switch {
	case len(raw) > MaxBytes:
		err = diag.Errorf(file, "the file is larger than the limit of %d MiB", MaxBytes>>20)
	case bytes.HasPrefix(raw, []byte("PK\x03\x04")):
		t.grid, err = readWorkbook(file.Source, raw, set)
	case bytes.HasPrefix(raw, []byte("\xD0\xCF\x11\xE0")):
		err = diag.Errorf(file, "this is an old xls workbook, or one with a password").
			Hintf("save it as xlsx without a password, or as CSV")
	case opt.Sheet != "":
		err = diag.Errorf(file, "`sheet` is set, but this is a text file, not a workbook").Hintf("remove `sheet`")
	default:
		t.grid, err = readText(name, raw, set)
	}
	if err != nil {
		return nil, err
	}
	for _, pass := range []func() error{t.findHeader, t.dropFooter, t.checkWidths, t.findColumns, t.checkSummaries} {
		if err := pass(); err != nil {
			return nil, err
		}
	}
	t.restoreGaps()
	return t, nil
}

// name returns the name of the column with index j, or "".
func (t *Table) name(j int) string {
	if t.header == nil {
		return ""
	}
	return t.header.at(j).text
}

// cellErrorf returns a mistake in the cell of r in the column with index j.
func (t *Table) cellErrorf(r row, j int, format string, args ...any) *diag.Error {
	name := t.name(j)
	if t.header != nil && r.line == t.header.line {
		name = ""
	}
	return t.namedErrorf(r, j, name, format, args...)
}
