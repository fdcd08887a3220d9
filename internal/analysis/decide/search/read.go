// Package search finds the values of a rule's free parameters that are best under constraints.
//
// It works before the simulation, on random numbers of its own, and adds the rule that it chooses to
// the scenario as one more policy. The ordinary simulation is then the fresh test of that rule, and
// every table, plot and expectation shows those figures rather than the ones that won the search.
package search

import (
	"slices"
	"strings"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/decide"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// Limits on a search.
const (
	mostParameters = 20
	mostCandidates = 100_000
	mostPoints     = 1000 // of a sweep
)

// Kind is the key search.
var Kind = analysis.Kind{
	Key: shape.Optional("search", shape.Fields(
		shape.Optional("policy", shape.Text(), "The policy whose parameters are free. It may be left out if there is only one."),
		shape.Required("parameters", shape.Entries(axisShape()), "parameter: the values that it may take, as a list, {from, to} or {from, to, by}."),
		shape.Optional("minimise", shape.Text(), "The [case/]metric to make as low as possible."),
		shape.Optional("maximise", shape.Text(), "The [case/]metric to make as high as possible."),
		shape.Optional("minimize", shape.Text(), "The same as minimise."),
		shape.Optional("maximize", shape.Text(), "The same as maximise."),
		shape.Optional("across_cases", shape.Word("worst", "mean"), "How that metric is combined where it names no case. The default is worst."),
		shape.Optional("constraints", decide.GoalsShape(), "[case/]metric: a limit such as below 1%. The default is the limits under objectives."),
		shape.Optional("name", shape.Text(), "The name of the chosen rule as a policy. The default is searched."),
		shape.Optional("candidates", shape.Whole(10, mostCandidates), "The most rules to try. The default is 200 for each parameter, or 500 if nothing is drawn."),
		shape.Optional("screening", shape.Whole(1, scenario.MaxReplicates), "The replicates on which every rule is tried. The leaders get as many as the simulation."),
	), "Find the best values of a rule's free parameters, and add that rule as a policy."),
	TopLevel: true, Read: read,
}

type search struct {
	decide.Record
	options *yamldoc.Node

	name        string
	base        scenario.Variant
	axes        []axis
	targets     []decide.Goal // the quantity to improve, in each case that counts
	average     bool          // over the targets, and not the worst of them
	constraints []decide.Goal

	choices  []choice  // by sweep point
	outcomes []outcome // the same
}

func read(s *scenario.Scenario, options *yamldoc.Node, errs *diag.List) analysis.Analysis {
	x, pos := &search{options: options}, s.Root.KeyPos("search")
	if !decide.NeedsSimulation(s, "search", pos, errs) {
		return x
	}
	x.readAxes(s, errs)
	x.readTargets(s, errs)
	if n := options.Get("constraints"); n != nil {
		x.constraints = decide.ReadGoals(s, n, true, errs)
	} else {
		goals := decide.ReadGoals(s, s.Root.Get("objectives"), false, &diag.List{}) // their mistakes are reported under that key
		x.constraints = slices.DeleteFunc(goals, func(g decide.Goal) bool { return !g.Limited })
	}
	x.readPolicy(s, errs)
	return x
}

func (x *search) readAxes(s *scenario.Scenario, errs *diag.List) {
	n := x.options.Get("parameters")
	if count := len(n.Entries()); n.Is(yamldoc.Map) && (count == 0 || count > mostParameters) {
		errs.Addf(x.options.KeyPos("parameters"), "a search takes from 1 to %d parameters, and this has %d", mostParameters, count)
	}
	for _, p := range n.Entries() {
		if slices.ContainsFunc(s.Sweep, func(a scenario.Axis) bool { return a.Name == p.Key.Text }) {
			errs.Addf(p.Key.Pos, "%q is swept, so the search cannot set it", p.Key.Text)
		}
		if a, ok := readAxis(p, errs); ok {
			x.axes = append(x.axes, a)
		}
	}
}

func (x *search) readTargets(s *scenario.Scenario, errs *diag.List) {
	given := 0
	for _, p := range x.options.Entries() {
		sense, ok := map[string]decide.Sense{"minimise": decide.Lower, "maximise": decide.Higher}[strings.Replace(p.Key.Text, "ize", "ise", 1)]
		if !ok {
			continue
		}
		if given++; given > 1 {
			errs.Addf(p.Key.Pos, "a search can minimise or maximise only one metric").Hintf("put a limit on the other under constraints")
		} else if p.Value.Kind != yamldoc.Bad {
			x.targets = decide.ReadPath(s, p.Value, errs)
			for i := range x.targets {
				x.targets[i].Sense = sense
			}
		}
	}
	if given == 0 {
		errs.Addf(s.Root.KeyPos("search"), "the search does not say what is best").Hintf("add minimise: METRIC or maximise: METRIC")
	}
	across := x.options.Get("across_cases")
	if x.average = across.String() == "mean"; across != nil && len(x.targets) == 1 {
		errs.Addf(x.options.KeyPos("across_cases"), "across_cases combines several cases, and the metric is taken in only one")
	}
}

func (x *search) readPolicy(s *scenario.Scenario, errs *diag.List) {
	x.base = s.Policies[0]
	if n := x.options.Get("policy"); n.Is(yamldoc.Scalar) {
		x.base = s.Policies[max(0, decide.FindVariant(s.Policies, "policy", n.Text, n.Pos, errs))]
	} else if n == nil && len(s.Policies) > 1 {
		errs.Addf(s.Root.KeyPos("search"), "the search does not say which policy's parameters are free").Hintf("add policy: %s, or another", x.base.Name)
	}
	x.name, _ = decide.SearchedPolicy(s)
	if strings.TrimSpace(x.name) == "" || slices.ContainsFunc(s.Policies, func(v scenario.Variant) bool { return v.Name == x.name }) {
		errs.Addf(x.options.KeyPos("name"), "the chosen rule needs a name that no policy has, and %q will not do", x.name).Hintf("give it one with name: best")
	}
}

// rule returns the base policy with the free parameters at a point of the grid.
func (x *search) rule(name string, point []int) scenario.Variant {
	return x.with(name, func(i int, a axis) *scenario.Definition { return scenario.Fixed(a.name, a.value(point[i]), a.pos) })
}

func (x *search) with(name string, define func(int, axis) *scenario.Definition) scenario.Variant {
	v := scenario.Variant{Name: name, Overrides: slices.Clone(x.base.Overrides)}
	for i, a := range x.axes {
		v.Overrides = append(v.Overrides, define(i, a))
	}
	return v
}
