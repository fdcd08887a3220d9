// Package linear analyses a projection matrix: growth, structure, sensitivities, the life table that
// it implies, comparisons between cases, and growth in a random environment.
//
// The formulas are those of Caswell 2001, Matrix Population Models, unless another source is given.
package linear

import (
	"context"
	"errors"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/percapita"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

var atKey = shape.Optional("at", shape.Word(atStart, atZero, atEquilibrium),
	"Where a matrix that depends on the stages is taken. The default is start.")

// Kinds holds the analyses linear and ltre.
var Kinds = []analysis.Kind{{
	Key: shape.Optional("linear", shape.Fields(
		shape.Optional("births", shape.OneOrList(shape.Text()), "Which entries of a plain matrix are births, as arrows such as adult -> egg."),
		atKey, percapita.StagesKey,
		shape.Optional("steps", shape.Whole(chains*100, 1e9), "How many steps in all estimate the stochastic growth rate."),
	), "The growth rate, stable stages, reproductive values, sensitivities and life expectancies of the matrix."),
	Read: func(_ *scenario.Scenario, n *yamldoc.Node, _ *diag.List) analysis.Analysis { return linear{options{n}} },
	Suits: func(_ *scenario.Scenario, mean *model.Program) (string, bool) {
		m, err := percapita.Of(mean, percapita.Options{})
		return "{}", err == nil && !m.Varies(graph.OnState)
	},
}, {
	Key: shape.Optional("ltre", shape.Fields(
		shape.Required("reference", shape.Text(), "The case that the others are compared with."), atKey, percapita.StagesKey,
	), "How much each entry of the matrix contributes to the difference in λ between cases."),
	Read: func(s *scenario.Scenario, n *yamldoc.Node, errs *diag.List) analysis.Analysis {
		return ltre{options{n}, analysis.ReadCase(s, n.Get("reference"), errs)}
	},
}}

type linear struct{ options }

func (a linear) Run(ctx context.Context, env *analysis.Env) (*analysis.Output, error) {
	return env.EachArm(ctx, func(arm scenario.Arm, out *analysis.Output) error {
		p, err := a.project(ctx, env.Scenario, arm)
		if diag.IsMistake(err) || ctx.Err() != nil {
			return errors.Join(err, ctx.Err())
		}
		f := newFindings(arm.Key, out)
		if err != nil {
			f.giveUp(err)
			return nil
		}
		if p.caveat != "" && a.Get("at") == nil {
			out.Warnings = append(out.Warnings, "linear: "+p.caveat)
		}
		if f.analyse(p); f.root != nil {
			f.parameters(env.Scenario, arm)
			if err := f.stochastic(ctx, env, arm, shape.Int(a.Get("steps"), 0)); err != nil {
				return err
			}
		}
		if env.Shown(arm) {
			out.Sections = append(out.Sections, f.section())
		}
		return nil
	})
}

// Bare analyses a matrix that has no scenario. Its stages may have any names. births, which may be
// empty, are arrows as in the option of that name.
func Bare(names []string, rows [][]float64, births []string) (*analysis.Output, error) {
	p := bareProjection(names, rows)
	arrows := make([]*yamldoc.Node, len(births))
	for i, text := range births {
		arrows[i] = &yamldoc.Node{Text: text}
	}
	if err := p.split(arrows); err != nil {
		return nil, err
	}
	out := &analysis.Output{}
	if p.looksTransposed() {
		out.Warnings = []string{"the entries above 1 are all in the first column: are from and to swapped? Row = to, column = from"}
	}
	f := newFindings(results.Key{Case: results.Default, Policy: results.Default}, out)
	f.analyse(p)
	out.Sections = append(out.Sections, f.section())
	return out, nil
}
