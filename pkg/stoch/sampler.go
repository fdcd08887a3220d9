package stoch

import (
	"example.com/redd/internal/draw"
	"example.com/redd/internal/simd"
	"example.com/redd/internal/vec"
)

// A Sampler draws for many replicates at once, with vector instructions where the processor has them.
// It holds scratch space, so each goroutine needs its own.
type Sampler struct {
	batch *draw.Batch
	lanes int // taken at a time
}

// NewSampler returns a sampler for columns of about the given number of lanes. It can fill longer ones too.
func NewSampler(lanes int) *Sampler {
	return &Sampler{draw.NewBatch(), min(max(wholeWidths(lanes), vec.Width), draw.BatchLanes)}
}

func wholeWidths(lanes int) int { return lanes &^ (vec.Width - 1) }

// Fill sets dst[i] to s.Draw(d, firstReplicate+i, step, a[i], b[i]), bit for bit, and allocates nothing.
//
// An argument is at least as long as dst, or else exactly 16 long and repeated. One that d ignores may be nil.
// Neither may overlap dst. Fill is fastest when the length of dst is a multiple of 16.
func (sm *Sampler) Fill(dst []float64, s Stream, d Dist, firstReplicate, step uint32, a, b []float64) {
	done := 0
	for simd.Enabled && done < wholeWidths(len(dst)) {
		part := dst[done:min(done+sm.lanes, wholeWidths(len(dst)))]
		site := draw.Site{Key: s.key, Replicate: firstReplicate + uint32(done), Step: step}
		if !sm.fillBatch(part, site, d, from(a, done), from(b, done)) {
			break
		}
		done += len(part)
	}
	for i := done; i < len(dst); i++ {
		var x, y float64
		if d > Normal {
			x = a[i&vec.Mask(a)]
			if d != Poisson {
				y = b[i&vec.Mask(b)]
			}
		}
		dst[i] = s.Draw(d, firstReplicate+uint32(i), step, x, y)
	}
}

// fillBatch reports false if d has no vector sampler.
func (sm *Sampler) fillBatch(dst []float64, site draw.Site, d Dist, a, b []float64) bool {
	switch d {
	case Uniform:
		sm.batch.Uniform(dst, site)
	case Normal:
		sm.batch.Normal(dst, site)
	case Binomial:
		sm.batch.Binomial(dst, site, a, b)
	case Poisson:
		sm.batch.Poisson(dst, site, a)
	default:
		return false
	}
	return true
}

// from returns the operand x for the lanes from i on, where i is a multiple of vec.Width.
func from(x []float64, i int) []float64 { return x[min(i&vec.Mask(x), len(x)):] }
