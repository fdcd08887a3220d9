package choice

import (
	"slices"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/fit"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/yamldoc"
)

// declaration is a candidate as the scenario writes it: the operating model with some overrides, or
// a model of its own whose stages are things observed of the operating model.
type declaration struct {
	name     string
	node     *yamldoc.Node
	estimate []*yamldoc.Node
	set      []*scenario.Definition

	parameters, stages, variables []*scenario.Definition
	next                          []scenario.Target
	forecast                      *expr.Expr
}

func readDeclaration(s *scenario.Scenario, entry yamldoc.Pair, errs *diag.List) *declaration {
	n := entry.Value
	definitions := func(key string) (list []*scenario.Definition) {
		for _, p := range n.Get(key).Entries() {
			list = append(list, &scenario.Definition{Name: p.Key.Text, Pos: p.Key.Pos, Value: s.Value(p.Value, errs)})
		}
		return list
	}
	d := &declaration{
		name: entry.Key.Text, node: n, estimate: n.Get("estimate").Elements(), set: definitions("set"),
		parameters: definitions("parameters"), stages: definitions("stages"), variables: definitions("variables"),
		forecast: s.Value(n.Get("forecast"), errs),
	}
	for _, p := range n.Get("next").Entries() {
		d.next = append(d.next, scenario.Target{Stage: s.Value(p.Key, errs), Value: s.Value(p.Value, errs)})
	}
	if n.Get("estimate") == nil {
		for _, p := range n.Get("parameters").Entries() {
			d.estimate = append(d.estimate, p.Key)
		}
	}
	own := len(d.parameters)+len(d.variables)+len(d.next) > 0 || d.forecast != nil
	switch {
	case n.Is(yamldoc.Bad):
	case d.stages == nil && own, d.stages != nil && d.next == nil:
		errs.Addf(entry.Key.Pos, "a candidate with a model of its own needs both stages and next").
			Hintf("under stages, say what each observes, as in total: sum(X); to vary the operating model instead, use set and estimate")
	case d.stages != nil && d.set != nil:
		errs.Addf(n.KeyPos("set"), "set varies the operating model, and this candidate has a model of its own")
	}
	return d
}

// check reports the unknown names among those that refer to the operating model.
func (d *declaration) check(s *scenario.Scenario, errs *diag.List) {
	for _, o := range d.set {
		model.CheckSettable(s, o.Name, o.Pos, errs)
	}
	for _, o := range slices.Concat(d.set, d.stages) {
		model.CheckExpression(s, o.Value, errs)
	}
}

// candidate is a declaration under one arm of the operating model.
type candidate struct {
	*declaration
	*fit.Unknowns
	observes []graph.ID // by stage: its value, in the operating model's graph
	weights  []float64  // by stage: its part in the forecast total
}

func (d *declaration) under(s *scenario.Scenario, arm scenario.Arm, truth *operating) (c *candidate, err error) {
	c = &candidate{declaration: d}
	if d.stages == nil {
		arm.Overrides = slices.Concat(arm.Overrides, d.set)
		if c.Unknowns, err = fit.ReadUnknowns(s, arm, d.estimate, d.node, everyStage); err != nil {
			return nil, err
		}
		if len(c.Stages) != len(truth.weights) {
			return nil, diag.Errorf(d.node.KeyPos("set"), "these overrides change the number of stages")
		}
		c.observes, c.weights = truth.stageInputs(), truth.weights
		return c, nil
	}
	own, err := c.ownScenario(s, arm, truth)
	if err != nil {
		return nil, err
	}
	if c.Unknowns, err = fit.ReadUnknowns(own, scenario.Arm{}, d.estimate, d.node, everyStage); err != nil {
		return nil, err
	}
	if c.weights, err = weightsOf(c.Program, d.forecast); d.forecast == nil {
		for i := range c.weights {
			if !c.Drawn(i) {
				c.weights[i] = 0
			}
		}
	}
	return c, err
}

