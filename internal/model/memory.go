package model

import (
	"fmt"
	"slices"

	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
)

// MaxLag is the most steps that lag and rolling_mean look back.
const MaxLag = 10_000

// memory is the lowerer's record of what is carried between steps.
type memory struct {
	hasCell  map[graph.ID]bool
	finished int // the cells that finishCells has seen
	// A variable that lags itself is needed before its size is known. Its lag is lowered last,
	// with a guessed size; a wrong guess is noted in lagShapes and the arm is lowered again.
	pending   []pendingLag
	lagShapes map[*expr.Expr]value
	again     bool
}

type pendingLag struct {
	x     *expr.Expr
	site  site
	shape value
	cells []int // for each element, the first cell of its chain
}

// cellKey identifies a cell by what it remembers, so that arms share it where they can.
type cellKey struct {
	name, list string
	a, b, c    graph.ID
}

func idsKey(ids []graph.ID) string { return fmt.Sprint(ids) }

// cell returns the input of the cell with a key, whose values are computed from the given nodes.
func (l *lowerer) cell(key cellKey, bounds graph.Bounds, from ...graph.ID) graph.ID {
	input, ok := l.cells[key]
	if !ok {
		deps := graph.OnStep | graph.OnReplicate
		for _, id := range from {
			deps |= l.g.Deps(id)
		}
		input = l.g.Input(deps, bounds)
		l.cells[key] = input
	}
	return input
}

func (l *lowerer) keep(c Cell) {
	if l.hasCell == nil {
		l.hasCell = map[graph.ID]bool{}
	}
	if !l.hasCell[c.Input] {
		l.hasCell[c.Input], l.p.Cells = true, append(l.p.Cells, c)
	}
}

// recurrence returns a value that is a function of itself at the step before, and of from.
// At step 0 that function must not depend on its argument.
func (l *lowerer) recurrence(key cellKey, from []graph.ID, f func(before graph.ID) graph.ID) graph.ID {
	input := l.cell(key, graph.Unknown(), from...)
	now := f(input)
	l.keep(Cell{input, graph.One, now})
	return now
}

// history returns x as it was 1, 2, …, k steps ago. In a simulation those start at 0.
func (l *lowerer) history(x graph.ID, k int, start graph.ID) []graph.ID {
	if !l.opt.Mean {
		start = graph.Zero
	}
	past := make([]graph.ID, k)
	bounds := l.g.Bounds(x).Union(l.g.Bounds(start))
	for i := range past {
		past[i] = l.cell(cellKey{a: x, b: start}, bounds, x)
		l.keep(Cell{past[i], start, x})
		x = past[i]
	}
	return past
}

// lag lowers lag(x, k, before).
func (l *lowerer) lag(e *expr.Expr) value {
	g := l.g
	k, ok := l.whole(e.Args[1], "the k of lag", 0, MaxLag)
	early := g.Binary(graph.Less, graph.Step, g.Const(float64(k)))
	before := l.branch(single(early), e.Args[2:])
	if !ok || before.bad() {
		return value{}
	}
	if k == 0 {
		return l.lower(e.Args[0])
	}
	var past value
	if l.reaches(e.Args[0], func(o *entry) bool { return o.started && !o.done }) != nil {
		past = l.deferLag(e, k, before)
	} else if x := l.remembered(e.Args[0]); l.spend(e.Pos, len(x.ids)*k) {
		past = l.each(e.Pos, func(_ int, x []graph.ID) graph.ID {
			if g.Deps(x[0])&graph.OnStep == 0 {
				return x[0]
			}
			return l.history(x[0], k, x[1])[k-1]
		}, x, before)
	}
	if l.opt.Mean {
		return past
	}
	return l.each(e.Pos, func(_ int, x []graph.ID) graph.ID { return g.Select(early, x[0], x[1]) }, before, past)
}

// remembered lowers an expression whose value is kept at every step, whichever branch is taken.
func (l *lowerer) remembered(e *expr.Expr) value {
	outer := l.site
	if l.guard != graph.Zero {
		l.guard, l.guards, l.metric = graph.One, nil, nil
	}
	v := l.lower(e)
	l.site = outer
	return v
}

func (l *lowerer) deferLag(e *expr.Expr, k int, before value) value {
	shape, ok := l.lagShapes[e.Args[0]]
	if !ok {
		shape = before
	}
	if !l.spend(e.Pos, len(shape.ids)*k) {
		return value{}
	}
	p := pendingLag{x: e.Args[0], site: l.site}
	p.shape = l.each(e.Pos, func(_ int, x []graph.ID) graph.ID {
		// Nothing is known of its value yet, so it counts as the arm's own, like a stage.
		first, start := l.g.Input(graph.OnStep|graph.OnReplicate|graph.OnState, graph.Unknown()), graph.Zero
		if l.opt.Mean {
			start = x[1]
		}
		p.cells = append(p.cells, len(l.p.Cells))
		l.keep(Cell{first, start, graph.Undefined})
		return append([]graph.ID{first}, l.history(first, k-1, start)...)[k-1]
	}, shape, before)
	l.pending = append(l.pending, p)
	return p.shape
}

// settleLags lowers the arguments of the lags that had to wait.
func (l *lowerer) settleLags() {
	outer := l.site
	for ; len(l.pending) > 0; l.pending = l.pending[1:] {
		p := l.pending[0]
		l.site = p.site
		x := l.remembered(p.x)
		_, guessed := l.lagShapes[p.x]
		switch {
		case x.bad() || p.shape.bad():
		case len(x.ids) == len(p.cells) || len(x.ids) == 1:
			for i, cell := range p.cells {
				l.p.Cells[cell].Next = x.at(i)
			}
		case guessed:
			l.fail(p.x.Pos, "the sizes differ: %s and %s", x, p.shape)
		default:
			l.lagShapes[p.x], l.again = x, true
		}
	}
	l.site = outer
}

// rollingMean lowers rolling_mean(x, k).
func (l *lowerer) rollingMean(e *expr.Expr) value {
	g := l.g
	k, ok := l.whole(e.Args[1], "the k of rolling_mean", 1, MaxLag)
	x := l.remembered(e.Args[0])
	if !ok || !l.spend(e.Pos, len(x.ids)*k) {
		return value{}
	}
	n := g.Const(float64(k))
	if !l.opt.Mean {
		n = g.Binary(graph.Min, g.Add(graph.Step, graph.One), n)
	}
	return l.each(e.Pos, func(_ int, x []graph.ID) graph.ID {
		if g.Deps(x[0])&graph.OnStep == 0 {
			return x[0]
		}
		return g.Div(g.Sum(slices.Concat(x, l.history(x[0], k-1, x[0]))...), n)
	}, x)
}

// finishCells turns the start of each cell of a Mean program, which may be written in terms of
// the stages, into its value at step 0.
func (l *lowerer) finishCells() {
	if !l.opt.Mean || l.finished == len(l.p.Cells) {
		return
	}
	atStart := map[graph.ID]graph.ID{graph.Time: graph.Zero}
	for _, s := range l.p.Stages {
		atStart[s.Input] = s.Start
	}
	starts := map[graph.ID]graph.ID{}
	for i := range l.p.Cells {
		c := &l.p.Cells[i]
		if i >= l.finished {
			if _, ok := starts[c.Start]; !ok {
				starts[c.Start] = l.g.Substitute([]graph.ID{l.expect(c.Start)}, atStart)[0]
			}
			c.Start, c.Next = starts[c.Start], l.expect(c.Next)
		}
		atStart[c.Input] = c.Start
	}
	l.finished = len(l.p.Cells)
}
