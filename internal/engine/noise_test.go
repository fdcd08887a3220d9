package engine_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/results"
	"example.com/redd/internal/study/studytest"
)

func TestNoiseAgainstClosedForms(t *testing.T) {
	const pair = "stages: {x: 0, y: 0}\nsigned: [x, y]\n"
	phi := func(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }
	for name, c := range map[string]struct {
		model, of string
		want      float64 // the mean at t = 2
	}{
		"Ito's mean":           {"stages: {x: 1}\nrates: {x: 0.1 * x}\nnoise: {x: {ito: 0.5 * x}}", "x", math.Exp(0.2)},
		"Ito's log":            {"stages: {x: 1}\nrates: {x: 0.1 * x}\nnoise: {x: {ito: 0.5 * x}}", "log(x)", 0.2 - 0.25},
		"Stratonovich's mean":  {"stages: {x: 1}\nrates: {x: 0.1 * x}\nnoise: {x: {stratonovich: 0.5 * x}}", "x", math.Exp(0.45)},
		"Stratonovich's log":   {"stages: {x: 1}\nrates: {x: 0.1 * x}\nnoise: {x: {stratonovich: 0.5 * x}}", "log(x)", 0.2},
		"geometric never dies": {"stages: {x: 1}\nnoise: {x: {ito: 4 * x}}", "x > 0", 1},
		"Ornstein-Uhlenbeck":   {"stages: {x: 0}\nsigned: x\nrates: {x: -x}\nnoise: {x: {ito: 1}}", "x ^ 2", (1 - math.Exp(-4)) / 2},
		"Brownian absorption":  {"stages: {x: 1}\nnoise: {x: {ito: 1}}", "x == 0", 2 * phi(-1/math.Sqrt2)},
		"Feller's extinction":  {"stages: {x: 1}\nrates: {x: 0.5 * x}\nnoise: {x: {ito: sqrt(x)}}", "x == 0", math.Exp(-1 / (1 - math.Exp(-1)))},
		"Feller's mean":        {"stages: {x: 1}\nrates: {x: 0.5 * x}\nnoise: {x: {ito: sqrt(x)}}", "x", math.E},
		"zero holds":           {"stages: {x: 0}\nnoise: {x: [{stratonovich: sqrt(x)}, {ito: 1}]}", "x", 0},
		"immigration":          {"stages: {x: 0}\nrates: {x: 1}\nnoise: {x: {ito: sqrt(x)}}", "x", 2},
		"independent":          {pair + "noise: {x: {ito: 1}, y: {ito: 1}}", "x * y", 0},
		"correlated":           {pair + "noise: {x: {ito: 1}, y: {ito: 2}}\ncorrelations: {x ~ y: -0.6}", "x * y", -2.4},
		"fully correlated":     {pair + "noise: {x: {ito: 1}, y: {ito: 1}}\ncorrelations: {x ~ y: 1}", "abs(x - y) < 1e-9", 1},
		"one name":             {pair + "noise: {x: {ito: 1, name: w}, y: {ito: -1, name: w}}", "x + y", 0},
		"a list":               {"stages: {v: [0, 0, 0]}\nsigned: v\nnoise: {v: {ito: 1, name: w}}\ncorrelations: {w ~ w: 0.5}", "sum(v) ^ 2", 12},
		"a cross term":         {pair + "noise: {x: {stratonovich: y}, y: {ito: 1}}\ncorrelations: {x ~ y: 0.8}", "x", 0.8},
		"a rotation":           {"stages: {x: 1, y: 0}\nsigned: [x, y]\nnoise: {x: {stratonovich: -y, name: w}, y: {stratonovich: x, name: w}}", "x", math.Exp(-1)},
		"own terms correlated": {"stages: {x: 1}\nsigned: x\nnoise: {x: [{ito: 0.5 * x, name: w}, {ito: 1, name: w}]}", "x", 1},
	} {
		t.Run(name, func(t *testing.T) {
			run := studytest.Run(t, c.model+"\nsimulation: {steps: 4, step_length: 0.5, replicates: 12000}\nmetrics: {m: {final: '"+c.of+"'}}")
			m := studytest.Metric(t, run, "", "m")
			studytest.Near(t, c.of, m.Mean, c.want, 4*m.SE)
		})
	}
}

func TestNoiseConvergesWithSubsteps(t *testing.T) {
	// The steady variance of dx = −x dt + dW is 1/2. Splitting gives h / (2 sinh h): an error of order 2.
	miss := func(substeps int) (gap, se float64) {
		run := studytest.Run(t, fmt.Sprintf("stages: {x: 0}\nsigned: x\nrates: {x: -x}\nnoise: {x: {ito: 1}}\n"+
			"simulation: {steps: 510, burn_in: 10, step_length: 0.9, substeps: %d, replicates: 2000}\nmetrics: {v: {mean: x ^ 2}}", substeps))
		v := studytest.Metric(t, run, "", "v")
		return math.Abs(v.Mean - 0.5), v.SE
	}
	one, _ := miss(1)
	two, _ := miss(2)
	eight, se := miss(8)
	if one < 3*two || one > 5*two || eight > one/64+4*se {
		t.Errorf("the errors with 1, 2 and 8 substeps are %g, %g and %g", one, two, eight)
	}
}

