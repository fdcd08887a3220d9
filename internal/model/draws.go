package model

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
	"example.com/redd/pkg/stoch"
)

// distribution is a draw with one or two numbers as its parameters.
type distribution struct {
	parameters []parameter
	mean       func(g *graph.Graph, a, b graph.ID) graph.ID
	draw       func(d drawing, a, b graph.ID) graph.ID
}

// parameter is a parameter of a distribution and the values that it may take.
type parameter struct {
	name      string
	low, high float64
	must      string
}

func finite(name string) parameter {
	return parameter{name, -math.MaxFloat64, math.MaxFloat64, "be finite"}
}
func nonNegative(name string) parameter { return parameter{name, 0, math.MaxFloat64, "be 0 or more"} }
func positive(name string) parameter {
	return parameter{name, math.SmallestNonzeroFloat64, math.MaxFloat64, "be above 0"}
}
func probability(name string) parameter { return parameter{name, 0, 1, "be from 0 to 1"} }
func count(name string) parameter {
	return parameter{name, 0, stoch.MaxCount, fmt.Sprintf("be from 0 to %g, the limit on counts", float64(stoch.MaxCount))}
}

// test lets an undefined argument through: the draw is then undefined, like any other function of it.
func (p parameter) test(of string) graph.Test {
	return graph.Test{Low: p.low, High: p.high, AllowUndefined: true, Message: "the " + p.name + " of " + of + " must " + p.must + ", but is"}
}

func distributions() map[string]distribution {
	type (
		g  = *graph.Graph
		id = graph.ID
	)
	first := func(_ g, a, _ id) id { return a }
	product := func(g g, a, b id) id { return g.Mul(a, b) }
	direct := func(dist stoch.Dist) func(d drawing, a, b id) id {
		return func(d drawing, a, b id) id { return d.sample(dist, a, b) }
	}
	return map[string]distribution{
		"normal": {[]parameter{finite("mean"), nonNegative("sd")}, first, drawing.normal},
		"lognormal": {[]parameter{{"meanlog", math.Inf(-1), math.MaxFloat64, "be finite, or the log of 0"}, nonNegative("sdlog")},
			func(g g, a, b id) id { return g.Unary(graph.Exp, g.Add(a, g.Mul(g.Const(0.5), g.Mul(b, b)))) },
			func(d drawing, a, b id) id { return d.g.Unary(graph.Exp, d.normal(a, b)) }},
		"lognormal_ms": {[]parameter{nonNegative("mean"), nonNegative("sd")}, first, drawing.lognormalByMoments},
		"uniform": {[]parameter{finite("lo"), finite("hi")},
			func(g g, a, b id) id { return g.Mul(g.Const(0.5), g.Add(a, b)) },
			func(d drawing, a, b id) id {
				return d.g.Add(a, d.g.Mul(d.require(d.g.Sub(b, a), nonNegative("hi − lo").test("uniform")), d.uniform()))
			}},
		"beta":    {[]parameter{positive("a"), positive("b")}, func(g g, a, b id) id { return g.Div(a, g.Add(a, b)) }, direct(stoch.Beta)},
		"beta_ms": {[]parameter{probability("mean"), nonNegative("sd")}, first, drawing.betaByMoments},
		"gamma":   {[]parameter{nonNegative("shape"), nonNegative("scale")}, product, direct(stoch.Gamma)},
		"bernoulli": {[]parameter{probability("p")}, first,
			func(d drawing, p, _ id) id { return d.g.Binary(graph.Less, d.g.Sub(graph.One, p), d.uniform()) }},
		"binomial": {[]parameter{count("n"), probability("p")}, product, direct(stoch.Binomial)},
		"poisson":  {[]parameter{count("mean")}, first, direct(stoch.Poisson)},
		"negbin":   {[]parameter{count("mean"), positive("size")}, first, direct(stoch.NegBinomial)},
	}
}

