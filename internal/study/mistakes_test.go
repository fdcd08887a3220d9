package study_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/rogpeppe/go-internal/txtar"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/study"
	"example.com/redd/internal/study/studytest"
)

func mistakes(t testing.TB) []txtar.File {
	t.Helper()
	archive, err := txtar.ParseFile("testdata/mistakes.txtar")
	if err != nil {
		t.Fatal(err)
	}
	for i, f := range archive.Files {
		if !strings.Contains(string(f.Data), "format:") {
			archive.Files[i].Data = append([]byte("format: 1\n"), f.Data...)
		}
	}
	return archive.Files
}

func TestEachMistakeIsReportedOnceAtItsPlace(t *testing.T) {
	marker := regexp.MustCompile(`(?m)^(.*)# \^(.+?)\^ ([^|\n]*)(?:\| (.*))?$`)
	for _, f := range mistakes(t) {
		t.Run(f.Name, func(t *testing.T) {
			text := string(f.Data)
			want := marker.FindStringSubmatch(text)
			line := 1 + strings.Count(text[:strings.Index(text, want[0])], "\n")
			column := 1 + utf8.RuneCountInString(want[1][:strings.Index(want[1], want[2])])
			_, err := study.Load(f.Name, scenario.Options{Text: f.Data})
			var list *diag.List
			if !errors.As(err, &list) || len(list.Items()) != 1 {
				t.Fatalf("want one mistake, got %v", err)
			}
			got := list.Items()[0]
			if got.Pos.Line != line || got.Pos.Column != column || !strings.Contains(got.Message, strings.TrimSpace(want[3])) || !strings.Contains(got.Hint, want[4]) {
				t.Errorf("want it at %d:%d, got\n%v", line, column, got)
			}
		})
	}
}

func TestAllMistakesComeAtOnce(t *testing.T) {
	_, err := studytest.Try(`titel: x
parameters: {q: [1, 2], 生残率: 1 +}
stages: {N: "q[3]"}
next:
  N: 生残率 * M
`)
	want := `test.yaml:1:1: unknown key "titel" in the scenario
   1 | titel: x
     | ^^^^^
hint: did you mean "title"?
test.yaml:2:33: the expression ends where a value should follow
   2 | parameters: {q: [1, 2], 生残率: 1 +}
     |                                    ^
test.yaml:3:16: the index must be a whole number from 1 to 2, but is 3
   3 | stages: {N: "q[3]"}
     |                ^
test.yaml:5:12: unknown name "M"
   5 |   N: 生残率 * M
     |               ^`
	if err == nil || err.Error() != want {
		t.Errorf("got\n%v\nwant\n%s", err, want)
	}
}

func TestFaultsNameEntryReplicateStepAndValue(t *testing.T) {
	const run = "\nsimulation: {steps: 900, replicates: 600}\nmetrics: {m: {mean: N}}\n"
	for text, want := range map[string][]string{
		"stages: {N: 2.5}\nnext: {N: N - 1}":                                                 {"test.yaml:2:11", "next of N", "is -0.5", "replicate 1, step 2"},
		"stages: {N: 3}\nvariables: {v: 0 / (2 - t)}\nnext: {N: N + v}":                      {"is undefined", "step 2", `0 / 0, in variable "v" at test.yaml:2:16`},
		"stages: {N: 3}\nnext: {N: 10 * N}":                                                  {"is infinite", "step 307", "largest number"},
		"stages: {N: 3}\nmatrix: {N -> N: 0.5 - t / 5}":                                      {"the rate N -> N", "-0.1", "step 3"},
		"stages: {N: 3}\nsurvival: {N -> N: 0.5 + t / 5}":                                    {"survival out of N", "1.1", "step 3"},
		"stages: {N: 3, M: 0}\nsurvival: {N -> N: 0.5, N -> M: t / 5}":                       {"survival out of N", "1.1", "step 3"},
		"stages: {N: 5}\nmatrix: [[1]]\nremovals: {N: 2}":                                    {"larger than the stage", "-1", "step 2"},
		"stages: {M: 5, N: 5}\nmatrix: {M -> N: 1}\nremovals: {N: 9}":                        {"larger than the stage", "step 0"},
		"stages: {N: 5}\nnext: {N: 'binomial(N, 1 + t / 2)'}":                                {"the p of binomial", "1.5", "step 1"},
		"stages: {N: 5}\nfecundity: {N -> N: 10}\ndemographic: true":                         {"the limit on counts"},
		"stages: {N: 5}\nparameters: {a: [1, 2]}\nnext: {N: 'a[t + 1]'}":                     {"from 1 to 2, but is 3", "step 2"},
		"stages: {N: 5}\nparameters: {h: 0}\npolicies: {a: {}, b: {h: 1}}\nnext: {N: N - h}": {"step 5, policy b"},
	} {
		if err := studytest.Fails(t, text+run, want...); diag.IsMistake(err) {
			t.Errorf("a fault counts as a mistake: %v", err)
		}
	}
}

func TestLimitsRefuseAtOnce(t *testing.T) {
	var aliases, doubling strings.Builder
	aliases.WriteString("a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1]\n")
	doubling.WriteString("parameters:\n  a0: [1, 2]\n")
	for i := 1; i < 40; i++ {
		fmt.Fprintf(&aliases, "a%d: &a%[1]d [*a%d, *a%[2]d, *a%[2]d]\n", i, i-1)
		fmt.Fprintf(&doubling, "  a%d: [a%d, 0, a%[2]d]\n", i, i-1)
	}
	for _, text := range []string{
		aliases.String(), doubling.String(),
		"title: " + strings.Repeat("[", 100) + strings.Repeat("]", 100),
		"variables: {a: '" + strings.Repeat("(", 300) + "1" + strings.Repeat(")", 300) + "'}",
		"variables: {a: '" + strings.Repeat("t + ", 30_000) + "1'}",
		"stages: {N: [" + strings.Repeat("1, ", scenario.MaxStages) + "1]}\nnext: {N: N}",
		"stages: {N: 1}\nnext: {N: N}\nrecord: [N]\nsimulation: {steps: 1e6, replicates: 1000}",
		"simulation: {steps: 1e9}",
	} {
		studytest.Fails(t, text, "limit")
	}
	dir := t.TempDir()
	write := func(name, text string) string {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		return filepath.Join(dir, name)
	}
	var chain string
	for i := range scenario.MaxExtends + 2 {
		chain = write(fmt.Sprint(i, ".yaml"), fmt.Sprintf("format: 1\nextends: %d.yaml\n", i-1))
	}
	for _, file := range []string{chain, write("large.yaml", strings.Repeat("#", scenario.MaxFileBytes+1))} {
		if _, err := study.Load(file, scenario.Options{}); err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("%s: %v", file, err)
		}
	}
}
