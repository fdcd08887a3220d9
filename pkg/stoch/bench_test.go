package stoch

import (
	"fmt"
	"testing"

	"example.com/redd/internal/simd/simdtest"
)

var benchmarked = []law{
	{Uniform, 0, 0}, {Normal, 0, 0}, {Gamma, 3, 1}, {Beta, 8, 2}, {NegBinomial, 40, 2},
	{Binomial, 20, 0.1}, {Binomial, 50, 0.3}, {Binomial, 1e4, 0.003}, {Binomial, 2e5, 0.003}, {Binomial, 3e6, 0.15},
	{Poisson, 3, 0}, {Poisson, 500, 0},
}

func BenchmarkFill(b *testing.B) {
	for _, l := range benchmarked {
		for _, lanes := range []int{128, 256} {
			b.Run(fmt.Sprint(l, "/", lanes), func(b *testing.B) {
				simdtest.BothPaths(b, func(b *testing.B) {
					sm, s, dst, x, y := NewSampler(lanes), NewStream(1, "x"), make([]float64, lanes), constant(l.a), constant(l.b)
					for step := uint32(0); b.Loop(); step++ {
						sm.Fill(dst, s, l.d, 0, step, x, y)
					}
					b.ReportMetric(float64(b.Elapsed())/float64(b.N*lanes), "ns/lane")
				})
			})
		}
	}
}

func BenchmarkQuantile(b *testing.B) {
	scores := law{d: Normal}.sample(1024)
	for _, l := range benchmarked {
		b.Run(l.String(), func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				Quantile(l.d, scores[i%len(scores)], l.a, l.b)
			}
		})
	}
}
