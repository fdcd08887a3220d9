package ode

import "math"

const (
	// negligible is the error allowed where a relative one cannot be had: in an element that is
	// just leaving zero, or whose rate is only the rounding error of a difference.
	negligible = 1e-13
	// resolution is the share of an interval within which a jump always counts as located.
	resolution = 0x1p-48
)

// firstStep returns a step in which nothing changes by more than a hundredth.
func (s *Solver) firstStep() float64 {
	h := s.span / 100
	for i, x := range s.x {
		if x != 0 && s.k[0][i] != 0 {
			h = min(h, math.Abs(x/s.k[0][i])/100)
		}
	}
	return max(h, s.span*resolution)
}

// try makes one trial step, and takes it if it is good.
func (s *Solver) try() error {
	h, left := s.Pace.step, s.span-s.done
	if s.opt.Longest > 0 && h > s.opt.Longest {
		h = s.opt.Longest
	}
	if h >= left {
		h = left
	} else if 2*h > left {
		h = left / 2 // two even steps, not a long one and a stub
	}
	if room := s.wall - s.done; room > 0 && h > room/2 {
		h = min(h, max(room/2, s.span*resolution))
	}
	s.jumped = false
	if s.Pace.stiff {
		s.rosenbrock(h)
	} else {
		s.dormandPrince(h)
	}
	if s.jumped {
		return s.approachJump(h)
	}
	worst, ratio := s.worstError()
	const huge = 1e290
	switch {
	case ratio <= 1:
		s.accept(h, ratio)
	case math.IsInf(ratio, 0) && max(math.Abs(s.x[worst]), math.Abs(s.k[0][worst])) > huge:
		return s.fail(Singular, worst)
	default:
		s.reject(h, worst, ratio)
	}
	if s.Pace.step <= max(s.done*0x1p-51, s.span*1e-100) {
		return s.stall(worst)
	}
	return nil
}

// worstError returns the element whose error is largest against its tolerance, and that ratio.
func (s *Solver) worstError() (worst int, ratio float64) {
	for i, gap := range s.gap {
		size, allowed := math.Abs(s.x[i]), s.opt.Absolute+s.floor[i]
		if size == 0 {
			allowed += negligible
		}
		if after := math.Abs(s.y[i]); after > size {
			size = after
		}
		r := math.Abs(gap) / (allowed + float64(s.opt.Relative*size))
		if !finite(r) || !finite(size) {
			return i, math.Inf(1)
		}
		if r > ratio {
			worst, ratio = i, r
		}
	}
	return worst, ratio
}

// stretch returns the factor for the next step after one with an error ratio. It is 0.9 ratio^(−3/16),
// near the ideal power of −1/5 and made of square roots, which every processor rounds alike.
func stretch(ratio float64) float64 {
	const least, most = 0.2, 6
	fourth := math.Sqrt(math.Sqrt(ratio))
	factor := 0.9 * math.Sqrt(math.Sqrt(fourth)) / fourth
	switch {
	case ratio == 0 || factor > most:
		return most
	case factor > least:
		return factor
	}
	return least
}

func (s *Solver) accept(h, ratio float64) {
	next := h * stretch(ratio)
	if s.rejected >= 0 {
		next = min(next, h)
	} else if h < s.Pace.step && next > h {
		next = max(next, s.Pace.step) // it was cut short, which says nothing against the longer one
	}
	s.judgeStiffness(h)
	s.x, s.y = s.y, s.x
	s.k[0], s.k[6] = s.k[6], s.k[0]
	s.Pace.step, s.rejected = next, -1
	s.pass(h)
}

func (s *Solver) pass(h float64) {
	if h >= s.span-s.done {
		s.done = s.span
	} else {
		s.done += h
	}
}

func (s *Solver) reject(h float64, worst int, ratio float64) {
	// An error of the method falls with the fifth power of the step. One that hardly falls is rounding.
	gap, shrunk := math.Abs(s.gap[worst]), h/s.rejectedStep
	if worst == s.rejected && gap < negligible && gap > s.rejectedGap*shrunk*shrunk {
		s.floor[worst] = negligible
	}
	s.rejected, s.rejectedGap, s.rejectedStep = worst, gap, h
	s.Pace.step = h * stretch(ratio)
}

// stall is called when time can be cut no finer. That is an ordinary end for an element that is
// falling into zero ever more steeply, or ever more gently, as at the rates −1/x and −√x.
func (s *Solver) stall(worst int) error {
	s.Pace.step = s.span * resolution
	for i, x := range s.x {
		if s.sys.Stops[i] && x > 0 && x < -s.k[0][i]*s.span*1e-10 {
			s.x[i] = 0
			return s.restart()
		}
	}
	if math.IsNaN(s.gap[worst]) {
		return s.fail(Undefined, s.firstUndefined(worst))
	}
	return s.fail(Singular, worst)
}

// firstUndefined returns the element whose rate was the first in the trial step not to be finite.
func (s *Solver) firstUndefined(otherwise int) int {
	for _, k := range s.k {
		for i := range s.x {
			if !finite(k[i]) {
				return i
			}
		}
	}
	return otherwise
}

// approachJump deals with a trial step that met a jump. Steps are halved towards it until the
// rates on its two sides would give the same result to within the tolerance. Then one of Euler's crosses it.
func (s *Solver) approachJump(h float64) error {
	// Even a jump that seems harmless is approached closely, since it may hide a pulse. But a state
	// that creeps over a threshold by its last digit does not move at all in so short a step.
	s.eluded = s.eluded || s.wall > 0 && s.done >= s.wall
	short := s.span * 0x1p-30
	if s.eluded {
		short = s.span * 0x1p-10
	}
	if h > s.span*resolution && (h > short || !s.harmless(h)) {
		s.wall = s.done + h
		return nil
	}
	for i := range s.x {
		if s.x[i] += float64(h * s.k[0][i]); s.x[i] < 0 && s.sys.Stops[i] {
			s.x[i] = 0
		}
	}
	s.pass(h)
	s.wall, s.eluded, s.rejected = 0, false, -1
	// So many jumps in so small a share of the interval would never come to its end.
	const many, share = 500, 1e-3
	if s.jumps++; s.jumps%many == 0 {
		if s.done-s.doneAtLastJumps < share*s.span && s.sys.Switches > 0 {
			return s.fail(Chatter, s.flipped)
		}
		s.doneAtLastJumps = s.done
	}
	return s.restart()
}

// harmless reports whether all the rates that a trial step saw are alike, given its length.
func (s *Solver) harmless(h float64) bool {
	for i, x := range s.x {
		// An element that is about to stop is measured against the size that it came from.
		size := math.Abs(x)
		if s.sys.Stops[i] && x+float64(h*s.k[0][i]) <= 0 {
			size = max(size, s.origin[i]*1e-3)
		}
		allowed := s.opt.Absolute + s.floor[i] + float64(s.opt.Relative*size)
		for _, k := range s.k[1:] {
			if !(h*math.Abs(k[i]-s.k[0][i]) <= allowed) {
				return false
			}
		}
	}
	return true
}
