// Package yield finds the maximum sustainable yield of a flow or a map: the largest catch at a
// stable equilibrium, over a range of efforts.
package yield

import (
	"context"
	"fmt"
	"math"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/system"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/format"
	"example.com/redd/internal/model"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// Kind is the analysis msy.
var Kind = analysis.Kind{
	Key: shape.Optional("msy", shape.Fields(
		shape.Required("effort", shape.Text(), "The parameter that sets the harvest, such as an effort or a quota."),
		shape.Required("yield", shape.Expression(), "The catch in one step, or in a unit of continuous time."),
		shape.Optional("from", shape.Expression(), "The lowest effort to try. The default is 0."),
		shape.Required("to", shape.Expression(), "The highest effort to try."),
	), "The maximum sustainable yield, and the effort that gives it."),
	Read: func(s *scenario.Scenario, n *yamldoc.Node, errs *diag.List) analysis.Analysis {
		return &msy{n.Get("effort"), s.Value(n.Get("yield"), errs), s.Value(n.Get("from"), errs), s.Value(n.Get("to"), errs)}
	},
}

type msy struct {
	effort          *yamldoc.Node
	yield, from, to *expr.Expr
}

func (m *msy) limits(s *analysis.Settler) [2]float64 {
	from := s.Number("from", m.from, analysis.Between(-math.MaxFloat32, math.MaxFloat32), 0)
	above := analysis.Range{Words: "above from, which is " + model.Show(from), Holds: func(x float64) bool { return x > from }}
	return [2]float64{from, s.Number("to", m.to, above, from+1)}
}

func (m *msy) Validate(s *scenario.Scenario, errs *diag.List) {
	model.CheckSettable(s, m.effort.Text, m.effort.Pos, errs)
	model.CheckExpression(s, m.yield, errs)
	if analysis.CheckOptions(s, []*expr.Expr{m.from, m.to}, m.limits, errs); errs.Len() == 0 {
		_, err := m.fishery(s, s.Arms(0)[0])
		errs.Add(m.effort.Pos, err)
	}
}

func (m *msy) fishery(s *scenario.Scenario, arm scenario.Arm) (*fishery, error) {
	p, err := model.Lower(s, arm, model.Options{Mean: true, Free: []string{m.effort.Text}})
	if err != nil {
		return nil, err
	}
	catch, err := p.Expression(m.yield)
	switch {
	case err != nil:
		return nil, err
	case len(p.Free) != 1:
		return nil, diag.Errorf(m.effort.Pos, "the effort must be one number, and %s is a list", m.effort.Text).
			Hintf("multiply the list by a parameter, and name that")
	case len(catch) != 1:
		return nil, diag.Errorf(m.yield.Pos, "the yield must be one number, not a list of %d", len(catch)).Hintf("take its sum(…)")
	}
	f := &fishery{System: system.Of(p)}
	if f.obstacle = f.Obstacle; f.obstacle != "" {
		return f, nil
	}
	if f.catch = f.CompileAtRest(catch...); !f.feels(p.Free[0].ID) {
		f.obstacle = m.effort.Text + " has no effect on the stages"
	}
	return f, nil
}

func (m *msy) Run(ctx context.Context, env *analysis.Env) (*analysis.Output, error) {
	return env.EachArm(ctx, func(arm scenario.Arm, out *analysis.Output) error {
		limits, err := analysis.Settle(env.Scenario, arm, m.limits)
		if err != nil {
			return err
		}
		f, err := m.fishery(env.Scenario, arm)
		if err != nil {
			return err
		}
		section, why := results.Section{Title: "Maximum sustainable yield"}, f.obstacle
		if why == "" {
			curve := f.curve(ctx, limits[0], limits[1])
			var best point
			if best, why = f.best(curve); why == "" {
				m.report(f, best, curve, arm.Key, out, &section)
			}
			section.Charts = m.chart(curve, best)
		}
		if why != "" {
			out.Null(arm.Key, "msy.yield", why)
			out.Null(arm.Key, "msy.effort", why)
			section.Notes = append(section.Notes, "There is no result: "+why+".")
		} else if model.Random(env.Scenario) {
			section.Notes = append(section.Notes, "Noise is left out, and every draw is held at its mean. Simulate a harvest before relying on it.")
		}
		out.Sections = append(out.Sections, section)
		return ctx.Err()
	})
}

func (m *msy) report(f *fishery, best point, curve []point, key results.Key, out *analysis.Output, section *results.Section) {
	text := ""
	if f.onEdge(best, curve) {
		text = "at any more " + m.effort.Text + " this equilibrium is lost or unstable, so there is no margin for error"
		section.Notes = append(section.Notes, format.Sentence(text))
	}
	out.Add(key, "msy.yield", best.yield, text)
	out.Add(key, "msy.effort", best.effort, text)
	grid := results.Grid{Header: []string{"At the maximum", "Value"},
		Rows: [][]string{{"Yield", format.Precise(best.yield)}, {m.effort.Text, format.Precise(best.effort)}}}
	for i, stage := range f.Program.Stages {
		out.Add(key, fmt.Sprintf("msy.state[%s]", stage.Name), best.state[i], "")
		grid.Rows = append(grid.Rows, []string{stage.Name, format.Number(best.state[i])})
	}
	section.Grids = append(section.Grids, grid)
}

func (m *msy) chart(curve []point, best point) []results.Chart {
	c := results.Chart{Title: "Sustainable yield", Caption: "The yield at the best stable equilibrium. The curve has a gap where there is none.",
		X: results.Axis{Label: m.effort.Text, Min: curve[0].effort, Max: curve[len(curve)-1].effort}, Y: results.Axis{Label: "Yield", Zero: true}}
	for i, p := range curve {
		if p.state == nil {
			continue
		}
		if i == 0 || curve[i-1].state == nil {
			c.Lines = append(c.Lines, results.Line{})
		}
		line := &c.Lines[len(c.Lines)-1]
		line.X, line.Y = append(line.X, p.effort), append(line.Y, p.yield)
	}
	if c.Lines == nil {
		return nil
	}
	if best.state != nil {
		c.Points = []results.Points{{Name: "maximum", X: []float64{best.effort}, Y: []float64{best.yield}, Colour: results.Hue(0)}}
	}
	return []results.Chart{c}
}
