package exec

import (
	"io"

	"example.com/redd/internal/report"
	"example.com/redd/internal/results"
)

// Results holds the rows of a run's tables, in the order of the result files: by sweep point, case
// and policy. NaN stands for an undefined value.
type Results struct {
	// Replicates and Seed are those that were used. Replicates is 0 if there was no simulation.
	Replicates int
	Seed       uint64
	Summary    []Summary
	Steps      []Step
	Analysis   []Value
	Warnings   []string

	run *results.Run
}

// Arm names a case and a policy at a sweep point. Each is "default" where the scenario declares none.
type Arm struct {
	Case, Policy string
	Sweep        map[string]float64 // shared by the rows of one arm
}

// Stats summarises the defined values of one quantity over the replicates.
type Stats struct {
	N                      int
	Mean, SE, SD, Min, Max float64
	// The quantiles at 2.5%, 5%, 25%, 50%, 75%, 95% and 97.5%.
	P2_5, P5, P25, P50, P75, P95, P97_5 float64
}

// Summary is one metric of one arm.
type Summary struct {
	Arm
	Metric string
	Stats
	// Replicates holds the metric of each replicate, if Options.KeepReplicates asks for it.
	Replicates []float64
}

// Step is one recorded variable of one arm at one step.
type Step struct {
	Arm
	Variable string
	Step     int
	Stats
}

// Value is one result of an analysis. If it does not exist it is NaN, and Text says why.
type Value struct {
	Arm
	Name  string
	Value float64
	Text  string
}

// WriteText writes the tables that runner run prints.
func (r *Results) WriteText(w io.Writer) error { return report.Text(w, r.run) }

// WriteReport writes the report as one HTML page that works offline.
func (r *Results) WriteReport(w io.Writer) error { return report.HTML(w, r.run) }

func armOf(h *results.Header, k results.Key) Arm {
	arm := Arm{Case: k.Case, Policy: k.Policy}
	for i, name := range h.Swept {
		if arm.Sweep == nil {
			arm.Sweep = map[string]float64{}
		}
		arm.Sweep[name] = h.Points[k.Point][i]
	}
	return arm
}

func statsOf(s results.Stats) Stats {
	q := s.Quantiles
	return Stats{int(s.N), s.Mean, s.SE, s.SD, s.Min, s.Max, q[0], q[1], q[2], q[3], q[4], q[5], q[6]}
}

func (r *Results) addPoint(h *results.Header, arms []results.Arm, keepReplicates bool) {
	for _, a := range arms {
		arm := armOf(h, a.Key)
		for k, m := range h.Metrics {
			row := Summary{Arm: arm, Metric: m.Name, Stats: statsOf(a.Summary[k])}
			if keepReplicates {
				row.Replicates = a.Replicates[k]
			}
			r.Summary = append(r.Summary, row)
		}
		for v, name := range h.Recorded {
			for step, stats := range a.Steps[v] {
				r.Steps = append(r.Steps, Step{arm, name, step, statsOf(stats)})
			}
		}
	}
}

func (r *Results) finish(run *results.Run) {
	r.run, r.Replicates, r.Seed, r.Warnings = run, run.Replicates, run.Seed, run.Warnings
	for _, v := range run.Analysis {
		r.Analysis = append(r.Analysis, Value{armOf(&run.Header, v.Key), v.Name, v.Value, v.Text})
	}
}
