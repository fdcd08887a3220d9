package likelihood

import (
	"math"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/pkg/stoch"
)

// A stage's next value is a draw wrapped in arithmetic. Reading undoes the wrapping from the outside
// in, carrying along what the observation says of the part that is left, until it reaches the draw.
// Each if, max or min on the way makes a branch.

// maxBranches bounds the work on a long chain of conditions.
const maxBranches = 500

// evidence is what an observation says of a node: its value, or a closed range that holds it.
type evidence struct {
	low, high graph.ID
	exact     bool     // low is the value
	stretch   graph.ID // log |d value / d observation|, if it is exact
}

type family uint8

const (
	certain family = iota // no draw takes part
	normal
	count
)

// branch is one way in which an observation can come about.
type branch struct {
	evidence // of the core
	family   family
	core     graph.ID
	mean, sd graph.ID // of a normal core; a certain one has only a mean
	parts    []part   // the one or two counts whose sum is the core
}

// part is a draw of a count.
type part struct {
	dist stoch.Dist
	a, b graph.ID
}

// reader reads the law of one stage.
type reader struct {
	p        *model.Program
	g        *graph.Graph
	stage    model.Stage
	varies   func(...graph.ID) bool // whether any depends on an estimated parameter
	branches []branch
	linear   map[graph.ID]*linear
	err      *diag.Error
}

func (r *reader) random(id graph.ID) bool { return r.g.Deps(id)&graph.OnChance != 0 }

// impossible is the branch number of an observation that no draw can give.
func (r *reader) impossible() graph.ID { return r.g.Const(-1) }

func (r *reader) refuse(id graph.ID, why, hint string) graph.ID {
	pos := r.g.Place(id).Pos
	if call, ok := r.p.Draws[id]; ok {
		pos = call.Pos
	}
	if pos.Source == nil {
		pos = r.stage.Pos
	}
	if r.err == nil {
		r.err = diag.Errorf(pos, "the likelihood of %s cannot be read: %s", r.stage.Name, why)
		r.err.Hint = hint
	}
	return r.impossible()
}

func (r *reader) add(b branch) graph.ID {
	if r.branches = append(r.branches, b); len(r.branches) > maxBranches {
		return r.refuse(r.stage.Next, "it has too many conditions around its draw", "put the conditions inside the draw's arguments")
	}
	return r.g.Const(float64(len(r.branches) - 1))
}

// read returns a node whose value is the number of the branch that applies.
func (r *reader) read(id graph.ID, e evidence) graph.ID {
	if r.err != nil {
		return r.impossible()
	}
	if !r.random(id) {
		return r.add(branch{evidence: e, core: id, mean: id})
	}
	if l := r.asLinear(id); l != nil {
		return r.add(branch{evidence: e, family: normal, core: id, mean: l.mean, sd: l.sd(r.g)})
	}
	if parts := r.counts(id); parts != nil {
		return r.readCount(id, parts, e)
	}
	g, n := r.g, r.g.Node(id)
	call, drawn := r.p.Draws[id]
	switch {
	case drawn && !readable[call.Name]:
		return r.refuse(id, "fitting does not know the distribution "+call.Name, "it knows normal, lognormal, lognormal_ms, poisson, binomial and negbin")
	case n.Op == graph.Draw && (r.random(n.A) || r.random(n.B)):
		return r.refuse(id, "an argument of this draw is itself drawn, and is not observed", "for counts that vary more than Poisson ones, use negbin")
	case n.Op == graph.Select && r.random(n.A):
		return r.refuse(id, "a draw decides which branch is taken, and that is not observed", "for a floor or a ceiling, use max or min")
	case n.Op == graph.Select:
		return g.Select(n.A, r.read(n.B, e), r.read(n.C, e))
	case n.Op == graph.Quantile:
		return r.refuse(id, "this draw is correlated with others", "fit the model without correlations or autocorrelation")
	case r.random(n.A) && r.random(n.B):
		return r.refuse(id, "it combines two draws", "a sum of normal draws can be fitted, and so can a sum of two counts; write a product of lognormal draws as one exp(…)")
	}
	return r.undo(id, n, e)
}

var readable = map[string]bool{"normal": true, "lognormal": true, "lognormal_ms": true, "poisson": true, "binomial": true, "negbin": true}

// counts returns the draws of a node that is a count or a sum of two different ones, or nil.
func (r *reader) counts(id graph.ID) []part {
	switch n := r.g.Node(id); {
	case n.Op == graph.Add && n.A != n.B:
		if a, b := r.counts(n.A), r.counts(n.B); len(a) == 1 && len(b) == 1 {
			return append(a, b...)
		}
	case n.Op != graph.Draw || r.random(n.A) || r.random(n.B):
	case n.Dist == stoch.Binomial:
		return []part{{n.Dist, r.g.Unary(graph.Round, n.A), n.B}}
	case n.Dist == stoch.Poisson || n.Dist == stoch.NegBinomial:
		return []part{{n.Dist, n.A, n.B}}
	}
	return nil
}

func (r *reader) readCount(id graph.ID, parts []part, e evidence) graph.ID {
	if r.varies(e.low, e.high) {
		return r.refuse(id, "an estimated parameter shifts or scales this count, which must stay a whole number", "put the parameter inside the draw, as in poisson(a * N + b)")
	}
	for _, p := range parts {
		if p.dist == stoch.Binomial && r.varies(p.a) {
			return r.refuse(id, "the n of binomial depends on an estimated parameter", "n must be known: put the parameter in p, or use poisson")
		}
	}
	return r.add(branch{evidence: e, family: count, core: id, parts: parts})
}

