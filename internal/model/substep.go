package model

import (
	"maps"
	"math"
	"slices"

	"example.com/redd/internal/graph"
	"example.com/redd/pkg/stoch"
)

// Substep is a part of a step under noise: first the noise acts for one time, then the rates for
// another. Starting and ending a step with half a turn of the rates makes this Strang's splitting.
//
// The rates take a step of the classical Runge-Kutta method, so weak noise gives an accurate curve.
// The noise, in Ito's form, leaves the mean of each stage exactly as it was, even at zero. That is
// what keeps the risk of extinction right: cutting off an Euler step at zero would add individuals.
type Substep struct {
	NoiseTime, RateTime graph.ID   // inputs, the same in every replicate
	Next                []graph.ID // by part
}

// diffusion is the noise of a flow, in terms of the flow's inputs.
type diffusion struct {
	*flowing
	Substep
	byPart [][]noiseTerm
	mixture
}

func (f *flowing) substep(factor mixture) *Substep {
	g := f.g
	d := &diffusion{flowing: f, byPart: make([][]noiseTerm, len(f.Parts)), mixture: mixture{}}
	silent := true
	for _, t := range f.terms {
		if t.id != graph.Zero {
			i, _ := slices.BinarySearchFunc(f.Parts, t.stage, func(p FlowPart, stage int) int { return p.Stage - stage })
			t.id, silent = f.follow(t.id), false
			d.byPart[i] = append(d.byPart[i], t)
		}
	}
	if silent {
		return nil
	}
	for _, source := range slices.Sorted(maps.Keys(factor)) {
		for _, s := range factor[source] {
			d.mixture[source] = append(d.mixture[source], share{s.of, f.follow(s.weight)})
		}
	}
	length := graph.Bounds{High: math.MaxFloat32}
	d.NoiseTime, d.RateTime = g.Input(graph.OnStep, length), g.Input(graph.OnStep, length)
	shaken := make([]graph.ID, len(f.Parts))
	for i := range shaken {
		shaken[i] = d.shake(i)
	}
	d.Next = d.drift(shaken)
	f.spend(f.Parts[0].Place.Pos, 0)
	return &d.Substep
}

// correlation returns that of two white noises.
func (d *diffusion) correlation(a, b string) graph.ID {
	if a == b {
		return graph.One
	}
	sum, rowA, rowB := graph.Zero, d.mixture[a], d.mixture[b]
	for k := range min(len(rowA), len(rowB)) {
		sum = d.g.Add(sum, d.g.Mul(rowA[k].weight, rowB[k].weight))
	}
	return sum
}

// kick returns the sum of some terms over the time of the noise, and its variance.
func (d *diffusion) kick(terms []noiseTerm) (sum, variance graph.ID) {
	g := d.g
	for _, t := range terms {
		z := graph.Zero
		for _, s := range d.row(t.source) {
			z = g.Add(z, g.Mul(s.weight, g.Draw(stoch.Normal, "noise."+s.of, false, graph.Zero, graph.Zero)))
		}
		sum = g.Add(sum, g.Mul(t.id, z))
		for _, other := range terms {
			variance = g.Add(variance, g.Binary(graph.Flow, g.Mul(t.id, other.id), d.correlation(t.source, other.source)))
		}
	}
	return g.Mul(sum, g.Unary(graph.Sqrt, d.NoiseTime)), g.Mul(g.Binary(graph.Max, variance, graph.Zero), d.NoiseTime)
}

// itoRate returns the rate of part i with the drift that its Stratonovich terms hold: for a term
// g ∘ dW, half the covariation of g and W, to which the noise of every stage in g contributes.
func (d *diffusion) itoRate(i int, state []graph.ID) graph.ID {
	g, extra := d.g, graph.Zero
	for _, t := range d.byPart[i] {
		if !t.stratonovich {
			continue
		}
		for j, slope := range g.Jacobian([]graph.ID{t.id}, state)[0] {
			if slope == graph.Zero {
				continue
			}
			along := graph.Zero
			for _, other := range d.byPart[j] {
				along = g.Add(along, g.Binary(graph.Flow, other.id, d.correlation(t.source, other.source)))
			}
			extra = g.Add(extra, g.Binary(graph.Flow, slope, d.unlessEmpty(j, along)))
		}
	}
	return g.Add(d.Parts[i].Rate, g.Mul(g.Const(0.5), d.unlessEmpty(i, extra)))
}

// unlessEmpty returns x, or 0 where part i has stopped at zero and so has no noise.
func (d *diffusion) unlessEmpty(i int, x graph.ID) graph.ID {
	if x == graph.Zero || d.p.Stages[d.Parts[i].Stage].Signed {
		return x
	}
	return d.g.Select(d.Parts[i].State, x, graph.Zero)
}
