package engine_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/study/studytest"
)

func TestFlowsAgainstClosedForms(t *testing.T) {
	const twoSteps = "\nsimulation: {steps: 2}"
	for name, c := range map[string]struct {
		model string
		want  float64
	}{
		"logistic":          {"stages: {x: 1}\nrates: {x: x * (1 - x / 100)}\nsimulation: {steps: 60, step_length: 1/12}", 100 / (1 + 99*math.Exp(-5))},
		"time":              {"stages: {x: 0}\nrates: {x: t ^ 2}\nsimulation: {steps: 3, step_length: 0.7}", 2.1 * 2.1 * 2.1 / 3},
		"a season":          {"stages: {x: 0}\nenvironment: {open: 'mod(t, 1) < 0.01'}\nrates: {x: open}" + twoSteps, 0.02},
		"a matrix of rates": {"parameters: {M: [[0, 1], [-1, 0]]}\nstages: {v: [0, 1]}\nsigned: v\nvariables: {x: 'v[1]'}\nrates: {v: 'project(M, v)'}\nsimulation: {steps: 4}", math.Sin(4)},
		"stiff":             {"stages: {x: 1, y: 0}\nrates: {x: -y, y: 1e9 * (x - y)}" + twoSteps, math.Exp(-2)},
		"absent stays so":   {"stages: {x: 0, a: 1, b: 0}\nrates: {x: 5 * x, a: -b - 1e9 * x, b: 1e9 * (a - b)}\nsimulation: {steps: 50}", 0},
		"quota":             {"stages: {x: 1}\nrates: {x: x - 2}" + twoSteps, 0},
		"catch until empty": {"stages: {N: 1, x: 0}\nrates: {N: N - 2, x: 'if(N > 0, 2, 0)'}" + twoSteps, 2 * math.Ln2},
		"0/0 when extinct":  {"stages: {x: 1, y: 0}\nrates: {x: x * log(2 / x) - x * y / (x + y) - 5, y: 0}" + twoSteps, 0},

		"an effort follows":   {"stages: {x: 1}\nvariables: {h: 0}\nrates: {x: -h}\npolicies: {p: {h: 0.5 * x}}" + twoSteps, math.Exp(-1)},
		"a variable's if":     {"stages: {x: 1}\nvariables: {h: 'if(x > 0.9, 0.4, 0.1)'}\nrates: {x: -h}" + twoSteps, 0.725},
		"a case's if":         {"stages: {x: 1}\nvariables: {h: 0}\nrates: {x: -h}\ncases: {c: {h: 'if(x > 0.9, 0.4, 0.1)'}}" + twoSteps, 0.725},
		"a policy's if":       {"stages: {x: 1}\nvariables: {h: 0}\nrates: {x: -h}\npolicies: {p: {h: 'if(x > 0.9, 0.4, 0.1)'}}" + twoSteps, 0.5},
		"a policy's compare":  {"stages: {x: 1}\nvariables: {h: 0}\nrates: {x: -h}\npolicies: {p: {h: 0.4 * (x > 0.9)}}" + twoSteps, 0.6},
		"a rule's branch":     {"stages: {x: 1}\nvariables: {h: [{when: x > 0.9, then: x}, {else: 0}]}\nrates: {x: -h}" + twoSteps, math.Exp(-1)},
		"hold":                {"stages: {x: 1}\nrates: {x: hold(x)}" + twoSteps, 4},
		"lag":                 {"stages: {x: 1}\nrates: {x: 'lag(x, 1, x)'}" + twoSteps, 3},
		"rolling mean":        {"stages: {x: 1}\nrates: {x: 'rolling_mean(x, 2)'}" + twoSteps, 3.5},
		"a draw":              {"stages: {x: 1}\nrates: {x: 'normal(x, 0)'}\nsimulation: {steps: 2, replicates: 3}", 4},
		"a replayed series":   {"stages: {x: 0}\nenvironment: {u: {replay: [1, 10, 100]}}\nrates: {x: u}\nsimulation: {steps: 2, step_length: 0.5}", 5.5},
		"pulses":              {"stages: {x: 4}\nrates: {x: log(2) * x}\nremovals: {x: x / 4}\nadditions: {x: x}" + twoSteps, 25},
		"next beside rates":   {"stages: {x: 0, u: 1}\nrates: {x: u}\nnext: {u: u + x + 1}\nsimulation: {steps: 3}", 7},
		"noise switched off":  {"parameters: {s: 0}\nstages: {x: 1}\nrates: {x: x}\nnoise: {x: {ito: s * x}}\nsimulation: {steps: 2, substeps: 1, replicates: 2}", math.Exp(2)},
		"noise of next to no": {"stages: {x: 1}\nrates: {x: x * cos(t)}\nnoise: {x: {ito: 1e-12 * x}}\nsimulation: {steps: 2, substeps: 50, replicates: 2}", math.Exp(math.Sin(2))},
	} {
		t.Run(name, func(t *testing.T) {
			run := studytest.Run(t, c.model+"\nmetrics: {x: {final: x}}")
			studytest.Near(t, "x", studytest.Metric(t, run, "", "x").Mean, c.want, 2e-8*math.Abs(c.want))
		})
	}
}

