package evolution

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/redd/internal/analysis/percapita"
	"example.com/redd/internal/analysis/system"
	"example.com/redd/internal/format"
	"example.com/redd/internal/graph"
)

// vast is a population at which any density dependence has reached its limit.
const vast = 1e40

// regime is what a resident population does in the long run.
type regime uint8

const (
	absent      regime = iota // there is nothing to invade
	steady                    // at a stable equilibrium
	cycling                   // on a stable cycle
	irregular                 // chaotic, or on a cycle that never closes
	densityFree               // its rates do not depend on the stages
	frequency                 // they depend only on the proportions
	unbounded                 // it outgrows its density dependence
)

// regulated reports whether the resident neither grows nor shrinks in the long run.
func (r regime) regulated() bool { return r == steady || r == cycling || r == irregular }

// resident is the environment that a resident population makes.
type resident struct {
	regime
	// orbit holds its states in order. An absent resident has the empty state here, if it simply dies out.
	orbit [][]float64
	// shared holds, for each state, the values that the mutant takes from the resident.
	shared [][]float64
	words  string // completes "the resident"
}

// habitat finds the resident of one arm.
type habitat struct {
	*percapita.Matrix
	sys         *system.System
	sharedNames []string // of elements
	shared      *system.Func
	sizeFree    bool // the step depends only on proportions
}

func newHabitat(m *percapita.Matrix, shared []string) (*habitat, error) {
	h := &habitat{Matrix: m, sys: system.Of(m.Program)}
	if h.sys.Obstacle != "" {
		return nil, errors.New(h.sys.Obstacle)
	}
	var ids []graph.ID
	for _, v := range m.Program.Values {
		for _, e := range v.Elements() {
			if slices.Contains(shared, v.Name) {
				h.sharedNames, ids = append(h.sharedNames, e.Name), append(ids, e.ID)
			}
		}
	}
	h.shared, h.sizeFree = h.sys.Compile(ids...), h.sys.SizeFree()
	return h, nil
}

func (h *habitat) resident(r regime, words string, orbit ...[]float64) *resident {
	found := &resident{regime: r, words: words, orbit: orbit}
	for _, x := range orbit {
		found.shared = append(found.shared, slices.Clone(h.shared.At(x)))
	}
	return found
}

// settle returns where the resident goes from its starting sizes. If that is nowhere, a stable
// equilibrium elsewhere will do, such as one above an Allee threshold.
func (h *habitat) settle(ctx context.Context) *resident {
	start := h.start()
	if !h.Varies(graph.OnState) && !h.Partial {
		return h.resident(densityFree, "has no density dependence", start)
	}
	if h.sizeFree {
		if growth, ok := h.sys.RareGrowth(); ok {
			// A mutant may feel the size that the resident does not.
			floats.Scale(math.Pow(vast, math.Copysign(1, growth.Rate-1)), growth.Structure)
			return h.resident(frequency, "has no equilibrium, since its rates depend only on proportions", growth.Structure)
		}
	}
	a := h.sys.Attractor(ctx, start)
	switch {
	case a.Fate == system.Steady && h.Total(a.Points[0]) > percapita.Trace:
		return h.at(a.Points[0])
	case a.Fate == system.Periodic && h.mean(a.Points) > percapita.Trace:
		return h.resident(cycling, fmt.Sprintf("is on a cycle of period %d", len(a.Points)), a.Points...)
	case a.Fate == system.Chaotic && h.lasts(a.Tail):
		return h.resident(irregular, "is chaotic", a.Tail...)
	case a.Fate == system.Quasiperiodic && h.lasts(a.Tail):
		return h.resident(irregular, "keeps fluctuating", a.Tail...)
	}
	if stable, _ := h.Equilibria(ctx, h.sys); stable != nil {
		return h.at(stable)
	}
	switch a.Fate {
	case system.Faulty:
		return h.resident(absent, "has no stable equilibrium, and "+a.Fault)
	case system.Steady:
		return h.resident(absent, "dies out", a.Points...)
	}
	if crowd, ok := h.crowd(start); ok {
		return h.resident(unbounded, "has no equilibrium, and grows without bound", crowd)
	}
	if a.Fate == system.Unsettled && h.lasts(a.Tail) {
		return h.resident(irregular, "is very slow to settle", a.Tail...)
	}
	return h.resident(absent, "dies out or does not settle")
}

func (h *habitat) at(equilibrium []float64) *resident {
	return h.resident(steady, "is at its equilibrium, with a total of "+format.Number(h.Total(equilibrium)), equilibrium)
}

// start returns the starting state, with someone in every stage and moved off any unstable equilibrium.
func (h *habitat) start() []float64 {
	x := h.sys.Start()
	size := h.Total(x)
	if !(size > 0) {
		size = 1
	}
	for k, i := range h.Stages {
		x[i] += 1e-3 * size / math.Sqrt(float64(k+2))
	}
	return x
}

// mean returns the mean size of the population over some states.
func (h *habitat) mean(states [][]float64) float64 {
	sum := 0.0
	for _, x := range states {
		sum += h.Total(x)
	}
	return sum / float64(len(states))
}

// lasts reports whether the population is as large at the end of some states as at their start.
func (h *habitat) lasts(tail [][]float64) bool {
	half := len(tail) / 2
	return half > 0 && h.mean(tail) > percapita.Trace && math.Abs(math.Log(h.mean(tail[half:])/h.mean(tail[:half]))) < 0.25
}

// crowd returns the structure of a population so large that its rates have reached their limits,
// if it still grows there.
func (h *habitat) crowd(start []float64) (state []float64, ok bool) {
	if len(h.Stages) < h.sys.Stages() {
		return nil, false // nothing says how the other stages scale
	}
	x, next := floats.ScaleTo(make([]float64, len(start)), vast/h.Total(start), start), make([]float64, len(start))
	for range 20_000 {
		h.sys.Eval(x, next)
		growth := h.Total(next) / vast
		floats.Add(next, x) // keeping the old state damps a periodic life cycle
		if floats.Scale(vast/h.Total(next), next); !h.sys.Allowed(next) {
			break
		}
		if x, next = next, x; floats.Distance(x, next, math.Inf(1)) < 1e-13*vast {
			return x, growth > 1-1e-11
		}
	}
	return nil, false
}

// lengthened returns an irregular resident with an orbit long enough for a precise mean.
func (h *habitat) lengthened(r *resident) *resident {
	const mostSteps, mostWork = 200_000, 5_000_000
	if r.regime != irregular {
		return r
	}
	orbit := slices.Clone(r.orbit)
	for len(orbit) < min(mostSteps, mostWork/(len(h.A)*len(h.Stages))) {
		next := make([]float64, h.sys.Len())
		if h.sys.Eval(orbit[len(orbit)-1], next); !h.sys.Allowed(next) {
			return h.resident(absent, "fluctuates for a while, and then leaves the states that the model allows")
		}
		orbit = append(orbit, next)
	}
	return h.resident(irregular, r.words, orbit...)
}
