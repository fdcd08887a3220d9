package sheet

import (
	"slices"
	"strings"
)

// isTotal is true of a label such as "Total" or "合計（トン）".
func isTotal(label cell) bool {
	switch keyword(label) {
	case "total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt", "totaal", "totale", "計", "合計", "総計", "小計", "総数":
		return true
	}
	return false
}

// mayBeSummary is true of labels that are less sure than isTotal's, such as "Mean" or "Total catch".
func mayBeSummary(label cell) bool {
	word := keyword(label)
	switch word {
	case "mean", "average", "median", "mittelwert", "moyenne", "平均", "平均値", "中央値":
		return true
	}
	return strings.HasPrefix(word, "total") || slices.ContainsFunc([]string{"total", "average", "合計", "平均"}, func(end string) bool { return strings.HasSuffix(word, end) })
}

// isRemarks is true of the heading of a column of remarks.
func isRemarks(heading cell) bool {
	return slices.Contains([]string{"remark", "remarks", "note", "notes", "comment", "comments", "備考", "メモ"}, keyword(heading))
}

// keyword returns a label's words without spaces, up to a bracket, a colon or a number.
func keyword(label cell) string {
	if !label.is(words) {
		return ""
	}
	text := fold(label.text)
	if at := strings.IndexAny(text, "(:[*0123456789"); at > 0 && (!isDigit(text[at]) || text[at-1] == ' ') {
		text = text[:at]
	}
	return strings.ReplaceAll(text, " ", "")
}

// isNote is true of a row that is marked as a comment or a footnote. "source" alone is not one:
// it may be a patch beside a sink.
func isNote(r row) bool {
	if !r.label().is(words) {
		return false
	}
	label := fold(r.label().text)
	starts := func(prefixes ...string) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(label, prefix) })
	}
	return isRemark(r) || starts("*", "※", "†", "(注", "出典") || starts("note", "source", "注", "資料", "備考") && strings.ContainsAny(label, ":)")
}
