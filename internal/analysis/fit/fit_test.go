package fit_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/redd/internal/results"
	"example.com/redd/internal/study/studytest"
)

// counts is a made-up series that levels off.
var counts = []float64{12, 19, 25, 41, 52, 77, 80, 109, 95, 118, 101, 126, 112, 98, 121, 107}

func list(values []float64) string { return strings.ReplaceAll(fmt.Sprint(values), " ", ", ") }

// text is a scenario that fits the stage N.
func text(parameters, next string, data []float64, options string) string {
	return fmt.Sprintf("parameters: {%s}\nstages: {N: 10}\nnext:\n  N: %s\nanalysis:\n  fit:\n    data: {N: %s}\n    %s\n",
		parameters, next, strings.ReplaceAll(list(data), "NaN", "NA"), options)
}

func value(t *testing.T, run *results.Run, name string) float64 {
	t.Helper()
	return studytest.Value(t, run, "", name).Value
}

// ricker is the regression of log growth on size, which is the Ricker model's likelihood.
type ricker struct{ r, k, sigma, loglik, seR, n float64 }

func regress(series []float64) ricker {
	var x, y []float64
	jacobian := 0.0
	for i, after := range series[1:] {
		if !math.IsNaN(after + series[i]) {
			x, y, jacobian = append(x, series[i]), append(y, math.Log(after/series[i])), jacobian+math.Log(after)
		}
	}
	a, b := stat.LinearRegression(x, y, nil, false)
	n, variance := float64(len(x)), 0.0
	for i := range x {
		e := y[i] - a - b*x[i]
		variance += e * e / n
	}
	mean, spread := stat.PopMeanVariance(x, nil)
	return ricker{a, -a / b, math.Sqrt(variance), -n/2*(math.Log(2*math.Pi*variance)+1) - jacobian, math.Sqrt(variance / n * (1 + mean*mean/spread)), n}
}

func (w ricker) results() studytest.Results {
	chi := distuv.ChiSquared{K: w.n - 2}
	half := w.seR * math.Sqrt(w.n/(w.n-2)) * distuv.StudentsT{Sigma: 1, Nu: w.n - 2}.Quantile(0.975)
	return studytest.Results{
		"fit.estimate[r]": w.r, "fit.estimate[K]": w.k, "fit.estimate[s]": w.sigma, "fit.loglik": w.loglik,
		"fit.se[r]": w.seR, "fit.se[s]": w.sigma / math.Sqrt(2*w.n), "fit.lower[r]": w.r - half, "fit.upper[r]": w.r + half,
		"fit.lower[s]": w.sigma * math.Sqrt(w.n/chi.Quantile(0.975)), "fit.upper[s]": w.sigma * math.Sqrt(w.n/chi.Quantile(0.025)),
		"fit.aic": 6 - 2*w.loglik, "fit.aicc": 6 - 2*w.loglik + 24/(w.n-4), "fit.observations": w.n, "fit.converged": 1,
	}
}

const (
	rickerNext = "N * exp(r * (1 - N / K) + normal(0, s))"
	rickerFit  = "estimate: [r, K, s]"
)

func TestEveryWayOfWritingOneModelGivesItsRegression(t *testing.T) {
	for _, form := range []struct{ next, more string }{
		{next: rickerNext},
		{next: "lognormal(log(N) + r * (1 - N / K), s)"},
		{next: "N * exp(r * (1 - N / K)) * lognormal(0, s)"},
		{next: "N * exp(r * (1 - N / K)) / lognormal(0, s)"},
		{next: "exp(normal(log(N) + r - r * N / K, s))"},
		{next: "N * 10 ^ ((r * (1 - N / K) - s * normal(0, 1)) / log(10))"},
		{next: "N * exp(r * (1 - N / K) + normal(0, 0.6 * s) + normal(0, 0.8 * s))"},
		{next: "lognormal_ms(m, m * sqrt(exp(s^2) - 1))", more: "variables: {m: N * exp(r * (1 - N / K) + s^2 / 2)}"},
		{next: "if(N > 50, N * g, max(0, g * N))", more: "environment:\n  e: normal(0, s)\nvariables: {g: exp(r * (1 - N / K) + e)}"},
	} {
		t.Run(form.next, func(t *testing.T) {
			want := regress(counts).results()
			if strings.Contains(form.next, "_ms") { // s is in the mean too, so its limits are not those of a pure scale
				delete(want, "fit.lower[s]")
				delete(want, "fit.upper[s]")
			}
			want.Check(t, studytest.Run(t, text("r: 0.3, K: 100, s: 0.2", form.next, counts, rickerFit)+form.more), "", 1e-6)
		})
	}
}

