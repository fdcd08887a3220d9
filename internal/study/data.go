package study

import (
	"slices"
	"strings"

	"example.com/redd/internal/expr"
	"example.com/redd/internal/format"
	"example.com/redd/internal/scenario"
)

// dataRead lists what the model takes from files, so that a reader of the report can check it.
func dataRead(s *scenario.Scenario) (rows [][]string) {
	add := func(name string, e *expr.Expr) {
		if e != nil && e.Kind == expr.Data {
			rows = append(rows, []string{name, firstValues(e.Table)})
		}
	}
	if s.Root.Get("stages").Get("file") != nil {
		starts := &expr.Table{}
		for _, d := range s.Stages {
			starts.RowNames, starts.Values = append(starts.RowNames, d.Name), append(starts.Values, d.Value.Value)
		}
		rows = append(rows, []string{"stages", firstValues(starts)})
	}
	for _, d := range slices.Concat(s.Parameters, s.Uncertainty, s.Stages, s.Environment) {
		add(d.Name, d.Value)
	}
	for i, m := range []*scenario.Matrix{s.Matrix, s.Survival, s.Fecundity} {
		m.Expressions(func(e *expr.Expr) { add([]string{"matrix", "survival", "fecundity"}[i], e) })
	}
	return rows
}

// firstValues writes a table row by row, in its file's order.
func firstValues(t *expr.Table) string {
	const most = 100
	width := 1
	if t.Rows > 0 {
		width = len(t.Values) / t.Rows
	}
	var b strings.Builder
	for i, x := range t.Values[:min(len(t.Values), most)] {
		if i%width > 0 || i > 0 && t.RowNames == nil && width == 1 {
			b.WriteString(", ")
		} else if i > 0 {
			b.WriteString("; ")
		}
		if i%width == 0 && i/width < len(t.RowNames) {
			b.WriteString(t.RowNames[i/width] + ": ")
		}
		b.WriteString(format.Setting(x))
	}
	if len(t.Values) > most {
		b.WriteString(" … (" + format.Count(len(t.Values)) + " in all)")
	}
	return b.String()
}
