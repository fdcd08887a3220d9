package dynamics_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/redd/internal/results"
	"example.com/redd/internal/study/studytest"
)

const logistic = "parameters: {r: %g}\nstages: {x: 0.1}\nnext:\n  x: r * x * (1 - x)\nanalysis:\n  %s"

func near(t *testing.T, run *results.Run, name string, want, distance float64) {
	t.Helper()
	studytest.Near(t, name, studytest.Value(t, run, "", name).Value, want, distance)
}

// says requires a result to have a text with the given words, and to be null or not.
func says(t *testing.T, run *results.Run, name string, null bool, words string) {
	t.Helper()
	if v := studytest.Value(t, run, "", name); math.IsNaN(v.Value) != null || !strings.Contains(v.Text, words) {
		t.Errorf("%s is %v, %q; want %q", name, v.Value, v.Text, words)
	}
}

func TestResultsThatDoNotExistSayWhy(t *testing.T) {
	for _, c := range []struct{ model, analysis, name, words string }{
		{"next: {x: 0.5 * x + t}", "equilibria", "equilibria", "changes with t"},
		{"next: {x: 0.5 * x + t}", "lyapunov", "lyapunov", "changes with t"},
		{"next: {x: 4.1 * x * (1 - x)}", "lyapunov", "lyapunov", "negative"},
		{"next: {x: 2 * x * (1 - x)}", "lyapunov", "lyapunov", "minus infinity"},
		{"next: {x: 1 / x}", "cycles", "cycles", "need not be isolated"},
		{"next: {x: 1 * x}", "equilibria", "equilibria", "line of equilibria"},
		{"next:\n  x: if(x > 0, 0.5 * x + 1, 0)", "equilibria", "equilibrium[1].stable", "threshold"},
		{"rates: {x: -x}\nadditions: {x: 1}", "equilibria", "equilibria", "jumps at each step"},
	} {
		says(t, studytest.Run(t, "stages: {x: 0.3}\n"+c.model+"\nanalysis: {"+c.analysis+": {}}"), c.name, true, c.words)
	}
	rule := studytest.Run(t, "stages: {N: 1}\nnext:\n  N: 0.5 * N + if(N < 100, 80, 20)\nanalysis: {equilibria: {}}")
	near(t, rule, "equilibria", 0, 0)
	says(t, rule, "equilibria", false, "threshold rule")
}

func TestMistakesInOptions(t *testing.T) {
	for options, want := range map[string]string{
		"{parameter: s, from: 1, to: 2}":          `"s"`,
		"{parameter: r, from: 2, to: 1}":          "to must be above from",
		"{parameter: r, from: 1, to: 2, show: t}": "show must follow from the stages",
	} {
		studytest.Fails(t, fmt.Sprintf(logistic, 3.0, "bifurcation: "+options), want)
	}
	studytest.Fails(t, "parameters: {a: 1}\nstages: {x: 1}\nnext: {x: x / 2}\nanalysis: {bifurcation: {parameter: a, from: 0, to: 1}}", "no effect")
	studytest.Fails(t, "stages: {x: 1}\nrates: {x: -x}\nanalysis: {cycles: {period: 2}}", "a result, not an option")
}

// At r = 4 the map is a shift on two symbols, so its cycles are counted by the aperiodic binary
// necklaces, and each multiplier is ±2ᵖ.
func TestEveryCycleOfTheFullLogisticMap(t *testing.T) {
	for period, count := range map[int]float64{1: 2, 2: 1, 3: 2, 4: 3, 6: 9, 9: 56} {
		run := studytest.Run(t, fmt.Sprintf(logistic, 4.0, fmt.Sprintf("cycles: {period: %d}", period)))
		near(t, run, "cycles", count, 0)
		got := studytest.Value(t, run, "", fmt.Sprintf("cycle[%g].multiplier", count)).Value
		studytest.Near(t, "multiplier", math.Abs(got), math.Exp2(float64(period)), 1e-5)
	}
}

func TestCyclesOfSeveralStages(t *testing.T) {
	// Two separate maps with 2-cycles: in phase, out of phase, and each beside the other's two equilibria.
	near(t, studytest.Run(t, "stages: {x: [0.1, 0.2]}\nnext: {x: 3.3 * x * (1 - x)}\nanalysis: {cycles: {period: 2}}"), "cycles", 6, 0)
	// A biennial with one cohort missing: 4/(1 + a) = 1.
	run := studytest.Run(t, "stages: {j: 1, a: 1}\nmatrix: [[0, 8 / (1 + j + a)], [0.5, 0]]\nanalysis: {cycles: {period: 2}}")
	near(t, run, "cycle[1].point[1].state[a]", 3, 1e-10)
	near(t, run, "cycle[1].point[2].state[j]", 6, 1e-10)
}

