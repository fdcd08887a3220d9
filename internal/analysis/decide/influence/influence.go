// Package influence ranks the parameters under uncertainty by how much of each metric's variation
// between replicates they explain.
package influence

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/decide"
	"example.com/redd/internal/analysis/decide/estimate"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/tally"
	"example.com/redd/internal/yamldoc"
)

const (
	table          = "influence"
	mostParameters = 200
	// mostReplicates bounds the memory. More would only sharpen a ranking that is already plain.
	mostReplicates = 100_000
)

// Kind is the analysis influence.
var Kind = analysis.Kind{
	Key: shape.Optional("influence", shape.Fields(
		shape.Optional("metrics", shape.OneOrList(shape.Text()), "The metrics to explain. The default is all of them."),
	), "Rank the parameters under uncertainty by their influence on each metric."),
	Read: read,
}

type influence struct {
	decide.Record
	pos     diag.Pos
	metrics []decide.Quantity
	charts  int // made so far
}

func read(s *scenario.Scenario, options *yamldoc.Node, errs *diag.List) analysis.Analysis {
	a := &influence{pos: s.Root.Get("analysis").KeyPos("influence")}
	if len(s.Uncertainty) == 0 && s.Root.Get("analysis").Get("fit") == nil {
		errs.Addf(a.pos, "influence ranks the parameters under uncertainty, and there are none")
	}
	if !decide.NeedsSimulation(s, "influence", a.pos, errs) {
		return a
	}
	all := decide.Means(s)
	for _, item := range options.Get("metrics").Elements() {
		if m := s.Metric(item.Text, item.Pos, errs); m >= 0 && !slices.Contains(a.metrics, all[m]) {
			a.metrics = append(a.metrics, all[m])
		}
	}
	if len(a.metrics) == 0 {
		a.metrics = all
	}
	return a
}

// Validate checks the size of the regression and of the results.
func (a *influence) Validate(s *scenario.Scenario, errs *diag.List) {
	p, err := model.Lower(s, s.Arms(0)[0], model.Options{})
	if errs.Add(a.pos, err); err != nil {
		return
	}
	n := len(uncertain(s, p))
	if n > mostParameters {
		errs.Addf(a.pos, "influence takes up to %d uncertain numbers, and there are %d", mostParameters, n)
	}
	decide.CheckRows(s, "influence", len(s.Cases)*len(s.Policies)*len(a.metrics)*n, a.pos, errs)
}

// uncertain returns the numbers under uncertainty: each parameter, or each element of one. A fit
// puts a normal score fit.score[P] there for each estimate P, and it is P that a user knows.
func uncertain(s *scenario.Scenario, p *model.Program) (named []model.Named) {
	for _, d := range s.Uncertainty {
		name := d.Name
		if inner, fitted := strings.CutPrefix(name, "fit.score["); fitted {
			name = strings.TrimSuffix(inner, "]")
		}
		for _, v := range p.Values {
			for _, e := range v.Elements() {
				if (v.Name == name || e.Name == name) && !slices.Contains(named, e) {
					named = append(named, e)
				}
			}
		}
	}
	return named
}

// draws returns the names of an arm's uncertain numbers, and their values in the first n replicates.
func draws(s *scenario.Scenario, arm scenario.Arm, n int) (names []string, columns [][]float64, err error) {
	p, err := model.Lower(s, arm, model.Options{})
	if err != nil {
		return nil, nil, err
	}
	var ids []graph.ID
	for _, named := range uncertain(s, p) {
		names, ids, columns = append(names, named.Name), append(ids, named.ID), append(columns, make([]float64, n))
	}
	f, values := p.Graph.SeededFunc(nil, ids, s.Simulation.Seed), make([]float64, len(ids))
	for r := range n {
		f.Replicate = uint32(r)
		f.Eval(nil, values)
		for i, x := range values {
			columns[i][r] = x
		}
	}
	return names, columns, nil
}

// ranking is what drives one metric in one arm.
type ranking struct {
	metric    string
	n         int
	reason    string // why there is no ranking, or ""
	explained figure
	drivers   []driver // from the most influential
}

// driver is one parameter in a ranking.
type driver struct {
	name   string
	reason string // why it has no figures, or ""
	effect
}

func varies(column []float64) bool {
	return slices.ContainsFunc(column, func(x float64) bool { return !estimate.Same(x, column[0]) })
}

