package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/format"
	"example.com/redd/internal/report/plots"
	"example.com/redd/internal/results"
)

// maxCharts bounds the charts of one chapter, so that a large study still gives a small page.
const maxCharts = 64

// z95 is the half-width of a 95% interval, in standard errors.
const z95 = 1.959964

// figure is one chart, or several small panels under one title.
type figure struct {
	title, caption string
	charts         []results.Chart
}

func single(c results.Chart) figure { return figure{c.Title, c.Caption, []results.Chart{c}} }

func (f figure) pictures() []plots.Picture {
	draw := plots.Panel
	if len(f.charts) == 1 {
		draw = plots.Draw
	}
	pictures := make([]plots.Picture, len(f.charts))
	for i := range f.charts {
		pictures[i] = draw(&f.charts[i])
	}
	return pictures
}

// chapter is a titled part of the report.
type chapter struct {
	title   string
	notes   []string
	tables  []table
	figures []figure

	charts, omitted int
}

// add appends the figure that build makes, of about size charts, unless the chapter is full.
func (c *chapter) add(size int, build func() figure) {
	if c.charts > 0 && c.charts+size > maxCharts {
		c.omitted++
		return
	}
	f := build()
	if len(f.charts) > maxCharts {
		f.caption += fmt.Sprintf(" Only the first %d of %d panels are drawn.", maxCharts, len(f.charts))
		f.charts = f.charts[:maxCharts]
	}
	if len(f.charts) > 0 {
		c.figures, c.charts = append(c.figures, f), c.charts+size
	}
}

// chapters returns all that there is to show of a run, but for its management tables.
func chapters(run *results.Run) []chapter {
	all := []chapter{metricSweeps(run), analysisSweeps(run), tradeOffs(run)}
	for _, s := range run.Sections {
		c := chapter{title: s.Title, notes: slices.Clone(s.Notes)}
		for _, g := range s.Grids {
			c.tables = append(c.tables, plain(g))
		}
		for _, chart := range s.Charts {
			c.add(1, func() figure { return single(chart) })
		}
		all = append(all, c)
	}
	all = append(all, events(run), courses(run))
	for i, c := range all {
		if c.omitted > 0 {
			all[i].notes = append(c.notes, "To keep this page small, "+plural(c.omitted, "more figure")+" of this kind went undrawn. The result files hold all the values.")
		}
	}
	return slices.DeleteFunc(all, func(c chapter) bool { return len(c.notes)+len(c.tables)+len(c.figures) == 0 })
}

// series is one of the things that a figure compares.
type series struct {
	name   string // empty if it is the only one and the scenario does not name it
	colour results.Colour
	key    results.Key // at the first sweep point
}

// comparison is what one figure shows side by side: the policies of a case, or the cases
// themselves if there is only one policy.
type comparison struct {
	where  string // the case, if a title must name it
	series []series
}

func comparisons(h *results.Header) []comparison {
	if len(h.Policies) == 1 && len(h.Cases) > 1 {
		var c comparison
		for i, name := range h.Cases {
			c.series = append(c.series, series{name, results.Hue(i), results.Key{Case: name, Policy: h.Policies[0]}})
		}
		return []comparison{c}
	}
	var all []comparison
	for _, caseName := range h.Cases {
		var c comparison
		if declared(h.Cases) {
			c.where = caseName
		}
		for _, policy := range h.Policies {
			s := series{colour: h.PolicyColour(policy), key: results.Key{Case: caseName, Policy: policy}}
			if declared(h.Policies) {
				s.name = policy
			}
			c.series = append(c.series, s)
		}
		all = append(all, c)
	}
	return all
}

func (c comparison) title(subject string) string {
	if c.where == "" {
		return subject
	}
	return subject + " (case " + c.where + ")"
}

// armAt returns the arm with the given key. One that the run lacks is nil.
func armAt(run *results.Run, k results.Key) *results.Arm {
	i := (k.Point*len(run.Cases)+slices.Index(run.Cases, k.Case))*len(run.Policies) + slices.Index(run.Policies, k.Policy)
	if i >= len(run.Arms) || run.Arms[i].Key != k {
		return nil
	}
	return &run.Arms[i]
}

// heldAt names the first sweep point's values of the parameters that a figure does not vary.
func heldAt(h *results.Header, varied ...int) string {
	var held []string
	for i, name := range h.Swept {
		if !slices.Contains(varied, i) {
			held = append(held, name+" = "+format.Setting(h.Points[0][i]))
		}
	}
	if len(held) == 0 {
		return ""
	}
	return " Shown for " + strings.Join(held, ", ") + "."
}

// interval returns the 95% interval of a metric's mean that is due to the number of replicates.
func interval(m results.Metric, s results.Stats) (low, high float64) {
	if m.Probability {
		return wilson(s.Mean, float64(s.N))
	}
	return s.Mean - z95*s.SE, s.Mean + z95*s.SE
}

// wilson returns the 95% score interval of a share p of n. Unlike p ± 1.96 se, it holds for rare events.
func wilson(p, n float64) (low, high float64) {
	const zz = z95 * z95
	centre, half := (n*p+zz/2)/(n+zz), z95*math.Sqrt(n*p*(1-p)+zz/4)/(n+zz)
	return max(0, centre-half), min(centre+half, 1)
}

// metricAxis labels an axis that carries a metric's mean, in the words of the management table if it has any.
func metricAxis(h *results.Header, metric int) results.Axis {
	m := h.Metrics[metric]
	label, remarks := m.Name, []string{}
	for _, c := range h.Columns {
		if len(c.Parts) > 0 && c.Parts[0] == (results.Part{Metric: metric, Statistic: "mean"}) {
			if label = c.Heading; !strings.EqualFold(label, m.Name) {
				remarks = append(remarks, m.Name)
			}
			break
		}
	}
	switch {
	case !h.Random:
	case m.Probability:
		remarks = append(remarks, "probability")
	case m.Kind == "first":
		remarks = append(remarks, "mean where it happened")
	default:
		remarks = append(remarks, "mean")
	}
	if len(remarks) > 0 {
		label += " (" + strings.Join(remarks, ", ") + ")"
	}
	return results.Axis{Label: label, Percent: m.Percent, Zero: m.Probability}
}
