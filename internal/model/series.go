package model

import (
	"cmp"
	"maps"
	"math"
	"path"
	"slices"
	"strings"

	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/scenario"
	"example.com/redd/pkg/stoch"
)

// series lowers a definition that takes one entry of a list, or one row of a matrix: samples, a
// replayed series or a resampled one. An analysis uses the list's mean.
func (l *lowerer) series(e *entry, at site) value {
	g, source := l.g, e.Value
	if named := l.entries[source.Text]; source.Kind == expr.Name && named != nil && named.Value.Kind == expr.Data && named.Use == scenario.Plain {
		source = named.Value
	}
	var v value
	var table []float64 // a long column is looked up where it lies, without a node for each entry
	if source.Kind == expr.Data && source.Table.Rows == 0 {
		table = source.Table.Values
	} else if v = l.entryValue(source, at); v.bad() {
		return v
	} else if !v.list {
		return l.fail(source.Pos, "this must be a list or a column of a file, not one number")
	}
	n := max(len(table), len(v.ids))
	if v.rows > 0 {
		n = v.rows
	}
	g.Here = graph.Place{Pos: e.Value.Pos, Entry: at.label}
	if l.opt.Mean {
		if e.Use != scenario.Samples {
			if code, ok := l.seriesOfCodes(v, table); ok {
				return single(code)
			}
		}
		return l.seriesMean(v, table, n)
	}
	index := l.seriesIndex(e, source, n)
	if table != nil {
		return single(g.Lookup(table, index))
	}
	picked := l.pickRow(v, index, source.Pos)
	if e.Use != scenario.Replay {
		return picked
	}
	inside := g.Binary(graph.LessEq, index, g.Const(float64(n)))
	return l.each(source.Pos, func(_ int, x []graph.ID) graph.ID { return g.Select(inside, x[0], graph.Undefined) }, picked)
}

// fileOfRows returns the file whose n rows a series is made from, or "" unless there is just one.
// The series of one file share a stream, and so stay paired by row.
func (l *lowerer) fileOfRows(series *expr.Expr, n int) string {
	var files []string
	note := func(e *expr.Expr) {
		if e.Kind == expr.Data && cmp.Or(e.Table.Rows, len(e.Table.Values)) == n && !slices.Contains(files, e.Table.File) {
			files = append(files, e.Table.File)
		}
	}
	series.Walk(note)
	l.reaches(series, func(e *entry) bool {
		if e.Use == scenario.Plain {
			e.Value.Walk(note)
		}
		return false
	})
	if len(files) != 1 {
		return ""
	}
	return files[0]
}

// fileStream names a file without its folder, extension or sheet, so that moving it or saving it in
// another form changes no draw. If that would confuse it with another, it gets its whole name.
func (l *lowerer) fileStream(file string) string {
	short := func(file string) string {
		name, _, _ := strings.Cut(file, "\x00")
		return strings.TrimSuffix(path.Base(name), path.Ext(name))
	}
	name := short(file)
	for _, d := range definitions(l.s) {
		if v := d.Value; v != nil && v.Kind == expr.Data && v.Table.File != file && short(v.Table.File) == name {
			return file
		}
	}
	return name
}

// seriesIndex returns which of n entries a series takes.
func (l *lowerer) seriesIndex(e *entry, source *expr.Expr, n int) graph.ID {
	g, sim, length := l.g, l.s.Simulation, l.g.Const(float64(n))
	switch e.Use {
	case scenario.Samples:
		if sim != nil && sim.Replicates > n {
			l.errs.Addf(e.Value.Pos, "%q has %d samples, too few for %d replicates", e.Name, n, sim.Replicates).
				Hintf("replicate i takes entry i: set replicates to %d or fewer", n)
		}
		if l.p.SampleRows == 0 || n < l.p.SampleRows {
			l.p.SampleRows = n
		}
		return graph.Replicate
	case scenario.Resample:
		stream := streamName(e.Name, 0, "") // the draws within an entry count from 1
		if file := l.fileOfRows(source, n); file != "" {
			stream = "file " + l.fileStream(file)
		}
		return g.Add(graph.One, g.Unary(graph.Floor, g.Mul(length, g.Draw(stoch.Uniform, stream, false, graph.Zero, graph.Zero))))
	case scenario.Repeat:
		return g.Add(graph.One, modulo(g, graph.Step, length))
	}
	// n entries drive n steps. The last step is only measured, and there the series is undefined.
	// A series that the arm does not read, such as the past that a policy replaces, may be shorter.
	if sim != nil && sim.Steps > n && l.s.Mentions(e.Name, l.s.InForce(l.p.Arm.Overrides)) {
		l.errs.Addf(e.Value.Pos, "the series %q has %d entries, too few for %d steps", e.Name, n, sim.Steps).
			Hintf("add repeat: true to start it again, or resample it")
	}
	return g.Add(graph.One, graph.Step)
}

// seriesOfCodes takes a series of small whole numbers, such as kinds of year, for a draw of one of
// them. Their mean would choose the wrong matrix, or none.
func (l *lowerer) seriesOfCodes(v value, table []float64) (graph.ID, bool) {
	const largest = 100
	for _, id := range v.ids {
		x, constant := l.g.Constant(id)
		if !constant || v.rows > 0 {
			return 0, false
		}
		table = append(table, x)
	}
	counts := map[float64]float64{}
	for _, x := range table {
		if x != math.Floor(x) || x < 0 || x > largest {
			return 0, false
		}
		counts[x]++
	}
	var codes, shares []graph.ID
	for _, x := range slices.Sorted(maps.Keys(counts)) {
		codes, shares = append(codes, l.g.Const(x)), append(shares, l.g.Const(counts[x]/float64(len(table))))
	}
	return l.outcome(codes, shares), true
}

func (l *lowerer) seriesMean(v value, table []float64, n int) value {
	g := l.g
	if table != nil {
		sum := 0.0
		for _, x := range table {
			sum += x
		}
		return single(g.Const(sum / float64(n)))
	}
	width := len(v.ids) / n
	mean := value{ids: make([]graph.ID, width), list: v.rows > 0}
	for i, id := range v.ids {
		mean.ids[i%width] = g.Add(mean.ids[i%width], id)
	}
	for j, sum := range mean.ids {
		mean.ids[j] = g.Div(sum, g.Const(float64(n)))
	}
	return mean
}
