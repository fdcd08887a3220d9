package system

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// nudge is the relative displacement by which a turn is differentiated. Differences, unlike
// variational equations, stay right across jumps in the rates; here they are good to about 1e-6.
const nudge = 1e-4

// abrupt is the speed, in sizes of a stage per period, from which a part of a cycle is a leap.
const abrupt = 200

// shot is the state of Newton's method on a cycle of a flow. Its coordinates are relative: the log
// of a stage that is present, and for any other the share of its unit.
type shot struct {
	*System
	x, units []float64
	period   float64
}

func (h *shot) moved(step []float64) []float64 {
	y := slices.Clone(h.x)
	for i := range y {
		if h.signed[i] {
			y[i] += step[i] * h.units[i]
		} else {
			y[i] *= math.Exp(step[i])
		}
	}
	return y
}

// offset returns the coordinates of y.
func (h *shot) offset(y []float64) []float64 {
	d := make([]float64, len(y))
	for i, x := range h.x {
		if d[i] = (y[i] - x) / h.units[i]; x > 0 && !h.signed[i] {
			d[i] = math.Log(y[i] / x)
		}
	}
	return d
}

// after returns the coordinates of the state that y leads to in a duration. They are undefined if it cannot be followed.
func (h *shot) after(y []float64, duration float64) []float64 {
	y = slices.Clone(y)
	if h.solver(fine).Advance(context.Background(), 0, duration, y) != nil {
		y[0] = math.NaN()
	}
	return h.offset(y)
}

// across is after for one turn, which it ends near the plane across the flow. Where the period is
// sensitive, a neighbour ends far ahead or behind, and the bend of the orbit would spoil a difference.
func (h *shot) across(y []float64, period float64) []float64 {
	direction, speed := h.heading()
	gap := h.after(y, period)
	for range 6 {
		late := floats.Dot(gap, direction)
		if !(math.Abs(late) > 3*nudge && math.Abs(late) < speed*period/3) {
			break
		}
		period -= late / speed
		gap = h.after(y, period)
	}
	return gap
}

// monodromy returns the Jacobian of one turn, which is after or across.
func (h *shot) monodromy(turn func(y []float64, period float64) []float64) *mat.Dense {
	n := len(h.x)
	m, step := mat.NewDense(n, n, nil), make([]float64, n)
	for j := range n {
		var column []float64
		if h.x[j] == 0 && !h.signed[j] {
			y := slices.Clone(h.x)
			y[j] = trace * h.units[j]
			column = h.after(y, h.period)
			for i := range column {
				if column[i] /= trace; h.x[i] != 0 || h.signed[i] {
					column[i] = 0 // the matrix is triangular, so this block has no say in the multipliers
				}
			}
		} else {
			step[j] = nudge
			column = turn(h.moved(step), h.period)
			step[j] = -nudge
			floats.Sub(column, turn(h.moved(step), h.period))
			floats.Scale(0.5/nudge, column)
			step[j] = 0
		}
		m.SetCol(j, column)
	}
	return m
}

// heading returns the direction of the flow at h.x, with length 1, and its speed.
func (h *shot) heading() (direction []float64, speed float64) {
	direction = slices.Clone(h.eval.At(h.x))
	for i, x := range h.x {
		if h.signed[i] || x == 0 {
			x = h.units[i]
		}
		direction[i] /= x
	}
	speed = floats.Norm(direction, 2)
	floats.Scale(1/speed, direction)
	return direction, speed
}

