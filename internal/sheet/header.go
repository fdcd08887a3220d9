package sheet

import (
	"slices"
	"strings"
)

// findHeader parts the grid's rows into titles, which it drops, the header and the body.
func (t *Table) findHeader() error {
	if len(t.rows) == 0 {
		return t.fileErrorf("there are no data")
	}
	if t.HeaderRow > 0 {
		at := slices.IndexFunc(t.rows, func(r row) bool { return int(r.line) == t.HeaderRow })
		if at < 0 {
			return t.fileErrorf("`header_row` is %d, but that row is empty", t.HeaderRow)
		}
		return t.takeHeader(at)
	}
	first := firstData(t.rows)
	if first < 0 {
		return t.takeHeader(0) // so that a column's own error says what is wrong with its cells
	}
	t.body = t.rows[first:]
	if first > 0 && t.hasShortHeader(t.rows[first-1], t.body) {
		return t.takeHeader(first - 1)
	}
	if t.body[0].label().quoted && t.hasShortHeader(t.body[0], t.body[1:]) {
		return t.takeHeader(first)
	}
	columns := usedColumns(t.body)
	at, complete := namingRow(t.rows[:first], columns)
	switch {
	case !complete && numbersAreNames(t.body, columns[0]):
		return t.takeHeader(first)
	case at < 0:
		return nil
	case at > 0 && t.rows[at].gap == 0 && !isRemark(t.rows[at-1]) && covered(t.rows[at-1], columns) == covered(t.rows[at], columns):
		t.upper = &t.rows[at-1]
	}
	return t.takeHeader(at)
}

func (t *Table) takeHeader(at int) error {
	header := t.rows[at]
	t.header, t.body = &header, t.rows[at+1:]
	if len(t.body) > 1 && isUnits(t.body[0], t.body[1]) {
		t.body = t.body[1:]
	}
	if len(t.body) == 0 {
		return t.fileErrorf("there are no data below the column names in row %d", header.line)
	}
	if t.hasShortHeader(header, t.body) {
		start := header.cells[0].start
		header.cells = append([]cell{{start: start, end: start}}, header.cells...)
	}
	return nil
}

// isUnits reports whether r, which lies under the header and above next, gives the columns' units:
// in brackets, or in a row that has no label of its own.
func isUnits(r, next row) bool {
	plain := func(c cell) bool { return !c.is(filled) || isDash(c.text) }
	if every(r.cells, func(c cell) bool { return plain(c) || isBracketed(c) }) && slices.ContainsFunc(r.cells, isBracketed) {
		return true
	}
	return r.lead() > next.lead() && every(r.cells, func(c cell) bool { return plain(c) || c.is(words) && !startsLikeNumber(c.text) })
}

// isBracketed is true of "(kg)", but not of "(5)", an accountant's negative number.
func isBracketed(c cell) bool {
	text := fold(c.text)
	inner := strings.Trim(text, "()[]")
	return len(inner) == len(text)-2 && strings.IndexAny(text, "([") == 0 && classify(inner)&(value|missing) == 0
}

// firstData returns the index of the first row of values that is not part of a title, or -1.
func firstData(rows []row) int {
	isData := func(r row) bool {
		return r.has(value) || r.has(missing|faulty) && !(row{cells: r.cells[r.lead()+1:]}).has(words)
	}
	// Facts such as "Survey, 2020" may stand above a header.
	from := 0
	for i, r := range rows[:len(rows)-1] {
		if !isData(r) && r.count(words) > 1 && !isRemark(r) {
			if isData(rows[i+1]) {
				from = i
			}
			break
		}
		if !isRemark(r) && (r.count(filled) > 2 || !r.label().is(words) && (i > 0 || r.count(filled) > 1)) {
			break
		}
	}
	for i, r := range rows[from:] {
		if isData(r) && !isRemark(r) {
			return from + i
		}
	}
	return slices.IndexFunc(rows, isData)
}

// isRemark is true of a comment, and of a fact such as "Updated:, 2020-04-01".
func isRemark(r row) bool {
	label := fold(r.label().text)
	comment := strings.HasPrefix(label, "#") || strings.HasPrefix(label, "```")
	return r.label().is(words) && (comment || strings.HasSuffix(label, ":") && r.count(filled) <= 2)
}

