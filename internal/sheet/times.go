package sheet

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/diag"
)

// Times is like Column, but years may be written as dates. Dates that all share one day of the
// year give whole years, and others decimal years.
func (t *Table) Times(name string) (Series, error) {
	s, err := t.find(name)
	if err != nil {
		return Series{}, err
	}
	cells := column(t.body, s.index)
	if slices.ContainsFunc(cells, isDate) {
		s.Values, err = years(cells, t.DateOrder, s.Errorf)
		return s, err
	}
	if s.Values, err = t.numbers(t.body, s.index, t.evidence()); err != nil {
		return s, err
	}
	dated := namesTime(s.Name)
	if i := abbreviatedAt(s.Values, dated); i >= 0 {
		return s, s.Errorf(i, "%s follows %s, so these look like years without their century or era", quote(cells[i].text), quote(cells[i-1].text)).
			Hintf("write each year with four digits, or name the era where it starts, as in H30, R1, 2")
	}
	// A date that lost its format is a count of days since 1900: these are 1927 and 2119.
	const firstSerial, lastSerial = 10_000, 80_000
	if dated && every(s.Values, func(x float64) bool { return math.IsNaN(x) || firstSerial < x && x < lastSerial }) {
		if i := slices.IndexFunc(cells, func(c cell) bool { return c.is(number) }); i >= 0 {
			return s, s.Errorf(i, "%s looks like a spreadsheet's count of days, not a year", quote(cells[i].text)).
				Hintf("format the column as dates and save it again; if these are times, name the column \"time\"")
		}
	}
	return s, nil
}

// namesTime reports whether a column's name says that it holds years or dates.
func namesTime(name string) bool {
	return slices.ContainsFunc([]string{"date", "year", "jahr", "datum", "年", "日"}, func(word string) bool { return strings.Contains(fold(name), word) })
}

// CheckRowOrder is for rows that are taken as successive steps. It returns an error if a column of
// years or dates says that they run backwards, or else that they are unevenly spaced. step is the
// gap that they must have, or 0 for any, and slack the part of it by which they may miss.
func (t *Table) CheckRowOrder(step, slack float64) (backwards, uneven error) {
	for _, j := range t.columns {
		name := t.name(j)
		if len(t.columns) < 2 || !namesTime(name) {
			continue
		}
		times, err := t.Times(name)
		if err != nil || len(times.Values) < 2 || !every(times.Values, func(x float64) bool { return x > 1800 && x < 2200 }) {
			continue
		}
		gaps := make([]float64, len(times.Values)-1)
		for i := range gaps {
			gaps[i] = times.Values[i+1] - times.Values[i]
		}
		first := func(wrong func(gap float64) bool) error {
			i := slices.IndexFunc(gaps, wrong)
			if i < 0 {
				return nil
			}
			return times.Errorf(i+1, "the rows are taken as successive steps, but %s follows %s", quote(t.body[i+1].at(j).text), quote(t.body[i].at(j).text)).
				Hintf("add `time: %s`", name)
		}
		if err := first(func(gap float64) bool { return gap < 0 }); err != nil {
			return err, nil
		} else if step == 0 && slices.Contains(gaps, 0) { // several steps to a year
			return nil, nil
		}
		want := cmp.Or(step, slices.Min(gaps))
		return nil, first(func(gap float64) bool { return math.Abs(gap-want) > slack*want })
	}
	return nil, nil
}

// Year reads a label such as 1982, X1982, 1982年 or a date, of which it gives the calendar year.
func Year(label string) (float64, bool) {
	c := unmangled(newCell(label))
	if c.is(plainNumber|pointNumber) && !isDate(c) {
		return c.roughly(), true
	}
	if d, ok := timeAsDate(c); ok && !c.is(words) && !d.shortYear {
		return float64(d.year), true
	}
	return 0, false
}

// unmangled removes the X that R puts before a column name such as 1982, and the FY of a fiscal year.
func unmangled(c cell) cell {
	for _, prefix := range []string{"X", "x", "FY"} {
		if rest, ok := strings.CutPrefix(c.text, prefix); ok && classify(rest)&value != 0 {
			return newCell(rest)
		}
	}
	return c
}

func isDate(c cell) bool {
	_, ok := timeAsDate(c)
	return ok
}

// timeAsDate reads a cell that is known to be a time, where 20010401, 200104 and H13 are dates too.
func timeAsDate(c cell) (date, bool) {
	switch text := c.text; {
	case c.is(calendar):
		return parseDate(text)
	case c.is(plainNumber) && len(text) == 8 && allDigits(text) && "18" <= text && text < "22":
		return parseDate(text[:4] + "-" + text[4:6] + "-" + text[6:])
	case c.is(plainNumber) && len(text) == 6 && allDigits(text) && "19" <= text && text < "21" && "01" <= text[4:] && text[4:] <= "12":
		return parseDate(text[:4] + "年" + text[4:] + "月")
	case c.is(words):
		return parseDate(text + "年")
	}
	return date{}, false
}