func TestPoorStartsAndOddScales(t *testing.T) {
	want := regress(counts).results()
	for _, start := range []string{"r: 5, K: 1, s: 0.0001", "r: 0, K: 1e7, s: 100", "r: -0.5, K: 3, s: 1", "r: 1e-6, K: 1e4, s: 0"} {
		t.Run(start, func(t *testing.T) {
			want.Check(t, studytest.Run(t, text(start, rickerNext, counts, rickerFit)), "", 1e-6)
		})
	}
	var huge []float64
	for _, x := range counts {
		huge = append(huge, x*1e10)
	}
	run := studytest.Run(t, text("r: 1, b: 1e-9, s: 1", "N * exp(r - b * N + normal(0, s))", huge, "estimate: [r, b, s]"))
	w := regress(huge)
	studytest.Near(t, "b", value(t, run, "fit.estimate[b]")*w.k/w.r, 1, 1e-8)
}

func TestTakeuchisCriterion(t *testing.T) {
	// For a normal sample, trace(J⁻¹ I) is (1 + kurtosis) / 2.
	run := studytest.Run(t, text("m: 1, s: 1", "normal(m, s)", counts, "estimate: [m, s]"))
	kurtosis := stat.Moment(4, counts[1:], nil) / math.Pow(stat.Moment(2, counts[1:], nil), 2)
	studytest.Near(t, "penalty", value(t, run, "fit.tic")+2*value(t, run, "fit.loglik"), 1+kurtosis, 1e-8)
}

func TestCountsHaveTheirClosedForms(t *testing.T) {
	survivors := []float64{200, 150, 118, 85, 70, 49, 40, 0, 0}
	p := 512.0 / 712
	studytest.Results{"fit.estimate[p]": p, "fit.se[p]": math.Sqrt(p * (1 - p) / 712), "fit.observations": 7, "fit.certain": 1}.
		Check(t, studytest.Run(t, text("p: 0.5", "binomial(N, p)", survivors, "estimate: p")), "", 1e-9)
	studytest.Results{"fit.estimate[p]": 1 - p}.Check(t, studytest.Run(t, text("p: 0.5", "N - binomial(N, p)", survivors, "estimate: p")), "", 1e-9)

	rate, loglik := 512.0/712, 0.0
	for i, n := range survivors[:7] {
		loglik += distuv.Poisson{Lambda: rate * n}.LogProb(survivors[i+1])
	}
	studytest.Results{"fit.estimate[b]": rate, "fit.se[b]": math.Sqrt(rate / 712), "fit.loglik": loglik}.
		Check(t, studytest.Run(t, text("b: 30", "poisson(b * N)", survivors, "estimate: b")), "", 1e-9)
	// A sum of Poisson counts is a Poisson count.
	studytest.Results{"fit.estimate[b]": rate, "fit.loglik": loglik}.
		Check(t, studytest.Run(t, text("b: 1", "poisson(0.3 * b * N) + poisson(0.7 * b * N)", survivors, "estimate: b")), "", 1e-7)
}

func TestDemographicMatrixIsRead(t *testing.T) {
	written := studytest.Run(t, text("f: 0.5", "binomial(N, 0.6) + poisson(f * N)", counts, "estimate: f"))
	declared := studytest.Run(t, `
parameters: {f: 0.5}
stages: {N: 10}
survival: {N -> N: 0.6}
fecundity: {N -> N: f}
demographic: true
analysis: {fit: {estimate: f, data: {N: `+list(counts)+`}}}`)
	studytest.Near(t, "loglik", value(t, declared, "fit.loglik"), value(t, written, "fit.loglik"), 1e-9)
}

