package linear

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

const (
	title = "Linear analysis"
	// mostPrinted is the size of the largest matrix that is printed whole, and mostRows the length of a list of entries.
	mostPrinted = 20
	mostRows    = 20
	mostStages  = 120 // in the table by stage
)

// table is a grid of results, with what their texts say as its notes.
type table struct {
	results.Grid
	f *findings
}

func (f *findings) table(title string, header ...string) *table {
	return &table{results.Grid{Title: title, Header: header}, f}
}

func (t *table) note(text string) {
	if text != "" && !slices.Contains(t.Notes, format.Sentence(text)) {
		t.Notes = append(t.Notes, format.Sentence(text))
	}
}

func (t *table) cell(name string) string {
	v, _ := t.f.get(name)
	t.note(v.Text)
	return format.Number(v.Value)
}

// entry writes a number of a matrix, whose zeros should not hide its pattern.
func entry(x float64) string {
	if x == 0 {
		return "0"
	}
	if short := format.Setting(x); len(short) <= 7 {
		return short
	}
	return format.Number(x)
}

func (f *findings) section() results.Section {
	s := results.Section{Title: title, Notes: slices.Clone(f.notes), Charts: f.charts()}
	if f.caveat != "" {
		s.Notes = append(s.Notes, format.Sentence(f.caveat))
	}
	small := len(f.names) <= mostPrinted
	if small {
		s.Grids = append(s.Grids, f.matrix("Projection matrix (row = to, column = from)", f.a, entry))
	}
	s.Grids = append(s.Grids, f.summary(), f.byStage())
	if f.checkSurvival() == nil {
		s.Grids = append(s.Grids, f.lifeExpectancies())
	}
	switch {
	case f.sensitivity != nil && small:
		s.Grids = append(s.Grids, f.matrix("Sensitivity of λ to each entry", f.sensitivity, format.Number),
			f.matrix("Elasticity of λ to each entry", f.elasticity, format.Number))
	case f.sensitivity != nil:
		s.Grids = append(s.Grids, f.mostElastic())
	}
	if f.parameterValues != nil {
		s.Grids = append(s.Grids, f.byParameter())
	}
	if f.eigenvalues != nil {
		s.Grids = append(s.Grids, f.modes())
	}
	return s
}

func (f *findings) matrix(title string, m *mat.Dense, write func(float64) string) results.Grid {
	g := results.Grid{Title: title, Header: slices.Concat([]string{""}, f.names)}
	for to, name := range f.names {
		row := []string{name}
		for _, x := range m.RawRowView(to) {
			row = append(row, write(x))
		}
		g.Rows = append(g.Rows, row)
	}
	return g
}

func (f *findings) summary() results.Grid {
	t := f.table("Growth", "", "value")
	for _, row := range []struct {
		name, label string
		// optional rows are left out where they do not exist.
		optional bool
	}{
		{"lambda", "λ, growth per step", false},
		{"growth_rate", "log λ", true},
		{"stochastic_growth", "stochastic growth rate, log λs", false},
		{"stochastic_growth.tuljapurkar", "Tuljapurkar's approximation to it", false},
		{"stochastic_lambda", "λs", true},
		{"R0", "R0, growth per generation", false},
		{"generation_time", "generation time, log R0 / log λ", false},
		{"generation_time.mean_age", "mean age of parents", true},
		{"elasticity.survival", "elasticity to all survival", true},
		{"elasticity.fecundity", "elasticity to all births", true},
		{"damping_ratio", "damping ratio", false},
		{"oscillation_period", "period of oscillation", true},
		{"reactivity", "reactivity of the starting state", true},
		{"reactivity.lower", "reactivity, least", true},
		{"reactivity.upper", "reactivity, greatest", true},
		{"inertia", "inertia of the starting state", true},
		{"inertia.lower", "inertia, least", true},
		{"inertia.upper", "inertia, greatest", true},
		{"irreducible", "irreducible", true},
		{"primitive", "primitive", true},
	} {
		v, ok := f.get(row.name)
		if !ok || row.optional && math.IsNaN(v.Value) {
			continue
		}
		cell := format.Precise(v.Value)
		switch {
		case math.IsNaN(v.Value):
			t.note(v.Text)
		case v.SE > 0:
			cell = format.WithError(v.Value, v.SE)
			t.note("± is the Monte Carlo standard error")
		case row.name == "irreducible" || row.name == "primitive":
			cell = []string{"no", "yes"}[int(v.Value)]
			t.note(v.Text)
		}
		t.Rows = append(t.Rows, []string{row.label, cell})
	}
	if f.root != nil && f.noVectors != nil {
		t.note("there are no sensitivities: " + f.noVectors.Error())
	}
	return t.Grid
}

