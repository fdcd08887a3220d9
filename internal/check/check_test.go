package check_test

import (
	"fmt"
	"strings"
	"testing"

	"example.com/redd/internal/check"
	"example.com/redd/internal/engine"
	"example.com/redd/internal/results"
	"example.com/redd/internal/study/studytest"
)

func TestExpectations(t *testing.T) {
	const scenario = `
parameters: {a: 1, b: 0, d: 1}
cases: {wet: {}, dry/hot: {b: 100}}
policies: {low: {}, high: {a: 2}}
sweep: {d: [0.5, 10]}
simulation: {steps: 1, replicates: 400}
metrics: {m: {final: a * d + b}, noisy: {final: "normal(0, 20)"}, never: {ever: t > 5}, when: {first: t > 5}}
expect:
  `
	for expectation, want := range map[string]string{
		"wet/high/d=10/m: 20 ± 0":          "",
		"dry/hot/low/d=5e-1/m: 100 +- 0.5": "",
		"wet/d=10/m.max: 15 ± 34%":         "",
		"wet/low/d=0.5/m: 48% ± 2%":        "",
		"m: above 0.4":                     "",
		"noisy: 0 ± 4 se":                  "",
		"never: 0.001 ± 4 se":              "",
		"when: undefined":                  "",
		"m: above 0.5":                     "expected above 0.5, got 0.5, off by 0 (wet/low/d=0.5)",
		"wet/high/d=10/m: 21 ± 4%":         "expected 21 ± 4%, got 20, off by -1 (-4.76%) where 0.84 is allowed",
		"wet/low/d=0.5/m: 47% ± 2%":        "where 0.02 is allowed",
		"noisy: 10 ± 4 se":                 " se (",
		"never: 0.1 ± 4 se":                "6.7 se",
		"noisy.p50: 0 ± 4 se":              "no standard error",
		"wet/high/d=10/m: 20.1 ± 4 se":     "standard error of 0",
		"when: below 5":                    "got no value",
		"m: undefined":                     "expected undefined, got 0.5",
		"nosy: 0 ± 1":                      `did you mean "noisy"`,
		"noisy.p51: 0 ± 1":                 "matches nothing",
		"hihg/m: above 0":                  `did you mean "high"`,
		"high/wet/m: above 0":              "the order is",
		"d=3/m: above 0":                   "no point with d=3",
		"a=1/m: above 0":                   `"a" is not swept`,
	} {
		st := studytest.Load(t, scenario+expectation)
		run, err := st.Run(t.Context(), engine.Options{})
		if err != nil {
			t.Fatal(err)
		}
		got := strings.Join(check.Expect(run, st.Expectations)[0].Failures, "\n")
		if (got == "") != (want == "") || !strings.Contains(got, want) {
			t.Errorf("%s: want %q, got %q", expectation, want, got)
		}
	}
}

func TestANumberedResultMustExistInEveryArm(t *testing.T) {
	st := studytest.Load(t, "cases: {a: {}, b: {}}\nexpect:\n  equilibrium[2].stable: 1 ± 0\n  ltre.total: 1 ± 0\n  kind: says FOCUS")
	a := results.Key{Case: "a", Policy: results.Default}
	run := &results.Run{
		Header:   results.Header{Cases: []string{"a", "b"}, Policies: []string{results.Default}, Points: [][]float64{nil}},
		Analysis: []results.Value{{Key: a, Name: "equilibrium[2].stable", Value: 1}, {Key: a, Name: "ltre.total", Value: 1}, {Key: a, Name: "kind", Text: "a stable focus"}},
	}
	for i, o := range check.Expect(run, st.Expectations) {
		if (len(o.Failures) > 0) != (i == 0) {
			t.Errorf("%s: %q", o.Name, o.Failures)
		}
	}
}

