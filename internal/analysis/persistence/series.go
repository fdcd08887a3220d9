package persistence

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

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

// fromSeries estimates the model from counts or from an index, and sets it beside the model without
// density dependence.
type fromSeries struct {
	options    risk.Options
	series     *risk.Series
	index      bool
	capacities *expr.Expr // of an index; may be nil
	replicates int
}

func readSeries(s *scenario.Scenario, n *yamldoc.Node, key string, options risk.Options, errs *diag.List) analysis.Analysis {
	a := &fromSeries{
		options: options, index: key == "index", capacities: s.Value(n.Get("K"), errs),
		replicates: shape.Int(n.Get("bootstrap"), 999),
	}
	if level := shape.Float(n.Get("level"), 0.95); float64(a.replicates+1)*(1-level)/2 < 1-1e-9 {
		errs.Addf(n.KeyPos("level"), "%d bootstrap replicates are too few for this level", a.replicates).
			Hintf("set bootstrap to %.0f or more", math.Ceil(2/(1-level)))
	}
	if a.series = risk.ReadSeries(s, n.Get(key), risk.Needs{Counts: 10, Individuals: !a.index}, errs); a.series == nil {
		return nil
	}
	// What rounding leaves of a perfect fit is far below exp(−15).
	if !(newBootstrap(a.series.Times, a.series.Counts, a.index).observed.logSD > -15) {
		errs.Addf(n.KeyPos(key), "each value of this series follows exactly from the one before, so its variance cannot be estimated")
	}
	return a
}

type asked struct {
	risk.Question
	capacities []float64 // rising
}

func (a *fromSeries) settle(s *analysis.Settler) asked {
	capacities := s.Numbers("each K", a.capacities, capacityRange)
	if capacities == nil {
		capacities = []float64{10, 30, 100, 300, 1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6}
	}
	return asked{a.options.Settle(s), slices.Compact(slices.Sorted(slices.Values(capacities)))}
}

func (a *fromSeries) Validate(s *scenario.Scenario, errs *diag.List) {
	analysis.CheckOptions(s, append(a.options.Expressions(), a.capacities), a.settle, errs)
}

// A study is the estimation under one arm.
type study struct {
	*fromSeries
	*fit
	q     risk.Question
	trend risk.Trend
	out   *analysis.Output
}

func (a *fromSeries) Run(ctx context.Context, env *analysis.Env) (*analysis.Output, error) {
	return analysis.EachDistinct(ctx, env, a.settle, func(q asked, shown bool, out *analysis.Output) error {
		generations := slices.Clone(a.series.Times)
		floats.AddConst(-generations[0], generations)
		floats.Scale(1/generation(q.Question), generations)
		f, err := newBootstrap(generations, a.series.Counts, a.index).fit(ctx, env.Header.Seed, a.replicates)
		if err != nil {
			return err
		}
		s := &study{a, f, q.Question, risk.FitTrend(a.series.Times, a.series.Counts), out}
		s.addParameters()
		s.warnIfDepleted()
		var outlooks []outlook
		if a.index {
			for _, k := range q.capacities {
				if err := ctx.Err(); err != nil {
					return err
				}
				outlooks = append(outlooks, s.addOutlook("persistence.capacity"+risk.Index(k), logTimeAt(k), k*s.fullness()))
			}
		} else {
			outlooks = append(outlooks, s.addOutlook("persistence", logTimeOf, a.series.Last()))
		}
		s.markSeeded()
		if shown {
			out.Sections = append(out.Sections, s.section(q.capacities, outlooks))
		}
		return nil
	})
}

// markSeeded marks the results that depend on the bootstrap's seed, and have no standard error.
func (s *study) markSeeded() {
	for i, v := range s.out.Values {
		if !strings.HasPrefix(v.Name, "persistence.trend.") && !strings.HasSuffix(v.Name, ".uncorrected") && !strings.HasSuffix(v.Name, ".years") {
			s.out.Values[i].SE = math.NaN()
		}
	}
}

