package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/analysis/fit/likelihood"
	"example.com/redd/internal/analysis/fit/mle"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/format"
	"example.com/redd/internal/model"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/yamldoc"
)

// maxCandidates bounds the fits of one scenario: its cases, at each sweep point that changes the model.
const maxCandidates = 1000

// candidate is one model to fit. Policies play no part in it: they are choices for the future, and
// a fit under each would bend the estimates to cancel them.
type candidate struct {
	*Unknowns
	arm    scenario.Arm
	swept  []float64 // by axis of fit.refits
	series *likelihood.Series
	// usedElsewhere marks the parameters that some candidate's likelihood depends on. It is no surprise if another's does not.
	usedElsewhere map[string]bool
	solution
}

func (c *candidate) titled(title string) string {
	if c.arm.Label == "" {
		return title
	}
	return title + " (" + c.arm.Label + ")"
}

// Validate reads the likelihood of every candidate, and makes sure that the data could have come from it.
func (a *fit) Validate(s *scenario.Scenario, errs *diag.List) {
	if a.findRefits(s, errs); errs.Len() > 0 {
		return
	}
	known := map[string][]*candidate{}
	for point := range s.Points() {
		var swept []float64
		for _, axis := range a.refits {
			swept = append(swept, s.Point(point)[axis])
		}
		key := fmt.Sprint(swept)
		for i := len(known[key]); i < len(s.Cases); i++ {
			c, err := a.newCandidate(s, s.Cases[i], point, swept)
			if err != nil {
				errs.Add(a.options.Pos, inArm(err, c.arm))
				return
			}
			known[key], a.candidates = append(known[key], c), append(a.candidates, c)
		}
		a.at = append(a.at, known[key])
	}
	a.shareTransitions()
	used := map[string]bool{}
	for _, c := range a.candidates {
		c.usedElsewhere = used
		for _, b := range c.Blocks {
			for _, i := range b.Parameters {
				used[c.Parameters[i].Name] = true
			}
		}
		if err := a.checkPossible(c); err != nil {
			errs.Add(a.options.Pos, inArm(err, c.arm))
			return
		}
	}
	if !a.startsLast() {
		return
	}
	if errs.Add(a.options.KeyPos("start"), a.checkEnd()); errs.Len() == 0 {
		a.planFuture(s, errs)
	}
}

func inArm(err error, arm scenario.Arm) error {
	var list diag.List
	list.Add(diag.Pos{}, err)
	return model.InArm(&list, arm)
}

// findRefits finds the axes of the sweep that the dynamics read.
func (a *fit) findRefits(s *scenario.Scenario, errs *diag.List) {
	dynamics := *s
	dynamics.Parameters, dynamics.Uncertainty, dynamics.Environment, dynamics.Variables = nil, nil, nil, nil
	dynamics.Metrics, dynamics.Record, dynamics.Policies, dynamics.Cases = nil, nil, nil, nil
	definitions := slices.Concat(s.Parameters, s.Environment, s.Variables)
	var estimated []*yamldoc.Node
	for _, c := range s.Cases {
		definitions, estimated = append(definitions, c.Overrides...), append(estimated, a.estimated(c)...)
	}
	read := map[string]bool{}
	var visit func(*expr.Expr)
	visit = func(root *expr.Expr) {
		root.Walk(func(e *expr.Expr) {
			if e.Kind != expr.Name || read[e.Text] {
				return
			}
			read[e.Text] = true
			for _, d := range definitions {
				if d.Name == e.Text {
					visit(d.Value)
				}
			}
		})
	}
	dynamics.Expressions(visit)
	fits := float64(len(s.Cases))
	for i, axis := range s.Sweep {
		isAxis := func(n *yamldoc.Node) bool { return baseName(n.Text) == axis.Name }
		switch {
		case slices.ContainsFunc(a.options.Get("future").Elements(), isAxis):
		case slices.ContainsFunc(estimated, isAxis):
			errs.Addf(axis.Pos, "%s is both swept and estimated", axis.Name).
				Hintf("take it out of estimate to fit the others at each value, or list it under future to sweep it in the simulation only")
		case read[axis.Name]:
			a.refits, fits = append(a.refits, i), fits*float64(len(axis.Values))
		}
	}
	if fits > maxCandidates {
		errs.Addf(a.options.Pos, "the cases and the sweep make %s models to fit, and the limit is %s", format.Number(fits), format.Count(maxCandidates)).
			Hintf("list under future the swept names that do not describe the time of the data")
	}
}

func (a *fit) newCandidate(s *scenario.Scenario, variant scenario.Variant, point int, swept []float64) (*candidate, error) {
	c := &candidate{swept: swept, arm: scenario.Arm{
		Key: results.Key{Case: variant.Name, Policy: s.Policies[0].Name, Point: point}, Overrides: variant.Overrides,
	}}
	var label []string
	if len(s.Cases) > 1 {
		label = append(label, "case "+variant.Name)
	}
	for k, axis := range a.refits {
		c.arm = c.arm.With(s.Sweep[axis].Name, swept[k])
		label = append(label, s.Sweep[axis].Name+"="+format.Setting(swept[k]))
	}
	c.arm.Label = strings.Join(label, ", ")
	var err error
	if c.Unknowns, err = ReadUnknowns(s, c.arm, a.estimated(variant), a.options, a.data.stagesIn); err == nil {
		c.series = c.On(a.data.byStage(), a.options.Get("first_steps").String() == "before")
	}
	return c, err
}

// shareTransitions sets aside for all candidates what any one cannot use, since likelihoods of
// different data cannot be compared.
func (a *fit) shareTransitions() {
	shared := a.candidates[0].series.Uses
	for _, c := range a.candidates {
		for stage, uses := range c.series.Uses {
			for step, use := range uses {
				shared[stage][step] = max(shared[stage][step], use)
			}
		}
		c.series.Uses = shared
	}
}

// checkPossible looks for parameters under which the data can happen. Failing that, it blames the
// first impossible value under the parameters that leave the fewest.
func (a *fit) checkPossible(c *candidate) error {
	for _, b := range c.Blocks {
		for _, stage := range b.Stages {
			if !slices.Contains(c.series.Uses[stage], likelihood.Used) {
				return a.data.columns[stage].errorf(-1, "the series of %s has no step to fit", c.Stages[stage].Name).
					Hintf("a step needs its own value, the next one, and those that its lags reach back to")
			}
		}
		problem, _ := c.Problem(c.series, b)
		var blame *diag.Error
		fewest := math.MaxInt
		for k := 0; k < mle.Guesses && fewest > 0; k++ {
			c.series.Set(b, problem.Guess(k))
			if n, first := a.impossible(c, b); n < fewest {
				fewest, blame = n, first
			}
		}
		if blame != nil {
			return blame
		}
	}
	return nil
}

// impossible counts the observations that cannot happen, and describes the first.
func (a *fit) impossible(c *candidate, b likelihood.Block) (n int, first *diag.Error) {
	for _, stage := range b.Stages {
		column := a.data.columns[stage]
		for step, use := range c.series.Uses[stage] {
			if use != likelihood.Used || !math.IsInf(c.series.LogDensity(stage, step), -1) {
				continue
			}
			if n++; first == nil {
				why, hint := c.series.Obstacle(stage, step)
				first = column.errorf(column.rows[step+1], "the model cannot give %s = %s here: %s", column.stage, model.Show(column.values[step+1]), why)
				first.Hint = hint
			}
		}
	}
	return n, first
}