func TestLyapunovOfSeveralStages(t *testing.T) {
	// The logistic map at r = 4, seen in other coordinates and beside a stage that decays.
	near(t, studytest.Run(t, "stages: {u: 0.35, v: 0.25}\nsigned: [u]\nvariables: {x: u - v}\nnext: {u: 3.9 * x * (1 - x) + v / 2, v: v / 2}\nanalysis: {lyapunov: {}}"),
		"lyapunov", 0.496, 0.01)
	near(t, studytest.Run(t, "stages: {j: 1, a: 1}\nmatrix: [[0, 10], [0.15, 0.5]]\nanalysis: {lyapunov: {}}"), "lyapunov", math.Log(1.5), 1e-12)
}

func TestPointsAreLocatedAndNamed(t *testing.T) {
	type point struct {
		at   float64
		kind string
	}
	for _, c := range []struct {
		model    string
		from, to float64
		want     []point
	}{
		{"stages: {x: 0.1}\nnext:\n  x: p * x * (1 - lag(x, 1, 0.1))", 0.5, 2.1, []point{{1, "transcritical"}, {2, "Neimark-Sacker"}}},
		{"stages: {x: 0.1}\nsigned: [x]\nnext: {x: p * x - x^3}", 0, 2.2, []point{{1, "pitchfork"}, {2, "period doubling"}}},
		{"stages: {x: 1}\nnext: {x: p * x + 10}", 0, 1.5, []point{{1, "unbounded growth"}}},
		{"stages: {x: 1}\nnext:\n  x: x / 2 + if(x < 100, p, 200)", 10, 90, []point{{50, "border collision"}}},
		{"stages: {H: 5, P: 2}\nnext: {H: H * exp(1 - H / 20 - p * P), P: H * (1 - exp(-p * P))}", 0.01, 0.1, []point{{0.05, "transcritical"}}},
		{"stages: {x: 1e9}\nrates: {x: 0.5 * x * (1 - x / 1e9) - p * 1e8}", 0, 2, []point{{1.25, "fold"}}},
		{"stages: {S: 999, I: 1}\nrates: {S: 0.2 * I - p * S * I / 1000, I: p * S * I / 1000 - 0.2 * I}", 0.1, 1, []point{{0.2, "transcritical"}}},
		// In polar coordinates r' = r (p + r² − r⁴).
		{"stages: {x: 1.5, y: 0}\nsigned: [x, y]\nvariables: {q: x^2 + y^2, g: p + q - q^2}\nrates: {x: g * x - y, y: x + g * y}", -0.5, 0.3,
			[]point{{-0.25, "fold"}, {0, "Hopf"}}},
	} {
		run := studytest.Run(t, fmt.Sprintf("parameters: {p: 1}\n%s\nanalysis: {bifurcation: {parameter: p, from: %g, to: %g, values: 40}}", c.model, c.from, c.to))
		near(t, run, "bifurcations", float64(len(c.want)), 0)
		for k, p := range c.want {
			name := fmt.Sprintf("bifurcation[%d].at", k+1)
			near(t, run, name, p.at, 2e-8)
			says(t, run, name, false, p.kind)
		}
	}
}

