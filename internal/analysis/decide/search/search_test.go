package search_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/engine"
	"example.com/redd/internal/results"
	"example.com/redd/internal/study/studytest"
)

func value(t *testing.T, run *results.Run, name string) float64 {
	t.Helper()
	return studytest.Value(t, run, "", name).Value
}

// A logistic stock under constant effort settles at K (1 − E/r), and yields E times that.
const fishery = `
parameters: {r: 0.8, K: 1000, effort: 0.1}
stages: {N: K / 2}
next: {N: N + r * N * (1 - N / K) - effort * N}
simulation: {steps: 200}
metrics: {yield: {final: effort * N}, stock: {final: N}}
search:
  parameters: {effort: {from: 0, to: 0.7}}
  maximise: yield
`

func TestMaximumSustainableYield(t *testing.T) {
	for more, want := range map[string][2]float64{
		"":                                     {0.4, 200},
		"  constraints: {stock: at least 700}": {0.24, 168},
		"objectives: {stock: at least 700}":    {0.24, 168},
		"cases: {fast: {}, slow: {r: 0.4}}":    {0.2, 100},
		"  across_cases: mean\n" + fastAndSlow: {0.8 / 3, 400.0 / 3},
		slowStockAbove600 + "\n" + fastAndSlow: {0.16, 96},
	} {
		run := studytest.Run(t, fishery+more)
		studytest.Near(t, more+": effort", value(t, run, "search.best[effort]"), want[0], 2e-5)
		studytest.Near(t, more+": yield", value(t, run, "search.objective"), want[1], 0.01)
		studytest.Near(t, more+": verdict", value(t, run, "search.verdict"), 1, 0)
		studytest.Near(t, more+": the declared policy", studytest.Metric(t, run, "/default", "yield").Mean, 87.5, 1e-6)
	}
}

const (
	fastAndSlow       = "cases: {fast: {}, slow: {r: 0.4}}"
	slowStockAbove600 = "  constraints: {slow/stock: above 600}"
)

func TestEachSweepPointGetsItsOwnRule(t *testing.T) {
	run := studytest.Run(t, strings.Replace(fishery, "to: 0.7", "to: 0.7, by: 0.01", 1)+"sweep: {r: [0.4, 0.6, 1], K: [100, 1000]}")
	for point, at := range run.Points {
		arm := run.Label(results.Key{Case: "default", Policy: "searched", Point: point})
		studytest.Near(t, arm, studytest.Value(t, run, arm, "search.best[effort]").Value, at[0]/2, 0)
		studytest.Near(t, arm, studytest.Metric(t, run, arm, "yield").Mean, at[0]*at[1]/4, 1e-6)
	}
}

func TestNoRuleIsAnAnswer(t *testing.T) {
	run := studytest.Run(t, fishery+"  constraints: {stock: above 1200}")
	best := studytest.Value(t, run, "", "search.best[effort]")
	if !math.IsNaN(best.Value) || best.Text != "no rule meets the constraints" || value(t, run, "search.verdict") != -1 || value(t, run, "search.nearest[effort]") != 0 {
		t.Errorf("got %+v", run.Analysis)
	}
	if len(run.Warnings) != 1 || !strings.HasPrefix(run.Sections[0].Notes[0], "No rule meets the constraints") {
		t.Errorf("warnings %q and notes %q", run.Warnings, run.Sections[0].Notes)
	}
}

// The stock is 10, 20 … 80 in turn. Without an overdraft, the most that a rule of two levels can
// take is 10 from each of the first four and 50 from the rest.
func TestThresholdRuleWithWholeNumbers(t *testing.T) {
	run := studytest.Run(t, `
parameters: {threshold: 0, small: 0, big: 0}
stages: {x: 0}
next: {x: x}
variables:
  stock: 10 + 10 * (t - 1)
  take: if(stock >= threshold, big, small)
simulation: {steps: 8}
metrics: {take: {sum: take}, overdraft: {ever: take > stock}}
search:
  parameters: {threshold: {from: 0, to: 100, by: 1}, small: {from: 0, to: 100, by: 1}, big: [0, 20, 35, 50, 65, 80]}
  maximise: take
  constraints: {overdraft: at most 0}`)
	if got := value(t, run, "search.best[threshold]"); got <= 40 || got > 50 || got != math.Round(got) {
		t.Errorf("threshold = %v", got)
	}
	studytest.Near(t, "take", value(t, run, "search.objective"), 4*10+4*50, 0)
}

