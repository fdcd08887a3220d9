// Package mle finds the maximum of a likelihood, and says what the data can and cannot tell of each
// parameter. It works with the negative log likelihood, and so minimises.
//
// gonum's optimisers do the wide search. They take no bounds, and cannot tell a maximum from a ridge
// or from a likelihood that rises for ever, so every result is finished by the bounded Newton
// iteration in this file, whose quadratic convergence is the test of a true maximum.
package mle

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Objective is a negative log likelihood.
type Objective interface {
	// Value is +Inf where the data cannot happen.
	Value(x []float64) float64
	// Slopes fills in the gradient and the Hessian, row by row, at a point where Value is finite.
	Slopes(x, gradient, hessian []float64)
}

// Problem is an objective with starting values and bounds, which may be infinite.
type Problem struct {
	Objective
	Start, Low, High []float64
}

// Ending says how a climb ended.
type Ending uint8

// The endings. Those up to Corner have found the highest likelihood nearby.
const (
	Converged  Ending = iota
	Drifting          // the likelihood has a limit, which it nears as some parameters run on for ever
	Corner            // a maximum at which the likelihood is not smooth
	Stalled           // no step helps, though the slope is not zero
	AtEdge            // the way up leads to where the model is undefined or fits exactly
	Unsettled         // the iterations ran out
	Impossible        // the data cannot happen at the start
)

// Point is where a climb ended.
type Point struct {
	X      []float64
	Value  float64
	Ending Ending
	// Low and High are the problem's bounds, and any at 0 or 1 that the model turned out to have.
	Low, High []float64

	gradient, hessian []float64
}

// Found reports whether the point has the highest likelihood nearby.
func (p Point) Found() bool { return p.Ending <= Corner }

// typical is the size against which a change in a parameter is judged.
func (p Problem) typical(i int, x float64) float64 {
	if p.Start[i] == 0 {
		return max(1, math.Abs(x))
	}
	return max(math.Abs(p.Start[i]), math.Abs(x))
}

// flat is the eigenvalue of the Hessian, scaled to a unit diagonal, below which rounding hides any curvature.
const flat = 1e-11

// curvature is the Hessian in the parameters that no bound holds, scaled and decomposed.
type curvature struct {
	free    []int
	scale   []float64
	values  []float64 // rising
	vectors mat.Dense
}

