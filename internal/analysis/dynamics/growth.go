package dynamics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/redd/internal/analysis/perron"
	"example.com/redd/internal/analysis/system"
	"example.com/redd/internal/format"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/results"
)

// growth adds the growth potential and, for a model that depends on frequencies, its steady growth.
func (s *subject) growth(found system.Search, byFrequency bool) {
	potential, text := s.potential(found)
	if !finite(potential) {
		s.null(text, "growth_potential")
	} else if s.say("growth_potential", potential, text); !byFrequency {
		s.note("The growth potential is %s: %s.", format.Precise(potential), text)
	}
	if !byFrequency {
		return
	}
	g, ok := s.RareGrowth()
	if !ok {
		s.null(unsettledMix, "growth_rate")
		s.note("There is no steady growth rate: %s.", unsettledMix)
		return
	}
	s.add("growth_rate", g.Rate)
	s.addStages("stable_structure", g.Structure)
	if s.Flow {
		s.note("The population grows at the rate %s.", format.Precise(g.Rate))
	} else {
		s.note("The population grows by a factor of %s a step.", format.Precise(g.Rate))
	}
	shares := results.Grid{Title: "Stable structure", Header: []string{"stage", "share"}}
	for i := range s.Stages() {
		shares.Rows = append(shares.Rows, []string{s.name(i), format.Precise(g.Structure[i])})
	}
	s.grid(shares)
}

const unsettledMix = "the rates depend on frequencies, and the structure does not settle"

// potential returns the growth of a population too rare to feel its density, and how it was found
// or why it is not finite.
func (s *subject) potential(found system.Search) (float64, string) {
	empty, rests := s.emptied(found)
	if m := s.Program.Matrix; m != nil {
		if lambda, err := perron.Growth(s.projection(empty)); err == nil {
			if slices.ContainsFunc(s.Program.Stages, func(stage model.Stage) bool { return stage.Removal != graph.Zero }) {
				return lambda, "λ of the matrix at zero density, before any removals"
			}
			return lambda, "λ of the matrix at zero density"
		}
	}
	switch {
	case !rests:
		return nan, "the model has no state of rest without a population, from which it could grow"
	case s.Defined(empty):
		return s.EmptyStability(empty).Leading(), "the growth of a very small population"
	}
	if g, ok := s.RareGrowth(); ok {
		return g.Rate, "the growth of a very small population at its stable structure"
	}
	return nan, "the growth of a very small population has no finite limit"
}

// emptied returns the state without a population, and whether it is an equilibrium but for additions.
// Stages outside a matrix, such as a resource or a trait, take their values at that equilibrium, or else at the start.
func (s *subject) emptied(found system.Search) (x []float64, rests bool) {
	var counts []int
	for i := range s.Stages() {
		if m := s.Program.Matrix; !s.Signed(i) && (m == nil || slices.Contains(m.Stages, i)) {
			counts = append(counts, i)
		}
	}
	for _, x := range found.Points {
		if !slices.ContainsFunc(counts, func(i int) bool { return x[i] != 0 }) {
			return x, len(counts) > 0
		}
	}
	x = s.Start()
	var additions []graph.ID
	for _, i := range counts {
		x[i], additions = 0, append(additions, s.Program.Stages[i].Addition)
	}
	x = s.Rested(x)
	next, added := make([]float64, len(x)), s.Compile(additions...).At(x)
	s.Eval(x, next)
	for k, i := range counts {
		if math.Abs(next[i]-added[k]) > 0 { // 0/0 may still have a limit
			return x, false
		}
	}
	return x, len(counts) > 0
}

// projection returns the matrix at a state of rest, over the stages that it projects.
func (s *subject) projection(x []float64) *mat.Dense {
	m := s.Program.Matrix
	entries := make([]graph.ID, len(m.A))
	for k, e := range m.A {
		entries[k] = e.Value
	}
	a := mat.NewDense(s.Stages(), s.Stages(), nil)
	for k, v := range s.CompileAtRest(entries...).At(x) {
		a.Set(m.A[k].To, m.A[k].From, v)
	}
	return perron.Block(a, m.Stages)
}
