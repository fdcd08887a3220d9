package scenario

import (
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// The default tolerances of the solver. The absolute one is as good as none, because a population
// that falls to 1e-30 and recovers does so at a time that depends on its relative error down there.
const (
	DefaultTolerance         = 1e-9
	DefaultAbsoluteTolerance = 1e-300
)

// MaxSubsteps bounds the substeps of one step.
const MaxSubsteps = 1_000_000

// Noise is one term of the noise of a stage, or of the elements of one.
type Noise struct {
	Target
	Number       int // among the terms of its stage, from 1
	Stratonovich bool
	Name         string // of the white noise that drives it; "" if it has one of its own
	NamePos      diag.Pos
}

// Clock holds the settings of continuous time. Its zero value is that of discrete time.
type Clock struct {
	// Substeps is the number of parts in a step under noise. Without noise it is the least number.
	Substeps                     int
	Tolerance, AbsoluteTolerance float64

	// The length of a step is kept as a ratio, so that step 3 of length 0.7 is at 2.1 and not just before it.
	length, per float64
}

// Time returns t at a step.
func (c *Clock) Time(step int) float64 {
	if c.per == 0 {
		return float64(step)
	}
	return float64(step) * c.length / c.per
}

// Continuous reports whether the scenario is in continuous time.
func (s *Scenario) Continuous() bool { return len(s.Rates)+len(s.Noise) > 0 }

func noiseShape() *shape.Shape {
	name := shape.Optional("name", shape.Text(), "A name for this white noise, to use under correlations. Terms with one name share one noise.")
	term := shape.Either(
		shape.Fields(shape.Required("ito", ValueShape, "What multiplies white noise, in Ito's sense."), name),
		shape.Fields(shape.Required("stratonovich", ValueShape, "What multiplies white noise, in Stratonovich's sense."), name))
	return shape.Entries(shape.Either(term, shape.List(term)))
}

func clockKeys() []shape.Key {
	key := shape.Optional
	return []shape.Key{
		key("step_length", expression, "With rates: the time from one step to the next, such as 0.5 or 1/12. The default is 1."),
		key("substeps", shape.Whole(1, MaxSubsteps), "With noise: the parts that each step is cut into. With rates alone: the least number of parts."),
		key("tolerance", shape.Number(1e-13, 1e-3), "With rates and no noise: the relative error allowed in each part of a step. The default is 1e-9."),
		key("absolute_tolerance", shape.Positive(), "With rates and no noise: an error so small that it is always allowed."),
	}
}

// readContinuous comes after the stages, the correlations and the simulation have been read.
func (r *reader) readContinuous() {
	r.Rates = r.targets(r.Root.Get("rates"))
	for _, p := range r.Root.Get("noise").Entries() {
		stage, terms := r.name(p.Key), p.Value.Items
		if p.Value.Kind == yamldoc.Map {
			terms = []*yamldoc.Node{p.Value}
		}
		for i, term := range terms {
			if term.Kind == yamldoc.Map {
				r.readNoise(Noise{Target: Target{Stage: stage}, Number: i + 1}, term)
			}
		}
	}
	r.Correlations = slices.DeleteFunc(r.Correlations, func(c Correlation) bool {
		ofNoise := r.namesNoise(c.A) || r.namesNoise(c.B)
		if ofNoise {
			r.NoiseCorrelations = append(r.NoiseCorrelations, c)
		}
		return ofNoise
	})
	if r.Simulation != nil {
		r.readClock(r.Root.Get("simulation"))
	}
}

func (r *reader) readNoise(n Noise, term *yamldoc.Node) {
	value := term.Get("ito")
	if n.Stratonovich = value == nil; n.Stratonovich {
		value = term.Get("stratonovich")
	}
	if name := term.Get("name"); name.Is(yamldoc.Scalar) {
		n.Name, n.NamePos = name.Text, name.Pos
	}
	if n.Value = r.value(value); n.Value != nil {
		r.Noise = append(r.Noise, n)
	}
}

// namesNoise reports whether one end of a correlation is a stage or a named noise.
func (r *reader) namesNoise(e *expr.Expr) bool {
	if e.Kind == expr.Index {
		e = e.Args[0]
	}
	return len(r.Noise) > 0 && e.Kind == expr.Name &&
		(Find(r.Stages, e.Text) != nil || slices.ContainsFunc(r.Noise, func(n Noise) bool { return n.Name == e.Text }))
}

func (r *reader) readClock(n *yamldoc.Node) {
	for _, key := range clockKeys() {
		switch {
		case n.Get(key.Name) == nil:
		case r.Root.Get("rates") == nil && r.Root.Get("noise") == nil:
			r.errs.Addf(n.KeyPos(key.Name), "%s belongs to continuous time, and this model has no rates", key.Name)
		case len(r.Noise) > 0 && strings.HasSuffix(key.Name, "tolerance"):
			r.errs.Addf(n.KeyPos(key.Name), "%s does not apply to a model with noise", key.Name).Hintf("for more accuracy, raise substeps")
		}
	}
	if !r.Continuous() {
		return
	}
	c := &r.Simulation.Clock
	c.length, c.per = r.stepLength(n.Get("step_length"))
	c.Tolerance = shape.Float(n.Get("tolerance"), DefaultTolerance)
	c.AbsoluteTolerance = shape.Float(n.Get("absolute_tolerance"), DefaultAbsoluteTolerance)
	if c.Substeps = 1; len(r.Noise) > 0 {
		const usual, most = 20, 1000 // in a step, and in a unit of time if that is shorter
		c.Substeps = int(min(max(usual, math.Ceil(usual*c.Time(1))), most))
	}
	c.Substeps = shape.Int(n.Get("substeps"), c.Substeps)
	if total := float64(c.Substeps) * float64(r.Simulation.Steps); total > math.MaxInt32 {
		r.errs.Addf(r.Root.KeyPos("simulation"), "the run is too large: steps × substeps is %.3g, and the limit is %d", total, math.MaxInt32)
	}
}

// stepLength reads a number or a fraction, as a ratio of whole numbers if it is one.
func (r *reader) stepLength(n *yamldoc.Node) (length, per float64) {
	if !n.Is(yamldoc.Scalar) {
		return 1, 1
	}
	above, below, isFraction := strings.Cut(n.Text, "/")
	if !isFraction {
		below = "1"
	}
	length, okAbove := expr.ParseNumber(strings.TrimSpace(above))
	per, okBelow := expr.ParseNumber(strings.TrimSpace(below))
	const least, most = 1e-12, 1e12
	if !okAbove || !okBelow || !(length/per >= least && length/per <= most) || length > most {
		r.errs.Addf(n.Pos, "step_length must be a number from %g to %g, such as 0.5 or 1/12", least, most)
		return 1, 1
	}
	for scale := 1.0; scale <= most; scale *= 10 {
		if whole := math.Round(length * scale); whole/scale == length {
			return whole, per * scale
		}
	}
	return length, per
}
