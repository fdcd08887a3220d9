package draw

import (
	"math"

	"example.com/redd/internal/scalar"
)

// The parts of a site's counter that its gamma variates use, two each. Part 0 is left to the Poisson draw.
const firstGamma, secondGamma = 1, 3

// Gamma draws from Gamma(shape, 1), for a positive finite shape.
func (s Site) Gamma(shape float64) float64 {
	body, logU := s.gamma(shape, firstGamma)
	if logU == 0 {
		return body
	}
	return float64(body * scalar.Exp(logU/shape))
}

// Beta draws from Beta(a, b), for positive finite shapes, as one gamma variate's share of two.
func (s Site) Beta(a, b float64) float64 {
	x, logU := s.gamma(a, firstGamma)
	y, logV := s.gamma(b, secondGamma)
	odds := y / x
	if logU != 0 || logV != 0 {
		// At tiny shapes both variates underflow, and even logU/a may overflow, but their ratio is still defined.
		least := min(a, b)
		odds = scalar.Exp(scalar.Log(odds) + math.FMA(logV, least/b, -logU*(least/a))/least)
	}
	return 1 / (1 + odds)
}

// NegBinomial draws a Poisson count whose mean is gamma distributed, for a positive size, which may be infinite.
func (s Site) NegBinomial(mean, size float64) float64 {
	if size <= math.MaxFloat64 {
		mean = float64(mean * (s.Gamma(size) / size))
	}
	// A mean near MaxCount needs room to vary, but the Poisson sampler's error grows with its root.
	if mean > 1000*MaxCount {
		return math.NaN()
	}
	return s.Poisson(mean)
}

// gamma returns a Gamma(shape, 1) variate as body exp(logU/shape), by Marsaglia and Tsang's (2000) method.
// logU is 0 unless the shape is below 1.
func (s Site) gamma(shape float64, part uint32) (body, logU float64) {
	if shape < 1 {
		u, _ := s.uniforms(0, part+1)
		shape, logU = shape+1, scalar.Log(u)
	}
	d := shape - 1.0/3
	c := 1 / (3 * math.Sqrt(d))
	for attempt := range uint32(maxAttempts) {
		u, v := s.uniforms(attempt, part)
		z := NormalScore(u)
		t, square := float64(c*z), float64(z*z)
		if t <= -1 {
			continue
		}
		// The published bound, z²/2 + d(1 - w + log w) with w = (1+t)³, is written so that a large d cancels no digits.
		if v < math.FMA(-0.0331*square, square, 1) ||
			scalar.Log(v) < math.FMA(-d, math.FMA(3, scalar.LogGap(t), t*t*(3+t)), 0.5*square) {
			return float64(d * ((1 + t) * (1 + t) * (1 + t))), logU
		}
	}
	return math.NaN(), logU
}
