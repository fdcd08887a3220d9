package model

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/sheet"
)

// rate is an entry of a matrix, with its place.
type rate struct {
	Entry
	place graph.Place
}

// rates is a matrix as it is declared, by [to, from].
type rates map[[2]int]rate

// sorted returns the entries that are not always zero, row by row.
func (r rates) sorted() []rate {
	list := slices.DeleteFunc(slices.Collect(maps.Values(r)), func(e rate) bool { return e.Value == graph.Zero })
	slices.SortFunc(list, func(a, b rate) int { return cmp.Or(a.To-b.To, a.From-b.From) })
	return list
}

// matrix lowers one of matrix, survival and fecundity, which may be absent. stages are those that it projects.
func (l *lowerer) matrix(section string, m *scenario.Matrix, stages []int) rates {
	switch {
	case m == nil:
		return nil
	case m.By != nil:
		return l.chosenMatrix(section, m, stages)
	case m.Whole != nil:
		return l.wholeMatrix(section, m.Whole, stages)
	}
	out := rates{}
	for _, a := range m.Arrows {
		l.addArrow(out, section, a, stages)
	}
	return out
}

func (l *lowerer) arrowName(to, from int) string {
	return l.p.Stages[from].Name + " -> " + l.p.Stages[to].Name
}

func (l *lowerer) addArrow(out rates, section string, a scenario.Arrow, stages []int) {
	from, to := l.stagesOf(a.From), l.stagesOf(a.To)
	if len(from) == 0 || len(to) == 0 {
		return
	}
	for _, s := range slices.Concat(from, to) {
		if _, inside := slices.BinarySearch(stages, s); !inside {
			l.errs.Addf(a.Pos, "%s has its own next, so it is left out of the matrix", l.p.Stages[s].Name)
			return
		}
	}
	name := l.span(from) + " -> " + l.span(to)
	label := section + " " + name
	v := l.inOrder(l.entryValue(a.Value, site{label: label, stream: label}), a.Value.Pos)
	set := func(to, from int, id graph.ID) {
		if _, twice := out[[2]int{to, from}]; twice {
			l.errs.Addf(a.Pos, "%s is given twice", l.arrowName(to, from))
		}
		out[[2]int{to, from}] = rate{Entry{to, from, id}, graph.Place{Pos: a.Value.Pos, Entry: label}}
	}
	switch n := max(len(from), len(to)); {
	case v.bad() || !l.spend(a.Pos, max(n, len(v.ids))):
	case v.rows == len(to) && v.columns() == len(from):
		for i, id := range v.ids {
			set(to[i/len(from)], from[i%len(from)], id)
		}
	case len(from) != len(to) && min(len(from), len(to)) > 1:
		l.errs.Addf(a.Pos, "this arrow pairs %d stages with %d", len(from), len(to))
	case v.rows > 0 || len(v.ids) != 1 && len(v.ids) != n:
		l.errs.Addf(a.Value.Pos, "this is %s, but it is for %s", v, plural(n, "arrow"))
	default:
		for i := range n {
			set(to[i%len(to)], from[i%len(from)], v.at(i))
		}
	}
}

func (l *lowerer) wholeMatrix(section string, e *expr.Expr, stages []int) rates {
	v, n := l.entryValue(e, site{label: section, stream: section + ".rows"}), len(stages)
	if v.bad() {
		return nil
	}
	names := make([]string, n)
	for i, s := range stages {
		names[i] = l.p.Stages[s].Name
	}
	if v.labels != nil {
		if err := v.labels.Misfit(names); err != nil {
			l.errs.Add(e.Pos, err)
			return nil
		}
	}
	if len(v.ids) != n*n || n > 1 && v.rows != n {
		err := l.errs.Addf(e.Pos, "%s is %s, but must be %d × %d, for %s", section, v, n, n, plural(n, "stage"))
		if n < len(l.p.Stages) {
			err.Hintf("a stage with its own next is left out of the matrix")
		}
		return nil
	}
	rows, columns := stages, stages
	if t := v.labels; t != nil {
		// With labels on one side only, the other side is in the same order.
		rowNames, columnNames := t.RowNames, t.ColumnNames
		if rowNames == nil {
			rowNames = columnNames
		} else if columnNames == nil {
			columnNames = rowNames
		}
		if rows = l.matchLabels(rowNames, names, stages, e); rows == nil {
			return nil
		}
		if columns = l.matchLabels(columnNames, names, stages, e); columns == nil {
			return nil
		}
	}
	out := rates{}
	for k, id := range v.ids {
		if i, j := k/n, k%n; id != graph.Zero {
			place := graph.Place{Pos: e.Pos, Entry: section}
			if e.Kind == expr.List && len(e.Args) == n && e.Args[i].Kind == expr.List && len(e.Args[i].Args) == n {
				place.Pos = e.Args[i].Args[j].Pos
			}
			out[[2]int{rows[i], columns[j]}] = rate{Entry{rows[i], columns[j], id}, place}
		}
	}
	return out
}

// matchLabels returns the stage that each label of a file names, or nil after a mistake.
func (l *lowerer) matchLabels(labels, names []string, stages []int, at *expr.Expr) []int {
	found, err := sheet.Match(labels, names)
	if err != nil {
		l.errs.Add(at.Pos, err)
		return nil
	}
	matched := make([]int, len(labels))
	for i, label := range found {
		matched[label] = stages[i]
	}
	return matched
}

func (l *lowerer) chosenMatrix(section string, m *scenario.Matrix, stages []int) rates {
	place := graph.Place{Pos: m.By.Pos, Entry: "the choice of " + section}
	by := l.entryValue(m.By, site{label: place.Entry, stream: section + ".by"})
	choices, all := make([]rates, len(m.Choices)), rates{}
	for i, choice := range m.Choices {
		choices[i] = l.matrix(fmt.Sprintf("%s %d", section, i+1), choice, stages)
		for _, r := range choices[i].sorted() {
			r.Value = l.checkRate(r, graph.One, true)
			choices[i][[2]int{r.To, r.From}], all[[2]int{r.To, r.From}] = r, r
		}
	}
	if len(by.ids) > 1 {
		l.fail(m.By.Pos, "by must be one number, not %s", by)
	}
	if len(by.ids) != 1 || !l.spend(m.Pos, len(all)*len(choices)) {
		return nil
	}
	l.g.Here = place
	index := l.check(by.ids[0], graph.One, graph.Test{Low: 1, High: float64(len(choices)), Whole: true,
		Message: fmt.Sprintf("by must be a whole number from 1 to %d, but is", len(choices))})
	options := make([]graph.ID, len(choices))
	for _, r := range all.sorted() {
		key := [2]int{r.To, r.From}
		for i, choice := range choices {
			options[i] = choice[key].Value
		}
		all[key] = rate{Entry{r.To, r.From, l.pick(options, index)}, graph.Place{Pos: m.Pos, Entry: section}}
	}
	return all
}
