package model

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/yamldoc"
)

// predefined are the names that a scenario may use without declaring them. Its own take precedence.
var predefined = map[string]float64{"pi": 3.141592653589793, "true": 1, "false": 0, "TRUE": 1, "FALSE": 0}

// checker finds the mistakes that need no numbers. It marks each faulty expression as Bad, so that
// lowering can go on and find the rest.
type checker struct {
	*scenario.Scenario
	errs     *diag.List
	sections map[string]Section
}

func declared(s *scenario.Scenario) [4][]*scenario.Definition {
	return [...][]*scenario.Definition{Parameter: s.Parameters, StageName: s.Stages, Environment: s.Environment, Variable: s.Variables}
}

func newChecker(s *scenario.Scenario, errs *diag.List) *checker {
	c := &checker{s, errs, map[string]Section{}}
	for section, definitions := range declared(s) {
		for _, d := range definitions {
			if _, twice := c.sections[d.Name]; !twice {
				c.sections[d.Name] = Section(section)
			}
		}
	}
	return c
}

// Check reports unknown names and functions, and declarations that do not fit together.
func Check(s *scenario.Scenario, errs *diag.List) {
	c := newChecker(s, errs)
	c.checkDeclarations()
	s.Expressions(c.checkExpression)
	c.checkFixedValues()
	c.checkOverrides()
	c.checkCorrelations()
	c.checkDynamics()
	c.checkContinuous()
	c.checkStageNames()
	for _, e := range s.Record {
		if c.checkExpression(e); e.Kind != expr.Bad && subject(e).Kind != expr.Name {
			c.refuse(e, "record takes the names of stages and variables").Hintf("declare this as a variable, and record that")
		}
	}
}

// CheckExpression reports the unknown names and functions of an expression outside the model proper.
func CheckExpression(s *scenario.Scenario, e *expr.Expr, errs *diag.List) {
	newChecker(s, errs).checkExpression(e)
}

// CheckSettable reports a name that a policy, a sweep or Options.Free could not set. It returns
// whether the name is fine.
func CheckSettable(s *scenario.Scenario, name string, pos diag.Pos, errs *diag.List) bool {
	return newChecker(s, errs).checkSettable(name, pos)
}

func (c *checker) refuse(e *expr.Expr, format string, args ...any) *diag.Error {
	e.Kind = expr.Bad
	return c.errs.Addf(e.Pos, format, args...)
}

// refuseUnknown is refuse for a name that is not declared. Where a whole section of declarations
// could not be read, the name is probably in it, and that mistake is enough.
func (c *checker) refuseUnknown(e *expr.Expr, format string, args ...any) *diag.Error {
	for _, key := range []string{"parameters", "stages", "environment", "variables"} {
		if c.Root.Get(key).Is(yamldoc.Bad) {
			e.Kind = expr.Bad
			return &diag.Error{}
		}
	}
	return c.refuse(e, format, args...)
}

// names returns the declared names of the given sections, in a fixed order.
func (c *checker) names(sections ...Section) []string {
	const most = 200 // searching for a suggestion is slow, and only the first mistakes are shown
	var names []string
	for _, section := range sections {
		for _, d := range declared(c.Scenario)[section] {
			if c.errs.Len() < most {
				names = append(names, d.Name)
			}
		}
	}
	return names
}

// subject returns what an index applies to, or e itself.
func subject(e *expr.Expr) *expr.Expr {
	if e.Kind == expr.Index {
		return e.Args[0]
	}
	return e
}

