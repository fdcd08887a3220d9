package risk_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"example.com/redd/internal/results"
	"example.com/redd/internal/study/studytest"
)

const counts = "year,N\n2000,100\n2001,80\n2003,90\n2004,60\n"

func withCounts(t *testing.T, data, options string) string {
	return fmt.Sprintf("analysis:\n  risk: {counts: {file: %s, time: year, column: N}, %s}\n", studytest.DataFile(t, data), options)
}

func value(t *testing.T, run *results.Run, name string) float64 {
	t.Helper()
	return studytest.Value(t, run, "", "risk."+name).Value
}

func TestRowsMayBeBlankOrOutOfOrder(t *testing.T) {
	run := studytest.Run(t, withCounts(t, "year,N\n2004,60\n2003,90\n2002,NA\n2001,80\n2000,100\n", ""))
	studytest.Near(t, "mu", value(t, run, "mu"), math.Log(0.6)/4, 1e-15)
	studytest.Near(t, "intervals", value(t, run, "intervals"), 3, 0)
	studytest.Near(t, "missing", value(t, run, "missing"), 1, 0)
}

func TestAThresholdAtOrAboveTheLastCountGivesARiskOfOne(t *testing.T) {
	for _, threshold := range []string{"60", "500"} {
		run := studytest.Run(t, withCounts(t, counts, "generation_time: 2, threshold: "+threshold))
		for _, name := range []string{"probability[10]", "lower[10]", "upper[100]", "eventual"} {
			studytest.Near(t, name, value(t, run, name), 1, 0)
		}
		if len(run.Warnings) != 1 || !strings.Contains(run.Warnings[0], "already at or below") {
			t.Errorf("warnings: %q", run.Warnings)
		}
	}
}

func TestAShortHorizonNearTheThresholdIsWarnedOf(t *testing.T) {
	for options, want := range map[string]int{"threshold: 59, horizons: 0.5": 1, "threshold: 59, horizons: 5": 0, "threshold: 9, horizons: 0.5": 0} {
		if run := studytest.Run(t, withCounts(t, counts, options)); len(run.Warnings) != want {
			t.Errorf("%s: warnings %q", options, run.Warnings)
		}
	}
}

func TestCriterionHorizons(t *testing.T) {
	for generation, want := range map[string][3]float64{"1": {10, 20, 100}, "6": {18, 30, 100}, "25": {75, 100, 100}, "40": {100, 100, 100}} {
		run := studytest.Run(t, withCounts(t, counts, "generation_time: "+generation))
		for i, code := range []string{"CR", "EN", "VU"} {
			studytest.Near(t, code+" at a generation of "+generation, value(t, run, "criterion["+code+"].years"), want[i], 0)
		}
	}
}

func TestAnIntervalThatSpansCategoriesSaysSo(t *testing.T) {
	// At the fitted rate of decline the threshold is reached in 14 years, but four counts prove little.
	run := studytest.Run(t, withCounts(t, counts, "generation_time: 1, threshold: 10"))
	want := "Endangered; the interval spans from not threatened under criterion E to Critically Endangered"
	if v := studytest.Value(t, run, "", "risk.category"); v.Value != 2 || v.Text != want {
		t.Errorf("category %v: %s", v.Value, v.Text)
	}
}

func TestOptionsFollowCasesAndPoliciesShareASection(t *testing.T) {
	run := studytest.Run(t, withCounts(t, counts, "threshold: floor_size")+`
parameters: {floor_size: 5, other: 1}
cases: {low: {}, high: {floor_size: 60}}
policies: {a: {}, b: {other: 2}}`)
	if low, high := studytest.Value(t, run, "low/b", "risk.probability[10]"), studytest.Value(t, run, "high/b", "risk.probability[10]"); low.Value > 0.1 || high.Value != 1 {
		t.Errorf("risks %g and %g", low.Value, high.Value)
	}
	if len(run.Sections) != 2 || !strings.HasSuffix(run.Sections[1].Title, "(case high)") {
		t.Errorf("%d sections, the last %q", len(run.Sections), run.Sections[len(run.Sections)-1].Title)
	}
}

