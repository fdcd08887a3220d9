// Package sheet reads users' CSV and xlsx files.
package sheet

import (
	"encoding/csv"
	"math"
	"strconv"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/textfile"
)

// MaxBytes is the size of the largest data file.
const MaxBytes = 128 << 20

// Table is a parsed file.
type Table struct {
	source *diag.Source
	rows   [][]string
}

// Parse reads a file's bytes. name is its display name.
func Parse(name string, raw []byte, opt Options) (*Table, error) {
	file := diag.Pos{Source: diag.NewSource(name, "")}
	if _, err := opt.check(file); err != nil {
		return nil, err
	}
	text, err := textfile.Decode(name, raw, opt.Encoding)
	if err != nil {
		return nil, err
	}
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(rows) == 0 {
		return nil, diag.Errorf(file, "the file holds no table")
	}
	return &Table{diag.NewSource(name, text), rows}, nil
}

// Series is one column. A missing value is NaN.
type Series struct {
	Name   string
	Values []float64
	source *diag.Source
	first  int
}

// Pos returns the place of value i.
func (s Series) Pos(i int) diag.Pos { return diag.Pos{Source: s.source, Line: s.first + i + 1} }

// Errorf returns a mistake in value i.
func (s Series) Errorf(i int, format string, args ...any) *diag.Error {
	return diag.Errorf(s.Pos(i), format, args...)
}

// Complete returns an error at the first missing value.
func (s Series) Complete() error {
	for i, v := range s.Values {
		if math.IsNaN(v) {
			return s.Errorf(i, "the value is missing")
		}
	}
	return nil
}

func (t *Table) series(top, j int) (Series, error) {
	s := Series{Name: t.rows[0][j], source: t.source, first: top}
	for i, row := range t.rows[top:] {
		v, err := strconv.ParseFloat(row[j], 64)
		if row[j] == "" || row[j] == "NA" {
			v = math.NaN()
		} else if err != nil {
			return s, s.Errorf(i, "%q is not a number", row[j])
		}
		s.Values = append(s.Values, v)
	}
	return s, nil
}

// Column returns the named column, or for "" the only one.
func (t *Table) Column(name string) (Series, error) {
	if name == "" && len(t.rows[0]) == 1 {
		return t.series(1, 0)
	}
	j, err := Match(t.rows[0], []string{name})
	if err != nil {
		return Series{}, err
	}
	return t.series(1, j[0])
}

// Times is Column for years.
func (t *Table) Times(name string) (Series, error) { return t.Column(name) }

// Matrix is a block of numbers. Names are nil where the file has none.
type Matrix struct {
	RowNames, ColumnNames []string
	Values                [][]float64
	columns               []Series
}

// Errorf returns a mistake in row i, column j.
func (m Matrix) Errorf(i, j int, format string, args ...any) *diag.Error {
	return m.columns[j].Errorf(i, format, args...)
}

// Complete returns an error at a missing value.
func (m Matrix) Complete() error {
	for _, s := range m.columns {
		if err := s.Complete(); err != nil {
			return err
		}
	}
	return nil
}

// Matrix reads the table as a matrix.
func (t *Table) Matrix() (Matrix, error) {
	if _, ok := Year(t.rows[0][0]); ok {
		return t.matrix(0)
	}
	return t.Labelled()
}

// Labelled takes the first row and column as labels.
func (t *Table) Labelled() (Matrix, error) { return t.matrix(1) }

func (t *Table) matrix(skip int) (Matrix, error) {
	m := Matrix{Values: make([][]float64, len(t.rows)-skip)}
	for j := skip; j < len(t.rows[0]); j++ {
		s, err := t.series(skip, j)
		if err != nil {
			return m, err
		}
		m.columns = append(m.columns, s)
		for i, v := range s.Values {
			m.Values[i] = append(m.Values[i], v)
		}
	}
	if skip > 0 {
		m.ColumnNames = t.rows[0][1:]
		for _, row := range t.rows[1:] {
			m.RowNames = append(m.RowNames, row[0])
		}
	}
	return m, nil
}

// Year reads a label as a year.
func Year(label string) (float64, bool) {
	v, err := strconv.ParseFloat(strings.TrimPrefix(label, "X"), 64)
	return v, err == nil
}
