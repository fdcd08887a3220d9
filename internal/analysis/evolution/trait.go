package evolution

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/format"
	"example.com/redd/internal/model"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/yamldoc"
)

type evolution struct {
	options
	trait    *yamldoc.Node
	from, to *expr.Expr
}

// names returns the trait as the program spells it, and the parameter that it is or is part of.
func (a evolution) names() (element, parameter string) {
	element = strings.ReplaceAll(a.trait.Text, " ", "")
	parameter, _, _ = strings.Cut(element, "[")
	return element, parameter
}

func (a evolution) limits(s *analysis.Settler) [2]float64 {
	anything := analysis.Between(math.Inf(-1), math.Inf(1))
	from := s.Number("from", a.from, anything, math.Inf(-1))
	above := analysis.Range{Words: "above from", Holds: func(x float64) bool { return x > from }}
	return [2]float64{from, s.Number("to", a.to, above, math.NaN())}
}

func (a evolution) Validate(s *scenario.Scenario, errs *diag.List) {
	_, parameter := a.names()
	if model.CheckSettable(s, parameter, a.trait.Pos, errs) && slices.Contains(a.shared(), parameter) {
		errs.Addf(a.Get("shared").Pos, "the trait itself cannot be shared").
			Hintf("declare a parameter such as resident_%s: %s, and share that", parameter, parameter)
	}
	analysis.CheckOptions(s, []*expr.Expr{a.from, a.to}, a.limits, errs)
	if a.check(s, errs); errs.Len() == 0 {
		if _, err := a.landscape(context.Background(), s, s.Arms(0)[0]); diag.IsMistake(err) {
			errs.Add(a.trait.Pos, err)
		}
	}
}

// landscape prepares one arm. An error that is no mistake says why the trait cannot evolve.
func (a evolution) landscape(ctx context.Context, s *scenario.Scenario, arm scenario.Arm) (*landscape, error) {
	limits, err := analysis.Settle(s, arm, a.limits)
	if err != nil {
		return nil, err
	}
	element, parameter := a.names()
	m, err := a.matrix(s, arm, []string{parameter})
	if err != nil {
		return nil, err
	}
	l := &landscape{ctx: ctx, from: limits[0], to: limits[1], trait: -1, residents: map[float64]*holder{}}
	for i, f := range m.Program.Free {
		if l.free = append(l.free, f.Value); f.Name == element {
			l.trait = i
		}
	}
	if l.trait < 0 {
		return nil, diag.Errorf(a.trait.Pos, "the trait must be one number, and %s is not", element).Hintf("it could be %s", m.Program.Free[0].Name)
	}
	if l.habitat, err = newHabitat(m, a.shared()); err != nil {
		return nil, err
	}
	// One value of the trait may switch density dependence off, as when it leaves no seeds.
	free := slices.Clone(l.free)
	for _, position := range []float64{0.17, 0.53, 0.89} {
		free[l.trait] = l.value(position)
		l.habitat.sys.Set(free...)
		l.habitat.sizeFree = l.habitat.sizeFree && l.habitat.sys.SizeFree()
	}
	if m, err = a.matrix(s, arm, append(a.shared(), parameter)); err != nil {
		return nil, err
	}
	l.mutant, err = newMutant(m, l.habitat, element)
	return l, err
}

// outcome is where a trait evolves to.
type outcome struct {
	*landscape
	name   string
	points []point
	best   point
	reason error // why there is no best
}

func (a evolution) Run(ctx context.Context, env *analysis.Env) (*analysis.Output, error) {
	return env.EachArm(ctx, func(arm scenario.Arm, out *analysis.Output) error {
		l, err := a.landscape(ctx, env.Scenario, arm)
		if diag.IsMistake(err) {
			return err
		}
		o := &outcome{landscape: l, reason: err}
		if o.name, _ = a.names(); err == nil {
			o.find()
		}
		o.record(arm.Key, out)
		for _, warning := range o.warnings() {
			out.Warnings = append(out.Warnings, "evolution: "+warning)
		}
		if env.Shown(arm) {
			out.Sections = append(out.Sections, o.section(env.Scenario))
		}
		return ctx.Err()
	})
}

