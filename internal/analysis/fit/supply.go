package fit

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/format"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
)

// The estimates reach the simulation as overrides in each case. With uncertainty, a parameter is a
// piecewise linear function of a normal score that each replicate draws once. The function joins the
// parameter's profile-likelihood limits, so the draws are as skewed as its interval and stay within
// its range, and the scores have the correlations of the estimates. Since these are ordinary draws of
// the step program, any number of replicates, shards and Latin hypercubes work as they always do.

// settled rounds x to seven digits, or more if it takes that to show a ten-thousandth of scale. The
// last bits of a fit vary with the processor, and must not reach the simulation.
func settled(x, scale float64) float64 {
	digits := 7
	if scale > 0 && math.Abs(x) > 1e3*scale {
		digits = min(15, 4+int(math.Ceil(math.Log10(math.Abs(x)/scale))))
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64) // it was just written
	return rounded
}

// mix gives the identified parameters of a block the weights that correlate their scores.
func (c *candidate) mix(f blockFit, identified []int) {
	if len(identified) < 2 {
		return
	}
	correlations := mat.NewSymDense(len(identified), nil)
	for i, a := range identified {
		correlations.SetSym(i, i, 1+1e-12) // so that rounding cannot make it indefinite
		for j, b := range identified[:i] {
			correlations.SetSym(i, j, f.correlation(a, b))
		}
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(correlations) {
		for _, a := range identified {
			c.estimates[f.Parameters[a]].mixture = nil
		}
		return
	}
	upper := cholesky.RawU()
	for i, a := range identified {
		for j, b := range identified[:i+1] {
			c.estimates[f.Parameters[a]].mixture[f.Parameters[b]] = math.Round(upper.At(j, i)*1e6) / 1e6
		}
	}
}

// builder makes expressions that all point at one place in the scenario.
type builder struct{ pos diag.Pos }

func (b builder) number(x float64) *expr.Expr { return expr.Constant(x, b.pos) }

func (b builder) node(kind expr.Kind, text string, args ...*expr.Expr) *expr.Expr {
	return &expr.Expr{Kind: kind, Pos: b.pos, Text: text, Args: args}
}

func (b builder) times(x float64, e *expr.Expr) *expr.Expr {
	return b.node(expr.Binary, "*", b.number(x), e)
}

func (b builder) clamp(e *expr.Expr, low, high float64) *expr.Expr {
	return b.node(expr.Call, "clamp", e, b.number(low), b.number(high))
}

// shaped gathers elements, named as Value.Elements names them, into a number, a list or rows.
func (b builder) shaped(names []string, elements []*expr.Expr) *expr.Expr {
	whole := b.node(expr.List, "")
	for i, name := range names {
		switch {
		case !strings.Contains(name, "["):
			return elements[i]
		case !strings.Contains(name, ","):
			whole.Args = append(whole.Args, elements[i])
		case strings.HasSuffix(name, ",1]"):
			whole.Args = append(whole.Args, b.node(expr.List, "", elements[i]))
		default:
			row := whole.Args[len(whole.Args)-1]
			row.Args = append(row.Args, elements[i])
		}
	}
	return whole
}

// scoreName names the hidden parameter that holds a replicate's draw. No scenario can declare such a name.
func scoreName(parameter string) string { return "fit.score[" + parameter + "]" }

// drawn returns the expression of estimate i.
func (c *candidate) drawn(b builder, i int) *expr.Expr {
	e := c.estimates[i]
	if e.quantiles == nil {
		return b.number(settled(e.value, e.se))
	}
	score := b.node(expr.Call, "sum")
	for _, j := range slices.Sorted(maps.Keys(e.mixture)) {
		score.Args = append(score.Args, b.times(e.mixture[j], b.node(expr.Name, scoreName(c.Parameters[j].Name))))
	}
	// The sum runs outwards from the median, so that a distant end costs the middle no digits.
	knots := e.quantiles
	middle := slices.IndexFunc(knots, func(at knot) bool { return at.score == 0 })
	value := b.node(expr.Call, "sum", b.number(knots[middle].value))
	for i, high := range knots[1:] {
		low := knots[i]
		from := min(max(0, low.score), high.score)
		along := b.clamp(b.node(expr.Binary, "-", score, b.number(from)), low.score-from, high.score-from)
		value.Args = append(value.Args, b.times((high.value-low.value)/(high.score-low.score), along))
	}
	return b.clamp(value, knots[0].value, knots[len(knots)-1].value)
}

// endless describes the draws that stand for no limit at all.
func (c *candidate) endless() (notes []string) {
	for i, e := range c.estimates {
		for side, way := range []float64{-1, 1} {
			share, value := 0.0, 0.0
			for _, at := range e.quantiles {
				if beyond := distuv.UnitNormal.CDF(-way * at.score); !at.limited && way*at.root > 0 && beyond > share {
					share, value = beyond, at.value
				}
			}
			if share > 0 {
				notes = append(notes, fmt.Sprintf("%s: about %s%% of the replicates draw %s = %s, which stands for no limit; look at percentiles rather than means, or set %s",
					c.titled("fit"), format.Digits(100*share, 2), c.Parameters[i].Name, format.Digits(value, 2), []string{"lower", "upper"}[side]))
			}
		}
	}
	return notes
}

// fitted returns the expression of a whole parameter, whose elements without an estimate keep their values.
func (c *candidate) fitted(b builder, parameter string) *expr.Expr {
	var names []string
	var elements []*expr.Expr
	for _, f := range c.Program.Free {
		if baseName(f.Name) != parameter {
			continue
		}
		element := b.number(f.Value)
		if i := slices.Index(c.Parameters, f); i >= 0 && !math.IsNaN(c.estimates[i].value) {
			element = c.drawn(b, i)
		}
		names, elements = append(names, f.Name), append(elements, element)
	}
	return b.shaped(names, elements)
}

// unfit says why a candidate cannot be handed on, or returns "".
func (c *candidate) unfit() string {
	for i, e := range c.estimates {
		if math.IsNaN(e.value) && !e.unused {
			return c.Parameters[i].Name + " has no estimate (" + e.reason + ")"
		}
		if e.quantiles != nil && e.mixture == nil {
			return c.Parameters[i].Name + " is too closely correlated with other estimates to be drawn"
		}
	}
	return ""
}

// supply gives each case its estimates.
func (a *fit) supply(s *scenario.Scenario, uncertain bool) error {
	b := builder{a.options.KeyPos("estimate")}
	for _, c := range a.candidates {
		if why := c.unfit(); why != "" && s.Simulation != nil {
			return diag.Errorf(b.pos, "the %s cannot be simulated: %s", c.titled("fitted model"), why).
				Hintf("fix or bound that parameter; with use: nothing, the fit is shown and the declared values are simulated")
		} else if why != "" && len(s.Root.Get("analysis").Entries()) > 1 {
			a.notes = append(a.notes, c.titled("fit")+": the other analyses take the declared value of any parameter that has no estimate")
		}
		a.notes = append(a.notes, c.endless()...)
	}
	if len(a.refits) > 0 && s.Simulation != nil {
		name := s.Sweep[a.refits[0]].Name
		a.notes = append(a.notes, fmt.Sprintf("fit: the model is fitted anew at each value of %s, as if that had held during the data; if it is a choice for the future, add future: [%s]", name, name))
	}
	s.Cases = slices.Clone(s.Cases)
	for i, variant := range s.Cases {
		own := slices.DeleteFunc(slices.Clone(a.candidates), func(c *candidate) bool { return c.arm.Case != variant.Name })
		overrides := slices.Clone(variant.Overrides)
		for k, p := range own[0].Parameters {
			if !slices.ContainsFunc(own, func(c *candidate) bool { return !c.estimates[k].unused }) {
				continue
			}
			if name := baseName(p.Name); scenario.Find(overrides[len(variant.Overrides):], name) == nil {
				overrides = append(overrides, &scenario.Definition{Name: name, Pos: b.pos, Value: a.bySweepPoint(s, b, own, name)})
			}
			if name := scoreName(p.Name); uncertain && scenario.Find(s.Parameters, name) == nil {
				score := &scenario.Definition{Name: name, Pos: b.pos, Value: b.node(expr.Call, "normal", b.number(0), b.number(1))}
				s.Parameters, s.Uncertainty = append(slices.Clip(s.Parameters), scenario.Fixed(name, 0, b.pos)), append(slices.Clip(s.Uncertainty), score)
			}
		}
		s.Cases[i].Overrides = overrides
	}
	return nil
}

// bySweepPoint returns a parameter's fitted value as rules over the swept names, since an override belongs to a whole case.
func (a *fit) bySweepPoint(s *scenario.Scenario, b builder, candidates []*candidate, parameter string) *expr.Expr {
	last := candidates[len(candidates)-1].fitted(b, parameter)
	if len(candidates) == 1 {
		return last
	}
	rules := b.node(expr.Rules, "")
	for _, c := range candidates[:len(candidates)-1] {
		when := b.number(1)
		for k, axis := range a.refits {
			when = b.node(expr.Binary, "and", when, b.node(expr.Binary, "==", b.node(expr.Name, s.Sweep[axis].Name), b.number(c.swept[k])))
		}
		rules.Args = append(rules.Args, when, c.fitted(b, parameter))
	}
	rules.Args = append(rules.Args, last)
	return rules
}

func (a *fit) checkEnd() error {
	for _, s := range a.candidates[0].Program.Stages {
		if !slices.ContainsFunc(a.data.columns, func(c *column) bool { return c.stage == s.Name }) {
			return errors.New("start: last needs data for every stage, and " + s.Name + " has none")
		}
	}
	if a.data.last() < 0 {
		return errors.New("start: last needs a time at which every stage was observed, and there is none")
	}
	return nil
}

// startAtEnd makes the last observations the starting sizes, and moves the replayed series on to their time.
func (a *fit) startAtEnd(s *scenario.Scenario) {
	for d, series := range a.continued {
		d.Value = series
	}
	s.Stages = slices.Clone(s.Stages)
	for i, d := range s.Stages {
		b := builder{d.Pos}
		var names []string
		var sizes []*expr.Expr
		for _, stage := range slices.DeleteFunc(slices.Clone(a.candidates[0].Program.Stages), func(e model.Stage) bool { return baseName(e.Name) != d.Name }) {
			c := a.data.columns[slices.IndexFunc(a.data.columns, func(c *column) bool { return c.stage == stage.Name })]
			names, sizes = append(names, stage.Name), append(sizes, b.number(c.values[a.data.last()]))
		}
		s.Stages[i] = &scenario.Definition{Name: d.Name, Pos: d.Pos, Value: b.shaped(names, sizes)}
	}
}
