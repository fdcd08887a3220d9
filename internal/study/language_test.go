package study_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"example.com/redd/internal/check"
	"example.com/redd/internal/engine"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/study"
	"example.com/redd/internal/study/studytest"
)

func TestExpressions(t *testing.T) {
	for text, want := range map[string]float64{
		"-2^2": -4, "2^3^2": 512, "2^-1": 0.5, "2e5 - 200_000": 0, "010": 10, ".5 + 1.": 1.5, "7 - 2 - 1": 4, "8 / 4 / 2": 1, "1 + 2 * 3": 7,
		"not 1 > 2": 1, "1 or 0 and 0": 1, "not 0 and 0": 0, "3 != 3": 0, "round(2.5) + round(3.5)": 6, "floor(-0.5) + ceiling(0.2)": 0,
		"mod(-1, 4)": 3, "clamp(5, 0, 2)": 2, "inv_logit(logit(0.25))": 0.25, "cos(pi)": -1, "beta * N + y - on": 5,
		"sum(q * 2)": 12, "min(q)": 1, "sum(max(q, 2))": 7, "sum(q[2..3])": 5, "q[t]": 3, "mean(q) + length(q)": 5, "sum(q[[1, 3]])": 4,
		"M[2, 1]": 3, "sum(M[2])": 7, "sum(M[1..2, 2])": 6, "sum(project(M, [1, 10]))": 64, "sum([0, q, 4])": 10,
		"if(t > 5, q[t + 1], 7)": 7, "if(0, q[9], 7)": 7, "if(t < 0, poisson(-t), 7)": 7, "sum(if(q > t, poisson(q - t - 1), 1))": 3,
		"t > 5 and 0 / 0 > 1": 0, "t < 5 or 0 / 0 > 1": 1, "min(1, 0 / 0)": math.NaN(), "if(0 / 0 > 1, 1, 2)": math.NaN(),
		"lag(t, 2, 9)": 1, "lag(t, 4, 9)": 9, "lag(t, 0, 9)": 3, "rolling_mean(t, 2)": 2.5, "rolling_mean(t, 10)": 1.5, "sum(lag(q * t, 1, 0))": 12,
		"lag(t, 2, q[t + 1])": 1, "sum(if(q > 1, q[q - 1], 0))": 3, "sum(if(q > 2, [poisson(-t), 0, 4], 1))": 6, "if(beta > 2, sum(q[1..0]), 5)": 5,
		"lognormal(log(3 - t), 1) + lognormal_ms(3 - t, 3 - t)": 0,
		"2 ** 3": 8, "1 && 0 || !0": 1, "３ × ４ − ２": 10, "6 ÷ 2 ≥ 3": 1, "（１．５＋2）≦ 3": 0, "産卵数 / 2": 4,
	} {
		run := studytest.Run(t, fmt.Sprintf("parameters: {q: [1, 2, 3], M: [[1, 2], [3, 4]], beta: 2, N: 3, y: 4, on: 5, 産卵数: 8}\n"+
			"simulation: {steps: 3, replicates: 1}\nmetrics: {m: {final: %q}}", text))
		if got := run.Arms[0].Summary[0].Mean; math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-15 {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

// unpack writes an archive into a new folder, and returns that and the archive's scenarios.
func unpack(t *testing.T, archive string) (dir string, scenarios []string) {
	t.Helper()
	a, err := txtar.ParseFile(archive)
	if err == nil {
		dir = t.TempDir()
		err = txtar.Write(a, dir)
	}
	if err != nil {
		t.Fatal(err)
	}
	scenarios, err = filepath.Glob(filepath.Join(dir, "*.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	return dir, scenarios
}

func runFile(t *testing.T, file string, opt scenario.Options) (*study.Study, *results.Run) {
	t.Helper()
	st, err := study.Load(file, opt)
	if err != nil {
		t.Fatal(err)
	}
	run, err := st.Run(t.Context(), engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return st, run
}

func meetsExpectations(t *testing.T, file string) *results.Run {
	t.Helper()
	st, run := runFile(t, file, scenario.Options{})
	if len(st.Expectations) == 0 {
		t.Error("it expects nothing")
	}
	for _, o := range check.Expect(run, st.Expectations) {
		for _, failure := range o.Failures {
			t.Errorf("%s: %s: %s", o.Pos, o.Name, failure)
		}
	}
	return run
}

func TestLanguage(t *testing.T) {
	_, files := unpack(t, "testdata/language.txtar")
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			run := meetsExpectations(t, file)
			_, again := runFile(t, file, scenario.Options{Text: []byte(run.Scenario)})
			if fmt.Sprint(run.Arms) != fmt.Sprint(again.Arms) || again.Scenario != run.Scenario {
				t.Errorf("the resolved scenario gives other results:\n%s", run.Scenario)
			}
		})
	}
}

func TestSet(t *testing.T) {
	const text = `format: 1
parameters: {a: 1, b: 2 * a, c: hidden, d: 1, unused: 1, hidden: 1}
uncertainty: {a: 'uniform(5, 6)'}
cases: {own: {}, other: {a: 'uniform(4, 4)'}}
policies: {p: {c: 2}}
sweep: {d: [1]}
simulation: {steps: 1}
metrics: {m: {final: b * c * d}}
`
	_, run := runFile(t, "test.yaml", scenario.Options{Text: []byte(text), Set: []string{"a=1 + 2"}})
	if own, other := run.Arms[0].Summary[0], run.Arms[1].Summary[0]; own.Mean != 12 || other.Mean != 16 {
		t.Errorf("got %+v and %+v", own, other)
	}
	const weather = "format: 1\nenvironment: {a: {draw: 'normal(0, 1)', autocorrelation: 0.8}, b: {draw: 'normal(0, 1)', autocorrelation: 0.8}}\n" +
		"correlations: {a ~ b: 0.7}\npolicies: {base: {}, dam: {a: 0}}\nsimulation: {steps: 9, replicates: 1}\nmetrics: {b: {sum: b}, a: {sum: a}}"
	_, plain := runFile(t, "test.yaml", scenario.Options{Text: []byte(weather)})
	_, set := runFile(t, "test.yaml", scenario.Options{Text: []byte(weather), Set: []string{"a=2"}})
	if b := plain.Arms[0].Summary[0].Mean; plain.Arms[1].Summary[0].Mean != b || set.Arms[0].Summary[0].Mean != b || set.Arms[0].Summary[1].Mean != 18 {
		t.Errorf("fixing a changes b: %+v and %+v", plain.Arms, set.Arms)
	}
	for setting, want := range map[string]string{
		"hidden=1": "nothing uses it",
		"c=1":      "every policy sets it", "d=1": "the sweep sets it", "unused=1": "nothing uses it", "unusd=1": `did you mean "unused"`,
		"a": "name=value", "a=x": `unknown name "x"`,
	} {
		if _, err := study.Load("test.yaml", scenario.Options{Text: []byte(text), Set: []string{setting}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("--set %s: want %q, got %v", setting, want, err)
		}
	}
}

func TestBadDataNamesFileRowAndColumn(t *testing.T) {
	dir, _ := unpack(t, "testdata/language.txtar")
	for text, want := range map[string]string{
		"stages: {young: 1, old: 1}\nparameters: {s: {file: data/rates.csv, column: s}}\nnext: {young: 's[1]', old: 0}": "a position is ambiguous",
		"environment: {flow: {replay: {file: data/newest-first.csv, column: flow}}}":                                    "add `time: year`",
		"parameters: {a: {file: data/gap.csv, column: n}}":                                                              "gap.csv:3:6",
		"parameters: {a: {file: data/draws.csv, column: fecundty}}":                                                     `"fecundity"`,
		"environment: {r: 'markov(P, 1)'}\nparameters: {P: {file: data/order.csv}}":                                     "another order",
		"stages: {young: 1, adult: 1}\nmatrix: {file: data/order.csv}":                                                  "order.csv:",
	} {
		if _, err := study.Load(filepath.Join(dir, "x.yaml"), scenario.Options{Text: []byte("format: 1\n" + text)}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: want %s, got %v", text, want, err)
		}
	}
}

func TestScenarioEncodings(t *testing.T) {
	const clean = "format: 1\ntitle: 豊平川\nsimulation: {steps: 2}\nmetrics:\n  m: {sum: t}\n"
	_, want := runFile(t, "x.yaml", scenario.Options{Text: []byte(clean)})
	shiftJIS := strings.Replace(clean, "豊平川", "\x96\x4c\x95\xbd\x90\xec", 1)
	for _, text := range []string{"\ufeff" + clean, strings.ReplaceAll(clean, "\n", "\r\n"), "# encoding: shift_jis\n" + shiftJIS} {
		file := filepath.Join(t.TempDir(), "x.yaml")
		if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, got := runFile(t, file, scenario.Options{}); !reflect.DeepEqual(got.Header, want.Header) {
			t.Errorf("%q gives %+v", text, got.Header)
		}
	}
}

func TestSurvivalALittleAboveOneWarns(t *testing.T) {
	for _, rate := range []string{"0.501", "0.5 + t / 1000"} {
		run := studytest.Run(t, "stages: {a: 1000, b: 0}\nsurvival: {a -> a: 0.5, b -> b: 1, a -> b: "+rate+"}\ndemographic: true\n"+
			"simulation: {steps: 3}\nmetrics: {total: {final: a + b}}")
		if total := run.Arms[0].Summary[0]; len(run.Warnings) != 1 || !strings.Contains(run.Warnings[0], "1.001") || total.Min != 1000 || total.Max != 1000 {
			t.Errorf("got %q and %+v", run.Warnings, total)
		}
	}
}

func TestWhatWouldSilentlyDoNothingWarns(t *testing.T) {
	const herd = "stages: {N: 20}\nsurvival: {N -> N: 1}\ndemographic: true\nsimulation: {steps: 30, replicates: 5}\nmetrics: {m: {final: N}}\n"
	file := studytest.DataFile(t, "stage,s\nb,1\nc,2\n")
	for text, want := range map[string]string{
		herd + "removals: {N: 0.2 * N}":                                        "not a whole number",
		herd + "additions: {N: 0.4}":                                           "not a whole number",
		herd + "removals: {N: 'binomial(N, 0.2)'}":                             "",
		herd + "parameters: {h: 0}\npolicies: {none: {h: 0}}\nsweep: {h: [1]}": "the sweep sets h",
		"stages: {a: 1, b: 1}\nnext: {a: a, b: b}\nanalysis: {lyapunov: {steps: 1000}}\nparameters: {s: {file: " + file + ", column: s}}": `"c" names no stage`,
	} {
		if got := strings.Join(studytest.Run(t, text).Warnings, "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s\nwarns %q, want %q", text, got, want)
		}
	}
}

func TestWhatCountsAsAProbability(t *testing.T) {
	for text, want := range map[string]bool{
		"t > 9": true, "if(t > 9, 1, 0)": true, "lost": true, "1 - lost": true, "lost * flag": true,
		"flag": false, "2 * lost": false, "if(t > 9, 2, 0)": false, "lost + lost": false, "t": false,
	} {
		st := studytest.Load(t, "parameters: {flag: 0}\nvariables: {lost: [{when: t > 9, then: 1}, {else: 0}]}\npolicies: {a: {}, b: {flag: 1, lost: t > 3}}\n"+
			"simulation: {steps: 1}\nmetrics: {m: {final: '"+text+"'}}")
		if st.Scenario.Metrics[0].Probability != want {
			t.Errorf("%s: want %v", text, want)
		}
	}
}

func TestYearsThatContradictTheRowsAreNoticed(t *testing.T) {
	const fit = "parameters: {m: 5, s: 1}\nstages: {N: 5}\nnext: {N: 'normal(m, s)'}\nanalysis: {fit: {estimate: [m, s], data: {N: {column: N, file: "
	backwards := studytest.DataFile(t, "year,N\n2005,5\n2004,7\n2003,4\n2002,6\n2001,8\n")
	gap := studytest.DataFile(t, "year,N\n2001,5\n2002,7\n2004,4\n2005,6\n2006,8\n")
	studytest.Fails(t, fit+backwards+"}}}}", "add `time: year`")
	for _, file := range []string{backwards, gap} {
		studytest.Fails(t, "analysis: {risk: {threshold: 1, horizons: [9], counts: {column: N, file: "+file+"}}}", "add `time: year`")
	}
	if got := strings.Join(studytest.Run(t, fit+gap+"}}}}").Warnings, ""); !strings.Contains(got, `"2004" follows "2002"`) {
		t.Errorf("the warnings are %q", got)
	}
}

// The data's mean is 5, so the best aim is 5 and not the declared 1.
func TestASearchWorksOnTheFittedModel(t *testing.T) {
	run := studytest.Run(t, `
search: {parameters: {aim: {from: 0, to: 10, by: 1}}, minimise: miss}
parameters: {m: 1, s: 1, aim: 0}
stages: {N: 5}
next: {N: "normal(m, s)"}
analysis: {fit: {data: {N: [5, 4.9, 5.1, 4.8, 5.2, 5]}, estimate: [m, s]}}
simulation: {steps: 2, replicates: 200}
metrics: {miss: {final: (N - aim)^2}, aim: {final: aim}}`)
	studytest.Near(t, "the chosen aim", studytest.Metric(t, run, "searched", "aim").Mean, 5, 0)
}
