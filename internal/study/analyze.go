package study

import (
	"context"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/linear"
	"example.com/redd/internal/analysis/percapita"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/engine"
	"example.com/redd/internal/model"
	"example.com/redd/internal/results"
	"example.com/redd/internal/sheet"
	"example.com/redd/internal/textfile"
	"example.com/redd/internal/yamldoc"
)

// Analyze runs the analyses that suit the model and those that the scenario declares, without its
// simulation. Declared ones that need the simulation are left out, with a warning.
func (st *Study) Analyze(ctx context.Context, opt engine.Options) (*results.Run, error) {
	s := st.Scenario
	// Reading warns of a file with nothing to run, and points to this very command.
	idle := s.Simulation == nil && len(st.analyses) == 0
	st.Warnings = slices.DeleteFunc(st.Warnings, func(w string) bool { return idle && strings.Contains(w, "runner analyze") })
	declared := len(st.analyses)
	st.analyses = slices.DeleteFunc(st.analyses, func(a analysis.Analysis) bool {
		_, watches := a.(analysis.Watcher)
		return watches
	})
	if len(st.analyses) < declared {
		st.Warnings = append(st.Warnings, "objectives, comparisons, searches and whatever else needs the simulation are left out; runner run gives them")
	}
	if s.Simulation != nil {
		s.Simulation.Precision = nil // finding the replicates for it would simulate
	}
	p, err := st.Prepare(ctx, opt)
	if err != nil {
		return nil, err
	}
	if err := st.addSuited(); err != nil {
		return nil, err
	}
	h := &p.Header
	p.Plan, h.Simulated, h.Random, h.Metrics, h.Columns, h.Recorded = nil, false, false, nil, nil, nil
	return p.Run(ctx, Options{})
}

// addSuited puts the analyses that suit the model, and are not declared, before those that are.
func (st *Study) addSuited() error {
	s := st.Scenario
	var errs diag.List
	var suited []analysis.Analysis
	for _, kind := range kinds {
		if kind.Suits == nil || len(s.Stages) == 0 || s.Root.Get("analysis").Get(kind.Key.Name) != nil {
			continue
		}
		// Each gets a program of its own, since looking at one adds to its graph.
		mean, err := model.Lower(s, s.Arms(0)[0], model.Options{Mean: true})
		if err != nil {
			return err
		}
		if text, ok := kind.Suits(s, mean); ok {
			options := yamldoc.Parse(kind.Key.Name, text, "", &errs)
			kind.Key.Shape.Check(options, kind.Key.Name, &errs)
			a := kind.Read(s, options, &errs)
			if v, ok := a.(analysis.Validator); ok && errs.Len() == 0 {
				v.Validate(s, &errs)
			}
			suited = append(suited, a)
		}
	}
	if st.analyses = append(suited, st.analyses...); len(st.analyses) == 0 {
		st.Warnings = append(st.Warnings, "no analysis suits this scenario, and it declares none that can do without its simulation")
	}
	return errs.Err()
}

// IsTable reports whether a file's name is that of a table, as opposed to a scenario.
func IsTable(file string) bool {
	return slices.Contains([]string{".csv", ".tsv", ".tab", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods"}, strings.ToLower(filepath.Ext(file)))
}

// AnalyzeMatrix analyses the projection matrix in a CSV or xlsx file. births are as in linear.Bare.
func AnalyzeMatrix(file string, opt sheet.Options, births []string) (*results.Run, error) {
	names, rows, err := readMatrix(file, opt)
	if err != nil {
		return nil, err
	}
	out, err := linear.Bare(names, rows, births)
	if err != nil {
		return nil, err
	}
	base, only := filepath.Base(file), []string{results.Default}
	header := results.Header{Name: strings.TrimSuffix(base, filepath.Ext(base)), Cases: only, Policies: only, Points: [][]float64{nil}, StepLength: 1}
	return &results.Run{Header: header, Analysis: out.Values, Sections: out.Sections, Warnings: out.Warnings}, nil
}

// readMatrix returns a square matrix and the names of its stages, which are x[1], x[2], … if it has no labels.
func readMatrix(file string, opt sheet.Options) (names []string, rows [][]float64, err error) {
	whole := diag.Pos{Source: diag.NewSource(file, "")}
	raw, err := textfile.Read(file, sheet.MaxBytes)
	if err != nil {
		return nil, nil, diag.Errorf(diag.Pos{}, "%s", strings.TrimPrefix(err.Error(), file+": "))
	}
	table, err := sheet.Parse(file, raw, opt)
	if err != nil {
		return nil, nil, err
	}
	m, err := table.Matrix()
	if err != nil {
		return nil, nil, err
	}
	n := len(m.Values)
	switch {
	case n == 0:
		return nil, nil, diag.Errorf(whole, "the file holds no numbers")
	case len(m.Values[0]) != n:
		return nil, nil, diag.Errorf(whole, "a projection matrix is square, and this is %d × %d", n, len(m.Values[0])).
			Hintf("give one row and one column for each stage; if there are labels, leave the top left cell empty")
	case n > percapita.MaxStages:
		return nil, nil, diag.Errorf(whole, "the matrix has %d stages, and the limit is %d", n, percapita.MaxStages)
	}
	if names = m.RowNames; names == nil {
		names = m.ColumnNames
	}
	for i := 0; m.RowNames == nil && m.ColumnNames == nil && i < n; i++ {
		names = append(names, "x["+strconv.Itoa(i+1)+"]")
	}
	for i, name := range names {
		if name == "" || slices.Index(names, name) < i {
			return nil, nil, diag.Errorf(whole, "each stage needs a name of its own, and that of stage %d is %q", i+1, name)
		}
	}
	if m, err = m.Arrange(names, names); err != nil {
		return nil, nil, err
	}
	for i, row := range m.Values {
		if j := slices.IndexFunc(row, func(x float64) bool { return x < 0 }); j >= 0 {
			return nil, nil, m.Errorf(i, j, "a rate must be 0 or more, not %s", model.Show(row[j]))
		}
	}
	return names, m.Values, m.Complete()
}
