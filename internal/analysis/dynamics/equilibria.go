package dynamics

import (
	"context"
	"fmt"
	"math/cmplx"
	"slices"
	"strings"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/system"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/format"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

var equilibriaKind = analysis.Kind{
	Key:  shape.Optional("equilibria", shape.Fields(), "Every equilibrium of the model without noise, with its stability and sensitivities."),
	Read: func(*scenario.Scenario, *yamldoc.Node, *diag.List) analysis.Analysis { return equilibria{} },
	Suits: func(_ *scenario.Scenario, mean *model.Program) (string, bool) {
		return "{}", suited(mean) != nil
	},
}

type equilibria struct{}

// equilibrium is one of those found, with what has been worked out about it.
type equilibrium struct {
	number int
	x      []float64
	system.Stability
	verdict
	values  []float64 // of the variables
	entries []entrySensitivity
	// responses holds the derivative of the total by each parameter; it is nil if there is none.
	responses []float64
}

func (e *equilibrium) result(name string) string {
	return fmt.Sprintf("equilibrium[%d].%s", e.number, name)
}

func (equilibria) Run(ctx context.Context, env *analysis.Env) (*analysis.Output, error) {
	out, err := eachSubject(ctx, env, "Equilibria", []string{"equilibria", "growth_potential"}, nil, func(s *subject) error {
		s.equilibria()
		return nil
	})
	if err == nil && len(env.Scenario.Sweep) == 2 {
		out.Sections = append(out.Sections, regions(env, out.Values)...)
	}
	return out, err
}

var searched = fmt.Sprintf("searched from sizes of %g to %g, in every combination of stages that can last", system.SmallestStart, system.LargestStart)

func (s *subject) equilibria() {
	found := s.Equilibria(s.ctx)
	byFrequency := s.SizeFree() && !s.Linear()
	if byFrequency && !s.Defined(make([]float64, s.Len())) {
		found.Points = nil // only extinction is left, where the rates are 0/0
	}
	s.countEquilibria(found, byFrequency)
	s.growth(found, byFrequency)
	variables, parameters := s.variables(), s.parameters()
	values := s.CompileAtRest(ids(variables)...)
	all := make([]*equilibrium, len(found.Points))
	for k, x := range found.Points {
		e := &equilibrium{number: k + 1, x: x, Stability: s.Stability(x), values: slices.Clone(values.At(x))}
		e.verdict = s.judgeAt(x, e.Stability)
		s.describe(e, variables)
		s.matrixSensitivities(e, variables)
		s.parameterSensitivities(e, parameters)
		all[k] = e
	}
	a := s.Attractor(s.ctx, s.Start())
	s.reached(a, all)
	s.continua(found.Continua)
	class := s.regime(all, found)
	s.say("regime", float64(class), regimeNames[class])
	if s.shown {
		s.showEquilibria(all, variables, parameters)
		s.drawEquilibria(all, a)
	}
}

func (s *subject) countEquilibria(found system.Search, byFrequency bool) {
	n := len(found.Points)
	switch {
	case len(found.Continua) > 0:
		var sets []string
		for _, c := range found.Continua {
			sets = append(sets, s.continuum(c))
		}
		s.null("infinitely many: "+strings.Join(sets, "; "), "equilibria")
		s.note("There are infinitely many equilibria: %s. Where the population ends depends on where it starts.", strings.Join(sets, "; "))
		return
	case n > 0 || found.Partial != "":
		s.addCount("equilibria", n, found.Partial, searched)
		s.note("Found %s, having %s.", counted(n, "equilibrium", "equilibria"), searched)
		return
	}
	reason := "none with no negative stage; " + searched
	if byFrequency {
		reason = "none: the rates depend on frequencies and not on size, so the population has a growth rate and a structure instead"
	} else if len(found.Displaced) > 0 {
		var totals []string
		for _, x := range found.Displaced {
			totals = append(totals, format.Number(s.Total(x)))
		}
		reason = "none: each side of a threshold rule leads towards a state on another side (totals of " + strings.Join(totals, " and ") + ")"
	}
	s.say("equilibria", 0, reason)
	s.note("Of equilibria there are %s.", reason)
}

// continuum describes a set of equilibria by the stages that are absent from it.
func (s *subject) continuum(c system.Continuum) string {
	text := fmt.Sprintf("a set of equilibria with %d dimensions", c.Dimension)
	if c.Dimension <= 2 {
		text = "a " + []string{"line", "plane"}[c.Dimension-1] + " of equilibria"
	}
	var absent []string
	for i := range s.Stages() {
		if c.Point[i] == 0 && !s.Signed(i) {
			absent = append(absent, s.name(i))
		}
	}
	if len(absent) > 0 {
		text += " with " + strings.Join(absent, " = ") + " = 0"
	}
	return text
}

func (s *subject) continua(continua []system.Continuum) {
	s.add("continua", float64(len(continua)))
	for k, c := range continua {
		prefix := fmt.Sprintf("continuum[%d].", k+1)
		s.say(prefix+"dimension", float64(c.Dimension), s.continuum(c))
		s.addStages(prefix+"state", c.Point)
	}
}

// variables returns the elements of every variable.
func (s *subject) variables() []model.Named {
	var all []model.Named
	for _, v := range s.Program.Values {
		if v.Section == model.Variable {
			all = append(all, v.Elements()...)
		}
	}
	return all
}

func ids(named []model.Named) []graph.ID {
	list := make([]graph.ID, len(named))
	for i, n := range named {
		list[i] = n.ID
	}
	return list
}

func (s *subject) describe(e *equilibrium, variables []model.Named) {
	s.addStages(e.result("state"), e.x)
	s.add(e.result("total"), s.Total(e.x))
	for i, v := range variables {
		if name := e.result("value[" + v.Name + "]"); finite(e.values[i]) {
			s.add(name, e.values[i])
		} else {
			s.null("it has no fixed, finite value at this equilibrium", name)
		}
	}
	leading := e.result("spectral_radius")
	if s.Flow {
		leading = e.result("max_real_part")
	}
	if !e.decided {
		s.null(e.kind, e.result("stable"), leading)
		return
	}
	s.say(e.result("stable"), flag(e.stable), e.kind)
	s.add(leading, e.Leading())
	for k, z := range e.Eigenvalues {
		name := e.result(fmt.Sprintf("eigenvalue[%d]", k+1))
		s.add(name+".real", real(z))
		s.add(name+".imag", imag(z))
		s.add(name+".modulus", cmplx.Abs(z))
	}
	if e.period > 0 {
		s.add(e.result("oscillation_period"), e.period)
	}
	for from := range s.Len() {
		for to := range s.Len() {
			if slope := e.Jacobian.At(to, from); slope != 0 || s.Len() <= mostInFull {
				s.add(e.result("jacobian["+s.name(from)+"->"+s.name(to)+"]"), slope)
			}
		}
	}
	for k, c := range jury(e.Stability) {
		s.say(e.result(fmt.Sprintf("jury[%d]", k+1)), c.value, c.text)
	}
}

// These are the most stages for which results are given for every pair, and not only for the
// entries that the model has.
const (
	mostListed = 20 // the sensitivity of λ
	mostInFull = 12 // the others
)

// reached tells where the starting state leads.
func (s *subject) reached(a system.Attractor, all []*equilibrium) {
	s.warnOfFault(a)
	text := s.fate(a)
	k := slices.IndexFunc(all, func(e *equilibrium) bool {
		return a.Fate == system.Steady && s.Same(a.Orbit, system.Orbit{Points: [][]float64{e.x}})
	})
	if k >= 0 {
		text = fmt.Sprintf("reaches equilibrium %d", k+1)
		s.add("reached", float64(k+1))
	} else {
		s.null("from its start, the population "+text, "reached")
	}
	if a.Fate == system.Steady {
		s.addStages("reached.state", a.Points[0])
		if k < 0 && s.Stages() <= mostListed {
			var parts []string
			for i := range s.Stages() {
				parts = append(parts, s.name(i)+" = "+format.Precise(a.Points[0][i]))
			}
			text += ", with " + strings.Join(parts, ", ")
		}
	}
	s.note("From its start, the population %s.", text)
	if s.Flow && a.Fate == system.Periodic {
		s.limitCycle("limit_cycle", "Cycle", a.Orbit)
	}
}
