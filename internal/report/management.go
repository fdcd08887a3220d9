// Package report shows a finished run to a person: as text, as Markdown, as one HTML page, and as
// separate files of plots and tables.
package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

// everyRow is the row limit of a table that is not cut.
const everyRow = math.MaxInt

// casePrefix starts the title of a management table.
const casePrefix = "Case: "

// table is a grid whose first few columns together label a row.
type table struct {
	results.Grid
	labels int
}

// management returns one table for each case, with a row for each policy and sweep point, up to a limit.
func management(run *results.Run, limit int) []table {
	if len(run.Metrics) == 0 {
		return nil
	}
	columns := columnsOf(&run.Header)
	var tables []table
	for _, name := range run.Cases {
		if arms := armsOf(run, name); len(arms) > 0 {
			tables = append(tables, caseTable(&run.Header, columns, arms, limit))
		}
	}
	return tables
}

// armsOf returns the arms of one case, by sweep point and then policy.
func armsOf(run *results.Run, caseName string) []*results.Arm {
	var arms []*results.Arm
	for i := range run.Arms {
		if run.Arms[i].Case == caseName {
			arms = append(arms, &run.Arms[i])
		}
	}
	return arms
}

func caseTable(h *results.Header, columns []column, arms []*results.Arm, limit int) table {
	var t table
	if declared(h.Cases) {
		t.Title = casePrefix + arms[0].Case
	}
	showPolicy := declared(h.Policies) || len(h.Swept) == 0
	t.Header = slices.Clone(h.Swept)
	if showPolicy {
		t.Header = append(t.Header, "Policy")
	}
	t.labels = len(t.Header)
	for _, c := range columns {
		t.Header = append(t.Header, c.heading)
	}

	if len(arms) > limit {
		shown := max(1, limit/len(h.Policies)) * len(h.Policies) // whole sweep points
		if shown < len(arms) {
			t.Notes = append(t.Notes, fmt.Sprintf("These are the first %s of %s rows. All of them are in summary.parquet.",
				format.Count(shown), format.Count(len(arms))))
			arms = arms[:shown]
		}
	}
	for _, arm := range arms {
		row := make([]string, 0, len(t.Header))
		for i := range h.Swept {
			row = append(row, format.Setting(h.Points[arm.Point][i]))
		}
		if showPolicy {
			row = append(row, arm.Policy)
		}
		for _, c := range columns {
			row = append(row, c.cell(arm))
		}
		t.Rows = append(t.Rows, row)
	}
	t.Notes = append(t.Notes, footnotes(h, columns, arms, t)...)
	return t
}

// declared reports whether the scenario names its cases or policies.
func declared(names []string) bool {
	return len(names) > 1 || len(names) == 1 && names[0] != results.Default
}

// column makes one cell of each row of a management table.
type column struct {
	heading string
	metrics []int // those that it shows
	cell    func(*results.Arm) string
}

func columnsOf(h *results.Header) []column {
	var columns []column
	for _, c := range h.Columns {
		columns = append(columns, templateColumn(h, c))
	}
	if len(columns) > 0 {
		return columns
	}
	for i, m := range h.Metrics {
		columns = append(columns, column{m.Name, []int{i}, func(arm *results.Arm) string {
			s := arm.Summary[i]
			if !hasRange(h, m) || s.N < 2 {
				return mean(h, m, s)
			}
			return mean(h, m, s) + " (" + format.Range(beside(s.Mean, m, s.Get("p2_5")), beside(s.Mean, m, s.Get("p97_5"))) + ")"
		}})
		// A sweep has too many rows for a footnote to say how often the event came at all.
		if m.Kind == "first" && h.Random && len(h.Swept) > 0 {
			columns = append(columns, column{heading: m.Name + " happened", cell: func(arm *results.Arm) string {
				return definedShare(h, arm.Summary[i])
			}})
		}
	}
	return columns
}

// hasRange reports whether a metric's spread between replicates is worth showing.
func hasRange(h *results.Header, m results.Metric) bool {
	return h.Replicates > 1 && h.Random && !m.Probability
}

func templateColumn(h *results.Header, c results.Column) column {
	col := column{heading: c.Heading}
	for _, part := range c.Parts {
		if part.Statistic != "" {
			col.metrics = append(col.metrics, part.Metric)
		}
	}
	col.cell = func(arm *results.Arm) string {
		var cell strings.Builder
		defined, lead := len(col.metrics) == 0, math.NaN()
		for _, part := range c.Parts {
			if part.Statistic == "" {
				cell.WriteString(part.Text)
				continue
			}
			m, s := h.Metrics[part.Metric], arm.Summary[part.Metric]
			x := s.Get(part.Statistic)
			defined = defined || !math.IsNaN(x)
			if math.IsNaN(lead) {
				lead = x
			}
			switch {
			case part.Statistic == "n":
				cell.WriteString(format.Count(s.N))
			case part.Statistic == "mean" && m.Probability:
				text := mean(h, m, s)
				if slices.Contains(c.Parts, results.Part{Metric: part.Metric, Statistic: "se"}) {
					text, _, _ = strings.Cut(text, " ± ") // the template places the error itself
				}
				cell.WriteString(text)
			default:
				cell.WriteString(beside(lead, m, x))
			}
		}
		if !defined {
			return format.Dash
		}
		return cell.String()
	}
	return col
}

// mean writes a metric's mean, which for a simulated probability includes its Monte Carlo error.
func mean(h *results.Header, m results.Metric, s results.Stats) string {
	if m.Probability && h.Random {
		return format.Probability(s.Mean, s.N, m.Percent)
	}
	return value(m, s.Mean)
}

func value(m results.Metric, x float64) string {
	if m.Percent {
		return format.Percent(x)
	}
	return format.Number(x)
}

// beside writes x in a cell that starts with lead. Next to a whole number, 39.28 would be false precision.
func beside(lead float64, m results.Metric, x float64) string {
	if a := math.Abs(x); !m.Percent && math.Abs(lead) >= 100 && a >= 10 && a < 100 {
		return format.Fixed(x, 0)
	}
	return value(m, x)
}

// definedShare writes the share of replicates in which a metric has a value.
func definedShare(h *results.Header, s results.Stats) string {
	return format.Probability(float64(s.N)/float64(h.Replicates), int64(h.Replicates), true)
}
