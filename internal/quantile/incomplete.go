package quantile

import (
	"math"

	"example.com/redd/internal/poly"
	"example.com/redd/internal/scalar"
)

// logitBeta is the distribution of t = log(X/(1-X)) - log(a/b), where X is Beta(a, b).
// Every other distribution here is a case or a limit of it. Its density is log-concave with its
// peak at 0, and t keeps full precision in both tails and at large shapes, where X does not.
type logitBeta struct {
	a, b    float64
	h       float64 // ab/(a+b), the curvature of the log density at its peak
	logPeak float64
}

func newLogitBeta(a, b float64) logitBeta {
	small, large := min(a, b), max(a, b)
	h := small / (1 + small/large)
	stirling := scalar.StirlingError(a+b) - scalar.StirlingError(a) - scalar.StirlingError(b)
	return logitBeta{a, b, h, math.FMA(0.5, scalar.Log(h/(2*math.Pi)), stirling)}
}

// mirror returns the distribution of -t.
func (d logitBeta) mirror() logitBeta { return logitBeta{d.b, d.a, d.h, d.logPeak} }

// A point is one value of t in the forms that the formulas need.
type point struct {
	x, y  float64 // X and 1-X
	slope float64 // of the log density: ay - bx
	drop  float64 // of the log density from its peak
}

func (p point) mirror() point { return point{p.y, p.x, -p.slope, p.drop} }

func (d logitBeta) at(t float64) point {
	if t > 0 {
		return d.mirror().at(-t).mirror()
	}
	growth := scalar.Exp(t)
	change := growth - 1
	if t > -math.Ln2/2 {
		change = math.FMA(t*t, poly.At(poly.Exp, t), t)
	}
	total := math.FMA(d.a, growth, d.b)
	p := point{x: d.a * growth / total, y: d.b / total}
	fall := float64(-change * p.y) // the share by which X lies below its value at the peak
	p.slope = float64(d.a * fall)
	gap := scalar.LogGap(-fall)
	if fall > 0.5 { // 1 - fall would lose X's digits
		gap = -fall - (t + scalar.Log1p(p.slope/d.b))
	}
	p.drop = math.FMA(d.a, gap, d.b*scalar.LogGap(p.slope/d.b))
	return p
}

// Past this curvature the continued fraction needs a thousand terms near the peak,
// and the error of score, of the order of h^(-3/2), is below 1e-10.
const asymptoticFrom = 1e6

// logCDF returns the logarithm of the probability below p.
func (d logitBeta) logCDF(p point) float64 {
	switch {
	case d.h > asymptoticFrom:
		return logNormalCDF(d.score(p))
	case p.slope >= p.x-p.y: // the side on which the fraction converges quickly
		return d.logTail(p)
	}
	return scalar.Log1p(-min(1, scalar.Exp(d.mirror().logTail(p.mirror()))))
}

// logTail evaluates the continued fraction for the incomplete beta function by Lentz's method.
// This form of it (DiDonato and Morris 1992) takes the slope as given, so it survives a huge a or b.
func (d logitBeta) logTail(p point) float64 {
	const maxTerms = 5000
	a, b := d.a, d.b
	value := float64(a / (a + 1) * (p.slope + 1))
	upper, lower := value, 0.0
	for n := 1.0; n < maxTerms; n++ {
		span := a + (n + n - 1)
		w := float64(n * ((b - n) * p.x / span))
		num := float64((a + (n - 1)) / span * ((a + b + (n - 1)) * p.x) * w)
		den := math.FMA((a+n)/(span+2), math.FMA(n, 1+p.y, p.slope+1), n+w)
		upper, lower = den+num/upper, 1/math.FMA(num, lower, den)
		factor := float64(upper * lower)
		value *= factor
		if !(math.Abs(factor-1) > 0x1p-51) {
			break
		}
	}
	return d.logPeak - p.drop - scalar.Log(value)
}

// score returns the normal score of p at large shapes, by Barndorff-Nielsen's r* formula.
func (d logitBeta) score(p point) float64 {
	root := math.Sqrt(d.h)
	r := math.Copysign(math.Sqrt(2*p.drop), -p.slope)
	if math.Abs(r) < 1e-5 { // the limit of the 0/0 below
		return r + root*(1/d.a-1/d.b)/3
	}
	if math.Abs(r) > 2*MaxScore {
		return r
	}
	return r + scalar.Log(-p.slope/(root*r))/r
}
