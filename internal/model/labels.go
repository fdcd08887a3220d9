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
func (l *lowerer) inStageOrder(t *expr.Table) *expr.Table {
	rows, columns := l.stageOrder(t.RowNames), l.stageOrder(t.ColumnNames)
	height := t.Rows
	if height == 0 {
		height, columns = len(t.Values), nil
	}
	width := len(t.Values) / height
	if height == width && t.RowNames == nil { // labelled on one side, and the other is in the same order
		rows = columns
	} else if height == width && t.ColumnNames == nil {
		columns = rows
	}
	if rows == nil && columns == nil {
		return t
	}
	sorted := *t
	sorted.RowNames, sorted.ColumnNames, sorted.Values = permuted(t.RowNames, rows), permuted(t.ColumnNames, columns), nil
	for _, row := range permuted(slices.Collect(slices.Chunk(t.Values, width)), rows) {
		sorted.Values = append(sorted.Values, permuted(row, columns)...)
	}
	return &sorted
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
