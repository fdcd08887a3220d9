package sheet

import (
	"bytes"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/textfile"
)

// readText decodes a text file and splits it into cells.
func readText(name string, raw []byte, set settings) (grid, error) {
	// Count first, since an index of lines is far larger than their ends are.
	if max(bytes.Count(raw, []byte("\n")), bytes.Count(raw, []byte("\r"))) > maxRows {
		return grid{}, diag.Errorf(diag.Pos{Source: diag.NewSource(name, "")}, "%v", errTooManyRows)
	}
	text, err := textfile.Decode(name, raw, set.Encoding)
	if err != nil {
		return grid{}, err
	}
	g := grid{source: diag.NewSource(name, text), text: text}
	start := splitter{grid: &g, line: 1}
	declared := start.declaredDelimiter()
	switch {
	case set.delimiter != 0:
		g.separator = set.delimiter
	case declared != 0:
		g.separator = declared
	default:
		if g.separator, err = detectDelimiter(start, set); err != nil {
			return g, err
		}
	}
	start.delimiter = g.separator
	var all collector
	for s := start; s.more() && (set.LastRow == 0 || int(s.line) <= set.LastRow); {
		r, err := s.next()
		if err != nil {
			return g, err
		}
		if len(r.cells) == 1 && r.cells[0].quoted && !r.has(filled) {
			g.lastEmpty = r.line
		}
		if err := all.add(r); err != nil {
			return g, g.fileErrorf("%v", err)
		}
	}
	g.rows = all.rows
	return g, nil
}

// splitter cuts text into rows. encoding/csv would not do: it drops blank lines, which are gaps in
// a series, and does not tell which cells were quoted, which is how R marks its row names.
type splitter struct {
	*grid
	delimiter byte // 0 keeps each line whole; a space stands for any run of spaces and tabs
	at        int
	line      int32
	width     int // of the previous row
}

func (s *splitter) more() bool { return s.at < len(s.text) }

// declaredDelimiter consumes Excel's first line "sep=;", if there is one.
func (s *splitter) declaredDelimiter() byte {
	first, _, _ := strings.Cut(s.text, "\n")
	mark, ok := strings.CutPrefix(strings.ToLower(strings.Trim(first, `"`)), "sep=")
	if !ok || mark == "" || !strings.Contains(delimiterMarks, mark[:1]) {
		return 0
	}
	s.at, s.line = len(first)+1, 2
	return mark[0]
}

func (s *splitter) next() (row, error) {
	r := row{line: s.line, offset: int32(s.at), cells: make([]cell, 0, s.width)}
	for len(r.cells) <= maxColumns {
		s.skipSpaces()
		if s.delimiter == ' ' && s.atLineEnd() {
			break
		}
		c, problem := s.cell(len(r.cells))
		r.cells = append(r.cells, c)
		if problem != "" {
			return r, s.namedErrorf(r, len(r.cells)-1, "", "%s", problem).Hintf("close the quotation, or remove the mark")
		}
		if s.atLineEnd() {
			break
		}
		if s.delimiter != ' ' {
			s.at++
		}
	}
	s.at, s.line, s.width = s.at+1, s.line+1, len(r.cells)
	return r, nil
}

func (s *splitter) atLineEnd() bool { return !s.more() || s.text[s.at] == '\n' }

func (s *splitter) atCellEnd() bool {
	return s.atLineEnd() || s.text[s.at] == s.delimiter || s.delimiter == ' ' && s.text[s.at] == '\t'
}

func (s *splitter) skipSpaces() {
	for s.more() && (s.text[s.at] == ' ' || s.text[s.at] == '\t' && s.delimiter != '\t') {
		s.at++
	}
}

// cell reads the cell with the given index in its row, and says what is wrong with its quotation.
func (s *splitter) cell(index int) (c cell, problem string) {
	start := s.at
	if s.more() && s.text[start] == '"' {
		mark := cell{start: int32(start), end: int32(start + 1)}
		closing := closingQuote(s.text, start+1)
		if closing < 0 {
			return mark, "this quotation mark is never closed"
		}
		inner := s.text[start+1 : closing]
		if s.at = closing + 1; s.delimiter != ' ' {
			s.skipSpaces()
		}
		lines := strings.Count(inner, "\n")
		switch {
		case lines > 0 && (!s.atCellEnd() || s.swallowsRow(inner, index)):
			return mark, "this quotation mark is not closed on its row"
		case s.atCellEnd():
			c = newCell(strings.ReplaceAll(inner, `""`, `"`))
			c.start, c.end, c.quoted = int32(start), int32(closing+1), true
			s.line += int32(lines)
			return c, ""
		}
		// Text follows the closing mark, as in a title: the marks are part of the cell.
	}
	for !s.atCellEnd() {
		s.at++
	}
	c = newCell(s.text[start:s.at])
	c.start, c.end = int32(start), int32(s.at)
	return c, ""
}

// closingQuote returns the offset of the next quotation mark that is not doubled, or -1.
func closingQuote(text string, from int) int {
	for i := from; i < len(text); i++ {
		if text[i] == '"' {
			if !strings.HasPrefix(text[i+1:], `"`) {
				return i
			}
			i++
		}
	}
	return -1
}

// swallowsRow reports whether a quoted cell of several lines ends in what looks like the start of
// another row. Two stray marks, such as ditto marks, would otherwise hide the rows between them.
func (s *splitter) swallowsRow(inner string, index int) bool {
	last := inner[strings.LastIndexByte(inner, '\n')+1:]
	parts := strings.Split(last, string(rune(s.delimiter)))
	if index == 0 || len(parts) != index+1 {
		return false
	}
	for _, part := range parts[:index] {
		if newCell(part).is(value) {
			return true
		}
	}
	return false
}
