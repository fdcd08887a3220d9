package sheet

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"example.com/redd/internal/diag"
)

// dropFooter leaves out the totals and notes at the foot of the table, unless last_row says
// where the data end.
func (t *Table) dropFooter() error {
	top := t.body[0]
	if t.LastRow > 0 || isNote(top) || isTotal(top.label()) {
		return nil
	}
	// A marked row with values, such as "*2010, 5", may be data unless it reads as a sentence.
	marked := func(r row) bool {
		return isTotal(r.label()) || isNote(r) && (!r.has(value) || strings.ContainsAny(fold(r.label().text), " :"))
	}
	end := len(t.body)
	for end > 1 && (!t.body[end-1].has(value|missing|faulty) || marked(t.body[end-1])) {
		end--
	}
	// Rows at the end with only a word are data with missing values, up to the first sure sign.
	wide := top.count(filled) > 1
	for ; end < len(t.body); end++ {
		r := t.body[end]
		label := r.label().text
		sentence := strings.Contains(label, " ")
		keyless := top.label().is(value) && r.lead() <= top.lead()
		alone := r.count(filled) == 1
		phrase := sentence && (r.gap > 0 || wide && (keyless || alone))
		word := wide && alone && (r.gap > 0 || keyless) && !startsLikeNumber(label)
		if marked(r) || phrase || word {
			break
		}
	}
	t.body = t.body[:end]
	return nil
}

// checkSummaries refuses rows among the data that may be totals, means, notes or headings.
func (t *Table) checkSummaries() error {
	last := len(t.body) - 1
	i, j := t.firstSuspect()
	var e *diag.Error
	if i >= 0 {
		e = t.cellErrorf(t.body[i], j, "%s looks like a summary, a note or a heading, not like data", quote(t.body[i].at(j).text))
	} else if what := t.lastRowSummary(); what != "" && t.LastRow == 0 {
		i = last
		e = t.cellErrorf(t.body[i], t.body[i].lead(), "the last row is the %s of the rows above, so it may not be data", what)
	}
	switch {
	case e == nil:
		return nil
	case i == 0:
		return e.Hintf("remove the row, or relabel it")
	case i == last:
		return e.Hintf("set `last_row: %d` to leave the row out, or `last_row: %d` to keep it", t.body[i-1].line, t.body[i].line)
	}
	return e.Hintf("remove or relabel the row, or set `last_row: %d` if the data end above it", t.body[i-1].line)
}

// firstSuspect returns the indices in the body of the first cell that marks its row as something
// other than data, or -1.
func (t *Table) firstSuspect() (i, j int) {
	top, bottom := t.body[0], t.body[len(t.body)-1]
	key := t.columns[0]
	keyed := len(t.columns) > 1 && t.holdsValues(key) && t.census[key].count(value) > 1
	keysEnd := len(t.body)
	for keyed && !t.body[keysEnd-1].at(key).is(value) {
		keysEnd--
	}
	topIsNote := isNote(top)
	for i, r := range t.body {
		j := slices.IndexFunc(r.cells, func(c cell) bool { return c.is(words) })
		if j < 0 || int(r.line) == t.LastRow {
			continue
		}
		// "total" throughout a column is a kind of measurement.
		if at := slices.IndexFunc(r.cells, isTotal); at >= 0 && (!isTotal(top.at(at)) || !isTotal(bottom.at(at))) {
			return i, at
		}
		if i == 0 {
			continue
		}
		// Among years or ages, a word is a heading or a summary; "3+" and "age3" are plus groups.
		label := r.cells[j]
		_, isYear := timeAsDate(label)
		stray := keyed && j == key && !isYear && !startsLikeNumber(label.text)
		wordy := strings.Contains(label.text, " ") || !strings.ContainsFunc(label.text, unicode.IsDigit)
		summary := t.LastRow == 0 && (mayBeSummary(label) && !mayBeSummary(top.at(j)) || stray && wordy && i >= keysEnd)
		if isNote(r) && !topIsNote || stray && !r.has(value|missing) || summary && !t.namesColumn(label.text) {
			return i, j
		}
	}
	return -1, -1
}

func (t *Table) namesColumn(label string) bool {
	return slices.ContainsFunc(t.columns[1:], func(j int) bool { return t.name(j) == label })
}

// lastRowSummary returns "sum" or "mean" if every cell of the last row is that of its column.
func (t *Table) lastRowSummary() string {
	// Fewer terms, as in 1, 2, 3, match by chance too often. So does a mean, unless the row also
	// lacks the label that the others have.
	const fewestTerms = 3
	above, last := t.body[:len(t.body)-1], t.body[len(t.body)-1]
	asSum, asMean, telling := true, last.lead() > t.columns[0], false
	for _, j := range t.columns {
		c := last.at(j)
		if !c.is(filled) || j == t.columns[0] && c.is(words) {
			continue
		}
		if !c.is(number) || !asSum && !asMean {
			return ""
		}
		sum, terms, nonzero := 0.0, 0, 0
		for _, r := range above {
			if c := r.at(j); c.is(number) {
				x := c.roughly()
				if sum, terms = sum+x, terms+1; x != 0 {
					nonzero++
				}
			}
		}
		telling = telling || nonzero >= fewestTerms
		asSum, asMean = asSum && agrees(c.roughly(), sum), asMean && agrees(c.roughly(), sum/float64(terms))
	}
	switch {
	case telling && asSum:
		return "sum"
	case telling && asMean:
		return "mean"
	}
	return ""
}

// agrees allows for the rounding of what a spreadsheet shows, which whole numbers are spared.
func agrees(shown, exact float64) bool {
	tolerance := 1e-3
	if exact == math.Trunc(exact) {
		tolerance = 0
	}
	return math.Abs(shown-exact) <= tolerance*math.Abs(exact)
}
