package model

import (
	"maps"
	"slices"
	"sync"

	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
)

// function is something that an expression can call. To add one, add it to newFunctions, or to
// distributions if it is a draw, and describe it in docs/expressions.md.
type function struct {
	parameters []string
	variadic   bool // it takes one argument or more
	random     bool
	held       bool // in continuous time, it is taken at each step and kept until the next
	lower      func(l *lowerer, call *expr.Expr) value
}

var (
	functionsOnce sync.Once
	functionTable map[string]*function
)

func functions() map[string]*function {
	functionsOnce.Do(func() { functionTable = newFunctions() })
	return functionTable
}

// Functions returns the names of all functions and draws.
func Functions() []string { return slices.Sorted(maps.Keys(functions())) }

func newFunctions() map[string]*function {
	type (
		g  = *graph.Graph
		id = graph.ID
	)
	table := map[string]*function{
		"exp": primitive(graph.Exp), "log": primitive(graph.Log), "sqrt": primitive(graph.Sqrt), "abs": primitive(graph.Abs),
		"floor": primitive(graph.Floor), "round": primitive(graph.Round), "sin": primitive(graph.Sin), "cos": primitive(graph.Cos),
		"min": extreme(graph.Min), "max": extreme(graph.Max),
		"ceiling": formula(func(g g, x []id) id { return g.Sub(graph.Zero, g.Unary(graph.Floor, g.Unary(graph.Neg, x[0]))) }, "x"),
		"mod":     formula(func(g g, x []id) id { return modulo(g, x[0], x[1]) }, "a", "b"),
		"clamp":   formula(func(g g, x []id) id { return g.Binary(graph.Min, g.Binary(graph.Max, x[0], x[1]), x[2]) }, "x", "low", "high"),
		"logit":   formula(func(g g, x []id) id { return g.Unary(graph.Log, g.Div(x[0], g.Sub(graph.One, x[0]))) }, "p"),
		"inv_logit": formula(func(g g, x []id) id {
			return g.Div(graph.One, g.Add(graph.One, g.Unary(graph.Exp, g.Unary(graph.Neg, x[0]))))
		}, "x"),
		"sum":    reduction(func(g g, x []id) id { return g.Sum(x...) }),
		"mean":   reduction(func(g g, x []id) id { return g.Div(g.Sum(x...), g.Const(float64(len(x)))) }),
		"length": reduction(func(g g, x []id) id { return g.Const(float64(len(x))) }),
		"if": {parameters: []string{"condition", "a", "b"},
			lower: func(l *lowerer, e *expr.Expr) value { return l.rules(e.Pos, e.Args) }},
		"project":      {parameters: []string{"matrix", "x"}, lower: (*lowerer).project},
		"lag":          {parameters: []string{"x", "k", "before"}, held: true, lower: (*lowerer).lag},
		"rolling_mean": {parameters: []string{"x", "k"}, held: true, lower: (*lowerer).rollingMean},
		"hold":         {parameters: []string{"x"}, held: true, lower: func(l *lowerer, e *expr.Expr) value { return l.lower(e.Args[0]) }},
		"categorical":  {parameters: []string{"weights"}, random: true, lower: (*lowerer).categorical},
		"markov":       {parameters: []string{"P", "start"}, random: true, lower: (*lowerer).markov},
	}
	for name, d := range distributions() {
		table[name] = d.function()
	}
	return table
}

// fromR says what to write for the functions that users bring from R and spreadsheets.
var fromR = map[string]string{
	"rnorm": "normal(mean, sd)", "rlnorm": "lognormal(meanlog, sdlog)", "runif": "uniform(lo, hi)", "rbeta": "beta(a, b)",
	"rgamma": "gamma(shape, scale)", "rbinom": "binomial(n, p)", "rpois": "poisson(mean)", "rnbinom": "negbin(mean, size)",
	"sample": "categorical(weights)", "ifelse": "if(condition, a, b)", "pmin": "min(a, b)", "pmax": "max(a, b)", "c": "a list as [1, 2, 3]",
	"ln": "log(x)", "log10": "log(x) / log(10)", "pow": "a ^ b", "plogis": "inv_logit(x)", "qlogis": "logit(p)", "ceil": "ceiling(x)",
}

func modulo(g *graph.Graph, a, b graph.ID) graph.ID {
	return g.Sub(a, g.Mul(b, g.Unary(graph.Floor, g.Div(a, b))))
}

// formula is a function that is applied element by element.
func formula(f func(g *graph.Graph, x []graph.ID) graph.ID, parameters ...string) *function {
	return &function{parameters: parameters, lower: func(l *lowerer, e *expr.Expr) value {
		return l.each(e.Pos, func(_ int, x []graph.ID) graph.ID { return f(l.g, x) }, l.lowerAll(e.Args)...)
	}}
}

func primitive(op graph.Op) *function {
	return formula(func(g *graph.Graph, x []graph.ID) graph.ID { return g.Unary(op, x[0]) }, "x")
}

// reduction is a function of all the elements of all its arguments.
func reduction(f func(g *graph.Graph, x []graph.ID) graph.ID) *function {
	return &function{parameters: []string{"x"}, variadic: true, lower: func(l *lowerer, e *expr.Expr) value {
		var all []graph.ID
		for _, v := range l.lowerAll(e.Args) {
			if v.bad() || !l.spend(e.Pos, len(v.ids)) {
				return value{}
			}
			all = append(all, v.ids...)
		}
		l.g.Here = graph.Place{Pos: e.Pos, Entry: l.label}
		return single(f(l.g, all))
	}}
}

// extreme is min or max: of one list, its extreme; of several arguments, element by element.
func extreme(op graph.Op) *function {
	fold := func(g *graph.Graph, x []graph.ID) graph.ID {
		result := x[0]
		for _, next := range x[1:] {
			result = g.Binary(op, result, next)
		}
		return result
	}
	ofOne, ofSeveral := reduction(fold), formula(fold)
	return &function{parameters: []string{"a"}, variadic: true, lower: func(l *lowerer, e *expr.Expr) value {
		if len(e.Args) == 1 {
			return ofOne.lower(l, e)
		}
		return ofSeveral.lower(l, e)
	}}
}

// project is a matrix times a list.
func (l *lowerer) project(e *expr.Expr) value {
	m, x := l.inOrder(l.lower(e.Args[0]), e.Args[0].Pos), l.lower(e.Args[1])
	switch {
	case m.bad() || x.bad() || !l.spend(e.Pos, len(m.ids)):
		return value{}
	case m.rows == 0 || x.rows > 0 || m.columns() != len(x.ids):
		return l.fail(e.Pos, "project takes a matrix and a list with one entry for each of its columns, not %s and %s", m, x)
	}
	sums := make([]graph.ID, m.rows)
	for i := range sums {
		sums[i] = l.g.Sum(l.binary(graph.Mul, e.Pos, m.row(i), x).ids...)
	}
	return listOf(sums)
}