func TestPredationConservesItsQuantity(t *testing.T) {
	run := studytest.Run(t, `
stages: {x: 20, y: 1}
rates: {x: x - x * y, y: x * y - y}
variables: {V: x - log(x) + y - log(y)}
simulation: {steps: 200}
metrics: {low: {min: V}, high: {max: V}, trough: {min: x}}`)
	for _, name := range []string{"low", "high"} {
		studytest.Near(t, name, studytest.Metric(t, run, "", name).Mean, 21-math.Log(20), 1e-6)
	}
	if trough := studytest.Metric(t, run, "", "trough").Mean; trough > 1e-6 {
		t.Errorf("the prey only fell to %g, which does not test small sizes", trough)
	}
}

func TestFinalSizeOfAnEpidemic(t *testing.T) {
	run := studytest.Run(t, `
stages: {S: 999, I: 1}
rates: {S: -0.002 * S * I, I: 0.002 * S * I - I}
simulation: {steps: 10, step_length: 10}
metrics: {S: {final: S}}`)
	s := studytest.Metric(t, run, "", "S").Mean
	studytest.Near(t, "log(S / S₀)", math.Log(s/999), -0.002*(1000-s), 1e-8)
}

func TestHeldDrawsAreThoseOfDiscreteTime(t *testing.T) {
	const rest = "\nstages: {x: 1}\nenvironment: {r: {draw: 'normal(0, 0.3)', autocorrelation: 0.5}}\nsimulation: {steps: 10, replicates: 300}\nmetrics: {x: {final: x}}"
	flow, steps := studytest.Run(t, "rates: {x: r * x}"+rest), studytest.Run(t, "next: {x: exp(r) * x}"+rest)
	studytest.Near(t, "the ratio of the means", studytest.Metric(t, flow, "", "x").Mean/studytest.Metric(t, steps, "", "x").Mean, 1, 1e-8)
}

func TestFaultsOfFlows(t *testing.T) {
	for model, want := range map[string][]string{
		"rates: {x: x ^ 2 / 2.5}":                            {"x or its rate grows without bound", "t = 2.5", "rates of x, replicate 1, step 2"},
		"rates: {x: 200 * x}":                                {"grows without bound", "step 3"},
		"rates: {x: sqrt(1.5 - t)}":                          {"the rate of x is not a finite number", "t = 1.5", "step 1", "began with sqrt("},
		"rates: {x: log(x - 2)}":                             {"began with log(-1)", "step 0"},
		"rates: {x: 'if(x > 2.5, -3, 1)'}":                   {"switches on and off without end, from t = 1.5", "hold"},
		"rates: {x: 1 + sin(1e9 * t)}":                       {"too fast to follow"},
		"rates: {x: 0}\nadditions: {x: 1 / (2 - t)}":         {"began with 1 / 0", "step 2"},
		"rates: {x: 0}\nremovals: {x: 0.6}":                  {"larger than the stage", "step 1"},
		"rates: {x: -500 * x}\nnoise: {x: {ito: x}}":         {"substeps are too long for the rate of x", "is 12.5"},
		"rates: {x: 0}\nnoise: {x: {ito: sqrt(1.5 - t)}}":    {"the noise of x is undefined", "noise of x, replicate 1, step 1"},
		"rates: {x: sqrt(1.5 - t)}\nnoise: {x: {ito: 1e-9}}": {"the rate of x is undefined", "step 1"},
	} {
		err := studytest.Fails(t, model+"\nstages: {x: 1}\nsimulation: {steps: 5}\nmetrics: {x: {final: x}}", want...)
		if fault := new(engine.Fault); !errors.As(err, &fault) {
			t.Errorf("%s: not a fault: %v", model, err)
		}
	}
}

