package model

import (
	"math"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
)

// Limits on the program of one arm.
const (
	// MaxNodes bounds its operations.
	MaxNodes = 1_000_000
	maxWork  = 20 * MaxNodes // the elements handled on the way
	maxDepth = 60_000        // expressions within definitions within expressions
)

// anyNumber bounds an input that is finite.
var anyNumber = graph.Bounds{Low: -math.MaxFloat64, High: math.MaxFloat64}

func (l *lowerer) fail(pos diag.Pos, format string, args ...any) value {
	l.errs.Addf(pos, format, args...)
	return value{}
}

// spend accounts for n more elements, and reports whether the program is still within its limits.
func (l *lowerer) spend(pos diag.Pos, n int) bool {
	const reported = math.MaxInt / 2
	if l.work += n; l.work <= maxWork && n <= MaxNodes && l.g.Len()-l.firstNode <= MaxNodes && l.depth <= maxDepth {
		return true
	}
	if l.work < reported {
		l.errs.Addf(pos, "the model is too large: the limit is %d operations in one step", MaxNodes)
	}
	l.work = reported
	return false
}

// check tests x wherever guard is true. A constant is tested now, and anything else during the run.
func (l *lowerer) check(x, guard graph.ID, t graph.Test) graph.ID {
	t.Place = l.g.Here
	number, constant := l.g.Constant(x)
	switch {
	case constant && guard == graph.One && !t.Passes(number):
		list := l.errs
		if t.Warning {
			list = l.warnings
		}
		list.Addf(t.Pos, "%s", t.Say(Show(number))).Hint = t.Hint
	case !l.opt.Unchecked:
		if g, m := l.g, l.metric; m != nil && l.s.Simulation != nil {
			covered := g.Binary(graph.And, g.Binary(graph.LessEq, g.Const(float64(m.FirstNeeded())), graph.Step), g.Binary(graph.LessEq, graph.Step, g.Const(float64(m.To))))
			guard = g.Binary(graph.And, guard, covered)
		}
		return l.g.Check(x, guard, t)
	}
	return x
}

func (l *lowerer) lowerAll(list []*expr.Expr) []value {
	values := make([]value, len(list))
	for i, e := range list {
		values[i] = l.lower(e)
	}
	return values
}

func (l *lowerer) lower(e *expr.Expr) value {
	l.depth++
	defer func() { l.depth-- }()
	if e.Kind == expr.Bad || !l.spend(e.Pos, 1) {
		return value{}
	}
	l.g.Here = graph.Place{Pos: e.Pos, Entry: l.label}
	switch e.Kind {
	case expr.Number:
		return single(l.g.Const(e.Value))
	case expr.Name:
		return l.name(e)
	case expr.Unary:
		op := graph.Neg
		if e.Text == "not" {
			op = graph.Not
		}
		return l.unary(op, e.Pos, l.lower(e.Args[0]))
	case expr.Binary:
		return l.operator(e)
	case expr.Call:
		return l.call(e)
	case expr.Index:
		return l.index(e)
	case expr.List:
		return l.join(e)
	case expr.Rules:
		return l.ruleList(e)
	default:
		return l.data(e)
	}
}

func (l *lowerer) name(e *expr.Expr) value {
	if entry := l.entries[e.Text]; entry != nil {
		return l.define(entry, e.Pos)
	}
	if e.Text == "t" {
		return single(graph.Time)
	}
	return single(l.g.Const(predefined[e.Text]))
}

func (l *lowerer) data(e *expr.Expr) value {
	if !l.spend(e.Pos, len(e.Table.Values)) {
		return value{}
	}
	t, listed := l.inStageOrder(e.Table, e.Pos)
	v := value{ids: make([]graph.ID, len(t.Values)), list: true, rows: t.Rows, listed: listed}
	if t.Misfit != nil && (t.RowNames != nil || t.ColumnNames != nil && t.Rows > 0) {
		v.labels = t
	}
	for i, x := range t.Values {
		v.ids[i] = l.g.Const(x)
	}
	return v
}

func (l *lowerer) unary(op graph.Op, pos diag.Pos, a value) value {
	return l.each(pos, func(_ int, x []graph.ID) graph.ID { return l.g.Unary(op, x[0]) }, a)
}

func (l *lowerer) binary(op graph.Op, pos diag.Pos, a, b value) value {
	return l.each(pos, func(_ int, x []graph.ID) graph.ID { return l.g.Binary(op, x[0], x[1]) }, a, b)
}

var operators = map[string]graph.Op{
	"+": graph.Add, "-": graph.Sub, "*": graph.Mul, "/": graph.Div, "^": graph.Pow, "and": graph.And, "or": graph.Or,
	"<": graph.Less, ">": graph.Less, "<=": graph.LessEq, ">=": graph.LessEq, "==": graph.Equal, "!=": graph.NotEqual,
}

func (l *lowerer) operator(e *expr.Expr) value {
	a := l.lower(e.Args[0])
	var b value
	switch e.Text {
	case "and":
		b = l.branch(a, e.Args[1:])
	case "or":
		b = l.branch(l.unary(graph.Not, e.Pos, a), e.Args[1:])
	default:
		b = l.lower(e.Args[1])
	}
	if e.Text[0] == '>' {
		a, b = b, a
	}
	op := operators[e.Text]
	if op >= graph.Less { // the comparisons, and, or
		return l.condition(l.binary(op, e.Pos, a, b))
	}
	return l.binary(op, e.Pos, a, b)
}

// rules lowers when, then, …, else, which is also the form of if(c, a, b).
func (l *lowerer) rules(pos diag.Pos, parts []*expr.Expr) value {
	if len(parts) == 1 {
		return l.lower(parts[0])
	}
	condition := l.condition(l.lower(parts[0]))
	yes := l.branch(condition, parts[1:2])
	no := l.branch(l.unary(graph.Not, pos, condition), parts[2:])
	return l.each(pos, func(_ int, x []graph.ID) graph.ID { return l.g.Select(x[0], x[1], x[2]) }, condition, yes, no)
}

// branch lowers rules whose faults count only where a condition holds.
func (l *lowerer) branch(condition value, parts []*expr.Expr) value {
	outer, outerEach, unreachable := l.guard, l.guards, l.unreachable
	defer func() { l.guard, l.guards, l.unreachable = outer, outerEach, unreachable }()
	if !condition.bad() {
		// A list of conditions guards lists of its length element by element, and anything else if any of it holds.
		taken := graph.Zero
		guards := make([]graph.ID, len(condition.ids))
		for i, c := range condition.ids {
			guards[i] = l.g.Binary(graph.And, l.guardOf(i, len(guards)), c)
			taken = l.g.Binary(graph.Or, taken, guards[i])
		}
		if len(guards) > 1 {
			l.guard, l.guards = taken, guards
		} else {
			l.guard, l.guards = guards[0], nil
			for _, each := range outerEach {
				l.guards = append(l.guards, l.g.Binary(graph.And, each, condition.ids[0]))
			}
		}
	}
	l.unreachable = l.guard == graph.Zero
	if v := l.rules(parts[0].Pos, parts); !v.bad() || !l.unreachable {
		return v
	}
	return single(graph.Undefined)
}

// guardOf returns the guard of element i of a list of n.
func (l *lowerer) guardOf(i, n int) graph.ID {
	if n > 0 && len(l.guards) == n {
		return l.guards[i]
	}
	return l.guard
}
