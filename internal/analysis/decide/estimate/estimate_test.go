package estimate

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/redd/internal/tally"
)

func sample(m Measure, values ...float64) *Sample { return Of(m, values, tally.Exact(values)) }

func near(t *testing.T, what string, got, want, distance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= distance) {
		t.Errorf("%s = %.10g, want %.10g", what, got, want)
	}
}

// At each end of an exact interval, the count that was seen is just in the 2.5% tail.
func TestProportionInvertsTheBinomialTails(t *testing.T) {
	atMost := func(k, n int, p float64) (sum float64) {
		for i := 0; i <= k; i++ {
			sum += distuv.Binomial{N: float64(n), P: p}.Prob(float64(i))
		}
		return sum
	}
	for _, c := range [][2]int{{0, 1}, {0, 100}, {1, 10}, {5, 1000}, {99, 100}, {0, 100_000_000}, {3, 10_000_000}, {900, 1_000_000}, {1100, 1_000_000}, {5000, 10_000}} {
		k, n := c[0], c[1]
		e, slack := Proportion(k, n), 1e-5
		if k > manyEvents {
			slack = 2e-3
		}
		near(t, "the lower tail at the upper end", atMost(k, n, e.High), tail, slack)
		if k > 0 {
			near(t, "the upper tail at the lower end", 1-atMost(k-1, n, e.Low), tail, slack)
		}
	}
	if e := Proportion(20, 20); e.High != 1 || math.Abs(e.Low-math.Pow(tail, 1.0/20)) > 1e-12 {
		t.Errorf("20 of 20 gives %+v", e)
	}
}

func TestMeanUsesStudentsDistribution(t *testing.T) {
	e := sample(Measure{Statistic: "mean", Random: true}, 1, 2, math.NaN(), 3, 4, 5)
	near(t, "upper end", e.High, 3+2.776445*math.Sqrt(0.5), 1e-6) // t with 4 degrees of freedom
	if e.N != 5 {
		t.Errorf("n = %d", e.N)
	}
}

func TestWhatTheReplicatesCannotShow(t *testing.T) {
	if e := sample(Measure{Statistic: "mean", Random: true}, 7); !math.IsInf(e.Low, -1) || !math.IsInf(e.High, 1) {
		t.Errorf("one replicate gives %+v", e.Estimate)
	}
	if e := sample(Measure{Statistic: "mean", Random: true, Most: 1}, make([]float64, 20)...); e.High < 0.1 {
		t.Errorf("a share of steps that was 0 twenty times gives %+v", e.Estimate)
	}
	// Ten replicates all lie above the 5% quantile 60% of the time.
	if e := sample(Measure{Statistic: "p5", Random: true}, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10); !math.IsInf(e.Low, -1) || e.High != 3 {
		t.Errorf("the 5%% quantile of ten gives %+v", e.Estimate)
	}
	if e := sample(Measure{Statistic: "mean", Probability: true}, 0); e.Low != 0 || e.High != 0 {
		t.Errorf("a run without draws gives %+v", e.Estimate)
	}
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	const trials, n, z5 = 200, 200, -1.6448536
	r := rand.New(rand.NewPCG(3, 4))
	// a is 10 + 2z. b is 9 + w, where w is correlated with z.
	for statistic, truth := range map[string][2]float64{"mean": {10, 9}, "sd": {2, 1}, "p50": {10, 9}, "p5": {10 + 2*z5, 9 + z5}} {
		m := Measure{Statistic: statistic, Random: true}
		var single, paired float64
		for range trials {
			a, b := make([]float64, n), make([]float64, n)
			for i := range a {
				z := r.NormFloat64()
				a[i], b[i] = 10+2*z, 9+0.96*z+0.28*r.NormFloat64()
			}
			first := sample(m, a...)
			if first.Low <= truth[0] && truth[0] <= first.High {
				single += 1.0 / trials
			}
			if d := first.Minus(sample(m, b...)); d.Low <= truth[0]-truth[1] && truth[0]-truth[1] <= d.High {
				paired += 1.0 / trials
			}
		}
		t.Logf("%s: %.3f alone, %.3f paired", statistic, single, paired)
		near(t, statistic+" coverage", single, 0.95, 0.045)
		near(t, statistic+" coverage of the difference", paired, 0.95, 0.045)
	}
}

