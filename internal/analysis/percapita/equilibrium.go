package percapita

import (
	"context"

	"example.com/redd/internal/analysis/system"
)

// Trace is the size below which a population has died out: a decline can stall among the smallest floats.
const Trace = 1e-100

// Total returns the size of the population in a state of the whole model.
func (m *Matrix) Total(state []float64) float64 {
	total := 0.0
	for _, i := range m.Stages {
		total += state[i]
	}
	return total
}

// Equilibria returns the largest stable and the largest unstable equilibrium at which the
// population is present. Each is nil if there is none.
func (m *Matrix) Equilibria(ctx context.Context, sys *system.System) (stable, unstable []float64) {
	for _, x := range sys.Equilibria(ctx).Points {
		switch {
		case m.Total(x) < Trace:
		case sys.Stability(x).Stable():
			stable = x
		default:
			unstable = x
		}
	}
	return stable, unstable
}
