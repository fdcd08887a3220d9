package engine

import (
	"context"
	"fmt"
	"math"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/tally"
	"example.com/redd/internal/vm"
)

// Fault is a value that stopped a run. It is not a mistake in the sense of diag.IsMistake.
type Fault struct {
	Arm       scenario.Arm
	Replicate int // from 1
	Step      int
	Value     float64

	s          *scenario.Scenario
	test       *graph.Test
	hint       string
	withinStep bool // of continuous time, where the values at the step cannot explain it
}

func newFault(s *scenario.Scenario, b *batch, f vm.Fault) *Fault {
	p := b.programs[f.Phase/b.phases%len(b.programs)]
	return &Fault{Arm: p.Arm, Replicate: f.Replicate + 1, Step: f.Step, Value: f.Value, s: s, test: f.Test, hint: f.Test.Hint, withinStep: p.Continuous && f.Phase%b.phases == 1}
}

func (f *Fault) Error() string {
	where := fmt.Sprintf("%s, replicate %d, step %d", f.test.Entry, f.Replicate, f.Step)
	if f.Arm.Label != "" {
		where += ", " + f.Arm.Label
	}
	return (&diag.Error{Pos: f.test.Pos, Message: fmt.Sprintf("%s (%s)", f.test.Say(model.Show(f.Value)), where), Hint: f.hint}).Error()
}

func warnings(s *scenario.Scenario, b *batch, faults []vm.Fault) []Warning {
	var list []Warning
	for _, f := range faults {
		fault := newFault(s, b, f)
		list = append(list, Warning{Key: fault.test.Pos.String() + fault.test.Message, Text: fault.Error()})
	}
	return list
}

// explained returns the fault with a hint at where its value stopped being a finite number, if it did.
func (f *Fault) explained() *Fault {
	if tally.Finite(f.Value) || f.withinStep {
		return f
	}
	var inputs, checks []graph.ID
	p, columns, err := watch(context.Background(), f.s, f.Arm, f.Replicate, 1, f.Step, f.Step, func(p *model.Program) []graph.ID {
		inputs = []graph.ID{graph.Time, graph.Step}
		for id := range graph.ID(p.Graph.Len()) {
			switch n := p.Graph.Node(id); {
			case n.Op == graph.Check && *p.Graph.Test(n) == *f.test:
				checks = append(checks, n.A)
			case n.Op == graph.Input && id > graph.Step:
				inputs = append(inputs, id)
			}
		}
		return inputs
	})
	if err != nil {
		return f
	}
	at, values := make([]float64, len(inputs)), make([]float64, len(checks))
	for i := range at {
		at[i] = columns[0][i][0]
	}
	eval := p.Graph.SeededFunc(inputs, checks, f.s.Simulation.Seed)
	eval.Replicate, eval.Step = uint32(f.Replicate-1), uint32(f.Step)
	eval.Eval(at, values)
	for i, x := range values {
		if !tally.Finite(x) {
			f.hint = describeOrigin(p.Graph, eval, checks[i])
		}
	}
	return f
}

func describeOrigin(g *graph.Graph, eval *graph.Func, id graph.ID) string {
	origin, args := eval.Origin(id)
	n, place := g.Node(origin), g.Place(origin)
	a, b := model.Show(args[0]), model.Show(args[1])
	what := "a value kept from an earlier step, or past the end of a series"
	switch k := n.Op.Kernel(); {
	case k.Binary != nil:
		what = a + " " + k.Name + " " + b
	case k.Unary != nil:
		what = k.Name + "(" + a + ")"
	case n.Op == graph.Draw || n.Op == graph.Quantile:
		what = "a draw with the arguments " + a + " and " + b
	}
	hint := fmt.Sprintf("that began with %s, in %s at %s", what, place.Entry, place.Pos)
	if math.Max(math.Abs(args[0]), math.Abs(args[1])) > 1e150 && !strings.Contains(what, "infinite") {
		hint += ", which passes the largest number, 1.8e308"
	}
	return hint
}
