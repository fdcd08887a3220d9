package risk

import (
	"context"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/format"
	"example.com/redd/internal/model"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// fromSimulation reads the risk off the steps at which a metric's condition first holds.
type fromSimulation struct {
	options Options
	pos     diag.Pos
	metric  int
	// The present is the step origin, which follows any burn-in, and the metric covers steps more.
	origin, steps int
	stepLength    float64
	found         map[results.Key]*analysis.Output
}

func readSimulated(s *scenario.Scenario, n *yamldoc.Node, options Options, errs *diag.List) analysis.Analysis {
	name := n.Get("extinction")
	if n.Get("threshold") != nil {
		errs.Addf(n.KeyPos("threshold"), "threshold belongs with counts: in a simulation, the metric's condition says what extinction is")
	}
	if !name.Is(yamldoc.Scalar) {
		return nil
	}
	if s.Simulation == nil {
		errs.Addf(name.Pos, "there is no simulation to read extinction times from").Hintf("add simulation: {steps: 100}")
		return nil
	}
	index := s.Metric(name.Text, name.Pos, errs)
	if index < 0 {
		return nil
	}
	m := s.Metrics[index]
	if m.Kind != "first" && m.Kind != "ever" {
		errs.Addf(name.Pos, "%q is a %s metric, which does not say when a population dies out", m.Name, m.Kind).
			Hintf("name a metric such as {first: N < 1}")
	}
	origin := max(m.From-1, 0)
	return &fromSimulation{
		options: options, pos: name.Pos, metric: index, origin: origin, steps: m.To - origin,
		stepLength: shape.Float(n.Get("years_per_step"), s.Simulation.Time(1)),
		found:      map[results.Key]*analysis.Output{},
	}
}

// stepsWithin returns how many whole steps end within the time t, forgiving rounding.
func (a *fromSimulation) stepsWithin(t float64) float64 { return math.Floor(t/a.stepLength + 1e-9) }

func (a *fromSimulation) settle(s *analysis.Settler) Question {
	q := a.options.Settle(s)
	if a.options.horizons == nil {
		q.Horizons = []float64{math.Round(float64(a.steps)*a.stepLength*1e9) / 1e9}
	}
	if needed := a.stepsWithin(q.Longest()); needed > float64(a.steps) {
		s.Errs.Addf(a.pos, "the risk is wanted %s ahead, which takes %s steps, but this metric covers only %s",
			format.Setting(q.Longest()), format.Setting(needed), format.Count(a.steps)).
			Hintf("simulate more steps; criterion E looks %d years ahead", longestHorizon)
	}
	return q
}

func (a *fromSimulation) Validate(s *scenario.Scenario, errs *diag.List) {
	analysis.CheckOptions(s, a.options.Expressions(), a.settle, errs)
}

// Watch answers as each sweep point goes by, since a large study does not keep its extinction times.
func (a *fromSimulation) Watch(env *analysis.Env, simulated []results.Arm) error {
	for i, arm := range env.Scenario.Arms(simulated[0].Point) {
		q, err := analysis.Settle(env.Scenario, arm, a.settle)
		if err != nil {
			return model.InArm(err, arm)
		}
		shares, n := simulated[i].Events[a.metric], float64(len(simulated[i].Replicates[a.metric]))
		curve := func(t float64) Estimate {
			p := shares[a.origin+int(a.stepsWithin(t))]
			if !env.Header.Random {
				return Estimate{p, p, p}
			}
			return binomialShare(p, n, q.Level)
		}
		out := &analysis.Output{}
		q.Answer(out, "risk", curve, "")
		for k := range out.Values {
			v := &out.Values[k]
			switch v.Key = arm.Key; {
			case !env.Header.Random || strings.HasSuffix(v.Name, ".years"):
			case strings.Contains(v.Name, ".probability"):
				// A share of 0 or 1 is no surer than one replicate away from it.
				v.SE = max(math.Sqrt(v.Value*(1-v.Value)/n), 1/n)
			default:
				v.SE = math.NaN()
			}
		}
		if env.Shown(arm) {
			section := results.Section{Title: "Extinction risk in the simulation", Notes: []string{fmt.Sprintf(
				"Extinction is %s. The intervals show only the Monte Carlo error of %s replicates.",
				env.Header.Metrics[a.metric].Expression, format.Count(int(n)))}}
			q.ShowOne(&section, curve)
			out.Sections = append(out.Sections, section)
		}
		a.found[arm.Key] = out
	}
	return nil
}

func (a *fromSimulation) Run(ctx context.Context, env *analysis.Env) (*analysis.Output, error) {
	return env.EachArm(ctx, func(arm scenario.Arm, out *analysis.Output) error {
		out.Append(a.found[arm.Key])
		return nil
	})
}

// binomialShare returns the share p of n replicates with its exact (Clopper-Pearson) interval.
func binomialShare(p, n, level float64) Estimate {
	e, k := Estimate{p, 0, 1}, math.Round(p*n)
	if k > 0 {
		e.Lower = distuv.Beta{Alpha: k, Beta: n - k + 1}.Quantile((1 - level) / 2)
	}
	if k < n {
		e.Upper = distuv.Beta{Alpha: k + 1, Beta: n - k}.Quantile((1 + level) / 2)
	}
	return e
}
