// Package optimise finds the best point of a grid under constraints, from values alone.
//
// Its problems are simulations of threshold rules on fixed random numbers. They have steps and flats
// but no gradients, and their best point usually lies where a constraint runs aslant the axes, which
// stops a search along the axes. So two methods take turns: quadratic surfaces, which follow a
// constraint quickly where the responses are smooth, and differential evolution, which only ranks
// points and so copes where they are not. gonum's optimisers take neither constraints nor grids.
//
// Most points are only screened, cheaply. The leaders are confirmed at full cost, and a screened
// point is then corrected by the error that screening made at the nearest confirmed one.
//
// Products are rounded explicitly, so that the path is the same on every processor.
package optimise

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// Response is what a point gives: its cost, and then by how much it breaks each constraint. An
// excess of 0 or less is within the constraint. A response that holds NaN ranks below all others.
type Response []float64

// Evaluator returns the responses of some points, each of which is an index along every axis.
type Evaluator func(points [][]int) ([]Response, error)

// Problem is what to minimise.
type Problem struct {
	Sizes  []int // the number of values along each axis
	Budget int   // the most points to screen
	Seed   uint64
	// Confirm is nil if Screen needs no confirming. It is given at most MostConfirmed points in all.
	Screen, Confirm Evaluator
}

// MostConfirmed bounds the points that are confirmed.
const MostConfirmed = 48

// Result is the best point that was found. If none was within the constraints, it breaks them least.
type Result struct {
	Point      []int
	Tried      int
	Exhaustive bool // every point of the grid was tried
}

// trial is a point that has been screened.
type trial struct {
	point                          []int
	screened, confirmed, corrected Response
	corrector                      float64 // the distance to the confirmed trial that corrects it
	// Of the corrected response: the sum of the excesses above 0, the cost, and the largest excess.
	violation, cost, tightest float64
}

// defined reports whether the trial has been screened, and has a value for everything.
func (t *trial) defined() bool {
	return t.screened != nil && !slices.ContainsFunc(t.screened, math.IsNaN) && !math.IsInf(t.violation, 1)
}

// rank sets the trial's standing from its corrected response.
func (t *trial) rank() {
	t.violation, t.cost, t.tightest = 0, t.corrected[0], math.Inf(-1)
	for _, excess := range t.corrected[1:] {
		t.violation, t.tightest = t.violation+max(excess, 0), max(t.tightest, excess)
	}
	if math.IsNaN(t.violation + t.cost) {
		t.violation, t.cost, t.tightest = math.Inf(1), 0, 0
	}
}

// order puts first the trial that breaks the constraints less, then the cheaper, then the safer.
func order(a, b *trial) int {
	return cmp.Or(cmp.Compare(a.violation, b.violation), cmp.Compare(a.cost, b.cost), cmp.Compare(a.tightest, b.tightest))
}

type searcher struct {
	Problem
	random            *rand.Rand
	known             map[string]*trial
	trials, confirmed []*trial
	err               error // the first of an evaluator, after which nothing more is tried
}

// Minimise searches the grid. The result depends only on the problem.
func Minimise(p Problem) (Result, error) {
	s := &searcher{Problem: p, random: rand.New(rand.NewPCG(p.Seed, 0)), known: map[string]*trial{}}
	size := 1.0
	for _, n := range p.Sizes {
		size *= float64(n)
	}
	if size <= float64(p.Budget) {
		s.try(grid(p.Sizes))
	} else {
		s.explore()
	}
	best := s.settle()
	if s.err != nil {
		return Result{}, s.err
	}
	return Result{best.point, len(s.trials), float64(len(s.trials)) == size}, nil
}

// grid lists every point.
func grid(sizes []int) [][]int {
	points := [][]int{nil}
	for _, n := range sizes {
		var longer [][]int
		for _, p := range points {
			for i := range n {
				longer = append(longer, append(slices.Clip(p), i))
			}
		}
		points = longer
	}
	return points
}

// spent returns the share of the budget that is used.
func (s *searcher) spent() float64 {
	if s.err != nil {
		return 1
	}
	return float64(len(s.trials)) / float64(s.Budget)
}

// try returns the trial of each point, screening those that are new. It is nil past the budget.
func (s *searcher) try(points [][]int) []*trial {
	trials, first := make([]*trial, len(points)), len(s.trials)
	var fresh [][]int
	for i, p := range points {
		key := fmt.Sprint(p)
		if s.known[key] == nil && s.spent() < 1 {
			s.known[key] = &trial{point: p, corrector: math.Inf(1)}
			s.trials, fresh = append(s.trials, s.known[key]), append(fresh, p)
		}
		trials[i] = s.known[key]
	}
	for i, response := range s.evaluate(s.Screen, fresh) {
		t := s.trials[first+i]
		t.screened, t.corrected = response, slices.Clone(response)
		t.rank()
		for _, c := range s.confirmed {
			s.correct(t, c)
		}
	}
	return trials
}

func (s *searcher) evaluate(f Evaluator, points [][]int) (responses []Response) {
	if len(points) > 0 && s.err == nil {
		responses, s.err = f(points)
	}
	return responses
}

// distance returns the squared distance between two trials, with every axis of length 1.
func (s *searcher) distance(a, b *trial) (sum float64) {
	for i, n := range s.Sizes {
		d := float64(a.point[i]-b.point[i]) / float64(n)
		sum += float64(d * d)
	}
	return sum
}

// correct corrects t by a confirmed trial, if that is the nearest so far.
func (s *searcher) correct(t, by *trial) {
	distance := s.distance(t, by)
	if distance >= t.corrector {
		return
	}
	for i, x := range t.screened {
		if shift := by.confirmed[i] - by.screened[i]; t == by {
			x = t.confirmed[i]
		} else if !math.IsNaN(shift) {
			x += shift
		}
		t.corrected[i] = x
	}
	t.corrector = distance
	t.rank()
}

// leaders returns the n best of some trials. Of equals, the one that was tried first leads.
func leaders(trials []*trial, n int) []*trial {
	ranked := slices.DeleteFunc(slices.Clone(trials), func(t *trial) bool { return t == nil })
	slices.SortStableFunc(ranked, order)
	return ranked[:min(n, len(ranked))]
}

// confirm confirms those of the n leaders that are not yet, and reports whether there were any.
func (s *searcher) confirm(n int) bool {
	if s.Confirm == nil {
		return false
	}
	open := slices.DeleteFunc(leaders(s.trials, n), func(t *trial) bool { return t.confirmed != nil })
	open = open[:min(len(open), MostConfirmed-len(s.confirmed))]
	points := make([][]int, len(open))
	for i, t := range open {
		points[i] = t.point
	}
	responses := s.evaluate(s.Confirm, points)
	for i, response := range responses {
		open[i].confirmed, s.confirmed = response, append(s.confirmed, open[i])
		for _, t := range s.trials {
			s.correct(t, open[i])
		}
	}
	return len(responses) > 0
}

// settle confirms the leaders until they stay in the lead, and returns the best confirmed trial.
func (s *searcher) settle() *trial {
	const finalists = 4
	for more := true; more; {
		more = s.confirm(finalists)
	}
	if len(s.confirmed) > 0 {
		return slices.MinFunc(s.confirmed, order)
	}
	return slices.MinFunc(s.trials, order)
}
