package draw

import (
	"encoding/binary"
	"math"
	"math/bits"

	"example.com/redd/internal/vec"
)

// BatchLanes is the most lanes that a Batch takes at once: a lane's number fits a byte,
// and the columns stay in the first-level cache.
const BatchLanes = 256

// A Batch is the scratch space of the vector samplers, which need simd.Enabled.
// Each fills out, whose length is a multiple of vec.Width up to BatchLanes, for consecutive replicates from the site's on.
//
// A sampler does its common case for all lanes at once and marks those that need more. Only their numbers
// are packed into a list for the next kernel, which fetches what it needs of them.
type Batch struct {
	n, p [BatchLanes]float64 //nolint:unused // the kernels use them
	u, v [BatchLanes]float64
	// The list has room for the padding that the filter adds.
	list  [BatchLanes + vec.Width]uint8
	every [BatchLanes]uint8 // 0, 1, 2, …

	marks        markSet // by position in the list
	drawn, large markSet // by lane: the outcome is uncertain; its mean calls for rejection

	key                  uint64
	first, step, attempt uint32

	recent [8]firstAttempt
	oldest int
}

// A firstAttempt holds the uniform numbers of a site's first candidates. Every policy needs the same
// ones in turn, since all meet the same chance.
type firstAttempt struct {
	site  Site
	lanes int
	u, v  [BatchLanes]float64
}

// A markSet has one bit for each lane.
type markSet [BatchLanes / 8]uint8

// NewBatch returns a batch that is ready for use.
func NewBatch() *Batch {
	b := new(Batch)
	for i := range b.every {
		b.every[i] = uint8(i)
	}
	return b
}

func (b *Batch) start(s Site, out []float64) {
	if len(out) > BatchLanes || len(out)%vec.Width != 0 {
		panic("draw: a batch cannot take this number of lanes")
	}
	b.key, b.first, b.step, b.attempt = s.Key, s.Replicate, s.Step, 0
}

// choose lists those of the first count lanes that are marked, and returns their number.
func (b *Batch) choose(marks *markSet, count int) int {
	return filterAVX2(&b.list[0], &b.every[0], &marks[0], count/8)
}

// narrow keeps those of the count listed lanes that the last kernel marked, and returns their number.
func (b *Batch) narrow(count int) int {
	last := (count - 1) / 8
	b.marks[last] &= 0xff >> (-count & 7) // the rest are padding
	return filterAVX2(&b.list[0], &b.list[0], &b.marks[0], last+1)
}

// Uniform is Site.Uniform for each lane.
func (b *Batch) Uniform(out []float64, s Site) {
	b.start(s, out)
	uniformAVX2(b, &out[0], len(out))
}

// Normal is Site.Normal for each lane.
func (b *Batch) Normal(out []float64, s Site) {
	b.Uniform(b.u[:len(out)], s)
	b.normalScores(out)
}

// normalScores is NormalScore for each lane of the column u.
func (b *Batch) normalScores(out []float64) {
	normalCentreAVX2(b, &out[0], len(out))
	count := b.choose(&b.marks, len(out))
	if count == 0 {
		return
	}
	normalTailListedAVX2(b, &out[0], count)
	for _, lane := range b.list[:b.narrow(count)] {
		out[lane] = NormalScore(b.u[lane])
	}
}

// Binomial is Site.Binomial for each lane, after rounding n. It gives 0 where n is 0, and
// otherwise NaN for arguments out of range. They are operands as in package vec.
func (b *Batch) Binomial(out []float64, s Site, n, p []float64) {
	b.start(s, out)
	mustCover(n, out)
	mustCover(p, out)
	surveyBinomialAVX2(b, out, n, p)
	b.count(out)
}

// Poisson is Site.Poisson for each lane, or NaN for a mean out of range.
func (b *Batch) Poisson(out []float64, s Site, mean []float64) {
	b.start(s, out)
	mustCover(mean, out)
	surveyPoissonAVX2(b, out, mean)
	b.count(out)
}

func mustCover(operand, out []float64) {
	if !vec.Covers(operand, len(out)) {
		panic("draw: an operand is too short")
	}
}

// count draws the surveyed lanes. A listed lane costs about a third more than a consecutive one,
// so a method that most lanes need runs over them all, before the other method puts its own lanes right.
func (b *Batch) count(out []float64) {
	var small, notLarge markSet
	var smalls, larges int
	for i := 0; i < len(out)/8; i += 2 {
		drawn, large := binary.LittleEndian.Uint16(b.drawn[i:]), binary.LittleEndian.Uint16(b.large[i:])
		binary.LittleEndian.PutUint16(small[i:], drawn&^large)
		binary.LittleEndian.PutUint16(notLarge[i:], ^large)
		smalls, larges = smalls+bits.OnesCount16(drawn&^large), larges+bits.OnesCount16(large)
	}
	most := len(out) * 3 / 4
	switch {
	case larges > most:
		b.proposeAll(out)
		if larges < len(out) {
			for i := range b.marks {
				b.marks[i] &= b.large[i]
			}
			b.invertListed(out, &notLarge)
		}
		b.settle(out, b.choose(&b.marks, len(out)))
		return
	case smalls > most && larges == 0:
		invertAVX2(b, &out[0], len(out))
	case smalls > 0:
		b.invertListed(out, &small)
	}
	if larges > 0 {
		b.settle(out, b.proposeListed(out, b.choose(&b.large, len(out))))
	}
}

// proposeAll makes the first candidate for every lane.
func (b *Batch) proposeAll(out []float64) {
	site := Site{b.key, b.first, b.step}
	for i := range b.recent {
		if r := &b.recent[i]; r.site == site && r.lanes == len(out) {
			copy(b.u[:], r.u[:len(out)])
			copy(b.v[:], r.v[:len(out)])
			reproposeAVX2(b, &out[0], len(out))
			return
		}
	}
	proposeAVX2(b, &out[0], len(out))
	r := &b.recent[b.oldest]
	r.site, r.lanes, b.oldest = site, len(out), (b.oldest+1)%len(b.recent)
	copy(r.u[:], b.u[:len(out)])
	copy(r.v[:], b.v[:len(out)])
}

func (b *Batch) invertListed(out []float64, lanes *markSet) {
	invertListedAVX2(b, &out[0], b.choose(lanes, len(out)))
}

// proposeListed makes a candidate for each listed lane, and narrows the list to those outside the squeeze.
func (b *Batch) proposeListed(out []float64, count int) int {
	proposeListedAVX2(b, &out[0], count)
	return b.narrow(count)
}

// settle puts the listed candidates to the exact test, and replaces the rejected until none is left.
func (b *Batch) settle(out []float64, count int) {
	for count > 0 {
		judgeListedAVX2(b, &out[0], count)
		count = b.narrow(count)
		if b.attempt++; count == 0 || b.attempt == maxAttempts {
			break
		}
		count = b.proposeListed(out, count)
	}
	for _, lane := range b.list[:count] {
		out[lane] = math.NaN()
	}
}
