package tally

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// The values are those of R's quantile(c(1:9, 20), c(.025, .05, .25, .5, .75, .95, .975)), worked by hand.
func TestExactQuantilesAreType7(t *testing.T) {
	s := Exact([]float64{20, 3, math.NaN(), 1, 9, 5, 2, 8, math.Inf(1), 4, 7, 6})
	for i, want := range []float64{1.225, 1.45, 3.25, 5.5, 7.75, 15.05, 17.525} {
		if math.Abs(s.Quantiles[i]-want) > 1e-12 {
			t.Errorf("quantile %d is %v, want %v", i, s.Quantiles[i], want)
		}
	}
	if s.N != 10 || s.Mean != 6.5 {
		t.Errorf("got %+v", s)
	}
	if s := Exact([]float64{math.NaN()}); s.N != 0 || !math.IsNaN(s.Mean) {
		t.Errorf("of nothing, got %+v", s)
	}
}

func samples() map[string][]float64 {
	r, all := rand.New(rand.NewPCG(1, 2)), map[string][]float64{}
	for name, draw := range map[string]func(i int) float64{
		"lognormal": func(int) float64 { return math.Exp(20 * r.NormFloat64()) },
		"signed":    func(int) float64 { return 3 + 10*r.NormFloat64() },
		"counts":    func(int) float64 { return math.Floor(3 * r.ExpFloat64()) },
		"two sizes": func(int) float64 { return 80_000 + 120_000*float64(r.IntN(2)) },
		"offset":    func(int) float64 { return 1e9 + r.Float64() },
		"falling":   func(i int) float64 { return -float64(i) },
	} {
		for i := range 5001 {
			all[name] = append(all[name], draw(i))
		}
	}
	return all
}

func TestAgainstSorting(t *testing.T) {
	for name, x := range samples() {
		var halves [2]Histogram
		var moments Moments
		for i, block := range slices.Collect(slices.Chunk(x, 256)) {
			values, m := Block(block, make([]float64, 256))
			halves[i%2].Add(values, m)
			moments.Merge(m)
		}
		halves[0].Merge(&halves[1])
		exact, binned, sorted := Exact(x), halves[0].Stats(moments), slices.Sorted(slices.Values(x))
		for i, rank := range []int{125, 250, 1250, 2500, 3750, 4750, 4875} {
			want, allowed := sorted[rank], 0.005
			if name == "counts" || name == "two sizes" {
				allowed = 0
			}
			if math.Abs(exact.Quantiles[i]-want) > 1e-12*math.Abs(want) || math.Abs(binned.Quantiles[i]-want) > allowed*math.Abs(want) {
				t.Errorf("%s: rank %d is %v, but exact gives %v and the histogram %v", name, rank, want, exact.Quantiles[i], binned.Quantiles[i])
			}
		}
		mean, sd := stat.MeanStdDev(x, nil)
		if math.Abs(exact.Mean/mean-1) > 1e-12 || math.Abs(exact.SD/sd-1) > 1e-6 || binned.Mean != exact.Mean || binned.SD != exact.SD {
			t.Errorf("%s: want %v ± %v, got %+v and %+v", name, mean, sd, exact, binned)
		}
	}
}
