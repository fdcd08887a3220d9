package linear

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"example.com/redd/internal/analysis/percapita"
	"example.com/redd/internal/analysis/system"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/format"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/yamldoc"
)

// The values of the option at.
const (
	atStart       = "start"
	atZero        = "zero"
	atEquilibrium = "equilibrium"
)

// projection is a matrix in numbers.
type projection struct {
	names   []string
	a, u, f *mat.Dense // u and f are nil if survival and births cannot be told apart
	start   []float64  // nil for a bare matrix
	notes   []string
	// caveat says why λ is not simply the growth of the model, if it is not.
	caveat string

	source *percapita.Matrix // nil for a bare matrix
	state  []float64         // of every stage of the model, where a was taken
}

// options are those that linear and ltre share.
type options struct{ *yamldoc.Node }

// Validate finds the mistakes in options that name stages.
func (o options) Validate(s *scenario.Scenario, errs *diag.List) {
	if o.Get("births") == nil && o.Get("stages") == nil {
		return
	}
	if _, err := o.at(context.Background(), s, s.Arms(0)[0], atStart); diag.IsMistake(err) {
		errs.Add(o.Pos, err)
	}
}

// project returns the matrix of an arm. An error that is no mistake says why there is none.
func (o options) project(ctx context.Context, s *scenario.Scenario, arm scenario.Arm) (*projection, error) {
	return o.at(ctx, s, arm, o.Get("at").String())
}

func (o options) at(ctx context.Context, s *scenario.Scenario, arm scenario.Arm, where string) (*projection, error) {
	program, err := model.Lower(s, arm, model.Options{Mean: true})
	if err != nil {
		return nil, err
	}
	stages, err := percapita.ReadStages(program, o.Get("stages"))
	if err != nil {
		return nil, err
	}
	m, err := percapita.Of(program, percapita.Options{Stages: stages})
	if err != nil {
		return nil, err
	}
	p := &projection{names: m.Names, notes: slices.Clone(m.Notes), source: m, state: percapita.Starts(program)}
	for _, i := range m.Stages {
		p.start = append(p.start, p.state[i])
	}
	if err := p.locate(ctx, where); err != nil {
		return nil, err
	}
	evaluate := func(entries []model.Entry) *mat.Dense {
		return m.Dense(entries, percapita.NewDriven(program, percapita.Nodes(entries), 0).Hold(p.state))
	}
	if p.a = evaluate(m.A); m.Split {
		p.u, p.f = evaluate(m.U), evaluate(m.F)
	}
	if model.Random(s) {
		p.notes = append(p.notes, "Each draw is replaced by its mean.")
	}
	return p, p.split(o.Get("births").Elements())
}

// locate settles the state at which the matrix is taken, and says so.
func (p *projection) locate(ctx context.Context, where string) error {
	m := p.source
	var caveats []string
	if m.Varies(graph.OnState) {
		words := "at the starting sizes; the option at chooses another state"
		switch where {
		case atZero:
			words = "with the population at zero"
			for _, i := range m.Stages {
				p.state[i] = 0
			}
		case atEquilibrium:
			sys := system.Of(m.Program)
			if sys.Obstacle != "" {
				return errors.New(sys.Obstacle)
			}
			stable, _ := m.Equilibria(ctx, sys)
			if stable == nil {
				return errors.New("there is no stable equilibrium above zero at which to take the matrix")
			}
			p.state, words = stable[:sys.Stages()], "at the stable equilibrium, where the total is "+format.Number(m.Total(stable))
		}
		caveats = append(caveats, "the matrix depends on the stages, and is taken "+words)
	}
	if m.Varies(graph.OnTime) {
		caveats = append(caveats, "the matrix changes with time, and is taken at t = 0")
	}
	if m.Partial {
		caveats = append(caveats, "λ is the growth without fixed additions and removals")
	}
	p.caveat = strings.Join(caveats, "; ")
	return nil
}

func bareProjection(names []string, rows [][]float64) *projection {
	return &projection{names: names, a: mat.NewDense(len(rows), len(rows), slices.Concat(rows...))}
}

// split divides a plain matrix into survival and births, given the arrows that are births.
func (p *projection) split(births []*yamldoc.Node) error {
	if len(births) == 0 {
		return nil
	}
	var errs diag.List
	if p.u != nil {
		errs.Addf(births[0].Pos, "births is for a plain matrix, and this scenario declares its fecundity")
		return errs.Err()
	}
	p.u, p.f = mat.DenseCopyOf(p.a), mat.NewDense(len(p.names), len(p.names), nil)
	for _, arrow := range births {
		source, target, ok := strings.Cut(strings.ReplaceAll(arrow.Text, "→", "->"), "->")
		if !ok {
			errs.Addf(arrow.Pos, "births takes arrows, and %q is not one", arrow.Text).Hintf("write FROM -> TO, where either may be all")
			continue
		}
		parents, err := percapita.Choose(p.names, source)
		errs.Add(arrow.Pos, err)
		newborns, err := percapita.Choose(p.names, target)
		errs.Add(arrow.Pos, err)
		for _, to := range newborns {
			for _, from := range parents {
				p.f.Set(to, from, p.a.At(to, from))
				p.u.Set(to, from, 0)
			}
		}
	}
	return errs.Err()
}

// mostSurvival is the bound that a run sets too: published matrices are rounded.
const mostSurvival = 1.005 + 1e-9

// checkSurvival says why the matrix gives no life table, if it does not.
func (p *projection) checkSurvival() error {
	if p.u == nil {
		return errors.New("the matrix does not say which entries are births; declare survival and fecundity, or name them with the option births")
	}
	if mat.Min(p.u) < 0 || mat.Min(p.f) < 0 {
		return errors.New("a rate of survival or fecundity is negative")
	}
	for from, name := range p.names {
		if total := mat.Sum(p.u.ColView(from)); !(total <= mostSurvival) {
			return fmt.Errorf("survival out of %s is %s, which is above 1, so some of it must be births", name, format.Number(total))
		}
	}
	return nil
}

// looksTransposed reports whether the only entries that are too large for survival are births by the first stage.
func (p *projection) looksTransposed() bool {
	n := len(p.names)
	return n > 2 && mat.Max(p.a.Slice(1, n, 0, 1)) > mostSurvival && mat.Max(p.a.Slice(0, n, 1, n)) <= mostSurvival
}

func (p *projection) arrow(to, from int) string { return p.names[from] + "->" + p.names[to] }

// mostListed is the size of the largest matrix whose zero entries get results too.
const mostListed = 200

// eachEntry calls visit for the entries that get results, by from and then by to.
func (p *projection) eachEntry(visit func(to, from int)) {
	for from := range p.names {
		for to := range p.names {
			if len(p.names) <= mostListed || p.a.At(to, from) != 0 {
				visit(to, from)
			}
		}
	}
}