// herd is a scenario with its survival, the spread of its noise, its seed and further text.
func herd(t *testing.T, survival, sd float64, seed int, more string) *results.Run {
	return studytest.Run(t, fmt.Sprintf(`
stages: {N: 30}
survival: {N -> N: %v}
demographic: true
simulation: {steps: 20, replicates: 2000, seed: %d}
metrics:
  left: {final: N}
  lost: {ever: N == 0}
  when: {first: N == 0}
  noise: {final: "normal(0, %v)"}
%s`, survival, seed, sd, more))
}

func stored(t *testing.T, run *results.Run) *check.Baseline {
	b, err := check.ParseBaseline("b.tsv", check.NewBaseline(run, "herd.yaml").Bytes())
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestBaselineFindsChanges(t *testing.T) {
	b := stored(t, herd(t, 0.9, 1, 1, ""))
	for name, c := range map[string]struct {
		run           *results.Run
		failure, note string
	}{
		"same":                   {herd(t, 0.9, 1, 1, ""), "", "rounding"},
		"survival 1% up":         {herd(t, 0.909, 1, 1, ""), "default/default/left: expected mean", "rounding"},
		"a change of 1e-8":       {herd(t, 0.9, 1+1e-8, 1, ""), "noise: expected", "rounding"},
		"1% up, on another seed": {herd(t, 0.909, 1, 2, ""), "left: expected mean", "statistically, since the baseline has seed 1"},
		"spread, another seed":   {herd(t, 0.9, 4, 2, ""), "noise: expected a 95% range", "statistically"},
		"new metric":             {herd(t, 0.9, 1, 1, "  more: {max: N}"), "more: it is new", ""},
		"renamed policy":         {herd(t, 0.9, 1, 1, "policies: {'=a\tb\"': {}}"), "default/default/left: it is missing", ""},
	} {
		o := b.Compare(c.run)
		if got := strings.Join(o.Failures, "\n"); (got == "") != (c.failure == "") || !strings.Contains(got, c.failure) || !strings.Contains(o.Note, c.note) {
			t.Errorf("%s: got %q, with the note %q", name, got, o.Note)
		}
		if !stored(t, c.run).Matches(c.run) {
			t.Errorf("%s: the run does not match its own baseline", name)
		}
	}
}

func TestOtherSeedsRaiseNoFalseAlarm(t *testing.T) {
	for seed := 0; seed < 60; seed += 2 {
		if o := stored(t, herd(t, 0.9, 1, seed, "")).Compare(herd(t, 0.9, 1, seed+1, "")); len(o.Failures) > 0 {
			t.Errorf("seeds %d and %d: %q", seed, seed+1, o.Failures)
		}
	}
}

func TestTinyResultsAreComparedButRoundingNoiseIsNot(t *testing.T) {
	run := func(x float64) *results.Run {
		return &results.Run{Header: results.Header{Points: [][]float64{nil}}, Analysis: []results.Value{{Name: "x", Value: x}}}
	}
	for pair, same := range map[[2]float64]bool{{1e-60, 2e-60}: false, {1e-17, -3e-16}: true, {0, 1e-16}: true, {1, 1 + 1e-9}: true, {1, 1.00001}: false} {
		if stored(t, run(pair[0])).Matches(run(pair[1])) != same {
			t.Errorf("%v: want a match: %v", pair, same)
		}
	}
}

func TestDamagedBaseline(t *testing.T) {
	good := string(check.NewBaseline(herd(t, 0.9, 1, 1, ""), "herd.yaml").Bytes())
	for text, want := range map[string]string{
		"my notes":              "b.tsv:1:1: this is not a baseline",
		good[:len(good)-60]:     "b.tsv:11:1",
		good + "<<<<<<< HEAD\n": "b.tsv:12:1",
		strings.Replace(good, "baseline 1", "baseline 2", 1): "a later runner",
		strings.Replace(good, "seed: 1", "seed: x", 1):       "b.tsv:4:1",
	} {
		if _, err := check.ParseBaseline("b.tsv", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
