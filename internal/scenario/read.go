package scenario

import (
	"cmp"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/results"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// reader fills a Scenario from its checked tree.
type reader struct {
	*Scenario
	errs *diag.List
}

func (r *reader) read() {
	get := r.Root.Get
	r.Title, r.Description = strings.TrimSpace(get("title").String()), strings.TrimSpace(get("description").String())
	r.Parameters, r.Uncertainty = r.definitions(get("parameters")), r.definitions(get("uncertainty"))
	r.Stages = r.stages(get("stages"))
	r.Signed = r.list(get("signed"))
	r.Environment, r.Variables = r.definitions(get("environment")), r.definitions(get("variables"))
	for _, p := range get("correlations").Entries() {
		if ends := r.pair(p.Key, "~", "a correlation is written a ~ b: 0.5"); ends != nil {
			r.Correlations = append(r.Correlations, Correlation{ends[0], ends[1], r.value(p.Value)})
		}
	}
	r.Matrix, r.Survival, r.Fecundity = r.topMatrix("matrix"), r.topMatrix("survival"), r.topMatrix("fecundity")
	r.NewbornSurvival, r.Next = r.targets(get("newborn_survival")), r.targets(get("next"))
	r.Removals, r.Additions = r.targets(get("removals")), r.targets(get("additions"))
	r.readDemographic(get("demographic"))
	r.Policies, r.Cases = r.variants(get("policies")), r.variants(get("cases"))
	r.readSweep(get("sweep"))
	r.readSimulation(get("simulation"))
	r.readContinuous()
	r.readMetrics(get("metrics"))
	r.readPrecision(get("simulation"))
	r.Record = r.list(get("record"))
	r.readTable(get("table"))
}

func (r *reader) value(n *yamldoc.Node) *expr.Expr { return r.Value(n, r.errs) }

// Value reads a checked node that is an expression, a list, a list of rules, or data from a file.
// It returns nil for an absent node, and an expression of kind Bad after a mistake.
func (s *Scenario) Value(n *yamldoc.Node, errs *diag.List) *expr.Expr {
	if n == nil {
		return nil
	}
	e := &expr.Expr{Pos: n.Pos}
	switch {
	case n.Kind == yamldoc.Scalar:
		parsed, err := expr.Parse(n.Text, n.Places())
		if errs.Add(n.Pos, s.hintAtQuoting(err, n.Text)); err == nil {
			return parsed
		}
	case n.Kind == yamldoc.Map:
		if e.Table = s.Files.numbers(n, errs); e.Table != nil {
			e.Kind = expr.Data
		}
	case n.Kind == yamldoc.List && len(n.Items) > 0 && n.Items[0].Kind == yamldoc.Map:
		s.readRules(e, n, errs)
	case n.Kind == yamldoc.List:
		e.Kind = expr.List
		for _, item := range n.Items {
			e.Args = append(e.Args, s.Value(item, errs))
		}
	}
	return e
}

func (s *Scenario) readRules(e *expr.Expr, n *yamldoc.Node, errs *diag.List) {
	for i, rule := range n.Items {
		last, otherwise := i == len(n.Items)-1, rule.Get("else")
		switch {
		case rule.Kind == yamldoc.Bad:
			return
		case otherwise != nil && !last:
			errs.Addf(rule.KeyPos("else"), "else must be the last rule: those after it could never apply")
			return
		case otherwise != nil:
			e.Kind, e.Args = expr.Rules, append(e.Args, s.Value(otherwise, errs))
		default:
			e.Args = append(e.Args, s.Value(rule.Get("when"), errs), s.Value(rule.Get("then"), errs))
			if last {
				errs.Addf(rule.Pos, "the rules do not say what holds when no condition does").Hintf("end the list with - {else: VALUE}")
			}
		}
	}
}

func (r *reader) list(n *yamldoc.Node) []*expr.Expr {
	var list []*expr.Expr
	for _, item := range n.Elements() {
		list = append(list, r.name(item))
	}
	return list
}

func (r *reader) definitions(section *yamldoc.Node) []*Definition {
	var list []*Definition
	for _, p := range section.Entries() {
		d, n := &Definition{Name: p.Key.Text, Pos: p.Key.Pos}, p.Value
		switch {
		case n.Get("draw") != nil:
			n, d.Autocorrelation = n.Get("draw"), r.value(n.Get("autocorrelation"))
		case n.Get("samples") != nil:
			n, d.Use = n.Get("samples"), Samples
		case n.Get("resample") != nil:
			n, d.Use = n.Get("resample"), Resample
		case n.Get("replay") != nil && shape.True(n.Get("repeat")):
			n, d.Use = n.Get("replay"), Repeat
		case n.Get("replay") != nil:
			n, d.Use = n.Get("replay"), Replay
		}
		d.Value = r.value(n)
		if (d.Use == Replay || d.Use == Repeat) && d.Value.Kind == expr.Data && !r.isTimed(n) {
			r.errs.Add(n.Pos, cmp.Or(r.Files.Table(n, r.errs).CheckRowOrder(0, TimeSlack)))
		}
		list = append(list, d)
	}
	return list
}

func (r *reader) targets(section *yamldoc.Node) []Target {
	var list []Target
	for _, p := range section.Entries() {
		list = append(list, Target{r.name(p.Key), r.value(p.Value)})
	}
	return list
}

// pair reads a key of two parts with a sign between them. It returns nil after a mistake.
func (r *reader) pair(key *yamldoc.Node, sign, hint string) []*expr.Expr {
	ends, err := expr.ParseJoined(key.Text, key.Places(), sign)
	if sign == "->" && strings.Contains(key.Text, "→") {
		sign = "→"
	}
	if a, b, _ := strings.Cut(key.Text, sign); err != nil && r.oddStage(strings.TrimSpace(a))+r.oddStage(strings.TrimSpace(b)) != "" {
		return []*expr.Expr{r.name(key.Part(a)), r.name(key.Part(b))}
	}
	if e, ok := err.(*diag.Error); ok { //nolint:errorlint // the parser does not wrap
		r.errs.Add(key.Pos, e.Hintf("%s", hint))
	}
	return ends
}

func (r *reader) topMatrix(key string) *Matrix {
	n := r.Root.Get(key)
	if n == nil {
		return nil
	}
	m := r.matrix(n)
	m.Pos = r.Root.KeyPos(key)
	return m
}

func (r *reader) matrix(n *yamldoc.Node) *Matrix {
	m := &Matrix{Pos: n.Pos}
	switch {
	case n.Get("by") != nil:
		m.By = r.value(n.Get("by"))
		for _, choice := range n.Get("choices").Elements() {
			m.Choices = append(m.Choices, r.matrix(choice))
		}
		if n.Get("choices").Is(yamldoc.List) && len(m.Choices) == 0 {
			r.errs.Addf(n.KeyPos("choices"), "there are no matrices to choose from")
		}
	case n.Kind != yamldoc.Map || n.Get("file") != nil:
		m.Whole = r.value(n)
	default:
		for _, p := range n.Pairs {
			if ends := r.pair(p.Key, "->", "an arrow is written from -> to: rate"); ends != nil {
				m.Arrows = append(m.Arrows, Arrow{p.Key.Pos, ends[0], ends[1], r.value(p.Value)})
			}
		}
	}
	return m
}

func (r *reader) readDemographic(n *yamldoc.Node) {
	if !n.Is(yamldoc.Map) && !shape.True(n) {
		return
	}
	r.Demographic = &Demographic{Pos: r.Root.KeyPos("demographic"), FixedBirths: n.Get("births").String() == "fixed"}
	switch survival := n.Get("survival"); {
	case survival == nil || survival.String() == "all":
		r.Demographic.AllSurvival = true
	case survival.String() != "none":
		r.Demographic.Survival = r.list(survival)
	}
}

func (r *reader) variants(section *yamldoc.Node) []Variant {
	var list []Variant
	for _, p := range section.Entries() {
		if strings.TrimSpace(p.Key.Text) == "" {
			r.errs.Addf(p.Key.Pos, "a policy or case needs a name")
		}
		list = append(list, Variant{p.Key.Text, r.definitions(p.Value)})
	}
	if list == nil {
		return []Variant{{Name: results.Default}}
	}
	return list
}
