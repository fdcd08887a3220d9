package optimise

import (
	"cmp"
	"math"
	"slices"
)

// surface predicts the responses near one trial, from a quadratic fitted to its neighbours.
type surface struct {
	*searcher
	centre       *trial
	coefficients [][]float64 // by term, then response
	terms        []float64
}

// soften draws in a large excess, such as that of a risk forty times its limit, which would
// otherwise decide the whole fit. It keeps the sign and the order.
func soften(response int, x float64) float64 {
	if response == 0 || x <= 0 {
		return x
	}
	return 2 * (math.Sqrt(1+x) - 1)
}

// expand sets the terms for a point: its offsets from the centre, their squares, and their products
// where the axes are few.
func (f *surface) expand(point []int) {
	f.terms = f.terms[:0]
	for i, n := range f.Sizes {
		f.terms = append(f.terms, float64(point[i]-f.centre.point[i])/float64(n))
	}
	for i := range point {
		for j := i; j == i || j < len(point) && len(point) <= fewAxes; j++ {
			f.terms = append(f.terms, f.terms[i]*f.terms[j])
		}
	}
}

type neighbour struct {
	*trial
	distance float64
}

// nearest returns the n trials with a value that are nearest to another.
func (s *searcher) nearest(centre *trial, n int) (near []neighbour) {
	for _, t := range s.trials {
		if d := s.distance(t, centre); (len(near) < n || d < near[n-1].distance) && t != centre && t.defined() {
			at, _ := slices.BinarySearchFunc(near, d, func(a neighbour, d float64) int { return cmp.Compare(a.distance, d) })
			near = slices.Insert(near, at, neighbour{t, d})
			near = near[:min(len(near), n)]
		}
	}
	return near
}

// fit returns the surface through a trial that has a value, by least squares weighted by nearness.
func (s *searcher) fit(centre *trial) *surface {
	f := &surface{searcher: s, centre: centre}
	f.expand(centre.point)
	terms := len(f.terms)
	equations := make([][]float64, terms)
	for i := range equations {
		equations[i] = make([]float64, terms+len(centre.screened))
	}
	for _, t := range s.nearest(centre, 3*terms) {
		f.expand(t.point)
		row := slices.Clone(f.terms)
		for k, x := range t.screened {
			shift := centre.corrected[k] - centre.screened[k] // the same for all, so that it adds no noise
			row = append(row, soften(k, x+shift)-soften(k, centre.corrected[k]))
		}
		for i, equation := range equations {
			addScaled(equation, row[i]/t.distance, row)
		}
	}
	f.coefficients = solve(equations)
	return f
}

func addScaled(to []float64, factor float64, row []float64) {
	for j, x := range row {
		to[j] += float64(factor * x)
	}
}

// solve solves normal equations, each row of which ends in its right-hand sides, by Gauss and Jordan's
// elimination. A term that the data do not determine is given 0. It stands in for gonum's solvers,
// whose last bits vary with the processor.
func solve(equations [][]float64) [][]float64 {
	const ridge = 1e-7
	for i, row := range equations {
		row[i] = float64(row[i]*(1+ridge)) + 1e-30
	}
	for i, pivot := range equations {
		for k, row := range equations {
			if k != i {
				addScaled(row, -row[i]/pivot[i], pivot)
			}
		}
	}
	solution := make([][]float64, len(equations))
	for i, row := range equations {
		solution[i] = make([]float64, len(row)-len(equations))
		addScaled(solution[i], 1/row[i], row[len(equations):])
	}
	return solution
}

// predict sets t to what the surface expects at its point.
func (f *surface) predict(t *trial) {
	f.expand(t.point)
	for k, x := range f.centre.corrected {
		t.corrected[k] = soften(k, x)
	}
	for i, term := range f.terms {
		addScaled(t.corrected, term, f.coefficients[i])
	}
	t.rank()
}

// best returns the point that the surface expects most of, within a share of each axis from its
// centre. Predictions are cheap, so a random walk with a shrinking stride serves.
func (f *surface) best(radius float64) []int {
	const rounds, shrink = 10, 0.6
	blank := func() *trial {
		return &trial{point: slices.Clone(f.centre.point), corrected: slices.Clone(f.centre.corrected)}
	}
	best, next := blank(), blank()
	f.predict(best)
	stride := radius
	for range rounds {
		for range 15 * min(len(f.Sizes), fewAxes) {
			for axis, n := range f.Sizes {
				reach, own := int(math.Ceil(radius*float64(n))), f.centre.point[axis]
				next.point[axis] = min(max(f.jump(axis, best.point[axis], stride), own-reach), own+reach)
			}
			if f.predict(next); order(next, best) < 0 {
				best, next = next, best
			}
		}
		stride *= shrink
	}
	return best.point
}

// jump returns a random index within a share of an axis from another.
func (s *searcher) jump(axis, from int, share float64) int {
	reach := int(math.Ceil(share * float64(s.Sizes[axis])))
	return s.inside(axis, from-reach+s.random.IntN(2*reach+1))
}

// descend follows fitted surfaces downhill from a trial, until that stops paying or the given share
// of the budget is spent. Where responses are smooth it slides along a constraint in a few steps, for
// which evolution needs hundreds. It returns the best trial on its way.
func (s *searcher) descend(best *trial, until float64) *trial {
	const widest, patience, mostSteps = 0.25, 3, 30
	radius := widest
	for step, failures := 0, 0; step < mostSteps && failures < patience && s.spent() < until && best.defined(); step++ {
		f, probe := s.fit(best), make([]int, len(s.Sizes))
		for axis := range probe {
			probe[axis] = s.jump(axis, best.point[axis], radius/2) // keeps the neighbours from falling into line
		}
		steps := s.try([][]int{f.best(radius), f.best(radius / 3), probe})
		// A step along a curved constraint lands just off it, and a short second one comes back.
		var returns [][]int
		for _, t := range steps[:2] {
			if t != nil && t != best && t.defined() && t.violation > 0 {
				returns = append(returns, s.fit(t).best(radius/4))
			}
		}
		next := leaders(slices.Concat([]*trial{best}, steps, s.try(returns)), 1)[0]
		if next == best {
			failures, radius = failures+1, radius/2
		} else {
			best, failures, radius = next, 0, min(widest, 1.25*radius)
		}
	}
	return best
}
