package choice_test

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/results"
	"example.com/redd/internal/study/studytest"
)

func near(t *testing.T, run *results.Run, name string, want, bias float64) {
	t.Helper()
	v := studytest.Value(t, run, "", "model_choice."+name)
	studytest.Near(t, name, v.Value, want, bias+4*v.SE)
}

// sample is the expected discrepancy of a normal distribution fitted to n values, since n times its
// variance is chi-squared with n − 1 degrees of freedom, and independent of its mean.
func sample(n float64) float64 {
	return (mathext.Digamma((n-1)/2) + math.Log(2/n) + (n+1)/(n-3) - 1) / 2
}

const independent = `
parameters: {m: 50, s: 2}
stages: {N: 50}
next: {N: 'normal(m, s)'}
analysis:
  model_choice:
    lengths: [10, 30]
    replicates: 400
    candidates:
      both: {estimate: [m, s]}
      mean: {estimate: m}
      wrong: {set: {m: 51}}
`

func TestNormalSamplesMatchTheory(t *testing.T) {
	for _, option := range []string{"", "    at: end\n    burn_in: 5", "    method: exact"} {
		run := studytest.Run(t, independent+option)
		near(t, run, "discrepancy[both,10]", sample(10), 0)
		near(t, run, "discrepancy[both,30]", sample(30), 0)
		near(t, run, "discrepancy[mean,10]", 1.0/20, 0)
		studytest.Results{"model_choice.discrepancy[wrong,10]": 0.125, "model_choice.best[30]": 2, "model_choice.series[10]": 400}.Check(t, run, "", 1e-9)
	}
}

func TestExactMethodSeesThroughATransform(t *testing.T) {
	run := studytest.Run(t, strings.NewReplacer("normal(m, s)", "lognormal(m / 10, s)").Replace(independent)+"    method: exact")
	near(t, run, "discrepancy[both,10]", sample(10), 0)

	counts := studytest.Run(t, strings.NewReplacer("normal(m, s)", "poisson(m)", "400", "2").Replace(independent)+"    method: exact")
	studytest.Results{"model_choice.discrepancy[wrong,10]": 1 + 50*math.Log(50.0/51)}.Check(t, counts, "", 1e-7)
}

// shared has no likelihood that can be read, since its stages meet one weather. Their total is normal.
const shared = `
parameters: {s: 2}
stages: {X: [50, 50]}
environment: {e: 'normal(0, s)'}
next: {X: 50 + e}
analysis:
  model_choice:
    lengths: 10
    replicates: 100
    candidates:
      total:
        stages: {T: sum(X)}
        parameters: {m: 90, sd: 1}
        next: {T: 'normal(m, sd)'}
      known:
        stages: {T: sum(X), first: 'X[1]'}
        next: {T: 'normal(100, 2 * s)'}
`

func TestAnyOperatingModel(t *testing.T) {
	run := studytest.Run(t, shared)
	near(t, run, "discrepancy[total,10]", sample(10), 0.001)
	near(t, run, "discrepancy[known,10]", 1.0/2000, 0)
	if again, err := studytest.Load(t, shared).Run(t.Context(), engine.Options{Workers: 3}); err != nil || !reflect.DeepEqual(again.Sections[0].Grids, run.Sections[0].Grids) {
		t.Errorf("three workers give other results, or the error %v", err)
	}
}

func TestACandidateThatCannotBeFitted(t *testing.T) {
	run := studytest.Run(t, strings.NewReplacer("[10, 30]", "1", "400", "20").Replace(independent))
	studytest.Results{"model_choice.discrepancy[both,1]": "could not be fitted", "model_choice.failed[both,1]": 1, "model_choice.series[1]": 20}.Check(t, run, "", 0)
}

func TestMistakes(t *testing.T) {
	for want, change := range map[string][2]string{
		"same total":           {"{T: sum(X)}", "{T: 'X[1]'}"},
		"unknown name \"Y\"":   {"{T: sum(X)}", "{T: sum(Y)}"},
		"unknown name \"mu\"":  {"normal(m, sd)", "normal(mu, sd)"},
		"a draw of the step":   {"first: 'X[1]'", "first: e"},
		"both stages and next": {"        stages: {T: sum(X)}\n", ""},
		"fixed weights":        {"lengths: 10", "lengths: 10\n    forecast: X[1] * X[2]"},
		"cannot be read":       {"lengths: 10", "lengths: 10\n    method: exact"},
		"next value of X[1]":   {"50 + e", "1 + e"},
	} {
		studytest.Fails(t, strings.Replace(shared, change[0], change[1], 1), want)
	}
}

// Estimating the mean from four values costs 1/8 on average, as does a mean that is half a standard deviation off.
func TestATieIsNotStoredAsAWin(t *testing.T) {
	run := studytest.Run(t, strings.NewReplacer("[10, 30]", "[4, 30]", "      both: {estimate: [m, s]}\n", "").Replace(independent))
	for name, want := range map[string]bool{"model_choice.best[4]": true, "model_choice.best[30]": false} {
		if text := studytest.Value(t, run, "", name).Text; strings.Contains(text, "no clear lead") != want {
			t.Errorf("%s says %q", name, text)
		}
	}
}
