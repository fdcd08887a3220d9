package model

import (
	"slices"
	"strconv"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/sheet"
)

// inStageOrder returns data with the rows and columns whose labels name stages put in the order of
// the stages, so that it can be added to or multiplied by what the scenario writes out.
func (l *lowerer) inStageOrder(t *expr.Table, pos diag.Pos) (*expr.Table, *listing) {
	rows, columns := l.stageOrder(t.RowNames), l.stageOrder(t.ColumnNames)
	height := t.Rows
	if height == 0 {
		if height, columns = len(t.Values), nil; rows == nil {
			l.warnOfNearLabels(t.RowNames, pos)
		}
	}
	width := len(t.Values) / height
	if height == width && t.RowNames == nil { // labelled on one side, and the other is in the same order
		rows = columns
	} else if height == width && t.ColumnNames == nil {
		columns = rows
	}
	if rows == nil && columns == nil {
		return t, nil
	}
	sorted := *t
	sorted.RowNames, sorted.ColumnNames, sorted.Values = permuted(t.RowNames, rows), permuted(t.ColumnNames, columns), nil
	for _, row := range permuted(slices.Collect(slices.Chunk(t.Values, width)), rows) {
		sorted.Values = append(sorted.Values, permuted(row, columns)...)
	}
	return &sorted, &listing{[2][]string{sorted.RowNames, sorted.ColumnNames}, [2]bool{!slices.IsSorted(rows), !slices.IsSorted(columns)}}
}

// listing says, for the rows and the columns of some data, what they are called and whether they
// were moved to put them in the order of the stages.
type listing struct {
	names [2][]string
	moved [2]bool
}

// byLabel turns the subscripts that name a stage into that label's position. It returns nil after a
// mistake: a position could mean the file's order or the stages', if those differ.
func (l *lowerer) byLabel(data *listing, subscripts []*expr.Expr) []*expr.Expr {
	if data == nil {
		return subscripts
	}
	subscripts = slices.Clone(subscripts)
	for k, e := range subscripts {
		if at := l.labelAt(data, k, e); at >= 0 {
			subscripts[k] = expr.Constant(float64(at+1), e.Pos)
		} else if data.moved[k] {
			l.errs.Addf(e.Pos, "a position is ambiguous here, since the file lists the stages in another order than the scenario").
				Hintf("put a stage's name between the brackets, in backquotes if it starts with a digit; or list the stages in the file's order")
			return nil
		}
	}
	return subscripts
}

// labelAt returns the index of the row (k = 0) or column whose label is the stage that e names, or −1.
func (l *lowerer) labelAt(data *listing, k int, e *expr.Expr) int {
	if named := l.entries[e.Text]; e.Kind != expr.Name || named == nil || named.section != StageName {
		return -1
	}
	names := data.names[k]
	if names == nil {
		names = data.names[1-k]
	}
	at, err := sheet.Match(names, []string{e.Text})
	if err != nil {
		return -1
	}
	return at[0]
}

// warnOfNearLabels warns of a column that is left in its file's order, though some of its labels
// name stages that stand elsewhere.
func (l *lowerer) warnOfNearLabels(labels []string, pos diag.Pos) {
	if len(labels) != len(l.s.Stages) {
		return
	}
	stranger, misplaced := "", false
	for i, label := range labels {
		e := l.entries[label]
		if e == nil || e.section != StageName {
			stranger = label
		} else if l.s.Stages[i].Name != label {
			misplaced = true
		}
	}
	if misplaced {
		l.warnings.Addf(pos, "the label %q names no stage, so this column stays in its file's order, which is not that of the stages", stranger).
			Hintf("spell every label as its stage is spelt")
	}
}

// stageOrder returns the indices of labels in the order of the stages that they name, or nil if
// they do not all name one. It works from the declarations, since a parameter comes before the stages.
func (l *lowerer) stageOrder(labels []string) []int {
	if len(labels) == 0 {
		return nil
	}
	var stages []string
	for _, d := range l.s.Stages {
		stages = append(stages, d.Name)
		if d.Value.Kind != expr.Number && strings.ContainsAny(strings.Join(labels, ""), "[［") && len(stages) < MaxNodes {
			for i := range max(len(labels), len(d.Value.Args)) {
				stages = append(stages, d.Name+"["+strconv.Itoa(i+1)+"]")
			}
		}
	}
	position, err := sheet.Match(stages, labels)
	if err != nil {
		return nil
	}
	order := make([]int, len(labels))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return position[a] - position[b] })
	return order
}

func permuted[T any](items []T, order []int) []T {
	if items == nil || order == nil {
		return items
	}
	out := make([]T, len(order))
	for k, i := range order {
		out[k] = items[i]
	}
	return out
}

// inOrder returns a matrix that is used by position. It is bad if its file lists the same labels
// in one order down the side and in another along the top.
func (l *lowerer) inOrder(v value, pos diag.Pos) value {
	if t := v.labels; t != nil && !slices.Equal(t.RowNames, t.ColumnNames) &&
		slices.Equal(slices.Sorted(slices.Values(t.RowNames)), slices.Sorted(slices.Values(t.ColumnNames))) {
		return l.fail(pos, "this matrix is used by position, but its file has the rows in another order than the columns")
	}
	return v
}
