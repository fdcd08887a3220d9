package mle

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Standing says what the data tell of one parameter.
type Standing uint8

// The standings. The first two have estimates.
const (
	Identified Standing = iota
	AtBound
	Confounded // other values fit as well, alone or with changes in other parameters
	Rising     // the likelihood keeps rising as it grows
	Falling    // or as it shrinks
)

// Inference is what the curvature at a maximum says.
type Inference struct {
	Standings []Standing
	// Covariance is the inverse of the observed information. It is meaningful between identified parameters.
	Covariance *mat.SymDense
	// Dimension is the number of parameters less the number of directions in which the likelihood is flat.
	Dimension int
	// Regular is the part of Dimension that Covariance covers.
	Regular int
}

// Infer returns the inference at a point that was found, and has at least one parameter.
func (p Point) Infer() Inference {
	n := len(p.X)
	in := Inference{Standings: slices.Repeat([]Standing{AtBound}, n), Dimension: n}
	c := p.curvature()
	for _, i := range c.free {
		in.Standings[i] = Identified
	}
	for i := range n {
		if p.gradient[i] == 0 && p.hessian[i*n+i] == 0 && in.Standings[i] == AtBound {
			in.Standings[i] = Confounded
			in.Dimension--
		}
	}
	var flats int
	in.Covariance, flats = c.invert(in.Standings)
	in.Dimension -= flats
	if p.Ending == Drifting {
		step, decrement := c.step(p.gradient)
		for _, i := range c.free {
			// The ratio of the two sides is the squared correlation of the parameter with the drift.
			if drifts := step[i]*step[i] > 0.01*decrement*in.Covariance.At(i, i); drifts && step[i] > 0 {
				in.Standings[i] = Rising
			} else if drifts {
				in.Standings[i] = Falling
			}
		}
	}
	in.Regular = len(c.free) - flats
	return in
}

// invert returns the pseudo-inverse and the number of flat directions, whose parameters it marks.
func (c *curvature) invert(standings []Standing) (inverse *mat.SymDense, flats int) {
	n := len(standings)
	inverse = mat.NewSymDense(n, nil)
	for k, value := range c.values {
		if value > 10*flat {
			inverse.SymRankOne(inverse, 1/value, mat.NewVecDense(n, c.direction(k, n)))
			continue
		}
		flats++
		for a, i := range c.free {
			if math.Abs(c.vectors.At(a, k)) > 1e-4 {
				standings[i] = Confounded
			}
		}
	}
	return inverse, flats
}

// Penalty returns Takeuchi's trace(J⁻¹ I), from the gradient of each observation's part of the
// objective. A parameter at a bound counts as 1, as it does in AIC.
func (in Inference) Penalty(scores [][]float64) float64 {
	trace := float64(in.Dimension - in.Regular)
	for _, score := range scores {
		v := mat.NewVecDense(len(score), score)
		trace += mat.Inner(v, in.Covariance, v)
	}
	return trace
}

// Profile follows the profile likelihood of one parameter away from the maximum, in one direction.
type Profile struct {
	problem Problem
	top     Point
	inside  Point // the furthest point reached
	i       int
	way     float64
	unit    float64 // about one standard error
}

// Profile starts the profile of parameter i, upwards if way is 1 and downwards if it is −1.
func (p Problem) Profile(top Point, in Inference, i int, way float64) *Profile {
	unit := math.Sqrt(in.Covariance.At(i, i))
	if !(unit > 0) {
		unit = 1e-3 * p.typical(i, top.X[i])
	}
	p.Low, p.High = slices.Clone(top.Low), slices.Clone(top.High)
	return &Profile{p, top, top, i, way, unit}
}

// root returns the square root of twice the fall in log likelihood at a point, and its slope along the profile.
func (f *Profile) root(at Point) (root, slope float64) {
	root = math.Sqrt(2 * max(at.Value-f.top.Value, 0))
	if root == 0 {
		return 0, 1 / f.unit
	}
	return root, f.way * at.gradient[f.i] / root
}

// horizon is the distance past which a likelihood that has not yet fallen is taken never to fall.
func (f *Profile) horizon() float64 { return 1e4 * max(f.unit, math.Abs(f.top.X[f.i])) }

// Reach returns the value at which the square root of twice the fall in log likelihood reaches a
// target, or the end of the parameter's range if that comes first. If the likelihood never falls so
// far, limited is false and the value is merely a distant one. Targets must come in rising order.
func (f *Profile) Reach(ctx context.Context, target float64) (value float64, limited bool) {
	bound, origin := f.top.High[f.i], f.top.X[f.i]
	if target <= 0 {
		return origin, true
	}
	if f.way < 0 {
		bound = f.top.Low[f.i]
	}
	// Distances are measured along the way. outside is the nearest that is known to be too far.
	distance := func(p Point) float64 { return f.way * (p.X[f.i] - origin) }
	last, outside, stride := f.inside, math.Inf(1), max(2*f.unit, distance(f.inside))
	for range 200 {
		near := distance(f.inside)
		if f.inside.X[f.i] == bound || outside-near < 1e-10*f.unit || stride < 1e-10*f.unit || ctx.Err() != nil {
			break
		}
		if near > f.horizon() && math.IsInf(outside, 1) {
			return origin + f.way*f.horizon(), false
		}
		root, slope := f.root(last)
		next := distance(last) + (target-root)/slope
		if math.Abs(target-root) < 1e-7 && slope > 0 {
			return origin + f.way*next, true
		}
		if !(next > near && next < outside) {
			next = (near + outside) / 2
		}
		x := slices.Clone(f.inside.X)
		if x[f.i] = origin + f.way*min(next, near+stride); f.way*(x[f.i]-bound) > 0 {
			x[f.i] = bound
		}
		f.problem.Low[f.i], f.problem.High[f.i] = x[f.i], x[f.i]
		at := f.problem.settle(ctx, x)
		if at.Ending == Impossible {
			// Either the range ends here, or the other parameters must follow in smaller steps.
			edges := Point{X: f.inside.X, Low: slices.Clone(f.top.Low), High: slices.Clone(f.top.High)}
			if !f.problem.findBound(&edges, x) {
				stride = (distance(at) - near) / 2
			} else if bound = edges.High[f.i]; f.way < 0 {
				bound = edges.Low[f.i]
			}
			continue
		}
		last = at
		if root, _ := f.root(at); root > target {
			outside = distance(at)
		} else {
			f.inside, stride = at, 2*stride
		}
	}
	if math.Abs(f.inside.X[f.i]-bound) < 1e-8*f.unit {
		return bound, true // the model is undefined at the bound itself
	}
	return f.inside.X[f.i], true
}