// rank returns the ranking of each metric in an arm.
func (a *influence) rank(s *scenario.Scenario, declared scenario.Arm, arm *results.Arm) ([]ranking, error) {
	n := min(s.Simulation.Replicates, mostReplicates)
	names, parameters, err := draws(s, declared, n)
	if err != nil {
		return nil, err
	}
	// Metrics that have values in the same replicates share the work of one regression.
	rankings, columns := make([]ranking, len(a.metrics)), make([][]float64, len(a.metrics))
	var rows [][]int
	var members [][]int
	for m, q := range a.metrics {
		measure := q.Measure(s)
		var defined []int
		for r, x := range arm.Replicates[q.Metric][:n] {
			if x = measure.Ordinal(x); !math.IsNaN(x) && !slices.ContainsFunc(parameters, func(p []float64) bool { return !tally.Finite(p[r]) }) {
				defined, columns[m] = append(defined, r), append(columns[m], x)
			}
		}
		group := slices.IndexFunc(rows, func(other []int) bool { return slices.Equal(other, defined) })
		if group < 0 {
			group, rows, members = len(rows), append(rows, defined), append(members, nil)
		}
		members[group] = append(members[group], m)
	}
	for group, chosen := range members {
		kept := make([][]float64, len(parameters))
		for i, p := range parameters {
			kept[i] = pick(p, rows[group])
		}
		for i, r := range rankTogether(names, kept, pick(columns, chosen)) {
			r.metric = a.metrics[chosen[i]].Name
			rankings[chosen[i]] = r
		}
	}
	return rankings, nil
}

func pick[T any](from []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = from[index]
	}
	return picked
}

// rankTogether ranks the parameters for metrics that have a value in every replicate given.
func rankTogether(names []string, parameters, metrics [][]float64) []ranking {
	var varying []int
	for i, p := range parameters {
		if varies(p) {
			varying = append(varying, i)
		}
	}
	n, reason := len(metrics[0]), ""
	var fits []fit
	switch {
	case n < len(varying)+spare:
		reason = fmt.Sprintf("it has a value in %d replicates, and a ranking needs %d", n, len(varying)+spare)
	case len(varying) == 0:
		reason = "no parameter varies here"
	default:
		fits = regress(pick(parameters, varying), metrics)
	}
	rankings, unknown := make([]ranking, len(metrics)), figure{math.NaN(), math.NaN()}
	for m := range rankings {
		r := ranking{n: n, reason: reason, explained: unknown}
		switch {
		case reason != "":
		case !varies(metrics[m]):
			r.reason = "it is the same in every replicate"
		case math.IsNaN(fits[m].explained.value):
			r.reason = "the parameters move too closely together to be told apart"
		default:
			r.explained = fits[m].explained
		}
		for i, name := range names {
			d := driver{name, r.reason, effect{share: unknown, prcc: unknown}}
			switch at := slices.Index(varying, i); {
			case r.reason != "":
			case at < 0:
				d.reason = "fixed here"
			case fits[m].effects[at].tied:
				d.reason = "moves in step with a parameter declared before it, whose figures stand for both"
			default:
				d.effect = fits[m].effects[at]
			}
			r.drivers = append(r.drivers, d)
		}
		slices.SortStableFunc(r.drivers, func(a, b driver) int { return cmp.Compare(b.share.value, a.share.value) }) // NaN last
		rankings[m] = r
	}
	return rankings
}

// Watch ranks the parameters in each arm of one sweep point.
func (a *influence) Watch(env *analysis.Env, arms []results.Arm) error {
	a.Random = env.Header.Random
	declared, rankings := env.Scenario.Arms(arms[0].Point), make([][]ranking, len(arms))
	err := env.Each(context.Background(), len(arms), func(i int) (err error) {
		rankings[i], err = a.rank(env.Scenario, declared[i], &arms[i])
		return err
	})
	if err != nil {
		return err
	}
	for i, arm := range arms {
		for _, r := range rankings[i] {
			a.store(arm.Key, r)
		}
	}
	if decide.Shown(env, arms[0].Point) {
		a.Sections = append(a.Sections, a.section(env, declared, rankings))
	}
	return nil
}

func (a *influence) store(key results.Key, r ranking) {
	a.Estimated(key, "influence.explained["+r.metric+"]", r.explained.value, r.explained.se, r.reason)
	for i, d := range r.drivers {
		rank, about := float64(i+1), "["+r.metric+","+d.name+"]"
		if d.reason != "" {
			rank = math.NaN()
		}
		a.Found(key, "influence.rank"+about, rank, d.words())
		a.Estimated(key, "influence.share"+about, d.share.value, d.share.se, d.words())
		a.Estimated(key, "influence.prcc"+about, d.prcc.value, d.prcc.se, d.words())
		a.Row(table, key, []decide.Cell{
			decide.Text("metric", r.metric), decide.Text("parameter", d.name), decide.Number("n", r.n), decide.Number("rank", rank),
			decide.Number("share", d.share.value), decide.Number("share_se", d.share.se),
			decide.Number("prcc", d.prcc.value), decide.Number("prcc_se", d.prcc.se),
			decide.Number("explained", r.explained.value), decide.Text("effect", d.words()),
		})
	}
}

// Run returns what Watch has found.
func (a *influence) Run(context.Context, *analysis.Env) (*analysis.Output, error) {
	return &a.Output, nil
}