func TestLimitsAndRounding(t *testing.T) {
	law, poisson := distuv.Normal{Mu: 3, Sigma: 2}, distuv.Poisson{Lambda: 3}
	data := []float64{1, 0, 2, 5}
	for next, likelihood := range map[string]float64{
		"clamp(normal(3, 2), 0, 5)":            law.CDF(0) * law.Prob(2) * law.Survival(5),
		"5 - min(5, max(0, 5 - normal(3, 2)))": law.CDF(0) * law.Prob(2) * law.Survival(5),
		"max(0, round(normal(3, 2)))":          law.CDF(0.5) * (law.CDF(2.5) - law.CDF(1.5)) * (law.CDF(5.5) - law.CDF(4.5)),
		"floor(min(6, max(0, normal(3, 2))))":  law.CDF(1) * (law.CDF(3) - law.CDF(2)) * (law.CDF(6) - law.CDF(5)),
		"min(5, poisson(3))":                   poisson.Prob(0) * poisson.Prob(2) * poisson.Survival(4),
		"max(0, poisson(3) - 1)":               poisson.CDF(1) * poisson.Prob(3) * poisson.Prob(6),
		"max(0, 6 - poisson(1))":               distuv.Poisson{Lambda: 1}.Survival(5) * math.Exp(-2) / 24,
	} {
		studytest.Near(t, next, value(t, studytest.Run(t, text("a: 1", next, data, "estimate: []")), "fit.loglik"), math.Log(likelihood), 1e-7)
	}
}

func TestGapsAreLeftOutAndCounted(t *testing.T) {
	gappy := append([]float64(nil), counts...)
	gappy[4], gappy[9], gappy[10] = math.NaN(), math.NaN(), math.NaN()
	want := regress(gappy).results()
	want["fit.missing"] = 5
	want.Check(t, studytest.Run(t, text("r: 0.3, K: 100, s: 0.2", rickerNext, gappy, rickerFit)), "", 1e-6)

	// The same, newest first, every five years, with a blank and two rows absent.
	rows := "year,n\n"
	for i := len(counts) - 1; i >= 0; i-- {
		if i == 4 {
			rows += "1920,\n"
		} else if !math.IsNaN(gappy[i]) {
			rows += fmt.Sprintf("%d,%g\n", 1900+5*i, gappy[i])
		}
	}
	scenario := strings.Replace(text("r: 0.3, K: 100, s: 0.2", rickerNext, nil, rickerFit), "[]", "{file: "+studytest.DataFile(t, rows)+", time: year, column: n}", 1)
	want.Check(t, studytest.Run(t, scenario), "", 1e-6)
}

func TestLags(t *testing.T) {
	// Without scatter in the weights, the estimate of a ratio of Poisson means is a ratio of sums.
	sum := func(from, to int) (s float64) {
		for _, x := range counts[from:to] {
			s += x
		}
		return s
	}
	n := len(counts)
	for _, next := range []string{"poisson(b * lag(N, 2, 7))", "poisson(lag(b * N, 2, b * 7))", "poisson(sqrt(b) * lag(sqrt(b) * lag(N, 1, 7), 1, sqrt(b) * 7))"} {
		b := sum(3, n) / sum(0, n-3)
		studytest.Results{"fit.estimate[b]": b, "fit.se[b]": math.Sqrt(b / sum(0, n-3)), "fit.early": 2, "fit.observations": n - 3}.
			Check(t, studytest.Run(t, text("b: 3", next, counts, "estimate: b")), "", 1e-9)
		studytest.Results{"fit.estimate[b]": sum(1, n) / (14 + sum(0, n-3)), "fit.early": 0}.
			Check(t, studytest.Run(t, text("b: 3", next, counts, "estimate: b\n    first_steps: before")), "", 1e-9)
	}
	// A stage without data that follows from the others is a lag by another name.
	hidden := strings.Replace(text("b: 3", "poisson(eggs)\n  eggs: b * N", counts, "estimate: b"), "{N: 10}", "{N: 10, eggs: 5 * b}", 1)
	studytest.Results{"fit.estimate[b]": sum(1, n) / (5 + sum(0, n-2))}.Check(t, studytest.Run(t, hidden), "", 1e-9)
}

