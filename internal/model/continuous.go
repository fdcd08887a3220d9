package model

import (
	"slices"

	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/scenario"
)

// checkContinuous reports what does not go with continuous time, or without it.
func (c *checker) checkContinuous() {
	if !c.Continuous() {
		c.Expressions(func(root *expr.Expr) {
			root.Walk(func(e *expr.Expr) {
				if e.Kind == expr.Call && e.Text == "hold" {
					c.refuse(e, "hold belongs to continuous time, and this model has no rates").Hintf("for the value at the step before, use lag")
				}
			})
		})
		return
	}
	for _, m := range []*scenario.Matrix{c.Matrix, c.Survival, c.Fecundity} {
		if m != nil {
			c.errs.Addf(m.Pos, "a matrix makes whole steps, so it cannot go with rates or noise").
				Hintf("for a matrix of rates, write project(M, x) under rates; for a yearly event, use additions, removals or next")
			break
		}
	}
	for _, n := range c.Noise {
		if section, taken := c.sections[n.Name]; taken {
			c.errs.Addf(n.NamePos, "%q is already declared as a %s", n.Name, section)
		} else if n.Name != "" && !expr.IsName(n.Name) {
			c.errs.Addf(n.NamePos, "%q cannot name a noise", n.Name).Hintf("a name is letters, digits and _, and does not start with a digit")
		}
	}
}

// held returns a value that keeps, through a step of continuous time, what it was at the start.
func (l *lowerer) held(v value) value {
	if !l.p.Continuous {
		return v
	}
	v.ids = slices.Clone(v.ids)
	for i, id := range v.ids {
		v.ids[i] = l.g.Hold(id)
	}
	return v
}

// call lowers a function. Draws and memories are taken once in a step.
func (l *lowerer) call(e *expr.Expr) value {
	f := functions()[e.Text]
	if f.random || f.held {
		return l.held(f.lower(l, e))
	}
	return f.lower(l, e)
}

// condition returns the value of a condition, which is held if it is part of a decision.
func (l *lowerer) condition(v value) value {
	if l.decides {
		return l.held(v)
	}
	return v
}

// ruleList lowers a list of rules, which is a decision wherever it stands.
func (l *lowerer) ruleList(e *expr.Expr) value {
	outer := l.decides
	l.decides = true
	defer func() { l.decides = outer }()
	return l.rules(e.Pos, e.Args)
}

// isDecision reports whether an override is a policy's, as opposed to a case's.
func (l *lowerer) isDecision(d *scenario.Definition) bool {
	return l.p.Continuous && !slices.ContainsFunc(l.s.Cases, func(c scenario.Variant) bool { return slices.Contains(c.Overrides, d) })
}

// lowerRates gives their rates to the stages that have one, or that have noise. It returns the
// flow of those stages, still to be finished, or nil in discrete time.
func (l *lowerer) lowerRates(next, removals []*target) *flowing {
	if !l.p.Continuous {
		return nil
	}
	f := &flowing{lowerer: l, Flow: &Flow{}, terms: l.noiseTerms()}
	rates := l.targets("rates", l.s.Rates)
	for _, term := range f.terms {
		if rates[term.stage] == nil {
			rates[term.stage] = &target{graph.Zero, term.place}
		}
	}
	for i, rate := range rates {
		stage := &l.p.Stages[i]
		if rate == nil {
			continue
		}
		if next[i] != nil {
			l.errs.Addf(next[i].place.Pos, "%s changes continuously, so it cannot also have a next value", stage.Name).
				Hintf("for a jump at each step, use additions or removals")
		}
		l.g.Here = rate.place
		l.checkConstant(rate.id, "the rate of "+stage.Name)
		stage.Flows, stage.Rate = true, rate.id
		f.Parts = append(f.Parts, FlowPart{Stage: i, Place: rate.place, From: l.remove(stage, removals[i]),
			To: l.g.Input(l.g.Deps(stage.Input), graph.Unknown())})
	}
	return f
}

// checkConstant reports a constant that is not finite. Anything else is tested as the flow is solved.
func (l *lowerer) checkConstant(id graph.ID, what string) {
	if _, constant := l.g.Constant(id); constant {
		l.check(id, graph.One, finiteTest(what+" is"))
	}
}

func finiteTest(message string) graph.Test {
	return graph.Test{Low: anyNumber.Low, High: anyNumber.High, Message: message}
}
