package sheet

import (
	"math"
	"strconv"
	"strings"

	"example.com/redd/internal/diag"
)

// numbers reads the column with index j in the given rows.
func (t *Table) numbers(rows []row, j int, file kind) ([]float64, error) {
	decimal, err := t.decimalMark(rows, j, file)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(rows))
	for i, r := range rows {
		var ok bool
		switch c := r.at(j); {
		case !c.is(filled) || c.is(missing):
			values[i] = math.NaN()
		case c.is(plainNumber):
			values[i] = c.roughly()
		case c.is(number):
			if values[i], ok = parseNumber(c.text, decimal); !ok {
				return nil, t.cellErrorf(r, j, "%s is not a number if the decimal mark is %q", quote(c.text), string(rune(decimal))).
					Hintf("write the whole column with one decimal mark, and check `decimal` if it is set")
			}
		default:
			return nil, t.notANumber(r, j)
		}
	}
	return values, nil
}

func (t *Table) notANumber(r row, j int) *diag.Error {
	c := r.at(j)
	e := t.cellErrorf(r, j, "%s is not a number", quote(c.text))
	switch {
	case c.text == uncalculated:
		return t.cellErrorf(r, j, "the formula has no stored result").Hintf("open the workbook in a spreadsheet and save it again")
	case c.is(calendar):
		return t.cellErrorf(r, j, "%s is a date, not a number", quote(c.text))
	case isDash(c.text):
		return e.Hintf("a dash may mean none or unknown: write 0 or NA")
	case r.line == t.body[0].line && t.header == nil:
		return e.Hintf("write NA for a missing value; if this row holds the column names, set `header_row: %d`", r.line)
	case !r.has(value) && r.line > t.body[0].line:
		return e.Hintf("write NA for a missing value; if the data end above this row, set `last_row: %d`", r.line-r.gap-1)
	}
	return e.Hintf("write a plain number, or NA for a missing value")
}

// evidence returns which of pointNumber and commaNumber occur in the table's columns of numbers.
func (t *Table) evidence() kind {
	var seen kind
	for _, j := range t.columns {
		for _, k := range []kind{pointNumber, commaNumber} {
			if t.census[j].count(k) > 0 && t.holdsValues(j) {
				seen |= k
			}
		}
	}
	return seen
}

// decimalMark settles whether 1,234 and 1.234 are about one or about a thousand: by the option,
// then by the column's other numbers, then by the file's, then by the custom of such files.
func (t *Table) decimalMark(rows []row, j int, file kind) (byte, error) {
	if t.decimal != 0 {
		return t.decimal, nil
	}
	var doubtful *row
	hundreds := false
	for i, r := range rows {
		switch c := r.at(j); {
		case c.is(pointNumber):
			return '.', nil
		case c.is(commaNumber):
			return ',', nil
		case c.is(eitherNumber) && doubtful == nil:
			doubtful = &rows[i]
		case c.is(plainNumber) && len(c.text) == 3:
			hundreds = true
		}
	}
	if doubtful == nil {
		return '.', nil
	}
	text := doubtful.at(j).text
	dotted := strings.ContainsAny(text, ".．")
	switch {
	case file == pointNumber, file == 0 && t.separator == ',':
		return '.', nil
	// In a comma-separated file, a "1,2" elsewhere may well be a list.
	case file == commaNumber && t.separator != ',':
		return ',', nil
	// R and editors write these, without thousands separators; but 987 beside 1.234 raises a doubt.
	case file == 0 && dotted && !hundreds && t.worksheet == "" && (t.separator == 0 || t.separator == ' '):
		return '.', nil
	}
	reading := func(decimal byte) string {
		x, _ := parseNumber(text, decimal)
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return 0, t.cellErrorf(*doubtful, j, "%s is ambiguous, and no other number settles the decimal mark", quote(text)).
		Hintf("set `decimal: point` to read it as %s, or `decimal: comma` to read it as %s", reading('.'), reading(','))
}
