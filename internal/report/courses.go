package report

import (
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

// singleRuns is how many replicates a fan chart shows.
const singleRuns = 3

// courses shows each recorded variable over time.
func courses(run *results.Run) chapter {
	c := chapter{title: "Over time"}
	for v := range run.Recorded {
		for _, comp := range comparisons(&run.Header) {
			if run.Random && run.Replicates > 1 {
				c.add(len(comp.series), func() figure { return fans(run, comp, v) })
			} else {
				c.add(1, func() figure { return paths(run, comp, v) })
			}
		}
	}
	return c
}

// timeChart starts a chart with time along X, and returns the time of each step.
func timeChart(h *results.Header) (results.Chart, []float64) {
	c := results.Chart{X: results.Axis{Label: "Step", Whole: true}}
	length := 1.0
	if h.Continuous {
		c.X, length = results.Axis{Label: "Time"}, h.StepLength
	}
	times := make([]float64, h.Steps+1)
	for t := range times {
		times[t] = float64(t) * length
	}
	if h.BurnIn > 0 {
		c.Rules = []results.Rule{{At: float64(h.BurnIn) * length, Vertical: true}}
	}
	return c, times
}

func timeCaption(h *results.Header) string {
	if h.BurnIn > 0 {
		return " The dotted line is the end of the burn-in." + heldAt(h)
	}
	return heldAt(h)
}

// variableAxis labels the axis of a recorded variable whose typical values are given. It is
// logarithmic if they span so much that most would lie flat on a linear one.
func variableAxis(h *results.Header, v int, typical [][]float64) results.Axis {
	name := h.Recorded[v]
	low, high := extent(typical...)
	return results.Axis{
		Label: name,
		Log:   low > 1e-3 && high > 1e4*low,
		Zero:  low >= 0 && low < 0.7*high,
		Percent: slices.ContainsFunc(h.Metrics, func(m results.Metric) bool {
			return m.Percent && m.Expression == name && slices.Contains([]string{"mean", "min", "max", "final"}, m.Kind)
		}),
	}
}

// extent returns the least and the greatest finite value. Without any, low is above high.
func extent(lists ...[]float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, values := range lists {
		for _, v := range values {
			if math.Abs(v) <= math.MaxFloat64 {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	return low, high
}

func stepsOf(run *results.Run, s series, v int) []results.Stats {
	if arm := armAt(run, s.key); arm != nil && v < len(arm.Steps) {
		return arm.Steps[v]
	}
	return nil
}

func quantile(steps []results.Stats, level float64) []float64 {
	q := slices.Index(results.Levels[:], level)
	values := make([]float64, len(steps))
	for t := range steps {
		values[t] = steps[t].Quantiles[q]
	}
	return values
}

// paths draws the one course of each series in one chart.
func paths(run *results.Run, comp comparison, v int) figure {
	c, times := timeChart(&run.Header)
	var all [][]float64
	for _, s := range comp.series {
		if steps := stepsOf(run, s, v); steps != nil {
			all = append(all, quantile(steps, 0.5))
			c.Lines = append(c.Lines, results.Line{Name: s.name, X: times, Y: all[len(all)-1], Colour: s.colour})
		}
	}
	if all == nil {
		return figure{}
	}
	c.Title, c.Caption, c.Y = comp.title(run.Recorded[v]), timeCaption(&run.Header), variableAxis(&run.Header, v, all)
	return single(c)
}

// fans draws a fan chart for each series, all on the same scale.
func fans(run *results.Run, comp comparison, v int) figure {
	f := figure{title: comp.title(run.Recorded[v])}
	blank, times := timeChart(&run.Header)
	var medians, edges [][]float64
	for _, s := range comp.series {
		steps := stepsOf(run, s, v)
		if steps == nil {
			continue
		}
		c := blank
		c.Title = s.name
		c.Bands = []results.Band{
			{X: times, Low: quantile(steps, 0.025), High: quantile(steps, 0.975), Colour: s.colour},
			{X: times, Low: quantile(steps, 0.25), High: quantile(steps, 0.75), Colour: s.colour},
		}
		for _, course := range armAt(run, s.key).Trajectories {
			if i := slices.Index(course.Names, run.Recorded[v]); i >= 0 && len(c.Lines) < singleRuns {
				c.Lines = append(c.Lines, results.Line{X: times, Y: course.Values[i], Thin: true})
			}
		}
		f.caption = "The heavy line is the median. The bands hold 50% and 95% of the replicates at each step."
		if len(c.Lines) > 0 {
			f.caption += " Thin lines are single replicates."
		}
		medians, edges = append(medians, quantile(steps, 0.5)), append(edges, c.Bands[0].Low, c.Bands[0].High)
		c.Lines = append(c.Lines, results.Line{X: times, Y: medians[len(medians)-1], Colour: s.colour})
		f.charts = append(f.charts, c)
	}
	f.caption += timeCaption(&run.Header)

	y := variableAxis(&run.Header, v, edges)
	// One policy that lets a population explode must not press the others flat.
	low, high := extent(medians...)
	y.Log = variableAxis(&run.Header, v, medians).Log || len(medians) > 1 && low > 1e-3 && high > 30*low && !y.Percent
	y.Min, y.Max = fanLimits(y, edges, medians)
	for i := range f.charts {
		f.charts[i].Y = y
	}
	if len(f.charts) == 1 {
		f.charts[0].Title = f.title
	}
	return f
}

// fanLimits returns limits that hold the bands, with some room for single replicates to leave them.
func fanLimits(y results.Axis, edges, medians [][]float64) (low, high float64) {
	low, high = extent(edges...)
	if y.Log {
		// A band that reaches toward 0 runs off the axis, and does not take it along.
		lowestMedian, _ := extent(medians...)
		if low <= 0 {
			low = lowestMedian
		}
		low = max(low, lowestMedian/100)
		return low / 2, 2 * high
	}
	room := 0.1 * (high - low)
	bottom, top := low-room, high+room
	if y.Zero || low >= 0 && bottom < 0 {
		bottom = 0
	}
	if low >= 0 && high <= 1 {
		top = min(top, 1) // very likely a share
	}
	return bottom, top
}

// events shows, for each ever and first metric, the share of replicates in which it has happened so far.
func events(run *results.Run) chapter {
	c := chapter{title: "Cumulative probability"}
	if !run.Random {
		return c
	}
	for i, m := range run.Metrics {
		if m.Kind == "ever" || m.Kind == "first" {
			for _, comp := range comparisons(&run.Header) {
				c.add(1, func() figure { return eventCurves(run, comp, i) })
			}
		}
	}
	return c
}

func eventCurves(run *results.Run, comp comparison, metric int) figure {
	m := run.Metrics[metric]
	c, times := timeChart(&run.Header)
	times = times[:min(len(times), m.To+1)]
	var never []string
	for _, s := range comp.series {
		arm := armAt(run, s.key)
		if arm == nil || metric >= len(arm.Events) {
			continue
		}
		shares := arm.Events[metric]
		shares = shares[:min(len(shares), m.To+1)] // a flat line after the last step counted would look like safety
		if _, highest := extent(shares); highest <= 0 {
			never = append(never, s.name) // such lines would hide one another along the axis
			continue
		}
		band := results.Band{X: times, Low: make([]float64, len(shares)), High: make([]float64, len(shares)), Colour: s.colour}
		for t := min(m.From, len(shares)); t < len(shares); t++ {
			band.Low[t], band.High[t] = wilson(shares[t], float64(run.Replicates))
		}
		c.Bands = append(c.Bands, band)
		c.Lines = append(c.Lines, results.Line{Name: s.name, X: times, Y: shares, Colour: s.colour})
	}
	if c.Lines == nil {
		return figure{} // the table's bounds say all that there is
	}
	c.Title = comp.title(m.Name)
	c.Y = results.Axis{Label: "Cumulative probability", Percent: true, Zero: true}
	c.Caption = "The share of replicates in which " + m.Name + " has happened so far, with its 95% Monte Carlo interval."
	if m.From > run.BurnIn+1 {
		c.Caption += " It is counted from step " + format.Count(m.From) + "."
	}
	c.Caption += timeCaption(&run.Header)
	if never != nil {
		c.Caption += " It happened in no replicate (" + format.Probability(0, int64(run.Replicates), true) + ") of " + strings.Join(never, ", ") + "."
	}
	return single(c)
}