// Two reserves a and b guard against a standard normal loss. The chance of ruin is Φ(−(a + b)), and
// the cost a² + 2b² is least for a given sum where a = 2b.
const reserves = `
parameters: {a: 0, b: 0}
stages: {x: 0}
next: {x: x}
environment: {loss: "normal(0, 1)"}
simulation: {steps: 1, replicates: 4000, seed: %d}
metrics: {cost: {final: a^2 + 2 * b^2}, ruin: {ever: loss > a + b}, left: {final: a + b - loss}}
search:
  parameters: {a: {from: 0, to: 3, by: 0.01}, b: {from: 0, to: 3, by: 0.01}}
  minimise: cost
  constraints: {%s}
`

func TestChanceConstraint(t *testing.T) {
	const seeds, needed = 10, 1.644854
	for _, constraint := range []string{"ruin: below 5%", "left.p5: above 0"} {
		confirmed := 0
		for seed := range seeds {
			run := studytest.Run(t, fmt.Sprintf(reserves, seed, constraint))
			a, b := value(t, run, "search.best[a]"), value(t, run, "search.best[b]")
			// The margin is about 0.13, and the search's own error about 0.033.
			if a+b < needed || a+b > needed+0.25 || a*a+2*b*b > 1.01*(a+b)*(a+b)*2/3 {
				t.Errorf("%s, seed %d: a = %v and b = %v", constraint, seed, a, b)
			}
			if value(t, run, "search.verdict") == 1 {
				confirmed++
			}
		}
		if t.Logf("%s: %d of %d confirmed", constraint, confirmed, seeds); confirmed < 7 {
			t.Errorf("the margin should leave about nine in ten confirmed")
		}
	}
}

// Every candidate is pure noise with a mean of 0, so the winner's own estimate is far above 0.
func TestReportedFiguresAreFresh(t *testing.T) {
	run := studytest.Run(t, `
parameters: {k: 1}
stages: {x: 0}
next: {x: x}
environment: {u: "uniform(0, 1)"}
simulation: {steps: 1, replicates: 200}
metrics: {luck: {final: sin(6.283185307179586 * k * u)}}
search: {parameters: {k: {from: 1, to: 2000, by: 1}}, maximise: luck, candidates: 2000}`)
	reported := studytest.Value(t, run, "", "search.objective")
	candidates := run.Tables[slices.IndexFunc(run.Tables, func(t results.Table) bool { return t.Name == "search_candidates" })]
	if winner := slices.Max(candidates.Fields[3].Numbers); winner < 3*reported.SE || math.Abs(reported.Value) > 2.5*reported.SE {
		t.Errorf("the search saw %v, and %v ± %v is reported", winner, reported.Value, reported.SE)
	}
	studytest.Near(t, "the policy's metric", studytest.Metric(t, run, "searched", "luck").Mean, reported.Value, 0)
}

func TestTooFewReplicatesToTell(t *testing.T) {
	run := studytest.Run(t, strings.Replace(fmt.Sprintf(reserves, 1, "ruin: below 1%"), "4000", "100", 1))
	if got := studytest.Value(t, run, "", "search.verdict").Text; got == "the rule meets the constraints" || got == "no rule meets the constraints" {
		t.Errorf("100 replicates can show neither, but the verdict is %q", got)
	}
}

func TestSameForAnyWorkers(t *testing.T) {
	var runs []string
	for _, workers := range []int{1, 5} {
		run, err := studytest.Load(t, fmt.Sprintf(reserves, 1, "ruin: below 5%")).Run(t.Context(), engine.Options{Workers: workers})
		if err != nil {
			t.Fatal(err)
		}
		runs = append(runs, fmt.Sprint(run.Analysis, run.Tables))
	}
	if runs[0] != runs[1] {
		t.Error("the results depend on the number of workers")
	}
}

func TestTheRuleIsAPolicyOnlyOnceItIsFound(t *testing.T) {
	text := fishery + "  name: best\ncompare: {reference: best}"
	if policies := studytest.Load(t, text).Scenario.Policies; len(policies) != 1 {
		t.Errorf("an analysis without the simulation would see the policies %v", policies)
	}
	studytest.Near(t, "yield forgone", value(t, studytest.Run(t, text), "compare.difference[yield]"), 87.5-200, 1e-6)
}

func TestFaultNamesTheCandidate(t *testing.T) {
	err := studytest.Fails(t, strings.Replace(fishery, "to: 0.7", "to: 5", 1), "when it tried effort=", "narrow its ranges")
	if diag.IsMistake(err) {
		t.Errorf("a fault is taken for a mistake: %v", err)
	}
}

