package dynamics

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/redd/internal/format"
	"example.com/redd/internal/model"
	"example.com/redd/internal/results"
)

// The most that is shown to a person. The results hold everything.
const (
	mostColumns  = 16 // equilibria or cycles
	mostDetailed = 3  // equilibria whose matrices are shown
	mostRows     = 40
	mostPrinted  = 8 // stages in a printed matrix
)

func (s *subject) showEquilibria(all []*equilibrium, variables []model.Named, parameters []parameter) {
	if len(all) == 0 {
		return
	}
	shown := all[:min(len(all), mostColumns)]
	s.grid(s.states(shown, variables))
	s.grid(s.stabilities(shown))
	if len(shown) < len(all) {
		s.note("The first %d are shown. All are in analysis.parquet.", len(shown))
	}
	// The stable ones matter most, and an empty one has nothing more to tell.
	detailed := slices.DeleteFunc(slices.Clone(shown), func(e *equilibrium) bool { return s.extinct(e.x) || !e.decided })
	slices.SortStableFunc(detailed, func(a, b *equilibrium) int { return int(flag(b.stable) - flag(a.stable)) })
	for _, e := range detailed[:min(len(detailed), mostDetailed)] {
		if s.Len() > 1 && s.Len() <= mostPrinted {
			s.grid(s.jacobian(e))
		}
		if g := s.sensitivities(e, parameters); e.stable && len(g.Rows) > 0 {
			s.grid(g)
		}
	}
}

func (s *subject) states(all []*equilibrium, variables []model.Named) results.Grid {
	g := results.Grid{Header: []string{"equilibrium"}}
	for _, e := range all {
		g.Header = append(g.Header, strconv.Itoa(e.number))
	}
	row := func(label string, value func(*equilibrium) float64) {
		cells := []string{label}
		for _, e := range all {
			cells = append(cells, format.Precise(value(e)))
		}
		g.Rows = append(g.Rows, cells)
	}
	for i := range min(s.Stages(), mostRows) {
		row(s.name(i), func(e *equilibrium) float64 { return e.x[i] })
	}
	if s.Stages() > 1 {
		row("all stages", func(e *equilibrium) float64 { return s.Total(e.x) })
	}
	for i, v := range variables[:min(len(variables), mostRows)] {
		row(v.Name, func(e *equilibrium) float64 { return e.values[i] })
	}
	if max(s.Stages(), len(variables)) > mostRows {
		g.Notes = []string{fmt.Sprintf("At most %d stages and %d variables are shown.", mostRows, mostRows)}
	}
	return g
}

func (s *subject) stabilities(all []*equilibrium) results.Grid {
	g := results.Grid{Title: "Stability", Header: []string{"equilibrium", "kind", "spectral radius", "leading eigenvalues", "Jury's conditions"}}
	if s.Flow {
		g.Header = []string{"equilibrium", "kind", "largest real part", "leading eigenvalues"}
	}
	for _, e := range all {
		cells := []string{strconv.Itoa(e.number), e.kind, format.Dash, format.Dash, format.Dash}
		if e.decided {
			cells[2], cells[3], cells[4] = format.Precise(e.Leading()), leadingEigenvalues(e.Eigenvalues), failures(jury(e.Stability))
		}
		if !s.Flow && strings.Contains(cells[4], "h(") {
			g.Notes = []string{"Here h is the characteristic polynomial of the Jacobian."}
		}
		g.Rows = append(g.Rows, cells[:len(g.Header)])
	}
	return g
}

// leadingEigenvalues writes the first two real eigenvalues or conjugate pairs.
func leadingEigenvalues(all []complex128) string {
	var parts []string
	for _, z := range all {
		switch {
		case len(parts) == 2:
		case !oscillates(z):
			parts = append(parts, format.Number(real(z)))
		case imag(z) > 0:
			parts = append(parts, format.Number(real(z))+" ± "+format.Number(imag(z))+"i")
		}
	}
	return strings.Join(parts, ", ")
}

func failures(conditions []condition) string {
	if len(conditions) == 0 {
		return format.Dash
	}
	for _, c := range conditions {
		if !(c.value > 0) {
			return "fails " + c.text
		}
	}
	return "all hold"
}

func (s *subject) jacobian(e *equilibrium) results.Grid {
	g := results.Grid{Title: fmt.Sprintf("Jacobian at equilibrium %d (row = to, column = from)", e.number), Header: []string{""}}
	for to := range s.Len() {
		cells := []string{s.name(to)}
		for _, slope := range e.Jacobian.RawRowView(to) {
			cells = append(cells, format.Number(slope))
		}
		g.Header, g.Rows = append(g.Header, s.name(to)), append(g.Rows, cells)
	}
	return g
}

func (s *subject) sensitivities(e *equilibrium, parameters []parameter) results.Grid {
	g := results.Grid{Title: fmt.Sprintf("Sensitivity at equilibrium %d", e.number), Header: []string{"to a change in", "value", "effect on the total", "effect on λ"}}
	for _, entry := range e.entries[:min(len(e.entries), mostRows)] {
		g.Rows = append(g.Rows, []string{entry.arrow, format.Number(entry.value), format.Number(entry.density), format.Number(entry.lambda)})
	}
	if len(e.entries) == 0 {
		g.Header = g.Header[:3]
	} else if len(e.entries) > mostRows {
		g.Notes = []string{fmt.Sprintf("The first %d of %d entries are shown.", mostRows, len(e.entries))}
	}
	for k, slope := range e.responses {
		p := parameters[k]
		g.Rows = append(g.Rows, []string{p.Name, format.Number(p.Value), format.Number(slope), format.Dash}[:len(g.Header)])
	}
	return g
}
