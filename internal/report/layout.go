package report

import (
	"strings"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

// plain wraps a grid whose first column labels its rows.
func plain(g results.Grid) table { return table{g, 1} }

// cleaned returns the table with safe text, and with every row as long as the longest.
func (t table) cleaned() table {
	width := t.width()
	padded := func(row []string) []string { return append(cleanAll(row), make([]string, width-len(row))...) }
	out := table{results.Grid{Title: format.Clean(t.Title), Notes: cleanAll(t.Notes)}, min(t.labels, width)}
	if len(t.Header) > 0 {
		out.Header = padded(t.Header)
	}
	for _, row := range t.Rows {
		out.Rows = append(out.Rows, padded(row))
	}
	return out
}

func cleanAll(texts []string) []string {
	out := make([]string, len(texts))
	for i, s := range texts {
		out[i] = format.Clean(s)
	}
	return out
}

func (t table) width() int {
	n := len(t.Header)
	for _, row := range t.Rows {
		n = max(n, len(row))
	}
	return n
}

// numeric reports, for each column of a cleaned table, whether most of its cells start with a number.
func (t table) numeric() []bool {
	numeric := make([]bool, t.width())
	for j := range numeric {
		votes := 0
		for _, row := range t.Rows {
			switch {
			case row[j] == "":
			case startsWithNumber(row[j]):
				votes++
			default:
				votes--
			}
		}
		numeric[j] = votes > 0
	}
	return numeric
}

func startsWithNumber(cell string) bool {
	rest := strings.TrimLeft(cell, "<>≤≥≈+-−. ")
	return cell == "." || strings.IndexAny(rest, "0123456789∞·"+format.Dash) == 0
}

// splitCell parts a cell's leading number from what follows, such as its range or error, so that the
// numbers of a column can stand under one another.
func splitCell(cell string) (number, rest string) {
	start := len(cell) - len(strings.TrimLeft(cell, "<>≤≥≈ "))
	if i := strings.IndexByte(cell[start:], ' '); i >= 0 {
		return cell[:start+i], cell[start+i:]
	}
	return cell, ""
}
