package sheet

import (
	"errors"
	"slices"

	"example.com/redd/internal/diag"
)

// Arrange returns the matrix with its rows and columns in the order of the given names, such as a
// model's stages, which its labels must match one to one. Without labels, only the size is checked.
// If a square matrix is labelled on one side only, the other side is taken to be in the same order.
func (m Matrix) Arrange(rows, columns []string) (Matrix, error) {
	if len(m.rows) != len(rows) || len(m.columns) != len(columns) {
		e := m.table.fileErrorf("the matrix has %d rows and %d columns, but %d and %d are needed", len(m.rows), len(m.columns), len(rows), len(columns))
		if m.labels < 0 && len(m.columns) == len(columns)+1 {
			e = e.Hintf("if the first column holds labels, start the table with a row of labels whose first cell is empty")
		}
		return Matrix{}, e
	}
	var rowOrder, columnOrder []int
	var err error
	if m.labels >= 0 {
		if rowOrder, err = order(texts(column(m.rows, m.labels)), rows, m.RowNames != nil, m.rowErrorf); err != nil {
			return Matrix{}, err
		}
	}
	if m.header != nil {
		if columnOrder, err = order(texts(m.headings()), columns, m.ColumnNames != nil, m.columnErrorf); err != nil {
			return Matrix{}, err
		}
	}
	if slices.Equal(rows, columns) {
		if rowOrder == nil {
			rowOrder = columnOrder
		} else if columnOrder == nil {
			columnOrder = rowOrder
		}
	}
	m.rows, m.columns = permuted(m.rows, rowOrder), permuted(m.columns, columnOrder)
	m.RowNames, m.ColumnNames = permuted(m.RowNames, rowOrder), permuted(m.ColumnNames, columnOrder)
	m.Values = permuted(m.Values, rowOrder)
	for i, values := range m.Values {
		m.Values[i] = permuted(values, columnOrder)
	}
	return m, nil
}

// Labels returns the words in the table's first column, which name the rows, or nil if it holds none.
func (s Series) Labels() []string {
	t := s.table
	columns := t.columns
	if t.hasRowNames() && isCounter(column(t.body, columns[0])) {
		columns = columns[1:]
	}
	if columns[0] == s.index || t.holdsValues(columns[0]) {
		return nil
	}
	return texts(column(t.body, columns[0]))
}

// order matches as many labels as there are wanted names. Labels that are not binding, because
// they may only count, give nil when they do not match.
func order(labels, wanted []string, binding bool, errorf errorAt) ([]int, error) {
	indices, err := Match(labels, wanted)
	var mistake *diag.Error
	if !errors.As(err, &mistake) || !binding {
		return indices, nil
	}
	f := newFinder(labels)
	used := make([]bool, len(labels))
	for _, name := range wanted {
		if found := f.find(name); found != nil {
			used[found[0]] = true
		}
	}
	// As the numbers are equal, some label is left over: that is the cell to mend.
	at := slices.Index(used, false)
	return nil, errorf(at, "the label %s does not fit: %s", quote(labels[at]), mistake.Message).
		Hintf("the labels must be %s, in any order", list(wanted))
}

// permuted returns a copy of items in the given order; nil keeps the order.
func permuted[T any](items []T, order []int) []T {
	out := slices.Clone(items)
	if items != nil {
		for k, i := range order {
			out[k] = items[i]
		}
	}
	return out
}
