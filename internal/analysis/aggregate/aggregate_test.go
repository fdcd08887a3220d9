package aggregate_test

import (
	"math"
	"strings"
	"testing"

	"example.com/redd/internal/study/studytest"
)

const two = "stages: {a: 1, b: 1}\n"

func TestVerdictAndDrift(t *testing.T) {
	const mixed = "rates: {a: 0.1 * a + 1e6 * (b - a), b: 0.1 * b + 1e6 * (a - b)}"
	for name, c := range map[string]struct {
		full, reduced string
		perfect, gap  float64
	}{
		"equal growth":            {"rates: {a: a, b: b}", "sums: {y: a + b}, rates: {y: y}", 1, 0},
		"fast migration":          {mixed, "sums: {y: a + b}, rates: {y: 0.1 * y}", 1, 0},
		"a product":               {"rates: {a: a * sin(t), b: 2 * b}", "sums: {y: a * b}, rates: {y: (2 + sin(t)) * y}", 1, 0},
		"a difference":            {"rates: {a: -a, b: 1 - b}", "sums: {y: a - b}, rates: {y: -1 - y}", 1, 0},
		"unequal growth":          {"rates: {a: a, b: -b}", "sums: {y: a + b}, rates: {y: 0}", 0, 2 - 2*math.Cosh(2)},
		"a wrong reduced model":   {"rates: {a: a, b: b}", "sums: {y: a + b}, rates: {y: 0.5 * y}", 0, 2*math.E - 2*math.Exp(2)},
		"right from this start":   {"rates: {a: -a ^ 2, b: -b ^ 2}", "sums: {y: a + b}, rates: {y: -y ^ 2 / 2}", 0, 0},
		"one part stops at zero":  {"rates: {a: -1, b: 0}", "sums: {y: a + b}, rates: {y: -1}", 0, -1},
		"a map":                   {"matrix: [[0.5, 1], [1, 0.5]]", "sums: {y: a + b}, next: {y: 1.5 * y}", 1, 0},
		"a map, unequal":          {"next: {a: 3 * a, b: b}", "sums: {y: a + b}, next: {y: 2 * y}", 0, -2},
		"a map, slightly unequal": {"next: {a: a, b: 1.000001 * b}", "sums: {y: a + b}, next: {y: y}", 0, -2e-6},
	} {
		t.Run(name, func(t *testing.T) {
			run := studytest.Run(t, two+c.full+"\nanalysis: {aggregation: {horizon: 2, "+c.reduced+"}}")
			studytest.Near(t, "perfect", studytest.Value(t, run, "", "aggregation.perfect").Value, c.perfect, 0)
			studytest.Near(t, "the gap", studytest.Value(t, run, "", "aggregation.final_gap[y]").Value, c.gap, 1e-8)
			studytest.Near(t, "the drift", studytest.Value(t, run, "", "aggregation.drift[y]").Value, math.Abs(c.gap), 1e-8)
		})
	}
}

func TestNoResult(t *testing.T) {
	for full, want := range map[string]string{
		"rates: {a: a ^ 2, b: 0}":                "without bound",
		"rates: {a: 'lag(a, 1, 0)', b: 0}":       "remembers earlier steps",
		"rates: {a: a, b: 0}\nadditions: {b: 1}": "b jumps at each step",
	} {
		run := studytest.Run(t, two+full+"\nanalysis: {aggregation: {horizon: 2, sums: {y: a + b}, rates: {y: y}}}")
		if v := studytest.Value(t, run, "", "aggregation.drift[y]"); !math.IsNaN(v.Value) || !strings.Contains(v.Text, want) {
			t.Errorf("%s: got %v", full, v)
		}
	}
}

func TestMistakes(t *testing.T) {
	for options, want := range map[string]string{
		"sums: {y: a + b}, next: {y: y}":        "the reduced one takes rates",
		"sums: {y: a + b}":                      "nothing says how y changes",
		"sums: {a: a + b}, rates: {a: a}":       "cannot name a sum",
		"sums: {y: a + b}, rates: {y: y, z: 1}": `there is no sum "z"`,
		"sums: {y: a + b}, rates: {y: a}":       "cannot depend on the stages of the full one",
		"sums: {y: a + c}, rates: {y: y}":       `unknown name "c"`,
		"sums: {y: [a, b]}, rates: {y: 1}":      "but y has 2",
		"sums: {y: 3}, rates: {y: y}":           "holds no stage",
	} {
		studytest.Fails(t, two+"rates: {a: a, b: b}\nanalysis: {aggregation: {horizon: 2, "+options+"}}", want)
	}
}
