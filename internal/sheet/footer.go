package sheet

import (
	"math"
	"slices"
	"strings"
	"unicode"
)

// The words that mark a row or column as something other than data.
var (
	totalWords = []string{"total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "totaal", "totale",
		"計", "合計", "総計", "小計", "総数"}
	meanWords  = []string{"mean", "average", "median", "mittelwert", "moyenne", "平均", "平均値", "中央値"}
	noteStarts = []string{"#", "*", "※", "†", "note", "source", "注", "出典", "資料", "備考"}
)

// isOneOf reports whether a label is one of the words, alone or before a remark, as in "Total (t)".
func isOneOf(label cell, known []string) bool {
	if !label.is(words) {
		return false
	}
	text := fold(label.text)
	if at := strings.IndexAny(text, "(:[*0123456789"); at > 0 && (!isDigit(text[at]) || text[at-1] == ' ') {
		text = text[:at]
	}
	text = squeeze(text, "")
	return slices.ContainsFunc(known, func(word string) bool { return text == strings.ReplaceAll(word, " ", "") })
}

// dropFooter leaves out the totals and notes at the foot of the table, unless last_row says
// where the data end.
func (t *Table) dropFooter() error {
	if t.LastRow > 0 {
		return nil
	}
	end := len(t.body)
	for end > 1 && (!t.body[end-1].has(value|missing|faulty) || isRemark(t.body[end-1]) || isOneOf(t.body[end-1].label(), totalWords)) {
		end--
	}
	// Rows at the end with only a label are data with missing values, up to the first sure sign.
	top := t.body[0]
	keyed := top.label().is(value) && top.count(filled) > 1
	for ; end < len(t.body); end++ {
		r := t.body[end]
		label := fold(r.label().text)
		marked := isRemark(r) || isOneOf(r.label(), totalWords) ||
			slices.ContainsFunc(noteStarts, func(start string) bool { return strings.HasPrefix(label, start) })
		outOfPlace := r.gap > 0 && (top.count(filled) > 1 || strings.Contains(label, " ")) || keyed && r.lead() <= top.lead()
		if marked || outOfPlace && !(startsLikeNumber(label) && !strings.Contains(label, " ")) {
			break
		}
	}
	t.body = t.body[:end]
	return nil
}

// checkSummaries refuses rows among the data that may be totals, means or headings.
func (t *Table) checkSummaries() error {
	key, last := t.columns[0], len(t.body)-1
	keyed := len(t.columns) > 1 && t.holdsValues(key) && t.census[key].count(value) > 1
	afterRowNames := t.hasRowNames()
	for i, r := range t.body {
		label := r.at(key)
		if afterRowNames && !label.is(words) {
			label = r.at(t.columns[1])
		}
		vouched := int(r.line) == t.LastRow
		summary := i > 0 && (isOneOf(label, totalWords) || isOneOf(label, meanWords) && t.LastRow == 0)
		// Among years or ages, a word is a heading or a summary; "3+" is a plus group.
		stray := keyed && r.at(key).is(words) && !strings.ContainsFunc(label.text, unicode.IsDigit) &&
			(!r.has(value|missing) && i > 0 || i == last && t.LastRow == 0)
		if vouched || !summary && !stray || t.namesColumn(label.text) && r.has(value) {
			continue
		}
		e := t.cellErrorf(r, r.lead(), "%s looks like a total, a summary or a heading, not like data", quote(label.text))
		if i == last {
			return e.Hintf("set `last_row: %d` to leave the row out, or `last_row: %d` to keep it", t.body[i-1].line, r.line)
		}
		return e.Hintf("remove the row, or set `last_row: %d` if the data end above it", t.body[i-1].line)
	}
	if what := t.lastRowSummary(); what != "" && t.LastRow == 0 {
		r := t.body[last]
		return t.cellErrorf(r, r.lead(), "the last row is the %s of the rows above, so it may not be data", what).
			Hintf("set `last_row: %d` to leave the row out, or `last_row: %d` to keep it", t.body[last-1].line, r.line)
	}
	return nil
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
	isSum, isMean, telling := true, last.lead() > t.columns[0], false
	for _, j := range t.columns {
		c := last.at(j)
		if !c.is(filled) {
			continue
		}
		if !c.is(number) || !isSum && !isMean {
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
		isSum, isMean = isSum && agrees(c.roughly(), sum), isMean && agrees(c.roughly(), sum/float64(terms))
	}
	switch {
	case telling && isSum:
		return "sum"
	case telling && isMean:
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