// The coverage is summed exactly over the counts of discordant pairs.
func TestRareDiscordanceIsCovered(t *testing.T) {
	const n = 200
	for _, p := range [][2]float64{{0.001, 0}, {0.01, 0}, {0.02, 0.005}, {0.05, 0.05}, {0.2, 0.01}} {
		covered := 0.0
		for higher := range n / 2 {
			for lower := range n / 2 {
				chance := distuv.Binomial{N: n, P: p[0]}.Prob(float64(higher)) *
					distuv.Binomial{N: float64(n - higher), P: max(1e-300, p[1]/(1-p[0]))}.Prob(float64(lower))
				if e := discordant(Pairs{higher, lower, n - higher - lower}, 0); e.Low <= p[0]-p[1] && p[0]-p[1] <= e.High {
					covered += chance
				}
			}
		}
		if covered < 0.94 {
			t.Errorf("%v: coverage %.3f", p, covered)
		}
	}
}

func TestPairsWithGapsAndTies(t *testing.T) {
	nan, tenth := math.NaN(), 0.1
	a, b := []float64{5, nan, 3, tenth + 0.2, nan, 1, math.Inf(1)}, []float64{1, 2, nan, 0.3, nan, 2, math.Inf(1)}
	m := Measure{Statistic: "mean", Random: true}
	if got := sample(m, a...).Count(sample(m, b...)); got != (Pairs{1, 1, 1}) {
		t.Errorf("counts %+v", got)
	}
	if d := sample(m, a...).Minus(sample(m, b...)); d.N != 3 || d.Value != 1 {
		t.Errorf("difference %+v, want 1 from 3 pairs", d)
	}
	m.Waiting, m.Most = true, 9
	if got := sample(m, a...).Count(sample(m, b...)); got != (Pairs{2, 2, 3}) {
		t.Errorf("counts of waiting times %+v", got)
	}
}

func TestBoundedMeanOfZerosAndOnesIsClopperPearson(t *testing.T) {
	for _, k := range []int{0, 1, 7, 49, 50} {
		values := make([]float64, 50)
		for i := range k {
			values[i] = 40
		}
		got, want := sample(Measure{Statistic: "mean", Random: true, Most: 40}, values...), Proportion(k, 50)
		near(t, "lower end", got.Low, 40*want.Low, 1e-9)
		near(t, "upper end", got.High, 40*want.High, 1e-9)
	}
}

// A population collapses for good with the given chance, at a uniform time, so its share of steps
// collapsed has half that mean. Student's interval lies below it in a quarter of the rarest samples.
func TestARareShareIsCovered(t *testing.T) {
	const trials, n = 2000, 200
	r := rand.New(rand.NewPCG(5, 6))
	for _, chance := range []float64{0.01, 0.02, 0.1, 1} {
		var below, above float64
		for range trials {
			values := make([]float64, n)
			for i := range values {
				if r.Float64() < chance {
					values[i] = r.Float64()
				}
			}
			switch e := sample(Measure{Statistic: "mean", Random: true, Most: 1}, values...); {
			case e.High < chance/2:
				below += 1.0 / trials
			case e.Low > chance/2:
				above += 1.0 / trials
			}
		}
		if below > tail || above > tail || chance == 1 && below+above < 0.02 {
			t.Errorf("with a chance of %g, %.3f of the intervals are below the truth and %.3f above", chance, below, above)
		}
	}
}

// Both samples are 3 or 4, and their medians are all but a toss of a coin.
func TestEqualQuantilesOfWholeNumbersAreSeldomCalledDifferent(t *testing.T) {
	const trials, n = 400, 101
	r, m, called := rand.New(rand.NewPCG(7, 8)), Measure{Statistic: "p50", Random: true}, 0.0
	for range trials {
		a, b := make([]float64, n), make([]float64, n)
		for i := range a {
			a[i], b[i] = float64(3+r.IntN(2)), float64(3+r.IntN(2))
		}
		if d := sample(m, a...).Minus(sample(m, b...)); d.Low > 0 || d.High < 0 {
			called += 1.0 / trials
		}
	}
	if called > 2*tail {
		t.Errorf("%.3f of the differences are called real", called)
	}
}
