package risk

import (
	"math"
	"slices"
	"strconv"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// Curve gives the probability of extinction within a time.
type Curve func(t float64) Estimate

// Model is a named risk curve.
type Model struct {
	Name  string
	Curve Curve
}

// QuestionKeys returns the options that every model of risk takes.
func QuestionKeys() []shape.Key {
	return []shape.Key{
		shape.Optional("threshold", shape.Expression(), "The size that counts as extinct in the model without density dependence. The default is 1."),
		shape.Optional("horizons", scenario.ValueShape, "The times ahead at which to give the risk. The default is 10, 20 and 100."),
		shape.Optional("generation_time", shape.Expression(), "The generation time in years. With it, times are in years and Red List criterion E is applied."),
		shape.Optional("level", shape.Number(0.5, 0.999), "The confidence level of the intervals. The default is 0.95."),
	}
}

// Options are the QuestionKeys as a scenario writes them.
type Options struct {
	threshold, horizons, generation *expr.Expr
	level                           float64
}

// ReadOptions reads the QuestionKeys of an analysis.
func ReadOptions(s *scenario.Scenario, n *yamldoc.Node, errs *diag.List) Options {
	return Options{
		threshold: s.Value(n.Get("threshold"), errs), horizons: s.Value(n.Get("horizons"), errs),
		generation: s.Value(n.Get("generation_time"), errs), level: shape.Float(n.Get("level"), 0.95),
	}
}

// Expressions returns the options that may use parameters.
func (o Options) Expressions() []*expr.Expr {
	return []*expr.Expr{o.threshold, o.horizons, o.generation}
}

// Question is what is asked of a model of risk under one arm.
type Question struct {
	Threshold  float64
	Horizons   []float64 // rising
	Generation float64   // in years; 0 if it is not given
	Level      float64
}

// Settle evaluates the options.
func (o Options) Settle(s *analysis.Settler) Question {
	positive := analysis.Range{Words: "above 0", Holds: func(x float64) bool { return x > 0 }}
	q := Question{
		Threshold:  s.Number("threshold", o.threshold, positive, 1),
		Horizons:   slices.Compact(slices.Sorted(slices.Values(s.Numbers("each horizon", o.horizons, analysis.Between(1e-6, 1e15))))),
		Generation: s.Number("generation_time", o.generation, analysis.Between(1e-6, 1e6), 0),
		Level:      o.level,
	}
	if q.Horizons == nil {
		q.Horizons = []float64{10, 20, 100}
	}
	return q
}

// Longest returns the furthest time about which anything is asked.
func (q Question) Longest() float64 {
	if q.Generation > 0 {
		return max(slices.Max(q.Horizons), longestHorizon)
	}
	return slices.Max(q.Horizons)
}

// Index writes a number as the index of a result's name.
func Index(x float64) string { return "[" + strconv.FormatFloat(x, 'f', -1, 64) + "]" }

// Answer adds the risk at each horizon, and criterion E if there is a generation time. Every name
// starts with prefix, and the risks carry the remark as their text.
func (q Question) Answer(out *analysis.Output, prefix string, curve Curve, remark string) {
	add := func(name string, value float64, text string) { out.Add(results.Key{}, prefix+name, value, text) }
	addRisk := func(before, after string, e Estimate) {
		add(before+".probability"+after, e.Value, remark)
		add(before+".lower"+after, e.Lower, remark)
		add(before+".upper"+after, e.Upper, remark)
	}
	for _, t := range q.Horizons {
		addRisk("", Index(t), curve(t))
	}
	if q.Generation == 0 {
		return
	}
	v := judge(curve, q.Generation)
	for i, c := range categories {
		add(".criterion["+c.code+"].years", c.horizon(q.Generation), "")
		addRisk(".criterion["+c.code+"]", "", v.risks[i])
	}
	addRank := func(name string, rank int, text string) {
		if math.IsNaN(v.risks[0].Value) {
			out.Null(results.Key{}, prefix+name, remark)
		} else {
			add(name, float64(rank), text)
		}
	}
	addRank(".category", v.rank, v.String())
	addRank(".category.lower", v.lowest, rankName(v.lowest))
	addRank(".category.upper", v.highest, rankName(v.highest))
}

// AddEstimate adds a value as name, and its limits as name.lower and name.upper.
func AddEstimate(out *analysis.Output, name string, e Estimate) {
	out.Add(results.Key{}, name, e.Value, "")
	out.Add(results.Key{}, name+".lower", e.Lower, "")
	if math.IsInf(e.Upper, 1) {
		out.Null(results.Key{}, name+".upper", "the data set no upper limit")
	} else {
		out.Add(results.Key{}, name+".upper", e.Upper, "")
	}
}

// Interval names the confidence interval, as in "95% interval".
func (q Question) Interval() string { return format.Setting(100*q.Level) + "% interval" }
