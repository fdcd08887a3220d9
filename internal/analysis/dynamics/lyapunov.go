package dynamics

import (
	"context"
	"math"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/system"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/format"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

var lyapunovKind = analysis.Kind{
	Key: shape.Optional("lyapunov", shape.Fields(
		shape.Optional("steps", shape.Whole(1000, 1e8), "How many steps to average over, where the orbit does not settle. The default is 200,000."),
	), "The largest Lyapunov exponent of the orbit from the start: it is positive in chaos."),
	Read: func(_ *scenario.Scenario, options *yamldoc.Node, _ *diag.List) analysis.Analysis {
		return lyapunov{shape.Int(options.Get("steps"), 200_000)}
	},
	Suits: func(_ *scenario.Scenario, mean *model.Program) (string, bool) {
		sys := suited(mean)
		fate := fateOf(sys).Fate
		return "{}", fate == system.Chaotic || sys != nil && !sys.Flow && (sys.Len() == 1 || fate == system.Periodic || fate == system.Quasiperiodic)
	},
}

type lyapunov struct{ steps int }

func (l lyapunov) Run(ctx context.Context, env *analysis.Env) (*analysis.Output, error) {
	return eachSubject(ctx, env, "Lyapunov exponent", []string{"lyapunov"}, nil, func(s *subject) error {
		exponent, se, text := s.lyapunov(l.steps)
		if !finite(exponent) {
			s.null(text, "lyapunov")
			s.note("There is no exponent: %s.", text)
			return nil
		}
		s.say("lyapunov", exponent, text)
		s.out.Values[len(s.out.Values)-1].SE = se
		s.add("lyapunov.se", se)
		written := format.Precise(exponent)
		if se > 0 {
			written = format.WithError(exponent, se)
		}
		s.note("The largest exponent is %s %s: %s.", written, s.perTime(), text)
		return nil
	})
}

func (s *subject) perTime() string {
	if s.Flow {
		return "per unit of time"
	}
	return "per step"
}

// lyapunov returns the exponent, its standard error, and what it is of or why it is not finite.
func (s *subject) lyapunov(steps int) (exponent, se float64, text string) {
	a := s.Attractor(s.ctx, s.Start())
	settled := a.Points != nil
	if !settled && (s.Linear() || s.SizeFree()) && a.Fate != system.Faulty && a.Fate != system.Collapsed {
		if exponent = s.steadyGrowth(); finite(exponent) {
			return exponent, 0, "this is the population's own rate of growth, and no sign of chaos"
		}
	}
	if !settled && a.Fault != "" && a.Fate == system.Unsettled {
		return nan, 0, "the population " + a.Fault
	}
	if !settled && len(a.Tail) > 1 {
		var long system.Attractor
		if long, se = s.Lyapunov(s.ctx, a.Tail[len(a.Tail)-1], steps); long.Fate != system.Unsettled || long.Fault != "" {
			a = long
		} else if a.Exponent = long.Exponent; a.Exponent > 5*se && a.Exponent > 1e-4 && a.Fate == system.Quasiperiodic {
			a.Fate = system.Chaotic
		}
	}
	s.warnOfFault(a)
	text = "the population " + s.fate(a)
	switch {
	case a.Fault != "" || a.Fate == system.Unbounded:
		return nan, 0, text
	case math.IsInf(a.Exponent, -1) || settled && !s.Flow && a.Leading() < 1e-15:
		return nan, 0, text + ", and small disturbances vanish altogether, so the exponent is minus infinity"
	case !finite(a.Exponent):
		return nan, 0, text + ", where the model has no finite slope"
	case settled && a.Margin(a.Eigenvalues[0]) > system.Neutral:
		text += ", which is unstable: the start falls exactly on it, and any other would leave"
	}
	return a.Exponent, se, text
}

// steadyGrowth returns the exponent of a system whose slopes do not change with its size.
func (s *subject) steadyGrowth() float64 {
	rate := nan
	if s.Linear() {
		rate = s.Stability(s.Start()).Leading()
	} else if g, ok := s.RareGrowth(); ok {
		rate = g.Rate
	}
	if s.Flow {
		return rate
	}
	return math.Log(rate)
}