func TestFlows(t *testing.T) {
	for rates, kind := range map[string]string{
		"{x: -x, y: -2 * y}": "stable node", "{x: x, y: -y}": "saddle", "{x: x - y, y: x + y}": "unstable focus", "{x: -y, y: x}": "centre",
	} {
		says(t, studytest.Run(t, "stages: {x: 1, y: 1}\nsigned: [x, y]\nrates: "+rates+"\nanalysis: {equilibria: {}}"), "equilibrium[1].stable", false, kind)
	}
	// r' = r (1 − r²)/10 has the cycle r = 1, with the multiplier exp(−0.2 × 2π).
	run := studytest.Run(t, "stages: {x: 2, y: 0}\nsigned: [x, y]\nvariables: {g: (1 - x^2 - y^2) / 10}\nrates: {x: g * x - y, y: x + g * y}\nanalysis: {equilibria: {}, lyapunov: {}}")
	near(t, run, "limit_cycle.period", 2*math.Pi, 1e-8)
	near(t, run, "limit_cycle.min[y]", -1, 1e-8)
	near(t, run, "limit_cycle.multiplier", math.Exp(-0.4*math.Pi), 1e-6)
	near(t, run, "lyapunov", 0, 0)
	if !slices.ContainsFunc(run.Sections[0].Charts, func(c results.Chart) bool { return c.Title == "Phase plane" && len(c.Arrows) > 0 }) {
		t.Error("there is no phase plane")
	}

	run = studytest.Run(t, "stages: {S: 999, I: 1, R: 0}\nrates: {S: -5e-4 * S * I, I: 5e-4 * S * I - 0.2 * I, R: 0.2 * I}\nanalysis: {equilibria: {}}")
	says(t, run, "equilibria", true, "plane of equilibria with I = 0")
	left := studytest.Value(t, run, "", "reached.state[S]").Value
	studytest.Near(t, "the final size", left, 999*math.Exp(-0.0025*(1000-left)), 1e-4)

	run = studytest.Run(t, "stages: {N: 100}\nrates: {N: 0.5 * N * (1 - N / 100) - 12.5}\nanalysis: {equilibria: {}}")
	near(t, run, "equilibria", 1, 0)
	says(t, run, "equilibrium[1].stable", false, "merge")
}

// randomModel is a life cycle with two density indices and an addition, and p added to one entry.
func randomModel(seed uint64, p float64) string {
	r := rand.New(rand.NewPCG(seed, 0))
	size := math.Pow(10, 11*r.Float64()-2)
	return fmt.Sprintf(`
parameters: {p: %g, K: %g}
stages: {a: K, b: K, c: K}
variables: {N: %g * a + b + c}
matrix:
  - [0, %g * exp(-N / K), %g / (1 + c / K)]
  - [%g + p, 0.2, 0]
  - [0, %g / (1 + 0.1 * N / K), %g]
additions: {a: %g * K}
simulation: {steps: 3000}
metrics: {last: {final: a + b + c}}
analysis: {equilibria: {}}`, p, size, r.Float64(), 60*r.Float64(), 5+30*r.Float64(), 0.1+0.6*r.Float64(), 0.1+0.5*r.Float64(), 0.8*r.Float64(), 0.01+r.Float64()/10)
}

func TestPropertiesOfRandomModels(t *testing.T) {
	stable := 0
	for seed := range uint64(25) {
		run := studytest.Run(t, randomModel(seed, 0))
		value := func(run *results.Run, name string) float64 {
			return studytest.Value(t, run, "", "equilibrium[1]."+name).Value
		}
		elasticities, juryHolds := 0.0, true
		for _, v := range run.Analysis {
			if strings.HasPrefix(v.Name, "equilibrium[1].elasticity[") {
				elasticities += v.Value
			}
			juryHolds = juryHolds && (!strings.HasPrefix(v.Name, "equilibrium[1].jury[") || v.Value > 0)
		}
		studytest.Near(t, "the sum of the elasticities", elasticities, 1, 1e-9)
		if juryHolds != (value(run, "stable") == 1) {
			t.Errorf("seed %d: Jury's conditions disagree with the eigenvalues", seed)
		}
		const h = 1e-5
		above, below, total := studytest.Run(t, randomModel(seed, h)), studytest.Run(t, randomModel(seed, -h)), value(run, "total")
		for derivative, of := range map[string]string{"density_sensitivity[a->b]": "total", "density_sensitivity[p]": "total", "value[N].sensitivity[a->b]": "value[N]"} {
			studytest.Near(t, derivative, value(run, derivative), (value(above, of)-value(below, of))/(2*h), 1e-6*total)
		}
		if value(run, "spectral_radius") < 0.98 {
			stable++
			studytest.Near(t, "the end of the simulation", studytest.Metric(t, run, "", "last").Mean, total, 1e-8*total)
		}
	}
	if stable < 5 {
		t.Errorf("only %d models were stable", stable)
	}
}

func BenchmarkDiagramOf1000By2000(b *testing.B) {
	for b.Loop() {
		studytest.Run(b, fmt.Sprintf(logistic, 3.0, "bifurcation: {parameter: r, from: 2.5, to: 4, values: 1000, steps: 2000}"))
	}
}
