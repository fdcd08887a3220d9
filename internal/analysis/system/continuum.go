package system

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// flat is the singular value of the scaled equations below which a root may not be alone.
const flat = 1e-6

// flatDirections returns how many directions leave the equations at a root unchanged to first
// order, and the flattest of them, with one entry for each active unknown.
func (b *balance) flatDirections(u []float64) (int, []float64) {
	var svd mat.SVD
	if !b.linearise(u, false) || len(b.active) == 0 || !svd.Factorize(mat.NewDense(len(b.active), len(b.active), b.matrix), mat.SVDFullV) {
		return 0, nil
	}
	count := floats.Count(func(v float64) bool { return v < flat }, svd.Values(nil))
	var v mat.Dense
	svd.VTo(&v)
	return count, mat.Col(nil, len(b.active)-1, &v)
}

// Multiple reports whether an equilibrium is two or more that have merged, as at a fold. It is then
// known to half the usual digits, and so is the eigenvalue that is really neutral.
func (s *System) Multiple(x []float64) bool {
	r := s.atRest()
	u := r.unknowns(x)
	count, direction := r.flatDirections(u)
	if count == 0 {
		return false
	}
	logDeterminant := func() float64 {
		size, _ := mat.LogDet(mat.NewDense(len(r.active), len(r.active), r.matrix))
		return size
	}
	here := logDeterminant()
	r.move(u, u, direction, 1e-5)
	return r.linearise(u, false) && math.Abs(logDeterminant()-here) > 0.5
}

// extent is what a root with a flat direction turns out to be.
type extent uint8

const (
	alone     extent = iota // a multiple root, as at a fold
	mirage                  // rounding has hidden the imbalance, as in x/(1 + x) near 0 or exp(−x) far out
	continuum               // one of infinitely many
)

// extentOf walks from a root along its flat direction. A true line of roots ends only at the edge
// of the region or at a threshold, since the equations are analytic in between. A mirage fades out.
func (s *System) extentOf(u, direction []float64) extent {
	ahead, endsAhead := s.walk(u, slices.Clone(direction))
	floats.Scale(-1, direction)
	behind, endsBehind := s.walk(u, direction)
	switch {
	case ahead+behind == 0:
		return alone
	case endsAhead || endsBehind:
		return mirage
	}
	return continuum
}

// walk returns how many steps it could take along a line of roots, and whether it faded out.
func (s *System) walk(from, direction []float64) (steps int, faded bool) {
	r := s.atRest()
	u, next := slices.Clone(from), slices.Clone(from)
	for stride := 0.01; steps < 80; steps, stride = steps+1, min(2*stride, 1) {
		r.linearise(u, true)
		r.move(next, u, direction, stride/largest(direction))
		if size := largest(next); size > max(highestSize/10, largest(u)) || size < min(lowestSize*10, largest(u)) && steps > 0 ||
			!s.sameRegime(r.state(u), r.state(next)) {
			break
		}
		if !r.solve(next, cautious) {
			return steps, true
		}
		meant := floats.ScaleTo(make([]float64, len(direction)), stride/largest(direction), direction)
		for k, i := range r.active {
			if direction[k] = math.Log(next[i] / u[i]); r.signed[i] {
				direction[k] = (next[i] - u[i]) / r.unit(u, i)
			}
		}
		if !(floats.Dot(direction, meant) > floats.Dot(meant, meant)/2) {
			return steps, true
		}
		copy(u, next)
	}
	return steps, false
}

// touches reports whether the root u is at an edge of the continuum through the root v, in which
// more stages are present.
func (b *balance) touches(u, v []float64) bool {
	near := slices.Clone(u)
	for i := range u {
		if !b.signed[i] && u[i] == 0 {
			near[i] = 1e-7 * v[i]
		} else if !b.signed[i] && v[i] == 0 {
			return false
		}
	}
	landed := slices.Clone(near)
	if slices.Equal(near, u) || !b.solve(landed, cautious) {
		return false
	}
	for i := range u {
		if u[i] != 0 && math.Abs(landed[i]-u[i]) > 1e-3*math.Abs(u[i]) || u[i] == 0 && !b.signed[i] && (landed[i] > 1e-3*v[i] || landed[i] < 1e-11*v[i]) {
			return false
		}
	}
	return true
}