// undo reads through an operation of which one argument is random.
func (r *reader) undo(id graph.ID, n graph.Node, e evidence) graph.ID {
	g := r.g
	inner, other, first := n.A, n.B, true
	if !r.random(inner) {
		inner, other, first = other, inner, false
	}
	// through reads the inner node, given the inverse of the operation and whether that rises.
	through := func(rising graph.ID, inverse func(graph.ID) graph.ID) graph.ID {
		return r.read(inner, e.mapped(g, rising, inverse))
	}
	positive := func(x graph.ID) graph.ID { return g.Binary(graph.Less, graph.Zero, x) }
	nonNegative := func(y graph.ID) graph.ID {
		if e.exact {
			return g.Select(g.Binary(graph.Less, y, graph.Zero), graph.Undefined, y)
		}
		return g.Binary(graph.Max, y, graph.Zero)
	}
	switch {
	case n.Op == graph.Add:
		return through(graph.One, func(y graph.ID) graph.ID { return g.Sub(y, other) })
	case n.Op == graph.Sub && first:
		return through(graph.One, func(y graph.ID) graph.ID { return g.Add(y, other) })
	case n.Op == graph.Sub, n.Op == graph.Neg:
		return through(graph.Zero, func(y graph.ID) graph.ID { return g.Sub(other, y) })
	case n.Op == graph.Mul, n.Op == graph.Flow:
		scaled := through(positive(other), func(y graph.ID) graph.ID { return g.Div(y, other) })
		return g.Select(other, scaled, r.read(graph.Zero, e))
	case n.Op == graph.Div && first:
		return through(positive(other), func(y graph.ID) graph.ID { return g.Mul(y, other) })
	case n.Op == graph.Div && e.exact:
		return g.Select(other, through(graph.One, func(y graph.ID) graph.ID { return g.Div(other, y) }), r.read(graph.Zero, e))
	case n.Op == graph.Exp:
		return through(graph.One, func(y graph.ID) graph.ID { return g.Unary(graph.Log, nonNegative(y)) })
	case n.Op == graph.Pow && !first:
		rate := g.Unary(graph.Log, other)
		return through(positive(rate), func(y graph.ID) graph.ID { return g.Div(g.Unary(graph.Log, nonNegative(y)), rate) })
	case n.Op == graph.Log:
		return through(graph.One, func(y graph.ID) graph.ID { return g.Unary(graph.Exp, y) })
	case n.Op == graph.Max, n.Op == graph.Min:
		return r.censor(id, inner, other, n.Op == graph.Max, e)
	case n.Op == graph.Round, n.Op == graph.Floor:
		return r.unround(inner, n.Op == graph.Round, e)
	}
	return r.refuse(id, "the draw cannot be worked out from the result of this operation",
		"a draw may pass through + − * /, exp, log, round, floor, max, min and if")
}

// mapped returns the evidence of a node of which the inverse gives the value.
func (e evidence) mapped(g *graph.Graph, rising graph.ID, inverse func(graph.ID) graph.ID) evidence {
	a, b := inverse(e.low), inverse(e.high)
	if !e.exact {
		return evidence{low: g.Select(rising, a, b), high: g.Select(rising, b, a)}
	}
	y := g.Input(graph.OnStep, graph.Unknown())
	slope := g.Substitute([]graph.ID{g.Derive(inverse(y), y)}, map[graph.ID]graph.ID{y: e.low})[0]
	return evidence{a, a, true, g.Add(e.stretch, g.Unary(graph.Log, g.Unary(graph.Abs, slope)))}
}

// censor reads max(inner, limit) or min(inner, limit). An observation at the limit says only that
// the inner value was there or beyond.
func (r *reader) censor(id, inner, limit graph.ID, floor bool, e evidence) graph.ID {
	g := r.g
	if r.varies(limit) {
		return r.refuse(id, "the limit of a draw depends on an estimated parameter", "put max or min inside the draw's mean, or fix the limit")
	}
	beyond := evidence{low: g.Const(math.Inf(-1)), high: e.high}
	outside, reached := g.Binary(graph.Less, e.high, limit), g.Binary(graph.LessEq, e.low, limit)
	if !floor {
		beyond = evidence{low: e.low, high: g.Const(math.Inf(1))}
		outside, reached = g.Binary(graph.Less, limit, e.low), g.Binary(graph.LessEq, limit, e.high)
	}
	return g.Select(outside, r.impossible(), g.Select(reached, r.read(inner, beyond), r.read(inner, e)))
}

// unround reads round(inner) or floor(inner).
func (r *reader) unround(inner graph.ID, nearest bool, e evidence) graph.ID {
	g := r.g
	low, high := g.Unary(graph.Neg, g.Unary(graph.Floor, g.Unary(graph.Neg, e.low))), g.Unary(graph.Floor, e.high)
	below := 0.0
	if nearest {
		below = 0.5
	}
	const open = 0x1p-30 // the upper end belongs to the next whole number
	before := len(r.branches)
	which := r.read(inner, evidence{low: g.Sub(low, g.Const(below)), high: g.Add(high, g.Const(1-below-open))})
	for _, b := range r.branches[before:] {
		if b.family == count || r.varies(e.low, e.high) {
			return r.refuse(b.core, "it is rounded, and then only a normal or lognormal draw can be fitted, with no estimated parameter outside the rounding", "")
		}
	}
	return g.Select(g.Binary(graph.LessEq, low, high), which, r.impossible())
}
