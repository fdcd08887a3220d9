package system

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// batches is how many stretches of an orbit give the standard error of its exponent.
const batches = 20

// Lyapunov returns the mean rate at which a small displacement grows along the orbit from x, which
// should be on the attractor, with a standard error by batch means. The
// attractor's fate is Unsettled, with no Fault, unless the orbit ended early.
func (s *System) Lyapunov(ctx context.Context, x []float64, steps int) (a Attractor, se float64) {
	xv := append(slices.Clone(x), displacement(x)...)
	length := max(steps/batches, 1)
	var means []float64
	// The first stretch only turns the displacement towards the direction that grows fastest.
	for batch := 0; batch <= batches && ctx.Err() == nil; batch++ {
		growth, elapsed := 0.0, float64(length)
		if s.Flow {
			growth, elapsed = s.stretchFlow(xv, length)
		}
		for k := 0; k < length && !s.Flow; k++ {
			growth += s.stretch(xv)
			if a.Fate, a.Fault = s.mishap(xv[:len(x)], 0); a.Fate != Unsettled {
				return a, 0
			}
		}
		if !s.Flow && growth > 0 && slices.Equal(s.eval.At(xv[:len(x)]), xv[:len(x)]) {
			return Attractor{Exponent: math.NaN(), Fault: "cannot be followed: rounding puts it exactly on an unstable equilibrium"}, 0
		}
		if batch > 0 {
			means = append(means, growth/elapsed)
		}
	}
	mean, sd := stat.MeanStdDev(means, nil)
	a.Exponent = mean
	return a, stat.StdErr(sd, batches)
}
