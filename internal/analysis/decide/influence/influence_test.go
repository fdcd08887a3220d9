package influence_test

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/results"
	"example.com/redd/internal/study"
	"example.com/redd/internal/study/studytest"
)

func scenario(uncertainty, metrics, simulation string) string {
	return fmt.Sprintf(`
parameters: {a: 0, b: 0, c: 0, v: [0, 0]}
uncertainty: {%s}
stages: {x: 0}
next: {x: x}
environment: {z: "normal(0, 1)"}
simulation: {steps: 1, %s}
metrics: {%s}
analysis: {influence: {}}
`, uncertainty, simulation, metrics)
}

const normals = `a: "normal(0, 1)", b: "normal(0, 1)", c: "normal(0, 1)"`

func says(t *testing.T, run *results.Run, arm, name, want string) {
	t.Helper()
	if got := studytest.Value(t, run, arm, name).Text; !strings.Contains(got, want) {
		t.Errorf("%s says %q, want %q", name, got, want)
	}
}

func notes(run *results.Run) string {
	return fmt.Sprint(run.Sections[0].Notes, run.Sections[0].Grids)
}

// For normal variables with correlation r, the rank correlation is (6/π) asin(r/2), and the ranks of
// one explain (6/π) asin(r²/2) of the variance of the other's.
func TestAgainstNormalTheory(t *testing.T) {
	spearman := func(r float64) float64 { return 6 / math.Pi * math.Asin(r/2) }
	ra, rb := 2/math.Sqrt(6), -1/math.Sqrt(6)
	want := map[string]float64{
		"share[y,a]": spearman(ra * ra), "share[y,b]": spearman(rb * rb),
		"prcc[y,a]": spearman(ra) / math.Sqrt(1-math.Pow(spearman(rb), 2)),
		"prcc[y,b]": spearman(rb) / math.Sqrt(1-math.Pow(spearman(ra), 2)),
		"prcc[y,c]": 0,
	}
	const seeds = 60
	values, errors := map[string][]float64{}, map[string][]float64{}
	for seed := range seeds {
		// The exponential gives a long tail, which ranks ignore.
		run := studytest.Run(t, scenario(normals, "y: {final: exp(3 * (2 * a - b + z))}", fmt.Sprintf("replicates: 1000, seed: %d", seed)))
		for name := range want {
			v := studytest.Value(t, run, "", "influence."+name)
			values[name], errors[name] = append(values[name], v.Value), append(errors[name], v.SE)
		}
		for i, name := range []string{"a", "b", "c"} {
			studytest.Near(t, "rank of "+name, studytest.Value(t, run, "", "influence.rank[y,"+name+"]").Value, float64(i+1), 0)
		}
	}
	for name, truth := range want {
		mean, sd := stat.MeanStdDev(values[name], nil)
		t.Logf("%s: mean %.4f, want %.4f; sd %.4f, reported se %.4f", name, mean, truth, sd, stat.Mean(errors[name], nil))
		studytest.Near(t, name, mean, truth, 4*sd/math.Sqrt(seeds)+0.003)
		if ratio := stat.Mean(errors[name], nil) / sd; ratio < 0.75 || ratio > 1.6 {
			t.Errorf("the standard error of %s is %.2f times its spread over seeds", name, ratio)
		}
	}
}

func TestShapesOfEffect(t *testing.T) {
	run := studytest.Run(t, scenario(normals, `
  hump: {final: -a^2 + 0.1 * b}, only_b: {final: -b}, chance: {final: z + 0.2 * a}, flat: {final: 1},
  half: {final: sqrt(a) + 9 * c}, event: {ever: b > 1}, rare: {ever: b < -2.3}, when: {first: c > 0}`, "replicates: 2000"))
	for name, want := range map[string]string{
		"rank[hump,a]": "acts both ways", "rank[hump,b]": "raises it", "rank[hump,c]": "no clear effect",
		"rank[only_b,b]": "lowers it", "rank[only_b,a]": "no clear effect", "explained[flat]": "the same in every replicate",
		"rank[half,c]": "raises it", "rank[event,b]": "raises it", "rank[rare,b]": "lowers it", "rank[when,c]": "lowers it",
	} {
		says(t, run, "", "influence."+name, want)
	}
	for name, want := range map[string]float64{"rank[hump,a]": 1, "prcc[only_b,b]": -1, "prcc[only_b,a]": 0, "explained[only_b]": 1} {
		studytest.Near(t, name, studytest.Value(t, run, "", "influence."+name).Value, want, 1e-9)
	}
	if text := notes(run); strings.Count(text, "only a small part of the story") != 2 || !strings.Contains(text, "of the 2,000 replicates") {
		t.Errorf("the caveats are wrong in %s", text)
	}
}

