package scenario

import (
	"fmt"
	"slices"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/results"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

func (r *reader) readSimulation(n *yamldoc.Node) {
	if !n.Is(yamldoc.Map) {
		return
	}
	sim := &Simulation{
		Steps:          shape.Int(n.Get("steps"), 0),
		BurnIn:         shape.Int(n.Get("burn_in"), 0),
		Replicates:     shape.Int(n.Get("replicates"), 0),
		Seed:           uint64(shape.Float(n.Get("seed"), 1)),
		LatinHypercube: n.Get("sampling").String() == "latin_hypercube",
		MaxReplicates:  shape.Int(n.Get("max_replicates"), 1_000_000),
	}
	if sim.Steps == 0 {
		return
	}
	if sim.BurnIn >= sim.Steps {
		r.errs.Addf(n.Get("burn_in").Pos, "burn_in is %d, which leaves none of the %d steps to measure", sim.BurnIn, sim.Steps)
		sim.BurnIn = 0
	}
	if sim.LatinHypercube && len(r.Uncertainty) == 0 && r.Root.Get("analysis").Get("fit") == nil { // a fit adds its own
		r.errs.Addf(n.Get("sampling").Pos, "a Latin hypercube spreads the draws under uncertainty, and there are none")
	}
	for _, item := range n.Get("trajectories").Elements() {
		sim.Trajectories = append(sim.Trajectories, shape.Int(item, 1))
	}
	slices.Sort(sim.Trajectories)
	sim.Trajectories = slices.Compact(sim.Trajectories)
	r.Simulation = sim
}

func (r *reader) readMetrics(section *yamldoc.Node) {
	for _, p := range section.Entries() {
		m := Metric{Pos: p.Key.Pos, Value: &expr.Expr{}, For: shape.Int(p.Value.Get("for"), 1)}
		m.Name, m.Percent = p.Key.Text, p.Value.Get("show").String() == "percent"
		if !expr.IsName(m.Name) {
			r.errs.Addf(m.Pos, "%q cannot name a metric", m.Name).Hintf("a name is letters, digits and _, and does not start with a digit; headings go under table")
		} else if slices.Contains([]string{"case", "policy", "replicate"}, m.Name) {
			r.errs.Addf(m.Pos, "%q cannot name a metric, since the results have a column of that name", m.Name)
		}
		if p.Value.Kind == yamldoc.Map {
			r.readKind(&m, p.Value)
			r.readWindow(&m, p.Value)
		}
		if m.For > 1 {
			m.Expression += fmt.Sprintf(", for %d steps in a row", m.For)
		}
		r.Metrics = append(r.Metrics, m)
	}
}

func (r *reader) readKind(m *Metric, n *yamldoc.Node) {
	var kinds []string
	for _, kind := range MetricKinds {
		kinds = append(kinds, kind[0])
		if value := n.Get(kind[0]); value != nil && m.Kind != "" {
			r.errs.Addf(n.KeyPos(kind[0]), "metric %q is both %s and %s", m.Name, m.Kind, kind[0]).Hintf("declare one metric for each")
		} else if value != nil {
			m.Kind, m.Expression, m.Value = kind[0], value.String(), r.value(value)
		}
	}
	switch {
	case m.Kind == "":
		r.errs.Addf(m.Pos, "metric %q does not say what to measure", m.Name).Hintf("give one of %s", shape.Alternatives(kinds))
	case n.Get("for") != nil && m.Kind != "ever" && m.Kind != "first":
		r.errs.Addf(n.KeyPos("for"), "for goes with ever or first, not with %s", m.Kind)
	}
}

func (r *reader) readWindow(m *Metric, n *yamldoc.Node) {
	sim := r.Simulation
	if sim == nil {
		return
	}
	m.From, m.To = shape.Int(n.Get("from"), sim.BurnIn+1), shape.Int(n.Get("to"), sim.Steps)
	if m.Kind == "final" && n.Get("from") == nil {
		m.From = m.To
	}
	if m.Kind == "growth" {
		m.From = max(m.From, 1) // step 0 has none before it
	}
	switch {
	case m.To > sim.Steps:
		r.errs.Addf(n.Get("to").Pos, "to is %d, but the run ends at step %d", m.To, sim.Steps)
	case m.From > m.To:
		e := r.errs.Addf(n.KeyPos("from"), "metric %q covers no step: it runs from %d to %d", m.Name, m.From, m.To)
		if n.Get("from") == nil {
			e.Hintf("from is burn_in + 1 unless you give it")
		}
	case m.For > m.To-m.From+1:
		r.errs.Addf(n.KeyPos("for"), "for is %d, but the metric covers only %d steps", m.For, m.To-m.From+1)
	}
	if m.Kind == "final" {
		m.From = m.To
	}
}

// Metric returns the index of the metric with a name, or -1 after reporting that there is none.
func (s *Scenario) Metric(name string, pos diag.Pos, errs *diag.List) int {
	var names []string
	for _, m := range s.Metrics {
		names = append(names, m.Name)
	}
	i := slices.Index(names, name)
	if i < 0 {
		errs.Addf(pos, "unknown metric %q", name).Suggest(name, names)
	}
	return i
}

// Statistic reads "metric" or "metric.statistic". The index is -1 after a mistake.
func (s *Scenario) Statistic(text string, pos diag.Pos, errs *diag.List) (metric int, statistic string) {
	name, statistic, given := strings.Cut(strings.TrimSpace(text), ".")
	if !given {
		statistic = "mean"
	}
	if !slices.Contains(results.Statistics, statistic) {
		errs.Addf(pos, "unknown statistic %q", statistic).Hintf("the statistics are %s", strings.Join(results.Statistics, ", ")).
			Suggest(statistic, results.Statistics)
		return -1, ""
	}
	return s.Metric(name, pos, errs), statistic
}

func (r *reader) readPrecision(simulation *yamldoc.Node) {
	n, sim := simulation.Get("precision"), r.Simulation
	if n == nil && simulation.Get("max_replicates") != nil {
		r.errs.Addf(simulation.KeyPos("max_replicates"), "max_replicates caps the replicates that precision adds, and there is no precision")
	}
	if n == nil || sim == nil {
		return
	}
	if sim.LatinHypercube {
		r.errs.Addf(simulation.KeyPos("precision"), "a Latin hypercube has a fixed size, so precision cannot add replicates to it")
	}
	want := func(metric int, value *yamldoc.Node) {
		x, percent, ok := expr.ParseAmount(value.String())
		if value.Kind == yamldoc.Scalar && (!ok || x <= 0) {
			r.errs.Addf(value.Pos, "a precision must be a number or a percentage above 0, such as 0.5%%")
		}
		sim.Precision = append(sim.Precision, Precision{metric, x, percent})
	}
	for _, p := range n.Entries() {
		want(r.Metric(p.Key.Text, p.Key.Pos, r.errs), p.Value)
	}
	if n.Kind == yamldoc.Scalar {
		for i := range r.Metrics {
			want(i, n)
		}
	}
}

// readTable reads the templates of the management table. {{ and }} stand for braces.
func (r *reader) readTable(section *yamldoc.Node) {
	for _, p := range section.Entries() {
		column := results.Column{Heading: p.Key.Text}
		text, places := []rune(p.Value.String()), p.Value.Places()
		var literal []rune
		flush := func() {
			if len(literal) > 0 {
				column.Parts, literal = append(column.Parts, results.Part{Text: string(literal)}), nil
			}
		}
		for i := 0; i < len(text); i++ {
			brace := text[i] == '{' || text[i] == '}'
			if doubled := brace && i+1 < len(text) && text[i+1] == text[i]; doubled || !brace {
				literal = append(literal, text[i])
				if doubled {
					i++
				}
				continue
			}
			length := slices.Index(text[i:], '}')
			if length <= 0 {
				r.errs.Addf(places[i], "this brace has no partner").Hintf("a template reads like \"{run} ({run.p5}–{run.p95})\"")
				break
			}
			flush()
			pos := places[i+1]
			pos.Length = length - 1
			metric, statistic := r.Statistic(string(text[i+1:i+length]), pos, r.errs)
			column.Parts = append(column.Parts, results.Part{Metric: metric, Statistic: statistic})
			i += length
		}
		flush()
		r.Columns = append(r.Columns, column)
	}
}