func TestLongSubstepsAreWarnedOf(t *testing.T) {
	const spring = "stages: {x: 1, y: 0}\nsigned: [x, y]\nrates: {x: 10 * y, y: -10 * x}\nnoise: {x: {ito: 0.001}}\nrecord: x\n"
	for substeps, want := range map[int]int{20: 1, 100: 0} {
		run := studytest.Run(t, spring+fmt.Sprintf("simulation: {steps: 3, replicates: 300, substeps: %d}", substeps))
		if len(run.Warnings) != want || want > 0 && !strings.Contains(run.Warnings[0], "substeps may be too long") {
			t.Errorf("%d substeps: %q", substeps, run.Warnings)
		}
	}
}

func TestMeanTimeToExtinctionWithFewSubsteps(t *testing.T) {
	// Hakoyama and Iwasa's integral is 91.96, and counting whole steps adds half a step. Euler's method
	// needs far more substeps than these.
	run := studytest.Run(t, `
stages: {X: 20}
rates: {X: 0.1 * X * (1 - X / 20)}
noise: {X: [{stratonovich: sqrt(0.05) * X}, {ito: sqrt(X)}]}
simulation: {steps: 1200, substeps: 3, replicates: 8000}
metrics: {lifetime: {first: X <= 0}}`)
	m := studytest.Metric(t, run, "", "lifetime")
	studytest.Near(t, "the lifetime", m.Mean, 92.46, 3.5*m.SE)
}

func TestNoiseBelongsToTheReplicate(t *testing.T) {
	const model = `
parameters: {E: 0.1, s: 0.3}
stages: {x: 3, y: 2}
rates: {x: x * (1 - x / 5) - E * x, y: 0.1 * (x - y)}
noise: {x: [{stratonovich: s * x, name: w}, {ito: s * sqrt(x)}], y: {ito: s}}
correlations: {w ~ y: 0.4}
simulation: {steps: 8, replicates: 600}
metrics: {total: {final: x + y}}
`
	replicates := func(text string, workers int) (last []float64) {
		err := engine.Simulate(t.Context(), studytest.Load(t, text).Scenario, engine.Options{Workers: workers}, func(arms []results.Arm) error {
			last = arms[len(arms)-1].Replicates[0]
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		return last
	}
	want := replicates(model, 1)
	for name, got := range map[string][]float64{
		"more workers":     replicates(model, 3),
		"other policies":   replicates(model+"policies: {hard: {E: 0.9}, still: {s: 0}, same: {}}", 2),
		"fewer replicates": replicates(strings.Replace(model, "600", "259", 1), 1),
	} {
		if !slices.Equal(got, want[:len(got)]) {
			t.Errorf("the replicates change with %s", name)
		}
	}
	s := studytest.Load(t, model).Scenario
	course, err := engine.Trace(t.Context(), s, s.Arms(0)[0], 300)
	if err != nil || course.Values[0][8]+course.Values[1][8] != want[299] {
		t.Errorf("replicate 300 alone is %v (%v), not %v", course.Values, err, want[299])
	}
}

// A stock that falls at the rate 2 while a season is open ends at exp(−2 × the time open).
func TestSeasonsAreLocated(t *testing.T) {
	for open, length := range map[string]float64{
		"t - floor(t) < 0.25":                      1,
		"abs(t - 0.53) < 0.005":                    0.01,
		"sin(6.283185307179586 * t + 0.3) > 0.999": 4 * math.Acos(0.999) / math.Pi,
	} {
		for _, noise := range []string{"", "\nnoise: {x: {ito: 1e-9 * x}}"} {
			run := studytest.Run(t, "stages: {x: 1}\nrates: {x: 'if("+open+", -2 * x, 0)'}"+noise+"\nsimulation: {steps: 4, replicates: 2}\nmetrics: {m: {final: x}}")
			studytest.Near(t, open+noise, studytest.Metric(t, run, "", "m").Mean, math.Exp(-2*length), 1e-6)
		}
	}
}

// A block in which every stage is empty skips its substeps, which must not lose an arrival.
func TestArrivalsAfterExtinction(t *testing.T) {
	for model, want := range map[string]float64{
		"rates: {x: -x / 2}\nadditions: {x: 'if(t == 1, 10, 0)'}": 10 / math.E,
		"rates: {x: 'if(t > 0.6 and t < 0.8, 5, 0)'}":             1,
		"environment: {e: bernoulli(0.01)}\nrates: {x: 100 * e}":  4,
	} {
		run := studytest.Run(t, "stages: {x: 0}\n"+model+"\nnoise: {x: {ito: sqrt(x)}}\nsimulation: {steps: 4, replicates: 4000}\nmetrics: {m: {final: x}}")
		m := studytest.Metric(t, run, "", "m")
		studytest.Near(t, model, m.Mean, want, 4*m.SE)
	}
}
