// Package decide holds what the analyses for a decision have in common: objectives, the verdicts on
// them, and the way that their figures are stored and shown. The analyses are the packages below it.
package decide

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/redd/internal/analysis/decide/estimate"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/format"
	"example.com/redd/internal/model"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// Quantity is a statistic of a metric, such as the mean of run or run.p5.
type Quantity struct {
	Name      string // as expectations write it
	Metric    int
	Statistic string
}

// ReadQuantity reads "metric" or "metric.statistic".
func ReadQuantity(s *scenario.Scenario, text string, pos diag.Pos, errs *diag.List) (q Quantity, ok bool) {
	if q.Metric, q.Statistic = s.Statistic(text, pos, errs); q.Metric < 0 {
		return q, false
	}
	if slices.Contains([]string{"n", "se", "min", "max"}, q.Statistic) {
		errs.Addf(pos, "%s changes with the number of replicates, so no decision can rest on it", strings.TrimSpace(text)).
			Hintf("use the mean, sd or a quantile such as p5, or measure a chance with an ever metric")
		return q, false
	}
	if q.Name = s.Metrics[q.Metric].Name; q.Statistic != "mean" {
		q.Name += "." + q.Statistic
	}
	return q, true
}

// Means returns the mean of every metric.
func Means(s *scenario.Scenario) []Quantity {
	means := make([]Quantity, len(s.Metrics))
	for i, m := range s.Metrics {
		means[i] = Quantity{m.Name, i, "mean"}
	}
	return means
}

// Measure says how the quantity is estimated in a scenario that has been checked.
func (q Quantity) Measure(s *scenario.Scenario) estimate.Measure {
	m := s.Metrics[q.Metric]
	measure := estimate.Measure{Statistic: q.Statistic, Random: model.Random(s), Probability: m.Probability}
	switch {
	case m.Kind == "first":
		measure.Waiting, measure.Least, measure.Most = true, float64(m.From), float64(m.To+1)
	case m.Kind == "mean" && model.IsCondition(s, m.Value):
		measure.Most = 1
	case m.Kind == "sum" && model.IsCondition(s, m.Value):
		measure.Most = float64(m.To - m.From + 1)
	}
	return measure
}

// Sample returns the quantity's sample in an arm that still has its replicates.
func (q Quantity) Sample(m estimate.Measure, arm *results.Arm) *estimate.Sample {
	return estimate.Of(m, arm.Replicates[q.Metric], arm.Summary[q.Metric])
}

// Sense says which way is better. A value times its sense is a cost.
type Sense float64

// The senses.
const (
	Lower  Sense = 1
	Higher Sense = -1
)

// Goal is one objective in one case: a limit on a quantity, or only the way that it should go.
type Goal struct {
	Quantity
	Case  int
	Sense Sense
	// Limited is set if there is a Limit, and Strict if the limit itself does not meet the goal.
	Limited, Strict bool
	Limit           float64
	Test            string // in words, such as "below 1%"
}

// GoalsShape is the form of objectives and of constraints.
func GoalsShape() *shape.Shape { return shape.Entries(shape.OneOrList(shape.Text())) }

// ReadGoals reads entries of the form [case/]quantity: test. One without a case gives a goal for each.
func ReadGoals(s *scenario.Scenario, n *yamldoc.Node, limitsOnly bool, errs *diag.List) []Goal {
	var goals []Goal
	for _, p := range n.Entries() {
		places := ReadPath(s, p.Key, errs)
		if p.Value.Is(yamldoc.List) && len(p.Value.Items) == 0 {
			errs.Addf(p.Value.Pos, "there is no test in this list")
		}
		for _, item := range p.Value.Elements() {
			test, ok := readTest(item, limitsOnly, errs)
			for i := 0; ok && i < len(places); i++ {
				test.Quantity, test.Case = places[i].Quantity, places[i].Case
				goals = append(goals, test)
			}
			if ok && len(places) > 0 {
				checkLimit(s, test, item, errs)
			}
		}
	}
	return goals
}

// ReadPath reads [case/]quantity, and returns a goal without a test for each case that it means.
func ReadPath(s *scenario.Scenario, n *yamldoc.Node, errs *diag.List) []Goal {
	slash := strings.LastIndex(n.Text, "/") // a case's name may hold one, and a metric's cannot
	q, ok := ReadQuantity(s, n.Text[slash+1:], n.Pos, errs)
	if !ok {
		return nil
	}
	if slash >= 0 {
		if c := FindVariant(s.Cases, "case", n.Text[:slash], n.Pos, errs); c >= 0 {
			return []Goal{{Quantity: q, Case: c}}
		}
		return nil
	}
	goals := make([]Goal, len(s.Cases))
	for c := range goals {
		goals[c] = Goal{Quantity: q, Case: c}
	}
	return goals
}