func TestMistakes(t *testing.T) {
	for _, c := range [][3]string{
		{"{effort: {from", "{efort: {from", `did you mean "effort"`},
		{"{effort: {from", "{N: {from", "is a stage"},
		{"from: 0, to: 0.7", "from: 1, to: 0.7", "must be above from"},
		{"to: 0.7", "to: 0.7, by: 1", "from 2 to"},
		{"to: 0.7", "to: 0.7, by: 1e-300", "from 2 to"},
		{"from: 0, to: 0.7", "from: -1e308, to: 1e308", "from 2 to"},
		{"{from: 0, to: 0.7}", "[]", "no values"},
		{"{from: 0, to: 0.7}", "0.3", "test.yaml:8"},
		{"{effort: {from: 0, to: 0.7}}", "{}", "from 1 to 20 parameters"},
		{"  parameters: {effort: {from: 0, to: 0.7}}\n", "", "parameters"},
		{"maximise: yield", "name: x", "does not say what is best"},
		{"maximise: yield", "maximise: [yield]", "test.yaml:9"},
		{"maximise: yield", "maximise: yield\n  minimize: stock", "only one metric"},
		{"maximise: yield", "maximise: yield\n  name: default", "a name that no policy has"},
		{"maximise: yield", "maximise: yield\n  across_cases: mean", "only one"},
		{"maximise: yield", "maximise: yield\n  constraints: {stock: maximise}", "not a test"},
		{"search:", "sweep: {effort: [1, 2]}\nsearch:", "is swept"},
		{"search:", "policies: {a: {}, b: {}}\nsearch:", "which policy"},
		{"search:", "policies: {a: {}, b: {}}\nsearch:\n  policy: c", `no policy "c"`},
		{"simulation: {steps: 200}", "", "needs a simulation"},
	} {
		studytest.Fails(t, strings.Replace(fishery, c[0], c[1], 1), c[2])
	}
	for declared, want := range map[string]string{"spare: 1": "changes nothing in policy default", "spare: [1, 2]": "is a list"} {
		text := strings.NewReplacer("K: 1000", "K: 1000, "+declared, "{effort: {from", "{spare: {from").Replace(fishery)
		studytest.Fails(t, text, want)
	}
}

// The mean of y is 2x − 100, known to ± 0.95. Rules from 98 to 100 meet both limits, but none has the
// whole margin on y, and a relative excess is less at 101.
func TestATightProblemIsNotCalledImpossible(t *testing.T) {
	const tight = `
parameters: {x: 1}
stages: {N: 0}
next: {N: N}
environment: {z: "normal(0, 1)"}
simulation: {steps: 1, replicates: 1000, seed: %d}
metrics: {y: {final: 2 * x - 100 + 30 * z}, cost: {final: x}}
search:
  parameters: {x: {from: 0, to: 200, by: 0.5}}
  minimise: cost
  constraints: {y: above %g, cost: at most 100}`
	for seed := range 5 {
		run := studytest.Run(t, fmt.Sprintf(tight, seed, 97.0))
		if x := value(t, run, "search.best[x]"); !(x >= 99 && x <= 100) || value(t, run, "search.verdict") < 0 {
			t.Errorf("seed %d: x = %v, and %q", seed, x, studytest.Value(t, run, "", "search.verdict").Text)
		}
	}
	if got := studytest.Value(t, studytest.Run(t, fmt.Sprintf(tight, 1, 110.0)), "", "search.verdict").Text; got != "no rule meets the constraints" {
		t.Errorf("the limit of 110 needs x = 105, but %q", got)
	}
}

// Recovery comes at step 10 × care with the chance care, and otherwise counts as 21. The mean,
// 10 care² + 21 (1 − care), is least at 1, though the recoveries that happen are soonest at 0.1.
func TestSearchCountsEventsThatNeverCame(t *testing.T) {
	run := studytest.Run(t, `
parameters: {care: 1, luck: 0}
uncertainty: {luck: "uniform(0, 1)"}
stages: {N: 0}
next: {N: N}
simulation: {steps: 20, replicates: 500}
metrics: {recovery: {first: t >= 10 * care and luck < care}}
search: {parameters: {care: [0.1, 0.5, 1]}, minimise: recovery}`)
	studytest.Results{"search.best[care]": 1, "search.objective": 10}.Check(t, run, "", 0)
}
