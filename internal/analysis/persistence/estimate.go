package persistence

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.com/redd/internal/analysis/risk"
)

// A fit is the model estimated from a series.
type fit struct {
	raw   population   // from the regression alone
	best  population   // corrected for bias
	draws []population // one for each bootstrap replicate
	// unregulated is the share of replicates that need no density dependence to match the series.
	unregulated float64
}

func (b *bootstrap) fit(ctx context.Context, seed uint64, replicates int) (*fit, error) {
	solved, err := b.run(ctx, seed, replicates)
	if err != nil {
		return nil, err
	}
	f := &fit{raw: b.population(b.start())}
	for _, c := range solved {
		p := b.population(c)
		if !p.regulated() {
			f.unregulated++
		} else if c.memory == leastMemory {
			// Any faster return to K, with noise to match, would leave the same counts.
			p.r, p.variance = math.Inf(1), math.Inf(1)
		}
		f.draws = append(f.draws, p)
	}
	f.unregulated /= float64(replicates)
	median := func(of func(population) float64) float64 {
		return stat.Quantile(0.5, stat.Empirical, f.sorted(of), nil)
	}
	f.best = population{median(growthOf), median(capacityOf), median(varianceOf)}
	return f, nil
}

func (p population) regulated() bool { return p.r > 0 && !math.IsInf(p.capacity, 1) }

// failure says why the series gives no estimate, or is "".
func (f *fit) failure() string {
	switch {
	case f.unregulated >= 0.5 || !f.best.regulated():
		return "the series shows no return towards a carrying capacity, so this model cannot be estimated"
	case math.IsInf(f.best.r, 1):
		return "successive counts are unrelated, so r cannot be estimated: they are too far apart, or mostly counting error"
	}
	return ""
}

// logTimeAt returns logTimeOf for a population whose K is known from elsewhere.
func logTimeAt(capacity float64) func(population) float64 {
	return func(p population) float64 { return logTimeOf(population{p.r, capacity, p.variance}) }
}

func growthOf(p population) float64   { return p.r }
func capacityOf(p population) float64 { return p.capacity }
func varianceOf(p population) float64 { return p.variance }

// logTimeOf is logMeanTime, continued to the limits that a bootstrap replicate may take.
func logTimeOf(p population) float64 {
	switch {
	case p.r <= 0:
		return math.Inf(-1)
	case math.IsInf(p.capacity, 1) || math.IsInf(p.r, 1):
		return math.Inf(1)
	}
	return p.logMeanTime()
}

func (f *fit) sorted(of func(population) float64) []float64 {
	values := make([]float64, len(f.draws))
	for i, p := range f.draws {
		values[i] = of(p)
	}
	slices.Sort(values)
	return values
}

// estimate returns a function of the parameters with its confidence interval.
func (f *fit) estimate(of func(population) float64, level float64) risk.Estimate {
	values := f.sorted(of)
	// The truth ranks among n draws like one more of them, so it lies below the kth with probability k/(n + 1).
	k := max(int(float64(len(values)+1)*(1-level)/2+1e-9), 1)
	return risk.Estimate{Value: of(f.best), Lower: values[k-1], Upper: values[len(values)-k]}
}
