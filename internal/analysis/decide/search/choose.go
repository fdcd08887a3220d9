package search

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/decide"
	"example.com/redd/internal/analysis/decide/estimate"
	"example.com/redd/internal/analysis/decide/optimise"
	"example.com/redd/internal/engine"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
)

// candidate is a rule as the search last simulated it.
type candidate struct {
	point      []int
	replicates int
	estimates  []estimate.Estimate // of the targets, then of the constraints
}

// choice is the end of the search at one sweep point.
type choice struct {
	optimise.Result
	plan plan
	// promising says that the chosen rule seemed within the constraints on the search's own numbers.
	promising  bool
	safe       bool         // it was inside them by the whole margin
	candidates []*candidate // kept for the points that are shown
}

// goals returns the targets and then the constraints.
func (x *search) goals() []decide.Goal { return slices.Concat(x.targets, x.constraints) }

// Supply searches at every sweep point, and adds a policy with the values that were chosen.
func (x *search) Supply(ctx context.Context, env *analysis.Env) error {
	s := env.Scenario
	for point := range s.Points() {
		c, err := x.chooseAt(ctx, env, point)
		if err != nil {
			return err
		}
		if !decide.Shown(env, point) {
			c.candidates = nil
		}
		x.choices = append(x.choices, c)
	}
	s.Policies = append(slices.Clip(s.Policies), x.with(x.name, func(i int, a axis) *scenario.Definition {
		return &scenario.Definition{Name: a.name, Pos: a.pos, Value: x.chosenValue(s, i)}
	}))
	return nil
}

// chooseAt searches one sweep point. If no rule is inside every limit by the margin, the nearest may
// break one limit outright to gain margin on another. A second search then holds to the limits
// themselves, so that "no rule" is not said of a problem that is only tight.
func (x *search) chooseAt(ctx context.Context, env *analysis.Env, point int) (choice, error) {
	t := x.newTrials(ctx, env, point)
	first, err := t.choose()
	if err != nil || first.safe || !t.measures[0].Random {
		return first, err
	}
	t = x.newTrials(ctx, env, point)
	t.tight = true
	second, err := t.choose()
	if err != nil || second.promising {
		return second, err
	}
	return first, nil
}

// chosenValue returns a free parameter's value, which in a sweep is a rule list with an entry for each point.
func (x *search) chosenValue(s *scenario.Scenario, i int) *expr.Expr {
	a := x.axes[i]
	node := func(kind expr.Kind, text string, args ...*expr.Expr) *expr.Expr {
		return &expr.Expr{Kind: kind, Pos: a.pos, Text: text, Args: args}
	}
	var rules []*expr.Expr
	for point, c := range x.choices {
		here := expr.Constant(1, a.pos)
		for k, value := range s.Point(point) {
			here = node(expr.Binary, "and", here, node(expr.Binary, "==", node(expr.Name, s.Sweep[k].Name), expr.Constant(value, a.pos)))
		}
		rules = append(rules, here, expr.Constant(a.value(c.Point[i]), a.pos))
	}
	if len(x.choices) == 1 {
		return rules[1]
	}
	return node(expr.Rules, "", slices.Delete(rules, len(rules)-2, len(rules)-1)...)
}

// trials simulates candidates at one sweep point.
type trials struct {
	*search
	ctx    context.Context
	engine engine.Options
	plan   plan
	// scenario holds only the cases and metrics that the goals name, and these are the goals in its terms.
	scenario scenario.Scenario
	local    []decide.Goal
	measures []estimate.Measure
	tight    bool // the limits come first, and the margins after them

	tried  []*candidate
	byName map[string]*candidate
}

func (x *search) newTrials(ctx context.Context, env *analysis.Env, point int) *trials {
	whole := env.Scenario
	t := &trials{search: x, ctx: ctx, engine: env.Engine, plan: x.plan(whole), scenario: *whole, byName: map[string]*candidate{}}
	s, sim := &t.scenario, *whole.Simulation
	s.Simulation, s.Cases, s.Metrics, s.Record, s.Sweep = &sim, nil, nil, nil, slices.Clone(whole.Sweep)
	sim.Seed, sim.Trajectories, sim.Precision = searchSeed(sim.Seed), nil, nil
	for i, value := range whole.Point(point) {
		s.Sweep[i].Values = []float64{value}
	}
	cases, metrics := map[int]int{}, map[int]int{}
	for _, g := range x.goals() {
		t.measures = append(t.measures, g.Measure(whole))
		if _, ok := cases[g.Case]; !ok {
			cases[g.Case], s.Cases = len(s.Cases), append(s.Cases, whole.Cases[g.Case])
		}
		if _, ok := metrics[g.Metric]; !ok {
			metrics[g.Metric], s.Metrics = len(s.Metrics), append(s.Metrics, whole.Metrics[g.Metric])
		}
		g.Case, g.Metric = cases[g.Case], metrics[g.Metric]
		t.local = append(t.local, g)
	}
	return t
}

