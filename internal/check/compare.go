package check

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/redd/internal/results"
)

const (
	// A simulation gives the same bits everywhere, and a baseline keeps 12 digits of them. Linear
	// algebra and optimisers round differently on different processors.
	metricRounding   = 1e-10
	analysisRounding = 1e-7
	// falseAlarm is the chance that a statistical comparison finds any difference where there is none.
	falseAlarm = 0.001
)

// Compare tests a run against a baseline. With the same random numbers they must agree to rounding
// error. Otherwise they are compared as two samples, and the outcome's note says so.
func (b *Baseline) Compare(run *results.Run) Outcome {
	now := NewBaseline(run, "")
	out := Outcome{Name: "baseline", Note: "compared to rounding error"}
	c := comparison{random: run.Random}
	why := b.otherDraws(now)
	if why != "" {
		c.level = falseAlarm / float64(max(1, testsIn(now.rows)))
	}
	stored := map[rowKey]*row{}
	for i := range b.rows {
		stored[b.rows[i].rowKey] = &b.rows[i]
	}
	for i := range now.rows {
		got, failure := &now.rows[i], "it is new: the baseline does not have it"
		if want := stored[got.rowKey]; want != nil {
			failure = c.rows(want, got)
		}
		if delete(stored, got.rowKey); failure != "" {
			out.Failures = append(out.Failures, got.arm+"/"+got.name+": "+failure)
		}
	}
	for _, want := range b.rows {
		if stored[want.rowKey] != nil {
			out.Failures = append(out.Failures, want.arm+"/"+want.name+": it is missing: the baseline has it, and the run does not")
		}
	}
	if why != "" {
		out.Note = fmt.Sprintf("compared statistically, since %s: %d tests, with a %g%% chance of any false alarm", why, testsIn(now.rows), 100*falseAlarm)
	}
	if c.skipped > 0 {
		out.Note += fmt.Sprintf("; %d results that depend on the seed and have no standard error were left out", c.skipped)
	}
	return out
}

// Matches reports whether a run is the baseline's, to rounding error.
func (b *Baseline) Matches(run *results.Run) bool {
	return b.otherDraws(NewBaseline(run, "")) == "" && len(b.Compare(run).Failures) == 0
}

// otherDraws says why a run's random numbers are not the baseline's, or returns "".
func (b *Baseline) otherDraws(now *Baseline) string {
	switch {
	case b.Streams != now.Streams:
		return fmt.Sprintf("the baseline has stream version %d and this runner has %d", b.Streams, now.Streams)
	case b.Seed != now.Seed:
		return fmt.Sprintf("the baseline has seed %d and this run has %d", b.Seed, now.Seed)
	case b.Replicates != now.Replicates:
		return fmt.Sprintf("the baseline has %d replicates and this run has %d", b.Replicates, now.Replicates)
	}
	return ""
}

// testsIn counts the statistical tests, among which the chance of a false alarm is shared (Bonferroni).
func testsIn(rows []row) (n int) {
	for _, r := range rows {
		if r.metric {
			n += 3 // how often it is defined, its mean, and its distribution
		} else if r.get("se") > 0 {
			n++
		}
	}
	return n
}

type comparison struct {
	level   float64 // of each statistical test; 0 to compare to rounding error
	random  bool
	skipped int
}

// rows says how a row differs from the stored one, or returns "".
func (c *comparison) rows(want, got *row) string {
	switch {
	case !got.metric:
		return c.results(want, got)
	case c.level == 0:
		for _, statistic := range append([]string{"mean"}, results.Statistics...) {
			if failure := differs(statistic, want.get(statistic), got.get(statistic), metricRounding); failure != "" {
				return failure
			}
		}
		return ""
	case !c.random:
		return differs("mean", want.get("mean"), got.get("mean"), metricRounding)
	}
	return c.samples(want, got)
}

func differs(what string, want, got, tolerance float64) string {
	if math.IsNaN(want) && math.IsNaN(got) || math.Abs(got-want) <= tolerance*math.Abs(want) {
		return ""
	}
	if math.IsNaN(want) || math.IsNaN(got) {
		return fmt.Sprintf("expected %s %s, got %s", what, orUndefined(want), orUndefined(got))
	}
	return fmt.Sprintf("expected %s %s, got %s, off by %s", what, show(want), show(got), distance(got, want))
}

func orUndefined(x float64) string {
	if math.IsNaN(x) {
		return "undefined"
	}
	return show(x)
}

