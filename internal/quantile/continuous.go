package quantile

import (
	"math"

	"example.com/redd/internal/scalar"
)

// Gamma returns the quantile of Gamma(shape, 1) at the normal score z.
func Gamma(z, shape float64) float64 {
	if shape > 0x1p120 { // the spread is below a float64's resolution
		return shape
	}
	// b X/(1-X) tends to the gamma variate as b grows, and this b leaves no difference that a float64 can hold.
	t := newLogitBeta(shape, float64(0x1p70*max(1, shape))).quantile(z)
	if math.Abs(t) > 700 {
		return scalar.Exp(t + scalar.Log(shape))
	}
	return float64(shape * scalar.Exp(t))
}

// Beta returns the quantile of Beta(a, b) at the normal score z.
func Beta(z, a, b float64) float64 {
	if min(a, b) > 0x1p120 {
		return 1 / (1 + b/a)
	}
	d := newLogitBeta(a, b)
	return d.at(d.quantile(z)).x
}

// quantile solves for t by Halley's method on the logarithm of the smaller tail, within a shrinking bracket.
func (d logitBeta) quantile(z float64) float64 {
	if z > 0 {
		return -d.mirror().quantile(-z)
	}
	const (
		edge     = 1500 // further out, X or 1-X underflows whatever the shapes
		maxSteps = 200
	)
	target, sd := logNormalCDF(z), 1/math.Sqrt(d.h)
	lo, hi, t := -1.0*edge, 1.0*edge, 0.0
	if sd*(1-z) < 2 { // where the Cornish-Fisher expansion is a fair guess
		t = math.FMA(z, sd, math.FMA(z, z, 2)*(1/d.b-1/d.a)/6)
	}
	last, beforeLast := math.Inf(1), math.Inf(1)
	for range maxSteps {
		p := d.at(t)
		logCDF := d.logCDF(p)
		if logCDF < target {
			lo = t
		} else {
			hi = t
		}
		rate := scalar.Exp(d.logPeak - p.drop - logCDF)
		step := (target - logCDF) / rate
		if bend := float64(0.5 * step * (p.slope - rate)); math.Abs(bend) < 0.5 {
			step /= 1 + bend
		}
		// The error after a step is about its cube.
		if math.Abs(step) < 1e-6*min(1, sd) && math.Abs(target-logCDF) < 1e-5 {
			return t + step
		}
		if next := t + step; !(lo < next && next < hi && 2*math.Abs(step) < beforeLast) {
			step = float64(0.5*(lo+hi)) - t
		}
		if t+step == t {
			break
		}
		t, last, beforeLast = t+step, math.Abs(step), last
	}
	return t
}
