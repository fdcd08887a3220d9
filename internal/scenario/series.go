package scenario

import (
	"cmp"
	"math"
	"slices"

	"example.com/redd/internal/expr"
	"example.com/redd/internal/format"
	"example.com/redd/internal/sheet"
	"example.com/redd/internal/yamldoc"
)

// TimeSlack is the part of a step by which a time may miss the grid. Months, and surveys on about
// the same date each year, are not exactly evenly spaced.
const TimeSlack = 0.15

// inTime returns a column in the order of its table's column of times, which must be evenly spaced.
func inTime(t *sheet.Table, column *expr.Table, name string) (*expr.Table, error) {
	times, err := t.Times(name)
	if err != nil {
		return nil, err
	}
	if err := times.Complete(); err != nil {
		return nil, err
	}
	rows := make([]int, len(times.Values))
	for i := range rows {
		rows[i] = i
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(times.Values[a], times.Values[b]) })
	out := &expr.Table{File: column.File}
	var gaps []float64
	for i, row := range rows {
		out.Values, out.Times = append(out.Values, column.Values[row]), append(out.Times, times.Values[row])
		if i == 0 {
			continue
		}
		if gaps = append(gaps, out.Times[i]-out.Times[i-1]); gaps[i-1] == 0 {
			return nil, times.Errorf(row, "there are two values for %s", format.Setting(out.Times[i])).Hintf("keep one row for each time")
		}
	}
	sorted := slices.Sorted(slices.Values(gaps))
	for i, gap := range gaps {
		if usual := sorted[(len(gaps)-1)/2]; math.Abs(gap/usual-1) > TimeSlack {
			return nil, times.Errorf(rows[i+1], "a replayed series needs a row for every step of %s, but %s follows %s",
				format.Number(usual), format.Setting(out.Times[i+1]), format.Setting(out.Times[i])).
				Hintf("give each time a row with the replayed value; a count that was not made can stay blank")
		}
	}
	return out, nil
}

// isTimed reports whether a column of a file is ordered by time: its own, or that of a fit's data in the same file.
func (r *reader) isTimed(column *yamldoc.Node) bool {
	return column.Get("time") != nil || slices.ContainsFunc(r.Root.Get("analysis").Get("fit").Get("data").Entries(), func(p yamldoc.Pair) bool {
		file := p.Value.Get("file")
		return p.Value.Get("time") != nil && file.Is(yamldoc.Scalar) && locate(file) == locate(column.Get("file"))
	})
}

// InForce returns the definitions of the parameters, the environment and the variables under some overrides.
func (s *Scenario) InForce(overrides []*Definition) []*Definition {
	definitions := slices.Concat(s.Parameters, s.Environment, s.Variables)
	for i, d := range definitions {
		for _, o := range overrides {
			if o.Name == d.Name {
				definitions[i] = o
			}
		}
	}
	return definitions
}

// Mentions reports whether a name is used by the dynamics, by what is measured, or by one of the given definitions.
func (s *Scenario) Mentions(name string, definitions []*Definition) (found bool) {
	rest := *s
	rest.Parameters, rest.Environment, rest.Variables, rest.Policies, rest.Cases = nil, nil, definitions, nil, nil
	look := func(root *expr.Expr) {
		root.Walk(func(e *expr.Expr) { found = found || e.Kind == expr.Name && e.Text == name })
	}
	rest.Expressions(look)
	for _, e := range s.Record {
		look(e)
	}
	return found
}