func TestWhatTheDataCannotTell(t *testing.T) {
	w := regress(counts)
	for name, c := range map[string]struct {
		scenario string
		want     studytest.Results
	}{
		"only a product": {text("a: 1, b: 0.3, K: 100, s: 0.2", "N * exp(a * b * (1 - N / K) + normal(0, s))", counts, "estimate: [a, b, K, s]"),
			studytest.Results{"fit.estimate[a]": "cannot identify", "fit.se[b]": "cannot identify", "fit.estimate[K]": w.k, "fit.parameters": 3, "fit.aic": 6 - 2*w.loglik}},
		"only a sum": {text("a: 1, b: 0.3, K: 100, s: 0.2", "N * exp((a + b) * (1 - N / K) + normal(0, s))", counts, "estimate: [a, b, K, s]"),
			studytest.Results{"fit.estimate[a]": "cannot identify", "fit.estimate[b]": "cannot identify", "fit.estimate[s]": w.sigma}},
		"unused": {text("r: 0.3, K: 100, s: 0.2, x: 1", rickerNext, counts, "estimate: [r, K, s, x]"),
			studytest.Results{"fit.estimate[x]": "does not depend", "fit.aic": 6 - 2*w.loglik}},
		"a branch never taken": {text("r: 0.3, K: 100, s: 0.2, x: 1", "if(N > 1000, x, 1) * "+rickerNext, counts, "estimate: [r, K, s, x]"),
			studytest.Results{"fit.estimate[x]": "cannot identify", "fit.estimate[r]": w.r}},
		"growth that speeds up": {text("r: 0.3, K: 100, s: 0.2", rickerNext, []float64{10, 11, 13, 15, 19, 24, 33, 45, 70}, rickerFit+"\n    lower: {r: 0}"),
			studytest.Results{"fit.estimate[K]": "keeps rising as it grows", "fit.estimate[r]": math.Log(7) / 8}},
		"less scatter than Poisson": {text("m: 5, k: 2", "negbin(m, k)", []float64{9, 10, 11, 10, 9, 11, 10}, "estimate: [m, k]"),
			studytest.Results{"fit.estimate[k]": "keeps rising as it grows", "fit.estimate[m]": 61.0 / 6}},
		"an exact fit": {text("b: 1, s: 1", "normal(b * N, s)", []float64{1, 2, 4, 8, 16}, "estimate: [b, s]"),
			studytest.Results{"fit.estimate[b]": "no convergence", "fit.aic": "no convergence", "fit.converged": 0}},
		"too few steps": {text("r: 0.3, K: 100, s: 0.2", rickerNext, counts[:3], rickerFit), studytest.Results{"fit.estimate[r]": "no convergence"}},
		"a weak signal": {text("r: 0.3, K: 100, s: 0.2", rickerNext, []float64{10, 14, 15, 22, 24, 35, 37}, rickerFit), studytest.Results{"fit.upper[K]": "no limit"}},
	} {
		t.Run(name, func(t *testing.T) {
			run := studytest.Run(t, c.scenario)
			if c.want.Check(t, run, "", 1e-5); len(run.Warnings) == 0 {
				t.Error("there is no warning")
			}
		})
	}
}