func everyStage(p *model.Program) (stages []int, _ error) {
	for i := range p.Stages {
		stages = append(stages, i)
	}
	return stages, nil
}

// ownScenario makes a checked scenario of the candidate's own model.
func (c *candidate) ownScenario(s *scenario.Scenario, arm scenario.Arm, truth *operating) (*scenario.Scenario, error) {
	own := &scenario.Scenario{Root: c.node, Files: s.Files, Parameters: slices.Clone(c.parameters), Variables: c.variables, Next: slices.Clone(c.next)}
	for _, d := range c.stages {
		ids, err := truth.observe(d.Value)
		if err != nil {
			return nil, err
		}
		c.observes = append(c.observes, ids...)
		own.Stages = append(own.Stages, &scenario.Definition{Name: d.Name, Pos: d.Pos, Value: constants(make([]float64, len(ids)), d.Pos)})
		if !slices.ContainsFunc(c.next, func(t scenario.Target) bool { return slices.Contains(namesIn(t.Stage), d.Name) }) {
			name := &expr.Expr{Kind: expr.Name, Text: d.Name, Pos: d.Pos}
			own.Next = append(own.Next, scenario.Target{Stage: name, Value: name})
		}
	}
	// The operating model's parameters that it uses come with their values under the arm.
	used := namesIn(c.forecast)
	own.Expressions(func(e *expr.Expr) { used = append(used, namesIn(e)...) })
	for _, n := range c.estimate {
		used = append(used, expr.Names(n.Text)...)
	}
	for _, d := range s.Parameters {
		if slices.Contains(used, d.Name) && scenario.Find(slices.Concat(own.Parameters, own.Stages, own.Variables), d.Name) == nil {
			values, err := analysis.Numbers(s, arm, &expr.Expr{Kind: expr.Name, Text: d.Name, Pos: d.Pos})
			if err != nil {
				return nil, err
			}
			own.Parameters = append(own.Parameters, &scenario.Definition{Name: d.Name, Pos: d.Pos, Value: constants(values, d.Pos)})
		}
	}
	var errs diag.List
	if model.Check(own, &errs); c.forecast != nil {
		model.CheckExpression(own, c.forecast, &errs)
	}
	return own, errs.Err()
}

func namesIn(root *expr.Expr) (names []string) {
	root.Walk(func(e *expr.Expr) {
		if e.Kind == expr.Name {
			names = append(names, e.Text)
		}
	})
	return names
}

// constants returns one number as a number, and several as a list.
func constants(values []float64, pos diag.Pos) *expr.Expr {
	list := &expr.Expr{Kind: expr.List, Pos: pos}
	for _, x := range values {
		list.Args = append(list.Args, expr.Constant(x, pos))
	}
	if len(values) == 1 {
		return list.Args[0]
	}
	return list
}

// weightsOf returns the weight of each stage in a total, which is their plain sum if it is nil.
func weightsOf(p *model.Program, total *expr.Expr) ([]float64, error) {
	weights := slices.Repeat([]float64{1}, len(p.Stages))
	if total == nil {
		return weights, nil
	}
	ids, err := p.Expression(total)
	if err != nil {
		return nil, err
	}
	g, empty := p.Graph, map[graph.ID]graph.ID{}
	linear := len(ids) == 1
	for i, s := range p.Stages {
		var fixed bool
		weights[i], fixed = g.Constant(g.Derive(ids[0], s.Input))
		linear, empty[s.Input] = linear && fixed, graph.Zero
	}
	if !linear || g.Substitute(ids, empty)[0] != graph.Zero || !slices.ContainsFunc(weights, func(w float64) bool { return w != 0 }) {
		return nil, diag.Errorf(total.Pos, "the forecast must be one stage, or a sum of stages with fixed weights").Hintf("for the total of a vector, write sum(X)")
	}
	return weights, nil
}