func TestAwkwardParameters(t *testing.T) {
	run := studytest.Run(t, scenario(`a: "uniform(0, 1)", b: -2 * a, c: "bernoulli(0.5)", v: ["normal(0, 1)", "normal(0, 1)"]`,
		`y: {final: "a + c + 10 * v[2]"}`, "replicates: 500")+"policies: {free: {}, known: {v: [0, 0]}}")
	says(t, run, "free", "influence.share[y,b]", "moves in step")
	says(t, run, "known", "influence.share[y,v[2]]", "fixed here")
	studytest.Near(t, "v[2]", studytest.Value(t, run, "free", "influence.rank[y,v[2]]").Value, 1, 0)
	// The rank of a + c is (a + c)/2, in which c has three times the variance of a.
	c := studytest.Value(t, run, "known", "influence.share[y,c]")
	studytest.Near(t, "c", c.Value, 0.75, 4*c.SE)

	run = studytest.Run(t, scenario(`a: "normal(0, 1)", b: "a + normal(0, 0.3)"`, "y: {final: a + b}", "replicates: 500"))
	if !strings.Contains(notes(run), "move together") {
		t.Errorf("nothing on correlated parameters in %s", notes(run))
	}
	says(t, studytest.Run(t, scenario(normals, "y: {final: a}", "replicates: 12")), "", "influence.explained[y]", "a ranking needs 13")
}

func TestSamplesArePairedWithTheirReplicates(t *testing.T) {
	run := studytest.Run(t, scenario("a: {samples: [5, 1, 9, 3, 7, 2, 8, 4, 6, 12, 10, 11, 0]}", "y: {final: a^3}", "replicates: 13"))
	studytest.Near(t, "prcc", studytest.Value(t, run, "", "influence.prcc[y,a]").Value, 1, 1e-9)
}

func TestFittedParametersAreRanked(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("counts.csv", []byte("year,count\n1,10\n2,13\n3,14\n4,19\n5,20\n6,27\n7,29\n8,38\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	run := studytest.Run(t, `
parameters: {r: 0.1, sigma: 0.1}
stages: {N: 10}
next: {N: "lognormal(log(N) + r, sigma)"}
simulation: {steps: 50, replicates: 300}
metrics: {size: {final: N}}
analysis:
  influence: {}
  fit: {data: {N: {file: counts.csv, column: count}}, estimate: [r, sigma]}`)
	studytest.Near(t, "rank of r", studytest.Value(t, run, "", "influence.rank[size,r]").Value, 1, 0)
	says(t, run, "", "influence.rank[size,r]", "raises it")
}

func TestLatinHypercubeFillsEveryStratum(t *testing.T) {
	const n = 300
	prepared, err := studytest.Load(t, scenario(`a: "uniform(0, 1)", b: "gamma(1, 1)"`, "a: {final: a}, b: {final: 1 - exp(-b)}",
		"replicates: 300, sampling: latin_hypercube")).Prepare(t.Context(), engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var columns [][]float64
	run, err := prepared.Run(t.Context(), study.Options{Sink: func(arms []results.Arm) error {
		columns = arms[0].Replicates
		return nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	for _, column := range columns {
		for i, u := range slices.Sorted(slices.Values(column)) {
			studytest.Near(t, "a stratum's draw", u, (float64(i)+0.5)/n, 0.5/n+1e-9)
		}
	}
	studytest.Near(t, "correlation", stat.Correlation(columns[0], columns[1], nil), 0, 4/math.Sqrt(n))
	studytest.Near(t, "prcc", studytest.Value(t, run, "", "influence.prcc[b,b]").Value, 1, 1e-9)
	if !strings.Contains(notes(run), "Latin hypercube") {
		t.Errorf("the errors are not qualified in %s", notes(run))
	}
}

// A Latin hypercube removes the variance that is due to each parameter alone. Here that is nine
// tenths, so the true error is √0.1 of the one reported, which takes the replicates for independent.
func TestLatinHypercubeErrorsAreOnTheSafeSide(t *testing.T) {
	var means, errors []float64
	for seed := range 100 {
		run := studytest.Run(t, scenario(`a: "normal(0, 3)"`, "y: {final: a + z}", fmt.Sprintf("replicates: 200, sampling: latin_hypercube, seed: %d", seed)))
		y := studytest.Metric(t, run, "", "y")
		means, errors = append(means, y.Mean), append(errors, y.SE)
	}
	mean, sd := stat.MeanStdDev(means, nil)
	studytest.Near(t, "mean", mean, 0, 4*sd/10)
	studytest.Near(t, "true over reported error", sd/stat.Mean(errors, nil), math.Sqrt(0.1), 0.08)
}

func TestMistakes(t *testing.T) {
	studytest.Fails(t, scenario("", "y: {final: z}", "seed: 1"), "under uncertainty, and there are none")
	studytest.Fails(t, strings.Replace(scenario(normals, "y: {final: a}", "seed: 1"), "influence: {}", "influence: {metrics: w}", 1), `unknown metric "w"`)
}
