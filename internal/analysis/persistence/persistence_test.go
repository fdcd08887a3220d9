package persistence_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"example.com/redd/internal/study/studytest"
)

func TestRiskIsExponentialInGenerations(t *testing.T) {
	run := studytest.Run(t, `
parameters: {K: 1}
sweep: {K: [20, 100]}
analysis: {persistence: {r: 0.3, K: K, variance: 0.3, generation_time: 4, horizons: [100]}}`)
	// The mean time is Hakoyama and Iwasa's formula, integrated by testdata/reference.py.
	studytest.Near(t, "mean time", studytest.Value(t, run, "K=100", "persistence.mean_time").Value, 1078.048, 1e-3)
	studytest.Near(t, "risk", studytest.Value(t, run, "K=100", "persistence.probability[100]").Value, 1-math.Exp(-25/1078.048), 1e-7)
}

func TestATimeBeyondFloatingPointKeepsItsLogarithm(t *testing.T) {
	run := studytest.Run(t, "analysis: {persistence: {r: 1, K: 1e6, variance: 0.001}}")
	if v := studytest.Value(t, run, "", "persistence.mean_time"); !math.IsNaN(v.Value) || !strings.Contains(v.Text, "10^5,137") {
		t.Errorf("mean time %g: %s", v.Value, v.Text)
	}
	studytest.Near(t, "log10", studytest.Value(t, run, "", "persistence.log10_mean_time").Value, 11828.446097868215/math.Ln10, 1e-8)
}

// series returns a scenario that analyses 40 values of f under the given key.
func series(t *testing.T, key string, f func(i float64) float64, options string) string {
	data := "year,N\n"
	for i := range 40 {
		data += fmt.Sprintf("%d,%g\n", 1980+i, f(float64(i)))
	}
	return fmt.Sprintf("analysis:\n  persistence: {%s: {file: %s, time: year, column: N}, bootstrap: 99, %s}\n", key, studytest.DataFile(t, data), options)
}

func wobble(i float64) float64 { return 500 * math.Exp(0.3*math.Sin(i)+0.2*math.Sin(i*i)) }

func TestAnIndexIsFreeOfItsUnitAndRatesArePerGeneration(t *testing.T) {
	plain := studytest.Run(t, series(t, "index", wobble, "K: 100"))
	scaled := studytest.Run(t, series(t, "index", func(i float64) float64 { return wobble(i) / 1e4 }, "K: 100, generation_time: 3"))
	for name, factor := range map[string]float64{"r": 3, "r.lower": 3, "variance": 3, "index_at_K": 1e-4} {
		want := factor * studytest.Value(t, plain, "", "persistence."+name).Value
		studytest.Near(t, name, studytest.Value(t, scaled, "", "persistence."+name).Value, want, 1e-8*want)
	}
}

func TestTheTrendModelBesideItIsTheOneOfRisk(t *testing.T) {
	text := series(t, "counts", wobble, "threshold: 50")
	run := studytest.Run(t, text+strings.NewReplacer("analysis:\n", "", "persistence:", "risk:", "bootstrap: 99,", "").Replace(text))
	for _, name := range []string{"probability[100]", "upper[20]"} {
		studytest.Near(t, name, studytest.Value(t, run, "", "persistence.trend."+name).Value, studytest.Value(t, run, "", "risk."+name).Value, 0)
	}
	if chart := run.Sections[0].Charts[2]; len(chart.Lines) != 2 || len(chart.Bands) != 2 {
		t.Errorf("%q has %d lines and %d bands", chart.Title, len(chart.Lines), len(chart.Bands))
	}
}

func TestASeriesThatCannotBeEstimatedSaysWhy(t *testing.T) {
	for why, f := range map[string]func(float64) float64{
		"no return towards":    func(i float64) float64 { return 1e5 * math.Exp(-0.003*i*i+0.02*math.Sin(i*i)) },
		"counts are unrelated": func(i float64) float64 { return 500 + 100*math.Cos(math.Pi*i) + 30*math.Sin(i*i) },
	} {
		for key, prefix := range map[string]string{"counts": "persistence", "index": "persistence.capacity[100]"} {
			run := studytest.Run(t, series(t, key, f, "generation_time: 1"))
			for _, name := range []string{"persistence.r", prefix + ".mean_time", prefix + ".probability[100]", prefix + ".category"} {
				if v := studytest.Value(t, run, "", name); !math.IsNaN(v.Value) || !strings.Contains(v.Text, why) {
					t.Errorf("%s = %g: %q, want %q", name, v.Value, v.Text, why)
				}
			}
			if p := studytest.Value(t, run, "", prefix+".trend.probability[100]").Value; !(p >= 0 && p <= 1) || len(run.Warnings) == 0 {
				t.Errorf("the other model gives %g, with warnings %q", p, run.Warnings)
			}
		}
	}
}

func TestMistakes(t *testing.T) {
	for options, want := range map[string]string{
		"r: 0.1, K: 20":                             "needs r, K and variance",
		"r: -0.1, K: 20, variance: 0.1":             "r must be from",
		"r: 0.1, K: [20, 30], variance: 0.1":        "K must be one number",
		"r: 0.1, K: 20, variance: -1":               "variance must be from 0",
		"r: 0.1, K: 20, variance: 1, threshold: 10": "no use without a series",
	} {
		_ = studytest.Fails(t, "analysis: {persistence: {"+options+"}}", want)
	}
	_ = studytest.Fails(t, series(t, "counts", wobble, "K: 100"), "cannot be given with counts")
	_ = studytest.Fails(t, series(t, "counts", wobble, "level: 0.999"), "too few for this level")
	_ = studytest.Fails(t, series(t, "counts", func(i float64) float64 { return wobble(i) / 1e4 }, ""), "data.csv:2:6", "less than one individual")
	_ = studytest.Fails(t, series(t, "counts", func(i float64) float64 { return 10 + 5*math.Mod(i, 2) }, ""), "follows exactly")
}

func TestADepletedPopulationIsWarnedOf(t *testing.T) {
	for last, want := range map[float64]bool{500: false, 80: true} {
		run := studytest.Run(t, series(t, "counts", func(i float64) float64 {
			if i == 39 {
				return last
			}
			return wobble(i)
		}, ""))
		if got := strings.Contains(strings.Join(run.Warnings, " "), "is understated"); got != want {
			t.Errorf("with a last count of %g, the warnings are %q", last, run.Warnings)
		}
	}
}
