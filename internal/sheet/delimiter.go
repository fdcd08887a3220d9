package sheet

import "slices"

// How much of a file is tried with each delimiter.
const (
	sampleRows  = 200
	sampleCells = 20_000
)

// sample splits the first rows that may belong to the table. A faulty quotation ends it early.
func (s splitter) sample(delimiter byte, set settings) []row {
	s.delimiter = delimiter
	var rows []row
	for cells := 0; s.more() && len(rows) < sampleRows && cells < sampleCells; {
		r, err := s.next()
		if set.LastRow > 0 && int(r.line) > set.LastRow {
			break
		}
		if int(r.line) >= set.HeaderRow && r.has(filled) {
			rows, cells = append(rows, r), cells+len(r.cells)
		}
		if err != nil || len(r.cells) > maxColumns {
			break
		}
	}
	return rows
}

// detectDelimiter chooses the delimiter under which most of the text is numbers and dates.
// Counting delimiters instead would be misled by decimal commas, titles and remarks.
func detectDelimiter(start splitter, set settings) (byte, error) {
	var best byte
	var bestRows []row
	bestScore := -1
	for _, delimiter := range []byte("\t;|, ") {
		rows := start.sample(delimiter, set)
		if score := legibility(rows, delimiter); score > bestScore {
			best, bestRows, bestScore = delimiter, rows, score
		}
	}
	if !slices.ContainsFunc(bestRows, func(r row) bool { return len(r.cells) > 1 }) {
		return 0, nil
	}
	if best == ',' || best == ' ' {
		return start.unlessOneColumn(best, bestRows, set)
	}
	return best, nil
}

// legibility counts the bytes of cells that are values. In a tie, a delimiter that parts a value
// from another cell beats one that does not.
func legibility(rows []row, delimiter byte) int {
	bytes, parts := 0, 0
	for _, r := range rows {
		if r.has(value) && r.count(filled) > 1 {
			parts = 1
		}
		// Spaces also part the words of "plot 12 north".
		if delimiter == ' ' && slices.ContainsFunc(r.cells[1:], func(c cell) bool { return c.is(words) && !c.quoted }) {
			continue
		}
		for _, c := range r.cells {
			if c.is(value | missing) {
				bytes += len(c.text) + 1
			}
		}
	}
	return 2*bytes + parts
}

// unlessOneColumn returns 0 in place of a comma or a space that lies within the values of a single
// column, as in 0,5 and 1 234.
func (s splitter) unlessOneColumn(delimiter byte, split []row, set settings) (byte, error) {
	whole := s.sample(0, set)
	first := slices.IndexFunc(whole, func(r row) bool { return r.has(value | missing) })
	if first < 0 || len(whole) != len(split) {
		return delimiter, nil
	}
	rising, parted := true, false // rising: as a column of years or of row numbers would be
	for i, r := range split {
		switch {
		case whole[i].has(value | missing):
			parted = parted || len(r.cells) > 1
			rising = rising && len(r.cells) == 2 && (i == first || r.at(0).roughly() > split[i-1].at(0).roughly())
		case r.has(value) && !r.has(words):
			return delimiter, nil
		case i > first && r.has(value) && len(r.cells) == len(split[first].cells) && len(r.cells) > 1:
			return delimiter, nil
		}
	}
	switch {
	case !parted, whole[first].has(calendar):
		return 0, nil
	case first > 0 && len(split[first-1].cells) > 1 && len(split[first-1].cells) >= len(split[first].cells) && delimiter == ',':
		return delimiter, nil
	case set.decimal == ',' && delimiter == ',':
		return 0, nil
	case first == 0 || delimiter == ' ' && len(split[first-1].cells) == len(split[first].cells):
		return delimiter, nil
	case rising && set.decimal == 0:
		return 0, s.namedErrorf(whole[first], 0, "", "%s may be one number or two cells", quote(whole[first].at(0).text)).
			Hintf("for one number, set `decimal: point` or `decimal: comma`; for two cells, give each column a name")
	}
	return 0, nil
}
