package check

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/results"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// Key is the key of a scenario that holds its expectations.
var Key = shape.Optional("expect", shape.Entries(shape.Text()),
	"[case/][policy/][parameter=value/]name: a test for runner check, such as 2130 ± 7%, 0.4 ± 4 se or below 0.01.")

// Expectation is one entry under expect.
type Expectation struct {
	Pos  diag.Pos
	Path string
	test test
}

// Outcome is the result of one check.
type Outcome struct {
	Name string
	Pos  diag.Pos
	// Failures say what was expected, what was got and how far apart they are. A check passes if there are none.
	Failures []string
	Note     string
}

// ReadExpectations reads the value of Key, which may be nil.
func ReadExpectations(n *yamldoc.Node, errs *diag.List) []Expectation {
	var list []Expectation
	for _, p := range n.Entries() {
		t, ok := parseTest(p.Value.String())
		if ok {
			list = append(list, Expectation{p.Key.Pos, p.Key.Text, t})
		} else if p.Value.Kind != yamldoc.Bad {
			errs.Addf(p.Value.Pos, "%q is not a test", p.Value.Text).Hintf("%s", testForms)
		}
	}
	return list
}

// selection is the arms and the name that an expectation means.
type selection struct {
	cases, policies []string
	points          []bool
	name            string
}

func (s selection) has(k results.Key) bool {
	return slices.Contains(s.cases, k.Case) && slices.Contains(s.policies, k.Policy) && s.points[k.Point]
}

// selectArms reads the path of an expectation. The string says why it selects nothing.
func selectArms(h *results.Header, path string) (selection, string) {
	s := selection{cases: h.Cases, policies: h.Policies, points: slices.Repeat([]bool{true}, len(h.Points))}
	for _, names := range []*[]string{&s.cases, &s.policies} {
		longest := "" // a name may itself hold a slash
		for _, name := range *names {
			if strings.HasPrefix(path, name+"/") && len(name) > len(longest) {
				longest = name
			}
		}
		if longest != "" {
			*names, path = []string{longest}, path[len(longest)+1:]
		}
	}
	parts := strings.Split(path, "/")
	s.name = strings.ReplaceAll(parts[len(parts)-1], " ", "")
	for _, part := range parts[:len(parts)-1] {
		if slices.Contains(h.Cases, part) || slices.Contains(h.Policies, part) {
			return s, fmt.Sprintf("%q is out of place: the order is case/policy/parameter=value/name", part)
		} else if !strings.Contains(part, "=") {
			return s, fmt.Sprintf("there is no case or policy %q here (the order is case/policy/parameter=value/name)%s",
				part, suggestion(part, slices.Concat(h.Cases, h.Policies)))
		}
		for setting := range strings.SplitSeq(part, ",") {
			if why := s.narrow(h, setting); why != "" {
				return s, why
			}
		}
	}
	return s, ""
}

// narrow keeps the sweep points at which a setting such as delay=5 holds.
func (s selection) narrow(h *results.Header, setting string) string {
	name, text, _ := strings.Cut(setting, "=")
	name = strings.TrimSpace(name)
	axis := slices.Index(h.Swept, name)
	if axis < 0 {
		return fmt.Sprintf("%q is not swept%s", name, suggestion(name, h.Swept))
	}
	value, ok := expr.ParseNumber(text)
	for i, point := range h.Points {
		s.points[i] = s.points[i] && ok && math.Abs(point[axis]-value) <= 1e-12*math.Abs(value)
	}
	if !slices.Contains(s.points, true) {
		return "the sweep has no point with " + setting
	}
	return ""
}

func suggestion(name string, known []string) string {
	if near := diag.Nearest(name, known); near != "" {
		return fmt.Sprintf("; did you mean %q?", near)
	}
	return ""
}

// Unmatched reports the expectations that no run with this header could match. analysed says
// that there are analyses, whose results are known only once they have run.
func Unmatched(h *results.Header, list []Expectation, analysed bool, errs *diag.List) {
	run := &results.Run{Header: *h}
	for _, e := range list {
		s, why := selectArms(h, e.Path)
		if known := names(run); why == "" && !analysed && !slices.Contains(known, s.name) {
			why = fmt.Sprintf("there is no metric %q%s", s.name, suggestion(s.name, known))
		}
		if why != "" {
			errs.Addf(e.Pos, "this expectation matches nothing: %s", why)
		}
	}
}

// Expect tests each expectation against a run.
func Expect(run *results.Run, list []Expectation) []Outcome {
	values := map[string][]results.Value{}
	for _, v := range run.Analysis {
		name := strings.ReplaceAll(v.Name, " ", "")
		values[name] = append(values[name], v)
	}
	outcomes := make([]Outcome, len(list))
	for i, e := range list {
		outcomes[i] = Outcome{Name: e.Path, Pos: e.Pos, Failures: e.failures(run, values)}
	}
	return outcomes
}

func (e Expectation) failures(run *results.Run, values map[string][]results.Value) (failures []string) {
	s, why := selectArms(&run.Header, e.Path)
	if why != "" {
		return []string{"it matches nothing: " + why}
	}
	tested := map[results.Key]bool{}
	fail := func(k results.Key, failure string) {
		if len(run.Cases)*len(run.Policies)*len(run.Points) > 1 {
			failure += " (" + run.Label(k) + ")"
		}
		failures = append(failures, failure)
	}
	each(run, s.name, values[s.name], func(k results.Key, o observed) {
		if s.has(k) {
			if tested[k] = true; e.test.failure(o) != "" {
				fail(k, e.test.failure(o))
			}
		}
	})
	if len(tested) == 0 {
		return []string{fmt.Sprintf("it matches nothing: there is no metric or result %q here%s", s.name, suggestion(s.name, names(run)))}
	}
	// A result that compares arms exists only for some. A numbered one that is missing is a finding.
	if regexp.MustCompile(`^\w+\[\d+\]\.`).MatchString(s.name) {
		for point := range run.Points {
			for _, c := range s.cases {
				for _, p := range s.policies {
					if k := (results.Key{Case: c, Policy: p, Point: point}); s.has(k) && !tested[k] {
						fail(k, fmt.Sprintf("expected %s, but there is no such result", e.test.text))
					}
				}
			}
		}
	}
	return failures
}

// each calls visit with the named metric or statistic in every arm, or else with the given analysis results.
func each(run *results.Run, name string, values []results.Value, visit func(results.Key, observed)) {
	metric, statistic, given := strings.Cut(name, ".")
	if !given {
		statistic = "mean"
	}
	k := slices.IndexFunc(run.Metrics, func(m results.Metric) bool { return m.Name == metric })
	if k < 0 || !slices.Contains(results.Statistics, statistic) {
		for _, v := range values {
			visit(v.Key, observed{value: v.Value, se: v.SE, text: v.Text})
		}
		return
	}
	for _, arm := range run.Arms {
		stats := arm.Summary[k]
		o := observed{value: stats.Get(statistic), se: math.NaN(), share: run.Metrics[k].Percent && statistic != "n"}
		if statistic == "mean" {
			o.se = stats.SE
		}
		if run.Metrics[k].Probability && run.Random {
			o.trials = stats.N
		}
		visit(arm.Key, o)
	}
}

// names lists what an expectation could name.
func names(run *results.Run) (all []string) {
	for _, m := range run.Metrics {
		all = append(all, m.Name)
		for _, statistic := range results.Statistics {
			all = append(all, m.Name+"."+statistic)
		}
	}
	for _, v := range run.Analysis {
		all = append(all, v.Name)
	}
	return all
}
