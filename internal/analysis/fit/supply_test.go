package fit_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/results"
	"example.com/redd/internal/study"
	"example.com/redd/internal/study/studytest"
)

// replicates runs a scenario, and returns its first arm's metrics replicate by replicate.
func replicates(t *testing.T, scenario string) (run *results.Run, byMetric [][]float64) {
	t.Helper()
	p, err := studytest.Load(t, scenario).Prepare(t.Context(), engine.Options{})
	if err == nil {
		run, err = p.Run(t.Context(), study.Options{Sink: func(arms []results.Arm) error {
			byMetric = arms[0].Replicates
			return nil
		}})
	}
	if err != nil {
		t.Fatal(err)
	}
	return run, byMetric
}

const drawnParameters = "metrics: {r: {final: r}, K: {final: K}, s: {final: s}}\n"

func TestReplicatesFollowTheIntervalsAndCorrelations(t *testing.T) {
	scenario := text("r: 0.3, K: 100, s: 0.2", rickerNext, counts, rickerFit) + drawnParameters
	const n = 20000
	run, drawn := replicates(t, scenario+"simulation: {steps: 1, replicates: 20000}")
	for i, name := range []string{"r", "K", "s"} {
		for result, share := range map[string]float64{"lower": 0.025, "upper": 0.975} {
			limit := value(t, run, "fit."+result+"["+name+"]")
			below := len(slices.DeleteFunc(slices.Clone(drawn[i]), func(x float64) bool { return x >= limit }))
			studytest.Near(t, name+" below its "+result, float64(below)/n, share, 4*math.Sqrt(share*(1-share)/n))
		}
	}
	studytest.Near(t, "correlation", stat.Correlation(drawn[0], drawn[1], nil), value(t, run, "fit.correlation[r,K]"), 0.03)

	for _, simulation := range []string{"{steps: 1, replicates: 300}", "{steps: 1, replicates: 300, precision: 0.5%}"} {
		if _, fewer := replicates(t, scenario+"simulation: "+simulation); !slices.Equal(fewer[1][:300], drawn[1][:300]) {
			t.Errorf("with %s, the first replicates differ", simulation)
		}
	}
}

func TestALatinHypercubeSpreadsTheDraws(t *testing.T) {
	run, drawn := replicates(t, text("m: 1", "poisson(m)", counts, "estimate: m")+
		"metrics: {m: {final: m}}\nsimulation: {steps: 1, replicates: 200, sampling: latin_hypercube}")
	slices.Sort(drawn[0])
	if m := value(t, run, "fit.estimate[m]"); drawn[0][99] > m || drawn[0][100] < m {
		t.Errorf("the middle draws, %v, do not enclose the estimate, %v", drawn[0][99:101], m)
	}
}

func TestDrawsStayInRange(t *testing.T) {
	for _, data := range [][]float64{{6, 6, 5, 5}, {6, 6, 6, 6}} {
		_, drawn := replicates(t, text("p: 0.5", "binomial(N, p)", data, "estimate: p")+"metrics: {p: {final: p}}\nsimulation: {steps: 3, replicates: 5000}")
		if low, high := slices.Min(drawn[0]), slices.Max(drawn[0]); low < 0.3 || low > 0.85 || high > 1 || high < 0.99 {
			t.Errorf("p runs from %v to %v", low, high)
		}
	}
}

func TestWhatTheSimulationTakes(t *testing.T) {
	w := regress(counts)
	scenario := func(options string) string {
		return text("r: 0.3, K: 100, s: 0.2, h: 0", "(1 - h) * "+rickerNext, counts, rickerFit+"\n    "+options) +
			"metrics: {r: {final: r}, first: {final: N, to: 0, from: 0}}\nsimulation: {steps: 1, replicates: 10}\n"
	}
	check := func(run *results.Run, arm, metric string, want float64) {
		t.Helper()
		stats := studytest.Metric(t, run, arm, metric)
		studytest.Near(t, arm+" "+metric, stats.Min, want, 1e-6)
		studytest.Near(t, arm+" "+metric, stats.Max, want, 1e-6)
	}
	check(studytest.Run(t, scenario("use: nothing")), "", "r", 0.3)
	check(studytest.Run(t, scenario("start: last")), "", "first", 107)

	run := studytest.Run(t, scenario("use: estimates")+"policies: {none: {}, half: {h: 0.5}, own: {r: 2}}")
	check(run, "half", "r", w.r)
	check(run, "own", "r", 2)

	// Had half been taken during the data, growth must have been log 2 higher.
	run = studytest.Run(t, scenario("use: estimates")+"sweep: {h: [0, 0.5]}")
	check(run, "h=0.5", "r", w.r+math.Ln2)
	if len(run.Warnings) != 1 || !strings.Contains(run.Warnings[0], "future: [h]") {
		t.Errorf("warnings: %q", run.Warnings)
	}
	check(studytest.Run(t, scenario("use: estimates\n    future: h")+"sweep: {h: [0, 0.5]}"), "h=0.5", "r", w.r)
}

func TestOneElementOfAVector(t *testing.T) {
	run := studytest.Run(t, text("m: [[1, 2], [3, 4]]", "poisson(m[2, 1])", []float64{1, 6, 8}, "estimate: 'm[2, 1]'\n    use: estimates")+
		"metrics: {total: {final: sum(m)}, own: {final: 'm[2, 1]'}}\nsimulation: {steps: 1, replicates: 2}")
	studytest.Near(t, "total", studytest.Metric(t, run, "", "total").Mean, 14, 1e-9)
	studytest.Near(t, "own", studytest.Metric(t, run, "", "own").Mean, 7, 1e-9)
}

func TestOtherAnalysesSeeTheEstimates(t *testing.T) {
	run := studytest.Run(t, text("r: 0.3, K: 100, s: 0.2", rickerNext, counts, rickerFit)+"  equilibria: {}")
	studytest.Near(t, "equilibrium", value(t, run, "equilibrium[2].state[N]"), regress(counts).k, 1e-4)
}

func TestAFailedFitIsNotSimulated(t *testing.T) {
	scenario := text("r: 0.3, K: 100, s: 0.2", rickerNext, counts[:3], rickerFit) + drawnParameters + "simulation: {steps: 1}"
	studytest.Fails(t, scenario, "cannot be simulated", "no convergence")
}
