package model

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
)

// categorical lowers categorical(weights).
func (l *lowerer) categorical(e *expr.Expr) value {
	weights := l.lower(e.Args[0])
	if weights.bad() || !l.spend(e.Pos, len(weights.ids)) {
		return value{}
	}
	if !weights.list || weights.rows > 0 {
		return l.fail(e.Args[0].Pos, "categorical takes a list of weights, not %s", weights)
	}
	l.g.Here = graph.Place{Pos: e.Args[0].Pos, Entry: l.label}
	d := l.drawing(e, value{}, 0)
	checked := d.weights(weights.ids, "categorical")
	if l.opt.Mean {
		return single(l.numberedOutcome(checked))
	}
	return single(d.choose(checked))
}

// weights checks the weights of a choice, and returns them as probabilities.
func (d drawing) weights(weights []graph.ID, of string) []graph.ID {
	shares := make([]graph.ID, len(weights))
	for i, w := range weights {
		shares[i] = d.require(w, nonNegative("weights").test(of))
	}
	total := d.require(d.g.Sum(shares...), positive("sum of the weights").test(of))
	for i, w := range shares {
		shares[i] = d.g.Div(w, total)
	}
	return shares
}

// choose draws a number from 1 with the given probabilities. It counts the cumulative sums that a
// uniform number reaches, so an outcome of probability 0 is never drawn.
func (d drawing) choose(shares []graph.ID) graph.ID {
	g := d.g
	u := g.Mul(d.uniform(), g.Sum(shares...))
	chosen, sum := graph.One, graph.Zero
	for _, share := range shares[:len(shares)-1] {
		sum = g.Add(sum, share)
		chosen = g.Add(chosen, g.Binary(graph.LessEq, sum, u))
	}
	return chosen
}

// markov lowers markov(P, start), where P has row = to and column = from.
func (l *lowerer) markov(e *expr.Expr) value {
	p := l.inOrder(l.lower(e.Args[0]), e.Args[0].Pos)
	if p.bad() || !l.spend(e.Pos, len(p.ids)) {
		return value{}
	}
	if p.rows != p.columns() || !p.list {
		return l.fail(e.Args[0].Pos, "markov takes a square matrix, not %s", p)
	}
	start := l.subscript(e.Args[1], p.rows)
	switch {
	case start.bad():
		return start
	case start.list || l.once:
		return l.fail(e.Pos, "markov starts from one state and changes at each step, so it belongs under environment")
	}
	l.g.Here = graph.Place{Pos: e.Args[0].Pos, Entry: l.label}
	d := l.drawing(e, value{}, 0)
	l.warnIfTransposed(p, e.Args[0])
	from := value{list: true, rows: p.rows} // P transposed: row = from
	column := make([]graph.ID, p.rows)
	for j := range p.rows {
		for i := range column {
			column[i] = p.ids[i*p.rows+j]
		}
		from.ids = append(from.ids, d.weights(column, "a column of markov")...)
	}
	if l.opt.Mean {
		return l.longRunRegime(from, start.ids[0], e)
	}
	g := l.g
	key := cellKey{name: d.name, a: d.uniform(), b: start.ids[0], list: idsKey(from.ids)}
	return single(l.recurrence(key, append([]graph.ID{d.uniform(), start.ids[0]}, from.ids...), func(before graph.ID) graph.ID {
		row := l.pickRow(from, before, e.Pos)
		if row.bad() {
			return graph.Undefined
		}
		return g.Select(g.Binary(graph.Equal, graph.Step, graph.Zero), start.ids[0], d.choose(row.ids))
	}))
}

func (l *lowerer) warnIfTransposed(p value, at *expr.Expr) {
	numbers, constant := l.constants(p.ids)
	if !constant {
		return
	}
	m := mat.NewDense(p.rows, p.rows, numbers)
	rowsFit, columnsFit := true, true
	for i := range p.rows {
		rowsFit = rowsFit && math.Abs(mat.Sum(m.RowView(i))-1) < 0.005
		columnsFit = columnsFit && math.Abs(mat.Sum(m.ColView(i))-1) < 0.005
	}
	if rowsFit && !columnsFit {
		l.warnings.Addf(at.Pos, "the rows of this matrix sum to 1 and its columns do not, but markov reads each column as the weights of the next state").
			Hintf("row = to and column = from: you may need to transpose it")
	}
}

// longRunRegime returns the state of a chain in the long run. Staying put half of the time leaves
// the long-run shares as they are and removes any period, so that squaring converges.
func (l *lowerer) longRunRegime(from value, start graph.ID, e *expr.Expr) value {
	numbers, constant := l.constants(append([]graph.ID{start}, from.ids...))
	if !constant || !l.g.Bounds(start).Finite() || numbers[0] < 1 || numbers[0] > float64(from.rows) {
		return l.fail(e.Pos, "to be analysed, markov needs a fixed matrix and start")
	}
	n := from.rows
	m := mat.NewDense(n, n, numbers[1:])
	for i := range n {
		m.Set(i, i, m.At(i, i)+1)
	}
	for range 50 {
		m.Mul(m, m)
		for i := range n {
			row := m.RowView(i).(*mat.VecDense)
			row.ScaleVec(1/mat.Sum(row), row)
		}
	}
	shares := make([]graph.ID, n)
	for j := range shares {
		shares[j] = l.g.Const(m.At(int(numbers[0])-1, j))
	}
	return single(l.numberedOutcome(shares))
}
