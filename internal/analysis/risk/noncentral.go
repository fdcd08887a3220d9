package risk

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/redd/internal/root"
)

// reach is how many standard deviations count as the whole of a normal distribution: 2e-17 lies beyond.
const reach = 8.5

var legendre = sync.OnceValues(func() (nodes, weights []float64) {
	const points = 64
	nodes, weights = make([]float64, points), make([]float64, points)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	return nodes, weights
})

// noncentralCDF returns P(T ≤ t) for the noncentral t distribution with nu degrees of freedom, a
// whole number, and noncentrality delta. Gonum's changes to a normal approximation above a
// noncentrality of 38.6, which is wrong in the second digit for a short series.
//
// T is (Z + delta)/S with S² = χ²/nu, so the probability is the mean of Φ(tS − delta). Only the
// values of S at which both its density and Φ vary are integrated, so the rule resolves both
// however unlike their scales are.
func noncentralCDF(t, nu, delta float64) float64 {
	switch {
	case t < 0:
		return 1 - noncentralCDF(-t, nu, -delta)
	case t == 0:
		return distuv.UnitNormal.CDF(-delta)
	}
	spread := reach / math.Sqrt(nu)
	low := max(0, 1-spread, (delta-reach)/t)
	high := max(0, min(1+spread, (delta+reach)/t))
	p := distuv.ChiSquared{K: nu}.Survival(nu * high * high)
	if low >= high {
		return p
	}
	logGamma, _ := math.Lgamma(nu / 2)
	logScale := math.Ln2 + nu/2*math.Log(nu/2) - logGamma
	nodes, weights := legendre()
	for i, u := range nodes {
		s := low + u*(high-low)
		density := math.Exp(logScale + (nu-1)*math.Log(s) - nu*s*s/2)
		p += (high - low) * weights[i] * density * distuv.UnitNormal.CDF(t*s-delta)
	}
	return p
}

// noncentrality returns the noncentrality under which P(T ≤ t) is p.
func noncentrality(t, nu, p float64) float64 {
	sd := math.Hypot(1, t/math.Sqrt(2*nu))
	excess := func(delta float64) float64 { return noncentralCDF(t, nu, delta) - p }
	return root.Near(excess, t-sd*distuv.UnitNormal.Quantile(p), sd, 1e-11*sd)
}
