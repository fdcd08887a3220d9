package model

import (
	"slices"

	"example.com/redd/internal/graph"
)

// drift returns the parts after the rates have acted on x, by the classical Runge-Kutta method.
func (d *diffusion) drift(x []graph.ID) []graph.ID {
	g, n := d.g, len(x)
	state, roots := make([]graph.ID, n), make([]graph.ID, n)
	for i, part := range d.Parts {
		state[i] = part.State
	}
	for i := range roots {
		roots[i] = d.itoRate(i, state)
	}
	roots = append(roots, d.Switches...)
	move := func(i int, by graph.ID) graph.ID {
		if d.p.Stages[d.Parts[i].Stage].Signed {
			return g.Add(x[i], by)
		}
		return g.Binary(graph.Max, g.Add(x[i], by), graph.Zero)
	}
	// The last slope is taken a hair early, so that a change at the next step's time is left to that step.
	half, whole := g.Mul(g.Const(0.5), d.RateTime), d.RateTime
	late := g.Mul(g.Add(graph.Time, whole), g.Const(1-0x1p-50))
	at := map[graph.ID]graph.ID{}
	for i := range x {
		at[state[i]] = x[i]
	}
	var diagonal []graph.ID
	for i, part := range d.Parts {
		diagonal = append(diagonal, g.Derive(part.Rate, state[i]))
	}
	diagonal = g.Substitute(diagonal, at)
	k := [][]graph.ID{g.Substitute(roots, at)}
	for s, length := range []graph.ID{half, half, whole} {
		if at[graph.Time] = g.Add(graph.Time, half); s == 2 {
			at[graph.Time] = late
		}
		for i := range x {
			at[state[i]] = move(i, g.Mul(length, k[s][i]))
		}
		k = append(k, g.Substitute(roots, at))
	}
	next := make([]graph.ID, n)
	for i, part := range d.Parts {
		g.Here = part.Place
		sum := g.Sum(k[0][i], k[3][i], g.Mul(g.Const(2), g.Add(k[1][i], k[2][i])))
		test := finiteTest("the rate of " + d.p.Stages[part.Stage].Name + " is")
		test.Hint = "look for a division by zero, the root or logarithm of a negative number, or growth without bound"
		next[i] = move(i, g.Mul(g.Div(whole, g.Const(6)), d.check(sum, graph.One, test)))
	}
	for _, check := range d.checkPace(x, diagonal, k) {
		next[0] = g.After(next[0], check)
	}
	return next
}

// paceLimits bound a substep times the speed of response. Past 1 the method is near to being
// unstable. Past 0.25 it is sound for a decay, but over many turns it damps an oscillation.
var paceLimits = [...]struct {
	pace, shows float64 // shows is the share of the stages' size from which an error counts
	verb        string
	warning     bool
}{{1, 0.01, "are", false}, {0.25, 0.001, "may be", true}}

// checkPace returns checks that the substep is short enough for the rates, since nothing adapts it.
//
// In a linear system each difference between slopes is the one before times half the substep times
// the matrix. So the ratio of two tells how fast the system responds. That is taken over all the
// stages, and for each alone from its own derivative. It counts only where the error would show,
// and where no switch has made the slopes jump.
func (d *diffusion) checkPace(x, diagonal []graph.ID, k [][]graph.ID) (checks []graph.ID) {
	g := d.g
	size := func(id graph.ID) graph.ID { return g.Unary(graph.Abs, id) }
	smooth := graph.One
	for i := len(x); i < len(k[0]); i++ {
		smooth = g.Binary(graph.And, smooth, g.Binary(graph.And, g.Binary(graph.Equal, k[0][i], k[1][i]), g.Binary(graph.Equal, k[1][i], k[2][i])))
	}
	check := func(pace, gap, scale graph.ID, what string) {
		for _, limit := range paceLimits {
			matters := g.Binary(graph.Less, g.Mul(g.Const(limit.shows), scale), g.Mul(d.RateTime, gap))
			checks = append(checks, d.check(pace, g.Binary(graph.And, smooth, matters), graph.Test{High: limit.pace, AllowUndefined: true, Warning: limit.warning,
				Message: "the substeps " + limit.verb + " too long for " + what + ": a substep times the speed of response is",
				Hint:    "raise substeps under simulation until that is well below " + Show(paceLimits[1].pace)}))
		}
	}
	var first, second, scales []graph.ID
	for i, part := range slices.Backward(d.Parts) {
		g.Here = part.Place
		gap, scale := size(g.Sub(k[2][i], k[1][i])), g.Add(size(x[i]), size(d.follow(d.p.Stages[part.Stage].Start)))
		first, second, scales = append(first, size(g.Sub(k[1][i], k[0][i]))), append(second, gap), append(scales, scale)
		check(g.Mul(d.RateTime, size(diagonal[i])), gap, scale, "the rate of "+d.p.Stages[part.Stage].Name)
	}
	if len(x) > 1 {
		gap := g.Sum(second...)
		check(g.Div(g.Add(gap, gap), g.Sum(first...)), gap, g.Sum(scales...), "these rates")
	}
	return checks
}
