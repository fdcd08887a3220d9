package compare_test

import (
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/redd/internal/report"
	"example.com/redd/internal/results"
	"example.com/redd/internal/study/studytest"
)

// In this model y = level + slope × z for one standard normal z, so every figure is known.
const normal = `
parameters: {level: 0, slope: 1, cost: 0, shift: 0}
stages: {x: 0}
environment: {z: "normal(0, 1)"}
next: {x: x}
variables: {y: level + shift + slope * z}
simulation: {steps: 1, replicates: 4000}
metrics:
  y: {final: y}
  crash: {ever: y < -2, show: percent}
  cost: {final: cost}
  root: {final: sqrt(y)}
`

func says(t *testing.T, run *results.Run, arm, name, want string) {
	t.Helper()
	if got := studytest.Value(t, run, arm, name).Text; got != want {
		t.Errorf("%s/%s says %q, want %q", arm, name, got, want)
	}
}

func withinSE(t *testing.T, run *results.Run, arm, name string, want float64) results.Value {
	t.Helper()
	v := studytest.Value(t, run, arm, name)
	studytest.Near(t, arm+"/"+name, v.Value, want, 4*v.SE)
	return v
}

func table(t *testing.T, run *results.Run, name string) results.Table {
	t.Helper()
	i := slices.IndexFunc(run.Tables, func(t results.Table) bool { return t.Name == name })
	if i < 0 {
		t.Fatalf("no table %s", name)
	}
	for _, f := range run.Tables[i].Fields {
		if len(f.Numbers)+len(f.Texts) != len(run.Tables[i].Keys) {
			t.Errorf("column %s of %s is not as long as its keys", f.Name, name)
		}
	}
	return run.Tables[i]
}

func TestPairedDifferences(t *testing.T) {
	run := studytest.Run(t, normal+`
policies: {wide: {level: 0.05, slope: 1.1}, base: {}, twin: {}, spread: {slope: 1.1}}
objectives: {y: maximise}
compare: {reference: base, metrics: [y, y.p5, y.sd, crash, root]}`)
	// The difference is 0.05 + 0.1 z. Unpaired, its error would be fifteen times as large.
	d := withinSE(t, run, "wide", "compare.difference[y]", 0.05)
	studytest.Near(t, "se", d.SE, 0.1/math.Sqrt(4000), 1e-4)
	studytest.Near(t, "upper", studytest.Value(t, run, "wide", "compare.upper[y]").Value, d.Value+1.96*d.SE, 1e-5)
	withinSE(t, run, "wide", "compare.share_better[y]", 0.691462) // Φ(0.5)
	withinSE(t, run, "wide", "compare.share_lower[y]", 0.308538)
	withinSE(t, run, "wide", "compare.difference[y.p5]", 0.05-0.1644854)
	withinSE(t, run, "wide", "compare.difference[y.sd]", 0.1)
	withinSE(t, run, "spread", "compare.difference[crash]", 0.034518-0.022750) // Φ(−2/1.1) − Φ(−2)
	says(t, run, "wide", "compare.difference[y]", "higher (better)")
	says(t, run, "wide", "compare.difference[y.p5]", "lower")
	says(t, run, "spread", "compare.difference[y]", "too close to call")
	says(t, run, "twin", "compare.difference[y]", "the same")
	says(t, run, "wide", "compare.share_better[crash]", "the objectives do not say which way is better")
	if upper := studytest.Value(t, run, "twin", "compare.upper[crash]").Value; upper < 2.0/4000 {
		t.Errorf("no discordant replicates bound the difference at %g", upper)
	}
	rows := table(t, run, "comparisons")
	if len(rows.Keys) != 15 || rows.Fields[2].Name != "n" {
		t.Fatalf("%d rows, with the fields %v", len(rows.Keys), rows.Fields)
	}
	studytest.Near(t, "pairs with a square root", rows.Fields[2].Numbers[4], 2000, 130)
}

