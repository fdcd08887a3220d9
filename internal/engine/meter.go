package engine

import (
	"math"

	"example.com/redd/internal/scenario"
	"example.com/redd/internal/tally"
	"example.com/redd/internal/vec"
)

// meter reduces the steps of a block of replicates to one metric. A step at which the value is
// undefined is left out and counted.
type meter struct {
	*scenario.Metric
	rule *rule
	n    int
	// What the columns hold depends on the rule. All are as long as the machine's.
	total, second, work, missing []float64
	memory                       []float64
}

// rule is one kind of metric.
type rule struct {
	start float64 // of total
	// all takes in a step at which every lane is defined. It is nil if one is fast enough.
	all func(m *meter, x []float64)
	// one takes in a defined value of lane i, which is its count-th.
	one func(m *meter, i int, x, count float64)
	// result is the metric of a lane that had count defined values, at least one.
	result func(m *meter, i int, count float64) float64
}

var (
	addAll = func(m *meter, x []float64) { vec.Add(m.total, m.total, x) }
	addOne = func(m *meter, i int, x, _ float64) { m.total[i] += x }
	total  = func(m *meter, i int, _ float64) float64 { return m.total[i] }
	mean   = func(m *meter, i int, count float64) float64 { return m.total[i] / count }
)

// rules holds each kind of scenario.MetricKinds.
var rules = map[string]*rule{
	"mean":   {0, addAll, addOne, mean},
	"growth": {0, addAll, addOne, mean}, // of log ratios, which add makes
	"sum":    {0, addAll, addOne, total},
	"final":  {0, addAll, addOne, total}, // over one step
	"min": {math.Inf(1), func(m *meter, x []float64) { vec.Min(m.total, m.total, x) },
		func(m *meter, i int, x, _ float64) { m.total[i] = min(m.total[i], x) }, total},
	"max": {math.Inf(-1), func(m *meter, x []float64) { vec.Max(m.total, m.total, x) },
		func(m *meter, i int, x, _ float64) { m.total[i] = max(m.total[i], x) }, total},
	"sd": {0, nil, func(m *meter, i int, x, count float64) { // Welford's update: total is the mean, second the squares
		gap := x - m.total[i]
		m.total[i] += gap / count
		m.second[i] += float64(gap * (x - m.total[i]))
	}, func(m *meter, i int, count float64) float64 { return math.Sqrt(m.second[i] / (count - 1)) }},
	"ever":  {0, (*meter).addEvents, nil, func(m *meter, i int, _ float64) float64 { return min(m.total[i], 1) }},
	"first": {0, (*meter).addEvents, nil, func(m *meter, i int, _ float64) float64 { return m.firstStep(i) }},
}

func isEvent(m scenario.Metric) bool { return m.Kind == "ever" || m.Kind == "first" }

func (m *meter) begin(metric *scenario.Metric, n int) {
	if m.memory == nil {
		m.memory = make([]float64, 4*Block)
	}
	clear(m.memory)
	lanes := (n + vec.Width - 1) / vec.Width * vec.Width
	m.Metric, m.rule, m.n = metric, rules[metric.Kind], n
	m.total, m.second, m.work, m.missing = m.memory[:lanes], m.memory[Block:][:lanes], m.memory[2*Block:][:lanes], m.memory[3*Block:][:lanes]
	for i := range m.total {
		m.total[i] = m.rule.start
	}
}

// covers reports whether the metric needs a step.
func (m *meter) covers(step int) bool { return m.FirstNeeded() <= step && step <= m.To }

// add takes in one step. finite says that every lane is.
func (m *meter) add(x []float64, step int, finite bool) {
	if m.Kind == "growth" {
		if m.logRatios(x); step < m.From {
			return
		}
		x, finite = m.work, allFinite(m.work)
	}
	if finite && m.rule.all != nil {
		m.rule.all(m, x)
		return
	}
	for i, v := range x[:m.n] {
		switch defined := tally.Finite(v); {
		case !defined:
			m.missing[i]++
			m.work[i] = 0
		case m.rule.one == nil:
			m.work[i] = v
		default:
			m.rule.one(m, i, v, float64(step-m.From+1)-m.missing[i])
		}
	}
	if m.rule.one == nil { // an undefined condition does not hold
		m.rule.all(m, m.work)
	}
}

// logRatios puts in work the log of x over its value at the step before, which second keeps.
// Near the smallest number, a declining population loses its digits and then stops changing, so
// there the ratio is undefined.
func (m *meter) logRatios(x []float64) {
	const smallest = 1e-290
	copy(m.work, m.second)
	if copy(m.second, x); !vec.Within(x, smallest, math.MaxFloat64) {
		for i, v := range x {
			if math.Abs(v) < smallest {
				m.second[i] = math.NaN()
			}
		}
	}
	vec.Div(m.work, m.second, m.work)
	vec.Log(m.work, m.work)
}

// addEvents takes in a condition, which is 0 or 1. total counts the steps since it was first met,
// that step included. second is the number of steps in a row at which it has held, and once it
// has been met stays at For or more.
func (m *meter) addEvents(x []float64) {
	if m.For == 1 {
		vec.Max(m.second, m.second, x)
		vec.Add(m.total, m.total, m.second)
		return
	}
	for i, holds := range x[:m.n] {
		if m.total[i] == 0 {
			m.second[i] = holds * (m.second[i] + 1)
		}
		if m.second[i] >= float64(m.For) {
			m.total[i]++
		}
	}
}

func (m *meter) firstStep(i int) float64 {
	if m.total[i] == 0 {
		return math.NaN()
	}
	return float64(m.To+1) - m.total[i]
}

// finish writes each replicate's metric.
func (m *meter) finish(out []float64) {
	for i := range out {
		out[i] = math.NaN()
		if count := float64(m.To-m.From+1) - m.missing[i]; count > 0 {
			if x := m.rule.result(m, i, count); tally.Finite(x) {
				out[i] = x + 0 // -0 becomes 0
			}
		}
	}
}

// count adds to the events, if any are kept, and returns how many values were left out.
func (m *meter) count(events []int64) (undefined int64) {
	for i, missing := range m.missing[:m.n] {
		if undefined += int64(missing); events != nil && m.total[i] > 0 {
			events[int(m.firstStep(i))]++
		}
	}
	return undefined
}
