package decide

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/decide/estimate"
	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/tally"
)

// Limits on what is shown to a person. The result files hold the rest.
const (
	MostRows   = 60
	MostCharts = 6
	mostListed = 8
)

// Show writes an estimate with its interval, to as many decimals as the interval's width is worth.
// With percent it writes hundredths, followed by the unit.
func Show(e estimate.Estimate, percent bool, unit string) string {
	if math.IsNaN(e.Value) {
		return format.Dash
	}
	if percent {
		e.Value, e.Low, e.High = 100*e.Value, 100*e.Low, 100*e.High
	} else {
		unit = ""
	}
	width := e.High - e.Low
	switch {
	case estimate.Same(e.Low, e.High):
		return format.Number(e.Value) + unit
	case !tally.Finite(width):
		return format.Number(e.Value) + unit + " (too few replicates)"
	}
	const mostDecimals = 7
	decimals := max(0, int(math.Ceil(-math.Log10(width/4))))
	write := func(x float64) string {
		if x == 0 {
			return "0"
		}
		if decimals > mostDecimals {
			return format.Number(x)
		}
		return format.Fixed(x, decimals)
	}
	return write(e.Value) + unit + " (" + format.Range(write(e.Low), write(e.High)) + ")"
}

// Percent reports whether the quantity is shown as a percentage.
func (q Quantity) Percent(h *results.Header) bool { return h.Metrics[q.Metric].Percent }

// Label names the goal's quantity, with its case if there are several.
func (g Goal) Label(h *results.Header) string {
	if len(h.Cases) > 1 {
		return g.Name + " in " + h.Cases[g.Case]
	}
	return g.Name
}

// Axis labels an axis that carries the goal's quantity.
func (g Goal) Axis(h *results.Header) results.Axis {
	label := g.Label(h)
	if g.Sense == Lower {
		label += " (lower is better)"
	} else {
		label += " (higher is better)"
	}
	return results.Axis{Label: label, Percent: g.Percent(h)}
}

// Dot returns a point with the intervals of its two estimates.
func Dot(x, y estimate.Estimate, colour results.Colour) results.Points {
	one := func(v float64) []float64 { return []float64{v} }
	return results.Points{
		X: one(x.Value), XLow: one(x.Low), XHigh: one(x.High),
		Y: one(y.Value), YLow: one(y.Low), YHigh: one(y.High), Colour: colour,
	}
}

// List joins names as "a, b and c", and counts those past the first few.
func List(names []string) string {
	if len(names) > mostListed {
		names = append(slices.Clone(names[:mostListed-1]), format.Count(len(names)-mostListed+1)+" more")
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}

// Cut shortens a long grid, and says where the rest is.
func Cut(g results.Grid, table string) results.Grid {
	if len(g.Rows) > MostRows {
		g.Notes = append(g.Notes, fmt.Sprintf("These are the first %d of %s rows. All of them are in %s.parquet.", MostRows, format.Count(len(g.Rows)), table))
		g.Rows = g.Rows[:MostRows]
	}
	return g
}

// Shown reports whether a sweep point gets sections of its own.
func Shown(env *analysis.Env, point int) bool {
	return env.Shown(scenario.Arm{Key: results.Key{Point: point}})
}

// Settings returns the swept values at a point, each as name=value.
func Settings(h *results.Header, point int) []string {
	settings := make([]string, len(h.Swept))
	for i, name := range h.Swept {
		settings[i] = name + "=" + format.Setting(h.Points[point][i])
	}
	return settings
}

// Title adds the labels that tell a section from its fellows, if there are any.
func Title(title string, labels ...string) string {
	if len(labels) == 0 {
		return title
	}
	return title + " (" + strings.Join(labels, ", ") + ")"
}

// IntervalNotes says what the intervals in a grid mean, if it has any.
func IntervalNotes(env *analysis.Env) []string {
	if !env.Header.Random {
		return nil
	}
	notes := []string{fmt.Sprintf("In brackets is the 95%% interval that is due to running only %s replicates. It does not cover errors in the model.",
		format.Count(env.Header.Replicates))}
	if env.Scenario.Simulation.LatinHypercube {
		notes = append(notes, "The intervals treat the replicates as independent. Those of a Latin hypercube are spread more evenly, so the intervals tend to be too wide.")
	}
	return notes
}

// FirstPointNote tells the reader of a large sweep that only its first point is shown in full.
func FirstPointNote(env *analysis.Env, table string) []string {
	if points := len(env.Header.Points); !Shown(env, points-1) {
		return []string{fmt.Sprintf("This is the first of %s sweep points. All of them are in %s.parquet.", format.Count(points), table)}
	}
	return nil
}

// GapNote says that an estimate leaves out replicates, or returns "".
func GapNote(h *results.Header, label string, e estimate.Estimate) string {
	if e.N == h.Replicates || e.N == 0 {
		return ""
	}
	return fmt.Sprintf("%s counts only the %s of %s replicates in which it has a value.", label, format.Count(e.N), format.Count(h.Replicates))
}

// NeverNotes says how an event that never came is counted, if the quantity is the step of one.
func (q Quantity) NeverNotes(h *results.Header) []string {
	m := h.Metrics[q.Metric]
	if m.Kind != "first" {
		return nil
	}
	return []string{fmt.Sprintf("Here %s counts as %s, the step after its last, in a replicate in which it never happened.", m.Name, format.Count(m.To+1))}
}

// AddNotes appends those of the notes that are not there yet.
func AddNotes(to []string, notes ...string) []string {
	for _, note := range notes {
		if !slices.Contains(to, note) {
			to = append(to, note)
		}
	}
	return to
}