func TestVerdicts(t *testing.T) {
	run := studytest.Run(t, normal+`
policies: {safe: {level: 4}, edge: {level: 0.3263}, risky: {level: -1}, void: {level: -50}}
cases: {good: {shift: 1}, bad: {}}
objectives:
  crash: below 1%
  bad/y.p5: [above -2, at most 3]
  good/root: at least 0`)
	for arm, want := range map[string]string{"bad/safe": "meets", "bad/edge": "too close to call", "good/edge": "meets", "bad/risky": "misses"} {
		says(t, run, arm, "objectives.verdict[crash]", want)
	}
	says(t, run, "bad/risky", "objectives.verdict[y.p5]", "misses")
	says(t, run, "good/void", "objectives.verdict[root]", "no value")
	says(t, run, "good/void", "objectives.unbeaten", "no value")
	for policy, want := range map[string]float64{"safe": 1, "edge": 0, "risky": -1, "void": -1} {
		studytest.Near(t, policy, studytest.Value(t, run, "good/"+policy, "objectives.verdict").Value, want, 0)
	}
	if n := len(table(t, run, "objectives").Keys); n != 4*5 {
		t.Errorf("%d rows", n)
	}
}

// No events in n replicates leave a chance of up to 1 − 0.025^(1/n), which is below 1% from 368 on.
func TestNoEventsIsNotCertainty(t *testing.T) {
	for replicates, want := range map[string]string{"367": "too close to call", "368": "meets"} {
		run := studytest.Run(t, strings.Replace(normal, "4000", replicates, 1)+"policies: {a: {level: 50}}\nobjectives: {crash: below 1%}")
		says(t, run, "", "objectives.verdict", want)
	}
}

func TestUnbeaten(t *testing.T) {
	run := studytest.Run(t, normal+`
policies:
  cheap: {level: 0, cost: 1}
  rich: {level: 2, cost: 3}
  twin: {level: 2, cost: 3}
  waste: {level: 1, cost: 3}
  lucky: {level: 0, cost: 1, slope: -1}
objectives: {y: maximise, cost: minimise}`)
	// One of cheap and lucky has the higher mean, but only by chance.
	for _, policy := range []string{"cheap", "rich", "twin", "lucky"} {
		says(t, run, policy, "objectives.unbeaten", "unbeaten")
	}
	says(t, run, "waste", "objectives.unbeaten", "beaten by rich and twin")
	if !strings.HasPrefix(run.Sections[0].Charts[0].Title, "Trade-off") {
		t.Errorf("no trade-off plot in %+v", run.Sections[0].Charts)
	}
}

const fixed = `
parameters: {a: 0.1, b: 0}
stages: {x: a + 0.2}
next: {x: x}
simulation: {steps: 1}
metrics: {x: {final: x}, b: {final: b}}
`

func TestWithoutDraws(t *testing.T) {
	for test, want := range map[string]string{"at most 0.3": "meets", "below 30%": "misses", "at least 30 %": "meets", "above 0.3": "misses"} {
		says(t, studytest.Run(t, fixed+"objectives: {x: "+test+"}"), "", "objectives.verdict", want)
	}
	run := studytest.Run(t, fixed+`
policies: {low: {a: 1}, high: {a: 2, b: 1}, outside: {a: 9}}
objectives: {x: [above 1, below 3], b: minimize}
compare: {}`)
	says(t, run, "high", "objectives.unbeaten", "beaten by low")
	says(t, run, "outside", "objectives.unbeaten", "beaten by low")
	says(t, run, "high", "compare.difference[b]", "higher (worse)")
	if d := studytest.Value(t, run, "high", "compare.difference[x]"); math.Abs(d.Value-1) > 1e-12 || d.SE != 0 || d.Text != "higher" {
		t.Errorf("got %+v", d)
	}
}

