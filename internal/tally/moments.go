package tally

import (
	"math"

	"example.com/redd/internal/results"
	"example.com/redd/internal/vec"
)

// Moments holds the count, mean, squared deviations and range of some values. Rounding makes a
// merge depend on its order, so callers merge in the order of the replicates.
type Moments struct {
	N                       int64
	Sum, Squares, Low, High float64
}

// momentsOf returns the moments of some values. If one is not finite, neither is their sum, and the rest means nothing.
func momentsOf(x []float64) Moments {
	var m Moments
	if whole := len(x) / vec.Width * vec.Width; whole > 0 {
		m.N = int64(whole)
		m.Sum, m.Squares, m.Low, m.High = vec.Moments(x[:whole])
		if m.Low == m.High {
			m.Squares = 0
		}
	}
	for _, v := range x[m.N:] {
		m.Merge(Moments{1, v, 0, v, v})
	}
	return m
}

// Merge adds other values, by the formula of Chan, Golub and LeVeque.
func (m *Moments) Merge(o Moments) {
	if m.N == 0 || o.N == 0 {
		if m.N == 0 {
			*m = o
		}
		return
	}
	a, b := float64(m.N), float64(o.N)
	gap := o.Sum/b - m.Sum/a
	m.Squares += o.Squares + float64(gap*gap*(a*b/(a+b)))
	m.N, m.Sum, m.Low, m.High = m.N+o.N, m.Sum+o.Sum, min(m.Low, o.Low), max(m.High, o.High)
}

// Stats returns all but the quantiles, which it knows only if every value is the same.
func (m Moments) Stats() results.Stats {
	s, n := undefined(), float64(m.N)
	if m.N == 0 {
		return s
	}
	m.Sum, m.Low, m.High = m.Sum+0, m.Low+0, m.High+0 // -0 becomes 0
	s.N, s.Mean, s.Min, s.Max = m.N, m.Sum/n, m.Low, m.High
	if m.Low == m.High {
		s.Mean, m.Squares = m.Low, 0
		for i := range s.Quantiles {
			s.Quantiles[i] = m.Low
		}
	}
	if spread := m.High - m.Low; m.N > 1 && (spread == 0 || spread > 1e-150) { // below that, squares underflow
		s.SD = math.Sqrt(m.Squares / (n - 1))
		s.SE = s.SD / math.Sqrt(n)
	}
	for _, x := range []*float64{&s.Mean, &s.SD, &s.SE} {
		if !Finite(*x) { // values near the largest number overflow their sums
			*x = math.NaN()
		}
	}
	return s
}