// searchSeed returns the seed of the search's own random numbers. It is far from the scenario's,
// since users try neighbouring seeds, and it is one that they can give to repeat a fault.
func searchSeed(seed uint64) uint64 {
	return (seed + 1 + rand.NewPCG(seed, 0).Uint64()%scenario.MaxSeed) % (scenario.MaxSeed + 1)
}

func (t *trials) choose() (choice, error) {
	p := optimise.Problem{Budget: t.plan.candidates, Seed: t.scenario.Simulation.Seed, Screen: t.evaluator(t.plan.screening)}
	if t.plan.screening < t.plan.replicates {
		p.Confirm = t.evaluator(t.plan.replicates)
	}
	for _, a := range t.axes {
		p.Sizes = append(p.Sizes, a.size)
	}
	result, err := optimise.Minimise(p)
	if err != nil {
		return choice{}, err
	}
	best := t.byName[t.describe(result.Point)]
	safe := !slices.ContainsFunc(t.response(best)[1:], func(excess float64) bool { return excess > 0 })
	return choice{result, t.plan, t.within(best), safe, t.tried}, nil
}

// within reports whether a candidate has a value, and estimates that are within the constraints.
func (x *search) within(c *candidate) bool {
	for i, g := range x.constraints {
		if !g.Allows(c.estimates[len(x.targets)+i].Value) {
			return false
		}
	}
	return !math.IsNaN(x.combined(c.estimates).Value)
}

// describe writes a rule as its settings.
func (x *search) describe(point []int) string {
	settings := make([]string, len(point))
	for i, a := range x.axes {
		settings[i] = fmt.Sprintf("%s=%v", a.name, a.value(point[i]))
	}
	return strings.Join(settings, ", ")
}

func (t *trials) evaluator(replicates int) optimise.Evaluator {
	const mostArms, mostValues = 512, 16_000_000 // at once
	s := &t.scenario
	together := max(1, min(mostArms, mostValues/(replicates*len(s.Metrics)))/len(s.Cases))
	return func(points [][]int) (responses []optimise.Response, err error) {
		for some := range slices.Chunk(points, together) {
			s.Simulation.Replicates, s.Policies = replicates, nil
			for _, point := range some {
				s.Policies = append(s.Policies, t.rule(t.describe(point), point))
			}
			err := engine.Simulate(t.ctx, s, t.engine, func(arms []results.Arm) error {
				for p, point := range some {
					responses = append(responses, t.response(t.note(point, func(inCase int) *results.Arm { return &arms[inCase*len(some)+p] })))
				}
				return nil
			})
			if err != nil {
				return nil, t.explain(err)
			}
		}
		return responses, nil
	}
}

// explain says that an error came from a candidate, which the file does not show.
func (t *trials) explain(err error) error {
	if t.ctx.Err() != nil {
		return err
	}
	rule := "a rule"
	if fault := (*engine.Fault)(nil); errors.As(err, &fault) {
		rule = fault.Arm.Policy
	} else if len(t.scenario.Policies) == 1 {
		rule = t.scenario.Policies[0].Name
	}
	if t.measures[0].Random {
		rule += fmt.Sprintf(" with seed %d", t.scenario.Simulation.Seed)
	}
	return fmt.Errorf("%w\nhint: the search met this when it tried %s; narrow its ranges, or bound the rule with min or clamp", err, rule)
}

// note records what a rule's arms have given.
func (t *trials) note(point []int, arm func(inCase int) *results.Arm) *candidate {
	name := t.describe(point)
	c := t.byName[name]
	if c == nil {
		c = &candidate{point: point}
		t.byName[name], t.tried = c, append(t.tried, c)
	}
	c.replicates, c.estimates = t.scenario.Simulation.Replicates, nil
	for i, g := range t.local {
		c.estimates = append(c.estimates, g.Sample(t.measures[i], arm(g.Case)).Estimate)
	}
	return c
}

// combined returns what is minimised or maximised, from the estimates of the targets. The cases share
// their weather, so the error of their mean is given as the mean of their errors, which bounds it.
func (x *search) combined(estimates []estimate.Estimate) estimate.Estimate {
	all, n, sense := estimates[0], float64(len(x.targets)), float64(x.targets[0].Sense)
	for _, e := range estimates[1:len(x.targets)] {
		if x.average {
			all = estimate.Estimate{Value: all.Value + e.Value, SE: all.SE + e.SE, Low: all.Low + e.Low, High: all.High + e.High, N: min(all.N, e.N)}
		} else if math.IsNaN(e.Value) || sense*(e.Value-all.Value) > 0 {
			all = e
		}
	}
	if x.average {
		all.Value, all.SE, all.Low, all.High = all.Value/n, all.SE/n, all.Low/n, all.High/n
	}
	return all
}
