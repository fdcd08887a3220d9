package vpa_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"example.com/redd/internal/study/studytest"
)

const bundled = "../../../scenarios/data/simulated_catch_at_age.csv"

// The values are from testdata/reference.py.
func TestPopeWithASteadyPlusGroup(t *testing.T) {
	run := studytest.Run(t, "analysis: {vpa: {catch: {file: "+bundled+"}, natural_mortality: 0.3, method: pope, plus_group: steady}}")
	for name, want := range map[string]float64{
		"F[6,2024]": 0.6747169367306701, "N[1,2000]": 48137.34850640746, "N[1,2024]": 35982.91437899875,
		"N[6,2000]": 6103.7027602626395, "N[6,2024]": 570.9181323689317,
	} {
		studytest.Near(t, name, studytest.Value(t, run, "", "vpa."+name).Value, want, 1e-10*want)
	}
}

// level holds the catches of a stock at equilibrium with 1,000 recruits a year, in which F = M = log 2.
// A quarter survive each year and three eighths are caught, so N is 1000, 250 and 250/3.
const level = "age,2001,2002,2003,2004,2005\n0,375,375,375,375,375\n1,93.75,93.75,93.75,93.75,93.75\n2+,31.25,31.25,31.25,31.25,31.25\n"

func withCatch(t *testing.T, data, options string) string {
	if !strings.Contains(options, "natural_mortality") {
		options = "natural_mortality: log(2), " + options
	}
	return fmt.Sprintf("analysis:\n  vpa: {catch: {file: %s}, %s}\n", studytest.DataFile(t, data), options)
}

func TestTotalsFromFilesInAnyLayout(t *testing.T) {
	yearsDown := "年,０歳,１歳,２歳以上\n2001,375,93.75,31.25\n2002,375,93.75,31.25\n2003,375,93.75,31.25\n2004,375,93.75,31.25\n2005,375,93.75,31.25\n"
	weight := studytest.DataFile(t, "age,2000,2001,2002,2003,2004,2005\n0,9,1,1,1,1,2\n1,9,2,2,2,2,4\n2,9,3,3,3,3,6\n")
	maturity := studytest.DataFile(t, "age,mature\n0,0\n1,0.5\n2,1\n")
	for _, data := range []string{level, yearsDown} {
		for _, column := range []string{"", ", column: mature"} {
			run := studytest.Run(t, withCatch(t, data, "weight: {file: "+weight+"}, maturity: {file: "+maturity+column+"}"))
			for name, want := range map[string]float64{
				"N[0,2005]": 1000, "F[2,2001]": math.Ln2, "abundance[2003]": 4000.0 / 3, "biomass[2001]": 1750,
				"biomass[2005]": 3500, "spawning_biomass[2002]": 500, "mean_F[2004]": math.Ln2, "next_N[2]": 250.0 / 3,
			} {
				studytest.Near(t, name, studytest.Value(t, run, "", "vpa."+name).Value, want, 1e-8)
			}
		}
	}
}

func TestMohnsRhoComparesWithAShorterAnalysis(t *testing.T) {
	const short = "age,2001,2002,2003,2004\n0,300,420,350,390\n1,90,80,110,95\n2,30,35,28,33\n"
	const full = "age,2001,2002,2003,2004,2005\n0,300,420,350,390,280\n1,90,80,110,95,130\n2,30,35,28,33,45\n"
	before, after := studytest.Run(t, withCatch(t, short, "")), studytest.Run(t, withCatch(t, full, "retrospective: 1"))
	want := studytest.Value(t, before, "", "vpa.abundance[2004]").Value/studytest.Value(t, after, "", "vpa.abundance[2004]").Value - 1
	studytest.Near(t, "rho", studytest.Value(t, after, "", "vpa.mohn_rho[abundance]").Value, want, 1e-12)
}

func TestAnUncaughtCohortIsNullAndTheSpawnersAreStillGiven(t *testing.T) {
	run := studytest.Run(t, withCatch(t, strings.Replace(level, "375\n", "0\n", 1), "weight: 1, maturity: [0, 1, 1]"))
	if v := studytest.Value(t, run, "", "vpa.biomass[2005]"); !math.IsNaN(v.Value) || !strings.Contains(v.Text, "do not determine") || len(run.Warnings) != 1 {
		t.Errorf("biomass %g: %q, with warnings %q", v.Value, v.Text, run.Warnings)
	}
	studytest.Near(t, "spawners", studytest.Value(t, run, "", "vpa.spawning_biomass[2005]").Value, 1000.0/3, 1e-8)
}

const projection = `
parameters: {M: log(2), effort: 1}
stages: {N: vpa_N}
variables: {s: exp(-effort * vpa_F - vpa_M)}
matrix: {"N[1..2] -> N[2..3]": "s[1..2]", "N[3] -> N[3]": "s[3]"}
additions: {"N[1]": exp(vpa_meanlog)}
simulation: {steps: 60}
metrics: {total: {final: sum(N)}, start: {final: "N[1]", from: 0, to: 0}}
`

