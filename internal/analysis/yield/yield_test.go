package yield_test

import (
	"math"
	"strings"
	"testing"

	"example.com/redd/internal/study/studytest"
)

const fishery = "parameters: {r: 0.8, K: 1000, E: 0}\nstages: {N: 500}\n"

func TestAgainstClosedForms(t *testing.T) {
	for name, c := range map[string]struct {
		model, options      string
		yield, effort, size float64
		edge                bool
	}{
		"effort":         {"rates: {N: r * N * (1 - N / K) - E * N}", "yield: E * N, to: 1.1", 200, 0.4, 500, false},
		"a wide range":   {"rates: {N: r * N * (1 - N / K) - E * N}", "yield: E * N, to: 1000", 200, 0.4, 500, false},
		"quota":          {"rates: {N: r * N * (1 - N / K) - E}", "yield: E, to: 333", 200, 200, 500, true},
		"theta-logistic": {"rates: {N: r * N * (1 - (N / K) ^ 2) - E * N}", "yield: E * N, to: r", 1600 / 3. / math.Sqrt(3), 1.6 / 3, 1000 / math.Sqrt(3), false},
		"Gompertz":       {"rates: {N: r * N * log(K / N) - E * N}", "yield: E * N, from: 0.1, to: 3", 800 / math.E, 0.8, 1000 / math.E, false},
		"a logistic map": {"next: {N: N + r * N * (1 - N / K) - E * N}", "yield: E * N, to: 1", 200, 0.4, 500, false},
		// With S = N (1 − E) spawning, the surplus 4 S / (1 + S / K) − S is largest at S = K.
		"Beverton-Holt": {"matrix: [[4 / (1 + N * (1 - E) / K)]]\nremovals: {N: E * N}", "yield: E * N, to: 0.9", 1000, 0.5, 2000, false},
		// The stock rests at 200 − E, and no more than that can be taken.
		"a stocked quota": {"matrix: [[0.5]]\nremovals: {N: E}\nadditions: {N: 100}", "yield: E, to: 300", 100, 100, 100, true},
		// The stock rests at 100/(0.5 + E), and survival cannot fall below 0.
		"all the survivors": {"matrix: [[0.5 - E]]\nadditions: {N: 100}", "yield: E * N, to: 1.2", 50, 0.5, 100, true},
	} {
		t.Run(name, func(t *testing.T) {
			run := studytest.Run(t, fishery+c.model+"\nanalysis: {msy: {effort: E, "+c.options+"}}")
			top := studytest.Value(t, run, "", "msy.yield")
			studytest.Near(t, "the yield", top.Value, c.yield, 1e-7*c.yield)
			studytest.Near(t, "the effort", studytest.Value(t, run, "", "msy.effort").Value, c.effort, 1e-6*c.effort)
			studytest.Near(t, "the stock", studytest.Value(t, run, "", "msy.state[N]").Value, c.size, 1e-3*c.size)
			if strings.Contains(top.Text, "no margin") != c.edge {
				t.Errorf("the text is %q", top.Text)
			}
		})
	}
}

func TestNoMaximum(t *testing.T) {
	for model, want := range map[string]string{
		"rates: {N: r * N * (1 - N / K) - E * N / 10}": "still rising",
		"rates: {N: r * N * (1 - N / K)}":              "E has no effect",
		"rates: {N: 2 * N - E * N}":                    "no effort in the range",
		"rates: {N: sin(t) - E * N}":                   "changes with t",
	} {
		run := studytest.Run(t, fishery+model+"\nanalysis: {msy: {effort: E, yield: E * N, to: 1}}")
		if v := studytest.Value(t, run, "", "msy.yield"); !math.IsNaN(v.Value) || !strings.Contains(v.Text, want) {
			t.Errorf("%s: got %v", model, v)
		}
	}
}

func TestMistakes(t *testing.T) {
	for options, want := range map[string]string{
		"effort: F, yield: N, to: 1":          `unknown name "F"`,
		"effort: E, yield: C, to: 1":          `unknown name "C"`,
		"effort: E, yield: '[N, N]', to: 1":   "one number",
		"effort: E, yield: N, from: 2, to: 1": "to must be above from",
	} {
		studytest.Fails(t, fishery+"next: {N: E * N}\nanalysis: {msy: {"+options+"}}", want)
	}
}
