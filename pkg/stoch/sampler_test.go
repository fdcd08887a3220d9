package stoch

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/redd/internal/simd/simdtest"
)

var distNames = [...]string{"Uniform", "Normal", "Gamma", "Beta", "Binomial", "Poisson", "NegBinomial"}

func constant(x float64) []float64 { return slices.Repeat([]float64{x}, 16) }

// checkFill compares every lane with Draw, and checks that nothing is written beyond them.
func checkFill(t *testing.T, sm *Sampler, lanes int, d Dist, first, step uint32, a, b []float64) {
	t.Helper()
	const guard = -77
	s, room := NewStream(7, "fill"), slices.Repeat([]float64{guard}, lanes+2)
	sm.Fill(room[1:lanes+1], s, d, first, step, a, b)
	for i, got := range room[1 : lanes+1] {
		x, y := a[i%len(a)], b[i%len(b)]
		if want := s.Draw(d, first+uint32(i), step, x, y); simdtest.Bits(got) != simdtest.Bits(want) {
			t.Fatalf("%s(%v, %v) in lane %d of %d = %v, want %v", distNames[d], x, y, i, lanes, got, want)
		}
	}
	if room[0] != guard || room[lanes+1] != guard {
		t.Fatalf("%s wrote outside its %d lanes", distNames[d], lanes)
	}
}

// mixedArguments returns binomial arguments and their means, with random shares of large, small and odd lanes.
// It uses only operations that round alike everywhere.
func mixedArguments(r *rand.Rand, lanes int) (n, p, mean []float64) {
	shares := []float64{0, 0.02, 0.2, 0.5, 0.9, 1}
	large, odd, edges := shares[r.IntN(6)], shares[r.IntN(4)], simdtest.Edges()
	for range lanes {
		x, y := float64(r.IntN(32)), r.Float64()
		if r.Float64() < large {
			shift := r.IntN(12)
			y = math.Ldexp(float64(1<<20+r.IntN(3<<20)), -22-shift)
			x = math.Ldexp(float64(128+r.IntN(512)), shift+r.IntN(2)*r.IntN(29))
		}
		m := x * y
		if r.IntN(3) == 0 {
			y = 1 - float64(y)
		}
		if r.Float64() < odd {
			*[]*float64{&x, &y, &m}[r.IntN(3)] = edges[r.IntN(len(edges))]
		}
		n, p, mean = append(n, x), append(p, y), append(mean, m)
	}
	return n, p, mean
}

func TestFillMatchesDrawInMixedBlocks(t *testing.T) {
	simdtest.BothPaths(t, func(t *testing.T) {
		r, sm := rand.New(rand.NewPCG(1, 2)), NewSampler(256)
		for step := range uint32(1500) {
			lanes := []int{16, 48, 128, 256, 272, 600, 5}[step%7]
			n, p, mean := mixedArguments(r, lanes)
			first := []uint32{0, 1, r.Uint32(), math.MaxUint32 - 20}[step%4]
			checkFill(t, sm, lanes, Binomial, first, step, n, p)
			checkFill(t, sm, lanes, Poisson, first, step, mean, p)
			checkFill(t, sm, lanes, Dist(step%uint32(len(distNames))), first, step, mean, n)
			checkFill(t, sm, lanes, Normal, first, step, n, p)
			if lanes > 16 {
				checkFill(t, sm, lanes, Binomial, first, step, n[:16], p)
				checkFill(t, sm, lanes, Binomial, first, step, n, p[:16])
			}
		}
	})
}

func edgePairs() (a, b []float64) {
	for _, x := range simdtest.Edges() {
		for _, y := range simdtest.Edges() {
			a, b = append(a, x), append(b, y)
		}
	}
	return a, b
}

func TestFillMatchesDrawAtEdges(t *testing.T) {
	a, b := edgePairs()
	simdtest.BothPaths(t, func(t *testing.T) {
		for d := range Dist(len(distNames)) {
			for _, lanes := range []int{0, 100, 1000} {
				checkFill(t, NewSampler(lanes), len(a), d, 3, 4, a, b)
			}
		}
	})
}

func TestFillAllocatesNothingAndNeedsNoUnusedArguments(t *testing.T) {
	simdtest.BothPaths(t, func(t *testing.T) {
		sm, s, dst := NewSampler(128), NewStream(1, "x"), make([]float64, 130)
		for d, args := range map[Dist][2][]float64{
			Uniform: {}, Normal: {}, Poisson: {constant(20)}, Binomial: {constant(50), constant(0.4)},
			Gamma: {constant(0.5), constant(1)}, Beta: {constant(2), constant(1)}, NegBinomial: {constant(9), constant(2)},
		} {
			if n := testing.AllocsPerRun(5, func() { sm.Fill(dst, s, d, 0, 0, args[0], args[1]) }); n != 0 {
				t.Errorf("%s allocates %v times", distNames[d], n)
			}
		}
	})
}

// The digests were recorded, not derived. They pin the bits that must be the same on every
// processor and build. A change to them needs a new Version.
func TestPinnedBits(t *testing.T) {
	pinned := map[int][2]simdtest.Digest{1: {0x51973d24315932b0, 0x31fa4dcd883fe43a}}[Version]
	simdtest.BothPaths(t, func(t *testing.T) {
		var draws, quantiles simdtest.Digest
		r, sm, s := rand.New(rand.NewPCG(3, 4)), NewSampler(256), NewStream(2024, "豊平川")
		dst, scores := make([]float64, 256), make([]float64, 32)
		for step := range uint32(100) {
			n, p, mean := mixedArguments(r, len(dst))
			sm.Fill(scores, s, Normal, 1000, step, nil, nil)
			for d := range Dist(len(distNames)) {
				a, b := mean, p
				if d == Binomial {
					a = n
				} else if step%2 == 0 {
					b = n
				}
				sm.Fill(dst, s, d, 0, step, a, b)
				draws.Add(dst...)
				for i, z := range scores {
					quantiles.Add(Quantile(d, z*float64(1+i%4), a[i], b[i]), NormalScore(p[i]))
				}
			}
		}
		if got := [2]simdtest.Digest{draws, quantiles}; got != pinned {
			t.Errorf("digests %#x, want %#x", got, pinned)
		}
	})
}