// SearchedPolicy returns the name of the policy that the scenario's search will add, if it has a search.
func SearchedPolicy(s *scenario.Scenario) (name string, ok bool) {
	search := s.Root.Get("search")
	if n := search.Get("name"); n.Is(yamldoc.Scalar) {
		return n.Text, true
	}
	return "searched", search != nil
}

// FindVariant returns the index of a case or policy, or -1 after reporting that there is none.
func FindVariant(variants []scenario.Variant, what, name string, pos diag.Pos, errs *diag.List) int {
	var names []string
	for _, v := range variants {
		names = append(names, v.Name)
	}
	i := slices.Index(names, name)
	if i < 0 {
		errs.Addf(pos, "there is no %s %q", what, name).Hintf("write %s", shape.Alternatives(names[:min(len(names), mostListed)])).Suggest(name, names)
	}
	return i
}

func readTest(n *yamldoc.Node, limitsOnly bool, errs *diag.List) (Goal, bool) {
	text := strings.Join(strings.Fields(n.Text), " ")
	forms := "below 1%, above 1600, at most 30% or at least 0.67"
	if !limitsOnly {
		forms = "minimise, maximise, " + forms
		switch strings.Replace(text, "ize", "ise", 1) {
		case "minimise":
			return Goal{Sense: Lower, Test: "as low as possible"}, true
		case "maximise":
			return Goal{Sense: Higher, Test: "as high as possible"}, true
		}
	}
	for _, g := range []Goal{
		{Test: "below", Sense: Lower, Strict: true}, {Test: "at most", Sense: Lower},
		{Test: "above", Sense: Higher, Strict: true}, {Test: "at least", Sense: Higher},
	} {
		amount, found := strings.CutPrefix(text, g.Test+" ")
		if x, percent, ok := expr.ParseAmount(amount); found && ok {
			written := format.Setting(x)
			if percent {
				written = strconv.FormatFloat(100*x, 'g', 12, 64) + "%"
			}
			g.Limited, g.Limit, g.Test = true, x, g.Test+" "+written
			return g, true
		}
	}
	if n.Kind != yamldoc.Bad {
		errs.Addf(n.Pos, "%q is not a test that can stand here", n.Text).Hintf("write %s, with no comma in a number", forms)
	}
	return Goal{}, false
}

// checkLimit catches limits that every policy would meet, or none: "below 5" for a chance of 5%, and
// a time that the simulation does not reach.
func checkLimit(s *scenario.Scenario, g Goal, n *yamldoc.Node, errs *diag.List) {
	m := s.Metrics[g.Metric]
	if m.Kind == "first" && g.Statistic != "sd" && g.Limit > float64(m.To) {
		errs.Addf(n.Pos, "%s is followed only to step %d, so it cannot be judged against %s", m.Name, m.To, format.Setting(g.Limit)).
			Hintf("simulate more steps")
	}
	chance := m.Kind == "ever" || g.Statistic == "mean" && slices.Contains([]string{"final", "min", "max", "mean"}, m.Kind) &&
		m.Value != nil && model.IsCondition(s, m.Value)
	written := strings.HasSuffix(g.Test, "%")
	if !written && (chance || m.Percent) && (math.Abs(g.Limit) > 1 || g.Limit == 1 && chance && g.Sense == Lower) {
		errs.Addf(n.Pos, "%s is a share, so a limit of %s means %s%%", m.Name, format.Setting(g.Limit), format.Setting(100*g.Limit)).
			Hintf("write the limit that you mean with a percent sign")
	}
}

// NeedsSimulation reports, and returns false, if a scenario has no replicates for a key to work on.
func NeedsSimulation(s *scenario.Scenario, what string, pos diag.Pos, errs *diag.List) bool {
	if s.Root.Get("simulation") == nil || s.Root.Get("metrics") == nil {
		errs.Addf(pos, "%s needs a simulation and metrics", what)
	}
	return s.Simulation != nil && len(s.Metrics) > 0
}

// CheckRows reports an analysis that would keep too many rows of results, given those of one sweep point.
func CheckRows(s *scenario.Scenario, what string, rows int, pos diag.Pos, errs *diag.List) {
	const most = 1_000_000
	if all := float64(rows) * float64(s.Points()); all > most {
		errs.Addf(pos, "%s would give %.3g rows of results, and the limit is %s", what, all, format.Count(most)).
			Hintf("name fewer metrics, or sweep fewer points")
	}
}
