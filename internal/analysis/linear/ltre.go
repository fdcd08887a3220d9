package linear

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/perron"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
)

// ltre is a life table response experiment of fixed design: the difference in each entry, times the
// sensitivity of λ at the matrix midway between the two.
type ltre struct {
	options
	reference string
}

// comparison is a matrix set against the reference's.
type comparison struct {
	*projection
	own, base       *mat.Dense
	lambda, against float64
	contributions   *mat.Dense // nil if λ has no derivative midway
	reason          error
}

func (a ltre) Run(ctx context.Context, env *analysis.Env) (*analysis.Output, error) {
	return env.EachArm(ctx, func(arm scenario.Arm, out *analysis.Output) error {
		f := newFindings(arm.Key, out)
		c, err := a.compare(ctx, env.Scenario, arm)
		if diag.IsMistake(err) || ctx.Err() != nil {
			return errors.Join(err, ctx.Err())
		} else if err != nil {
			f.null(err, "ltre.total", "ltre.difference")
			out.Warnings = append(out.Warnings, "ltre: "+err.Error())
			return nil
		}
		if c.reason != nil {
			f.null(c.reason, "ltre.total")
		} else {
			f.say("ltre.total", mat.Sum(c.contributions), c.caveat)
		}
		f.add("ltre.difference", c.lambda-c.against)
		c.eachEntry(func(to, from int) {
			if name := indexed("ltre", c.arrow(to, from)); c.reason != nil {
				f.null(c.reason, name)
			} else {
				f.add(name, c.contributions.At(to, from))
			}
		})
		if arm.Case != a.reference && env.Shown(arm) {
			out.Sections = append(out.Sections, c.section(a.reference))
		}
		return nil
	})
}

func (a ltre) compare(ctx context.Context, s *scenario.Scenario, arm scenario.Arm) (*comparison, error) {
	own, err := a.project(ctx, s, arm)
	if err != nil {
		return nil, err
	}
	base, err := a.project(ctx, s, analysis.InCase(s, arm, a.reference))
	if err != nil {
		return nil, err
	}
	if !slices.Equal(own.names, base.names) {
		return nil, errors.New("this case and the reference have different stages")
	}
	// The comparison's own matrix is the one midway, which has every entry that either has.
	midway, difference := *own, &mat.Dense{}
	midway.a = &mat.Dense{}
	midway.a.Add(own.a, base.a)
	midway.a.Scale(0.5, midway.a)
	c := &comparison{projection: &midway, own: own.a, base: base.a}
	if c.lambda, err = perron.Growth(own.a); err != nil {
		return nil, err
	}
	if c.against, err = perron.Growth(base.a); err != nil {
		return nil, fmt.Errorf("in the reference, %w", err)
	}
	root, err := perron.Solve(midway.a)
	if err != nil {
		return nil, err
	}
	if c.contributions, c.reason = root.Sensitivities(); c.reason == nil {
		difference.Sub(own.a, base.a)
		c.contributions.MulElem(c.contributions, difference)
	}
	return c, nil
}

func (c *comparison) section(reference string) results.Section {
	s := results.Section{Title: "Life table response experiment", Notes: []string{fmt.Sprintf("λ is %s, against %s in case %s: a difference of %s.",
		format.Precise(c.lambda), format.Precise(c.against), reference, format.Number(c.lambda-c.against))}}
	if c.caveat != "" {
		s.Notes = append(s.Notes, format.Sentence(c.caveat))
	}
	if c.reason != nil {
		s.Notes = append(s.Notes, format.Sentence("there are no contributions: midway between the cases, "+c.reason.Error()))
		return s
	}
	s.Notes = append(s.Notes, "The contributions of the entries sum to "+format.Number(mat.Sum(c.contributions))+".")
	grid := results.Grid{Title: "Largest contributions", Header: []string{"entry", reference, "this case", "contribution"}}
	chart := results.Chart{Title: "Contributions to the difference in λ from " + reference,
		X: results.Axis{Label: "contribution to λ", Zero: true}, Y: results.Axis{Label: "entry"}}
	for k, e := range c.largest(c.contributions) {
		x := c.contributions.At(e.to, e.from)
		label := c.names[e.from] + " → " + c.names[e.to]
		grid.Rows = append(grid.Rows, []string{label, entry(c.base.At(e.to, e.from)), entry(c.own.At(e.to, e.from)), format.Number(x)})
		bar := results.Bar{Name: "raises λ", At: float64(k), To: x, Colour: results.Hue(0)}
		if x < 0 {
			bar.Name, bar.Colour = "lowers λ", results.Hue(1)
		}
		chart.Y.Names, chart.Bars = append(chart.Y.Names, label), append(chart.Bars, bar)
	}
	if grid.Rows != nil {
		s.Grids, s.Charts = []results.Grid{grid}, []results.Chart{chart}
	}
	return s
}

type cell struct{ to, from int }

// largest returns the few entries that are furthest from zero.
func (p *projection) largest(m *mat.Dense) []cell {
	var cells []cell
	p.eachEntry(func(to, from int) {
		if m.At(to, from) != 0 {
			cells = append(cells, cell{to, from})
		}
	})
	slices.SortStableFunc(cells, func(a, b cell) int {
		return cmp.Compare(math.Abs(m.At(b.to, b.from)), math.Abs(m.At(a.to, a.from)))
	})
	return cells[:min(len(cells), mostRows)]
}
