package model

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/scenario"
)

// Builder lowers arms into one graph. Whatever they have in common, such as the weather, is then
// the same nodes in all of them.
type Builder struct {
	Graph *graph.Graph

	s     *scenario.Scenario
	opt   Options
	cells map[cellKey]graph.ID
}

// NewBuilder returns a builder with an empty graph.
func NewBuilder(s *scenario.Scenario, opt Options) *Builder {
	opt.Unchecked = opt.Unchecked || opt.Mean
	return &Builder{Graph: graph.New(), s: s, opt: opt, cells: map[cellKey]graph.ID{}}
}

// Lower adds one arm. Its mistakes are those that need numbers: a list of the wrong length, a
// constant out of range. They do not name the arm.
func (b *Builder) Lower(arm scenario.Arm) (*Program, error) {
	lagShapes := map[*expr.Expr]value{}
	for {
		l := newLowerer(b, arm, lagShapes)
		l.lowerNames()
		l.lowerStep()
		l.lowerMeasures()
		if l.settleLags(); l.again {
			continue
		}
		if l.errs.Len() == 0 {
			l.takeMeans()
			l.finishCells()
		}
		if err := l.errs.Err(); err != nil {
			return nil, err
		}
		l.p.Warnings = l.warnings.Items()
		return l.p, nil
	}
}

// lowerer holds the state of lowering one arm.
type lowerer struct {
	*Builder
	g              *graph.Graph
	p              *Program
	errs, warnings *diag.List

	entries map[string]*entry
	open    []*entry // the definitions being lowered, outermost first
	stageOf map[graph.ID]int
	site

	firstNode, work, depth int
	incomplete             bool // a stage could not be told, so the step would only bring on more messages
	memory
	correlated *correlations
	outcomes
}

// site is the entry of the scenario that is being lowered.
type site struct {
	label   string           // for messages
	stream  string           // the name of its random streams
	once    bool             // its draws are made once for each replicate
	decides bool             // in continuous time, its conditions are held through each step
	entry   *entry           // nil unless it defines a name
	metric  *scenario.Metric // nil unless it is a metric, whose faults count only at the steps that it covers

	guard graph.ID // true where the branch being lowered is taken
	// unreachable is set in a branch that the parameters rule out.
	unreachable bool
	guards      []graph.ID         // the same by element, under a list of conditions
	draws       map[*expr.Expr]int // its draws, numbered from 1 in the order of the text
}

// entry is a name and the definition that is in force for it.
type entry struct {
	*scenario.Definition
	section   Section
	own       *scenario.Definition // the file's own value, where uncertainty has replaced it
	uncertain bool
	decision  bool // a policy has set it
	started   bool
	done      bool
	value     value
	start     value // of a stage
}

func newLowerer(b *Builder, arm scenario.Arm, lagShapes map[*expr.Expr]value) *lowerer {
	l := &lowerer{
		Builder: b, g: b.Graph, p: &Program{Arm: arm, Graph: b.Graph, Continuous: b.s.Continuous()}, errs: &diag.List{}, warnings: &diag.List{},
		entries: map[string]*entry{}, stageOf: map[graph.ID]int{}, firstNode: b.Graph.Len(),
	}
	l.p.lowerer, l.lagShapes, l.guard = l, lagShapes, graph.One
	for section, definitions := range declared(b.s) {
		for _, d := range definitions {
			if l.entries[d.Name] == nil {
				l.entries[d.Name] = &entry{Definition: d, section: Section(section)}
			}
		}
	}
	for _, d := range b.s.Uncertainty {
		if e := l.entries[d.Name]; e != nil && e.section == Parameter {
			e.own, e.Definition, e.uncertain = e.Definition, d, true
		}
	}
	for _, d := range arm.Overrides {
		if e := l.entries[d.Name]; e != nil && e.section != StageName {
			e.Definition, e.own, e.decision = d, nil, l.isDecision(d)
		}
	}
	return l
}

// lowerNames lowers every definition, used or not, so that all their mistakes are found.
func (l *lowerer) lowerNames() {
	for section, definitions := range declared(l.s) {
		for _, d := range definitions {
			e := l.entries[d.Name]
			if e.section != Section(section) {
				continue
			}
			v := Value{d.Name, e.section, l.define(e, d.Pos)}
			l.p.Values = append(l.p.Values, v)
			if e.section == StageName {
				l.addStages(e, v)
			}
		}
	}
}

// define returns the value of a name, lowering its definition on first use.
func (l *lowerer) define(e *entry, use diag.Pos) value {
	switch {
	case e.done:
		return e.value
	case e.started && e.own != nil && l.entry == e:
		// Under uncertainty, a parameter's own name means the value that it replaces.
		own := &entry{Definition: e.own}
		return l.define(own, use)
	case e.started:
		var circle []string
		for _, open := range l.open[slices.Index(l.open, e):] {
			circle = append(circle, open.Name)
		}
		l.errs.Addf(use, "%q is defined in terms of itself: %s → %s", e.Name, strings.Join(circle, " → "), e.Name).
			Hintf("for its value at the step before, write lag(%s, 1, FIRST_VALUE)", e.Name)
		return value{}
	}
	e.started, l.open = true, append(l.open, e)
	at := site{label: e.section.String() + " " + strconv.Quote(e.Name), stream: e.Name, entry: e, decides: e.decision, once: e.uncertain || e.section == StageName}
	if e.Use == scenario.Plain {
		e.value = l.entryValue(e.Value, at)
	} else {
		e.value = l.series(e, at)
	}
	l.open = l.open[:len(l.open)-1]
	l.checkDefinition(e)
	if e.section == StageName {
		e.start, e.value = e.value, l.stageInputs(e)
	} else if slices.Contains(l.opt.Free, e.Name) {
		e.value = l.freeInputs(e)
	}
	e.done = true
	return e.value
}

