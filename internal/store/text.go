package store

import (
	"bufio"
	"encoding/json"
	"io"
	"strings"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

// dialect is a way of writing rows as text.
type dialect struct {
	before    []string // what precedes each column's value
	end, null string
	quote     func(string) string
}

// eachRow hands each row of b, as text, to emit.
func (d dialect) eachRow(b batch, emit func(row []byte) error) error {
	fixed := make([][]byte, len(b.columns))
	for i, c := range b.columns {
		if c.constant() {
			fixed[i] = d.appendCell([]byte{}, c, 0)
		}
	}
	var line []byte
	for row := range b.rows {
		line = line[:0]
		for i, c := range b.columns {
			line = append(line, d.before[i]...)
			if fixed[i] != nil {
				line = append(line, fixed[i]...)
			} else {
				line = d.appendCell(line, c, row)
			}
		}
		line = append(line, d.end...)
		if err := emit(line); err != nil {
			return err
		}
	}
	return nil
}

func (d dialect) appendCell(line []byte, c cells, row int) []byte {
	switch {
	case c.texts != nil && c.text(row) != "":
		return append(line, d.quote(c.text(row))...)
	case c.texts == nil && defined(c.number(row)):
		return appendNumber(line, c.number(row))
	}
	return append(line, d.null...)
}

type csvEncoder struct {
	out *sink
	dialect
}

// quoteCSV quotes all text, so that none is split by a spreadsheet that is set to semicolons.
func quoteCSV(s string) string {
	return `"` + strings.ReplaceAll(format.CSVCell(s), `"`, `""`) + `"`
}

func newCSV(out *sink, columns []column) (encoder, error) {
	d := dialect{before: make([]string, len(columns)), end: "\r\n", quote: quoteCSV}
	// Without the byte-order mark, a Japanese Excel reads the file as Shift JIS.
	heading := "\uFEFF"
	for i, c := range columns {
		if i > 0 {
			d.before[i] = ","
		}
		heading += d.before[i] + quoteCSV(c.name)
	}
	_, err := io.WriteString(out, heading+d.end)
	return csvEncoder{out, d}, err
}

func (e csvEncoder) write(group []batch, _ int) error {
	for _, b := range group {
		if err := e.eachRow(b, func(row []byte) error { _, err := e.out.Write(row); return err }); err != nil {
			return err
		}
	}
	return nil
}

func (csvEncoder) close() error { return nil }

func quoteJSON(s string) string {
	var b strings.Builder
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false) // keeps the arrow in sensitivity[A->B] readable
	_ = encoder.Encode(s)        // a string always encodes
	return strings.TrimSuffix(b.String(), "\n")
}

// WriteJSON writes a run as one line: its name as "scenario", then the rows of "summary",
// "analysis" and each further table, with the column names of the files.
func WriteJSON(w io.Writer, run *results.Run) error {
	l := newLayout(&run.Header)
	return writeJSON(w, run.Name, append([]filled{l.summary().fill(run.Arms)}, l.final(run)...))
}

// WriteTrajectoriesJSON writes the course of one replicate in some arms as one line, in the form of
// WriteJSON, with the table "trajectories".
func WriteTrajectoriesJSON(w io.Writer, h *results.Header, arms []results.Arm, replicate int) error {
	return writeJSON(w, h.Name, []filled{newLayout(h).trajectories([]int{replicate}).fill(arms)})
}

func writeJSON(w io.Writer, scenario string, tables []filled) error {
	out := bufio.NewWriter(w) // it keeps its first error for Flush
	_, _ = out.WriteString(`{"scenario":` + quoteJSON(scenario))
	for _, t := range tables {
		if err := writeJSONTable(out, t); err != nil {
			return err
		}
	}
	_, _ = out.WriteString("}\n")
	return out.Flush()
}

func writeJSONTable(out *bufio.Writer, t filled) error {
	d := dialect{end: "}", null: "null", quote: quoteJSON}
	for _, c := range t.columns {
		d.before = append(d.before, ","+quoteJSON(c.name)+":")
	}
	d.before[0] = ",{" + d.before[0][1:]
	_, _ = out.WriteString("," + quoteJSON(t.name) + ":[")
	skip := 1 // the first row's comma
	for _, b := range t.batches {
		err := d.eachRow(b, func(row []byte) error {
			_, err := out.Write(row[skip:])
			skip = 0
			return err
		})
		if err != nil {
			return err
		}
	}
	return out.WriteByte(']')
}