func TestBoundaries(t *testing.T) {
	// With no deaths in 60 trials, twice the fall in log likelihood is −120 log p.
	lower := math.Exp(-distuv.ChiSquared{K: 1}.Quantile(0.95) / 120)
	studytest.Results{"fit.estimate[p]": 1, "fit.se[p]": "at its bound of 1", "fit.lower[p]": lower, "fit.upper[p]": 1, "fit.observations": 3}.
		Check(t, studytest.Run(t, text("p: 0.5", "binomial(N, p)", []float64{20, 20, 20, 20}, "estimate: p")), "", 1e-8)
	studytest.Results{"fit.estimate[m]": 0, "fit.lower[m]": 0, "fit.estimate[p]": 12.0 / 32}.
		Check(t, studytest.Run(t, text("p: 0.5, m: 2", "binomial(N, p) + poisson(m)", []float64{20, 8, 3, 1, 0, 0, 0, 0}, "estimate: [p, m]")), "", 1e-7)
	// Changes that grow with N leave nothing to a variance that is the same at every size.
	steep := []float64{1, 1.01, 0.99, 1, 10, 14, 9, 100, 160, 70}
	studytest.Results{"fit.estimate[v]": 0, "fit.se[v]": "bound"}.
		Check(t, studytest.Run(t, text("v: 1, w: 1", "normal(if(t == 3, 10, if(t == 6, 100, N)), sqrt(w) * N) + normal(0, sqrt(v))", steep, "estimate: [v, w]")), "", 0)
	mean, variance := stat.PopMeanVariance(counts[1:], nil)
	studytest.Results{"fit.estimate[m]": 70, "fit.upper[m]": 70, "fit.estimate[s]": math.Sqrt(variance + (mean-70)*(mean-70))}.
		Check(t, studytest.Run(t, text("m: 1, s: 1", "normal(m, s)", counts, "estimate: [m, s]\n    upper: {m: 70}")), "", 1e-7)
}

func TestAMaximumAtACorner(t *testing.T) {
	// In the logarithms, the best hockey stick bends at the observation of 20, which a grid confirms.
	data := []float64{5, 10, 20, 52, 35, 38, 36, 41}
	run := studytest.Run(t, text("a: 1.5, K: 30", "min(a * N, K) * lognormal(0, 0.1)", data, "estimate: [a, K]"))
	best := math.Inf(-1)
	for a := 1.9; a < 2.3; a += 0.001 {
		for k := 38.0; k < 44; k += 0.01 {
			loglik := 0.0
			for i, y := range data[1:] {
				loglik += distuv.LogNormal{Mu: math.Log(min(a*data[i], k)), Sigma: 0.1}.LogProb(y)
			}
			best = max(best, loglik)
		}
	}
	studytest.Near(t, "loglik", value(t, run, "fit.loglik"), best+0.001, 0.001)
}

func TestCasesAreRankedOnTheSameSteps(t *testing.T) {
	run := studytest.Run(t, text("r: 0.3, K: 100, s: 0.2, b: 1, d: 0", "N * exp(r * (1 - b * lag(N, d, 1) / K) + normal(0, s))", counts, rickerFit)+
		"cases: {now: {}, late: {d: 3}, fixed: {K: 50}}\npolicies: {a: {}, other: {b: 2}}")
	w := regress(counts[3:])
	w.results().Check(t, run, "now/other", 1e-6)
	studytest.Results{"fit.aic.rank": 1, "fit.aic.delta": 0, "fit.early": 3}.Check(t, run, "now", 0)
	studytest.Results{"fit.parameters": 2}.Check(t, run, "fixed", 0)
	total := 0.0
	for _, name := range []string{"now", "late", "fixed"} {
		total += studytest.Value(t, run, name, "fit.aicc.weight").Value
	}
	studytest.Near(t, "weights", total, 1, 1e-12)

	own := studytest.Run(t, text("r: 0.3, K: 100, s: 0.2", rickerNext, counts, "estimate: {full: [r, K, s], part: [s]}")+"cases: {full: {K: 7}, part: {}}")
	regress(counts).results().Check(t, own, "full", 1e-6)
	studytest.Results{"fit.parameters": 1, "fit.aic.rank": 2}.Check(t, own, "part", 0)
}

