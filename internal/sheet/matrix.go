package sheet

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"example.com/redd/internal/diag"
)

// Matrix is a block of numbers, by row. A missing value is NaN. Names are nil where the file has none.
type Matrix struct {
	RowNames, ColumnNames []string
	Values                [][]float64

	table   *Table
	header  *row  // nil if there is none
	labels  int   // the index of the column of row labels, or -1
	rows    []row // of Values
	columns []int // of Values, as indices in a row
}

// Pos returns the place of the value in row i, column j.
func (m Matrix) Pos(i, j int) diag.Pos { return m.table.pos(m.rows[i], m.columns[j]) }

// Errorf returns a mistake in row i, column j, naming its file, row and column.
func (m Matrix) Errorf(i, j int, format string, args ...any) *diag.Error {
	name := ""
	if m.header != nil {
		name = m.header.at(m.columns[j]).text
	}
	return m.table.namedErrorf(m.rows[i], m.columns[j], name, format, args...)
}

// Complete returns an error at the first missing value.
func (m Matrix) Complete() error {
	for i, values := range m.Values {
		if j := slices.IndexFunc(values, math.IsNaN); j >= 0 {
			return m.Errorf(i, j, "the value is missing").Hintf("write 0 where there is none")
		}
	}
	return nil
}

// Years reads the column names as years, in the way of Table.Times.
func (m Matrix) Years() ([]float64, error) {
	if m.header == nil {
		return nil, m.table.fileErrorf("the columns have no years above them")
	}
	cells := m.headings()
	for j, c := range cells {
		if cells[j] = unmangled(c); c.is(missing) {
			cells[j].kind = faulty
		}
	}
	return years(cells, m.table.DateOrder, m.columnErrorf)
}

var rowsAreFrom = regexp.MustCompile(`^from( *[\\/] *to)?$`)

// Matrix reads the table as a matrix, with whatever labels it has. Labels that only count, such as
// R's V1, V2 and 1, 2, are not names.
func (t *Table) Matrix() (Matrix, error) {
	m := t.block(t.header, t.body)
	if m.columns[0] != t.columns[0] || t.labelsRows(m.columns) {
		m.labels, m.columns = m.columns[0], m.columns[1:]
	}
	if err := m.read(); err != nil {
		return Matrix{}, err
	}
	if m.labels >= 0 && m.header != nil {
		if corner := m.header.at(m.labels).text; rowsAreFrom.MatchString(fold(corner)) {
			return Matrix{}, t.cellErrorf(*m.header, m.labels, "%s says that a row is the stage that is left, but it must be the stage that is entered", quote(corner)).
				Hintf("transpose the table; if row = to already, change this cell")
		}
	}
	if onlyCount(m.RowNames) {
		m.RowNames = nil
	}
	if onlyCount(m.ColumnNames) {
		m.ColumnNames = nil
	}
	return m, nil
}

// Labelled reads the table as a matrix whose first row and column are labels, even if they are
// numbers, such as years and ages.
func (t *Table) Labelled() (Matrix, error) {
	header, rows := t.header, t.body
	if header == nil {
		header, rows = &t.body[0], t.body[1:]
	}
	m := t.block(header, rows)
	if len(rows) == 0 || len(m.columns) < 2 {
		return Matrix{}, t.fileErrorf("the table needs labels in its first row and first column, and numbers beside them")
	}
	m.labels, m.columns = m.columns[0], m.columns[1:]
	return m, m.read()
}

// block returns the table without its last columns of totals and remarks, and without R's row
// numbers where the real labels follow them.
func (t *Table) block(header *row, rows []row) Matrix {
	columns := t.columns
	for len(columns) > 2 && header != nil {
		// Only the heading can tell remarks from row labels that stand on the right.
		heading := header.at(columns[len(columns)-1])
		if !isTotal(heading) && !isRemarks(heading) {
			break
		}
		columns = columns[:len(columns)-1]
	}
	if len(columns) > 2 && t.hasRowNames() && isCounter(column(rows, columns[0])) {
		_, secondIsYear := Year(t.name(columns[1]))
		_, thirdIsYear := Year(t.name(columns[2]))
		if t.labelsRows(columns[1:]) || thirdIsYear && !secondIsYear && !startsLikeNumber(t.name(columns[1])) {
			columns = columns[1:]
		}
	}
	return Matrix{table: t, header: header, labels: -1, rows: rows, columns: columns}
}

// labelsRows reports whether the first of the columns holds labels, not numbers of the matrix.
func (t *Table) labelsRows(columns []int) bool {
	first := columns[0]
	switch {
	case len(columns) < 2:
		return false
	case t.census[first].count(words|calendar) > t.census[first].count(number):
		return true
	case t.header == nil:
		return false
	case first == t.columns[0] && t.hasRowNames():
		return true
	}
	names := Matrix{header: t.header, columns: columns[1:]}.headings()
	corner := fold(t.name(first))
	isCorner := strings.ContainsAny(corner, `/\`) || slices.Contains([]string{"stage", "age", "class", "to", "年齢", "齢", "ステージ"}, corner)
	return names[0].is(value) && !t.header.at(first).is(value) ||
		sameTexts(names, column(t.body, first)) || isCorner && len(names) == len(t.body)
}

// onlyCount reports whether the labels are those that R or pandas make up.
func onlyCount(labels []string) bool {
	return numbered(labels, "", 0, "") || numbered(labels, "", 1, "") || numbered(labels, "V", 1, "") ||
		numbered(labels, "X", 1, "") || numbered(labels, "[", 1, ",]") || numbered(labels, "[,", 1, "]")
}

// headings returns the header's cells above the values.
func (m Matrix) headings() []cell {
	cells := make([]cell, len(m.columns))
	for k, j := range m.columns {
		cells[k] = m.header.at(j)
	}
	return cells
}

func (m Matrix) columnErrorf(j int, format string, args ...any) *diag.Error {
	return m.table.namedErrorf(*m.header, m.columns[j], "", format, args...)
}

func (m Matrix) rowErrorf(i int, format string, args ...any) *diag.Error {
	return m.table.namedErrorf(m.rows[i], m.labels, "", format, args...)
}

// read fills in the names and values.
func (m *Matrix) read() error {
	if m.header != nil {
		m.ColumnNames = texts(m.headings())
		if j := slices.Index(m.ColumnNames, ""); j >= 0 {
			return m.columnErrorf(j, "the column has no label").Hintf("label it, or remove what is in it")
		}
	}
	if m.labels >= 0 {
		m.RowNames = texts(column(m.rows, m.labels))
		if i := slices.Index(m.RowNames, ""); i >= 0 {
			return m.rowErrorf(i, "the row has no label").Hintf("label it, or set `last_row` if the data end above it")
		}
	}
	all := make([]float64, len(m.rows)*len(m.columns))
	m.Values = slices.Collect(slices.Chunk(all, len(m.columns)))
	evidence := m.table.evidence()
	for k, j := range m.columns {
		values, err := m.table.numbers(m.rows, j, evidence)
		if err != nil {
			return err
		}
		for i, x := range values {
			m.Values[i][k] = x
		}
	}
	return nil
}
