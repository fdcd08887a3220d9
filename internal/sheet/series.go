package sheet

import (
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/diag"
)

// Series is one column. A missing value is NaN. All the series of a table have the same length.
type Series struct {
	Name   string // as the file spells it; "" if it has none
	Values []float64

	table *Table
	index int
}

// Pos returns the place of value i, or that of the file if there is no such value.
func (s Series) Pos(i int) diag.Pos {
	if i < 0 || i >= len(s.table.body) {
		return diag.Pos{Source: s.table.source}
	}
	return s.table.pos(s.table.body[i], s.index)
}

// Errorf returns a mistake in value i, naming its file, row and column. If there is no such
// value, the mistake is in the file as a whole.
func (s Series) Errorf(i int, format string, args ...any) *diag.Error {
	if i < 0 || i >= len(s.table.body) {
		return s.table.fileErrorf(format, args...)
	}
	return s.table.namedErrorf(s.table.body[i], s.index, s.Name, format, args...)
}

// Complete returns an error at the first missing value.
func (s Series) Complete() error {
	if i := slices.IndexFunc(s.Values, math.IsNaN); i >= 0 {
		return s.Errorf(i, "the value is missing")
	}
	return nil
}

// Column returns the named column of numbers. The name "" stands for the only such column.
func (t *Table) Column(name string) (Series, error) {
	s, err := t.find(name)
	if err != nil {
		return Series{}, err
	}
	s.Values, err = t.numbers(t.body, s.index, t.evidence())
	return s, err
}

// find returns a column without its values.
func (t *Table) find(name string) (Series, error) {
	if name == "" {
		return t.onlyColumn()
	}
	if t.header == nil {
		return Series{}, t.fileErrorf("there is no column %q, since the columns have no names", name).
			Hintf("add a row of names, or set `header_row: %d` if that row holds them", t.body[0].line)
	}
	header := t.header
	found := t.lookUp(*header, name)
	if found == nil && t.upper != nil {
		header = t.upper
		found = t.lookUp(*header, name)
	}
	switch {
	case found == nil:
		names := t.names(t.columns)
		e := t.fileErrorf("there is no column %q in row %d", name, t.header.line)
		e.Pos = t.pos(*t.header, t.header.lead())
		if newFinder(texts(column(t.body[:min(len(t.body), sampleRows)], t.columns[0]))).find(name) != nil {
			return Series{}, e.Hintf("a row has that name: transpose the table, so that each series is a column")
		}
		return Series{}, e.Hintf("the columns are %s", list(names)).Suggest(name, names)
	case len(found) > 1:
		return Series{}, t.namedErrorf(*header, found[1], "", "this column and column %d are both named %q", found[0]+1, name).
			Hintf("rename one of them")
	}
	j := found[0]
	if header == t.upper && !t.headerIsUnits(j) {
		return Series{}, t.namedErrorf(*t.header, j, name, "%s is not a number", quote(t.name(j))).
			Hintf("write NA for a missing value; if this row gives units, put them in brackets")
	}
	return Series{Name: header.at(j).text, table: t, index: j}, nil
}

// lookUp returns the indices of the columns to which header gives the name.
func (t *Table) lookUp(header row, name string) []int {
	names := make([]string, len(t.columns))
	for k, j := range t.columns {
		names[k] = header.at(j).text
	}
	if isRemark(header) {
		names[0] = strings.TrimLeft(names[0], "# ")
	}
	var found []int
	for _, k := range newFinder(names).find(name) {
		found = append(found, t.columns[k])
	}
	return found
}

// headerIsUnits reports whether the header, lying under another row of names, is surely a second
// heading and not a first row of data with a word in column j.
func (t *Table) headerIsUnits(j int) bool {
	labelsRow := !t.holdsValues(t.columns[0]) && t.name(t.columns[0]) != ""
	return len(t.dataColumns()) > 1 && !labelsRow && !startsLikeNumber(t.name(j))
}

// dataColumns returns the indices of the columns of values, apart from row names. A column with
// even one value counts, so that its mistakes cannot make another column the only one.
func (t *Table) dataColumns() []int {
	columns := t.columns
	if t.hasRowNames() {
		columns = columns[1:]
	}
	if len(columns) == 1 {
		return columns
	}
	return slices.DeleteFunc(slices.Clone(columns), func(j int) bool {
		return t.census[j].count(value) == 0 && t.census[j].count(words) > 0 && (j == columns[0] || !startsLikeNumber(t.body[0].at(j).text))
	})
}

func (t *Table) onlyColumn() (Series, error) {
	columns := t.dataColumns()
	switch {
	case len(columns) == 0:
		return Series{}, t.fileErrorf("no column holds numbers")
	case len(columns) > 1 && t.header == nil:
		return Series{}, t.fileErrorf("there are %d columns without names, but one is needed", len(columns)).
			Hintf("add a row of names and choose one with `column`; if this is one column with decimal commas, set `decimal: comma`")
	case len(columns) > 1:
		return Series{}, t.fileErrorf("there are %d columns of data: %s", len(columns), list(t.names(columns))).
			Hintf("choose one with `column`")
	}
	j := columns[0]
	// With no name to confirm the header, it may be a first value that was mistyped.
	underName := t.upper != nil && len(strings.Fields(t.upper.at(j).text)) < 3 && !t.headerIsUnits(j)
	if t.HeaderRow == 0 && (underName || startsLikeNumber(t.name(j))) {
		return Series{}, t.cellErrorf(*t.header, j, "%s may be the column's name or a value that is not a number", quote(t.name(j))).
			Hintf("if it is the name, set `header_row: %d`", t.header.line)
	}
	return Series{Name: t.name(j), table: t, index: j}, nil
}

// names returns the names of those of the columns that have one.
func (t *Table) names(columns []int) []string {
	var names []string
	for _, j := range columns {
		if name := t.name(j); name != "" {
			names = append(names, name)
		}
	}
	return names
}
