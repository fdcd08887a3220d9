package system

import (
	"math"

	"example.com/redd/internal/graph"
)

// balance is the equations gain(u) = loss(u), one for each unknown.
//
// Keeping the two sides apart gives every equation its own scale, so that nothing depends on units.
// It also lets Newton's method work on log(gain/loss) as a function of log u. Sums and products of
// positive terms are nearly straight there, so it converges from guesses that are far out.
type balance struct {
	signed []bool
	sides  *Func   // the gains, then the losses
	slopes *sparse // of sides

	active []int // the unknowns that the current step may move
	place  []int // of each unknown in active, or −1
	linear
	sum, trial []float64
}

// tolerance is the imbalance that counts as rounding, relative to the terms of an equation.
const tolerance = 1e-13

func (s *System) newBalance(inputs []graph.ID, signed []bool, sides []graph.ID) *balance {
	n := len(inputs)
	return &balance{
		signed: signed, sides: s.compile(inputs, sides), slopes: s.sparseJacobian(sides, inputs),
		place: make([]int, n), sum: make([]float64, n), trial: make([]float64, n),
	}
}

func (b *balance) at(u []float64) (gain, loss []float64) {
	sides := b.sides.At(u)
	return sides[:len(u)], sides[len(u):]
}

// isRoot reports whether every equation holds to within what rounding its terms and u could explain.
func (b *balance) isRoot(u []float64) bool {
	gain, loss := b.at(u)
	for i := range u {
		if b.sum[i] = gain[i] + loss[i]; !finite(b.sum[i]) || math.Abs(gain[i]-loss[i]) > 1e-6*b.sum[i] && !b.signed[i] && loss[i] > 0 && gain[i] > 0 {
			return false
		}
	}
	for k, slope := range b.slopes.At(u) {
		if term := math.Abs(slope * u[b.slopes.column[k]]); finite(term) {
			b.sum[b.slopes.row[k]%len(u)] += term
		}
	}
	for i := range u {
		if !(math.Abs(gain[i]-loss[i]) <= tolerance*b.sum[i]) {
			return false
		}
	}
	return true
}

// unit is the size of a change of 1 in a step's coordinates.
func (b *balance) unit(u []float64, i int) float64 {
	if b.signed[i] || u[i] == 0 {
		return max(math.Abs(u[i]), 1)
	}
	return u[i]
}

// linearise fills b.linear with the scaled equations of a Newton step from u, and b.sum with the
// scales of those that are not taken in logs. An empty stage moves only if it is out of balance,
// and never in logs. It returns false if the equations are not defined.
func (b *balance) linearise(u []float64, logs bool) bool {
	gain, loss := b.at(u)
	b.active = b.active[:0]
	for i := range u {
		if b.place[i] = -1; u[i] != 0 || b.signed[i] || !logs && gain[i] != loss[i] {
			b.place[i], b.active = len(b.active), append(b.active, i)
		}
		b.sum[i] = gain[i] + loss[i]
	}
	m := len(b.active)
	b.reset(m)
	for k, slope := range b.slopes.At(u) {
		side, j := b.slopes.row[k], b.slopes.column[k]
		i := side % len(u)
		if b.place[i] < 0 || b.place[j] < 0 || slope == 0 {
			continue
		}
		if slope *= b.unit(u, j); logs && !b.signed[i] {
			slope /= b.sides.out[side]
		} else {
			b.sum[i] += math.Abs(slope)
		}
		if side != i {
			slope = -slope
		}
		b.matrix[b.place[i]*m+b.place[j]] += slope
	}
	for row, i := range b.active {
		if b.sum[i] > 0 && (!logs || b.signed[i]) {
			for k := range m {
				b.matrix[row*m+k] /= b.sum[i]
			}
		}
		b.residual[row] = b.imbalance(i, gain[i], loss[i], logs)
	}
	return allFinite(b.matrix) && allFinite(b.residual)
}

func (b *balance) imbalance(i int, gain, loss float64, logs bool) float64 {
	switch {
	case gain == loss && finite(gain):
		return 0
	case logs && !b.signed[i]:
		return math.Log(gain / loss)
	}
	return (gain - loss) / b.sum[i]
}

// misfit returns the length of the residuals in logs at u, scaled as in the last linearise.
func (b *balance) misfit(u []float64) float64 {
	gain, loss := b.at(u)
	sum := 0.0
	for _, i := range b.active {
		r := b.imbalance(i, gain[i], loss[i], true)
		sum += r * r
	}
	return math.Sqrt(sum)
}

// move sets to to u moved by length times a step in logs, which has one entry for each active unknown.
func (b *balance) move(to, u, step []float64, length float64) {
	copy(to, u)
	for k, i := range b.active {
		if b.signed[i] {
			to[i] = shifted(u[i], length*step[k]*b.unit(u, i), true)
		} else {
			to[i] *= math.Exp(length * step[k])
		}
	}
}

// shifted returns x + change. What is left of a near cancellation is rounding, so it becomes zero:
// if it was not, the next step finds it again.
func shifted(x, change float64, signed bool) float64 {
	if y := x + change; math.Abs(y) > max(1e-9*math.Abs(x), 1e-300) && (signed || y > 0) || math.IsNaN(y) {
		return y
	}
	return 0
}
