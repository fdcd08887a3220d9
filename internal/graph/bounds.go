package graph

import (
	"math"

	"example.com/redd/pkg/stoch"
)

// Bounds is what is known of a node's values. It lets the builder drop checks that cannot fail.
// Rounding is monotonic, so an operation applied to its arguments' bounds bounds its result.
type Bounds struct {
	Low, High float64
	Undefined bool // it may be NaN
	Whole     bool // it is a whole number, where it is finite
}

// Unknown returns the bounds that say nothing.
func Unknown() Bounds { return Bounds{Low: math.Inf(-1), High: math.Inf(1), Undefined: true} }

// Finite reports whether the value is always a finite number.
func (b Bounds) Finite() bool { return !b.Undefined && !math.IsInf(b.Low, 0) && !math.IsInf(b.High, 0) }

// Boolean reports whether the value is 0 or 1 wherever it is defined.
func (b Bounds) Boolean() bool { return b.Whole && b.Low >= 0 && b.High <= 1 }

// Union returns the bounds of a value that is either b's or o's.
func (b Bounds) Union(o Bounds) Bounds {
	return Bounds{min(b.Low, o.Low), max(b.High, o.High), b.Undefined || o.Undefined, b.Whole && o.Whole}
}

// scoreBounds holds every normal score: no float64 in (0, 1) has one beyond it.
var scoreBounds = Bounds{Low: -40, High: 40}

type facts struct {
	Bounds
	deps Deps
}

func (g *Graph) infer(n Node) facts {
	switch n.Op {
	case Const:
		return facts{Bounds: exactly(n.Value)}
	case Input:
		return facts{} // set by Input
	case Number:
		return facts{Bounds{Low: 1, High: math.MaxUint32, Whole: true}, OnReplicate}
	}
	f := facts{g.bound(n), g.facts[n.A].deps | g.facts[n.B].deps | g.facts[n.C].deps}
	if n.Op == Draw || n.Op == Stratum {
		f.deps |= OnReplicate | OnChance
	}
	if n.Op == Draw && !n.Once {
		f.deps |= OnStep
	}
	if math.IsNaN(f.Low) || math.IsNaN(f.High) {
		f.Bounds = Unknown()
	}
	return f
}

func exactly(x float64) Bounds {
	if math.IsNaN(x) {
		return Bounds{Undefined: true, Whole: true}
	}
	return Bounds{Low: x, High: x, Whole: x == math.Floor(x)}
}

func (g *Graph) bound(n Node) Bounds {
	a, b, c := g.facts[n.A].Bounds, g.facts[n.B].Bounds, g.facts[n.C].Bounds
	undefined, whole, inf := a.Undefined || b.Undefined, a.Whole && b.Whole, math.Inf(1)
	switch n.Op {
	case Draw, Quantile:
		return drawBounds(n, a)
	case Stratum:
		return scoreBounds
	case Check, Hold:
		return a
	case Select:
		u := b.Union(c)
		u.Undefined = u.Undefined || a.Undefined
		return u
	case Add:
		return Bounds{a.Low + b.Low, a.High + b.High, undefined || a.High == inf && b.Low == -inf || a.Low == -inf && b.High == inf, whole}
	case Sub:
		return Bounds{a.Low - b.High, a.High - b.Low, undefined || a.High == inf && b.High == inf || a.Low == -inf && b.Low == -inf, whole}
	case Mul:
		p, q, r, s := a.Low*b.Low, a.Low*b.High, a.High*b.Low, a.High*b.High
		return Bounds{min(p, q, r, s), max(p, q, r, s), !a.Finite() || !b.Finite(), whole}
	case Div:
		if b.Low > 0 {
			return Bounds{min(a.Low/b.Low, a.Low/b.High), max(a.High/b.Low, a.High/b.High), undefined || !a.Finite(), false}
		}
	case Min:
		return Bounds{min(a.Low, b.Low), min(a.High, b.High), undefined, whole}
	case Max:
		return Bounds{max(a.Low, b.Low), max(a.High, b.High), undefined, whole}
	case Less, LessEq, Equal, NotEqual, And, Or, Not:
		return Bounds{0, 1, undefined, true}
	case Neg:
		return Bounds{-a.High, -a.Low, undefined, whole}
	case Abs:
		return Bounds{0, max(-a.Low, a.High), undefined, whole}
	case Floor, Round:
		return Bounds{math.Floor(a.Low), math.Ceil(a.High), undefined, true}
	case Sqrt:
		return Bounds{0, math.Sqrt(max(a.High, 0)), undefined || a.Low < 0, false}
	case Exp:
		if a.High <= 0 {
			return Bounds{0, 1, undefined, false}
		}
		return Bounds{0, 2 * kernels[Exp].Unary(a.High), undefined, false} // exp is not rounded exactly
	}
	return Unknown()
}

func drawBounds(n Node, a Bounds) Bounds {
	switch n.Dist {
	case stoch.Uniform:
		return Bounds{High: 1, Undefined: n.Op == Quantile}
	case stoch.Normal:
		if n.Op == Draw {
			return scoreBounds
		}
	case stoch.Beta:
		return Bounds{High: 1, Undefined: true}
	case stoch.Binomial:
		return Bounds{0, min(math.Ceil(max(a.High, 0)), stoch.MaxCount), true, true}
	case stoch.Poisson, stoch.NegBinomial:
		return Bounds{0, math.MaxFloat64, true, true}
	}
	return Unknown()
}