// A parameter is one of the three that are estimated.
type parameter struct {
	name, label string
	of          func(population) float64
}

func (s *study) parameters() []parameter {
	capacity := parameter{"K", "Carrying capacity K", capacityOf}
	if s.index {
		capacity = parameter{"index_at_K", "Index at carrying capacity", capacityOf}
	}
	return []parameter{{"r", "Growth rate r", growthOf}, capacity, {"variance", "Environmental variance", varianceOf}}
}

func (s *study) addParameters() {
	failure := s.failure()
	for _, p := range s.parameters() {
		name := "persistence." + p.name
		if failure != "" {
			for _, part := range []string{"", ".lower", ".upper", ".uncorrected"} {
				s.out.Null(results.Key{}, name+part, failure)
			}
			continue
		}
		risk.AddEstimate(s.out, name, s.estimate(p.of, s.q.Level))
		s.out.Add(results.Key{}, name+".uncorrected", p.of(s.raw), "")
	}
	s.out.Add(results.Key{}, "persistence.unregulated", s.unregulated, "")
	s.out.Add(results.Key{}, "persistence.trend.mu", s.trend.Mu, "")
	s.out.Add(results.Key{}, "persistence.trend.sigma2", s.trend.Sigma2, "")
	switch {
	case failure != "":
		s.out.Warnings = append(s.out.Warnings, "persistence: "+failure)
	case s.unregulated > (1-s.q.Level)/2:
		s.out.Warnings = append(s.out.Warnings, fmt.Sprintf(
			"persistence: the series does not establish density dependence (%s of the bootstrap replicates need none), so weigh both models",
			format.Percent(s.unregulated)))
	}
}

// warnIfDepleted says when the population is far below K, from which the mean time is reckoned.
func (s *study) warnIfDepleted() {
	const depleted = 0.2
	if s.failure() == "" && s.fullness() < depleted {
		s.out.Warnings = append(s.out.Warnings, fmt.Sprintf(
			"persistence: the last value is only %s of the carrying capacity, so the risk with density dependence, which starts from that capacity, is understated",
			format.Percent(s.fullness())))
	}
}

// fullness returns the last value of an index as a share of its value at K, or of its mean if there
// is no estimate of that.
func (s *study) fullness() float64 {
	if s.failure() != "" {
		return s.series.Last() * float64(len(s.series.Counts)) / floats.Sum(s.series.Counts)
	}
	return s.series.Last() / s.best.capacity
}

// An outlook is what the two models say of one population.
type outlook struct {
	logTime          risk.Estimate
	regulated, trend risk.Curve
}

// addOutlook adds the mean time and the risks of a population whose present size is last.
func (s *study) addOutlook(prefix string, logTimeOf func(population) float64, last float64) outlook {
	o := outlook{logTime: risk.Estimate{Value: math.NaN(), Lower: math.NaN(), Upper: math.NaN()}}
	failure := s.failure()
	if failure == "" {
		o.logTime = s.estimate(logTimeOf, s.q.Level)
		addMeanTime(s.out, prefix, o.logTime.Value)
		s.out.Add(results.Key{}, prefix+".mean_time.lower", math.Exp(o.logTime.Lower), "")
		upper, text := math.Exp(o.logTime.Upper), ""
		if math.IsInf(upper, 1) {
			text = writeTime(o.logTime.Upper)
		}
		s.out.Add(results.Key{}, prefix+".mean_time.upper", upper, text)
	} else {
		for _, name := range []string{".mean_time", ".log10_mean_time", ".mean_time.lower", ".mean_time.upper"} {
			s.out.Null(results.Key{}, prefix+name, failure)
		}
	}
	o.regulated = riskCurve(o.logTime, s.q)
	s.q.Answer(s.out, prefix, o.regulated, failure)
	var remark string
	o.trend, remark = s.trend.Curve(last, s.q)
	s.q.Answer(s.out, prefix+".trend", o.trend, remark)
	return o
}
