package tally

import (
	"math"
	"slices"

	"example.com/redd/internal/results"
)

// Histogram counts values finely enough to give every order statistic within 0.5%. Counts are
// whole numbers, so histograms merge exactly and in any order.
type Histogram struct {
	Negative, Positive Bins
	Zeros              uint32
}

// Merge adds the counts of another histogram.
func (h *Histogram) Merge(o *Histogram) {
	h.Negative.merge(&o.Negative)
	h.Positive.merge(&o.Positive)
	h.Zeros += o.Zeros
}

// Block returns the defined values of a block of replicates, which it may copy into scratch, and their moments.
func Block(x, scratch []float64) ([]float64, Moments) {
	if m := momentsOf(x); Finite(m.Sum) { // one undefined value would have spoilt it
		return x, m
	}
	x = keepFinite(scratch[:len(x)], x)
	return x, momentsOf(x)
}

// Add counts the finite values of a block, whose moments are m.
func (h *Histogram) Add(x []float64, m Moments) {
	switch {
	case m.N == 0:
	case m.Low > 0:
		h.Positive.count(x, m.Low, m.High)
	default:
		h.Zeros += uint32(len(x) - h.Positive.countSide(x, m.High, 0) - h.Negative.countSide(x, -m.Low, 1<<63))
	}
}

// countSide counts the values that have the given sign bit and are not 0, and returns their number.
// high is their greatest magnitude. The loop has no branch that depends on the data.
func (b *Bins) countSide(x []float64, high float64, sign uint64) (total int) {
	if high <= 0 {
		return 0
	}
	var side [256]float64
	for chunk := range slices.Chunk(x, len(side)) {
		kept, least := 0, uint64(math.MaxUint64)
		for _, v := range chunk {
			bits := math.Float64bits(v) ^ sign
			side[uint8(kept)] = math.Float64frombits(bits)
			least = min(least, bits-1) // 0 and the other sign become very large
			if int64(bits) > 0 {
				kept++
			}
		}
		if total += kept; kept > 0 {
			b.count(side[:kept], math.Float64frombits(least+1), high)
		}
	}
	return total
}

// Stats summarises the counted values, whose moments are m.
func (h *Histogram) Stats(m Moments) results.Stats {
	s := m.Stats()
	if s.N == 0 || s.Min == s.Max {
		return s
	}
	ranks := quantileRanks(s.N)
	sorted := ranks
	slices.Sort(sorted[:])
	var found, at [len(ranks)]float64
	next, seen := 0, int64(0)
	pass := func(n uint32, centre float64) {
		for seen += int64(n); next < len(sorted) && sorted[next] < seen; next++ {
			found[next] = snap(centre, s.Min, s.Max)
		}
	}
	for i := range slices.Backward(h.Negative.units) {
		pass(h.Negative.at(i), -centreOf(h.Negative.first+int32(i)))
	}
	pass(h.Zeros, 0)
	for i := 0; next < len(sorted) && i < len(h.Positive.units); i++ {
		if n := h.Positive.at(i); seen+int64(n) <= sorted[next] {
			seen += int64(n)
		} else {
			pass(n, centreOf(h.Positive.first+int32(i)))
		}
	}
	for i, rank := range ranks {
		at[i] = found[slices.Index(sorted[:], rank)]
	}
	s.Quantiles = interpolate(s.N, at)
	return s
}

// snap moves the centre of a bin to the lowest or highest value, if that is as good for everything
// in the bin. A release of 200,000 then reads 200,000, and not 199,680.
func snap(centre, low, high float64) float64 {
	if centre <= low || centre >= high || centre == 0 {
		return min(max(centre, low), high)
	}
	bin := binOf(centre)
	inner := math.Copysign(math.Float64frombits(uint64(bin)<<binShift-half), centre)
	outer := math.Copysign(math.Float64frombits(uint64(bin)<<binShift+half), centre)
	from, to := max(min(inner, outer), low), min(max(inner, outer), high)
	switch {
	case to-from > 0.005*min(math.Abs(from), math.Abs(to)):
	case to == high:
		return high
	case from == low:
		return low
	}
	return centre
}