func TestFaultOfAFlowNamesItsReplicateAndPolicy(t *testing.T) {
	st := studytest.Load(t, `
parameters: {a: 0, on: 0}
uncertainty: {a: {samples: [0, 0, 0.4, 2]}}
stages: {x: 1}
rates: {x: on * a * x ^ 2}
policies: {calm: {}, wild: {on: 1}}
simulation: {steps: 5, replicates: 4}
metrics: {x: {final: x}}`)
	if _, err := st.Run(t.Context(), engine.Options{}); err == nil || !strings.Contains(err.Error(), "replicate 3, step 2, policy wild") {
		t.Errorf("got %v", err)
	}
	course, err := engine.Trace(t.Context(), st.Scenario, st.Scenario.Arms(0)[1], 3)
	if x := course.Values[len(course.Values)-1]; err == nil || len(x) != 3 || math.Abs(x[2]-5) > 1e-6 {
		t.Errorf("the trace is %v, with the error %v", course, err)
	}
}

func TestMistakesOfContinuousTime(t *testing.T) {
	for model, want := range map[string]string{
		"next: {x: x}\nsimulation: {steps: 1, step_length: 2}": "step_length belongs to continuous time",
		"next: {x: x}\nsimulation: {steps: 1, substeps: 2}":    "substeps belongs to continuous time",
		"next: {x: hold(x)}": "hold belongs to continuous time",
		"rates: {x: x}\nsimulation: {steps: 1, step_length: 1/0}":                      "step_length must be a number",
		"noise: {x: {ito: 1}}\nsimulation: {steps: 1, tolerance: 1e-5}":                "raise substeps",
		"noise: {x: {ito: 1}}\nsimulation: {steps: 1e7, substeps: 1000}":               "steps × substeps",
		"rates: {x: x}\nmatrix: [[1]]":                                                 "cannot go with rates",
		"rates: {x: x}\nnext: {x: x}":                                                  "cannot also have a next value",
		"rates: {x: 1 / 0}":                                                            "the rate of x is infinite",
		"rates: {x: x, z: 1}":                                                          `unknown stage "z"`,
		"noise: {x: {ito: 1, stratonovich: 1}}":                                        "stratonovich",
		"noise: {x: {ito: 1, name: x}}":                                                "already declared",
		"noise: {x: [{ito: 1, name: a}, {ito: x}]}\ncorrelations: {x ~ a: 0.5}":        "x has 2 noise terms",
		"noise: {x: {ito: 1, name: a}}\ncorrelations: {a ~ b: 0.5}":                    `none called "b"`,
		"noise: {x: [{ito: 1, name: a}, {ito: x, name: b}]}\ncorrelations: {a ~ b: 2}": "from -1 to 1",
		"noise: {x: [{ito: 1, name: a}, {ito: x, name: b}, {ito: 1, name: c}]}\ncorrelations: {a ~ b: 1, b ~ c: 0.5}": "not positive semidefinite",
	} {
		studytest.Fails(t, model+"\nstages: {x: 1}", want)
	}
}

func TestALongStepCanBeCancelled(t *testing.T) {
	for _, model := range []string{"rates: {x: sin(t)}", "noise: {x: {ito: x}}"} {
		st := studytest.Load(t, model+"\nstages: {x: 1}\nsimulation: {steps: 1000, substeps: 1e6, replicates: 256}\nmetrics: {x: {final: x}}")
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		if _, err := st.Run(ctx, engine.Options{}); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: got %v", model, err)
		}
		cancel()
	}
}
