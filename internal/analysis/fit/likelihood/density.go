package likelihood

import (
	"math"

	"example.com/redd/internal/scalar"
	"example.com/redd/pkg/stoch"
)

const logSqrt2Pi = 0.918938533204672741780329736406

// jet is a log probability with its first and second derivatives by up to four arguments.
type jet struct {
	v float64
	d [4]float64
	h [4][4]float64
}

var never = jet{v: math.Inf(-1)}

// logTail returns log Φ(−z). Past 30, where erfc nears underflow, it uses the asymptotic series.
func logTail(z float64) float64 {
	if z < 30 {
		return math.Log(math.Erfc(z/math.Sqrt2) / 2)
	}
	w := 1 / (z * z)
	return -z*z/2 - logSqrt2Pi - math.Log(z) + math.Log1p(w*(-1+w*(3+w*(-15+105*w))))
}

// normalBetween is the log probability that a standard normal lies from low to high.
func normalBetween(low, high float64) jet {
	if !(low < high) {
		return never
	}
	near, far := logTail(low), logTail(high)
	if high < -low {
		near, far = logTail(-high), logTail(-low)
	}
	j := jet{v: near + math.Log(-math.Expm1(far-near))}
	for i, z := range [2]float64{low, high} {
		if !math.IsInf(z, 0) {
			j.d[i] = float64(2*i-1) * math.Exp(-z*z/2-logSqrt2Pi-j.v)
			j.h[i][i] = -j.d[i] * (z + j.d[i])
		}
	}
	j.h[0][1], j.h[1][0] = -j.d[0]*j.d[1], -j.d[0]*j.d[1]
	return j
}

// counter is the distribution of a count.
type counter struct {
	dist stoch.Dist
	a, b float64
}

func (c counter) valid() bool {
	switch {
	case !(c.a >= 0 && c.a <= stoch.MaxCount):
		return false
	case c.a == 0 || c.dist == stoch.Poisson:
		return true
	case c.dist == stoch.Binomial:
		return c.b >= 0 && c.b <= 1
	}
	return c.b > 0 && !math.IsInf(c.b, 1)
}

func (c counter) moments() (mean, variance float64) {
	switch {
	case c.a == 0 || c.dist == stoch.Poisson:
		return c.a, c.a
	case c.dist == stoch.Binomial:
		return c.a * c.b, c.a * c.b * (1 - c.b)
	}
	return c.a, c.a + c.a*c.a/c.b
}

// support returns the least and the most that the count can be.
func (c counter) support() (least, most float64) {
	if mean, variance := c.moments(); variance == 0 {
		return mean, mean
	}
	if c.dist == stoch.Binomial {
		return 0, c.a
	}
	return 0, math.Inf(1)
}

// over is x / y, and nought if x is.
func over(x, y float64) float64 {
	if x == 0 {
		return 0
	}
	return x / y
}

// logPoisson is the saddle-point form of the Poisson log probability, which keeps its digits at large counts.
func logPoisson(y, mean float64) float64 {
	if y == 0 {
		return -mean
	}
	return y*logGap(mean, y) - math.Log(y)/2 - logSqrt2Pi - scalar.StirlingError(y)
}

// logGap returns log(a/b) − (a/b − 1).
func logGap(a, b float64) float64 {
	w := (a - b) / b
	switch {
	case math.Abs(w) < 1e-3:
		return w * w * (-1./2 + w*(1./3+w*(-1./4+w*(1./5-w/6))))
	case w < -0.5:
		return math.Log(a/b) - w
	}
	return math.Log1p(w) - w
}

// addTo adds the log probability of y to j, whose arguments at and at+1 are the counter's.
func (c counter) addTo(j *jet, at int, y float64) {
	a, b := at, at+1
	switch {
	case y < 0 || y > c.a && (c.a == 0 || c.dist == stoch.Binomial):
		j.v = never.v
	case c.dist == stoch.Binomial && c.a == 0:
	case c.dist == stoch.Binomial:
		n, p := c.a, c.b
		j.v += logPoisson(y, n*p) + logPoisson(n-y, n*(1-p)) - logPoisson(n, n)
		j.d[b] = over(y, p) - over(n-y, 1-p)
		j.h[b][b] = -over(y, p*p) - over(n-y, (1-p)*(1-p))
	case c.dist == stoch.Poisson || c.a == 0:
		j.v += logPoisson(y, c.a)
		j.d[a], j.h[a][a] = over(y, c.a)-1, -over(y, c.a*c.a)
	default:
		// Written through Stirling's error, so that nothing cancels as the size grows towards the Poisson limit.
		m, k := c.a, c.b
		share := (k + y) / (k + m)
		j.v += logPoisson(y, m*share) + logPoisson(k, k*share) - logPoisson(k+y, k+y) - math.Log1p(y/k)
		w := (y - m) / (k + m)
		first, second := stirlingSlopes(k + y)
		firstAtK, secondAtK := stirlingSlopes(k)
		j.d[a], j.h[a][a] = y/m-share, share/(k+m)-y/(m*m)
		j.d[b] = logGap(k+y, k+m) + y/(2*k*(k+y)) + first - firstAtK
		j.h[b][b] = w*w/(k+y) - y*(2*k+y)/(2*k*k*(k+y)*(k+y)) + second - secondAtK
		j.h[a][b], j.h[b][a] = w/(k+m), w/(k+m)
	}
}

// stirlingSlopes returns the first two derivatives of scalar.StirlingError, by its series from 15
// up and by its recurrence s(x) = s(x+1) + (x+½) log(1 + 1/x) − 1 below.
func stirlingSlopes(x float64) (first, second float64) {
	for ; x < 15; x++ {
		product := x * (x + 1)
		first += math.Log1p(1/x) - (x+0.5)/product
		second += 0.5 / (product * product)
	}
	w := 1 / (x * x)
	first += w * (-1./12 + w*(1./120+w*(-1./252+w*(1./240-w/132))))
	second += w / x * (1./6 + w*(-1./30+w*(1./42+w*(-1./30+w*5/66))))
	return first, second
}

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

// sumOfTerms returns the log of the sum of exp(term(i)) over the whole numbers from low to high. It
// works outwards from a place near the largest, until the terms no longer count.
func sumOfTerms(low, high, near float64, term func(i float64) jet) jet {
	const negligible, mostTerms = 45, 1_000_000
	var sum jet // of the terms relative to top, and of their derivatives
	top, start := never.v, min(max(math.Round(near), low), high)
	for _, way := range [2]float64{1, -1} {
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
	j := jet{v: top + math.Log(sum.v)}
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
