package vpa

import (
	"fmt"
	"math"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/results"
)

// A retrospective holds the analyses that end 1, 2, … years early.
type retrospective struct {
	peels []*history
	// rho is Mohn's ρ for each total: the mean relative difference between a shortened analysis in
	// its last year and the full analysis in that year.
	rho []float64
}

func (a *cohortAnalysis) retrospect(set settings, full *history, out *analysis.Output) retrospective {
	if a.peels == 0 {
		return retrospective{}
	}
	r, reason := retrospective{rho: make([]float64, len(full.totals))}, undetermined
	for peel := 1; peel <= a.peels; peel++ {
		last := len(a.catch.years) - 1 - peel
		h, err := a.reconstruct(set, last+1)
		if err != nil {
			reason = fmt.Sprintf("when the catches end in %g, %v", a.catch.years[last], errNoTerminalF)
			out.Warnings = append(out.Warnings, "vpa: "+reason)
			for i := range r.rho {
				r.rho[i] = math.NaN()
			}
			continue
		}
		r.peels = append(r.peels, h)
		for i, t := range full.totals {
			r.rho[i] += (h.totals[i].values[last]/t.values[last] - 1) / float64(a.peels)
		}
	}
	for i, t := range full.totals {
		if name := "vpa.mohn_rho[" + t.name + "]"; math.IsNaN(r.rho[i]) {
			out.Null(results.Key{}, name, reason)
		} else {
			out.Add(results.Key{}, name, r.rho[i], "")
		}
	}
	return r
}
