package store

import (
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/results"
)

// streamed is a table that grows arm by arm.
type streamed struct {
	name    string
	columns []column
	rows    func(*results.Arm) []batch
}

func (t streamed) fill(arms []results.Arm) filled {
	out := filled{name: t.name, columns: t.columns}
	for i := range arms {
		out.batches = append(out.batches, t.rows(&arms[i])...)
	}
	return out
}

// layout names the columns of a run's tables and turns its results into their rows.
type layout struct {
	header  *results.Header
	metrics []string // the metrics' columns in the replicates table
	swept   []string // the swept parameters' columns in every table
	count   []float64
}

func newLayout(h *results.Header) *layout {
	l := &layout{header: h}
	for _, m := range h.Metrics {
		l.metrics = append(l.metrics, m.Name)
	}
	taken := []string{"case", "policy", "replicate"}
	l.metrics = avoid(l.metrics, taken, "metric_")
	taken = slices.Concat(taken, []string{"metric", "step", "variable", "name", "value", "text"}, results.Statistics, l.metrics)
	l.swept = avoid(h.Swept, taken, "sweep_")
	return l
}

// avoid prefixes each of names that is taken. Letter case does not tell names apart in SQL.
func avoid(names, taken []string, prefix string) []string {
	used := map[string]bool{}
	for _, name := range taken {
		used[strings.ToLower(name)] = true
	}
	free := slices.Clone(names)
	for i, name := range names {
		for used[strings.ToLower(free[i])] || free[i] != name && slices.Contains(names, free[i]) {
			free[i] = prefix + free[i]
		}
	}
	return free
}

// columns puts the key columns before a table's own.
func (l *layout) columns(own ...column) []column {
	var names []string
	for _, c := range own {
		names = append(names, c.name)
	}
	all := []column{{"case", text}, {"policy", text}}
	// Only the further tables, which are unknown until the run ends, can still collide here.
	for _, name := range avoid(l.swept, names, "sweep_") {
		all = append(all, column{name, number})
	}
	return append(all, own...)
}

func (l *layout) batch(k results.Key, rows int, own ...cells) batch {
	all := []cells{oneText(k.Case), oneText(k.Policy)}
	for i := range l.swept {
		all = append(all, oneNumber(l.header.Points[k.Point][i]))
	}
	return batch{rows, append(all, own...)}
}

// counting returns n whole numbers that rise from first.
func (l *layout) counting(first, n int) cells {
	for len(l.count) < first+n {
		l.count = append(l.count, float64(len(l.count)))
	}
	return cells{numbers: l.count[first : first+n]}
}

func withStatistics(leading ...column) []column {
	columns := append(leading, column{results.Statistics[0], integer})
	for _, name := range results.Statistics[1:] {
		columns = append(columns, column{name, number})
	}
	return columns
}

func statistics(stats []results.Stats, leading ...cells) []cells {
	rows := len(stats)
	all := make([]float64, len(results.Statistics)*rows)
	for row, s := range stats {
		for i, x := range s.Values() {
			all[i*rows+row] = x
		}
	}
	for i := range results.Statistics {
		leading = append(leading, cells{numbers: all[i*rows : (i+1)*rows]})
	}
	return leading
}

func (l *layout) summary() streamed {
	var names cells
	for _, m := range l.header.Metrics {
		names.texts = append(names.texts, m.Name)
	}
	return streamed{"summary", l.columns(withStatistics(column{"metric", text})...), func(a *results.Arm) []batch {
		return []batch{l.batch(a.Key, len(a.Summary), statistics(a.Summary, names)...)}
	}}
}

func (l *layout) replicates() streamed {
	own := []column{{"replicate", integer}}
	for _, name := range l.metrics {
		own = append(own, column{name, number})
	}
	return streamed{"replicates", l.columns(own...), func(a *results.Arm) []batch {
		if len(a.Replicates) == 0 {
			return nil
		}
		rows := len(a.Replicates[0])
		values := []cells{l.counting(1, rows)}
		for _, metric := range a.Replicates {
			values = append(values, cells{numbers: metric})
		}
		return []batch{l.batch(a.Key, rows, values...)}
	}}
}

func (l *layout) steps() streamed {
	columns := l.columns(withStatistics(column{"step", integer}, column{"variable", text})...)
	return streamed{"steps", columns, func(a *results.Arm) (batches []batch) {
		for i, steps := range a.Steps {
			values := statistics(steps, l.counting(0, len(steps)), oneText(l.header.Recorded[i]))
			batches = append(batches, l.batch(a.Key, len(steps), values...))
		}
		return batches
	}}
}

func (l *layout) trajectories(chosen []int) streamed {
	chosen = slices.Sorted(slices.Values(chosen))
	columns := l.columns(column{"replicate", integer}, column{"step", integer}, column{"variable", text}, column{"value", number})
	return streamed{"trajectories", columns, func(a *results.Arm) (batches []batch) {
		for _, t := range a.Trajectories {
			if _, ok := slices.BinarySearch(chosen, t.Replicate); !ok {
				continue
			}
			for i, values := range t.Values {
				batches = append(batches, l.batch(a.Key, len(values),
					oneNumber(float64(t.Replicate)), l.counting(0, len(values)), oneText(t.Names[i]), cells{numbers: values}))
			}
		}
		return batches
	}}
}

// final returns the tables that are known only when the run has ended, each with its rows.
func (l *layout) final(run *results.Run) []filled {
	n := len(run.Analysis)
	keys, names, values, texts := make([]results.Key, n), make([]string, n), make([]float64, n), make([]string, n)
	for i, v := range run.Analysis {
		keys[i], names[i], values[i], texts[i] = v.Key, v.Name, v.Value, v.Text
		if math.IsInf(v.Value, 0) && v.Text == "" {
			texts[i] = "infinite"
		}
	}
	tables := []filled{l.fill(results.Table{Name: "analysis", Keys: keys, Fields: []results.Field{
		{Name: "name", Texts: names}, {Name: "value", Numbers: values}, {Name: "text", Texts: texts},
	}})}
	for _, t := range run.Tables {
		tables = append(tables, l.fill(t))
	}
	return tables
}

// filled is a table with all its rows.
type filled struct {
	name    string
	columns []column
	batches []batch
}

func (l *layout) fill(t results.Table) filled {
	var own []column
	whole := batch{rows: len(t.Keys)}
	for _, f := range t.Fields {
		c := column{f.Name, number}
		if f.Texts != nil {
			c.kind = text
		}
		own, whole.columns = append(own, c), append(whole.columns, cells{f.Numbers, f.Texts})
	}
	out := filled{name: t.Name, columns: l.columns(own...)}
	for from, to := 0, 1; from < len(t.Keys); to++ {
		if to == len(t.Keys) || t.Keys[to] != t.Keys[from] {
			out.batches = append(out.batches, l.batch(t.Keys[from], to-from, whole.slice(from, to).columns...))
			from = to
		}
	}
	return out
}
