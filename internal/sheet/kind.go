package sheet

import (
	"math/bits"
	"strings"

	"golang.org/x/text/width"
)

// kind is what a cell holds, judged from its text alone. A kind may be a union; a blank cell has none.
type kind uint8

const (
	missing      kind = 1 << iota // NA and the like
	faulty                        // in the place of a number, but neither one nor missing: #DIV/0!, Inf, a dash
	plainNumber                   // the same under either decimal mark, or stored as a number in a workbook
	pointNumber                   // a number only if the decimal mark is a point: 0.5
	commaNumber                   // a number only if it is a comma: 0,5
	eitherNumber                  // a different number under each: 1,234
	calendar                      // a date, or a year such as 2001年
	words

	number = plainNumber | pointNumber | commaNumber | eitherNumber
	value  = number | calendar
	filled = ^kind(0)
)

func (c cell) is(of kind) bool { return c.kind&of != 0 }

// kinds counts cells by kind.
type kinds [8]int

func (k *kinds) add(c cell) {
	if c.is(filled) {
		k[bits.TrailingZeros8(uint8(c.kind))]++
	}
}

func (k *kinds) count(of kind) int {
	n := 0
	for bit, count := range k {
		if of&(1<<bit) != 0 {
			n += count
		}
	}
	return n
}

// newCell trims and classifies a cell's text.
func newCell(text string) cell {
	text = strings.TrimFunc(text, invisible)
	return cell{text: text, kind: classify(text)}
}

func classify(text string) kind {
	if text == "" {
		return 0
	}
	if k := numberKind(text); k != 0 {
		return k
	}
	if text == "Na" {
		return words // sodium
	}
	switch folded := fold(text); folded {
	case "na", "n/a", "#n/a", "#na", "<na>", "n.a.", "nan", "null", "#nv", ".", "…", "...", "欠測", "欠損":
		return missing
	case "inf", "+inf", "-inf", "infinity", "-infinity", "∞", "?",
		"#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!":
		return faulty
	default:
		if isDash(folded) {
			return faulty
		}
	}
	if _, ok := parseDate(text); ok {
		return calendar
	}
	return words
}

// fold gives text in lower case and ordinary width. Unlike NFKC, it does not turn 10² into 102.
func fold(text string) string { return strings.ToLower(width.Fold.String(text)) }

func isDash(text string) bool { return strings.Trim(text, "-－−–—―‐ー") == "" }

// startsLikeNumber is true of text such as "12a", "<5" or "3+".
func startsLikeNumber(text string) bool {
	rest := strings.TrimLeft(fold(text), "+-−.,<>=≤≥~≈( ")
	return rest != "" && isDigit(rest[0])
}
