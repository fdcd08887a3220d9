package report

import (
	"slices"
	"strings"

	"example.com/redd/internal/results"
)

// maxTradeOffs is how many metrics the first one is set against.
const maxTradeOffs = 2

// tradeOffs sets the policies' leading metric against the next ones. A section that has its own
// trade-off plot knows the objectives, and so takes its place.
func tradeOffs(run *results.Run) chapter {
	c := chapter{title: "Trade-offs"}
	supplied := slices.ContainsFunc(run.Sections, func(s results.Section) bool {
		return slices.ContainsFunc(s.Charts, func(c results.Chart) bool { return strings.HasPrefix(c.Title, "Trade-off") })
	})
	if supplied || len(run.Policies) < 2 {
		return c
	}
	for _, comp := range comparisons(&run.Header) {
		metrics := slices.DeleteFunc(headlineMetrics(&run.Header), func(m int) bool { return !differs(run, comp, m) })
		for i := 1; i < min(len(metrics), 1+maxTradeOffs); i++ {
			c.add(1, func() figure { return tradeOff(run, comp, metrics[0], metrics[i]) })
		}
	}
	return c
}

// headlineMetrics returns the metric that leads each column of the management table.
func headlineMetrics(h *results.Header) []int {
	var metrics []int
	for _, c := range columnsOf(h) {
		if len(c.metrics) > 0 && !slices.Contains(metrics, c.metrics[0]) {
			metrics = append(metrics, c.metrics[0])
		}
	}
	return metrics
}

func differs(run *results.Run, comp comparison, metric int) bool {
	var means []float64
	for _, s := range comp.series {
		if arm := armAt(run, s.key); arm != nil {
			means = append(means, arm.Summary[metric].Mean)
		}
	}
	low, high := extent(means)
	return low < high
}

func tradeOff(run *results.Run, comp comparison, x, y int) figure {
	mx, my := run.Metrics[x], run.Metrics[y]
	c := results.Chart{
		Title: comp.title(my.Name + " against " + mx.Name),
		X:     metricAxis(&run.Header, x),
		Y:     metricAxis(&run.Header, y),
	}
	for _, s := range comp.series {
		arm := armAt(run, s.key)
		if arm == nil {
			continue
		}
		sx, sy := arm.Summary[x], arm.Summary[y]
		p := results.Points{X: []float64{sx.Mean}, Y: []float64{sy.Mean}, Labels: []string{s.name}, Colour: s.colour}
		if run.Random {
			xLow, xHigh := interval(mx, sx)
			yLow, yHigh := interval(my, sy)
			p.XLow, p.XHigh, p.YLow, p.YHigh = []float64{xLow}, []float64{xHigh}, []float64{yLow}, []float64{yHigh}
			c.Caption = "Bars are 95% Monte Carlo intervals; short ones are hidden by their dots."
		}
		c.Points = append(c.Points, p)
	}
	c.Caption += heldAt(&run.Header)
	return single(c)
}
