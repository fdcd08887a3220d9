// Package store writes the results of a run: Parquet tables with their Arrow and CSV copies, the
// JSON form, and the results folder, whose files are replaced all together or not at all.
package store

import (
	"math"
	"strconv"
)

type kind int

const (
	number  kind = iota // a float64, null unless it is finite
	integer             // an int64, held here as a float64
	text                // null if it is empty
)

type column struct {
	name string
	kind kind
}

// cells is a stretch of one column. A single entry stands for every row, so that the case and
// policy of a million replicates cost nothing until they are encoded.
type cells struct {
	numbers []float64
	texts   []string
}

func oneNumber(x float64) cells { return cells{numbers: []float64{x}} }
func oneText(s string) cells    { return cells{texts: []string{s}} }

func (c cells) number(row int) float64 { return c.numbers[min(row, len(c.numbers)-1)] }
func (c cells) text(row int) string    { return c.texts[min(row, len(c.texts)-1)] }
func (c cells) constant() bool         { return len(c.numbers)+len(c.texts) == 1 }

func (c cells) slice(from, to int) cells {
	switch {
	case c.constant():
		return c
	case c.texts != nil:
		return cells{texts: c.texts[from:to]}
	}
	return cells{numbers: c.numbers[from:to]}
}

// batch is a run of rows that belong to one arm. It shares its memory with the results.
type batch struct {
	rows    int
	columns []cells
}

func (b batch) slice(from, to int) batch {
	part := batch{rows: to - from, columns: make([]cells, len(b.columns))}
	for i, c := range b.columns {
		part.columns[i] = c.slice(from, to)
	}
	return part
}

// encoder writes one table in one format.
type encoder interface {
	// write writes one row group, which holds rows rows in all.
	write(group []batch, rows int) error
	close() error
}

// grouper gathers batches into row groups of bounded size. Where a group ends depends only on the
// rows, so the same data give the same bytes.
type grouper struct {
	encoder
	limit      int // rows in a group
	pending    []batch
	rows, cost int
}

const (
	groupCells = 1 << 21 // 16 MB of numbers
	batchCost  = 8       // a batch's own bookkeeping, in rows
)

func newGrouper(e encoder, columns int) *grouper {
	return &grouper{encoder: e, limit: max(groupCells/columns, 256)}
}

func (g *grouper) add(batches []batch) error {
	for _, b := range batches {
		for from := 0; from < b.rows; {
			rows := min(b.rows-from, g.limit-g.cost)
			g.pending = append(g.pending, b.slice(from, from+rows))
			from, g.rows, g.cost = from+rows, g.rows+rows, g.cost+rows+batchCost
			if g.cost >= g.limit {
				if err := g.flush(); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (g *grouper) flush() error {
	group, rows := g.pending, g.rows
	g.pending, g.rows, g.cost = nil, 0, 0
	if rows == 0 {
		return nil
	}
	return g.write(group, rows)
}

func (g *grouper) close() error {
	if err := g.flush(); err != nil {
		return err
	}
	return g.encoder.close()
}

// defined reports whether x is stored as a number. JSON has no infinity, so for the formats to
// agree it is null in all of them.
func defined(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// appendNumber appends the shortest text that reads back as exactly x.
func appendNumber(b []byte, x float64) []byte {
	if size := math.Abs(x); size != 0 && (size < 1e-5 || size >= 1e16) {
		return strconv.AppendFloat(b, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(b, x, 'f', -1, 64)
}
