package dynamics_test

import (
	"fmt"
	"math"
	"testing"

	"example.com/redd/internal/study/studytest"
)

// Each of these would recover from any positive size, so it cannot die out or rest.
func TestUnderflowIsNotExtinction(t *testing.T) {
	for _, model := range []string{
		"stages: {x: 0.5}\nnext: {x: x * exp(8 * (1 - x))}",
		"stages: {x: 5e-324}\nnext: {x: 1.3 * x / (1 + x)}",
		// May and Leonard's three competitors replace each other in turn for ever.
		"stages: {x: 0.8, y: 0.2, z: 0.1}\nrates: {x: x * (1 - x - 0.8 * y - 1.5 * z), y: y * (1 - y - 0.8 * z - 1.5 * x), z: z * (1 - z - 0.8 * x - 1.5 * y)}",
	} {
		run := studytest.Run(t, model+"\nanalysis: {equilibria: {}, lyapunov: {}}")
		says(t, run, "reached", true, "too small to compute with")
		says(t, run, "lyapunov", true, "too small to compute with")
	}
	near(t, studytest.Run(t, "stages: {x: 5e-324}\nnext: {x: 1.3 * x / (1 + x)}\nanalysis: {equilibria: {}}"), "equilibria", 2, 0)
	// This one does die out, though it sticks at the smallest number.
	near(t, studytest.Run(t, "stages: {x: 1}\nnext: {x: 0.6 * x / (1 + x)}\nanalysis: {lyapunov: {}}"), "lyapunov", math.Log(0.6), 1e-12)
	// And this one is emptied exactly.
	near(t, studytest.Run(t, "stages: {x: 0.5}\nnext: {x: 4 * x * (1 - x)}\nanalysis: {equilibria: {}}"), "reached", 1, 0)
}

// While the contact rate is b, I + S − (200/b) log S is constant.
func TestThresholdOfAFlowIsLocated(t *testing.T) {
	run := studytest.Run(t, "stages: {S: 999, I: 1}\nvariables: {new: 'if(S < 800, 0.25, 0.5) * S * I / 1000'}\n"+
		"rates: {S: -new, I: new - 0.2 * I}\nanalysis: {equilibria: {}}")
	left, infected := studytest.Value(t, run, "", "reached.state[S]").Value, 200+400*math.Log(800./999)
	studytest.Near(t, "the final size", left, 800*math.Exp((left-800-infected)/800), 1e-3)
}

func TestRelaxationOscillations(t *testing.T) {
	// Van der Pol's oscillator. The periods are from SciPy's solve_ivp.
	run := studytest.Run(t, "stages: {x: 1.5, y: 1}\nsigned: [x, y]\nrates: {x: y, y: 100 * (1 - x^2) * y - x}\nanalysis: {cycles: {}}")
	near(t, run, "cycle[1].period", 162.837071, 1e-5)
	run = studytest.Run(t, "stages: {x: 30, y: 5}\nvariables: {met: x * y / (1 + 0.05 * x)}\n"+
		"rates: {x: x * (1 - x / 300) - 0.1 * met, y: 0.05 * met - 0.1 * y}\nanalysis: {cycles: {}}")
	near(t, run, "cycle[1].period", 231.433829, 1e-5)
	near(t, run, "cycle[1].multiplier", 3.15e-8, 1e-6) // Liouville's formula
}

func TestRepeatedEigenvalues(t *testing.T) {
	// The polynomials are (λ + 0.4)² and (λ − 0.5)³, each with one eigenvector.
	run := studytest.Run(t, "stages: {x: 1, y: 1}\nrates: {x: x * (1 - x - y), y: y * (x - 0.8)}\nanalysis: {equilibria: {}}")
	near(t, run, "equilibrium[2].max_real_part", -0.4, 1e-13)
	run = studytest.Run(t, "stages: {a: 1, b: 1, c: 1}\nnext: {a: 1 + a / 2 + 0.1 * b, b: 0.3 * a + b / 2 + 0.2 * c, c: 3 - 0.15 * b + c / 2}\nanalysis: {equilibria: {}}")
	near(t, run, "equilibrium[1].spectral_radius", 0.5, 1e-13)
	// The second and third are both 0.
	run = studytest.Run(t, "stages: {x: [1, 1, 1]}\nmatrix: [[0.4, 0.4, 0.1], [0.2, 0.2, 0.5], [0.3, 0.3, 0.3]]\nanalysis: {linear: {}}")
	says(t, run, "damping_ratio", true, "no second eigenvalue")
}

func TestCrossingsAndLimits(t *testing.T) {
	const rivals = "stages: {x: 0.4, y: 0.3}\nrates: {x: x * (1 - x - a * y) + 0.1 * (y - x), y: y * (1 - y - a * x) + 0.1 * (x - y)}"
	for _, c := range []struct {
		a, model, kind string
		at             float64
	}{
		// The difference of the two grows at (a − 1)/(a + 1) − 0.2.
		{"p", rivals, "pitchfork", 1.5},
		{"2.8 - p", rivals, "pitchfork", 1.3},
		{"p", "stages: {x: 5e6, y: 1e6}\nnext: {x: x / 2 + 5e5 * a / (1 + (y / 1e6)^2), y: y / 2 + 5e5 * a / (1 + (x / 1e6)^2)}", "pitchfork", 2},
		{"p", "stages: {x: 1, y: 1, z: 1}\nsigned: [x, y, z]\nrates: {x: 10 * (y - x), y: x * (a - z) - y, z: x * y - 8 / 3 * z}", "pitchfork", 1},
		{"p - 1", "stages: {x: 12}\nrates: {x: a^2 - (x - 10)^2}", "transcritical", 1},
		// The stock rests at 200 − a, which must cover the removal.
		{"100 * p", "stages: {x: 1000}\nmatrix: [[0.5]]\nremovals: {x: a}\nadditions: {x: 100}", "fault", 1},
		{"0.5 - p", "stages: {j: 100, x: 100}\nmatrix: [[0, 20 / (1 + x / 100)], [0.3, a]]", "fault", 0.5},
		// The slope jumps from 0.1 to 0.9995 at p = 0.9, and nothing else happens.
		{"p", "stages: {x: 0.1}\nnext:\n  x: a + if(x < 1, 0.1 * x, 0.1 + 0.9995 * (x - 1))", "", 0},
	} {
		run := studytest.Run(t, fmt.Sprintf("parameters: {p: 0.2, a: %s}\n%s\nanalysis: {bifurcation: {parameter: p, from: 0.13, to: 2.5, values: 20}}", c.a, c.model))
		if c.kind == "" {
			near(t, run, "bifurcations", 0, 0)
			continue
		}
		near(t, run, "bifurcations", 1, 0)
		near(t, run, "bifurcation[1].at", c.at, 2e-8)
		says(t, run, "bifurcation[1].at", false, c.kind)
	}
}
