package sheet

import (
	"slices"
	"strings"

	"example.com/redd/internal/diag"
)

// Options settle what a file leaves open. The zero value detects everything.
type Options struct {
	Sheet     string // the name of a workbook's sheet
	Encoding  string // one of textfile.Encodings
	Delimiter string // one of Delimiters, or the character itself
	Decimal   string // one of Decimals, or the character itself
	DateOrder string // one of DateOrders
	HeaderRow int    // the row of the column names, counted from 1 as an editor shows it
	LastRow   int    // the last row of data, counted likewise; totals and notes below it are left out
}

// The values of the options delimiter, decimal and date_order.
var (
	Delimiters = []string{"comma", "semicolon", "tab", "space", "bar"}
	Decimals   = []string{"point", "comma"}
	DateOrders = []string{dayFirst, monthFirst}
)

// The characters that Delimiters and Decimals name.
const (
	delimiterMarks = ",;\t |"
	decimalMarks   = ".,"
)

// settings are checked Options. A zero mark is one that is still to be detected.
type settings struct {
	Options
	delimiter, decimal byte
}

func (o Options) check(file diag.Pos) (settings, error) {
	s := settings{Options: o}
	bad := func(key, value string, known []string) error {
		return diag.Errorf(file, "`%s` cannot be %q", key, value).Hintf("it is one of %s", strings.Join(known, ", "))
	}
	var ok bool
	if s.delimiter, ok = mark(strings.ReplaceAll(o.Delimiter, `\t`, "\t"), Delimiters, delimiterMarks); !ok {
		return s, bad("delimiter", o.Delimiter, Delimiters)
	}
	if s.decimal, ok = mark(o.Decimal, Decimals, decimalMarks); !ok {
		return s, bad("decimal", o.Decimal, Decimals)
	}
	switch {
	case o.DateOrder != "" && !slices.Contains(DateOrders, o.DateOrder):
		return s, bad("date_order", o.DateOrder, DateOrders)
	case o.HeaderRow < 0 || o.LastRow < 0:
		return s, diag.Errorf(file, "`header_row` and `last_row` count from 1")
	case o.LastRow > 0 && o.LastRow <= o.HeaderRow:
		return s, diag.Errorf(file, "`last_row` (%d) must come after `header_row` (%d)", o.LastRow, o.HeaderRow)
	}
	return s, nil
}

// mark returns the character that an option gives by name or as itself.
func mark(value string, names []string, marks string) (c byte, ok bool) {
	if i := slices.Index(names, strings.ToLower(value)); i >= 0 {
		return marks[i], true
	}
	if len(value) == 1 && strings.Contains(marks, value) {
		return value[0], true
	}
	return 0, value == ""
}
