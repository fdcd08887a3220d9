package fit

import (
	"math"
	"slices"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/results"
)

func (c *candidate) addValues(out *analysis.Output, key results.Key) {
	add := func(name string, value float64, reason string) {
		if !math.IsNaN(value) {
			reason = ""
		}
		out.Add(key, "fit."+name, value, reason)
	}
	for i, e := range c.estimates {
		index, open := "["+c.Parameters[i].Name+"]", e.reason
		if !math.IsNaN(e.value) {
			open = "the data set no limit on this side"
		}
		add("estimate"+index, e.value, e.reason)
		add("se"+index, e.se, e.reason)
		add("lower"+index, e.lower, open)
		add("upper"+index, e.upper, open)
	}
	for _, r := range c.correlations {
		add("correlation["+c.Parameters[r.a].Name+","+c.Parameters[r.b].Name+"]", r.value, "")
	}
	add("loglik", c.loglik, c.failure)
	for which, name := range criterionNames {
		value, reason := c.criterion(which)
		add(name, value, reason)
	}
	if c.failure == "" {
		add("converged", 1, "")
		add("parameters", float64(c.dimension), "")
	} else {
		out.Add(key, "fit.converged", 0, c.failure)
		add("parameters", nan, c.failure)
	}
	add("observations", float64(c.observations), "")
	add("censored", float64(c.censored), "")
	add("certain", float64(c.certain), "")
	add("missing", float64(c.missing), "")
	add("early", float64(c.early), "")
	for stage, s := range c.Stages {
		if c.Drawn(stage) {
			r, _ := c.autocorrelation(stage)
			add("autocorrelation["+s.Name+"]", r, "there are too few residuals")
		}
	}
}

// autocorrelation returns the correlation of a stage's successive residuals, and the number of pairs.
func (s *solution) autocorrelation(stage int) (r float64, pairs int) {
	var product, earlier, later float64
	for i := 1; i < len(s.transitions[stage]); i++ {
		if a, b := s.transitions[stage][i-1].residual, s.transitions[stage][i].residual; !math.IsNaN(a + b) {
			product, earlier, later, pairs = product+a*b, earlier+a*a, later+b*b, pairs+1
		}
	}
	if pairs < 3 {
		return nan, pairs
	}
	return product / math.Sqrt(earlier*later), pairs
}

// ranking compares candidates by each criterion.
type ranking [len(criterionNames)][]place

type place struct {
	delta, weight, rank float64
	reason              string // why they are NaN
}

// sameData reports whether the candidates have likelihoods of the same stages.
func sameData(candidates []*candidate) bool {
	return !slices.ContainsFunc(candidates, func(c *candidate) bool {
		for stage := range c.Stages {
			if c.Drawn(stage) != candidates[0].Drawn(stage) {
				return true
			}
		}
		return false
	})
}

func rank(candidates []*candidate) (r ranking) {
	same := sameData(candidates)
	for which := range r {
		places, best, total := make([]place, len(candidates)), math.Inf(1), 0.0
		for i, c := range candidates {
			if places[i].delta, places[i].reason = c.criterion(which); !same {
				places[i] = place{delta: nan, reason: "the cases do not all have a draw for the same stages, so their likelihoods cannot be compared"}
			}
			if places[i].reason == "" {
				best = min(best, places[i].delta)
			}
		}
		for i := range places {
			p := &places[i]
			p.delta -= best
			if p.weight = math.Exp(-p.delta / 2); p.reason == "" {
				total += p.weight
			}
		}
		for i := range places {
			p := &places[i]
			p.weight, p.rank = p.weight/total, 1+0*p.delta
			for _, other := range places {
				if other.delta < p.delta-1e-6 { // one model written in two ways ties
					p.rank++
				}
			}
		}
		r[which] = places
	}
	return r
}

func (r ranking) addValues(out *analysis.Output, key results.Key, candidate int) {
	for which, name := range criterionNames {
		p := r[which][candidate]
		out.Add(key, "fit."+name+".rank", p.rank, p.reason)
		out.Add(key, "fit."+name+".delta", p.delta, p.reason)
		out.Add(key, "fit."+name+".weight", p.weight, p.reason)
	}
}

// residualTable lists every observation that was fitted, with its forecast.
func (a *fit) residualTable() results.Table {
	table := results.Table{Name: "fitted", Fields: []results.Field{{Name: "stage", Texts: []string{}}}}
	for _, name := range []string{"time", "observed", "forecast", "lower", "upper", "residual"} {
		table.Fields = append(table.Fields, results.Field{Name: name, Numbers: []float64{}})
	}
	for _, c := range a.candidates {
		for stage, transitions := range c.transitions {
			for step, t := range transitions {
				if math.IsNaN(t.median) {
					continue
				}
				table.Keys, table.Fields[0].Texts = append(table.Keys, c.arm.Key), append(table.Fields[0].Texts, c.Stages[stage].Name)
				for i, x := range []float64{a.data.times[step+1], a.data.columns[stage].values[step+1], t.median, t.low, t.high, t.residual} {
					table.Fields[i+1].Numbers = append(table.Fields[i+1].Numbers, x)
				}
			}
		}
	}
	return table
}