func (c *comparison) results(want, got *row) string {
	a, b, se := want.get("mean"), got.get("mean"), math.Hypot(want.get("se"), got.get("se"))
	switch large, small := max(math.Abs(a), math.Abs(b)), min(math.Abs(a), math.Abs(b)); {
	case c.level > 0 && math.IsNaN(se):
		c.skipped++
		return ""
	case c.level > 0 && se > 0 && !math.IsNaN(a+b):
		return c.significant(2*distuv.UnitNormal.Survival(math.Abs(b-a)/se), "value", a, b, se)
	case large < 1e-10 && (small == 0 || large > 1e-20 || a*b < 0):
		return "" // rounding error around an exact zero; a risk of 1e-60 is not that, and is compared
	}
	return differs("value", a, b, analysisRounding)
}

func (c *comparison) significant(p float64, what string, want, got, se float64) string {
	if p >= c.level {
		return ""
	}
	return fmt.Sprintf("expected %s %.6g, got %.6g, off by %s, which is %.1f se (p = %.2g)", what, want, got, distance(got, want), math.Abs(got-want)/se, p)
}

// samples compares a metric between two sets of replicates.
func (c *comparison) samples(want, got *row) string {
	a, b := want.get("mean"), got.get("mean")
	na, nb := want.get("n"), got.get("n")
	va, vb := want.get("se")*want.get("se"), got.get("se")*got.get("se")
	if p := fisher(na, want.replicates, nb, got.replicates); p < c.level {
		return fmt.Sprintf("expected it to be defined in %.0f of %.0f replicates, got %.0f of %.0f (p = %.2g)", na, want.replicates, nb, got.replicates, p)
	}
	switch {
	case got.probability && na > 0 && nb > 0:
		return c.significant(fisher(math.Round(a*na), na, math.Round(b*nb), nb), "mean", a, b, math.Sqrt(va+vb))
	case want.replicates < 2 || got.replicates < 2:
		return "one replicate cannot be compared statistically: run more, or use the baseline's seed"
	case na < 2 || nb < 2:
		return ""
	case differs("", a, b, metricRounding) == "":
	case va+vb == 0:
		return differs("mean", a, b, metricRounding)
	default:
		welch := distuv.StudentsT{Sigma: 1, Nu: (va + vb) * (va + vb) / (va*va/(na-1) + vb*vb/(nb-1))}
		if failure := c.significant(2*welch.Survival(math.Abs(b-a)/math.Sqrt(va+vb)), "mean", a, b, math.Sqrt(va+vb)); failure != "" {
			return failure
		}
	}
	// The Kolmogorov-Smirnov bound, on as much of the distance as the quantiles show.
	d := max(overtaken(want, got), overtaken(got, want)) - 1/na - 1/nb
	if p := 2 * math.Exp(-2*d*d*na*nb/(na+nb)); d > 0 && p < c.level {
		return fmt.Sprintf("expected a 95%% range of %.6g to %.6g, got %.6g to %.6g (p = %.2g)",
			want.get("p2_5"), want.get("p97_5"), got.get("p2_5"), got.get("p97_5"), p)
	}
	return ""
}

// overtaken returns the largest j − i for which quantile j of b lies below quantile i of a. The
// two distribution functions are at least that far apart.
func overtaken(a, b *row) (most float64) {
	const first = 5 // of the quantiles among the statistics
	for i, low := range results.Levels {
		for j, high := range results.Levels {
			if x, y := a.numbers[first+i], b.numbers[first+j]; x-y > metricRounding*math.Abs(x) {
				most = max(most, high-low)
			}
		}
	}
	return most
}

// fisher returns the p-value of Fisher's exact test that a in na and b in nb have one probability:
// twice the smaller tail of the hypergeometric distribution.
func fisher(a, na, b, nb float64) float64 {
	if a > na || b > nb || min(a, b) < 0 {
		return 0
	}
	if a*nb > b*na {
		a, na, b, nb = b, nb, a, na
	}
	choose := combin.LogGeneralizedBinomial
	term, tail := math.Exp(choose(na, a)+choose(nb, b)-choose(na+nb, a+b)), 0.0
	for ; term > tail*1e-12; a, b = a-1, b+1 {
		tail += term
		term *= a * (nb - b) / ((na - a + 1) * (b + 1))
	}
	return min(1, 2*tail)
}
