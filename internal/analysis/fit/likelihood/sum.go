package likelihood

import (
	"math"

	"example.com/redd/pkg/stoch"
)

// inside moves a probability or a mean off the end of its range. In a sum, a term of probability
// zero still has a slope, which would otherwise be lost.
func (c counter) inside() counter {
	const margin = 1e-9
	if c.dist == stoch.Binomial {
		c.b = min(max(c.b, margin), 1-margin)
	} else if c.dist == stoch.Poisson || c.b > 0 {
		c.a = max(c.a, margin)
	}
	return c
}

// peak finds the largest term by Newton's method on differences, and how far apart the terms of a
// sum may be taken. Over a bell that lies well inside the range, terms half a standard deviation
// apart give the sum to rounding error, so large counts cost no more than small ones.
func peak(low, high, near float64, term func(i float64) jet) (at, stride float64) {
	at = min(max(math.Round(near), low), high)
	for i := 0; i < 60 && high-low > 100; i++ {
		middle := min(max(at, low+1), high-1)
		before, after := term(middle-1).v, term(middle+1).v
		curvature := 2*term(middle).v - before - after
		if !(curvature > 0 && curvature < math.Inf(1)) {
			break
		}
		sd := 1 / math.Sqrt(curvature)
		next := min(max(math.Round(middle+(after-before)/2/curvature), low), high)
		if math.Abs(next-at) <= max(1, sd/4) {
			if next-low > 14*sd && high-next > 14*sd {
				return next, max(1, math.Floor(sd/2))
			}
			return next, 1
		}
		at = next
	}
	return at, 1
}

// sumOfTerms returns the log of the sum of exp(term(i)) over the whole numbers from low to high. It
// works outwards from a place near the largest, until the terms no longer count.
func sumOfTerms(low, high, near float64, term func(i float64) jet) jet {
	const negligible, mostTerms = 45, 1_000_000
	var sum jet // of the terms relative to top, and of their derivatives
	top := never.v
	start, stride := peak(low, high, near, term)
	for _, way := range [2]float64{stride, -stride} {
		for i, n := start+min(way, 0), 0; i >= low && i <= high; i, n = i+way, n+1 {
			t := term(i)
			if n > mostTerms || math.IsNaN(t.v) {
				return never
			}
			if !(t.v > top-negligible) {
				break
			}
			old := 1.0
			if t.v > top {
				old, top = math.Exp(top-t.v), t.v
			}
			weight := math.Exp(t.v - top)
			sum.v = sum.v*old + weight
			for a := range sum.d {
				sum.d[a] = sum.d[a]*old + weight*t.d[a]
				for b := range sum.d {
					sum.h[a][b] = sum.h[a][b]*old + weight*(t.h[a][b]+t.d[a]*t.d[b])
				}
			}
		}
	}
	j := jet{v: top + math.Log(stride*sum.v)}
	for a := range j.d {
		j.d[a] = sum.d[a] / sum.v
		for b := range j.d {
			j.h[a][b] = (sum.h[a][b] - sum.d[a]*sum.d[b]/sum.v) / sum.v
		}
	}
	return j
}

// counters are the one or two independent counts that make up a sum.
type counters []counter

func (cs counters) moments() (mean, variance float64) {
	for _, c := range cs {
		m, v := c.moments()
		mean, variance = mean+m, variance+v
	}
	return mean, variance
}

// between is the log probability that the sum lies from low to high.
func (cs counters) between(low, high float64) jet {
	const slack = 1e-6 // of undoing a product, such as 0.1 * poisson(m)
	var least, most float64
	for _, c := range cs {
		if !c.valid() {
			return never
		}
		a, b := c.support()
		least, most = least+a, most+b
	}
	low, high = math.Ceil(low-slack), math.Floor(high+slack)
	switch {
	case !(max(low, least) <= min(high, most)):
		return never
	case low == high:
		return cs.exactly(low)
	}
	var inside counters
	for _, c := range cs {
		inside = append(inside, c.inside())
	}
	mean, _ := cs.moments()
	return sumOfTerms(max(low, 0), high, min(mean, most), inside.exactly)
}

func (cs counters) exactly(y float64) (j jet) {
	if len(cs) == 1 {
		cs[0].addTo(&j, 0, y)
		return j
	}
	first, second := cs[0].inside(), cs[1].inside()
	_, mostFirst := first.support()
	_, mostSecond := second.support()
	mean, variance := counters{first, second}.moments()
	m, v := first.moments()
	return sumOfTerms(max(0, y-mostSecond), min(y, mostFirst), m+over(v, variance)*(y-mean), func(i float64) (j jet) {
		first.addTo(&j, 0, i)
		second.addTo(&j, 2, y-i)
		return j
	})
}