func TestEachCaseProjectsItsOwnStock(t *testing.T) {
	run := studytest.Run(t, withCatch(t, level, "natural_mortality: M")+projection+`
cases: {usual: {}, long-lived: {M: log(4/3)}}
policies: {fished: {}, closed: {effort: 0}}`)
	// The catches fix F + M at log 4. With M = log(4/3), F is log 3, and the share caught is 3/4 of F/log 4.
	recruits := 375 / (0.75 * math.Log(3) / math.Log(4))
	for arm, want := range map[string]float64{"usual/fished": 4000.0 / 3, "usual/closed": 2000, "long-lived/fished": recruits * 4 / 3, "long-lived/closed": recruits * 4} {
		studytest.Near(t, arm, studytest.Metric(t, run, arm, "total").Mean, want, 1e-3)
	}
	studytest.Near(t, "first recruits", studytest.Metric(t, run, "long-lived/closed", "start").Mean, recruits, 1e-8)
}

func TestMistakesInAProjection(t *testing.T) {
	_ = studytest.Fails(t, withCatch(t, level, "natural_mortality: M")+projection+"sweep: {M: [0.3, 0.4]}", "under cases")
	_ = studytest.Fails(t, withCatch(t, level, "natural_mortality: vpa_F")+projection, "its own results")
	_ = studytest.Fails(t, withCatch(t, level, "")+projection+"environment: {w: vpa_weight}", "needs the option weight")
	_ = studytest.Fails(t, withCatch(t, level, "")+projection+"uncertainty: {vpa_M: 'uniform(0, 1)'}", "given by the cohort analysis")
	_ = studytest.Fails(t, withCatch(t, strings.Replace(level, "375\n", "0\n", 1), "")+projection, "cannot start a projection")
}

func TestMistakes(t *testing.T) {
	change := func(old, with string) string { return strings.Replace(level, old, with, 1) }
	for _, c := range [][]string{
		{change("93.75", "-1"), "", "data.csv:3:3", "negative"},
		{change("93.75", "0"), "", "data.csv:3:3", "two oldest ages"},
		{change("93.75", ""), "", "data.csv:3:3"},
		{change("2005", "2007"), "", "2007 follows 2004"},
		{change("2+", "3+"), "", "must rise one by one"},
		{"year,young,old\n2001,5,2\n2002,6,3\n", "", `"young" is not an age`},
		{"age,2001,2002\n0,5,6\n", "", "at least two ages"},
		{"age,2001,2002,2003\n0,1,1,1\n1,1,10,100\n", "terminal_years: 2", "give terminal_F"},
		{level, "terminal_years: 5", "set terminal_years to 4"},
		{level, "retrospective: 2", "at most 1 can be left out"},
		{level, "terminal_years: 2, terminal_F: 0.5", "no use"},
		{level, "natural_mortality: [0.2, 0.3]", "2 values, but the catch has 3 ages"},
		{level, "natural_mortality: -0.2", "must be from 0 to 10"},
		{level, "maturity: 1", "needs weight"},
		{level, "weight: 1, maturity: {file: " + studytest.DataFile(t, "age,m\n0,0\n1,50\n2,100\n") + "}", "data.csv:3:3", "from 0 to 1"},
		{level, "weight: {file: " + studytest.DataFile(t, "age,2001,2002\n0,1,1\n1,1,1\n2,1,1\n") + "}", "no values for 2003"},
		{level, "weight: {file: " + studytest.DataFile(t, "age,w\n1,1\n2,1\n3,1\n") + "}", "ages 1 to 3, but the catch has ages 0 to 2"},
	} {
		_ = studytest.Fails(t, withCatch(t, c[0], c[1]), c[2:]...)
	}
}

func TestYearsThatLookLikeAges(t *testing.T) {
	down := func(years ...string) string {
		return "year,0,1,2\n" + strings.Join(years, ",375,93.75,31.25\n") + ",375,93.75,31.25\n"
	}
	_ = studytest.Fails(t, withCatch(t, down("1", "2", "3", "4"), "terminal_years: 2"), "ages or years")
	_ = studytest.Fails(t, withCatch(t, down("85", "86", "87", "88"), "terminal_years: 2"), "ages or years")
	counted := strings.ReplaceAll(level, "200", "")
	for data, name := range map[string]string{
		down("H29", "H30", "R1", "R2"):          "vpa.N[0,2020]",
		strings.Replace(counted, "2+", "2", 1):  "vpa.N[0,5]",
		strings.Replace(counted, "age", "x", 1): "vpa.N[0,5]",
	} {
		studytest.Near(t, data, studytest.Value(t, studytest.Run(t, withCatch(t, data, "")), "", name).Value, 1000, 1e-8)
	}
}

func TestAProjectionWarnsOfUncertaintyThatItLeavesOut(t *testing.T) {
	for uncertain, want := range map[string]int{"M": 1, "effort": 0} {
		run := studytest.Run(t, withCatch(t, level, "natural_mortality: M, weight: [1, 2, exp(1)]")+projection+"uncertainty: {"+uncertain+": 'uniform(0.6, 0.8)'}")
		if len(run.Warnings) != want || want > 0 && !strings.Contains(run.Warnings[0], "natural_mortality is uncertain") {
			t.Errorf("with %s uncertain, the warnings are %q", uncertain, run.Warnings)
		}
	}
}