func TestLargeSweepPrintsLittle(t *testing.T) {
	run := studytest.Run(t, fixed+`
policies: {one: {}, two: {}}
sweep: {a: {from: 1, to: 40, by: 1}, b: {from: 1, to: 25, by: 1}}
objectives: {x: below 10, b: at most 5}
compare: {}`)
	var text strings.Builder
	run.Arms = nil // leaves out the management table
	if err := report.Text(&text, run); err != nil {
		t.Fatal(err)
	}
	if lines := strings.Count(text.String(), "\n"); lines > 60 || !strings.Contains(text.String(), "two meets every objective at 45 of 1,000 points") {
		t.Errorf("%d lines:\n%s", lines, &text)
	}
	if n := len(table(t, run, "comparisons").Keys); n != 2000 {
		t.Errorf("%d comparisons", n)
	}
	if err := report.HTML(io.Discard, run); err != nil {
		t.Error(err)
	}
}

func TestMistakes(t *testing.T) {
	const two = "policies: {one: {}, two: {}}\n"
	for text, want := range map[string]string{
		"compare: {}":                       "needs two policies",
		two + "compare: {reference: twoo}":  `did you mean "two"`,
		two + "compare: {metrics: [yy]}":    `unknown metric "yy"`,
		two + "compare: {metrics: y.p6}":    `unknown statistic "p6"`,
		"objectives: {}":                    "no objectives",
		"objectives: {y: []}":               "no test",
		"objectives: {y: 5}":                "not a test",
		"objectives: {y: below five}":       "not a test",
		"objectives: {y.min: above 1}":      "changes with the number of replicates",
		"objectives: {wet/y: above 1}":      `no case "wet"`,
		"objectives: {crash: below 5}":      "means 500%",
		"objectives: {crash: at most 1}":    "means 100%",
		"objectives: {y: {above: 1}}":       "test.yaml:13",
		two + "compare: {metrics: {a: 1}}":  "test.yaml:14",
		two + "compare: {reference: [one]}": "test.yaml:14",
	} {
		studytest.Fails(t, normal+text, want)
	}
	studytest.Fails(t, normal+"  low: {final: y < 0}\nobjectives: {low: below 5}", "means 500%")
	studytest.Fails(t, normal+"  when: {first: y < 0}\nobjectives: {when: above 5}", "only to step 1")
	studytest.Fails(t, "stages: {x: 1}\nnext: {x: x}\nobjectives: {x: above 1}", "needs a simulation and metrics")
}

// The steady policy always recovers at step 8. The gamble does so at step 2 one time in ten, and
// otherwise never, which counts as 21: its mean is 19.1.
func TestAnEventThatNeverCameIsLate(t *testing.T) {
	run := studytest.Run(t, `
parameters: {step: 8, chance: 1, luck: 0}
uncertainty: {luck: "uniform(0, 1)"}
stages: {x: 0}
next: {x: x}
policies: {steady: {}, gamble: {step: 2, chance: 0.1}}
simulation: {steps: 20, replicates: 1000}
metrics: {recovery: {first: t >= step and luck < chance}, crash: {first: luck > chance}}
objectives: {recovery: below 10, recovery.p50: below 10, crash: above 15}
compare: {}`)
	withinSE(t, run, "gamble", "compare.difference[recovery]", 19.1-8)
	studytest.Near(t, "medians", studytest.Value(t, run, "gamble", "compare.difference[recovery.p50]").Value, 21-8, 0)
	says(t, run, "gamble", "compare.difference[recovery]", "higher (worse)")
	says(t, run, "gamble", "objectives.verdict[recovery]", "misses")
	says(t, run, "gamble", "objectives.unbeaten", "beaten by steady")
	says(t, run, "steady", "objectives.verdict", "meets")
}

// With no bad step in 100 replicates, 3.6% of them may still have ten.
func TestNoBadStepsIsNotCertainty(t *testing.T) {
	text := strings.Replace(normal, "steps: 1, replicates: 4000", "steps: 10, replicates: 100", 1) + "  bad: {sum: y < -50}\n"
	says(t, studytest.Run(t, text+"objectives: {bad: below 0.36}"), "", "objectives.verdict", "too close to call")
	says(t, studytest.Run(t, text+"objectives: {bad: below 0.37}"), "", "objectives.verdict", "meets")
}
