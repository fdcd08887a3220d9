package model

import (
	"math"
	"slices"

	"example.com/redd/internal/graph"
	"example.com/redd/pkg/stoch"
)

// shake returns part i after the noise. Terms in proportion to the stage multiply it by a lognormal
// factor, so they never bring it to zero. The others may.
func (d *diffusion) shake(i int) graph.ID {
	g, x, stage := d.g, d.Parts[i].State, d.p.Stages[d.Parts[i].Stage]
	var proportional, others []noiseTerm
	fades, orders := true, map[graph.ID]float64{x: 1}
	for _, t := range d.byPart[i] {
		if power := order(g, t.id, orders); power >= 1 {
			t.id = g.Div(d.checkNoise(t, x), x)
			proportional = append(proportional, t)
		} else {
			others, fades = append(others, t), fades && power > 0
		}
	}
	sum, variance := d.kick(proportional)
	logFactor := g.Select(x, g.Sub(sum, g.Mul(g.Const(0.5), variance)), graph.Zero)
	if others == nil {
		return g.Mul(x, g.Unary(graph.Exp, logFactor))
	}
	// Half of the factor comes before the other terms and half after, which removes the leading error
	// of taking them in turn. If the two are correlated, that would add a drift.
	before, after, from := g.Unary(graph.Exp, logFactor), graph.One, x
	if d.independent(proportional, others) {
		before = g.Unary(graph.Exp, g.Mul(g.Const(0.5), logFactor))
		after, from = before, g.Mul(x, before)
	}
	acts := x
	if stage.Signed {
		acts = graph.One
	}
	for k, t := range others {
		t.id = g.Substitute([]graph.ID{t.id}, map[graph.ID]graph.ID{x: from})[0]
		others[k].id = d.checkNoise(t, acts)
	}
	sum, variance = d.kick(others)
	if x = g.Mul(x, before); stage.Signed {
		return g.Mul(g.Add(x, sum), after)
	}
	u, step := g.Draw(stoch.Uniform, "noise."+stage.Name+"#zero", false, graph.Zero, graph.Zero), stoppedBrownian
	if fades {
		step = quadraticExponential
	}
	return g.Select(x, g.Mul(step(g, x, sum, variance, u), after), graph.Zero)
}

func (d *diffusion) independent(these, those []noiseTerm) bool {
	return !slices.ContainsFunc(these, func(a noiseTerm) bool {
		return slices.ContainsFunc(those, func(b noiseTerm) bool { return d.correlation(a.source, b.source) != graph.Zero })
	})
}

// checkNoise returns the size of a term, which must be finite wherever guard is true.
func (d *diffusion) checkNoise(t noiseTerm, guard graph.ID) graph.ID {
	d.g.Here = t.place
	test := finiteTest("the noise of " + d.p.Stages[t.stage].Name + " is")
	test.Hint = "noise can carry a stage a little past a limit; if that is the cause, write sqrt(max(0, …))"
	return d.check(t.id, guard, test)
}

// stoppedBrownian returns where a Brownian motion from x ends, given its normal change, the variance of
// that, and a uniform draw. On its way it has touched zero with probability exp(−2 x end / variance).
func stoppedBrownian(g *graph.Graph, x, change, variance, u graph.ID) graph.ID {
	end := g.Binary(graph.Max, g.Add(x, change), graph.Zero)
	touched := g.Unary(graph.Exp, g.Binary(graph.Flow, g.Div(x, variance), g.Mul(g.Const(-2), end)))
	return g.Select(g.Binary(graph.Less, touched, u), end, graph.Zero)
}

// quadraticExponential is stoppedBrownian for noise that fades towards zero, as √x does. It is
// Andersen's scheme of that name, which has the right mean and variance at any size: the square of
// a normal draw far from zero, and near it either zero or an exponential draw.
func quadraticExponential(g *graph.Graph, x, change, variance, u graph.ID) graph.ID {
	two, psi := g.Const(2), g.Div(g.Div(variance, x), x)
	rest := g.Sub(two, psi)
	d := g.Add(rest, g.Unary(graph.Sqrt, g.Mul(two, rest)))
	root := g.Add(g.Unary(graph.Sqrt, d), g.Div(change, x))
	far := g.Div(g.Mul(root, root), g.Add(d, psi))
	lives := g.Div(two, g.Add(psi, graph.One))
	near := g.Select(g.Binary(graph.Less, u, lives), g.Div(g.Unary(graph.Log, g.Div(lives, u)), lives), graph.Zero)
	return g.Mul(x, g.Select(g.Binary(graph.Less, psi, g.Const(1.5)), far, near))
}

// order returns the power of a stage with which a node vanishes as that stage does, as far as its
// form shows. known starts with the stage itself.
func order(g *graph.Graph, id graph.ID, known map[graph.ID]float64) float64 {
	if id == graph.Zero {
		return math.Inf(1)
	}
	p, ok := known[id]
	if ok || g.Deps(id)&graph.OnState == 0 {
		return p
	}
	n := g.Node(id)
	a, b := order(g, n.A, known), order(g, n.B, known)
	switch n.Op {
	case graph.Mul, graph.Flow:
		p = a + b
	case graph.Div:
		p = a - b
	case graph.Add, graph.Sub, graph.Max:
		p = min(a, b)
	case graph.Min:
		p = max(a, b)
	case graph.Select:
		p = min(b, order(g, n.C, known))
	case graph.Neg, graph.Abs:
		p = a
	case graph.Sqrt:
		p = a / 2
	case graph.Pow:
		if power, constant := g.Constant(n.B); constant {
			p = a * power
		}
	}
	known[id] = p
	return p
}
