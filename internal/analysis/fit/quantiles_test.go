package fit_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/redd/internal/study/studytest"
)

// In the regression of log growth on size, the confidence that K is below k is that of a t test of
// the line's height at k (Fieller's method), and the sd has its limits from chi-squared.
func TestDrawsFollowTheLimitsAtEveryLevel(t *testing.T) {
	series := []float64{100, 125, 138, 175, 190, 245, 270, 340, 365, 450, 520}
	w := regress(series)
	mean, spread := stat.PopMeanVariance(series[:len(series)-1], nil)
	const n = 10000
	run, drawn := replicates(t, text("r: 0.3, K: 1000, s: 0.2", rickerNext, series, rickerFit)+drawnParameters+
		"simulation: {steps: 1, replicates: 10000, sampling: latin_hypercube}")
	below := func(i int, limit float64) float64 {
		return float64(len(slices.DeleteFunc(slices.Clone(drawn[i]), func(x float64) bool { return x >= limit }))) / n
	}
	for _, times := range []float64{0.4, 0.7, 1, 1.5, 3, 10, 100} {
		k := times * w.k
		se := w.sigma * math.Sqrt((1+(k-mean)*(k-mean)/spread)/(w.n-2))
		want := distuv.StudentsT{Sigma: 1, Nu: w.n - 2}.CDF(-w.r * (1 - k/w.k) / se)
		studytest.Near(t, fmt.Sprint("K below ", k), below(1, k), want, 0.015)
	}
	for _, times := range []float64{0.8, 0.999, 1.001, 1.1, 1.3, 2} {
		want := distuv.ChiSquared{K: w.n - 2}.Survival(w.n / (times * times))
		studytest.Near(t, fmt.Sprint("s below its estimate times ", times), below(2, times*w.sigma), want, 0.015)
	}
	if !strings.Contains(strings.Join(run.Warnings, "\n"), "stands for no limit") {
		t.Errorf("warnings: %q", run.Warnings)
	}
}
