package search

import (
	"math"

	"example.com/redd/internal/analysis/decide"
	"example.com/redd/internal/analysis/decide/estimate"
	"example.com/redd/internal/analysis/decide/optimise"
	"example.com/redd/internal/tally"
)

// margin is how far inside a limit a rule must seem, in half-widths of the final interval. One
// half-width is what the verdict needs. The search's estimate and the fresh one differ by √2 standard
// errors, and 1.28 of those more leave a rule on the margin a nine in ten chance of passing.
const margin = 1 + 1.28*math.Sqrt2/estimate.Z

// outright is the weight of breaking a limit itself, beside that of using up all of its margin.
const outright = 1e6

// response returns a candidate's cost and excesses, as the optimiser ranks them.
func (t *trials) response(c *candidate) optimise.Response {
	r := optimise.Response{float64(t.targets[0].Sense) * t.combined(c.estimates).Value}
	narrowing := math.Sqrt(float64(c.replicates) / float64(t.plan.replicates))
	for i, g := range t.constraints {
		e := c.estimates[len(t.targets)+i]
		reach := e.High - e.Value
		if g.Sense == decide.Higher {
			reach = e.Low - e.Value
		}
		room := 0.0
		if tally.Finite(reach) {
			room = float64(margin * narrowing * reach)
		}
		if !t.tight {
			r = append(r, excess(g, e.Value+room))
			continue
		}
		// The share of the margin that is used up is squared, so that two limits divide what room there is.
		used := 0.0
		if room != 0 && !estimate.Same(e.Low, e.High) {
			used = (e.Value + room - g.Limit) / room
		}
		r = append(r, outright*excess(g, e.Value), used*math.Abs(used))
	}
	return r
}

// excess returns how far a value is beyond a goal's limit, relative to that limit.
func excess(g decide.Goal, x float64) float64 {
	distance := math.Abs(x - g.Limit)
	if g.Limit != 0 {
		distance /= math.Abs(g.Limit)
	}
	if g.Allows(x) {
		return -distance
	}
	return max(distance, 1e-300) // a value on a strict limit breaks it
}
