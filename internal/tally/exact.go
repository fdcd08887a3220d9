// Package tally summarises values over replicates: exactly where all of them are kept, and in
// bounded memory where they are not.
package tally

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"example.com/redd/internal/results"
)

func undefined() results.Stats {
	nan := math.NaN()
	return results.Stats{Mean: nan, SE: nan, SD: nan, Min: nan, Max: nan, Quantiles: [7]float64{nan, nan, nan, nan, nan, nan, nan}}
}

// Finite reports whether x is defined. An infinite value is as undefined as NaN: it comes from a
// division by zero or the log of one.
func Finite(x float64) bool { return x-x == 0 }

// keepFinite copies the defined values of x into dst, which is as long, and returns them.
func keepFinite(dst, x []float64) []float64 {
	kept := 0
	for _, v := range x {
		if dst[kept] = v; Finite(v) {
			kept++
		}
	}
	return dst[:kept]
}

// copies holds the columns that Exact reorders. Fresh memory would cost as much as the reordering.
var copies = sync.Pool{New: func() any { return new([]float64) }}

// Exact summarises the defined values. Its quantiles are R's type 7.
func Exact(values []float64) results.Stats {
	scratch := copies.Get().(*[]float64)
	defer copies.Put(scratch)
	*scratch = slices.Grow((*scratch)[:0], len(values))
	x := keepFinite((*scratch)[:len(values)], values)
	var m Moments
	for chunk := range slices.Chunk(x, 256) {
		m.Merge(momentsOf(chunk))
	}
	s := m.Stats()
	if s.N == 0 || s.Min == s.Max {
		return s
	}
	ranks := quantileRanks(s.N)
	selectRanks(x, 0, ranks[:], 2*bits.Len(uint(len(x))))
	var at [len(ranks)]float64
	for i, rank := range ranks {
		at[i] = x[rank]
	}
	s.Quantiles = interpolate(s.N, at)
	return s
}

// quantileRanks returns, for each level, the two ranks from 0 that its quantile lies between.
func quantileRanks(n int64) (ranks [2 * len(results.Levels)]int64) {
	for i, p := range results.Levels {
		below := int64(float64(n-1) * p)
		ranks[2*i], ranks[2*i+1] = below, min(below+1, n-1)
	}
	return ranks
}

// interpolate returns the quantiles, given the values at quantileRanks.
func interpolate(n int64, at [2 * len(results.Levels)]float64) (q [len(results.Levels)]float64) {
	for i, p := range results.Levels {
		h := float64(float64(n-1) * p)
		if q[i], h = at[2*i], h-math.Floor(h); at[2*i] != at[2*i+1] {
			q[i] = float64((1-h)*at[2*i]) + float64(h*at[2*i+1])
		}
	}
	return q
}

// selectRanks reorders x, whose first element has rank offset, so that each of the given ranks
// holds what it would if x were sorted. That is several times faster than sorting.
func selectRanks(x []float64, offset int64, ranks []int64, depth int) {
	end := offset + int64(len(x))
	if !slices.ContainsFunc(ranks, func(r int64) bool { return offset <= r && r < end }) {
		return
	}
	if len(x) <= 12 || depth == 0 {
		slices.Sort(x)
		return
	}
	a, b, c := x[len(x)/4], x[len(x)/2], x[3*len(x)/4]
	pivot := max(min(a, b), min(max(a, b), c))
	below := partition(x, pivot)
	above := below
	if below < len(x)/8 { // many values may equal the pivot, as in a metric that is 0 or 1
		above += partition(x[below:], math.Nextafter(pivot, math.Inf(1)))
	}
	selectRanks(x[:below], offset, ranks, depth-1)
	selectRanks(x[above:], offset+int64(above), ranks, depth-1)
}

// partition moves the values below a pivot to the front and counts them, without a branch that
// depends on the data.
func partition(x []float64, pivot float64) (below int) {
	for i, v := range x {
		x[i], x[below] = x[below], v
		step := 0
		if v < pivot {
			step = 1
		}
		below += step
	}
	return below
}