func (c *checker) checkDeclarations() {
	// A file's labels, such as 2YO, may name stages. An expression puts those in backquotes.
	labelled := c.Root.Get("stages").Get("file") != nil
	for _, m := range []*scenario.Matrix{c.Matrix, c.Survival, c.Fecundity} {
		m.Expressions(func(e *expr.Expr) { labelled = labelled || e != nil && e.Kind == expr.Data })
	}
	for i, definitions := range declared(c.Scenario) {
		section := Section(i)
		for _, d := range definitions {
			switch {
			case d.Name == "t":
				c.errs.Addf(d.Pos, "t is the time, and cannot name a %s", section)
			case c.sections[d.Name] != section:
				c.errs.Addf(d.Pos, "%q is already declared as a %s", d.Name, c.sections[d.Name])
			case expr.IsName(d.Name) || section == StageName && (labelled || isLabel(d.Name)):
			case strings.Contains(d.Name, "["):
				c.errs.Addf(d.Pos, "%q cannot name a %s", d.Name, section).Hintf("declare a vector with a list, as in W: [9, 4, 1]")
			default:
				c.errs.Addf(d.Pos, "%q cannot name a %s", d.Name, section).Hintf("a name is letters, digits and _, and does not start with a digit")
			}
		}
	}
}

// isLabel is true of a stage's name such as 0歳 or 成獣♀, which could be mistaken for nothing else.
func isLabel(name string) bool {
	_, isNumber := expr.ParseNumber(name)
	sign := func(r rune) bool {
		return unicode.IsSpace(r) || r <= unicode.MaxASCII && r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}
	return !isNumber && strings.ContainsFunc(name, unicode.IsLetter) && !strings.ContainsFunc(name, sign)
}

func (c *checker) checkExpression(root *expr.Expr) {
	root.Walk(func(e *expr.Expr) {
		_, isDeclared := c.sections[e.Text]
		_, isPredefined := predefined[e.Text]
		switch {
		case e.Kind == expr.Call:
			c.checkCall(e)
		case e.Kind == expr.Name && !isDeclared && !isPredefined && e.Text != "t":
			err := c.refuseUnknown(e, "unknown name %q", e.Text).Suggest(e.Text, c.names(Parameter, StageName, Environment, Variable))
			if functions()[e.Text] != nil && err.Hint == "" {
				err.Hintf("%s is a function: write %s(…)", e.Text, e.Text)
			} else if slices.Contains([]string{"NA", "NaN", "Inf"}, e.Text) {
				err.Hintf("every value must be a finite number")
			}
		}
	})
}

func (c *checker) checkCall(e *expr.Expr) {
	f := functions()[e.Text]
	if f == nil {
		err := c.refuse(e, "unknown function %q", e.Text).Suggest(e.Text, slices.Sorted(maps.Keys(functions())))
		if usage := fromR[e.Text]; usage != "" {
			err.Hintf("write %s", usage)
		} else if _, isDeclared := c.sections[e.Text]; isDeclared {
			err.Hintf("write %s[i] for an element, or %s * (…) to multiply", e.Text, e.Text)
		}
		return
	}
	if n := len(f.parameters); len(e.Args) != n && (!f.variadic || len(e.Args) == 0) {
		usage := strings.Join(f.parameters, ", ")
		if f.variadic {
			usage += ", …"
		}
		noun := "arguments"
		if n == 1 {
			noun = "argument"
		}
		c.refuse(e, "%s takes %d %s, not %d", e.Text, n, noun, len(e.Args)).Hintf("write %s(%s)", e.Text, usage)
	}
}

func isDraw(e *expr.Expr) bool {
	return e.Kind == expr.Call && functions()[e.Text] != nil && functions()[e.Text].random
}

func countDraws(root *expr.Expr) (n int) {
	root.Walk(func(e *expr.Expr) {
		if isDraw(e) {
			n++
		}
	})
	return n
}

