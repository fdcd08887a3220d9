package fit_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"example.com/redd/internal/study/studytest"
)

const (
	inOrder  = "year,n,c\n2001,100,10\n2002,120,40\n2003,90,5\n2004,110,30\n2005,,7\n2006,,8\n"
	shuffled = "year,n,c\n2006,,8\n2004,110,30\n2005,,7\n2003,90,5\n2001,100,10\n2002,120,40\n"
	sameFile = "{replay: {file: DATA, column: c}}"
	ownTimes = "{replay: {file: OTHER, column: c, time: year}}"
)

// culled is a scenario with a covariate. DATA and OTHER stand for its two files.
func culled(t *testing.T, data, other, series, more string) string {
	t.Helper()
	return strings.NewReplacer("DATA", studytest.DataFile(t, data), "OTHER", studytest.DataFile(t, other)).Replace(fmt.Sprintf(`
stages: {N: 100}
environment: {past: %s}
variables: {cull: past}
next: {N: "(N - cull) * exp(normal(r, s))"}
analysis:
  fit:
    data: {N: {file: DATA, time: year, column: n}}
    estimate: [r, s]
    start: last
parameters:
  r: 0.1
  s: 0.1
%s`, series, more))
}

func TestCovariatesArePairedByTime(t *testing.T) {
	want := (math.Log(120.0/90) + math.Log(90.0/80) + math.Log(110.0/85)) / 3
	const future = "simulation: {steps: 3, replicates: 2}\nmetrics: {c: {mean: cull, from: 0, to: 2}}"
	for _, c := range []struct{ data, other, series string }{
		{inOrder, "", sameFile},
		{shuffled, "", sameFile},
		{shuffled, "", "{replay: [10, 40, 5, 30, 7, 8]}"},
		{inOrder, shuffled + "2000,,77\n1999,,66\n", ownTimes},
		{inOrder, "year,c\n2000,8\n2001,10\n2002,40\n2003,5\n2004,30\n2005,7\n", "{replay: {file: OTHER, column: c, time: year}, repeat: true}"},
	} {
		run := studytest.Run(t, culled(t, c.data, c.other, c.series, future))
		studytest.Near(t, c.series+": r", value(t, run, "fit.estimate[r]"), want, 1e-7)
		studytest.Near(t, c.series+": the culls from 2004", studytest.Metric(t, run, "", "c").Mean, (30+7+8)/3, 1e-9)
	}
}

func TestCovariatesThatCannotBePaired(t *testing.T) {
	const list = "  c: {file: DATA, column: c}\n"
	const future = "simulation: {steps: 4}\nmetrics: {N: {final: N}}"
	gap := strings.Replace(inOrder, "2003,90,5\n", "", 1)
	for _, c := range []struct{ data, other, series, more, want string }{
		{gap, "", sameFile, "", "data.csv:4:1"},
		{inOrder, gap, ownTimes, "", "2004 follows 2002"},
		{inOrder, inOrder + "2002,,1\n", ownTimes, "", "two values for 2002"},
		{inOrder, inOrder + ",3,1\n2007,3,1\n", ownTimes, "", "data.csv:8:1"},
		{inOrder, "year,c\n2002,1\n2003,1\n", ownTimes, "", "at year 2001"},
		{inOrder, "year,c\n2001,1\n2002,1\n", ownTimes, "", "at year 2003"},
		{inOrder, "year,c\n2001,1\n2003,1\n2005,1\n", ownTimes, "", "at year 2002"},
		{shuffled, "", `"c[t + 1]"`, list, "entry 1 is not that of year 2001"},
		{gap, "", "{replay: c}", list, "entry 3 is not that of year 2003"},
		{inOrder, "", sameFile, future, "covers 3 of its 4 steps"},
		{inOrder, "", "{replay: c}", list + future, "cannot be continued"},
	} {
		studytest.Fails(t, culled(t, c.data, c.other, c.series, c.more), c.want)
	}
	studytest.Fails(t, strings.Replace(culled(t, inOrder, inOrder, ownTimes, ""), "time: year, column: n", "column: n", 1), "the data of the fit have none")
}

func TestPoliciesReplaceThePast(t *testing.T) {
	const future = "simulation: {steps: 20, replicates: 2}\nmetrics: {c: {final: cull, from: 0, to: 0}}\n"
	run := studytest.Run(t, culled(t, inOrder, "", sameFile, future+"policies: {half: {cull: N / 2}}"))
	studytest.Near(t, "the first cull", studytest.Metric(t, run, "", "c").Mean, 55, 1e-9)

	run = studytest.Run(t, culled(t, inOrder, "", "10 / (1 + t)", future))
	if !strings.Contains(strings.Join(run.Warnings, "\n"), "t, which was 3 at year 2004") {
		t.Errorf("warnings: %q", run.Warnings)
	}
}
