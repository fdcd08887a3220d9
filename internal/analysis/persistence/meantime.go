package persistence

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

// population holds the parameters of dX = r X (1 − X/K) dt + σ X ∘ dW₁ + √X dW₂, in generations.
type population struct {
	r, capacity, variance float64
}

// logMeanTime returns the logarithm of the mean time to extinction from X = K (Hakoyama and Iwasa
// 2000). With the order of their double integral exchanged, the mean is
//
//	2 ∫₀^∞ exp(g(y)) / (y (1 + σ²y)) ∫₀^min(y,K) exp(−g(x)) dx dy,
//
// so one pass along y accumulates both integrals. The outer one is scaled by the peak of g, which
// keeps it in range however long the population lasts.
func (p population) logMeanTime() float64 {
	// exp(−negligible) is nothing beside the peak, even over a range of 1e15 individuals.
	const negligible = 75
	summit := p.capacity * (1 + p.variance/(2*p.r))
	peak := p.potential(summit)
	if !(peak < 1e9) {
		// Rounding in g would swamp the integral, which no longer changes the logarithm's first 7 digits.
		return peak
	}
	rule := panelRule()
	var inner, outer float64
	for x, g := 0.0, 0.0; x < summit || g > peak-negligible; g = p.potential(x) {
		end := x + p.panelWidth(x)
		if g > negligible && x < summit {
			// Both integrands are nothing here. As g is concave, Newton's step cannot overshoot.
			end = max(end, x+(peak-negligible-g)/p.slope(x))
		}
		rising := x < p.capacity
		if rising {
			end = min(end, p.capacity)
		}
		var gs, falls [panelPoints]float64
		for i, u := range rule.nodes {
			gs[i] = p.potential(x + u*(end-x))
			if rising {
				falls[i] = (end - x) * math.Exp(-gs[i])
			}
		}
		for i, u := range rule.nodes {
			y := x + u*(end-x)
			outer += (end - x) * rule.weights[i] * math.Exp(gs[i]-peak) / (y * (1 + p.variance*y)) *
				(inner + dot(&rule.partial[i], &falls))
		}
		inner += dot(&rule.weights, &falls)
		x = end
	}
	return peak + math.Log(2*outer)
}

// potential returns g(x) = −R x + (R (K + D) + 1) log(1 + x/D), where R = 2r/(σ²K) and D = 1/σ². It is
// arranged so that nothing cancels as σ² goes to 0.
func (p population) potential(x float64) float64 {
	u := p.variance * x
	log := math.Log1p(u)
	var first, second float64 // log(1 + u)/u and (u − log(1 + u))/u²
	if u < 0.01 {
		for k := 9.0; k >= 2; k-- {
			second = 1/k - u*second
		}
		first = 1 - u*second
	} else {
		first = log / u
		second = (1 - first) / u
	}
	return log + 2*p.r*x*(first-second*x/p.capacity)
}

// slope returns g′(x).
func (p population) slope(x float64) float64 {
	return (2*p.r*(1-x/p.capacity) + p.variance) / (1 + p.variance*x)
}

// panelWidth returns a step from x over which the integrands are close to polynomials: g changes
// little, and the poles at −1/σ² and, once the inner integral has stopped, at 0 stay far away.
func (p population) panelWidth(x float64) float64 {
	slope := p.slope(x)
	curvature := math.Abs(2*p.r/p.capacity+p.variance*slope) / (1 + p.variance*x)
	width := min(3/math.Abs(slope), 1/math.Sqrt(curvature), (x+1/p.variance)/2)
	if x >= p.capacity {
		width = min(width, x/2)
	}
	return width
}

const panelPoints = 10

// A rule is Gauss-Legendre quadrature on [0, 1]. partial[i] holds the weights of the integral from 0
// to nodes[i].
type rule struct {
	nodes, weights [panelPoints]float64
	partial        [panelPoints][panelPoints]float64
}

var panelRule = sync.OnceValue(func() *rule {
	var r rule
	quad.Legendre{}.FixedLocations(r.nodes[:], r.weights[:], 0, 1)
	for j, own := range r.nodes {
		lagrange := func(x float64) float64 {
			product := 1.0
			for k, other := range r.nodes {
				if k != j {
					product *= (x - other) / (own - other)
				}
			}
			return product
		}
		for i, end := range r.nodes {
			r.partial[i][j] = quad.Fixed(lagrange, 0, end, panelPoints, quad.Legendre{}, 0)
		}
	}
	return &r
})

func dot(a, b *[panelPoints]float64) float64 {
	var sum float64
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

// riskBy returns the probability of extinction within t generations, given the log of the mean time.
func riskBy(t, logMean float64) float64 { return -math.Expm1(-t * math.Exp(-logMean)) }
