package fit_test

import (
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/study/studytest"
)

var coverageSeries = flag.Int("coverage", 0, "measure coverage in full, with this many series of each model and length")

// known is a model with true parameters.
type known struct {
	name, next string
	names      []string
	truth      []float64
}

var knownModels = []known{
	{"Ricker, lognormal", rickerNext, []string{"r", "K", "s"}, []float64{0.6, 100, 0.2}},
	{"logistic, normal", "max(0, normal(N + r * N * (1 - N / K), s * N))", []string{"r", "K", "s"}, []float64{0.5, 100, 0.1}},
	{"Ricker, Poisson", "poisson(N * exp(r * (1 - N / K)))", []string{"r", "K"}, []float64{0.8, 100}},
	{"Ricker, negative binomial", "negbin(N * exp(r * (1 - N / K)), size)", []string{"r", "K", "size"}, []float64{0.8, 100, 10}},
	{"binomial with releases", "binomial(N, p) + 10", []string{"p"}, []float64{0.7}},
}

// fitted returns a scenario that fits the model to one of its own seeded series, from starting values that are 30% off.
func (k known) fitted(t testing.TB, steps, replicate int) string {
	parameters := func(factor float64) string {
		var list []string
		for i, name := range k.names {
			list = append(list, fmt.Sprintf("%s: %g", name, factor*k.truth[i]))
		}
		return strings.Join(list, ", ")
	}
	s := studytest.Load(t, fmt.Sprintf("parameters: {%s}\nstages: {N: 10}\nnext:\n  N: %s\nsimulation: {steps: %d, replicates: %d}\nrecord: N", parameters(1), k.next, steps, replicate)).Scenario
	course, err := engine.Trace(t.Context(), s, s.Arms(0)[0], replicate)
	if err != nil {
		t.Fatal(err)
	}
	return text(parameters(0.7), k.next, course.Values[0], "estimate: ["+strings.Join(k.names, ", ")+"]")
}

// coverage returns the share of intervals that hold each true value, among those that have an estimate, and how many have none.
func (k known) coverage(t *testing.T, steps, series int) (shares []float64, without []int) {
	shares, without = make([]float64, len(k.names)), make([]int, len(k.names))
	for replicate := 1; replicate <= series; replicate++ {
		run := studytest.Run(t, k.fitted(t, steps, replicate))
		for i, name := range k.names {
			if math.IsNaN(value(t, run, "fit.estimate["+name+"]")) {
				without[i]++
			} else if !(value(t, run, "fit.lower["+name+"]") > k.truth[i] || value(t, run, "fit.upper["+name+"]") < k.truth[i]) {
				shares[i]++
			}
		}
	}
	for i := range shares {
		shares[i] /= float64(series - without[i])
	}
	return shares, without
}

// With -coverage, this prints the table in docs/fitting.md.
func TestIntervalsCover(t *testing.T) {
	series, lengths, models := 200, []int{20}, knownModels[:1]
	if *coverageSeries > 0 {
		series, lengths, models = *coverageSeries, []int{20, 50}, knownModels
	}
	for _, k := range models {
		for _, steps := range lengths {
			shares, without := k.coverage(t, steps, series)
			t.Logf("%s, %d steps: %v covered %.3f, without an estimate %v", k.name, steps, k.names, shares, without)
			for i, share := range shares {
				studytest.Near(t, k.name+": "+k.names[i], share, 0.95, 0.02+2*math.Sqrt(0.95*0.05/float64(series)))
			}
		}
	}
}

// BenchmarkFit100Points reads, fits and profiles a series of 100 points, as runner run does.
func BenchmarkFit100Points(b *testing.B) {
	sum := known{"binomial plus Poisson", "binomial(N, p) + poisson(m)", []string{"p", "m"}, []float64{0.7, 3000}}
	for _, k := range append(knownModels, sum) {
		scenario := k.fitted(b, 99, 1)
		b.Run(k.name, func(b *testing.B) {
			for b.Loop() {
				studytest.Run(b, scenario)
			}
		})
	}
}

// A series that only wanders about K overstates the pull towards K, as any short autoregression does.
// This keeps the warning in docs/fitting.md true.
func TestWeakRegulationIsCoveredLess(t *testing.T) {
	if *coverageSeries == 0 {
		t.Skip("it needs -coverage")
	}
	weak := known{"Ricker, starting at K", rickerNext, []string{"r", "K", "s"}, []float64{0.2, 10, 0.2}}
	for _, steps := range []int{20, 50} {
		shares, without := weak.coverage(t, steps, *coverageSeries)
		t.Logf("%s, %d steps: %v covered %.3f, without an estimate %v", weak.name, steps, weak.names, shares, without)
		if shares[0] < 0.85 || shares[0] > 0.96 {
			t.Errorf("r is covered in %.3f", shares[0])
		}
	}
}