// shoot returns the cycle of a flow near a state and a period, by Newton's method on one turn.
func (s *System) shoot(guess []float64, period float64) (o Orbit, ok bool) {
	const mostSteps = 50_000
	sketch := s.integrate(guess, rough, period, mostSteps)
	if !sketch.ended {
		return o, false
	}
	h := &shot{System: s, x: guess, units: Sizes(sketch.states), period: period}
	for i, unit := range h.units {
		if unit == 0 {
			h.units[i] = 1
		}
	}
	// Where the orbit dawdles, as by a saddle, a small miss is a long time.
	fastest := slices.MaxFunc(sketch.states, s.bySpeed(h.units))
	top := s.speed(fastest, h.units)
	if s.speed(guess, h.units) < top/10 {
		h.x = fastest
	}
	closed := h.close()
	if !closed && top*period > abrupt {
		// In the leap of a relaxation oscillation a short time is a wide miss, so take an ordinary pace.
		h.period, h.x = period, slices.MinFunc(sketch.states, func(x, y []float64) int {
			return cmp.Compare(math.Abs(math.Log(s.speed(x, h.units)*period)), math.Abs(math.Log(s.speed(y, h.units)*period)))
		})
		closed = h.close()
	}
	if !closed || h.repeats(sketch) {
		return o, false
	}
	turn := s.integrate(h.x, fine, h.period, 10*mostSteps)
	// Taking out the displacement along the orbit turns its multiplier of 1 into 0.
	m := h.monodromy(h.across)
	direction, _ := h.heading()
	along := mat.NewVecDense(len(direction), direction)
	var row mat.VecDense
	row.MulVec(m.T(), along)
	m.RankOne(m, -1, along, &row)
	o = Orbit{Points: turn.states, times: turn.times, Period: h.period, Stability: linearised(m, false)}
	for k, z := range o.Eigenvalues {
		if cmplx.Abs(z-1) < 0.05 && h.closesBeside(eigenvector(m, o.Eigenvalues[k:])) {
			o.Eigenvalues[k] = 1
		}
	}
	return o, turn.ended && o.Eigenvalues != nil
}

func (s *System) speed(x, units []float64) float64 {
	return distance(s.eval.At(x), make([]float64, len(x)), units)
}

func (s *System) bySpeed(units []float64) func(x, y []float64) int {
	return func(x, y []float64) int { return cmp.Compare(s.speed(x, units), s.speed(y, units)) }
}

// Lingers reports whether a cycle of a flow passes very near an equilibrium.
func (s *System) Lingers(o Orbit) bool {
	units := Sizes(o.Points)
	slowest := slices.MinFunc(o.Points, s.bySpeed(units))
	x, ok := s.Refine(slowest)
	return ok && distance(x, slowest, units) < 0.03
}

// repeats reports whether the turn is an equilibrium, or a shorter cycle taken several times.
func (h *shot) repeats(sketch course) bool {
	for _, parts := range []float64{2, 3, 5, 7, 11, 13} {
		k, _ := slices.BinarySearch(sketch.times, h.period/parts)
		if (parts == 2 || distance(sketch.states[min(k, len(sketch.states)-1)], sketch.states[0], h.units) < 0.5) && largest(h.after(h.x, h.period/parts)) < 1e-6 {
			return true
		}
	}
	return false
}

// closesBeside reports whether the orbit a little way off in a direction is closed as well, so
// that the cycle is one of a family. Its multiplier is then exactly 1.
func (h *shot) closesBeside(direction []float64) bool {
	if direction == nil {
		return false
	}
	floats.Scale(0.01/largest(direction), direction)
	beside := *h
	beside.x = h.moved(direction)
	return largest(beside.retime()) < 1e4*fine
}

// retime sets the period to when the orbit comes back to the plane across the flow, and returns by how much it misses.
func (h *shot) retime() (gap []float64) {
	direction, speed := h.heading()
	for range 5 {
		gap = h.after(h.x, h.period)
		late := floats.Dot(gap, direction)
		if !(math.Abs(late) > max(10*fine, largest(gap)/2) && math.Abs(late) < speed*h.period/3) {
			break
		}
		h.period -= late / speed
	}
	return gap
}

// close adjusts the state and the period until the turn closes, keeping the state in the plane across the flow.
func (h *shot) close() bool {
	n := len(h.x)
	var l linear
	var m *mat.Dense
	last := math.Inf(1)
	for range 8 {
		gap := h.retime()
		misfit := largest(gap)
		if misfit < 100*fine || misfit < 1e4*fine && misfit > last/2 {
			return true
		}
		if !(misfit < last) {
			return false
		}
		if m == nil || misfit > last/10 {
			m = h.monodromy(h.after)
		}
		last = misfit
		direction, speed := h.heading()
		l.reset(n + 1)
		for i := range n {
			copy(l.matrix[i*(n+1):], m.RawRowView(i))
			l.matrix[i*(n+1)+i]--
			l.matrix[i*(n+1)+n], l.matrix[n*(n+1)+i], l.residual[i] = direction[i], direction[i], gap[i]
		}
		if !allFinite(l.matrix) || linearised(m, false).Leading() > 4 {
			return false // only cycles that are stable, or nearly, are wanted
		}
		l.solveDamped(1e-10) // where every orbit is closed, this keeps to the one that it is on
		change := l.step[n] / speed
		if !(math.Abs(change) < h.period/3) {
			return false
		}
		h.x, h.period = h.moved(l.step), h.period+change
	}
	return false
}
