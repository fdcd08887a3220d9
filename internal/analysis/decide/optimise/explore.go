package optimise

import (
	"math"
	"slices"
)

// The shares of the budget by which the stages of a search end.
const (
	scattered = 0.15
	descended = 0.5
	evolved   = 0.8
	finished  = 0.95
)

// fewAxes is the most axes of which every pair is looked at.
const fewAxes = 6

// explore spends the budget on a grid that is too large to try whole.
func (s *searcher) explore() {
	n := max(2, int(scattered*float64(s.Budget)))
	start := s.try(append(s.corners(), s.scatter(n)...))
	var ends []*trial
	for _, t := range s.apart(leaders(start, len(start))) {
		ends = append(ends, s.descend(t, descended))
	}
	s.confirm(2)
	// If the population gathers at one place early, another starts afresh, in case there is a better one.
	for start = append(start, ends...); s.spent() < evolved; start = s.try(s.scatter(n)) {
		before := len(s.trials)
		if s.evolve(start); len(s.trials) == before || s.spent() > evolved-scattered {
			break
		}
	}
	const lastDescents = 3 // each after the corrections have been brought up to date
	for range lastDescents {
		s.confirmEarly()
		s.descend(slices.MinFunc(s.trials, order), finished)
	}
	s.polish()
}

// apart returns the first few of some ranked trials that are not near a better one.
func (s *searcher) apart(ranked []*trial) (chosen []*trial) {
	const most, near = 12, 0.25 // of each axis
	for _, t := range ranked {
		crowded := slices.ContainsFunc(chosen, func(c *trial) bool { return s.distance(t, c) < near*near*float64(len(s.Sizes)) })
		if !crowded && len(chosen) < most {
			chosen = append(chosen, t)
		}
	}
	return chosen
}

// corners returns the corners of the grid if they are few. The only rules that meet a hard
// constraint often lie there, and scattered points seldom do.
func (s *searcher) corners() [][]int {
	if math.Ldexp(1, len(s.Sizes)) > scattered*float64(s.Budget)/4 {
		return nil
	}
	corners := grid(slices.Repeat([]int{2}, len(s.Sizes)))
	for _, p := range corners {
		for i, n := range s.Sizes {
			p[i] *= n - 1
		}
	}
	return corners
}

// scatter returns a Latin hypercube of n points.
func (s *searcher) scatter(n int) [][]int {
	points := make([][]int, n)
	for _, size := range s.Sizes {
		for i, stratum := range s.random.Perm(n) {
			share := (float64(stratum) + s.random.Float64()) / float64(n)
			points[i] = append(points[i], min(size-1, int(share*float64(size))))
		}
	}
	return points
}

// evolve improves the best of some trials by differential evolution. Each member is challenged by a
// point moved towards one of the leaders and along the difference of two others. The population
// shrinks as the budget runs out, which turns the search from wide to deep.
func (s *searcher) evolve(start []*trial) {
	const (
		patience     = 4    // generations that bring no new point
		confirmEvery = 0.15 // of the budget
	)
	axes := float64(len(s.Sizes))
	largest, smallest := max(4+2*axes, float64(s.Budget)/25), 4+axes
	population, lastConfirmed := start, s.spent()
	for idle := 0; idle < patience && s.spent() < evolved; {
		population = leaders(population, int(smallest+float64((largest-smallest)*(1-s.spent()/evolved))))
		challengers := make([][]int, len(population))
		for i := range population {
			challengers[i] = s.challenger(population, i)
		}
		before := len(s.trials)
		for i, t := range s.try(challengers) {
			// An equal takes the place too, so that the population can cross a flat.
			if t != nil && order(t, population[i]) <= 0 && !slices.Contains(population, t) {
				population[i] = t
			}
		}
		if idle++; len(s.trials) > before {
			idle = 0
		}
		if s.spent() > lastConfirmed+confirmEvery {
			lastConfirmed = s.spent()
			s.confirm(2)
		}
	}
}

// challenger returns a point to set against member i of a ranked population.
func (s *searcher) challenger(population []*trial, i int) []int {
	const crossover = 0.9 // nearly all axes move together, as they must along a slanting constraint
	n := len(population)
	own, leader := population[i].point, population[s.random.IntN(min(n, max(2, n/5)))].point
	first := s.random.IntN(n)
	a, b := population[first].point, population[(first+1+s.random.IntN(max(1, n-1)))%n].point
	weight, always := 0.4+float64(0.6*s.random.Float64()), s.random.IntN(len(own))
	point := slices.Clone(own)
	for axis := range point {
		if axis == always || s.random.Float64() < crossover {
			// Rounding at random keeps small differences alive on a coarse grid.
			move := math.Floor(float64(weight*float64(leader[axis]-own[axis]+a[axis]-b[axis])) + s.random.Float64())
			point[axis] = s.inside(axis, own[axis]+int(move))
		}
	}
	return point
}

func (s *searcher) inside(axis, index int) int { return min(max(index, 0), s.Sizes[axis]-1) }

// polish moves the leader to its best neighbour for as long as there is a better one, with ever
// shorter steps, down to those of the grid.
func (s *searcher) polish() {
	const firstStep = 64 // to an axis
	for parts := firstStep; s.spent() < 1; {
		s.confirmEarly()
		best := slices.MinFunc(s.trials, order)
		s.try(s.neighbours(best.point, parts))
		if slices.MinFunc(s.trials, order) == best {
			if parts >= slices.Max(s.Sizes) {
				return
			}
			parts *= 4
		}
	}
}

// confirmEarly confirms the leader, unless that would leave too little for the final choice.
func (s *searcher) confirmEarly() {
	if len(s.confirmed) < MostConfirmed/2 {
		s.confirm(1)
	}
}

// neighbours returns the points one step away along one axis, and along two where the axes are few.
// A step is one of the given number of parts of an axis, and at least one of its values.
func (s *searcher) neighbours(centre []int, parts int) (points [][]int) {
	moved := func(from []int, axis, direction int) []int {
		p := slices.Clone(from)
		p[axis] = s.inside(axis, p[axis]+direction*max(1, s.Sizes[axis]/parts))
		return p
	}
	for axis := range centre {
		for _, direction := range []int{-1, 1} {
			p := moved(centre, axis, direction)
			points = append(points, p)
			for other := 0; other < axis && len(centre) <= fewAxes; other++ {
				points = append(points, moved(p, other, -1), moved(p, other, 1))
			}
		}
	}
	return points
}
