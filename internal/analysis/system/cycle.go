package system

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Orbit is an equilibrium or a cycle.
type Orbit struct {
	// Points holds its states in order: one for an equilibrium, and a sample for a cycle of a flow.
	Points [][]float64
	// Period is in steps or in time. It is 0 for an equilibrium.
	Period float64
	Stability

	times []float64 // of the points of a flow's cycle
}

// Equilibrium returns the equilibrium near a guess as an Orbit.
func (s *System) Equilibrium(guess []float64) (o Orbit, ok bool) {
	x, ok := s.Refine(guess)
	if !ok || s.Refusal(x) != "" {
		return o, false
	}
	return Orbit{Points: [][]float64{x}, Stability: s.Stability(x)}, true
}

// Follow returns the orbit of the same sort as o that lies near it, after a change of the free
// parameters. ok is false if there is none.
func (s *System) Follow(o Orbit) (next Orbit, ok bool) {
	if o.Period == 0 {
		return s.Equilibrium(o.Points[0])
	}
	if s.Flow {
		return s.shoot(o.Points[0], o.Period)
	}
	next, ok = s.Cycle(o.Points[0], len(o.Points))
	return next, ok && next.Period == o.Period
}

// Cycle returns the cycle of a map that Newton's method reaches from a guess. Its own period may
// be a divisor of the given one, and it may be an equilibrium.
func (s *System) Cycle(guess []float64, period int) (o Orbit, ok bool) {
	if period == 1 {
		return s.Equilibrium(guess)
	}
	t := turn{System: s, points: matrixRows(period+1, s.Len())}
	x := slices.Clone(guess)
	best := math.Inf(1)
	for range mostIterations {
		if !t.take(x) {
			break
		}
		misfit := t.linearise()
		if ok && !(misfit < best/2) {
			break
		}
		t.solveExactly()
		if best = misfit; misfit < 1e-11 || misfit < 1e-6 && largest(t.step) < 1e-14 {
			o, ok = Orbit{Points: Cloned(t.points[:period]), Period: float64(period), Stability: Stability{Jacobian: mat.DenseCopyOf(t.product)}}, true
		}
		for k, i := range t.active {
			x[i] = shifted(x[i], t.step[k]*t.units[i], s.signed[i])
		}
	}
	if !ok || slices.ContainsFunc(o.Points, func(x []float64) bool { return s.Refusal(x) != "" }) {
		return Orbit{}, false
	}
	if cleaned, ok := s.withoutTraces(o); ok {
		return cleaned, true
	}
	for divisor := 1; divisor < period; divisor++ {
		if period%divisor == 0 && distance(o.Points[0], o.Points[divisor], Sizes(o.Points)) < 1e-4 {
			// So close a return is the shorter cycle, unless that is clearly somewhere else.
			if shorter, found := s.Cycle(o.Points[0], divisor); found && (math.Abs(shorter.Leading()-1) < 1e-6 || distance(shorter.Points[0], o.Points[0], Sizes(o.Points)) < 1e-7) {
				return shorter, true
			}
		}
	}
	o.Stability = linearised(o.Jacobian, false)
	return o, true
}

// withoutTraces returns the cycle without the stages that only rounding keeps alive, as it does
// once 1 − exp(−a P) can no longer see P fall. ok is false if there are none.
func (s *System) withoutTraces(o Orbit) (cleaned Orbit, ok bool) {
	x, units := slices.Clone(o.Points[0]), Sizes(o.Points)
	for i, size := range units {
		if x[i] != 0 && size < negligible*largest(units) {
			x[i], ok = 0, true
		}
	}
	if !ok {
		return cleaned, false
	}
	t := turn{System: s, points: matrixRows(len(o.Points)+1, len(x))}
	if !t.take(x) || !(t.linearise() < 1e-9) {
		return cleaned, false
	}
	cleaned, ok = s.Cycle(x, len(o.Points))
	return cleaned, ok && cleaned.Stable()
}

// negligible is the share of the largest stage below which another may be only its rounding.
const negligible = 1e-11

// turn is one pass round a would-be cycle of a map.
type turn struct {
	*System
	linear
	points         [][]float64
	product, spare *mat.Dense // the Jacobian of the whole pass
	units          []float64
	active         []int
}

// take makes the pass from x, and reports whether it stays among the allowed states.
func (t *turn) take(x []float64) bool {
	n := len(x)
	if t.product == nil {
		t.product, t.spare = mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	}
	t.product.Zero()
	for i := range n {
		t.product.Set(i, i, 1)
	}
	copy(t.points[0], x)
	for k, from := range t.points[:len(t.points)-1] {
		if t.Eval(from, t.points[k+1]); !t.Allowed(t.points[k+1]) {
			return false
		}
		t.spare.Zero()
		for e, slope := range t.slopesAt(from) {
			floats.AddScaled(t.spare.RawRowView(t.slopes.row[e]), slope, t.product.RawRowView(t.slopes.column[e]))
		}
		t.product, t.spare = t.spare, t.product
	}
	return allFinite(t.product.RawMatrix().Data)
}

// linearise sets up the Newton step that would close the pass, and returns how far it is from closing.
func (t *turn) linearise() float64 {
	first, last := t.points[0], t.points[len(t.points)-1]
	t.units, t.active = Sizes(t.points), t.active[:0]
	for i := range first {
		if !t.signed[i] {
			t.units[i] = max(first[i], last[i])
		} else if t.units[i] == 0 {
			t.units[i] = 1
		}
		if t.units[i] > 0 {
			t.active = append(t.active, i)
		}
	}
	m := len(t.active)
	t.reset(m)
	for row, i := range t.active {
		for column, j := range t.active {
			t.matrix[row*m+column] = t.product.At(i, j) * t.units[j] / t.units[i]
		}
		t.matrix[row*m+row]--
		t.residual[row] = (last[i] - first[i]) / t.units[i]
	}
	return largest(t.residual)
}

func matrixRows(rows, columns int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, rows*columns), columns))
}

// Cloned returns a copy of some states that shares no memory with them.
func Cloned(rows [][]float64) [][]float64 {
	if len(rows) == 0 {
		return nil
	}
	return slices.Collect(slices.Chunk(slices.Concat(rows...), len(rows[0])))
}

// Sizes returns the greatest absolute value of each element of some states.
func Sizes(states [][]float64) []float64 {
	most := make([]float64, len(states[0]))
	for _, x := range states {
		for i, v := range x {
			if v = math.Abs(v); v > most[i] {
				most[i] = v
			}
		}
	}
	return most
}

// distance returns the greatest difference between two states, each element in its own unit.
func distance(x, y, units []float64) float64 {
	most := 0.0
	for i, unit := range units {
		if d := math.Abs(x[i] - y[i]); d > most*unit {
			most = d / unit
		}
	}
	return most
}

// distance returns how far a state is from the nearest point of the orbit.
func (o Orbit) distance(x, units []float64) float64 {
	least := math.Inf(1)
	for _, p := range o.Points {
		least = min(least, distance(x, p, units))
	}
	return least
}