func TestMistakes(t *testing.T) {
	for _, c := range [][]string{
		{"year,N\n2000,5\n2001,0\n2002,4\n2003,2\n", "", "data.csv:3:6", "a count of 0"},
		{"year,N\n2000,5\n2001,-1\n2002,4\n", "", "data.csv:3:6", "negative"},
		{"year,N\n2000,5\n2001,\n2002,4\n", "", "data.csv", "at least 3 counts, and there are 2"},
		{"year,N\n2000,5\n2001,3\n2001,4\n", "", "data.csv:4:1", "two counts for 2001"},
		{"year,N\n2000,5\n,3\n2002,4\n2003,4\n", "", "data.csv:3:1", "no time"},
		{"year,N\n2000,8\n2001,4\n2003,1\n", "", "perfectly steady"},
		{"year,n_total\n2000,8\n2001,4\n2003,2\n", "", `"N"`},
		{counts, "threshold: 0", "threshold must be above 0"},
		{counts, "threshold: nobody", `unknown name "nobody"`},
		{counts, "horizons: [10, -1]", "each horizon must be"},
		{counts, "horizons: []", "empty"},
		{counts, "extinction: gone", "either counts or extinction"},
		{counts, "years_per_step: 2", "belongs with extinction"},
	} {
		_ = studytest.Fails(t, withCounts(t, c[0], c[1]), c[2:]...)
	}
}

// In each step a living population dies out with probability 0.02.
const catastrophes = `
stages: {N: 1}
next: {N: "N * bernoulli(0.98)"}
metrics: {gone: {first: N == 0}, size: {mean: N}}
`

func TestCriterionFromASimulation(t *testing.T) {
	run := studytest.Run(t, catastrophes+`
simulation: {steps: 200, replicates: 4000}
analysis: {risk: {extinction: gone, years_per_step: 0.5, generation_time: 6, horizons: [0.5, 10]}}`)
	for name, steps := range map[string]float64{"probability[0.5]": 1, "probability[10]": 20, "criterion[CR].probability": 36, "criterion[VU].probability": 200} {
		v := studytest.Value(t, run, "", "risk."+name)
		studytest.Near(t, name, v.Value, 1-math.Pow(0.98, steps), 4*v.SE)
	}
}

func TestTimeStartsAfterTheBurnIn(t *testing.T) {
	run := studytest.Run(t, `
stages: {N: 30}
next: {N: "max(N - 1, 0)"}
metrics: {gone: {ever: N == 0}}
simulation: {steps: 40, burn_in: 10}
analysis: {risk: {extinction: gone, horizons: [19, 20]}}`)
	studytest.Near(t, "upper limit by 19", value(t, run, "upper[19]"), 0, 0)
	studytest.Near(t, "risk by 20", value(t, run, "probability[20]"), 1, 0)
}

func TestNoExtinctionInASimulationStillHasAnUpperLimit(t *testing.T) {
	run := studytest.Run(t, `
stages: {N: 1}
next: {N: "uniform(1, 2)"}
metrics: {gone: {ever: N < 1}}
simulation: {steps: 5, replicates: 50}
analysis: {risk: {extinction: gone}}`)
	studytest.Near(t, "upper limit", value(t, run, "upper[5]"), 1-math.Pow(0.025, 1.0/50), 1e-10)
}

func TestMistakesWithASimulation(t *testing.T) {
	for options, want := range map[string]string{
		"extinction: gone, generation_time: 3": "takes 100 steps, but this metric covers only 50",
		"extinction: size":                     "does not say when",
		"extinction: gon":                      `did you mean "gone"`,
		"extinction: gone, threshold: 3":       "threshold belongs with counts",
	} {
		_ = studytest.Fails(t, catastrophes+"simulation: {steps: 50}\nanalysis: {risk: {"+options+"}}", want)
	}
}

func TestContinuousTimeUsesTheStepLength(t *testing.T) {
	// 100 exp(−t) falls below 1 at t = 4.605, so within the 56th month.
	run := studytest.Run(t, `
stages: {N: 100}
rates: {N: -N}
metrics: {gone: {ever: N < 1}}
simulation: {steps: 60, step_length: 1/12}
analysis: {risk: {extinction: gone, horizons: [4.6, 4.7]}}`)
	studytest.Near(t, "risk by 4.6", value(t, run, "probability[4.6]"), 0, 0)
	studytest.Near(t, "risk by 4.7", value(t, run, "probability[4.7]"), 1, 0)
}
