package compare

import (
	"context"
	"math"
	"slices"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/decide"
	"example.com/redd/internal/analysis/decide/estimate"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/yamldoc"
)

const objectivesTable = "objectives"

type objectives struct {
	decide.Record
	goals    []decide.Goal
	verdicts [][]decide.Verdict // by sweep point, then policy
}

func readObjectives(s *scenario.Scenario, options *yamldoc.Node, errs *diag.List) analysis.Analysis {
	o, pos := &objectives{}, s.Root.KeyPos("objectives")
	if len(options.Entries()) == 0 {
		errs.Addf(pos, "there are no objectives here").Hintf("write one such as extinction: below 1%%")
	} else if decide.NeedsSimulation(s, "objectives", pos, errs) {
		o.goals = decide.ReadGoals(s, options, false, errs)
	}
	return o
}

// Validate checks the size of the results.
func (o *objectives) Validate(s *scenario.Scenario, errs *diag.List) {
	decide.CheckRows(s, "objectives", len(o.goals)*len(s.Policies), s.Root.KeyPos("objectives"), errs)
}

// standing is how one policy does at one sweep point.
type standing struct {
	policy   string
	samples  []*estimate.Sample // by goal
	verdict  decide.Verdict     // on all the limits
	beatenBy []string           // the first few
}

// ranked reports whether the policy has every value that it takes to set it against others.
func (s *standing) ranked() bool {
	return !slices.ContainsFunc(s.samples, func(x *estimate.Sample) bool { return math.IsNaN(x.Value) })
}

// place returns 1 if no other policy beats this one and 0 if some do, and the same in words.
func (s *standing) place() (unbeaten float64, words string) {
	switch {
	case !s.ranked():
		return math.NaN(), decide.NoValue.String()
	case len(s.beatenBy) > 0:
		return 0, "beaten by " + decide.List(s.beatenBy)
	}
	return 1, "unbeaten"
}

// Watch judges the policies at one sweep point.
func (o *objectives) Watch(env *analysis.Env, arms []results.Arm) error {
	h, point := env.Header, arms[0].Point
	o.Random = h.Random
	standings := make([]*standing, len(h.Policies))
	for p, name := range h.Policies {
		standings[p] = &standing{policy: name, verdict: decide.Meets}
	}
	for _, g := range o.goals {
		measure := g.Measure(env.Scenario)
		for p, s := range standings {
			sample := g.Sample(measure, &arms[g.Case*len(standings)+p])
			s.samples, s.verdict = append(s.samples, sample), min(s.verdict, g.Judge(sample.Estimate))
		}
	}
	o.findBeaten(standings)
	verdicts := make([]decide.Verdict, len(standings))
	for i, arm := range arms {
		p := i % len(standings)
		verdicts[p] = standings[p].verdict
		o.store(arm.Key, i/len(standings), standings[p])
	}
	if o.verdicts = append(o.verdicts, verdicts); decide.Shown(env, point) {
		o.Sections = append(o.Sections, o.section(env, point, standings))
	}
	return nil
}

func (o *objectives) findBeaten(standings []*standing) {
	const enough = 3
	banded := make([]bool, len(o.goals))
	for i, g := range o.goals {
		banded[i] = g.Limited && slices.ContainsFunc(o.goals, func(other decide.Goal) bool {
			return other.Quantity == g.Quantity && other.Case == g.Case && other.Sense != g.Sense
		})
	}
	ranked := slices.DeleteFunc(slices.Clone(standings), func(s *standing) bool { return !s.ranked() })
	for _, s := range ranked {
		for _, rival := range ranked {
			if len(s.beatenBy) < enough && o.beats(rival, s, banded) {
				s.beatenBy = append(s.beatenBy, rival.policy)
			}
		}
	}
}

// beats reports whether a is at least as good as b on every goal, and better on one by more than
// chance explains. A banded limit has another goal pulling the other way, so it counts only where
// it is broken: otherwise no two values could be ranked.
func (o *objectives) beats(a, b *standing, banded []bool) bool {
	var better []int
	for i, g := range o.goals {
		x, y := a.samples[i].Value, b.samples[i].Value
		switch {
		case estimate.Same(x, y), banded[i] && g.Allows(x) && g.Allows(y):
		case float64(g.Sense)*(x-y) > 0:
			return false
		default:
			better = append(better, i)
		}
	}
	return slices.ContainsFunc(better, func(i int) bool {
		d, sense := a.samples[i].Minus(b.samples[i]), float64(o.goals[i].Sense)
		return sense*d.Low < 0 && sense*d.High < 0
	})
}

func (o *objectives) limited() bool {
	return slices.ContainsFunc(o.goals, func(g decide.Goal) bool { return g.Limited })
}

// store adds the results of one arm. What holds over all the cases is given in each.
func (o *objectives) store(key results.Key, inCase int, s *standing) {
	unbeaten, place := s.place()
	overall := ""
	if o.limited() {
		overall = s.verdict.String()
		o.Found(key, "objectives.verdict", s.verdict.Number(), overall)
	}
	o.Found(key, "objectives.unbeaten", unbeaten, place)
	var names []string
	worst := map[string]decide.Verdict{}
	for i, g := range o.goals {
		if g.Case != inCase {
			continue
		}
		e, verdict := s.samples[i].Estimate, ""
		if g.Limited {
			if _, seen := worst[g.Name]; !seen {
				names, worst[g.Name] = append(names, g.Name), decide.Meets
			}
			verdict, worst[g.Name] = g.Judge(e).String(), min(worst[g.Name], g.Judge(e))
		}
		o.Row(objectivesTable, key, []decide.Cell{decide.Text("metric", g.Name), decide.Text("test", g.Test)}, decide.Cells("value", e),
			[]decide.Cell{decide.Text("verdict", verdict), decide.Text("overall", overall), decide.Number("unbeaten", unbeaten)})
	}
	for _, name := range names {
		o.Found(key, "objectives.verdict["+name+"]", worst[name].Number(), worst[name].String())
	}
}

// Run returns what Watch has found, after an overview of any sweep.
func (o *objectives) Run(_ context.Context, env *analysis.Env) (*analysis.Output, error) {
	if len(o.verdicts) > 1 && o.limited() {
		o.Sections = slices.Insert(o.Sections, 0, o.overview(env.Header))
	}
	return &o.Output, nil
}