// curvature returns nil if the derivatives are not finite.
func (p Point) curvature() *curvature {
	c, n := &curvature{}, len(p.X)
	for i, x := range p.X {
		g, h := p.gradient[i], p.hessian[i*n+i]
		rests := g == 0 && h >= 0
		if p.Low[i] == p.High[i] || x <= p.Low[i] && (g > 0 || rests) || x >= p.High[i] && (g < 0 || rests) {
			continue
		}
		if h == 0 {
			h = 1
		}
		c.free, c.scale = append(c.free, i), append(c.scale, 1/math.Sqrt(math.Abs(h)))
	}
	if len(c.free) == 0 {
		return c
	}
	scaled := mat.NewSymDense(len(c.free), nil)
	for a, i := range c.free {
		for b, j := range c.free[:a+1] {
			h := p.hessian[i*n+j] * c.scale[a] * c.scale[b]
			if math.IsNaN(h*0 + p.gradient[i]*0) {
				return nil
			}
			scaled.SetSym(a, b, h)
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(scaled, true) {
		return nil
	}
	c.values = eigen.Values(nil)
	eigen.VectorsTo(&c.vectors)
	return c
}

// direction returns eigenvector k in the units of the parameters.
func (c *curvature) direction(k, n int) []float64 {
	d := make([]float64, n)
	for a, i := range c.free {
		d[i] = c.vectors.At(a, k) * c.scale[a]
	}
	return d
}

// step returns Newton's step, with every curvature taken as positive so that it goes downhill, and
// the decrement: twice the gain that it expects.
func (c *curvature) step(gradient []float64) (step []float64, decrement float64) {
	step = make([]float64, len(gradient))
	for k, value := range c.values {
		slope := 0.0
		for a, i := range c.free {
			slope += c.vectors.At(a, k) * c.scale[a] * gradient[i]
		}
		if math.Abs(value) < flat && math.Abs(slope) < 1e-7 {
			continue
		}
		length := slope / max(math.Abs(value), flat)
		for a, i := range c.free {
			step[i] -= length * c.vectors.At(a, k) * c.scale[a]
		}
		decrement += length * slope
	}
	return step, decrement
}

// Climb goes from x to the nearest maximum of the likelihood.
func (p Problem) Climb(ctx context.Context, x []float64) Point {
	const (
		iterations = 300
		near       = 1e-7  // from this decrement on, each step near a true maximum squares it
		done       = 1e-19 // and leaves the estimates within 1e-9 standard errors
		polishes   = 6
	)
	n := len(x)
	at := Point{X: slices.Clone(x), Low: slices.Clone(p.Low), High: slices.Clone(p.High), gradient: make([]float64, n), hessian: make([]float64, n*n)}
	at.clip(at.X)
	if at.Value = p.Value(at.X); math.IsInf(at.Value, 1) {
		return at.ended(Impossible)
	}
	polished := 0
	for i := 0; i < iterations && ctx.Err() == nil; i++ {
		p.Slopes(at.X, at.gradient, at.hessian)
		c := at.curvature()
		if c == nil {
			return at.ended(AtEdge)
		}
		step, decrement := c.step(at.gradient)
		saddle := len(c.values) > 0 && c.values[0] < -1e-4
		switch {
		case decrement >= near:
			polished = 0
		case saddle && p.leaveSaddle(&at, c.direction(0, n)):
			continue
		case decrement < done || polished == polishes && decrement < 1e-14:
			return at.ended(Converged)
		case polished == polishes:
			return at.ended(Drifting)
		default:
			polished++
		}
		if moved, blocked := p.search(&at, step, decrement, polished > 0); blocked {
			return at.ended(AtEdge)
		} else if !moved && polished == 0 {
			return at.ended(Stalled)
		}
	}
	return at.ended(Unsettled)
}

func (p Point) ended(e Ending) Point {
	p.Ending = e
	return p
}

func (p Point) clip(x []float64) {
	for i := range x {
		x[i] = min(max(x[i], p.Low[i]), p.High[i])
	}
}

func (p Problem) try(at *Point, step []float64, length float64) (x []float64, value float64) {
	x = floats.AddScaledTo(make([]float64, len(step)), at.X, length, step)
	at.clip(x)
	return x, p.Value(x)
}

func (p Problem) leaveSaddle(at *Point, direction []float64) bool {
	for _, length := range []float64{1, -1, 0.1, -0.1, 0.01, -0.01} {
		if x, value := p.try(at, direction, length); value < at.Value-1e-8 {
			at.X, at.Value = x, value
			return true
		}
	}
	return false
}

// search moves along a step, halving it until the objective falls. While polishing, the gain is
// below rounding, and the slopes are trusted instead. blocked is set if the model is undefined even
// a very short way along.
func (p Problem) search(at *Point, step []float64, decrement float64, polishing bool) (moved, blocked bool) {
	length, slack := 1.0, 0.0
	for i, d := range step {
		length = min(length, 10*p.typical(i, at.X[i])/math.Abs(d))
	}
	if polishing {
		slack = 1e-9 + 1e-13*math.Abs(at.Value)
	}
	for range 40 {
		x, value := p.try(at, step, length)
		if math.IsInf(value, 1) && p.findBound(at, x) {
			continue
		}
		if value < at.Value+slack {
			// Far from the maximum, as with an sd that is much too small, Newton's step is too short.
			for gain := at.Value - value; !polishing && gain > 0.55*decrement && length >= 1 && length < 1e3; length *= 2 {
				further, better := p.try(at, step, 2*length)
				if !(better < value) {
					break
				}
				x, value = further, better
			}
			at.X, at.Value = x, value
			return true, false
		}
		blocked, length = blocked || math.IsInf(value, 1) && length < 1e-6, length/2
	}
	return false, blocked
}

// findBound looks for a parameter that has passed 0 or 1 on the way to x, where the model is defined
// at that value and not beyond, as with a probability. It makes that a bound.
func (p Problem) findBound(at *Point, x []float64) (found bool) {
	probe := slices.Clone(at.X)
	for i, from := range at.X {
		for _, edge := range [2]float64{0, 1} {
			if x[i] == edge || (from-edge)*(x[i]-edge) > 0 {
				continue
			}
			probe[i] = edge + math.Copysign(1e-12*max(edge, p.typical(i, from)), x[i]-edge)
			beyond := p.Value(probe)
			if probe[i] = edge; !math.IsInf(beyond, 1) || math.IsInf(p.Value(probe), 1) {
				continue
			}
			if found = true; x[i] < edge {
				at.Low[i] = edge
			} else {
				at.High[i] = edge
			}
		}
		probe[i] = from
	}
	return found
}