// entryValue lowers the expression of one entry of the scenario.
func (l *lowerer) entryValue(e *expr.Expr, at site) value {
	outer, place := l.site, l.g.Here
	l.site = at
	l.guard = graph.One
	e.Walk(func(e *expr.Expr) {
		if isDraw(e) {
			if l.draws == nil {
				l.draws = map[*expr.Expr]int{}
			}
			l.draws[e] = len(l.draws) + 1
		}
	})
	v := l.lower(e)
	l.site, l.g.Here = outer, place
	return v
}

func (l *lowerer) checkDefinition(e *entry) {
	if e.section == Environment {
		if stage := l.reaches(e.Value, func(o *entry) bool { return o.section == StageName }); stage != nil {
			l.errs.Addf(e.Value.Pos, "the environment is independent of the stages, but %q depends on %s", e.Name, stage.Name).
				Hintf("declare it under variables")
		}
		l.warnIfCorrelationIsLost(e)
	}
	for i, id := range e.value.ids {
		x, constant := l.g.Constant(id)
		switch {
		case e.section == StageName && l.g.Deps(id)&graph.OnStep != 0:
			l.errs.Addf(e.Value.Pos, "the starting size of %q depends on something that changes with time", e.Name)
		case e.uncertain && countDraws(e.Value) > 0 && l.g.Deps(id)&graph.OnStep != 0:
			l.errs.Addf(e.Value.Pos, "%q is uncertain, so it is drawn once for each replicate, and cannot depend on what changes with time", e.Name).
				Hintf("for a draw at each step, override a variable")
		case e.section == Parameter && constant && (math.IsNaN(x) || math.IsInf(x, 0)):
			l.errs.Addf(e.Value.Pos, "parameter %s%s is %s", e.Name, e.value.suffix(i), Show(x))
		default:
			continue
		}
		e.value = value{}
		return
	}
}

// reaches returns an entry that root depends on and that is wanted, or nil.
func (l *lowerer) reaches(root *expr.Expr, wanted func(*entry) bool) (found *entry) {
	seen := map[*entry]bool{}
	for queue := []*expr.Expr{root}; len(queue) > 0 && found == nil; queue = queue[1:] {
		queue[0].Walk(func(e *expr.Expr) {
			l.work++
			if o := l.entries[e.Text]; e.Kind == expr.Name && o != nil && !seen[o] && found == nil {
				if seen[o] = true; wanted(o) {
					found = o
				} else if l.work < maxWork {
					queue = append(queue, o.Value, o.Autocorrelation)
				}
			}
		})
	}
	return found
}

func (l *lowerer) freeInputs(e *entry) value {
	var known []graph.ID
	var values []float64
	for _, f := range l.p.Free {
		known, values = append(known, f.ID), append(values, f.Value)
	}
	v := e.value
	v.ids = make([]graph.ID, len(v.ids))
	for i, id := range e.value.ids {
		x := []float64{math.NaN()}
		if id = l.expect(id); l.g.Deps(id)&^graph.OnFree == 0 {
			l.g.Func(known, []graph.ID{id}).Eval(values, x)
		}
		v.ids[i] = l.g.Input(graph.OnFree, anyNumber)
		l.p.Free = append(l.p.Free, Free{Named{e.Name + v.suffix(i), v.ids[i]}, x[0]})
	}
	return v
}

// lowerMeasures lowers what the metrics measure and what is recorded.
func (l *lowerer) lowerMeasures() {
	for _, m := range l.s.Metrics {
		v := l.entryValue(m.Value, site{label: fmt.Sprintf("metric %q", m.Name), stream: "metrics." + m.Name, metric: &m})
		id := graph.Undefined
		if len(v.ids) > 1 {
			l.errs.Addf(m.Value.Pos, "a metric measures one number, and this is %s", v).Hintf("take its sum(…), or one element")
		} else if !v.bad() {
			id = v.ids[0]
		}
		if m.Kind == "ever" || m.Kind == "first" {
			id = l.g.Binary(graph.NotEqual, id, graph.Zero)
		}
		l.p.Metrics = append(l.p.Metrics, id)
	}
	seen := map[string]bool{}
	for _, e := range l.s.Record {
		whole, chosen := l.elementsOf(e)
		for _, i := range chosen {
			if name := subject(e).Text + whole.suffix(i); !seen[name] {
				seen[name], l.p.Recorded = true, append(l.p.Recorded, Named{name, whole.ids[i]})
			}
		}
	}
}

// Show writes a number for a message.
func Show(x float64) string {
	switch {
	case math.IsNaN(x):
		return "undefined"
	case math.IsInf(x, 0):
		return "infinite"
	case x == math.Floor(x) && math.Abs(x) < 1e12:
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	short := strconv.FormatFloat(x, 'g', 7, 64)
	if !strings.ContainsAny(short, ".e") {
		return strconv.FormatFloat(x, 'g', -1, 64) // 1.00000001 must not read as 1
	}
	return short
}
