package persistence

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// A summary is what the estimator takes from a series: the regression of each log count on the one
// before. Near K, log size is an Ornstein-Uhlenbeck process, for which this is maximum likelihood.
type summary struct {
	mean   float64 // of the log counts after the first
	memory float64 // the share of a deviation that is left after a typical gap
	logSD  float64 // of the residual over a typical gap
}

// The memory is kept above exp(−4), since counts that forget faster say nothing more about r.
const leastMemory = 0.018315638888734179

// A design holds the times of a series and the weights of its regression.
type design struct {
	gaps    []float64 // in generations
	typical float64   // their median
	// reach and weights say how far a deviation decays over each gap and how precisely that is
	// seen, relative to a typical gap. Both are 1 for evenly spaced counts.
	reach, weights []float64
}

// newDesign weights the gaps for the memory that the log counts show, by iterated least squares.
func newDesign(gaps, logs []float64) *design {
	d := &design{gaps: gaps, reach: make([]float64, len(gaps)), weights: make([]float64, len(gaps))}
	d.typical = stat.Quantile(0.5, stat.Empirical, slices.Sorted(slices.Values(gaps)), nil)
	memory := 0.5
	for range 8 {
		rate := -math.Log(memory) / d.typical
		for i, gap := range gaps {
			d.reach[i] = decayed(rate, gap) / decayed(rate, d.typical)
			d.weights[i] = d.reach[i] * d.reach[i] * decayed(2*rate, d.typical) / decayed(2*rate, gap)
		}
		memory = min(max(d.summarise(logs).memory, leastMemory), 1)
	}
	return d
}

// decayed returns the integral of exp(−rate s) from 0 to t.
func decayed(rate, t float64) float64 {
	if rate == 0 {
		return t
	}
	return -math.Expm1(-rate*t) / rate
}

func (d *design) summarise(logs []float64) summary {
	var total, sum, x, y, xx, xy, yy float64
	for i, w := range d.weights {
		size, change := logs[i]-logs[0], (logs[i+1]-logs[i])/d.reach[i]
		total += logs[i+1]
		sum += w
		x += w * size
		y += w * change
		xx += w * size * size
		xy += w * size * change
		yy += w * change * change
	}
	xx, xy, yy = xx-x*x/sum, xy-x*y/sum, yy-y*y/sum
	n := float64(len(d.gaps))
	return summary{mean: total / n, memory: 1 + xy/xx, logSD: math.Log((yy-xy*xy/xx)/(n-2)) / 2}
}

// leverage returns how far the mean log count moves if every typical gap adds 1 to log size.
func (d *design) leverage(memory float64) float64 {
	rate := -math.Log(memory) / d.typical
	var t, sum float64
	for _, gap := range d.gaps {
		t += gap
		sum += decayed(rate, t)
	}
	return sum / decayed(rate, d.typical) / float64(len(d.gaps))
}
