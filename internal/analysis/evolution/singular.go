package evolution

import (
	"cmp"
	"math"
	"slices"

	"example.com/redd/internal/root"
)

// near is how far from a point, as a position, its nearby mutants are taken.
const near = 1e-3

// point is a value of the trait at which selection stops: the gradient changes sign there, or the range ends.
type point struct {
	position float64
	// convergent is set if residents on either side are replaced by mutants closer to it.
	convergent bool
	// local is set if no nearby mutant can invade, and global if none in the whole range can.
	local, global bool
	// threshold is set if it was found by following the fittest mutants, not the gradient.
	threshold bool
}

func (p point) atEnd() bool { return p.position == 0 || p.position == 1 }

func (p point) branching() bool { return p.convergent && !p.local }

func (p point) kind() string {
	var text string
	switch {
	case p.global && p.threshold:
		text = "uninvadable, and reached by successive invasions, though the gradient does not vanish there"
	case p.global && p.convergent:
		text = "uninvadable, and evolution converges to it"
	case p.global:
		text = "uninvadable, but evolution leads away from it"
	case p.branching():
		text = "a branching point: evolution converges to it, and mutants on both sides then invade"
	case p.convergent:
		text = "small steps end here, but a distant mutant can invade"
	default:
		text = "a repellor: evolution leads away from it"
	}
	if p.atEnd() {
		text += "; it is at the end of the range"
	}
	return text
}

// valueOf returns the trait at a point. A root that is zero but for rounding is zero.
func (l *landscape) valueOf(p point) float64 {
	if x := l.value(p.position); p.atEnd() || l.from > 0 || math.Abs(x) > 1e-12*(l.to-l.from) {
		return x
	}
	return 0
}

// points returns where selection stops, in rising order.
func (l *landscape) points() []point {
	var found []point
	last, before := 0.0, math.NaN()
	for i := 0; i <= intervals && l.ctx.Err() == nil; i++ {
		position := gridPoint(i)
		direction := l.direction(position)
		if direction*before < 0 {
			if p, ok := l.turn(last, position, before > 0); ok {
				found = append(found, p)
			}
		}
		if direction != 0 {
			last, before = position, direction
		}
	}
	for _, end := range []float64{0, 1} {
		if p, ok := l.end(end); ok {
			found = append(found, p)
		}
	}
	if !slices.ContainsFunc(found, func(p point) bool { return p.global }) {
		found = append(found, l.succession()...)
	}
	slices.SortFunc(found, func(a, b point) int { return cmp.Compare(a.position, b.position) })
	return found
}

// turn examines the change of sign of the gradient between two positions.
func (l *landscape) turn(low, high float64, convergent bool) (p point, ok bool) {
	position := root.Between(l.gradient, low, high, 1e-13)
	if math.IsNaN(position) {
		return p, false
	}
	h := l.at(position)
	if !h.viable() {
		return p, false
	}
	below, above := l.fitness(max(position-near, 0), h), l.fitness(min(position+near, 1), h)
	if min(below, above) < -h.noise() && max(below, above) > h.noise() {
		return p, false // the resident jumps here, as at the edge of extinction, and selection goes on
	}
	p = point{position: position, convergent: convergent, global: l.uninvadable(h)}
	// Nearby mutants differ only in the second order, which may be below the noise: its sign still counts.
	p.local = p.global || below+above <= 0
	return p, true
}

// end examines an end of the range.
func (l *landscape) end(position float64) (p point, ok bool) {
	h, outwards := l.at(position), 2*position-1
	if !h.viable() {
		return p, false
	}
	direction := l.direction(position)
	if direction == 0 {
		direction = l.direction(position - outwards/intervals)
	}
	p = point{position: position, convergent: direction == outwards, global: l.uninvadable(h)}
	p.local = p.global || p.convergent
	return p, p.local
}

func (l *landscape) uninvadable(h *holder) bool {
	_, fitness := l.fittest(h)
	return fitness <= h.noise()
}

// succession lets the fittest mutant replace the resident, again and again, and returns the resident
// at which that stops, if it does. This finds an optimum at a threshold, or at the last value for which the rates are valid.
func (l *landscape) succession() []point {
	viable := l.viable()
	if len(viable) == 0 {
		return nil
	}
	position := viable[len(viable)/2]
	for range 30 {
		h := l.at(position)
		if !h.viable() || h.regime == irregular || l.ctx.Err() != nil {
			break
		}
		next, fitness := l.fittest(h)
		if fitness <= h.noise() {
			return []point{{position: position, convergent: true, local: true, global: true, threshold: true}}
		}
		position = next
	}
	return nil
}

// viable returns the positions of the scan at which there is a resident.
func (l *landscape) viable() []float64 {
	var positions []float64
	for i := 0; i <= intervals && l.ctx.Err() == nil; i++ {
		if l.at(gridPoint(i)).viable() {
			positions = append(positions, gridPoint(i))
		}
	}
	return positions
}

// flat reports whether no mutant differs in growth from any resident.
func (l *landscape) flat() bool {
	viable := l.viable()
	for k := 0; k < len(viable); k += 10 {
		for i := 0; i <= intervals; i++ {
			if h := l.at(viable[k]); math.Abs(l.fitness(gridPoint(i), h)) > 10*h.noise() {
				return false
			}
		}
	}
	return len(viable) > 0
}

// choose returns the uninvadable point that evolution is most likely to reach from the scenario's own value.
func (l *landscape) choose(points []point, own float64) (best point, ok bool) {
	points = slices.DeleteFunc(slices.Clone(points), func(p point) bool { return !p.global })
	if len(points) == 0 {
		return best, false
	}
	start := 0.5
	if !math.IsNaN(own) {
		own = min(max(own, l.from), l.to)
		start = root.Between(func(position float64) float64 { return l.value(position) - own }, 0, 1, 1e-12)
	}
	// Distances are at most 1, so each penalty outweighs all that come before it.
	cost := func(p point) float64 {
		distance := math.Abs(p.position - start)
		if distance > inset && (p.position-start)*l.direction(start) < 0 {
			distance += 2
		}
		if !p.convergent {
			distance += 4
		}
		return distance
	}
	return slices.MinFunc(points, func(a, b point) int { return cmp.Compare(cost(a), cost(b)) }), true
}
