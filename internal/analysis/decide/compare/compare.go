// Package compare sets policies against a reference policy, and against declared objectives.
package compare

import (
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/decide"
	"example.com/redd/internal/analysis/decide/estimate"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// Kinds are the keys compare and objectives.
var Kinds = []analysis.Kind{
	{
		Key: shape.Optional("compare", shape.Fields(
			shape.Optional("reference", shape.Text(), "The policy that the others are compared with. The default is the first."),
			shape.Optional("metrics", shape.OneOrList(shape.Text()),
				"The metrics, or statistics such as run.p5, to compare. The default is those under objectives, or else every metric."),
		), "Paired differences of each policy from a reference policy."),
		TopLevel: true, Read: readComparison,
	},
	{
		Key: shape.Optional("objectives", decide.GoalsShape(),
			"[case/]metric: below 1%, above 1600, at most 30%, at least 0.67, minimise or maximise. Each policy is judged by them."),
		TopLevel: true, Read: readObjectives,
	},
}

const comparisonTable = "comparisons"

type comparison struct {
	decide.Record
	options    *yamldoc.Node
	reference  int
	quantities []decide.Quantity
	goals      []decide.Goal // which tell what is better
}

func readComparison(s *scenario.Scenario, options *yamldoc.Node, errs *diag.List) analysis.Analysis {
	c := &comparison{options: options}
	if !decide.NeedsSimulation(s, "compare", s.Root.KeyPos("compare"), errs) {
		return c
	}
	c.goals = decide.ReadGoals(s, s.Root.Get("objectives"), false, &diag.List{}) // their mistakes are reported under that key
	add := func(q decide.Quantity) {
		if !slices.Contains(c.quantities, q) {
			c.quantities = append(c.quantities, q)
		}
	}
	for _, item := range options.Get("metrics").Elements() {
		if q, ok := decide.ReadQuantity(s, item.Text, item.Pos, errs); ok {
			add(q)
		}
	}
	if len(c.quantities) == 0 {
		for _, g := range c.goals {
			add(g.Quantity)
		}
	}
	if len(c.quantities) == 0 {
		c.quantities = decide.Means(s)
	}
	return c
}

// Validate settles the reference, which may be the policy that a search adds.
func (c *comparison) Validate(s *scenario.Scenario, errs *diag.List) {
	pos := s.Root.KeyPos("compare")
	policies := s.Policies
	if name, ok := decide.SearchedPolicy(s); ok {
		policies = append(slices.Clip(policies), scenario.Variant{Name: name})
	}
	if len(policies) < 2 {
		errs.Addf(pos, "compare needs two policies or more")
	} else if n := c.options.Get("reference"); n != nil {
		c.reference = decide.FindVariant(policies, "policy", n.Text, n.Pos, errs)
	}
	decide.CheckRows(s, "compare", len(s.Cases)*len(policies)*len(c.quantities), pos, errs)
}

// sense returns which way is better for a quantity in a case, or 0 if the objectives do not say. The
// case's own objectives come first.
func (c *comparison) sense(q decide.Quantity, inCase int) decide.Sense {
	goals := slices.DeleteFunc(slices.Clone(c.goals), func(g decide.Goal) bool { return g.Quantity != q })
	if own := slices.DeleteFunc(slices.Clone(goals), func(g decide.Goal) bool { return g.Case != inCase }); len(own) > 0 {
		goals = own
	}
	if len(goals) == 0 || slices.ContainsFunc(goals, func(g decide.Goal) bool { return g.Sense != goals[0].Sense }) {
		return 0
	}
	return goals[0].Sense
}

// contrast is one policy less the reference, in one quantity and case.
type contrast struct {
	key results.Key
	estimate.Estimate
	pairs estimate.Pairs
	sense decide.Sense
}

// finding says in a word or two whether the difference is real.
func (d contrast) finding() string {
	word, sign := "higher", decide.Sense(1)
	switch {
	case math.IsNaN(d.Value):
		return decide.NoValue.String()
	case d.pairs.Tied == d.pairs.Total() && d.Value == 0:
		return "the same"
	case d.High < 0:
		word, sign = "lower", -1
	case d.Low <= 0:
		return decide.TooClose.String()
	}
	switch sign * d.sense {
	case 1:
		word += " (worse)"
	case -1:
		word += " (better)"
	}
	return word
}

// share returns the share of the comparable replicates that a count is, and its standard error.
func (d contrast) share(count int) (share, se float64) {
	if d.pairs.Total() == 0 {
		return math.NaN(), math.NaN()
	}
	e := estimate.Proportion(count, d.pairs.Total())
	return e.Value, e.SE
}

// Watch compares the policies at one sweep point.
func (c *comparison) Watch(env *analysis.Env, arms []results.Arm) error {
	h := env.Header
	c.Random = h.Random
	policies := len(h.Policies)
	contrasts := make([][]contrast, len(c.quantities))
	err := env.Each(context.Background(), len(contrasts), func(k int) error {
		q := c.quantities[k]
		measure := q.Measure(env.Scenario)
		for inCase := range h.Cases {
			reference, sense := q.Sample(measure, &arms[inCase*policies+c.reference]), c.sense(q, inCase)
			for p := range policies {
				if arm := &arms[inCase*policies+p]; p != c.reference {
					sample := q.Sample(measure, arm)
					contrasts[k] = append(contrasts[k], contrast{arm.Key, sample.Minus(reference), sample.Count(reference), sense})
				}
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	for i := range contrasts[0] {
		for k, q := range c.quantities {
			c.store(h, q, contrasts[k][i])
		}
	}
	if decide.Shown(env, arms[0].Point) {
		c.Sections = append(c.Sections, c.section(env, contrasts))
	}
	return nil
}

func (c *comparison) store(h *results.Header, q decide.Quantity, d contrast) {
	name := func(result string) string { return fmt.Sprintf("compare.%s[%s]", result, q.Name) }
	c.Estimated(d.key, name("difference"), d.Value, d.SE, d.finding())
	c.Found(d.key, name("lower"), d.Low, "")
	c.Found(d.key, name("upper"), d.High, "")
	var shares []decide.Cell
	add := func(column string, count int) {
		share, se := d.share(count)
		c.Estimated(d.key, name(column), share, se, "")
		shares = append(shares, decide.Number(column, share))
	}
	add("share_higher", d.pairs.Higher)
	add("share_lower", d.pairs.Lower)
	add("share_tied", d.pairs.Tied)
	switch d.sense {
	case decide.Higher:
		add("share_better", d.pairs.Higher)
	case decide.Lower:
		add("share_better", d.pairs.Lower)
	default:
		c.Null(d.key, name("share_better"), "the objectives do not say which way is better")
		shares = append(shares, decide.Number("share_better", math.NaN()))
	}
	c.Row(comparisonTable, d.key,
		[]decide.Cell{decide.Text("reference", h.Policies[c.reference]), decide.Text("metric", q.Name)},
		decide.Cells("difference", d.Estimate), shares, []decide.Cell{decide.Text("finding", d.finding())})
}

// Run returns what Watch has found.
func (c *comparison) Run(context.Context, *analysis.Env) (*analysis.Output, error) {
	return &c.Output, nil
}
