package persistence

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

var coverageSeries = flag.Int("coverage", 0, "measure coverage with this many series for each setting")

// eulerSeries simulates the model in its Ito form by small Euler steps, which shares nothing with the
// bootstrap's scheme. It starts again if the population dies out, as nobody would analyse that series.
func eulerSeries(rng *rand.Rand, p population, times []float64) []float64 {
	const h = 0.01
	x, counts := p.capacity, make([]float64, 0, len(times))
	for t := times[0] - 20; len(counts) < len(times); t += h {
		if t > times[len(counts)]-h/2 {
			counts = append(counts, x)
		}
		x += (p.r*(1-x/p.capacity)+p.variance/2)*x*h + math.Sqrt((p.variance*x*x+x)*h)*rng.NormFloat64()
		if x <= 0 {
			return eulerSeries(rng, p, times)
		}
	}
	return counts
}

type setting struct {
	truth         population
	counts        int
	uneven, index bool
}

// A tally sums up the series that gave an estimate, since only their intervals are ever shown.
type tally struct {
	estimated   float64    // their share of all series
	covered     [4]float64 // the share of intervals that held the true r, K, variance and mean time
	bounded     float64    // the share of intervals for the mean time that have both limits
	rawR, bestR float64    // medians over all series
}

func measure(t *testing.T, s setting, series, replicates int) tally {
	rng := rand.New(rand.NewPCG(1, 2))
	times := make([]float64, s.counts)
	for i := 1; i < len(times); i++ {
		times[i] = times[i-1] + 1
		if s.uneven {
			times[i] += float64(rng.IntN(3))
		}
	}
	logTime := logTimeOf
	if s.index {
		logTime = logTimeAt(s.truth.capacity)
	}
	var result tally
	var raw, best []float64
	for i := range series {
		f, err := newBootstrap(times, eulerSeries(rng, s.truth, times), s.index).fit(t.Context(), uint64(i), replicates)
		if err != nil {
			t.Fatal(err)
		}
		raw, best = append(raw, f.raw.r), append(best, f.best.r)
		if f.failure() != "" {
			continue
		}
		result.estimated++
		for k, of := range []func(population) float64{growthOf, capacityOf, varianceOf, logTime} {
			e, truth := f.estimate(of, 0.95), of(s.truth)
			if e.Lower <= truth && truth <= e.Upper {
				result.covered[k]++
			}
			if k == 3 && !math.IsInf(e.Upper-e.Lower, 0) {
				result.bounded++
			}
		}
	}
	floats.Scale(1/result.estimated, result.covered[:])
	result.bounded /= result.estimated
	result.estimated /= float64(series)
	slices.Sort(raw)
	slices.Sort(best)
	result.rawR, result.bestR = raw[series/2], best[series/2]
	return result
}

func TestIntervalsCoverAndBiasIsRemoved(t *testing.T) {
	got := measure(t, setting{truth: population{0.3, 1000, 0.05}, counts: 40}, 300, 39)
	for k, name := range []string{"r", "K", "variance", "mean time"} {
		// Three standard errors of a share of 300.
		if math.Abs(got.covered[k]-0.95) > 0.038 {
			t.Errorf("the interval of %s covers %.3f", name, got.covered[k])
		}
	}
	if math.Abs(got.bestR-0.3) > 0.035 || got.rawR < 0.35 {
		t.Errorf("median r is %.3f before correction and %.3f after; the truth is 0.3", got.rawR, got.bestR)
	}
}

// TestCoverageTable prints the table in docs/persistence.md.
func TestCoverageTable(t *testing.T) {
	if *coverageSeries == 0 {
		t.Skip("takes minutes; run with -coverage 1000")
	}
	for _, s := range []setting{
		{truth: population{0.3, 1000, 0.05}, counts: 15},
		{truth: population{0.3, 1000, 0.05}, counts: 40},
		{truth: population{0.3, 1000, 0.05}, counts: 100},
		{truth: population{0.3, 1000, 0.05}, counts: 40, uneven: true},
		{truth: population{1, 1000, 0.2}, counts: 40},
		{truth: population{0.3, 100, 0.3}, counts: 40},
		{truth: population{0.1, 20, 0.05}, counts: 40},
		{truth: population{0.5, 1e6, 0.1}, counts: 40, index: true},
	} {
		t.Logf("%+v: %.3f", s, measure(t, s, *coverageSeries, 199))
	}
}
