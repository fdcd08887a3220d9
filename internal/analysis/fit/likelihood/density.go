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
