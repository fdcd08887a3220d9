package sheet

import "slices"

// checkWidths refuses rows whose cells may have slipped into the wrong columns.
func (t *Table) checkWidths() error {
	if t.worksheet != "" {
		return nil
	}
	model := t.body[0]
	if t.header != nil {
		model = *t.header
	}
	width := len(model.cells)
	someFit := slices.ContainsFunc(t.body, func(r row) bool { return len(r.cells) == width })
	for _, r := range t.body {
		if len(r.cells) == width && t.spillsIntoLast(r) {
			return t.namedErrorf(r, width-2, "", "%s may be one number, cut at its comma", quote(t.text[r.cells[width-2].start:r.cells[width-1].end])).
				Hintf("remove the comma or quote the number; if the last column holds data, name it for what it holds")
		}
		if len(r.cells) == width || len(r.cells) < width && t.separator != ' ' {
			continue
		}
		// Blank cells at the end are harmless, unless a cut 1,234 may have pushed them there.
		cut := splitNumber(r, eitherNumber|pointNumber)
		if len(r.cells) > width && !(row{cells: r.cells[width:]}).has(filled) && (t.separator != ',' || !someFit || cut < 0) {
			continue
		}
		e := t.namedErrorf(r, min(width, len(r.cells)), "", "this row has %d cells, but row %d has %d", len(r.cells), model.line, width)
		switch {
		case t.separator == ' ':
			return e.Hintf("where spaces part the cells, write NA for a missing value and quote a name that has a space")
		case t.separator == ',' && hasSplitNumber(r):
			return e.Hintf("if a number has a comma in it, remove the comma or quote the number; otherwise give every column a name")
		}
		return e.Hintf("give every column a name, or set `header_row` or `delimiter` if the table was misjudged")
	}
	return nil
}

// spillsIntoLast reports whether an unquoted 1,234 seems to end in a last column that is not meant
// for numbers.
func (t *Table) spillsIntoLast(r row) bool {
	last := len(r.cells) - 1
	return t.separator == ',' && t.header != nil && last > 0 && (t.name(last) == "" || isRemarks(t.header.at(last))) &&
		splitNumber(row{cells: r.cells[last-1:]}, eitherNumber) == 0
}

// findColumns counts the kinds of cell in each column, and leaves out the empty columns.
func (t *Table) findColumns() error {
	width := 0
	if t.header != nil {
		width = len(t.header.cells)
	}
	for _, r := range t.body {
		width = max(width, len(r.cells))
	}
	t.census = make([]kinds, width)
	for _, r := range t.body {
		for j, c := range r.cells {
			t.census[j].add(c)
		}
	}
	for j := range t.census {
		if t.name(j) != "" || t.census[j].count(filled) > 0 {
			t.columns = append(t.columns, j)
		}
	}
	if len(t.columns) > maxCells/len(t.body) {
		return t.fileErrorf("%v", errTooManyCells)
	}
	return nil
}

// holdsValues reports whether a column is one of numbers or dates, perhaps with some mistakes.
func (t *Table) holdsValues(j int) bool {
	values := t.census[j].count(value)
	return values > 0 && values >= t.census[j].count(words)
}

// hasRowNames reports whether the first column is the row names of R or pandas: it has no name,
// or the one that they give to such a column on reading it back.
func (t *Table) hasRowNames() bool {
	if t.header == nil || len(t.columns) < 2 {
		return false
	}
	name := t.name(t.columns[0])
	return name == "" || slices.Contains([]string{"X", "...1", "Unnamed: 0"}, name) && isCounter(column(t.body, t.columns[0]))
}

// restoreGaps puts back the blank rows within a single column, where nothing else holds the place
// of a missing value. Among several columns, a blank row is only spacing.
func (t *Table) restoreGaps() {
	if len(t.columns) > 1 {
		return
	}
	rows := make([]row, 0, len(t.body))
	for i, r := range t.body {
		for gap := r.gap; gap > 0 && (i > 0 || t.header != nil); gap-- {
			rows = append(rows, row{line: r.line - gap})
		}
		rows = append(rows, r)
	}
	if last := rows[len(rows)-1].line; last == t.rows[len(t.rows)-1].line {
		for line := last + 1; line <= t.lastEmpty; line++ {
			rows = append(rows, row{line: line})
		}
	}
	t.body = rows
}
