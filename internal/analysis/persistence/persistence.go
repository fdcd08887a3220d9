// Package persistence gives the mean time to extinction of a population with density dependence, by
// the model of Hakoyama and Iwasa (2000), from its parameters or from a series of counts.
package persistence

import (
	"context"
	"fmt"
	"math"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/risk"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// Kinds holds the analysis persistence.
var Kinds = []analysis.Kind{{
	Key: shape.Optional("persistence", shape.Fields(append([]shape.Key{
		shape.Optional("r", shape.Expression(), "The intrinsic growth rate, per generation."),
		shape.Optional("K", scenario.ValueShape, "The carrying capacity, in individuals. With index, the values at which to give the risk."),
		shape.Optional("variance", shape.Expression(), "The environmental variance of the growth rate, per generation."),
		shape.Optional("counts", risk.SeriesShape(), "A series of numbers of individuals, from which r, K and variance are estimated."),
		shape.Optional("index", risk.SeriesShape(), "A series that is only proportional to numbers, such as catch per effort. It gives r and variance."),
		shape.Optional("bootstrap", shape.Whole(39, 100_000), "The number of bootstrap replicates. The default is 999."),
	}, risk.QuestionKeys()...)...), "The mean time to extinction of a population held near its carrying capacity."),
	Read: read,
}}

var capacityRange = analysis.Between(1, 1e15)

const modelName = "With density dependence"

func read(s *scenario.Scenario, n *yamldoc.Node, errs *diag.List) analysis.Analysis {
	options := risk.ReadOptions(s, n, errs)
	refuse := func(why string, keys ...string) {
		for _, key := range keys {
			if n.Get(key) != nil {
				errs.Addf(n.KeyPos(key), "%s %s", key, why)
			}
		}
	}
	switch {
	case n.Get("counts") != nil:
		refuse("cannot be given with counts, from which the whole model is estimated", "r", "K", "variance", "index")
		return readSeries(s, n, "counts", options, errs)
	case n.Get("index") != nil:
		refuse("cannot be given with index, from which it is estimated", "r", "variance")
		return readSeries(s, n, "index", options, errs)
	case n.Get("r") == nil || n.Get("K") == nil || n.Get("variance") == nil:
		errs.Addf(n.Pos, "persistence needs r, K and variance, or else a series as counts or index")
	}
	refuse("has no use without a series in counts or index", "bootstrap", "level", "threshold")
	return &fromParameters{options, s.Value(n.Get("r"), errs), s.Value(n.Get("K"), errs), s.Value(n.Get("variance"), errs)}
}

type fromParameters struct {
	options               risk.Options
	r, capacity, variance *expr.Expr
}

type given struct {
	risk.Question
	population
}

func (a *fromParameters) settle(s *analysis.Settler) given {
	return given{a.options.Settle(s), population{
		r:        s.Number("r", a.r, analysis.Between(1e-9, 1e6), 0),
		capacity: s.Number("K", a.capacity, capacityRange, 0),
		variance: s.Number("variance", a.variance, analysis.Between(0, 1e6), 0),
	}}
}

func (a *fromParameters) Validate(s *scenario.Scenario, errs *diag.List) {
	analysis.CheckOptions(s, append(a.options.Expressions(), a.r, a.capacity, a.variance), a.settle, errs)
}

func (a *fromParameters) Run(ctx context.Context, env *analysis.Env) (*analysis.Output, error) {
	return analysis.EachDistinct(ctx, env, a.settle, func(g given, shown bool, out *analysis.Output) error {
		logTime := g.logMeanTime()
		addMeanTime(out, "persistence", logTime)
		curve := riskCurve(risk.Estimate{Value: logTime, Lower: logTime, Upper: logTime}, g.Question)
		g.Answer(out, "persistence", curve, "")
		if shown {
			section := results.Section{Title: "Persistence", Notes: append([]string{fmt.Sprintf(
				"With r = %s, K = %s and an environmental variance of %s, the mean time to extinction is %s generations.",
				format.Setting(g.r), format.Setting(g.capacity), format.Setting(g.variance), writeTime(logTime),
			)}, caveats(g.r, logTime, g.Question)...)}
			g.ShowOne(&section, curve)
			out.Sections = append(out.Sections, section)
		}
		return nil
	})
}

func addMeanTime(out *analysis.Output, prefix string, logTime float64) {
	text := ""
	if math.IsInf(math.Exp(logTime), 1) {
		text = "too large to store: about " + writeTime(logTime) + " generations"
	}
	out.Add(results.Key{}, prefix+".mean_time", math.Exp(logTime), text)
	out.Add(results.Key{}, prefix+".log10_mean_time", logTime/math.Ln10, "")
}

// writeTime writes a time from its logarithm, even beyond the largest floating-point number.
func writeTime(logTime float64) string {
	switch {
	case math.IsInf(logTime, 1):
		return "no limit"
	case math.IsInf(math.Exp(logTime), 1):
		return "10^" + format.Digits(logTime/math.Ln10, 4)
	}
	return format.Number(math.Exp(logTime))
}

// generation returns the length of a generation in the question's unit of time.
func generation(q risk.Question) float64 {
	if q.Generation == 0 {
		return 1
	}
	return q.Generation
}

// riskCurve turns the logarithm of a mean time into the risk of an exponential waiting time.
func riskCurve(logTime risk.Estimate, q risk.Question) risk.Curve {
	return func(t float64) risk.Estimate {
		t /= generation(q)
		return risk.Estimate{Value: riskBy(t, logTime.Value), Lower: riskBy(t, logTime.Upper), Upper: riskBy(t, logTime.Lower)}
	}
}

func caveats(r, logTime float64, q risk.Question) (notes []string) {
	if q.Generation == 0 {
		notes = append(notes, "There is no generation_time, so one unit of time is taken to be one generation.")
	}
	if r*math.Exp(logTime) < 5 {
		notes = append(notes, "The mean time is not long beside the return time 1/r, so the exponential curve overstates the early risk.")
	}
	return notes
}
