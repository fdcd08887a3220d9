package analysis

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
)

// Range says which numbers an option may be.
type Range struct {
	Words string // completes "must be"
	Holds func(float64) bool
}

// Between is the range from low to high, with both ends.
func Between(low, high float64) Range {
	return Range{fmt.Sprintf("from %g to %g", low, high), func(x float64) bool { return x >= low && x <= high }}
}

// Settler evaluates the options of an analysis under one arm's parameters, and gathers their mistakes.
type Settler struct {
	Errs    diag.List
	program *model.Program
}

// Numbers returns the values of the named option. It returns nil if e is nil, or after a mistake.
func (s *Settler) Numbers(name string, e *expr.Expr, r Range) []float64 {
	if e == nil {
		return nil
	}
	numbers, err := s.program.Numbers(e)
	if s.Errs.Add(e.Pos, err); err != nil {
		return nil
	}
	if len(numbers) == 0 {
		s.Errs.Addf(e.Pos, "%s is empty", name)
		return nil
	}
	for _, x := range numbers {
		if !r.Holds(x) {
			s.Errs.Addf(e.Pos, "%s must be %s, not %s", name, r.Words, model.Show(x))
			return nil
		}
	}
	return numbers
}

// Number is Numbers for an option that is one number. It returns otherwise in place of nil.
func (s *Settler) Number(name string, e *expr.Expr, r Range, otherwise float64) float64 {
	numbers := s.Numbers(name, e, r)
	if len(numbers) > 1 {
		s.Errs.Addf(e.Pos, "%s must be one number, not a list of %d", name, len(numbers))
	}
	if len(numbers) != 1 {
		return otherwise
	}
	return numbers[0]
}

// Settle returns what settle makes of the options under an arm.
func Settle[T any](s *scenario.Scenario, arm scenario.Arm, settle func(*Settler) T) (settings T, err error) {
	program, err := model.Lower(s, arm, model.Options{Mean: true})
	if err != nil {
		return settings, err
	}
	settler := &Settler{program: program}
	settings = settle(settler)
	return settings, settler.Errs.Err()
}

// CheckOptions reports the unknown names in the options, of which some may be nil, or else the
// mistakes of the first arm at the first or last sweep point that has any.
func CheckOptions[T any](s *scenario.Scenario, options []*expr.Expr, settle func(*Settler) T, errs *diag.List) {
	before := errs.Len()
	for _, e := range options {
		if e != nil {
			model.CheckExpression(s, e, errs)
		}
	}
	for _, arm := range slices.Concat(s.Arms(0), s.Arms(s.Points()-1)) {
		if errs.Len() > before {
			return
		}
		_, err := Settle(s, arm, settle)
		errs.Add(diag.Pos{}, model.InArm(err, arm))
	}
}

// EachDistinct is EachArm for an analysis that depends on an arm only through its settings, which
// hold no pointers. Arms with the same settings, such as the policies of a projection, share one
// computation and one set of sections. run leaves the keys of its values empty, and need make no
// sections unless shown is set.
func EachDistinct[T any](ctx context.Context, env *Env, settle func(*Settler) T, run func(settings T, shown bool, out *Output) error) (*Output, error) {
	type group struct {
		settings T
		first    scenario.Arm
		label    []string // the parts of a label that all its arms have
		out      Output
	}
	arms := env.Scenario.AllArms()
	var groups []*group
	groupOf, known := make([]*group, len(arms)), map[string]*group{}
	for i, arm := range arms {
		settings, err := Settle(env.Scenario, arm, settle)
		if err != nil {
			return nil, model.InArm(err, arm)
		}
		text, label := fmt.Sprint(settings), strings.Split(arm.Label, ", ")
		g := known[text]
		if g == nil {
			g = &group{settings: settings, first: arm, label: label}
			known[text], groups = g, append(groups, g)
		}
		g.label = slices.DeleteFunc(g.label, func(part string) bool { return !slices.Contains(label, part) })
		groupOf[i] = g
	}
	err := env.Each(ctx, len(groups), func(i int) error {
		g := groups[i]
		g.first.Label = strings.Join(g.label, ", ")
		shown := len(groups) <= MostShown || env.Shown(g.first)
		err := run(g.settings, shown, &g.out)
		g.out.label(g.first, shown)
		return model.InArm(err, g.first)
	})
	all := &Output{}
	for _, g := range groups {
		all.Append(&Output{Sections: g.out.Sections, Warnings: g.out.Warnings})
	}
	for i, arm := range arms {
		for _, v := range groupOf[i].out.Values {
			v.Key = arm.Key
			all.Values = append(all.Values, v)
		}
	}
	return all, err
}

// label adds an arm's label to the titles and warnings, and drops the sections unless they are shown.
func (o *Output) label(arm scenario.Arm, shown bool) {
	if !shown {
		o.Sections = nil
	}
	if arm.Label == "" {
		return
	}
	for k := range o.Sections {
		o.Sections[k].Title += " (" + arm.Label + ")"
	}
	for k, warning := range o.Warnings {
		o.Warnings[k] = arm.Label + ": " + warning
	}
}