// checkFixedValues keeps what changes with time out of parameters and starting sizes.
func (c *checker) checkFixedValues() {
	for _, d := range slices.Concat(c.Parameters, c.Uncertainty, c.Stages) {
		d.Value.Walk(func(e *expr.Expr) {
			if section := c.sections[e.Text]; e.Kind == expr.Name && (section != Parameter || e.Text == "t") {
				c.refuse(e, "%q is fixed before the first step, so it cannot use %s, which changes with time", d.Name, e.Text).
					Hintf("only parameters can be used here; what changes with time goes under variables")
			}
		})
	}
	for _, d := range c.Parameters {
		c.refuseDraws(d)
	}
	for _, d := range c.Uncertainty {
		if section, ok := c.sections[d.Name]; !ok || section != Parameter {
			c.errs.Addf(d.Pos, "uncertainty replaces a parameter, and there is no parameter %q", d.Name).
				Hintf("declare it under parameters too").Suggest(d.Name, c.names(Parameter))
		} else if d.Use == scenario.Plain && countDraws(d.Value) == 0 && d.Value.Kind == expr.List {
			c.refuse(d.Value, "this list holds no draw").Hintf("for one value in each replicate, write {samples: […]}")
		}
	}
}

func (c *checker) refuseDraws(d *scenario.Definition) {
	d.Value.Walk(func(e *expr.Expr) {
		if isDraw(e) {
			c.refuse(e, "parameter %q is a constant, so it cannot be a draw", d.Name).
				Hintf("put it under uncertainty for one draw in each replicate, or under environment for one at each step")
		}
	})
}

func (c *checker) checkSettable(name string, pos diag.Pos) bool {
	section, ok := c.sections[name]
	switch {
	case !ok:
		err := c.errs.Addf(pos, "unknown name %q: only a declared parameter, environment entry or variable can be set", name).
			Suggest(name, c.names(Parameter, Environment, Variable))
		if strings.Contains(name, "[") {
			err.Hintf("set the whole list, or write that element as a parameter of its own")
		}
	case section == StageName:
		c.errs.Addf(pos, "%q is a stage: only a parameter, environment entry or variable can be set", name).
			Hintf("make its starting size a parameter, and set that")
	}
	return ok && section != StageName
}

func (c *checker) checkOverrides() {
	scored := slices.Clone(c.Environment)
	for _, v := range slices.Concat(c.Cases, c.Policies) {
		scored = append(scored, v.Overrides...)
		for _, d := range v.Overrides {
			if c.checkSettable(d.Name, d.Pos) && c.sections[d.Name] == Parameter && scenario.Find(c.Uncertainty, d.Name) == nil {
				c.refuseDraws(d)
			}
		}
	}
	for _, axis := range c.Sweep {
		c.checkSettable(axis.Name, axis.Pos)
	}
	for _, d := range scored {
		if d.Autocorrelation != nil {
			c.needOneDraw(d, "autocorrelation")
		}
	}
}

func (c *checker) needOneDraw(d *scenario.Definition, what string) {
	if n := countDraws(d.Value); n != 1 && d.Value.Kind != expr.Bad {
		c.refuse(d.Value, "%s applies to one draw, and %q has %d", what, d.Name, n)
	}
}

func (c *checker) checkCorrelations() {
	for _, pair := range c.Correlations {
		for _, e := range []*expr.Expr{pair.A, pair.B} {
			name := subject(e)
			if d := scenario.Find(c.Environment, name.Text); name.Kind == expr.Name && d != nil {
				c.checkExpression(e)
				c.needOneDraw(d, "a correlation")
			} else {
				c.refuse(e, "correlations are between environment entries, and there is none called %q", name.Text).
					Suggest(name.Text, c.names(Environment))
			}
		}
	}
}

// Random reports whether anything in a scenario differs between replicates.
func Random(s *scenario.Scenario) bool {
	random := s.Demographic != nil || len(s.Noise) > 0
	s.Expressions(func(e *expr.Expr) { random = random || countDraws(e) > 0 })
	for _, d := range definitions(s) {
		random = random || d.Use == scenario.Samples || d.Use == scenario.Resample
	}
	return random
}

// definitions returns every definition of a name that is not a stage, overrides included.
func definitions(s *scenario.Scenario) []*scenario.Definition {
	all := slices.Concat(s.Parameters, s.Uncertainty, s.Environment, s.Variables)
	for _, v := range slices.Concat(s.Cases, s.Policies) {
		all = append(all, v.Overrides...)
	}
	return all
}
