package vpa

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"sync"

	"golang.org/x/text/width"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/format"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/sheet"
	"example.com/redd/internal/yamldoc"
)

// An ageTable is a file of values by age and year, which may run either way.
type ageTable struct {
	values      table
	ages, years []float64 // years is nil for a single column
	errorf      func(age, year int, format string, args ...any) *diag.Error
}

var digits = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[0-9]+(\.[0-9]+)?`) })

// numberIn reads the first number in a label such as "3+", "age 3" or "３歳以上".
func numberIn(label string) (float64, bool) {
	x, err := strconv.ParseFloat(digits().FindString(width.Narrow.String(label)), 64)
	return x, err == nil
}

// yearIn reads a label such as 1982, or H13 for a year of a Japanese era.
func yearIn(label string) (float64, bool) {
	if year, ok := sheet.Year(label); ok {
		return year, true
	}
	return sheet.Year(label + "年")
}

// calendarYears reports whether labels are all years of the calendar, which no age is.
func calendarYears(labels []string) bool {
	return !slices.ContainsFunc(labels, func(label string) bool {
		year, ok := yearIn(label)
		return !ok || year < 1000
	})
}

// saysAges reports whether a table says that its rows are ages, by a heading or by a label.
func saysAges(t *sheet.Table, labels []string) bool {
	heads := func(name string) bool {
		_, err := t.Column(name)
		return err == nil
	}
	marked := regexp.MustCompile(`(?i)\+|age|plus|歳|才|齢`)
	return slices.ContainsFunc([]string{"age", "Age", "AGE", "年齢"}, heads) ||
		slices.ContainsFunc(labels, func(label string) bool { return marked.MatchString(width.Narrow.String(label)) })
}

func readAgeTable(t *sheet.Table) (*ageTable, error) {
	m, err := t.Labelled()
	if err == nil {
		err = m.Complete()
	}
	if err != nil {
		return nil, err
	}
	at, labels := &ageTable{values: m.Values, errorf: m.Errorf}, m.RowNames
	switch {
	case calendarYears(m.RowNames):
		at.values, labels = newTable(len(m.ColumnNames), len(m.RowNames)), m.ColumnNames
		at.errorf = func(a, y int, format string, args ...any) *diag.Error { return m.Errorf(y, a, format, args...) }
		for y, row := range m.Values {
			year, _ := yearIn(m.RowNames[y])
			at.years = append(at.years, year)
			for a, x := range row {
				at.values[a][y] = x
			}
		}
	case len(m.ColumnNames) > 1:
		if at.years, err = m.Years(); err != nil {
			return nil, err
		}
		// Years counted 1, 2, 3 or 85, 86, 87 look like ages, and the table could be read either way.
		if at.years[0] < 1000 && !saysAges(t, labels) {
			return nil, m.Errorf(0, 0, "it is not clear whether the rows of this table are ages or years").
				Hintf("write the years in full, as in 1985; or, if the rows are ages, head their column \"age\"")
		}
	}
	for a, label := range labels {
		age, ok := numberIn(label)
		if !ok {
			return nil, at.errorf(a, 0, "the label %q is not an age", label).Hintf("label the ages 0, 1, 2, 3+; last_row leaves out totals")
		}
		if a > 0 && age != at.ages[a-1]+1 {
			return nil, at.errorf(a, 0, "age %q follows age %q, but the ages must rise one by one", label, labels[a-1])
		}
		at.ages = append(at.ages, age)
	}
	return at, nil
}

func readCatch(t *sheet.Table) (*ageTable, error) {
	c, err := readAgeTable(t)
	if err != nil {
		return nil, err
	}
	if len(c.ages) < 2 || len(c.years) < 2 {
		return nil, c.errorf(0, 0, "a cohort analysis needs catches of at least two ages in at least two years")
	}
	for y, year := range c.years {
		if y > 0 && math.Abs(year-c.years[y-1]-1) > 1e-9 {
			return nil, c.errorf(0, y, "%s follows %s, but a cohort is followed through every year in turn", format.Setting(year), format.Setting(c.years[y-1]))
		}
		for a, row := range c.values {
			if row[y] < 0 {
				return nil, c.errorf(a, y, "a catch cannot be negative")
			}
			if row[y] == 0 && a >= len(c.ages)-2 {
				return nil, c.errorf(a, y, "the two oldest ages need a catch in every year, since each cohort's size is worked out from theirs").
					Hintf("add the oldest ages together into a younger plus group")
			}
		}
	}
	return c, nil
}

// A schedule is an option with a value for each age and year: an expression, or else a file's table.
type schedule struct {
	name    string
	allowed analysis.Range
	value   *expr.Expr
	fixed   table
}

func (c *ageTable) readSchedule(s *scenario.Scenario, options *yamldoc.Node, name string, allowed analysis.Range, errs *diag.List) schedule {
	sc, n := schedule{name: name, allowed: allowed}, options.Get(name)
	if !n.Is(yamldoc.Map) || n.Get("column") != nil {
		sc.value = s.Value(n, errs)
	} else if t := s.Files.Table(n, errs); t != nil {
		var err error
		sc.fixed, err = c.align(t, sc)
		errs.Add(n.Pos, err)
	}
	return sc
}

// align reads a file by age, or by age and year, and returns its values for the catch's ages and years.
func (c *ageTable) align(t *sheet.Table, sc schedule) (table, error) {
	file, err := readAgeTable(t)
	if err != nil {
		return nil, err
	}
	if !slices.Equal(file.ages, c.ages) {
		return nil, file.errorf(0, 0, "%s has %s, but the catch has %s", sc.name, file.ageRange(), c.ageRange())
	}
	aligned := newTable(len(c.ages), len(c.years))
	for y, year := range c.years {
		column := 0
		if file.years != nil {
			if column = slices.Index(file.years, year); column < 0 {
				return nil, file.errorf(0, 0, "%s has no values for %s", sc.name, format.Setting(year))
			}
		}
		for a, row := range file.values {
			if aligned[a][y] = row[column]; !sc.allowed.Holds(row[column]) {
				return nil, file.errorf(a, column, "%s must be %s", sc.name, sc.allowed.Words)
			}
		}
	}
	return aligned, nil
}

func (c *ageTable) ageRange() string {
	return "ages " + format.Setting(c.ages[0]) + " to " + format.Setting(c.ages[len(c.ages)-1])
}

// byAge evaluates an option that is one number or one for each age. It returns nil if there is none.
func (c *ageTable) byAge(s *analysis.Settler, sc schedule) []float64 {
	numbers := s.Numbers(sc.name, sc.value, sc.allowed)
	switch len(numbers) {
	case 0, len(c.ages):
		return numbers
	case 1:
		return slices.Repeat(numbers, len(c.ages))
	}
	s.Errs.Addf(sc.value.Pos, "%s has %d values, but the catch has %d ages", sc.name, len(numbers), len(c.ages)).
		Hintf("give one number, or one for each of %s", c.ageRange())
	return nil
}

// settle returns a schedule by age and year, or nil if there is none.
func (c *ageTable) settle(s *analysis.Settler, sc schedule) table {
	values := sc.fixed
	for _, x := range c.byAge(s, sc) {
		values = append(values, slices.Repeat([]float64{x}, len(c.years)))
	}
	return values
}
