package model

import (
	"fmt"
	"math"
	"slices"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
)

// value is a lowered expression: a number, a list, or a matrix by rows. One with no elements is
// bad: its mistake has been reported, and whatever uses it is bad in turn without a further message.
type value struct {
	ids  []graph.ID
	list bool // even if it has one element
	rows int  // 0 unless it is a matrix
	// labels holds the row and column names of a matrix read from a file.
	labels *expr.Table
	listed *listing // nil unless it comes from data whose labels name stages
}

func single(id graph.ID) value    { return value{ids: []graph.ID{id}} }
func listOf(ids []graph.ID) value { return value{ids: ids, list: true} }

func (v value) bad() bool    { return len(v.ids) == 0 }
func (v value) columns() int { return len(v.ids) / max(v.rows, 1) }

// at returns element i, with a single number standing for every element.
func (v value) at(i int) graph.ID {
	if len(v.ids) == 1 {
		return v.ids[0]
	}
	return v.ids[i]
}

func (v value) row(i int) value { return listOf(v.ids[i*v.columns() : (i+1)*v.columns()]) }

func (v value) String() string {
	switch {
	case v.rows > 0:
		return fmt.Sprintf("a %d × %d matrix", v.rows, v.columns())
	case v.list:
		return fmt.Sprintf("a list of %d", len(v.ids))
	}
	return "one number"
}

// each applies f element by element. A single number goes with every element of the others.
func (l *lowerer) each(pos diag.Pos, f func(i int, x []graph.ID) graph.ID, args ...value) value {
	shape := l.commonShape(pos, args)
	if shape.bad() || !l.spend(pos, len(shape.ids)) {
		return value{}
	}
	shape.ids = make([]graph.ID, len(shape.ids))
	x := make([]graph.ID, len(args))
	for i := range shape.ids {
		for j, arg := range args {
			x[j] = arg.at(i)
		}
		l.g.Here = graph.Place{Pos: pos, Entry: l.label}
		shape.ids[i] = f(i, x)
	}
	return shape
}

// commonShape returns the argument whose shape the result of an element-wise operation has.
func (l *lowerer) commonShape(pos diag.Pos, args []value) value {
	if slices.ContainsFunc(args, value.bad) {
		return value{}
	}
	shape := args[0]
	for _, v := range args[1:] {
		switch {
		case len(v.ids) == 1 && (shape.list || !v.list):
		case len(shape.ids) == 1:
			shape = v
		case len(v.ids) != len(shape.ids) || v.rows != shape.rows:
			return l.fail(pos, "the sizes differ: %s and %s", shape, v)
		case shape.labels == nil:
			shape = v
		case v.labels != nil && (!slices.Equal(v.labels.RowNames, shape.labels.RowNames) || !slices.Equal(v.labels.ColumnNames, shape.labels.ColumnNames)):
			return l.fail(pos, "these matrices have different labels, or have them in a different order")
		}
	}
	for _, v := range args {
		if v.listed != nil && len(v.ids) == len(shape.ids) {
			shape.listed = v.listed
		}
	}
	return shape
}

// join lowers a list. Lists inside it are its rows, or are strung together if it also holds numbers.
func (l *lowerer) join(e *expr.Expr) value {
	if len(e.Args) == 0 {
		return l.fail(e.Pos, "this list is empty")
	}
	items := l.lowerItems(e.Args)
	out := value{list: true, rows: len(items)}
	if slices.ContainsFunc(items, value.bad) {
		return value{}
	}
	if slices.ContainsFunc(items, func(v value) bool { return !v.list }) && !slices.ContainsFunc(e.Args, isList) {
		out.rows = 0
	}
	for i, item := range items {
		switch {
		case item.rows > 0:
			return l.fail(e.Args[i].Pos, "a list cannot hold a matrix")
		case out.rows > 0 && len(item.ids) != len(items[0].ids):
			return l.fail(e.Args[i].Pos, "row %d has %d entries, but row 1 has %d", i+1, len(item.ids), len(items[0].ids))
		case !l.spend(e.Pos, len(item.ids)):
			return value{}
		}
		out.ids = append(out.ids, item.ids...)
	}
	return out
}

// lowerItems lowers the items of a list. Under a list of as many conditions, each has its own guard.
func (l *lowerer) lowerItems(list []*expr.Expr) []value {
	guard, guards := l.guard, l.guards
	if len(guards) != len(list) {
		return l.lowerAll(list)
	}
	items := make([]value, len(list))
	for i, e := range list {
		l.guard, l.guards = guards[i], nil
		items[i] = l.lower(e)
	}
	l.guard, l.guards = guard, guards
	return items
}

func isList(e *expr.Expr) bool { return e.Kind == expr.List }

// index lowers x[i], x[i..j] and M[i, j]. One subscript of a matrix picks a row.
func (l *lowerer) index(e *expr.Expr) value {
	v, subscripts := l.lower(e.Args[0]), e.Args[1:]
	switch {
	case v.bad():
		return v
	case !v.list && e.Args[0].Text == "lag":
		l.errs.Addf(e.Pos, "this lag is one number, so it has no elements").Hintf("put the index inside, as in lag(x[1], 1, 0)")
		return value{}
	case !v.list:
		return l.fail(e.Pos, "this is one number, so it has no elements")
	case len(subscripts) == 0 || len(subscripts) > 1+min(v.rows, 1):
		return l.fail(e.Pos, "%s cannot take %d subscripts", v, len(subscripts))
	}
	if subscripts = l.byLabel(v.listed, subscripts); subscripts == nil {
		return value{}
	} else if v.rows == 0 {
		return l.elements(v, subscripts[0])
	}
	at := l.subscript(subscripts[0], v.rows)
	var rows []value
	for _, i := range at.ids {
		row := l.pickRow(v, i, e.Pos)
		if len(subscripts) == 2 {
			row = l.elements(row, subscripts[1])
		}
		rows = append(rows, row)
	}
	if at.bad() || slices.ContainsFunc(rows, value.bad) {
		return value{}
	}
	out := value{list: at.list || rows[0].list}
	if at.list && rows[0].list {
		out.rows = len(rows)
	}
	for _, row := range rows {
		out.ids = append(out.ids, row.ids...)
	}
	return out
}