func (o *outcome) find() {
	own := o.free[o.trait]
	if o.flat() && o.misread == nil {
		o.reason = fmt.Errorf("%s is neutral: no value grows faster than another", o.name)
		return
	}
	points := o.landscape.points()
	if o.reason = o.misread; o.reason != nil {
		return
	}
	var ok bool
	o.points = points
	if o.best, ok = o.choose(points, own); !ok {
		o.reason = o.whyNone()
	}
}

func (o *outcome) whyNone() error {
	if len(o.viable()) == 0 && len(o.points) == 0 {
		return fmt.Errorf("no value in the range gives a population to invade: at %s the resident %s", format.Setting(o.value(0.5)), o.at(0.5).words)
	}
	for _, p := range o.points {
		if p.convergent {
			return fmt.Errorf("every value can be invaded; at %s: %s", format.Precise(o.valueOf(p)), p.kind())
		}
	}
	for _, position := range o.viable() {
		if next := position + o.direction(position)/intervals; next >= 0 && next <= 1 && !o.at(next).viable() {
			return fmt.Errorf("every value can be invaded, and selection leads past %s to where the resident %s", format.Setting(o.value(position)), o.at(next).words)
		}
	}
	return errors.New("every value that was tried can be invaded")
}

// remark says what is special about the resident at the uninvadable value, or returns "".
func (o *outcome) remark() string {
	switch h := o.at(o.best.position); h.regime {
	case steady:
		return ""
	case densityFree:
		return "there is no density dependence, so each value is judged by its λ"
	case irregular:
		return "the resident there " + h.words + ", so the value is only approximate"
	case unbounded:
		return "the resident there " + h.words + ", so types are compared by their growth at very high density"
	default:
		return "the resident there " + h.words
	}
}

func (o *outcome) warnings() []string {
	if o.reason != nil && o.points == nil {
		return []string{o.reason.Error()}
	}
	var warnings []string
	if o.undefined != nil {
		warnings = append(warnings, "part of the range is left out: "+o.undefined.Error())
	}
	if o.habitat.Partial {
		warnings = append(warnings, "the resident receives individuals from outside, so mutants are compared with its own growth, not with 1")
	}
	if r := o.at(o.best.position).regime; o.reason == nil && (r == irregular || r == unbounded) {
		warnings = append(warnings, o.remark())
	}
	return warnings
}

func number(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func (o *outcome) record(key results.Key, out *analysis.Output) {
	if o.reason != nil {
		for _, name := range []string{"trait", "convergent", "boundary", "lambda", "total"} {
			out.Null(key, "evolution."+name, o.reason.Error())
		}
	} else {
		o.recordBest(key, out)
	}
	if o.reason != nil && o.points == nil {
		out.Null(key, "evolution.points", o.reason.Error())
		return
	}
	out.Add(key, "evolution.points", float64(len(o.points)), "")
	for k, p := range o.points {
		name := fmt.Sprintf("evolution.point[%d].", k+1)
		out.Add(key, name+"trait", o.valueOf(p), p.kind())
		out.Add(key, name+"uninvadable", number(p.global), "")
		out.Add(key, name+"convergent", number(p.convergent), "")
		out.Add(key, name+"branching", number(p.branching()), "")
	}
}

func (o *outcome) verdict() string {
	parts := []string{o.best.kind()}
	if remark := o.remark(); remark != "" {
		parts = append(parts, remark)
	}
	if slices.ContainsFunc(o.points, func(p point) bool { return p.global && p != o.best }) {
		parts = append(parts, "other values are uninvadable too")
	}
	return strings.Join(parts, "; ")
}

func (o *outcome) recordBest(key results.Key, out *analysis.Output) {
	h := o.at(o.best.position)
	out.Add(key, "evolution.trait", o.valueOf(o.best), o.verdict())
	out.Add(key, "evolution.convergent", number(o.best.convergent), "")
	out.Add(key, "evolution.boundary", number(o.best.atEnd()), "")
	if !h.regulated() {
		out.Add(key, "evolution.lambda", math.Exp(h.own.rate), "")
		out.Null(key, "evolution.total", "the resident "+h.words)
		return
	}
	out.Add(key, "evolution.lambda", 1, "the population is regulated")
	out.Add(key, "evolution.total", o.habitat.mean(h.orbit), "")
}