// stageRows fills a table with one row for each stage and one column for each result.
func (t *table) stageRows(names ...string) results.Grid {
	stages := t.f.names
	for _, stage := range stages[:min(len(stages), mostStages)] {
		row := []string{stage}
		for _, name := range names {
			row = append(row, t.cell(indexed(name, stage)))
		}
		t.Rows = append(t.Rows, row)
	}
	t.noteRest(len(stages), "stages")
	return t.Grid
}

func (t *table) noteRest(all int, what string) {
	if all > len(t.Rows) {
		t.note(fmt.Sprintf("these are the first %d of %s %s; the results hold all", len(t.Rows), format.Count(all), what))
	}
}

func (f *findings) byStage() results.Grid {
	return f.table("Stages", "stage", "stable share", "reproductive value").stageRows("stable_stage", "reproductive_value")
}

func (f *findings) lifeExpectancies() results.Grid {
	t := f.table("Life expectancy, in steps", "stage")
	var names []string
	for _, c := range conventions {
		t.Header, names = append(t.Header, c.heading), append(names, c.name)
	}
	t.Header = append(t.Header, "variance")
	return t.stageRows(append(names, varianceName)...)
}

func (f *findings) mostElastic() results.Grid {
	g := results.Grid{Title: "Entries with the largest elasticities", Header: []string{"entry", "value", "sensitivity", "elasticity"}}
	for _, e := range f.largest(f.elasticity) {
		g.Rows = append(g.Rows, []string{f.names[e.from] + " → " + f.names[e.to],
			entry(f.a.At(e.to, e.from)), format.Number(f.sensitivity.At(e.to, e.from)), format.Number(f.elasticity.At(e.to, e.from))})
	}
	return g
}

func (f *findings) byParameter() results.Grid {
	t := f.table("Parameters", "parameter", "value", "sensitivity", "elasticity")
	for _, p := range f.parameterValues[:min(len(f.parameterValues), mostStages)] {
		t.Rows = append(t.Rows, []string{p.name, entry(p.value), t.cell(indexed("sensitivity", p.name)), t.cell(indexed("elasticity", p.name))})
	}
	t.noteRest(len(f.parameterValues), "parameters")
	return t.Grid
}

func (f *findings) modes() results.Grid {
	t := f.table("Eigenvalues", "k", "eigenvalue", "modulus")
	first, decomposed := f.get("coefficient[1].real")
	if decomposed = decomposed && !math.IsNaN(first.Value); decomposed {
		t.Header = append(t.Header, "coefficient in the starting state")
	}
	t.note(first.Text)
	for k, z := range f.eigenvalues[:min(len(f.eigenvalues), mostRows)] {
		row := []string{format.Count(k + 1), format.Complex(z), format.Precise(cmplx.Abs(z))}
		if decomposed {
			re, _ := f.get(fmt.Sprintf("coefficient[%d].real", k+1))
			im, _ := f.get(fmt.Sprintf("coefficient[%d].imag", k+1))
			row = append(row, format.Complex(complex(re.Value, im.Value)))
		}
		t.Rows = append(t.Rows, row)
	}
	t.noteRest(len(f.eigenvalues), "eigenvalues")
	return t.Grid
}
