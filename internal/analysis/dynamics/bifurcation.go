package dynamics

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"sync"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/branch"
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

var bifurcationKind = analysis.Kind{
	Key: shape.Optional("bifurcation", shape.Fields(
		shape.Required("parameter", shape.Text(), "The parameter to vary."),
		shape.Required("from", shape.Expression(), "Its lowest value."),
		shape.Required("to", shape.Expression(), "Its highest value."),
		shape.Optional("values", shape.Whole(20, 20_000), "How many values the diagram has. The default is 1,000, or 200 with rates."),
		shape.Optional("steps", shape.Whole(400, 1e6), "How many steps are run at each value, of which the first half is discarded. The default is 2,000."),
		shape.Optional("show", shape.Expression(), "What the diagram shows, such as a stage or a variable. The default is the sum of the stages."),
	), "Where the long-run behaviour changes kind as a parameter varies, with a diagram."),
	Read: readBifurcation,
}

type bifurcation struct {
	parameter      *yamldoc.Node
	from, to, show *expr.Expr
	label          string // of show
	values, steps  int
}

func readBifurcation(s *scenario.Scenario, options *yamldoc.Node, errs *diag.List) analysis.Analysis {
	return &bifurcation{
		parameter: options.Get("parameter"), label: options.Get("show").String(),
		from: s.Value(options.Get("from"), errs), to: s.Value(options.Get("to"), errs), show: s.Value(options.Get("show"), errs),
		values: shape.Int(options.Get("values"), 0), steps: shape.Int(options.Get("steps"), 2000),
	}
}

func (b *bifurcation) settle(s *analysis.Settler) branch.Range {
	moderate := analysis.Between(-1e100, 1e100)
	r := branch.Range{From: s.Number("from", b.from, moderate, 0), To: s.Number("to", b.to, moderate, 1), Values: b.values, Steps: b.steps}
	if s.Errs.Len() == 0 && !(r.To-r.From > 1e-9*math.Abs(r.To)) {
		s.Errs.Addf(b.to.Pos, "to must be above from, which is %s", model.Show(r.From))
	}
	return r
}

func (b *bifurcation) Validate(s *scenario.Scenario, errs *diag.List) {
	before := errs.Len()
	model.CheckSettable(s, b.parameter.Text, b.parameter.Pos, errs)
	if b.show != nil {
		model.CheckExpression(s, b.show, errs)
	}
	if analysis.CheckOptions(s, []*expr.Expr{b.from, b.to}, b.settle, errs); errs.Len() > before {
		return
	}
	acts := false
	for _, arm := range s.Arms(0) {
		sys, err := system.New(s, arm, b.parameter.Text)
		if err == nil {
			_, err = b.gauge(sys)
		}
		if errs.Add(b.parameter.Pos, model.InArm(err, arm)); err != nil {
			return
		}
		acts = acts || sys.Obstacle != "" || sys.UsesFree()
	}
	if !acts {
		errs.Addf(b.parameter.Pos, "%s has no effect on how the stages change without noise", b.parameter.Text)
	}
}

// gauge returns the function that the diagram shows.
func (b *bifurcation) gauge(sys *system.System) (func(x []float64) float64, error) {
	if n := len(sys.Program.Free); n != 1 {
		return nil, diag.Errorf(b.parameter.Pos, "the parameter must be one number, but %s has %d", b.parameter.Text, n).
			Hintf("declare the number to vary as a parameter of its own, and use it in the list")
	}
	if b.show == nil || sys.Obstacle != "" {
		return sys.Total, nil
	}
	shown, err := sys.Program.Expression(b.show)
	switch {
	case err != nil:
		return nil, err
	case len(shown) != 1:
		return nil, diag.Errorf(b.show.Pos, "show must be one number, not a list of %d", len(shown)).Hintf("choose an element, or use sum")
	case !sys.Determines(shown[0]):
		return nil, diag.Errorf(b.show.Pos, "show must follow from the stages, without t or a lag of its own")
	}
	f := sys.Compile(shown...)
	return func(x []float64) float64 { return f.At(x)[0] }, nil
}

