package draw

import (
	"math"
	"math/rand/v2"
	"sort"
	"testing"

	"example.com/redd/internal/simd"
	"example.com/redd/internal/simd/simdtest"
)

// The known answers for philox4x32 with 7 rounds, from the file kat_vectors of Random123.
func TestPhiloxKnownAnswers(t *testing.T) {
	const ones = math.MaxUint32
	for _, c := range []struct {
		counter [4]uint32
		k0, k1  uint64
		want    [2]uint64
	}{
		{[4]uint32{}, 0, 0, [2]uint64{0x5f6fb709_0d893f64, 0x4f121f81_4f730a48}},
		{[4]uint32{ones, ones, ones, ones}, ones, ones, [2]uint64{0x5207ddc2_45165e59, 0x4d8ee751_8c52f662}},
		{[4]uint32{0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}, 0xa4093822, 0x299f31d0, [2]uint64{0x4dfccaba_190a87f0, 0xc47362ba_b6b5242a}},
	} {
		first, second := philox(c.k1<<32|c.k0, c.counter[0], c.counter[1], c.counter[2], c.counter[3])
		if got := [2]uint64{first, second}; got != c.want {
			t.Errorf("counter %x: got %x, want %x", c.counter, got, c.want)
		}
	}
}

func TestUniformNeverReachesItsEnds(t *testing.T) {
	if lo, hi := uniform(0), uniform(math.MaxUint64); lo != 0x1p-53 || hi != 1-0x1p-53 {
		t.Errorf("the range is [%v, %v]", lo, hi)
	}
}

// Random lanes would need 1e11 draws to reach the far tails.
func TestVectorNormalScoresInTheFarTails(t *testing.T) {
	if !simd.Available {
		t.Skip("the vector kernels are not available")
	}
	b, out := NewBatch(), make([]float64, BatchLanes)
	for i := range b.u {
		if b.u[i] = uniform(0x9e3779b97f4a7c15 >> (i / 4)); i%2 == 0 {
			b.u[i] = 1 - b.u[i]
		}
	}
	b.normalScores(out)
	for i, got := range out {
		if want := NormalScore(b.u[i]); simdtest.Bits(got) != simdtest.Bits(want) {
			t.Errorf("at %v: got %v, want %v", b.u[i], got, want)
		}
	}
}

// arguments returns n and p ≤ ½ with about the given mean.
func arguments(r *rand.Rand, mean float64) (n, p float64) {
	n = []float64{PoissonTrials, MaxCount, math.Ceil(2 * mean), math.Ceil(mean / (0.5 * r.Float64()))}[r.IntN(4)]
	return n, mean / n
}

// logStep is the logarithm of the probability of k+1 over that of k.
func logStep(n, p, k float64) float64 { return math.Log((n - k) * p / ((k + 1) * (1 - p))) }

// The next three tests show the binomial to be exact, more sharply than any sample can.

func TestInversionFollowsTheProbabilities(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 20_000 {
		n, p := arguments(r, RejectionFrom*r.Float64())
		if k := invert(1-0x1p-53, n, p); k > n || k >= 60 {
			t.Fatalf("n %v, p %v: the largest uniform number gives %v", n, p, k)
		}
		const tolerance = 1e-13
		mass, sum := math.Exp(n*math.Log1p(-p)), 0.0
		for k := 0.0; k <= n && (k < n*p || mass > 2*tolerance); k++ {
			if mass > 2*tolerance && (invert(sum+tolerance, n, p) != k || invert(sum+mass-tolerance, n, p) != k) {
				t.Fatalf("n %v, p %v: %v does not own its share of the uniform numbers", n, p, k)
			}
			sum, mass = sum+mass, mass*(n-k)*p/((k+1)*(1-p))
		}
	}
}

func TestDropIsTheLogProbability(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 20_000 {
		n, p := arguments(r, RejectionFrom*math.Pow(MaxCount/2/RejectionFrom, math.Pow(r.Float64(), 3)))
		h := newHat(n, p)
		k := min(max(math.Floor(h.mean+h.sd*12*(r.Float64()-0.5)), 0), n-1)
		got, want := h.drop(k)-h.drop(k+1), logStep(n, p, k)
		if !(math.Abs(got-want) < 1e-12+1e-14*h.sd) {
			t.Fatalf("n %v, p %v, k %v: step %v, want %v", n, p, k, got, want)
		}
		// At a large spread one step says little, so the whole drop is set against Edgeworth's series.
		if z := (k - h.mean) / h.sd; h.sd > 1e5 {
			if want := z*z/2 - (1-2*p)/h.sd*(z*z*z-3*z)/6; !(math.Abs(h.drop(k)-want) < 3e-7) {
				t.Fatalf("n %v, p %v, k %v: drop %v, want %v", n, p, k, h.drop(k), want)
			}
		}
	}
}

// Rejection is exact if the hat is never below the probabilities and the squeeze never above them.
func TestHatAndSqueezeEncloseTheProbabilities(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	hatSlack, squeezeSlack := math.Inf(1), math.Inf(1)
	for trial := range 4000 {
		span := []float64{1.1, 10, 1000, MaxCount / 2 / RejectionFrom}[trial%4]
		h := newHat(arguments(r, RejectionFrom*math.Pow(span, r.Float64())))
		// The hat is lowest and highest over a count at the ends of that count's range of u, or at 0.
		const cells = 1 << 40
		place := func(i int) float64 { return (float64(i)+0.5)/cells - 0.5 }
		us := []float64{0, 0.5 - SqueezeEdge - 1e-12, SqueezeEdge - 0.5 + 1e-12}
		for k := math.Floor(h.mean - 8*h.sd); k < h.mean+8*h.sd; k += math.Ceil(h.sd / 12) {
			first := sort.Search(cells, func(i int) bool { return h.propose(place(i)) >= k })
			us = append(us, place(first-1), place(first))
		}
		squeezeTop := SqueezeTop - SqueezeDip/h.b - 1e-12
		for _, u := range us {
			if k := h.propose(u); k >= 0 && k <= h.n {
				hatSlack = min(hatSlack, h.logHeight(u, 1)+h.drop(k))
			}
			if h.squeezes(u, squeezeTop) {
				squeezeSlack = min(squeezeSlack, -h.logHeight(u, squeezeTop)-h.drop(h.propose(u)))
			}
		}
	}
	t.Logf("least slack in logarithms: hat %.4f, squeeze %.4f", hatSlack, squeezeSlack)
	if !(hatSlack > 0 && squeezeSlack > 0 && squeezeSlack < 1) {
		t.Errorf("the slack of the hat is %v, and of the squeeze %v", hatSlack, squeezeSlack)
	}
}
