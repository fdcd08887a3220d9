package dynamics

import (
	"context"
	"fmt"
	"math/cmplx"
	"slices"
	"strconv"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/system"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/format"
	"example.com/redd/internal/model"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

var cyclesKind = analysis.Kind{
	Key: shape.Optional("cycles", shape.Fields(
		shape.Optional("period", shape.Whole(1, system.LongestPeriod),
			"The period in steps. Without it: that of the cycle which the start leads to, or else 2. It is not given for rates."),
	), "Every cycle of one period, stable or not; with rates, the stable limit cycles."),
	Read: func(_ *scenario.Scenario, options *yamldoc.Node, _ *diag.List) analysis.Analysis {
		return cycles{shape.Int(options.Get("period"), 0), options.KeyPos("period")}
	},
	Suits: func(_ *scenario.Scenario, mean *model.Program) (string, bool) {
		sys := suited(mean)
		return "{}", sys != nil && !sys.Flow && fateOf(sys).Fate == system.Periodic
	},
}

type cycles struct {
	period int // 0 if none is given
	pos    diag.Pos
}

func (c cycles) Validate(s *scenario.Scenario, errs *diag.List) {
	if s.Continuous() && c.period != 0 {
		errs.Addf(c.pos, "in continuous time the period of a cycle is a result, not an option").Hintf("write cycles: {}")
	}
}

func (c cycles) Run(ctx context.Context, env *analysis.Env) (*analysis.Output, error) {
	return eachSubject(ctx, env, "Cycles", []string{"cycles"}, nil, func(s *subject) error {
		if s.Flow {
			s.limitCycles()
		} else {
			s.cycles(c.period)
		}
		return nil
	})
}

func (s *subject) cycles(period int) {
	if period == 0 {
		period = max(2, int(s.Attractor(s.ctx, s.Start()).Period))
	}
	found := s.Cycles(s.ctx, period)
	s.note("Found %s of period %d.", counted(len(found.Orbits), "cycle", "cycles"), period)
	s.addCount("cycles", len(found.Orbits), found.Partial, fmt.Sprintf("of period %d", period))
	summary := results.Grid{Header: []string{"cycle", "multiplier", "kind", "lowest total", "highest total"}}
	for k, o := range found.Orbits {
		prefix := fmt.Sprintf("cycle[%d]", k+1)
		s.add(prefix+".period", float64(period))
		highest := s.Total(o.Points[0])
		for i, x := range o.Points {
			s.addStages(fmt.Sprintf("%s.point[%d].state", prefix, i+1), x)
			highest = max(highest, s.Total(x))
		}
		multiplier, kind := s.multiplier(prefix, o)
		if k < mostRows {
			summary.Rows = append(summary.Rows, []string{strconv.Itoa(k + 1), multiplier, kind, format.Precise(s.Total(o.Points[0])), format.Precise(highest)})
		}
	}
	if len(found.Orbits) > 0 {
		s.grid(summary)
	}
	for k, o := range found.Orbits[:min(len(found.Orbits), mostDetailed)] {
		s.grid(s.cyclePoints(k+1, o))
	}
	if s.shown && s.Len() == 1 && len(found.Orbits) > 0 && period <= 8 {
		s.chart(s.iterateChart(period, found.Orbits))
	}
}

// multiplier adds the stability of a cycle, and returns its multiplier and its kind as text.
func (s *subject) multiplier(prefix string, o system.Orbit) (multiplier, kind string) {
	v := judge(o.Stability)
	if !v.decided {
		s.null(v.kind, prefix+".multiplier", prefix+".stable")
		return format.Dash, v.kind
	}
	z := o.Eigenvalues[0]
	if kind = "neutral"; o.Stable() {
		kind = "stable"
	} else if o.Margin(z) > system.Neutral {
		kind = "unstable"
	}
	if oscillates(z) {
		s.say(prefix+".multiplier", cmplx.Abs(z), "the modulus of the complex pair "+leadingEigenvalues(o.Eigenvalues[:1]))
	} else {
		s.add(prefix+".multiplier", real(z))
	}
	s.say(prefix+".stable", flag(o.Stable()), kind)
	return format.Complex(z), kind
}

func (s *subject) cyclePoints(number int, o system.Orbit) results.Grid {
	g := results.Grid{Title: fmt.Sprintf("Cycle %d", number), Header: []string{"point"}}
	stages := min(s.Stages(), mostRows)
	for i := range stages {
		g.Header = append(g.Header, s.name(i))
	}
	for k, x := range o.Points {
		cells := []string{strconv.Itoa(k + 1)}
		for _, v := range x[:stages] {
			cells = append(cells, format.Precise(v))
		}
		g.Rows = append(g.Rows, cells)
	}
	return g
}

func (s *subject) limitCycles() {
	found, partial := s.LimitCycles(s.ctx)
	const how = "reached from the start or from beside an unstable equilibrium"
	if slices.ContainsFunc(found, func(o system.Orbit) bool { return !o.Stable() }) {
		s.null("infinitely many: the closed orbits are neutral, and the start decides which is followed", "cycles")
		s.note("The closed orbits are neutral, and the start decides which is followed.")
	} else {
		s.addCount("cycles", len(found), partial, "stable limit cycles, "+how)
		s.note("Found %s, %s. Unstable ones are not searched for.", counted(len(found), "stable limit cycle", "stable limit cycles"), how)
	}
	for k, o := range found {
		s.limitCycle(fmt.Sprintf("cycle[%d]", k+1), fmt.Sprintf("Cycle %d", k+1), o)
	}
}

// limitCycle adds the period, range and stability of a cycle of a flow.
func (s *subject) limitCycle(prefix, title string, o system.Orbit) {
	s.add(prefix+".period", o.Period)
	g := results.Grid{Title: title, Header: []string{"stage", "lowest", "highest"}}
	for i := range s.Stages() {
		low, high := system.Span(o.Points, i)
		s.add(prefix+".min["+s.name(i)+"]", low)
		s.add(prefix+".max["+s.name(i)+"]", high)
		g.Rows = append(g.Rows, []string{s.name(i), format.Precise(low), format.Precise(high)})
	}
	s.multiplier(prefix, o)
	g.Notes = []string{fmt.Sprintf("The period is %s. Each turn leaves %s of a small disturbance.", format.Precise(o.Period), format.Fixed(o.Leading(), 4))}
	s.grid(g)
}
