package system

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// method is a variant of Newton's method.
type method uint8

const (
	plain       method = iota // full steps in the stages themselves, which may empty or fill a stage
	logarithmic               // guarded steps in logs, which keep the same stages present
	cautious                  // as logarithmic, but damped so as to land on the nearest point of a line of roots
)

const (
	mostIterations = 60
	// An iteration ends when its largest stage leaves this range.
	lowestSize, highestSize = 1e-14, 1e18
)

// solve moves u to a root, and reports whether it got there.
func (b *balance) solve(u []float64, m method) bool {
	if m != plain && b.oneSided(u) {
		m = plain
	}
	if m == plain {
		b.iterate(u)
	} else {
		b.descend(u, m == cautious)
	}
	if !b.isRoot(u) {
		return false
	}
	b.tidy(u, m == plain)
	return true
}

// oneSided reports whether a stage that is present has gains but no losses, or the reverse, so that logs cannot be taken.
func (b *balance) oneSided(u []float64) bool {
	gain, loss := b.at(u)
	for i, v := range u {
		if v != 0 && !b.signed[i] && (gain[i] == 0) != (loss[i] == 0) {
			return true
		}
	}
	return false
}

// iterate takes full Newton steps until they no longer help.
func (b *balance) iterate(u []float64) {
	last := math.Inf(1)
	for range mostIterations {
		if !b.linearise(u, false) {
			return
		}
		misfit := largest(b.residual)
		if misfit == 0 || misfit < tolerance/100 && misfit >= last/2 {
			return
		}
		last = misfit
		b.solveExactly()
		for k, i := range b.active {
			u[i] = shifted(u[i], b.step[k]*b.unit(u, i), b.signed[i])
		}
		if !(largest(u) < highestSize) {
			return
		}
	}
}

// descend takes Newton steps in logs, each cut back until it lowers the misfit. reach bounds the
// change in any log, and grows while whole steps succeed.
func (b *balance) descend(u []float64, damped bool) {
	reach, last := 2.0, math.Inf(1)
	for range mostIterations {
		if !b.linearise(u, true) {
			return
		}
		misfit, regular := floats.Norm(b.residual, 2), false
		if misfit == 0 || misfit < tolerance && misfit >= last/2 {
			return
		}
		if damped {
			b.solveDamped(min(misfit*misfit, 1e-2))
		} else {
			regular = b.solveExactly()
		}
		if !regular && misfit > 0.999*last {
			return // the best fit is not a root
		}
		last = misfit
		longest := 0.0
		for k, i := range b.active {
			if !b.signed[i] {
				longest = max(longest, math.Abs(b.step[k]))
			}
		}
		length, cuts := b.cutBack(u, min(1, reach/longest), misfit)
		if length == 0 {
			return
		}
		if reach = min(2*reach, 32); cuts > 0 {
			reach = max(length*longest, 0.1)
		}
		copy(u, b.trial)
		if size := largest(u); size > highestSize || longest > 0 && size < lowestSize {
			return
		}
	}
}

// cutBack shortens b.step until it does no harm, and leaves the new point in b.trial. The length
// is 0 if none will do. Far below the scale of the density dependence the misfit is flat, so a
// step need not do good.
func (b *balance) cutBack(u []float64, length, misfit float64) (float64, int) {
	for cuts := range 6 {
		if b.move(b.trial, u, b.step, length); b.misfit(b.trial) <= misfit*(1+1e-9) && !b.underflows(b.trial) {
			return length, cuts
		}
		length /= 3
	}
	return 0, 0
}

func (b *balance) underflows(u []float64) bool {
	for _, i := range b.active {
		if !b.signed[i] && u[i] < 1e-280 {
			return true
		}
	}
	return false
}

// tidy sets to zero the unknowns of a root that are only the rounding of the others, as when
// 1 − exp(−a P) cannot see P. Unless empties is set, it leaves stages that are not signed.
func (b *balance) tidy(u []float64, empties bool) {
	var tiny []int
	size := largest(u)
	for i, v := range u {
		if v != 0 && (b.signed[i] && math.Abs(v) < 1e-9*max(1, size) || empties && math.Abs(v) < 1e-6*size) {
			tiny = append(tiny, i)
		}
	}
	if len(tiny) == 0 || b.drop(u, tiny) || len(tiny) == 1 {
		return
	}
	for k := range tiny {
		b.drop(u, tiny[k:k+1])
	}
}

// drop sets some unknowns of a root to zero, if the equations notice neither that nor their halving.
func (b *balance) drop(u []float64, some []int) bool {
	copy(b.trial, u)
	for _, factor := range []float64{0.5, 0} {
		for _, i := range some {
			b.trial[i] = factor*u[i] + 0
		}
		if !b.isRoot(b.trial) {
			return false
		}
	}
	copy(u, b.trial)
	return true
}
