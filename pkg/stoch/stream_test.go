package stoch

import (
	"math"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/redd/internal/simd/simdtest"
)

func TestArgumentsThatLeaveNothingToChance(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for want, cases := range map[float64][]law{
		0: {
			{Binomial, 0, 0.5}, {Binomial, 0, nan}, {Binomial, 0.5, 7}, {Binomial, -0.4, 1}, {Binomial, 9, 0},
			{Poisson, 0, nan}, {Gamma, 2, 0}, {Gamma, 0, 2}, {NegBinomial, 0, 3}, {NegBinomial, 0, 0},
		},
		2:        {{Binomial, 2.5, 1}, {Binomial, 1.5, 1}},
		MaxCount: {{Binomial, MaxCount, 1}},
		nan: {
			{Binomial, -1, 0.5}, {Binomial, 5, -1e-9}, {Binomial, 5, 1.001}, {Binomial, 5, nan}, {Binomial, nan, 0},
			{Binomial, MaxCount + 1, 0}, {Binomial, inf, 0.5}, {Poisson, -1e-9, 0}, {Poisson, nan, 0}, {Poisson, MaxCount + 1, 0},
			{Gamma, -1, 1}, {Gamma, 1, -1}, {Gamma, nan, 0}, {Gamma, inf, 1}, {Gamma, 1, inf},
			{Beta, 0, 1}, {Beta, 1, -1}, {Beta, 1, nan}, {Beta, inf, 1},
			{NegBinomial, 1, 0}, {NegBinomial, -1, 1}, {NegBinomial, 0, nan}, {NegBinomial, MaxCount + 1, 1}, {NegBinomial + 1, 1, 1},
		},
	} {
		for _, l := range cases {
			drawn, quantile := NewStream(1, "x").Draw(l.d, 0, 0, l.a, l.b), Quantile(l.d, 0.3, l.a, l.b)
			if simdtest.Bits(drawn) != simdtest.Bits(want) || simdtest.Bits(quantile) != simdtest.Bits(want) {
				t.Errorf("Dist %d (%v, %v): draw %v and quantile %v, want %v", l.d, l.a, l.b, drawn, quantile, want)
			}
		}
	}
}

func TestAllowedArgumentsGiveValuesInRange(t *testing.T) {
	as, bs := edgePairs()
	s := NewStream(1, "edges")
	for d := Gamma; d <= NegBinomial; d++ {
		for i, a := range as {
			if _, settled := d.settled(a, bs[i]); settled {
				continue
			}
			top := map[Dist]float64{Gamma: math.Inf(1), Beta: 1, Binomial: math.RoundToEven(a), Poisson: 2e15, NegBinomial: math.MaxFloat64}[d]
			l, last := law{d, a, bs[i]}, 0.0
			if x := s.Draw(d, uint32(i), 0, l.a, l.b); !(x >= 0 && x <= top) {
				t.Errorf("%v draws %v", l, x)
			}
			for _, z := range []float64{math.Inf(-1), -6, -0.5, 0.5, 6, math.Inf(1)} {
				x := Quantile(d, z, l.a, l.b)
				if !(x >= last*(1-1e-12) && x <= top) {
					t.Errorf("%v: quantile %v at %v, after %v", l, x, z, last)
				}
				last = x
			}
		}
	}
}

// Each pair of neighbouring draws must fill the unit square evenly, in its leading bits and in its last ones.
func TestNeighboursAreIndependent(t *testing.T) {
	const side, pairs = 16, 1 << 16
	s, other := NewStream(1, "ocean"), NewStream(1, "ocean2")
	uniform := func(s Stream, replicate, step uint32) float64 { return s.Draw(Uniform, replicate, step, 0, 0) }
	named := func(i uint32) Stream { return NewStream(1, "W["+strconv.Itoa(int(i))+"]") }
	for name, pair := range map[string]func(i uint32) (u, v float64){
		"replicates": func(i uint32) (u, v float64) { return uniform(s, 2*i, 0), uniform(s, 2*i+1, 0) },
		"steps":      func(i uint32) (u, v float64) { return uniform(s, 0, 2*i), uniform(s, 0, 2*i+1) },
		"next step":  func(i uint32) (u, v float64) { return uniform(s, i, 5), uniform(s, i, 6) },
		"transposed": func(i uint32) (u, v float64) { return uniform(s, i+1, 0), uniform(s, 0, i+1) },
		"two names":  func(i uint32) (u, v float64) { return uniform(s, i, 0), uniform(other, i, 0) },
		"many names": func(i uint32) (u, v float64) { return uniform(named(2*i), 0, 0), uniform(named(2*i+1), 0, 0) },
		"seeds": func(i uint32) (u, v float64) {
			return uniform(NewStream(uint64(2*i), "x"), 0, 0), uniform(NewStream(uint64(2*i+1), "x"), 0, 0)
		},
	} {
		var leading, last [side * side]float64
		for i := range uint32(pairs) {
			u, v := pair(i)
			leading[int(u*side)*side+int(v*side)]++
			last[uint64(u*0x1p52)%side*side+uint64(v*0x1p52)%side]++
		}
		for _, counts := range [][]float64{leading[:], last[:]} {
			const due = pairs / (side * side)
			var statistic float64
			for _, seen := range counts {
				statistic += (seen - due) * (seen - due) / due
			}
			if p := (distuv.ChiSquared{K: side*side - 1}).Survival(statistic); p < significance || p > 1-significance {
				t.Errorf("%s: p-value %.2g", name, p)
			}
		}
	}
}