// usedColumns returns the indices of the columns that the first rows of values fill.
func usedColumns(body []row) []int {
	var columns []int
	for i, r := range body[:min(len(body), sampleRows)] {
		if i > 0 && (!r.has(value) || isRemark(r)) {
			continue
		}
		for j, c := range r.cells {
			if c.is(filled) {
				columns = append(columns, j)
			}
		}
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}

// covered counts the columns in which r has something. The first of several does not count: a
// title fills it, and a header need not.
func covered(r row, columns []int) int {
	n := 0
	for _, j := range columns[min(1, len(columns)-1):] {
		if j >= len(r.cells) {
			break
		}
		if r.cells[j].is(filled) {
			n++
		}
	}
	return n
}

// namingRow returns the index of the last of the rows that name most columns, or -1, and whether
// it names them all.
func namingRow(above []row, columns []int) (at int, complete bool) {
	at, most := -1, 1
	for i, r := range above {
		// A comment is the header only if nothing else is, as in files that NumPy writes.
		yields := isRemark(r) && (at >= 0 && !isRemark(above[at]) || len(r.cells) > columns[len(columns)-1]+1)
		units := at >= 0 && at == i-1 && isUnits(r, r)
		if n := covered(r, columns); n >= most && !yields && !units {
			at, most = i, n
		}
	}
	return at, at >= 0 && most >= len(columns)-1
}

// numbersAreNames reports whether the first row, though it holds values, is a header such as
// "age, 1982, 1983". corner is the index of the first column.
func numbersAreNames(rows []row, corner int) bool {
	top, below := rows[0], rows[1:min(len(rows), sampleRows)]
	if len(below) == 0 || top.at(corner).is(value|missing) || startsLikeNumber(top.at(corner).text) || len(top.cells) <= corner+1 {
		return false
	}
	names := slices.DeleteFunc(slices.Clone(top.cells[corner+1:]), func(c cell) bool { return !c.is(filled) })
	labels := column(below, corner)
	unquoted := func(c cell) bool { return c.is(value) && !c.quoted }
	fractional := func(c cell) bool { return c.is(number) && !allDigits(fold(c.text)) }
	switch {
	case !slices.ContainsFunc(names, unquoted) && slices.ContainsFunc(below[0].cells, unquoted) && top.at(corner).quoted,
		sameTexts(names, labels):
		return true
	case len(names) < 2 || !ordered(names) || slices.ContainsFunc(names, fractional) || !labels[0].is(filled):
		return false
	}
	const earliestYear = 1500
	years := names[0].is(calendar) || names[0].roughly() > earliestYear
	if labels[0].is(value) {
		return ordered(labels) && (years || !slices.ContainsFunc(labels, fractional))
	}
	// Above rows that are named in words, "egg, 0, 1, 2" is as likely to be data.
	return !top.at(corner).is(filled) || names[0].is(calendar) || consecutive(names) && (years || len(names) == len(below))
}

// hasShortHeader reports whether header lacks the cell above the row names, as R's write.table
// leaves it. Rows also outgrow their header through an unquoted 1,234 or an unnamed last column,
// and shifting the names would then misread every column, so this asks for positive signs.
func (t *Table) hasShortHeader(header row, body []row) bool {
	width := len(header.cells)
	if t.worksheet != "" || header.count(filled) != width || slices.ContainsFunc(body, func(r row) bool { return len(r.cells) != width+1 }) ||
		!slices.ContainsFunc(body, func(r row) bool { return r.cells[width].is(filled) }) {
		return false
	}
	labels := column(body, 0)
	switch {
	case sameTexts(header.cells, labels):
		return true
	case every(labels, func(c cell) bool { return c.quoted }) && header.cells[0].quoted && !labels[0].is(words):
		return true
	case t.separator == ',' && every(body, hasSplitNumber):
		return false
	}
	// A single name above two columns may be a title.
	return isCounter(labels) || (width > 1 || header.cells[0].quoted) && every(labels, func(c cell) bool { return c.is(words) })
}

// hasSplitNumber reports whether two neighbouring cells may be one number cut at its comma.
func hasSplitNumber(r row) bool { return splitNumber(r, number) >= 0 }

// splitNumber returns the index of the first cell that makes a number of the given kind when it
// is joined to the next by a comma, or -1.
func splitNumber(r row, of kind) int {
	for j := range len(r.cells) - 1 {
		a, b := r.cells[j], r.cells[j+1]
		if a.is(number) && b.is(number) && !a.quoted && !b.quoted && a.end+1 == b.start && numberKind(a.text+","+b.text)&of != 0 {
			return j
		}
	}
	return -1
}