func (l *lowerer) elements(v value, subscript *expr.Expr) value {
	return l.each(subscript.Pos, func(_ int, x []graph.ID) graph.ID { return l.pick(v.ids, x[0]) }, l.subscript(subscript, len(v.ids)))
}

// pickRow returns a row of a matrix, or an element of a list.
func (l *lowerer) pickRow(v value, index graph.ID, pos diag.Pos) value {
	if v.rows == 0 {
		return single(l.pick(v.ids, index))
	}
	column := make([]graph.ID, v.rows)
	return l.each(pos, func(j int, _ []graph.ID) graph.ID {
		for i := range column {
			column[i] = v.ids[i*v.columns()+j]
		}
		return l.pick(column, index)
	}, v.row(0))
}

// subscript lowers an index or a range into n elements.
func (l *lowerer) subscript(e *expr.Expr, n int) value {
	if e.Kind != expr.Range {
		test := graph.Test{Low: 1, High: float64(n), Whole: true, AllowUndefined: true,
			Message: fmt.Sprintf("the index must be a whole number from 1 to %d, but is", n)}
		before := l.errs.Len()
		v := l.lower(e)
		count := len(v.ids)
		v = l.each(e.Pos, func(i int, x []graph.ID) graph.ID { return l.check(x[0], l.guardOf(i, count), test) }, v)
		if l.errs.Len() > before {
			return value{}
		}
		return l.held(v)
	}
	from, okFrom := l.whole(e.Args[0], "the start of a range", 1, n)
	to, okTo := l.whole(e.Args[1], "the end of a range", max(from, 1), n)
	if !okFrom || !okTo {
		return value{}
	}
	ids := make([]graph.ID, to-from+1)
	for i := range ids {
		ids[i] = l.g.Const(float64(from + i))
	}
	return listOf(ids)
}

// pick returns the option at an index counted from 1, which the caller has checked.
func (l *lowerer) pick(options []graph.ID, index graph.ID) graph.ID {
	if i, ok := l.g.Constant(index); ok {
		if i >= 1 && i <= float64(len(options)) && i == math.Floor(i) {
			return options[int(i)-1]
		}
		return graph.Undefined
	}
	l.work += len(options)
	if l.work > maxWork {
		return graph.Undefined // the next spend reports it
	}
	const few = 6 // up to here, a few vector selects beat a lookup lane by lane
	if table, ok := l.constants(options); ok && len(options) > few {
		return l.g.Lookup(table, index)
	}
	picked := options[len(options)-1]
	if l.opt.Unchecked && slices.ContainsFunc(options, func(id graph.ID) bool { return id != picked }) {
		picked = graph.Undefined
	}
	for i, option := range slices.Backward(options) {
		if option != picked {
			picked = l.g.Select(l.g.Binary(graph.Equal, index, l.g.Const(float64(i+1))), option, picked)
		}
	}
	return picked
}

func (l *lowerer) constants(ids []graph.ID) ([]float64, bool) {
	numbers := make([]float64, len(ids))
	for i, id := range ids {
		var ok bool
		if numbers[i], ok = l.g.Constant(id); !ok {
			return nil, false
		}
	}
	return numbers, true
}

// whole lowers a number that shapes the program, and so must be known before the run.
func (l *lowerer) whole(e *expr.Expr, what string, low, high int) (int, bool) {
	v := l.lower(e)
	if v.bad() {
		return 0, false
	}
	x, constant := l.g.Constant(v.ids[0])
	switch {
	case !constant || len(v.ids) > 1:
		l.fail(e.Pos, "%s must be one number that is the same in every step and replicate", what)
	case x == math.Floor(x) && x >= float64(low) && x <= float64(high):
		return int(x), true
	case !l.unreachable: // there, branch puts up with a bad value
		l.fail(e.Pos, "%s must be a whole number from %d to %d, but is %s", what, low, high, Show(x))
	}
	return 0, false
}

// elementsOf lowers a name with an optional fixed subscript. It returns the name's whole value and
// which of its elements are meant.
func (l *lowerer) elementsOf(e *expr.Expr) (whole value, chosen []int) {
	if e.Kind == expr.Bad {
		return value{}, nil
	}
	whole = l.entryValue(subject(e), site{})
	return whole, l.chosen(e, whole)
}

func (l *lowerer) chosen(e *expr.Expr, whole value) (chosen []int) {
	switch {
	case whole.bad():
	case e.Kind != expr.Index:
		for i := range whole.ids {
			chosen = append(chosen, i)
		}
	case !whole.list || whole.rows > 0 || len(e.Args) != 2:
		l.errs.Addf(e.Pos, "%s is %s, so it cannot take this subscript", subject(e).Text, whole)
	default:
		outer := l.site
		l.site = site{guard: graph.One}
		numbers, fixed := l.constants(l.subscript(e.Args[1], len(whole.ids)).ids)
		if l.site = outer; !fixed || slices.ContainsFunc(numbers, math.IsNaN) {
			l.errs.Addf(e.Args[1].Pos, "this subscript must be the same in every step and replicate")
			return nil
		}
		for _, x := range numbers {
			chosen = append(chosen, int(x)-1)
		}
	}
	return chosen
}
