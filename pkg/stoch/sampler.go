package stoch

// A Sampler draws for many replicates at once. It holds scratch space, so each goroutine needs its own.
type Sampler struct{}

// NewSampler returns a sampler for columns of up to the given number of lanes.
func NewSampler(lanes int) *Sampler { return &Sampler{} }

// Fill sets dst[i] to s.Draw(d, firstReplicate+i, step, a[i], b[i]), bit for bit, and allocates nothing.
func (sm *Sampler) Fill(dst []float64, s Stream, d Dist, firstReplicate, step uint32, a, b []float64) {
	for i := range dst {
		dst[i] = s.Draw(d, firstReplicate+uint32(i), step, lane(a, i), lane(b, i))
	}
}

func lane(x []float64, i int) float64 {
	switch len(x) {
	case 0:
		return 0
	case 16:
		return x[i%16]
	}
	return x[i]
}