func (b *bifurcation) Run(ctx context.Context, env *analysis.Env) (*analysis.Output, error) {
	var scans sync.Map // by sharedKey
	name := b.parameter.Text
	out, err := eachSubject(ctx, env, "Bifurcations in "+name, []string{"bifurcations"}, []string{name}, func(s *subject) error {
		r, err := analysis.Settle(s.scenario, s.arm, b.settle)
		if err != nil {
			return err
		}
		gauge, err := b.gauge(s.System)
		if err != nil {
			return err
		}
		if r.Values == 0 {
			if r.Values = 1000; s.Flow {
				r.Values = 200
			}
		}
		scan := func() branch.Diagram { return branch.Scan(ctx, s.Conserving(), r) }
		if key, ok := sharedKey(s, name, r); ok {
			shared, _ := scans.LoadOrStore(key, sync.OnceValue(scan))
			scan = shared.(func() branch.Diagram)
		}
		d := scan()
		if ctx.Err() != nil {
			return ctx.Err()
		}
		s.bifurcations(name, r, d)
		if s.shown {
			s.chart(s.diagram(d, name, cmp.Or(b.label, s.totalName()), gauge))
			s.out.Tables = append(s.out.Tables, s.diagramTable(d, gauge))
		}
		return nil
	})
	if err == nil && len(out.Tables) > 0 {
		out.Tables = []results.Table{joined(out.Tables)}
	}
	return out, err
}

// sharedKey returns what an arm has in common with those that differ only in their value of the
// varied parameter, and so have the same diagram. ok is false if the arm does not set it.
func sharedKey(s *subject, parameter string, r branch.Range) (key string, ok bool) {
	key = fmt.Sprint(r)
	for _, d := range s.arm.Overrides {
		if d.Name == parameter {
			ok = true
		} else if !slices.ContainsFunc(s.scenario.Sweep, func(a scenario.Axis) bool { return a.Name == d.Name }) {
			key += fmt.Sprintf(" %p", d)
		}
	}
	for k, value := range s.scenario.Point(s.arm.Point) {
		if s.scenario.Sweep[k].Name != parameter {
			key += fmt.Sprint(" ", value)
		}
	}
	return key, ok
}

func (s *subject) totalName() string {
	if s.Stages() == 1 {
		return s.name(0)
	}
	return "total of the stages"
}

func (s *subject) bifurcations(parameter string, r branch.Range, d branch.Diagram) {
	s.add("bifurcations", float64(len(d.Points)))
	g := results.Grid{Header: []string{"", parameter, "kind", "what happens"}}
	for k, p := range d.Points {
		name, text, written := fmt.Sprintf("bifurcation[%d].at", k+1), p.Kind+": "+p.Detail, format.Digits(p.At, 8)
		if p.Within > 0 {
			text, written = text+" (an estimate, to within about "+format.Digits(p.Within, 1)+")", format.WithError(p.At, p.Within)
		}
		s.say(name, p.At, text)
		g.Rows = append(g.Rows, []string{strconv.Itoa(k + 1), written, p.Kind, p.Detail})
	}
	if len(g.Rows) > 0 {
		s.grid(g)
	}
	first, last := d.Samples[0], d.Samples[len(d.Samples)-1]
	s.note("Found %s. At %s = %s the population %s, and at %s it %s.", counted(len(d.Points), "point", "points"),
		parameter, format.Setting(first.At), s.fate(first.Attractor), format.Setting(last.At), s.fate(last.Attractor))
	for _, at := range d.Switches[:min(len(d.Switches), mostDetailed)] {
		s.note("Near %s the same start leads to a different end, though no attractor appears or is lost there.", format.Number(at))
	}
	fates := map[system.Fate][]branch.Sample{}
	for _, sample := range d.Samples {
		fates[sample.Fate] = append(fates[sample.Fate], sample)
	}
	if len(fates[system.Chaotic])+len(fates[system.Quasiperiodic]) > 0 {
		s.note("Among the irregular orbits are windows of cycles. Those narrower than about %s are not listed.", format.Digits(r.Narrowest(), 2))
	}
	if n := len(fates[system.Unsettled]); n > r.Values/10 {
		s.note("At %d of the %d values the orbit had not settled, and is drawn in grey. More steps may settle it.", n, r.Values)
	}
	if faults := fates[system.Faulty]; len(faults) > 0 {
		s.out.Warnings = append(s.out.Warnings, fmt.Sprintf("the model breaks down at %s of %s from %s to %s; at the first, %s",
			counted(len(faults), "value", "values"), parameter, format.Precise(faults[0].At), format.Precise(faults[len(faults)-1].At), faults[0].Fault))
	}
}
