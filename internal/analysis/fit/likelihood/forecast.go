package likelihood

import (
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"

	"example.com/redd/internal/model"
	"example.com/redd/pkg/stoch"
)

// Forecast is the law of one stage's next value, at the parameters last set. It lasts until the series is next used.
type Forecast struct {
	s           *Series
	b           *compiledBranch
	stage, step int
	low, high   float64
	mean, sd    float64 // of the core
	counters    counters
}

// Forecast returns the law of the transition from a step. ok is false if the model is undefined
// there, or if the observation is outside its limits.
func (s *Series) Forecast(stage, step int) (f Forecast, ok bool) {
	b := s.branchAt(stage, step)
	if b == nil {
		return f, false
	}
	out := s.run(b.values, step)
	f = Forecast{s, b, stage, step, out[lowAt], out[highAt], out[meanAt], out[sdAt], s.counters(b, out)}
	if b.family == count {
		f.mean, f.sd = f.counters.moments()
		f.sd = math.Sqrt(f.sd)
	}
	ok = !math.IsNaN(f.mean*0 + f.sd*0)
	for _, c := range f.counters {
		ok = ok && c.valid()
	}
	return f, ok
}

// Certain reports whether only one value is possible, as after extinction.
func (f Forecast) Certain() bool { return f.sd == 0 }

// SD returns the standard deviation of the draw.
func (f Forecast) SD() float64 { return f.sd }

// Censored reports whether the observation lies at a limit set by max or min.
func (f Forecast) Censored() bool { return math.IsInf(f.high-f.low, 1) }

func (f Forecast) stageValue(core float64) float64 {
	f.s.rows[f.step][coreSlot] = core
	return f.s.run(f.b.forward, f.step)[0]
}

// At returns the stage's value when the draw has the normal score z. For a sum of two counts it
// is the normal approximation.
func (f Forecast) At(z float64) float64 {
	core := f.mean + f.sd*z
	switch cs := f.counters; len(cs) {
	case 1:
		core = stoch.Quantile(cs[0].dist, z, cs[0].a, cs[0].b)
	case 2:
		leastA, mostA := cs[0].support()
		leastB, mostB := cs[1].support()
		core = min(max(math.Round(core), leastA+leastB), mostA+mostB)
	}
	return f.stageValue(core)
}

// Residual returns how far the observation is above the forecast, in standard deviations of the
// draw. For a censored one it is the distance of the limit.
func (f Forecast) Residual() float64 {
	core := (f.low + f.high) / 2
	if math.IsInf(f.low, -1) {
		core = f.high
	} else if math.IsInf(f.high, 1) {
		core = f.low
	}
	if f.stageValue(f.mean+f.sd) < f.stageValue(f.mean-f.sd) {
		return (f.mean - core) / f.sd
	}
	return (core - f.mean) / f.sd
}

// hermite returns the nodes and weights of a Gauss-Hermite rule for a standard normal.
var hermite = sync.OnceValues(func() (scores, weights []float64) {
	const nodes = 20
	scores, weights = make([]float64, nodes), make([]float64, nodes)
	quad.Hermite{}.FixedLocations(scores, weights, math.Inf(-1), math.Inf(1))
	for i := range scores {
		scores[i], weights[i] = scores[i]*math.Sqrt2, weights[i]/math.SqrtPi
	}
	return scores, weights
})

// Each visits values of the stage with weights that sum to 1, for taking expectations: every
// likely value of a narrow count, and otherwise the nodes of a quadrature.
func (f Forecast) Each(visit func(value, weight float64)) {
	const narrow = 20
	switch {
	case f.Certain():
		visit(f.stageValue(f.mean), 1)
	case f.b.family == count && f.sd <= narrow:
		for y, left := max(0, math.Floor(f.mean-10*f.sd-10)), 1.0; left > 1e-7 && y < f.mean+1000*(f.sd+1); y++ {
			if p := math.Exp(f.counters.between(y, y).v); p > 1e-14 {
				left -= p
				visit(f.stageValue(y), p)
			}
		}
	default:
		scores, weights := hermite()
		for i, z := range scores {
			visit(f.At(z), weights[i])
		}
	}
}

// Moments returns the mean and variance of the stage's next value.
func (f Forecast) Moments() (mean, variance float64) {
	centre, total := f.stageValue(f.mean), 0.0
	f.Each(func(value, weight float64) {
		d := value - centre
		total, mean, variance = total+weight, mean+weight*d, variance+weight*d*d
	})
	mean /= total
	return centre + mean, variance/total - mean*mean
}

// LogDensityOf is LogDensity for another outcome than the one observed.
func (s *Series) LogDensityOf(stage, step int, outcome float64) float64 {
	slot := &s.rows[step][s.outcome(stage)]
	observed := *slot
	*slot = outcome
	v := s.LogDensity(stage, step)
	*slot = observed
	return v
}

// Obstacle says why a transition cannot happen at the parameters last set, and what to try.
func (s *Series) Obstacle(stage, step int) (why, hint string) {
	f, ok := s.Forecast(stage, step)
	const starts = "if the value is right, try other starting values for the parameters, or another model"
	switch {
	case f.b == nil && s.run(s.terms[stage].which, step)[0] < 0:
		return "it lies beyond a limit that max or min sets, or is not a whole number where the model rounds", "correct it, or leave the cell blank"
	case f.b != nil && f.b.family == count && f.low == f.high && math.Abs(f.low-math.Round(f.low)) > 1e-6:
		return "the draw is a count, and would have to be " + model.Show(f.low), "for values that are not whole numbers, use normal or lognormal"
	case !ok:
		return "the model is undefined at that step, or an argument of its draw is out of range",
			"check the starting values of the parameters, and that a replayed series is as long as the data"
	case f.Certain():
		return "the model leaves no scatter there, and allows only " + model.Show(f.stageValue(f.mean)), starts
	case f.b.family == count:
		return fmt.Sprintf("the draw would have to be %s, which is outside its range", model.Show(f.low)), starts
	}
	return "no value of the draw gives it", "a lognormal draw is always above 0: for a series with zeros, use poisson, negbin or max(0, normal(…))"
}

// Informs reports whether a transition's likelihood changes with the parameters where they now are.
func (s *Series) Informs(stage, step int) bool {
	b := s.branchAt(stage, step)
	out, n := s.run(b.slopes, step), len(s.terms[stage].parameters)
	j := s.density(b, out)
	for k, slope := range out[innerAt+b.inner:][:b.inner*n] {
		if j.d[k/n] != 0 && slope != 0 {
			return true
		}
	}
	return false
}
