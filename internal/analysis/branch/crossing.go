package branch

import "math"

// crossing watches a path for a place where two branches exchange stability. The stable orbits on
// its two sides join up, so Newton's method can pass from one branch to the other and see nothing
// amiss. Only the leading eigenvalue tells, by touching neutrality on the way.
type crossing struct {
	stops int     // the length of the path when it was foreseen, or 0
	ahead float64 // how far beyond the last of those it is
}

// approach returns the longest step that does not stride over a crossing. Within near of one,
// rounding begins to blur the two branches, so its place is noted.
func (c *crossing) approach(path []stop, near float64) float64 {
	last, ahead := path[len(path)-1], toCrossing(path)
	if ahead == 0 || c.stops > 0 {
		return math.Inf(1)
	}
	// An eigenvalue that jumps at a threshold points to a crossing too, but not twice to the same one.
	if ahead < near && math.Abs(toCrossing(path[:len(path)-1])-math.Abs(last.at-path[len(path)-2].at)-ahead) < ahead/10 {
		c.stops, c.ahead = len(path), ahead
	}
	return max(ahead, near) / 2
}

// passed returns the path as far as the crossing if it has gone well beyond that, and else nil.
func (c *crossing) passed(path []stop) []stop {
	if c.stops == 0 {
		return nil
	}
	end := path[c.stops-1]
	gone := path[len(path)-1].at - end.at
	if math.Abs(gone) < 1.5*c.ahead {
		return nil
	}
	end.at += math.Copysign(c.ahead, gone)
	return append(path[:c.stops], end)
}

// toCrossing returns how far beyond the end of a path its leading eigenvalue would reach a
// multiplier of +1 or a rate of 0, going by the last two stops. It is 0 if it would not.
func toCrossing(path []stop) float64 {
	if len(path) < 2 {
		return 0
	}
	short := func(st stop) float64 {
		switch z := st.Eigenvalues[0]; {
		case imag(z) != 0 || !st.Rates && real(z) < 0:
			return math.NaN()
		case st.Rates:
			return -real(z)
		}
		return 1 - st.Leading()
	}
	a, b := path[len(path)-2], path[len(path)-1]
	return math.Abs(toZero(a.at, short(a), b.at, short(b)))
}
