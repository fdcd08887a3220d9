package model

import (
	"slices"
	"strings"

	"example.com/redd/internal/expr"
	"example.com/redd/internal/scenario"
)

// IsCondition reports whether an expression tests something, and is 0 or 1 by its form in every arm.
func IsCondition(s *scenario.Scenario, e *expr.Expr) bool {
	c := conditions{s: s, known: map[string]bool{}}
	return c.zeroOrOne(e) && c.tests
}

type conditions struct {
	s     *scenario.Scenario
	known map[string]bool // by name; false while it is being looked at, as in a circle
	tests bool            // a test has been met, and not only the constants 0 and 1
}

func (c *conditions) zeroOrOne(e *expr.Expr) bool {
	all := func(list ...*expr.Expr) bool {
		return !slices.ContainsFunc(list, func(e *expr.Expr) bool { return !c.zeroOrOne(e) })
	}
	switch {
	case e.Kind == expr.Number:
		return e.Value == 0 || e.Value == 1
	case e.Kind == expr.Name:
		return c.name(e.Text)
	case e.Kind == expr.Binary && e.Text == "*":
		return all(e.Args...)
	case e.Kind == expr.Binary && e.Text == "-":
		return e.Args[0].Kind == expr.Number && e.Args[0].Value == 1 && all(e.Args[1])
	case e.Kind == expr.Rules, e.Kind == expr.Call && e.Text == "if" && len(e.Args) == 3:
		c.tests = true
		for i := 1; i < len(e.Args); i += 2 {
			if !all(e.Args[i]) {
				return false
			}
		}
		return all(e.Args[len(e.Args)-1])
	case e.Kind == expr.Binary && !strings.Contains("+/^", e.Text), e.Kind == expr.Unary && e.Text == "not", e.Kind == expr.Call && e.Text == "bernoulli":
		c.tests = true
		return true
	}
	return false
}

func (c *conditions) name(name string) bool {
	if is, seen := c.known[name]; seen {
		return is
	}
	c.known[name] = false
	named := slices.DeleteFunc(definitions(c.s), func(d *scenario.Definition) bool { return d.Name != name })
	c.known[name] = len(named) > 0 && !slices.ContainsFunc(c.s.Sweep, func(a scenario.Axis) bool { return a.Name == name }) &&
		!slices.ContainsFunc(named, func(d *scenario.Definition) bool { return !c.zeroOrOne(d.Value) })
	return c.known[name]
}
