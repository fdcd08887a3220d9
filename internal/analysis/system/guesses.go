package system

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// searchFace looks for the roots inside one face. effort is about how many guesses of each sort it tries.
func (h *searcher) searchFace(b *balance, f face, effort int) {
	shape := h.onFace(f, h.start)
	h.try(b, slices.Clone(shape), cautious)
	present := floats.Count(isPresent, shape)
	if present == 0 {
		return
	}
	before := len(h.points)
	h.try(b, slices.Clone(shape), logarithmic)
	if present == 1 {
		h.scan(b, slices.IndexFunc(shape, isPresent))
	}
	for k := range effort / 2 {
		if len(h.points) > before {
			shape = h.onFace(f, h.points[before].u)
		}
		size := SmallestStart * math.Pow(LargestStart/SmallestStart, float64(k)/float64(effort/2-1))
		h.try(b, scaledTo(slices.Clone(shape), size), logarithmic)
		if k%4 == 2 {
			h.try(b, scaledTo(slices.Clone(shape), size), cautious)
		}
	}
	// Each find suggests where others are, so go on until many guesses in a row have given nothing.
	for idle, explored := 0, before; idle < effort*min(1+len(h.points)-before, 25) && present > 1 || explored < len(h.points); idle++ {
		if explored < len(h.points) {
			h.tryAround(b, f, explored, effort)
			explored++
		} else if h.try(b, h.recombined(f), logarithmic) {
			idle = 0
		}
	}
}

// tryAround looks near root k and between it and the last few, since roots are born in pairs.
func (h *searcher) tryAround(b *balance, f face, k, effort int) {
	u := h.onFace(f, h.points[k].u)
	for _, factor := range []float64{0.3, 3, 0.7, 1.4, 0.03, 30, 0.95, 1.05}[:min(8, effort/2)] {
		h.try(b, scaledTo(slices.Clone(u), factor*largest(u)), logarithmic)
	}
	for _, other := range h.points[max(0, k-effort/4):k] {
		between := h.onFace(f, other.u)
		floats.Add(between, u)
		floats.Scale(0.5, between)
		h.try(b, between, logarithmic)
	}
}

// scan steps along the axis of unknown i, and solves wherever the imbalance changes sign or turns
// back towards zero.
func (h *searcher) scan(b *balance, i int) {
	const ratio = 1.05
	u := make([]float64, len(h.start))
	imbalance := func(x float64) float64 {
		u[i] = x
		gain, loss := b.at(u)
		return (gain[i] - loss[i]) / (gain[i] + loss[i])
	}
	try := func(x float64) {
		u[i] = x
		h.try(b, slices.Clone(u), logarithmic)
	}
	for _, x := range []float64{SmallestStart, -SmallestStart} {
		earlier, last := math.NaN(), math.NaN()
		for ; math.Abs(x) < LargestStart && (x > 0 || b.signed[i]); x *= ratio {
			now := imbalance(x)
			if now*last <= 0 && now != last || math.Abs(last) < 0.99*max(math.Abs(earlier), math.Abs(now)) && math.Abs(last) <= min(math.Abs(earlier), math.Abs(now)) {
				try(x / ratio / ratio)
				try(x / ratio)
				try(x / math.Sqrt(ratio))
				try(x)
			}
			earlier, last = last, now
		}
	}
}

// onFace returns u with exactly the stages of a face present.
func (h *searcher) onFace(f face, u []float64) []float64 {
	v, filler := make([]float64, len(u)), largest(u)/10
	if !(filler > 0 && finite(filler)) {
		filler = 1
	}
	for i, present := range f {
		if v[i] = u[i]; !present {
			v[i] = 0
		} else if u[i] == 0 || !finite(u[i]) {
			v[i] = filler
		}
	}
	return v
}

func scaledTo(u []float64, size float64) []float64 {
	floats.Scale(size/largest(u), u)
	return u
}

// recombined returns a random guess on a face. It takes runs of stages from the roots found so far
// and from the start, and scales each run, since patches and species can each be high or low.
func (h *searcher) recombined(f face) []float64 {
	u := make([]float64, len(f))
	spread := []float64{0.3, 1, 2, 6}[h.random.IntN(4)]
	change := max(h.random.Float64(), 0.3) * min(1, 8/float64(len(f)))
	var parent []float64
	var factor float64
	for i := range u {
		if i == 0 || h.random.Float64() < change {
			if parent = h.start; len(h.points) > 0 && h.random.IntN(5) > 0 {
				parent = h.points[h.random.IntN(len(h.points))].u
			}
			parent, factor = h.onFace(f, parent), math.Exp(spread*h.random.NormFloat64())
		}
		if u[i] = parent[i] * factor; h.atRest().signed[i] {
			u[i] *= []float64{1, 1, -1, 0}[h.random.IntN(4)]
		}
	}
	return u
}
