package vpa

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/stat"

	"example.com/redd/internal/root"
)

// A table holds a value by age, then year. The last age is the plus group.
type table [][]float64

func newTable(ages, years int) table {
	t := make(table, ages)
	for a := range t {
		t[a] = make([]float64, years)
	}
	return t
}

// An assessment is the input of a cohort analysis. The catches of the two oldest ages are positive.
type assessment struct {
	catch, mortality table
	pope             bool // Pope's approximation, in place of Baranov's equation
	steady           bool // the plus group's rule, in place of the split
	terminalYears    int
	terminalF        []float64 // by age; if given, it replaces the mean of the terminal years
}

// A stock is the numbers at the start of each year and the fishing mortality during it. Both are NaN
// for a cohort that the catches do not determine.
type stock struct{ n, f table }

// The last year's F of the oldest ages is looked for in this range.
const leastF, mostF = 1e-4, 20

var errNoTerminalF = errors.New("no fishing mortality of the oldest ages in the last year equals its own mean over the years before")

// solve works backwards from the last year. A cohort depends only on older ones, so the two oldest
// ages are solved first, and each younger age then follows without iteration.
func (s *assessment) solve() (stock, error) {
	ages, last := len(s.catch), len(s.catch[0])-1
	st := stock{newTable(ages, last+1), newTable(ages, last+1)}
	if s.terminalF != nil {
		s.oldest(st, s.terminalF[ages-2], s.terminalF[ages-1])
	} else {
		f := s.sharedTerminalF(st)
		if math.IsNaN(f) {
			return st, errNoTerminalF
		}
		s.oldest(st, f, f)
	}
	for a := ages - 3; a >= 0; a-- {
		for y := range last {
			st.n[a][y], st.f[a][y] = s.back(a, y, st.n[a+1][y+1])
		}
		if s.terminalF != nil {
			s.finish(st, a, s.terminalF[a])
		} else {
			s.finish(st, a, s.recentF(st, a))
		}
	}
	return st, nil
}

// recentF returns the mean F of an age over the terminal years before the last.
func (s *assessment) recentF(st stock, a int) float64 {
	last := len(st.f[a]) - 1
	return stat.Mean(st.f[a][last-s.terminalYears:last], nil)
}

// sharedTerminalF returns the F of the two oldest ages in the last year that reproduces itself as
// the mean of the years before, or NaN. F = 0 with an infinite stock always does, so the search
// comes down from above and compares ratios.
func (s *assessment) sharedTerminalF(st stock) float64 {
	excess := func(logF float64) float64 {
		f := math.Exp(logF)
		s.oldest(st, f, f)
		return s.recentF(st, len(st.f)-2)/f - 1
	}
	const step = 0.5
	for high := math.Log(mostF); high > math.Log(leastF); high -= step {
		if logF := root.Between(excess, high-step, high, 1e-14); !math.IsNaN(logF) {
			return math.Exp(logF)
		}
	}
	return math.NaN()
}

// oldest fills in the two oldest ages from their F in the last year.
func (s *assessment) oldest(st stock, olderF, plusF float64) {
	plus, last := len(st.n)-1, len(st.n[0])-1
	older := plus - 1
	s.finish(st, older, olderF)
	s.finish(st, plus, plusF)
	if s.steady {
		st.n[plus][last] = s.entrants(last, plusF)
	}
	for y := last - 1; y >= 0; y-- {
		next := st.n[plus][y+1]
		if s.steady {
			st.n[older][y], st.f[older][y] = s.back(older, y, next)
			st.n[plus][y], st.f[plus][y] = s.entrants(y, st.f[older][y]), st.f[older][y]
			continue
		}
		share := s.olderShare(y, next)
		st.n[older][y], st.f[older][y] = s.back(older, y, next*share)
		st.n[plus][y], st.f[plus][y] = s.back(plus, y, next*(1-share))
	}
}

// entrants returns N = C (F + M)/F: the number entering a steady plus group that yields the catch C.
func (s *assessment) entrants(y int, f float64) float64 {
	plus := len(s.catch) - 1
	return s.catch[plus][y] * (f + s.mortality[plus][y]) / f
}

// olderShare returns the share of next year's plus group that is the second oldest age in year y.
// It is that age's share of the catch, unless the two ages differ in M: then Baranov's equation
// gives them one F.
func (s *assessment) olderShare(y int, next float64) float64 {
	plus := len(s.catch) - 1
	c1, m1, c2, m2 := s.catch[plus-1][y], s.mortality[plus-1][y], s.catch[plus][y], s.mortality[plus][y]
	if s.pope || m1 == m2 {
		return c1 / (c1 + c2)
	}
	both := func(f float64) float64 { return survivors(c1, f, m1) + survivors(c2, f, m2) }
	f := fishingThatLeaves(next, both, popeF(c1+c2, m1, next))
	return survivors(c1, f, m1) / both(f)
}

// back returns the number and F of age a in year y, given how many of them are left a year later.
func (s *assessment) back(a, y int, left float64) (n, f float64) {
	c, m := s.catch[a][y], s.mortality[a][y]
	f = popeF(c, m, left)
	if !s.pope && f > 0 {
		f = fishingThatLeaves(left, func(f float64) float64 { return survivors(c, f, m) }, f)
	}
	return left * math.Exp(f+m), f
}

// popeF returns the F for which N = N′ exp(M) + C exp(M/2).
func popeF(c, m, left float64) float64 { return math.Log1p(c * math.Exp(-m/2) / left) }

// survivors returns how many are left after a year in which Baranov's equation gives the catch c.
func survivors(c, f, m float64) float64 { return c * (f + m) / (f * math.Expm1(f+m)) }

func fishingThatLeaves(left float64, survivors func(f float64) float64, guess float64) float64 {
	excess := func(logF float64) float64 { return math.Log(survivors(math.Exp(logF)) / left) }
	return math.Exp(root.Near(excess, math.Log(guess), 0.1, 1e-14))
}

// finish sets the last year of age a from its F. Without a catch or without fishing, any number would fit.
func (s *assessment) finish(st stock, a int, f float64) {
	last := len(st.n[a]) - 1
	c, m := s.catch[a][last], s.mortality[a][last]
	st.f[a][last] = f
	switch {
	case c == 0 || f == 0:
		st.n[a][last], st.f[a][last] = math.NaN(), math.NaN()
		if c == 0 {
			st.f[a][last] = 0
		}
	case s.pope && !s.steady:
		st.n[a][last] = c * math.Exp(m/2) / -math.Expm1(-f)
	default:
		// The steady rule rests on Baranov's equation, and its procedure starts every age from it.
		st.n[a][last] = survivors(c, f, m) * math.Exp(f+m)
	}
}

// standing returns the numbers alive at the start of each year. They differ from st.n in a steady
// plus group, where st.n counts only those entering it.
func (s *assessment) standing(st stock) table {
	if !s.steady {
		return st.n
	}
	plus := len(st.n) - 1
	group := make([]float64, len(st.n[plus]))
	for y, n := range st.n[plus] {
		group[y] = n / -math.Expm1(-st.f[plus][y]-s.mortality[plus][y])
	}
	return append(st.n[:plus:plus], group)
}

// following returns the numbers at the start of the year after the last, without recruits.
func (s *assessment) following(st stock) []float64 {
	next := make([]float64, len(st.n))
	for a, row := range s.standing(st) {
		last := len(row) - 1
		next[min(a+1, len(next)-1)] += row[last] * math.Exp(-st.f[a][last]-s.mortality[a][last])
	}
	return next
}
