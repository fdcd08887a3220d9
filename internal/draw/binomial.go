package draw

import (
	"math"

	"example.com/redd/internal/poly"
	"example.com/redd/internal/scalar"
)

const (
	// MaxCount bounds a binomial's n and a Poisson's mean, well inside the whole numbers of a float64.
	MaxCount = 1e15
	// PoissonTrials makes a binomial of the same mean a Poisson: the two differ in
	// total variation by less than p, which is below 1e-15 at any mean up to MaxCount.
	PoissonTrials = 0x1p100
	// RejectionFrom is the mean at which rejection takes over from inversion. From here up the hat
	// has enough slack to be scaled by the smooth peak of the probabilities, which saves finding the mode.
	RejectionFrom = 16
	// InversionMargin is left unspent of the uniform number. It exceeds the rounding
	// error of the summed probabilities, so that the search always ends by k = n.
	InversionMargin = 0x1p-44
	// InversionSteps bounds that search, which the margin ends before 60 steps.
	InversionSteps = 64
)

// The constants of Hörmann's (1993) transformed rejection with squeeze, BTRS.
const (
	HatB0       = 1.15
	HatB1       = 2.53
	HatA0       = -0.0873
	HatA1       = 0.0248
	HatAP       = 0.01
	HatScale0   = 5.1
	HatScale1   = 2.83
	SqueezeTop  = 0.92
	SqueezeDip  = 4.2
	SqueezeEdge = 0.07
)

// Binomial draws the successes in n trials, for a whole n in [0, MaxCount] and p in [0, 1].
func (s Site) Binomial(n, p float64) float64 {
	if p > 0.5 {
		return n - s.Binomial(n, 1-p)
	}
	switch mean := n * p; {
	case mean == 0:
		return 0
	case mean < RejectionFrom:
		return invert(s.Uniform(), n, p)
	}
	h := newHat(n, p)
	for attempt := range uint32(maxAttempts) {
		u, v := s.uniforms(attempt, 0)
		u -= 0.5
		if k := h.propose(u); h.squeezes(u, v) || h.accepts(k, u, v) {
			return k
		}
	}
	return math.NaN()
}

// Poisson draws a count with the given mean.
func (s Site) Poisson(mean float64) float64 {
	return s.Binomial(PoissonTrials, float64(mean*(1/PoissonTrials)))
}

// invert spends u on the probabilities of 0, 1, 2, … and returns the count at which it runs out.
func invert(u, n, p float64) float64 {
	odds := p / (1 - p)
	lead := float64(odds * (n + 1))
	mass := scalar.Exp(float64(n * logShift(1, -p)))
	k := 0.0
	for u = u - InversionMargin - mass; u > 0 && k < InversionSteps; u -= mass {
		k++
		mass = float64(mass * math.FMA(lead, 1/k, -odds))
	}
	return k
}

// A hat is the envelope of BTRS over Binomial(n, p), for p ≤ ½. Its methods take u in (-½, ½) and v in (0, 1).
type hat struct{ n, p, mean, sd, a, b float64 }

func newHat(n, p float64) hat {
	mean := float64(n * p)
	sd := math.Sqrt(mean * (1 - p))
	b := math.FMA(sd, HatB1, HatB0)
	return hat{n, p, mean, sd, math.FMA(b, HatA1, math.FMA(p, HatAP, HatA0)), b}
}

// propose turns u into a count that is distributed as the hat.
func (h *hat) propose(u float64) float64 {
	stretched := (u + u) / (0.5 - math.Abs(u))
	return math.Floor(math.FMA(h.a, stretched, math.FMA(h.b, u, h.mean+0.5)))
}

// squeezes reports whether (u, v) lies in a box that is known to be under the probabilities.
func (h *hat) squeezes(u, v float64) bool {
	return 0.5-math.Abs(u) >= SqueezeEdge && (SqueezeTop-v)*h.b >= SqueezeDip
}

// accepts reports whether v times the hat's height at u is under the probability of k.
func (h *hat) accepts(k, u, v float64) bool {
	return k >= 0 && k <= h.n && h.logHeight(u, v)+h.drop(k) <= 0
}

// logHeight returns the logarithm of v (HatScale1 + HatScale0/b) sd / (a/(½-|u|)² + b).
func (h *hat) logHeight(u, v float64) float64 {
	edge := 0.5 - math.Abs(u)
	square := edge * edge
	num := float64(v * square * (math.FMA(h.b, HatScale1, HatScale0) * h.sd))
	den := float64(math.FMA(h.b, square, h.a) * h.b)
	power, logPower := nearestPower(num, den)
	den = float64(den * power)
	return logNear(num-den, num+den, logPower)
}

// drop returns a constant less the log probability of k. With x = k+½ and y = n-k+½ it is the deviance
// x log(x/μ) + y log(y/ν) from μ = (n+1)p and ν = n+1-μ, plus what Stirling's formula leaves of k! and (n-k)!.
// Both logarithms start from the one difference x-μ, so a huge n cancels no digits.
func (h *hat) drop(k float64) float64 {
	x, y := k+0.5, h.n-k+0.5
	mu := h.mean + h.p
	nu := h.n + 1 - mu
	return math.FMA(x, logShift(mu, x-mu), factorialRest(x)) + math.FMA(y, logShift(nu, mu-x), factorialRest(y))
}

func factorialRest(x float64) float64 {
	return poly.At(poly.Factorial.Num, x*x) / (poly.At(poly.Factorial.Den, x*x) * x)
}