func TestMistakes(t *testing.T) {
	good := []float64{10, 12, 15, 11}
	for want, scenario := range map[string]string{
		"holds no draw":               text("a: 1", "a * N", good, "estimate: a"),
		"know the distribution gamma": text("a: 1", "gamma(a, N)", good, "estimate: a"),
		"distribution bernoulli":      text("a: 0.5", "N + bernoulli(a)", good, "estimate: a"),
		"is itself drawn":             text("a: 1", "poisson(N * lognormal(0, a))", good, "estimate: a"),
		"combines two draws":          text("a: 1", "poisson(N) * lognormal(0, a)", good, "estimate: a"),
		"a draw decides":              text("a: 1", "if(normal(0, a) > 0, N, 2 * N)", good, "estimate: a"),
		"cannot be worked out":        text("a: 1", "abs(normal(N, a))", good, "estimate: a"),
		"shifts or scales":            text("a: 1", "a * poisson(N)", good, "estimate: a"),
		"the n of binomial":           text("a: 2", "binomial(a * N, 0.5)", good, "estimate: a"),
		"the limit of a draw":         text("a: 20", "min(a, normal(N, 1))", good, "estimate: a"),
		"only through a comparison":   text("a: 12", "poisson(if(N > a, 10, 12))", good, "estimate: a"),
		"is remembered":               text("a: 1", "N + e", good, "estimate: a") + "environment: {e: {draw: 'normal(0, a)', autocorrelation: 0.5}}",
		"none called \"b\"":           text("a: 1", "poisson(a)", good, "estimate: b"),
		"listed twice":                text("a: 1", "poisson(a)", good, "estimate: [a, a]"),
		"no such element":             text("a: [1, 2]", "poisson(a[1])", good, "estimate: 'a[3]'"),
		"is not below":                text("a: 1", "poisson(a)", good, "estimate: a\n    lower: {a: 2}\n    upper: {a: 1}"),
		"both swept and estimated":    text("a: 1", "poisson(a)", good, "estimate: a") + "sweep: {a: [1, 2]}",
		"there is no case":            text("a: 1", "poisson(a)", good, "estimate: {a: 1}"),
		"no step to fit":              text("a: 1", "poisson(a * lag(N, 5, 1))", good, "estimate: a"),
		"as long as the data":         text("a: 1", "poisson(a * e)", good, "estimate: a") + "environment: {e: {replay: [1, 2]}}",
		"random and has no data":      strings.Replace(text("a: 1", "poisson(a * M)\n  M: poisson(N)", good, "estimate: a"), "{N: 10}", "{N: 10, M: 1}", 1),
		"share this draw": "parameters: {a: 1}\nstages: {N: [1, 1]}\nenvironment: {e: 'normal(0, a)'}\nnext: {N: N + e}\n" +
			"analysis: {fit: {estimate: a, data: {'N[1]': [1, 2, 3], 'N[2]': [1, 3, 2]}}}",
		"as many columns": "parameters: {a: 1}\nstages: {N: [1, 1]}\nnext: {N: poisson(a * N)}\nanalysis: {fit: {estimate: a, data: {N: [1, 2, 3]}}}",
	} {
		t.Run(want, func(t *testing.T) { studytest.Fails(t, scenario, want, "test.yaml:") })
	}
}

func TestBadDataIsPlaced(t *testing.T) {
	for _, c := range []struct{ next, rows, place, want string }{
		{"poisson(a * N)", "2001,4\n2002,5.5\n2003,6", "3:6", "would have to be 5.5"},
		{"poisson(a * N)", "2001,4\n2002,0\n2003,6", "4:6", "allows only 0"},
		{"poisson(a * N)", "2001,4\n2002,-1\n2003,6", "3:6", "cannot be negative"},
		{"poisson(a * N)", "2001,4\n2002,many\n2003,6", "3:6", "many"},
		{"binomial(N, a)", "2001,4\n2002,3\n2003,6", "4:6", "outside its range"},
		{"N * lognormal(0, a)", "2001,4\n2002,3\n2003,0", "4:6", "always above 0"},
		{"min(5, normal(N, a))", "2001,4\n2002,3\n2003,6", "4:6", "beyond a limit"},
		{"poisson(a * N)", "2001,4\n2002,3\n2002,6", "4:1", "two values for 2002"},
		{"poisson(a * N)", "2001,4\n2002,3\n2003,3\n2004,3\n2004.5,6", "6:1", "whole number of steps"},
		{"poisson(a * N)", "2001,4\n2002,3\n2003,3\n2004000,6", "5:1", "more than 100,000 steps"},
	} {
		file := studytest.DataFile(t, "year,n\n"+c.rows+"\n")
		scenario := strings.Replace(text("a: 0.5", c.next, nil, "estimate: a"), "[]", "{file: "+file+", time: year, column: n}", 1)
		studytest.Fails(t, scenario, "data.csv:"+c.place, c.want)
	}
}
