package search

import (
	"math"
	"slices"

	"example.com/redd/internal/analysis/decide/optimise"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
)

// Validate checks the search's size, and that each free parameter is one number that matters.
func (x *search) Validate(s *scenario.Scenario, errs *diag.List) {
	pos, plan := s.Root.KeyPos("search"), x.plan(s)
	work := (float64(plan.candidates)*float64(plan.screening) + optimise.MostConfirmed*float64(plan.replicates)) *
		float64(len(s.Cases)) * float64(s.Points()) * float64(s.Simulation.Steps)
	if s.Points() > mostPoints {
		errs.Addf(pos, "a search is made at every sweep point, and the limit is %d of them", mostPoints)
	} else if work > scenario.MaxWork {
		errs.Addf(pos, "the search is too large: it may take %.3g replicate-steps, and the limit is %.3g", work, scenario.MaxWork)
	}
	if slices.ContainsFunc(x.axes, func(a axis) bool { return !model.CheckSettable(s, a.name, a.pos, errs) }) {
		return
	}
	declared := *s
	declared.Policies = []scenario.Variant{x.base}
	if p, err := model.Lower(&declared, declared.Arms(0)[0], model.Options{}); err == nil {
		for _, a := range x.axes {
			if slices.ContainsFunc(p.Values, func(v model.Value) bool { return v.Name == a.name && len(v.Elements()) > 1 }) {
				errs.Addf(a.pos, "%q is a list, and the search sets one number", a.name).Hintf("write the element as a parameter of its own")
			}
		}
	}
	declared.Policies = []scenario.Variant{x.rule(x.name, make([]int, len(x.axes)))}
	for _, a := range x.axes {
		if s.Points() == 1 && !slices.ContainsFunc(declared.Arms(0), func(arm scenario.Arm) bool { return x.uses(&declared, arm, a.name) }) {
			errs.Addf(a.pos, "%q changes nothing in policy %s, so there is nothing to search for", a.name, x.base.Name)
		}
	}
}

// uses reports whether a free parameter may change an arm's stages or metrics.
func (x *search) uses(s *scenario.Scenario, arm scenario.Arm, name string) bool {
	opt := model.Options{Unchecked: true}
	for _, a := range x.axes {
		opt.Free = append(opt.Free, a.name)
	}
	p, err := model.Lower(s, arm, opt)
	if err != nil {
		return true // one of them is needed as a number, as is the length of a lag
	}
	roots := slices.Clone(p.Metrics)
	for _, c := range p.Cells {
		roots = append(roots, c.Start, c.Next)
	}
	for _, stage := range p.Stages {
		roots = append(roots, stage.Start, stage.Next)
	}
	needed := p.Graph.Needs(roots...)
	return slices.ContainsFunc(p.Free, func(f model.Free) bool { return f.Name == name && int(f.ID) < len(needed) && needed[f.ID] })
}

// plan is how much simulation a search may use.
type plan struct{ candidates, screening, replicates int }

func (x *search) plan(s *scenario.Scenario) plan {
	if !model.Random(s) {
		return plan{shape.Int(x.options.Get("candidates"), 500*len(x.axes)), 1, 1}
	}
	// Screening must see some events to tell a rule that breaks a limit on a chance from one that does not.
	const least, forChances, events = 512, 2048, 10
	wanted := float64(least)
	if s.Metrics[x.targets[0].Metric].Probability {
		wanted = forChances
	}
	for _, g := range x.constraints {
		if s.Metrics[g.Metric].Probability {
			wanted = max(wanted, events/math.Abs(min(g.Limit, 1-g.Limit)))
		}
	}
	n := s.Simulation.Replicates
	screening := shape.Int(x.options.Get("screening"), int(min(wanted, float64(n))))
	return plan{shape.Int(x.options.Get("candidates"), 200*len(x.axes)), min(screening, n), n}
}

// AddedPolicy names the policy that Supply adds.
func (x *search) AddedPolicy() string { return x.name }
