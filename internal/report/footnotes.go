package report

import (
	"fmt"
	"slices"
	"strings"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

// maxListed is the most rows that one footnote names.
const maxListed = 8

// footnotes says what a management table leaves out, and what its signs mean.
func footnotes(h *results.Header, columns []column, arms []*results.Arm, t table) []string {
	var shown []int
	for _, c := range columns {
		shown = append(shown, c.metrics...)
	}
	slices.Sort(shown)
	shown = slices.Compact(shown)

	var notes []string
	// Metrics of one variable, such as its mean, minimum and maximum, share their gaps and so a note.
	var remarks []string
	about := map[string][]string{}
	for _, i := range shown {
		for _, remark := range gaps(h, i, arms, t) {
			if about[remark] == nil {
				remarks = append(remarks, remark)
			}
			about[remark] = append(about[remark], h.Metrics[i].Name)
		}
	}
	for _, remark := range remarks {
		notes = append(notes, strings.Join(about[remark], ", ")+": "+remark)
	}
	return append(notes, signs(h, t)...)
}

// gaps describes the steps and replicates in which a metric has no value.
func gaps(h *results.Header, metric int, arms []*results.Arm, t table) []string {
	list := func(describe func(*results.Arm) string) string {
		var items []string
		for row, arm := range arms {
			if s := describe(arm); s != "" && len(arms) == 1 {
				items = append(items, s)
			} else if s != "" {
				items = append(items, s+" for "+rowName(h, t, row))
			}
		}
		if len(items) > maxListed {
			items = append(items[:3], "and so on in "+format.Count(len(items)-3)+" more rows")
		}
		return strings.Join(items, "; ")
	}

	var remarks []string
	if steps := list(func(arm *results.Arm) string {
		if arm.Undefined == nil || arm.Undefined[metric] == 0 {
			return ""
		}
		return format.Count(arm.Undefined[metric])
	}); steps != "" {
		remarks = append(remarks, "steps with an undefined value are left out ("+steps+").")
	}

	first := h.Metrics[metric].Kind == "first"
	replicates := list(func(arm *results.Arm) string {
		switch s := arm.Summary[metric]; {
		case s.N >= int64(h.Replicates):
			return ""
		case first && h.Random:
			return definedShare(h, s)
		case first:
			return "never"
		default:
			return format.Count(s.N) + " of " + format.Count(h.Replicates)
		}
	})
	switch {
	case replicates == "":
	case first && h.Random:
		remarks = append(remarks, "counts only the replicates in which it happened ("+replicates+").")
	case first:
		remarks = append(remarks, "has a value only if it happened ("+replicates+").")
	default:
		remarks = append(remarks, "counts only the replicates in which it has a value ("+replicates+").")
	}
	return remarks
}

// rowName joins the labels of a row, as in "habitat=0.5 feedback".
func rowName(h *results.Header, t table, row int) string {
	parts := slices.Clone(t.Rows[row][:t.labels])
	for i, name := range h.Swept {
		parts[i] = name + "=" + parts[i]
	}
	return strings.Join(parts, " ")
}

// signs explains the notation that a table's cells use.
func signs(h *results.Header, t table) []string {
	uses := func(sign string) bool {
		return h.Random && slices.ContainsFunc(t.Rows, func(row []string) bool {
			return slices.ContainsFunc(row[t.labels:], func(cell string) bool { return strings.Contains(cell, sign) })
		})
	}
	probabilities := slices.ContainsFunc(h.Metrics, func(m results.Metric) bool { return m.Probability || m.Kind == "first" })
	var notes []string
	if len(h.Columns) == 0 && uses("(") {
		notes = append(notes, "Each value is the mean over the replicates. In brackets is the range that holds 95% of them.")
	}
	if probabilities && uses(" ± ") {
		notes = append(notes, "± is one Monte Carlo standard error.")
	}
	for _, bound := range [][3]string{{"<", "none", "upper"}, {">", "all", "lower"}} {
		if probabilities && uses(bound[0]+" ") {
			notes = append(notes, fmt.Sprintf("%s means that it happened in %s of the replicates; the figure is the 95%% %s bound.",
				bound[0], bound[1], bound[2]))
		}
	}
	return notes
}

// withoutRepeats keeps a note that several tables share only under the last of them, if it explains
// notation. A note about a table's own rows stays where it is.
func withoutRepeats(h *results.Header, tables []table) []table {
	var shared []string
	for i, t := range tables {
		own := len(t.Notes) - len(signs(h, t))
		for _, note := range t.Notes[own:] {
			if !slices.Contains(shared, note) {
				shared = append(shared, note)
			}
		}
		tables[i].Notes = t.Notes[:own]
	}
	if last := len(tables) - 1; last >= 0 {
		tables[last].Notes = append(tables[last].Notes, shared...)
	}
	return tables
}

// settings says in one line what was simulated.
func settings(h *results.Header) string {
	if !h.Simulated {
		return ""
	}
	s := plural(h.Steps, "step")
	if h.Continuous {
		s += " of length " + format.Setting(h.StepLength)
	}
	if h.BurnIn > 0 {
		s += " (" + format.Count(h.BurnIn) + " of burn-in)"
	}
	if !h.Random {
		return s + ", without random draws"
	}
	s = fmt.Sprintf("%s of %s, seed %d", plural(h.Replicates, "replicate"), s, h.Seed)
	if h.LatinHypercube {
		s += "; a Latin hypercube, so the standard errors, which assume independent replicates, tend to be too large"
	}
	return s
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return format.Count(n) + " " + noun
}

func title(h *results.Header) string {
	if h.Title != "" {
		return h.Title
	}
	return h.Name
}