func (dist distribution) function() *function {
	f := &function{random: true}
	for _, p := range dist.parameters {
		f.parameters = append(f.parameters, p.name)
	}
	f.lower = func(l *lowerer, e *expr.Expr) value {
		args := l.lowerAll(e.Args)
		shape := l.commonShape(e.Pos, args)
		if shape.bad() {
			return shape
		}
		return l.each(e.Pos, func(i int, x []graph.ID) graph.ID {
			d := l.drawing(e, shape, i)
			var checked [2]graph.ID
			for j, p := range dist.parameters {
				l.g.Here.Pos = e.Args[j].Pos
				checked[j] = d.require(x[j], p.test(e.Text))
			}
			l.g.Here.Pos = e.Pos
			switch {
			case l.opt.Mean && (e.Text == "bernoulli" || e.Text == "binomial" && x[0] == graph.One):
				p := x[len(x)-1]
				return l.outcome([]graph.ID{graph.Zero, graph.One}, []graph.ID{l.g.Sub(graph.One, p), p})
			case l.opt.Mean:
				return dist.mean(l.g, checked[0], checked[1])
			}
			result := dist.draw(d, checked[0], checked[1])
			if l.opt.Unchecked {
				if l.p.Draws == nil {
					l.p.Draws = map[graph.ID]DrawCall{}
				}
				l.p.Draws[result] = DrawCall{e.Text, slices.Clone(x), e.Pos}
			}
			return result
		}, args...)
	}
	return f
}

// drawing is one element of one draw in the scenario.
type drawing struct {
	*lowerer
	name   string // of its stream
	guard  graph.ID
	score  graph.ID // its normal score, if that is not simply drawn
	scored bool
}

// drawing names element i of a draw. The name is that of the entry and the draw's number within
// it, so it does not depend on anything else in the file, and an override keeps the same stream.
func (l *lowerer) drawing(call *expr.Expr, shape value, i int) drawing {
	d := drawing{lowerer: l, name: streamName(l.stream, l.draws[call], shape.suffix(i)), guard: l.guardOf(i, len(shape.ids))}
	here := l.g.Here
	switch sim := l.s.Simulation; {
	case l.opt.Mean || l.entry == nil:
	case l.entry.uncertain && sim != nil && sim.LatinHypercube:
		d.score, d.scored = l.g.Stratum(d.name, sim.Replicates), true
	default:
		d.score, d.scored = l.score(call, shape, i)
	}
	l.g.Here = here
	return d
}

func streamName(entry string, draw int, element string) string {
	return entry + "#" + strconv.Itoa(draw) + element
}

func (d drawing) require(x graph.ID, t graph.Test) graph.ID { return d.check(x, d.guard, t) }

func (d drawing) sample(dist stoch.Dist, a, b graph.ID) graph.ID {
	switch {
	case !d.scored:
		return d.g.Draw(dist, d.name, d.once, a, b)
	case dist == stoch.Normal:
		return d.score
	}
	return d.g.Quantile(dist, d.score, a, b)
}

func (d drawing) uniform() graph.ID {
	u := d.sample(stoch.Uniform, graph.Zero, graph.Zero)
	if d.scored { // far in a tail, the normal distribution function rounds to 0 or 1
		u = d.g.Binary(graph.Min, d.g.Binary(graph.Max, u, d.g.Const(0x1p-1022)), d.g.Const(1-0x1p-53))
	}
	return u
}

func (d drawing) normal(mean, sd graph.ID) graph.ID {
	return d.g.Add(mean, d.g.Mul(sd, d.sample(stoch.Normal, graph.Zero, graph.Zero)))
}

func (d drawing) lognormalByMoments(mean, sd graph.ID) graph.ID {
	g := d.g
	spread := g.Binary(graph.NotEqual, sd, graph.Zero) // without any, the mean may be 0
	cv := g.Select(spread, g.Div(sd, d.check(mean, g.Binary(graph.And, d.guard, spread), positive("mean").test("lognormal_ms"))), graph.Zero)
	variance := g.Unary(graph.Log, g.Add(graph.One, g.Mul(cv, cv)))
	return g.Mul(mean, g.Unary(graph.Exp, d.normal(g.Mul(g.Const(-0.5), variance), g.Unary(graph.Sqrt, variance))))
}

func (d drawing) betaByMoments(mean, sd graph.ID) graph.ID {
	g := d.g
	spread, rest := g.Binary(graph.NotEqual, sd, graph.Zero), g.Sub(graph.One, mean)
	share := d.check(g.Div(g.Mul(sd, sd), g.Mul(mean, rest)), g.Binary(graph.And, d.guard, spread), graph.Test{
		High: 1 - 0x1p-53, AllowUndefined: true,
		Message: "the sd of beta_ms is too large for its mean: sd² / (mean × (1 − mean)) must be below 1, but is",
	})
	size := g.Sub(g.Div(graph.One, share), graph.One)
	return g.Select(spread, d.sample(stoch.Beta, g.Mul(mean, size), g.Mul(rest, size)), mean)
}
