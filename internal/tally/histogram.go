package tally

import (
	"math"
	"slices"

	"example.com/redd/internal/results"
	"example.com/redd/internal/vec"
)

// A value's bin is its magnitude rounded to 8 significant bits, which moves it by at most 1/256,
// or 0.39%. Whole numbers up to 256 stay as they are.
const (
	binShift = 52 - 7
	half     = 1 << (binShift - 1)
)

func binOf(x float64) int32 { return int32((math.Float64bits(x)&^(1<<63) + half) >> binShift) }

func centreOf(bin int32) float64 {
	return min(math.Float64frombits(uint64(bin)<<binShift), math.MaxFloat64)
}

// Histogram counts values finely enough to give every order statistic within 0.5%. Counts are
// whole numbers, so histograms merge exactly and in any order.
type Histogram struct {
	Negative, Positive Bins
	Zeros              uint32
}

// Bins are the counts of consecutive bins.
type Bins struct {
	First  int32
	Counts []uint32
}

// cover makes room for the bins from low to high. It grows by a margin, since the next block of
// replicates will reach a little further.
func (b *Bins) cover(low, high int32) {
	if b.Counts == nil {
		b.First = low
	} else if low >= b.First && int(high-b.First) < len(b.Counts) {
		return
	}
	last := b.First + int32(len(b.Counts)) - 1
	margin := (max(high, last) - min(low, b.First)) / 4
	first := b.First
	if low < b.First || b.Counts == nil {
		first = max(low-margin, 0)
	}
	if high > last {
		last = high + margin
	}
	counts := make([]uint32, last-first+1)
	copy(counts[b.First-first:], b.Counts)
	b.First, b.Counts = first, counts
}

func (b *Bins) add(bin int32, n uint32) {
	if i := int(bin - b.First); i < 0 || i >= len(b.Counts) {
		b.cover(bin, bin)
	}
	b.Counts[bin-b.First] += n
}

func (b *Bins) merge(o Bins) {
	if len(o.Counts) == 0 {
		return
	}
	b.cover(o.First, o.First+int32(len(o.Counts))-1)
	counts := b.Counts[o.First-b.First:][:len(o.Counts)]
	for i, n := range o.Counts {
		counts[i] += n
	}
}

// Merge adds the counts of another histogram.
func (h *Histogram) Merge(o *Histogram) {
	h.Negative.merge(o.Negative)
	h.Positive.merge(o.Positive)
	h.Zeros += o.Zeros
}

// Block returns the defined values of a block of replicates, which it may copy into scratch, and their moments.
func Block(x, scratch []float64) ([]float64, Moments) {
	if len(x)%vec.Width != 0 || !vec.Within(x, -math.MaxFloat64, math.MaxFloat64) {
		kept := 0
		for _, v := range x {
			if scratch[kept] = v; Finite(v) {
				kept++
			}
		}
		x = scratch[:kept]
	}
	return x, momentsOf(x)
}

// Add counts finite values, whose moments are m.
func (h *Histogram) Add(x []float64, m Moments) {
	switch {
	case m.N == 0:
	case m.Low == m.High:
		h.addOne(m.Low, uint32(m.N))
	case m.Low > 0:
		h.Positive.cover(binOf(m.Low), binOf(m.High))
		counts, offset := h.Positive.Counts, uint64(half)-uint64(h.Positive.First)<<binShift
		for _, v := range x {
			counts[(math.Float64bits(v)+offset)>>binShift]++
		}
	default:
		for _, v := range x {
			h.addOne(v, 1)
		}
	}
}

func (h *Histogram) addOne(x float64, n uint32) {
	switch {
	case x > 0:
		h.Positive.add(binOf(x), n)
	case x < 0:
		h.Negative.add(binOf(x), n)
	default:
		h.Zeros += n
	}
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
	for i, n := range slices.Backward(h.Negative.Counts) {
		pass(n, -centreOf(h.Negative.First+int32(i)))
	}
	pass(h.Zeros, 0)
	for i, n := range h.Positive.Counts {
		if next < len(sorted) && seen+int64(n) <= sorted[next] {
			seen += int64(n)
		} else {
			pass(n, centreOf(h.Positive.First+int32(i)))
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
