// Package risk gives the probability that a population dies out, and its Red List category: from
// counts by the model of Dennis et al. (1991), or from the extinction times of a simulation.
package risk

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// Kinds holds the analysis risk.
var Kinds = []analysis.Kind{{
	Key: shape.Optional("risk", shape.Fields(append([]shape.Key{
		shape.Optional("counts", SeriesShape(), "A series of counts, which may be unevenly spaced."),
		shape.Optional("extinction", shape.Text(), "In place of counts: a first or ever metric of the simulation, whose condition is extinction."),
		shape.Optional("years_per_step", shape.Positive(), "With extinction: how long one step is. The default is the simulation's step length."),
	}, QuestionKeys()...)...), "The risk of extinction, from counts without density dependence or from a simulation."),
	Read: read,
}}

func read(s *scenario.Scenario, n *yamldoc.Node, errs *diag.List) analysis.Analysis {
	options := ReadOptions(s, n, errs)
	switch counts, extinction := n.Get("counts"), n.Get("extinction"); {
	case (counts == nil) == (extinction == nil):
		errs.Addf(n.Pos, "risk needs either counts or extinction").
			Hintf("counts: {file: FILE, time: COLUMN, column: COLUMN} reads data, and extinction: METRIC reads the simulation")
		return nil
	case extinction != nil:
		return readSimulated(s, n, options, errs)
	case n.Get("years_per_step") != nil:
		errs.Addf(n.KeyPos("years_per_step"), "years_per_step belongs with extinction: counts have their own times")
	}
	// Two changes are the fewest that leave a degree of freedom for the variance.
	return &fromCounts{options, ReadSeries(s, n.Get("counts"), Needs{Counts: 3}, errs)}
}

type fromCounts struct {
	options Options
	series  *Series
}

func (a *fromCounts) Validate(s *scenario.Scenario, errs *diag.List) {
	analysis.CheckOptions(s, a.options.Expressions(), a.options.Settle, errs)
}

func (a *fromCounts) Run(ctx context.Context, env *analysis.Env) (*analysis.Output, error) {
	trend := FitTrend(a.series.Times, a.series.Counts)
	return analysis.EachDistinct(ctx, env, a.options.Settle, func(q Question, shown bool, out *analysis.Output) error {
		add := func(name string, value float64) { out.Add(results.Key{}, "risk."+name, value, "") }
		AddEstimate(out, "risk.mu", trend.drift(q.Level))
		AddEstimate(out, "risk.sigma2", trend.variance(q.Level))
		add("sigma2_unbiased", trend.unbiasedSigma2())
		add("intervals", float64(trend.Intervals))
		add("span", trend.Span)
		add("missing", float64(a.series.Missing))
		add("autocorrelation", autocorrelation(trend.deviations(a.series.Times, a.series.Counts)))

		curve, remark := trend.Curve(a.series.Last(), q)
		if remark != "" {
			out.Warnings = append(out.Warnings, "risk: "+remark)
		}
		q.Answer(out, "risk", curve, remark)
		distance := math.Log(a.series.Last()) - math.Log(q.Threshold)
		add("eventual", trend.eventualRisk(distance))
		// docs/risk.md has the measured coverage there.
		if t := q.Horizons[0]; t <= trend.Span/float64(trend.Intervals) && distance > 0 && distance < math.Sqrt(trend.Sigma2*t) {
			out.Warnings = append(out.Warnings, "risk: so near the threshold, the interval for a horizon as short as "+format.Setting(t)+" is too narrow")
		}
		for _, t := range q.Horizons {
			add("log10_probability"+Index(t), trend.logRisk(distance, t, q.Level).Value/math.Ln10)
		}
		if shown {
			out.Sections = append(out.Sections, a.section(trend, q, curve))
		}
		return nil
	})
}

// Curve returns the risk of falling from the size last to the question's threshold, and a remark if
// the population is there already.
func (tr Trend) Curve(last float64, q Question) (curve Curve, remark string) {
	if last <= q.Threshold {
		remark = fmt.Sprintf("the last count, %s, is already at or below the threshold of %s, so the risk is 1", format.Number(last), format.Setting(q.Threshold))
	}
	return func(t float64) Estimate { return tr.Risk(math.Log(last)-math.Log(q.Threshold), t, q.Level) }, remark
}

// autocorrelation returns the correlation of neighbouring values whose mean is zero.
func autocorrelation(e []float64) float64 { return floats.Dot(e[1:], e[:len(e)-1]) / floats.Dot(e, e) }

func (a *fromCounts) section(trend Trend, q Question, curve Curve) results.Section {
	s := a.series
	residuals := trend.deviations(s.Times, s.Counts)
	floats.Scale(1/math.Sqrt(trend.unbiasedSigma2()), residuals)
	chart := s.Chart("Counts and their trend")
	last := len(s.Times) - 1
	chart.Lines = append(chart.Lines, results.Line{
		Name: "mean trend", X: []float64{s.Times[0], s.Times[last]}, Y: []float64{s.Counts[0], s.Counts[last]}, Colour: results.Hue(0),
	})
	chart.Rules = []results.Rule{{Label: "threshold", At: q.Threshold}}
	chart.Caption = "Below: each change of log size less the trend, in standard deviations. The model takes these to be independent and normal."
	chart.Below = &results.Chart{
		Y: results.Axis{Label: "Residual"}, Rules: []results.Rule{{}},
		Points: []results.Points{{X: s.Times[1:], Y: residuals}},
	}
	section := results.Section{
		Title: "Extinction risk without density dependence",
		Notes: []string{s.Describe(), fmt.Sprintf("Extinction is a fall from %s to %s.", format.Number(s.Last()), format.Setting(q.Threshold))},
		Grids: []results.Grid{{
			Header: []string{"Log size, per unit of time", "Estimate", q.Interval()},
			Rows:   [][]string{trend.drift(q.Level).Row("Drift μ"), trend.variance(q.Level).Row("Variance σ²")},
		}},
		Charts: []results.Chart{chart},
	}
	if r := autocorrelation(residuals); math.Abs(r) > 2/math.Sqrt(float64(len(residuals))) {
		cause := "Runs of good and bad years do this, and then the risk is understated."
		if r < 0 {
			cause = "Counting error and density dependence do this, and both inflate the variance."
		}
		section.Notes = append(section.Notes, "Successive changes are correlated ("+format.Fixed(r, 2)+"), though the model takes them to be independent. "+cause)
	}
	q.ShowOne(&section, curve)
	return section
}
