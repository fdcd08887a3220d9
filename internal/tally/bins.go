package tally

import "math"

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

// Bins are the counts of consecutive bins. A run adds to thousands of them in turn, so each count
// is one byte, which keeps them all in the cache, and its carry is kept apart.
type Bins struct {
	first   int32
	units   []uint8
	carries []uint32 // in 256s; nil until there is one
}

// NewBins returns the given counts of the bins from first on.
func NewBins(first int32, counts []uint32) Bins {
	b := Bins{first: first}
	if len(counts) > 0 {
		b.units = make([]uint8, len(counts))
	}
	for i, n := range counts {
		b.addAt(i, n)
	}
	return b
}

// AppendCounts returns the arguments of NewBins, without the empty bins at either end.
func (b *Bins) AppendCounts(counts []uint32) (first int32, _ []uint32) {
	from, to := b.used()
	for i := from; i < to; i++ {
		counts = append(counts, b.at(i))
	}
	return b.first + int32(from), counts
}

func (b *Bins) used() (from, to int) {
	for to = len(b.units); to > 0 && b.at(to-1) == 0; {
		to--
	}
	for from < to && b.at(from) == 0 {
		from++
	}
	return from, to
}

func (b *Bins) at(i int) uint32 {
	if b.carries == nil {
		return uint32(b.units[i])
	}
	return b.carries[i]<<8 + uint32(b.units[i])
}

func (b *Bins) addAt(i int, n uint32) {
	n += uint32(b.units[i])
	if b.units[i] = uint8(n); n > math.MaxUint8 {
		b.carry(i, n>>8)
	}
}

func (b *Bins) carry(i int, n uint32) {
	if b.carries == nil {
		b.carries = make([]uint32, len(b.units))
	}
	b.carries[i] += n
}

// cover makes room for the bins from low to high. It grows by a margin, since the next block of
// replicates will reach a little further.
func (b *Bins) cover(low, high int32) {
	if b.units == nil {
		b.first = low
	} else if low >= b.first && int(high-b.first) < len(b.units) {
		return
	}
	first, last := b.first, b.first+int32(len(b.units))-1
	margin := (max(high, last) - min(low, first)) / 3
	if low < first || b.units == nil {
		first = max(low-margin, 0)
	}
	if high > last {
		last = high + margin
	}
	if b.carries != nil {
		b.carries = widen(b.carries, b.first-first, last-first+1)
	}
	b.first, b.units = first, widen(b.units, b.first-first, last-first+1)
}

func widen[T any](x []T, before, size int32) []T {
	wide := make([]T, size)
	copy(wide[before:], x)
	return wide
}

// count adds magnitudes whose least and greatest are given.
func (b *Bins) count(x []float64, low, high float64) {
	if b.cover(binOf(low), binOf(high)); binOf(low) == binOf(high) {
		b.addAt(int(binOf(low)-b.first), uint32(len(x)))
		return
	}
	units, offset := b.units, uint64(half)-uint64(b.first)<<binShift
	for _, v := range x {
		i := (math.Float64bits(v) + offset) >> binShift
		if units[i]++; units[i] == 0 {
			b.carry(int(i), 1)
		}
	}
}

func (b *Bins) merge(o *Bins) {
	from, to := o.used()
	if from == to {
		return
	}
	b.cover(o.first+int32(from), o.first+int32(to-1))
	for i, shift := from, int(o.first-b.first); i < to; i++ {
		b.addAt(i+shift, o.at(i))
	}
}