// errorAt returns a mistake in item i of some cells.
type errorAt func(i int, format string, args ...any) *diag.Error

// years reads cells of years and dates.
func years(cells []cell, order string, errorf errorAt) ([]float64, error) {
	values := make([]float64, len(cells))
	var dates []date
	var places []int
	onlyNumbers := !slices.ContainsFunc(cells, isDate)
	for i, c := range cells {
		d, ok := timeAsDate(c)
		switch {
		case !c.is(filled) || c.is(missing):
			values[i] = math.NaN()
			continue
		case d.shortYear && ok:
			return nil, errorf(i, "%s does not say its century", quote(c.text)).Hintf("write the year with four digits, as in 2001-04-01")
		case !ok && c.is(plainNumber) && c.roughly() == math.Trunc(c.roughly()) && math.Abs(c.roughly()) < 1e4:
			if onlyNumbers {
				d = date{year: int(c.roughly())}
			} else if d, ok = bareYear(int(c.roughly()), dates); !ok {
				return nil, errorf(i, "%s does not say its century or era", quote(c.text)).Hintf("write the year with four digits, or as in H28")
			}
		case !ok:
			return nil, errorf(i, "%s is not a year or a date", quote(c.text)).Hintf("write a year such as 2001, or a date such as 2001-04-01")
		}
		dates, places = append(dates, d), append(places, i)
	}
	read, err := datesAsYears(dates, order, func(k int, format string, args ...any) *diag.Error {
		return errorf(places[k], "%s "+format, append([]any{quote(cells[places[k]].text)}, args...)...)
	})
	for k, year := range read {
		values[places[k]] = year
	}
	return values, err
}

// datesAsYears settles what single dates leave open by looking at them all.
func datesAsYears(dates []date, order string, errorf errorAt) ([]float64, error) {
	if every(dates, func(d date) bool { return d.season || d.month == 0 }) {
		return wholeYears(dates), nil
	}
	if k := slices.IndexFunc(dates, func(d date) bool { return d.month == 0 }); k >= 0 {
		return nil, errorf(k, "is a year alone, among dates").Hintf("write them all as years, or all as dates")
	}
	swapped := slices.Clone(dates)
	for k, d := range dates {
		if d.swappable {
			swapped[k] = d.swapped()
		}
	}
	impossible := func(d date) bool { return !d.exists() }
	badDayFirst, badMonthFirst := slices.IndexFunc(dates, impossible), slices.IndexFunc(swapped, impossible)
	switch {
	case badDayFirst < 0 && (order == dayFirst || order == "" && badMonthFirst >= 0):
		return decimalYears(dates), nil
	case badMonthFirst < 0 && (order == monthFirst || order == "" && badDayFirst >= 0):
		return decimalYears(swapped), nil
	case order == dayFirst:
		return nil, errorf(badDayFirst, "is not a date with the day first").Hintf("check `date_order`")
	case order == monthFirst:
		return nil, errorf(badMonthFirst, "is not a date with the month first").Hintf("check `date_order`")
	case badDayFirst >= 0:
		return nil, errorf(max(badDayFirst, badMonthFirst), "is not written like the other dates").Hintf("write them all as in 2001-04-01")
	}
	one, other := decimalYears(dates), decimalYears(swapped)
	for k := range one {
		if one[k] != other[k] && dates[k].swappable {
			return nil, errorf(k, "may have the day or the month first, and no other date settles it").
				Hintf("set `date_order: %s` or `date_order: %s`", dayFirst, monthFirst)
		}
	}
	return one, nil
}

func wholeYears(dates []date) []float64 {
	values := make([]float64, len(dates))
	for k, d := range dates {
		values[k] = float64(d.year)
	}
	return values
}

// decimalYears gives whole years to a yearly series, which leap years would otherwise make uneven.
func decimalYears(dates []date) []float64 {
	first, yearly := dates[0], true
	values := make([]float64, len(dates))
	for k, d := range dates {
		sameDay := d.month == first.month && (d.day == first.day || d.month == 2 && min(d.day, first.day) == 28)
		withinYear := k > 0 && d.year == dates[k-1].year && (d.day != dates[k-1].day || d.clock != dates[k-1].clock)
		yearly = yearly && sameDay && !withinYear
		values[k] = d.decimalYear()
	}
	if yearly {
		return wholeYears(dates)
	}
	return values
}
