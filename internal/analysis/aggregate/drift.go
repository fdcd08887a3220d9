package aggregate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/format"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/ode"
	"example.com/redd/internal/results"
	"example.com/redd/internal/tally"
)

// course is the two models followed from the scenario's start.
type course struct {
	times         []float64
	full, reduced [][]float64 // by sum, then time
}

// stepper returns a function that takes the state from one time to the next.
func (p *pair) stepper(ctx context.Context) func(from, to float64, state []float64) error {
	g, n := p.Graph, len(p.changes)
	if !p.Continuous {
		next := g.Func(p.inputs, p.changes)
		return func(from, to float64, state []float64) error {
			next.EvalAt(from, state, state)
			for i, x := range state {
				if !tally.Finite(x) || x < 0 && p.stops[i] {
					return fmt.Errorf("a stage is negative or not finite at step %g", to)
				}
			}
			return nil
		}
	}
	switches := g.Switches(p.changes...)
	system := ode.System{Len: n, Switches: len(switches), Stops: p.stops, Rates: g.Func(p.inputs, slices.Concat(p.changes, switches)).EvalAt}
	if n <= ode.MostImplicit {
		system.Jacobian = g.Func(p.inputs, slices.Concat(g.Jacobian(p.changes, append(slices.Clone(p.inputs[1:]), graph.Time))...)).EvalAt
	}
	solver := ode.New(system, ode.Options{Relative: 1e-11, MostSteps: 20_000})
	return func(from, to float64, state []float64) error { return solver.Advance(ctx, from, to, state) }
}

// follow runs both models to the horizon. It comes after compare.
func (p *pair) follow(ctx context.Context, horizon float64) (course, error) {
	parts := 1000
	if !p.Continuous {
		parts = int(horizon)
	}
	c := course{full: make([][]float64, len(p.sums)), reduced: make([][]float64, len(p.sums))}
	step, state, sums := p.stepper(ctx), p.start(), make([]float64, len(p.sums))
	for k := 0; k <= parts && ctx.Err() == nil; k++ {
		t := horizon * float64(k) / float64(parts)
		if k > 0 {
			if err := step(c.times[k-1], t, state); err != nil {
				return c, err
			}
		}
		p.sumsAt.EvalAt(t, state, sums)
		c.times = append(c.times, t)
		for j, sum := range sums {
			c.full[j], c.reduced[j] = append(c.full[j], sum), append(c.reduced[j], state[len(p.Stages)+j])
		}
	}
	return c, ctx.Err()
}

// report writes the results of one arm.
type report struct {
	*pair
	key     results.Key
	out     *analysis.Output
	horizon float64
	section results.Section
}

// measures are the results for each sum, with their headings.
var measures = [][2]string{{"drift", "Largest gap"}, {"relative_drift", "As a share of the largest sum"}, {"final_gap", "Reduced − full at the horizon"}}

func (r *report) write(ctx context.Context, random bool) {
	const rounding, enough = 1e-9, 30
	r.section.Title = "Aggregation"
	defer func() { r.out.Sections = append(r.out.Sections, r.section) }()
	var mismatch float64
	var compared int
	if r.obstacle == "" {
		if mismatch, compared = r.compare(r.horizon); compared < enough {
			r.obstacle = "the models are undefined at nearly every state that was tried"
		}
	}
	if r.obstacle != "" {
		r.out.Null(r.key, "aggregation.perfect", r.obstacle)
		r.noDrift(r.obstacle)
		return
	}
	perfect := mismatch <= rounding
	verdict, text := 0.0, "the aggregation is not perfect: how the sums change depends on more than the reduced model says"
	if perfect {
		verdict, text = 1, "the aggregation is perfect: the sums change as the reduced model says, at every state that was tried"
	}
	r.out.Add(r.key, "aggregation.perfect", verdict, text)
	if r.section.Notes = []string{format.Sentence(text)}; random {
		r.section.Notes = append(r.section.Notes, "Noise is left out, and every draw is held at its mean.")
	}
	if c, err := r.follow(ctx, r.horizon); err != nil {
		r.noDrift("the models cannot be followed to the horizon: " + err.Error())
	} else {
		r.drift(c, perfect)
	}
}

func (r *report) noDrift(why string) {
	r.section.Notes = append(r.section.Notes, format.Sentence(why))
	for _, y := range r.Free {
		for _, m := range measures {
			r.out.Null(r.key, "aggregation."+m[0]+"["+y.Name+"]", why)
		}
	}
}

func (r *report) drift(c course, perfect bool) {
	const mostCharts, solverError = 6, 1e-9
	grid := results.Grid{Title: "From the start to t = " + format.Setting(r.horizon), Header: []string{"Sum"}}
	for _, m := range measures {
		grid.Header = append(grid.Header, m[1])
	}
	for j, y := range r.Free {
		var gap, widest, largest float64
		for k, sum := range c.full[j] {
			if gap = c.reduced[j][k] - sum; perfect || math.Abs(gap) <= solverError*math.Abs(sum) {
				gap = 0
			}
			widest, largest = max(widest, math.Abs(gap)), max(largest, math.Abs(sum))
		}
		share := widest / max(largest, math.SmallestNonzeroFloat64)
		for i, x := range []float64{widest, share, gap} {
			r.out.Add(r.key, "aggregation."+measures[i][0]+"["+y.Name+"]", x, "")
		}
		grid.Rows = append(grid.Rows, []string{y.Name, format.Number(widest), format.Percent(share), format.Number(gap)})
		if j < mostCharts {
			r.section.Charts = append(r.section.Charts, results.Chart{Title: y.Name + " in the two models",
				X: results.Axis{Label: "Time", Whole: !r.Continuous}, Y: results.Axis{Label: y.Name, Zero: true},
				Lines: []results.Line{{Name: "full", X: c.times, Y: c.full[j]}, {Name: "reduced", X: c.times, Y: c.reduced[j], Colour: results.Hue(0), Dashed: true}}})
		}
	}
	r.section.Grids = append(r.section.Grids, grid)
}
