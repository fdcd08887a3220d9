package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/format"
	"example.com/redd/internal/scenario"
)

// The observations are placed by their times, while a model takes a series entry by entry. So each
// replayed series is made to begin at the first time of the data, for the fit and the simulation
// alike, and under start: last it is moved on once the fit is done.

// replayed returns the replayed series among some definitions and the overrides of some variants.
func replayed(definitions []*scenario.Definition, variants ...scenario.Variant) []*scenario.Definition {
	definitions = slices.Clone(definitions)
	for _, v := range variants {
		definitions = append(definitions, v.Overrides...)
	}
	return slices.DeleteFunc(definitions, func(d *scenario.Definition) bool { return d.Use != scenario.Replay && d.Use != scenario.Repeat })
}

func (a *fit) startsLast() bool { return a.options.Get("start").String() == "last" }

// pairCovariates lines up with the observations whatever else the model reads from files.
func (a *fit) pairCovariates(s *scenario.Scenario, errs *diag.List) {
	o := a.data
	for _, d := range replayed(s.Environment, s.Cases...) {
		errs.Add(d.Value.Pos, o.pair(d, 0, len(o.times)-1))
	}
	for _, d := range replayed(nil, s.Policies...) {
		first := 0
		if a.startsLast() && d.Value.Kind == expr.Data && d.Value.Table.Times != nil {
			first = max(0, o.last())
		}
		errs.Add(d.Value.Pos, o.pair(d, first, 1))
	}
	if errs.Len() > 0 {
		return
	}
	unordered := map[*expr.Expr]bool{}
	definitions := slices.Concat(s.Environment, s.Uncertainty)
	for _, v := range slices.Concat(s.Cases, s.Policies) {
		definitions = append(definitions, v.Overrides...)
	}
	for _, d := range definitions {
		unordered[d.Value] = d.Use == scenario.Resample || d.Use == scenario.Samples
	}
	s.Expressions(func(root *expr.Expr) {
		root.Walk(func(e *expr.Expr) {
			if e.Kind == expr.Data && e.Table.Times == nil && !unordered[e] {
				errs.Add(e.Pos, o.checkRows(e))
			}
		})
	})
}

// beside returns a series of observations with times that is in the same table as t, or nil.
func (o *observations) beside(t *expr.Table) *column {
	file, sheet, _ := strings.Cut(t.File, "\x00")
	for _, c := range o.columns {
		if c.times != nil && c.file == file && (c.sheet == sheet || c.sheet == "" || sheet == "") {
			return c
		}
	}
	return nil
}

// pair makes a replayed column begin at step first, if it has times. It must cover the given number of steps.
func (o *observations) pair(d *scenario.Definition, first, steps int) error {
	if d.Value.Kind != expr.Data {
		return nil
	}
	t := d.Value.Table
	if c := o.beside(t); c != nil && t.InTime != nil {
		var err error
		if t, err = t.InTime(c.times.Name); err != nil {
			return err
		}
	}
	if t.Times == nil {
		return nil
	}
	if o.timeStep == 0 {
		return diag.Errorf(d.Value.Pos, "the series %q has times and the data of the fit have none, so they cannot be lined up", d.Name).
			Hintf("give the data a time column too")
	}
	near := func(x, step float64) bool { return math.Abs(x-step) <= scenario.TimeSlack*o.timeStep }
	skip := slices.IndexFunc(t.Times, func(x float64) bool { return near(x, o.times[first]) })
	for i, time := range o.times[first : first+steps] {
		ended := skip+i >= len(t.Times)
		if skip < 0 || ended && d.Use == scenario.Replay || !ended && !near(t.Times[skip+i], time) {
			return diag.Errorf(d.Value.Pos, "the series %q does not line up with the data at %s %s", d.Name, o.timeName, format.Setting(time)).
				Hintf("it needs one row for each step of %s from %s on; its %d rows run from %s to %s", format.Number(o.timeStep),
					format.Setting(o.times[first]), len(t.Times), format.Setting(t.Times[0]), format.Setting(t.Times[len(t.Times)-1]))
		}
	}
	d.Value = &expr.Expr{Kind: expr.Data, Pos: d.Value.Pos, Table: t}
	d.Value, _ = skipped(d, max(0, skip))
	return nil
}

// checkRows refuses numbers that are taken by position from the table of the observations, unless its rows are the steps.
func (o *observations) checkRows(e *expr.Expr) error {
	c := o.beside(e.Table)
	if c == nil {
		return nil
	}
	for row, time := range c.times.Values {
		if row < len(o.times) && time != o.times[row] {
			return diag.Errorf(e.Pos, "this is read row by row from the file of the observations, whose rows are not the steps in order: entry %d is not that of %s %s",
				row+1, o.timeName, format.Setting(o.times[row])).
				Hintf("put it under environment as {replay: {file: FILE, column: COLUMN}}, or sort the rows oldest first and give every step a row")
		}
	}
	return nil
}

// skipped returns a replayed series as it stands after n steps, and how many entries it has left.
// It returns nil for a series that is a name or a formula.
func skipped(d *scenario.Definition, n int) (series *expr.Expr, left int) {
	e, repeat := *d.Value, d.Use == scenario.Repeat
	switch e.Kind {
	case expr.List:
		e.Args = after(e.Args, n, repeat)
		return &e, len(e.Args)
	case expr.Data:
		t, width := *e.Table, 1
		if t.Rows > 0 {
			width = len(t.Values) / t.Rows
		}
		t.Values, t.Times, t.RowNames = after(t.Values, n*width, repeat), after(t.Times, n, repeat), after(t.RowNames, n, repeat)
		left = len(t.Values) / width
		t.Rows, e.Table = min(t.Rows, left), &t
		return &e, left
	}
	return nil, 0
}

func after[T any](entries []T, n int, repeat bool) []T {
	if repeat && len(entries) > 0 {
		return slices.Concat(entries[n%len(entries):], entries[:n%len(entries)])
	}
	return entries[min(n, len(entries)):]
}

// planFuture finds how each replayed series goes on from the last observation.
func (a *fit) planFuture(s *scenario.Scenario, errs *diag.List) {
	if s.Simulation == nil {
		return
	}
	last := a.data.last()
	when := a.data.timeName + " " + format.Setting(a.data.times[last])
	a.continued = map[*scenario.Definition]*expr.Expr{}
	const recipe = "let the model read a variable that equals it, and set that variable in every policy"
	for _, d := range replayed(s.Environment, s.Cases...) {
		series, left := skipped(d, last)
		arm, read := anyArm(s, func(inForce []*scenario.Definition, _ scenario.Variant) bool {
			return slices.Contains(inForce, d) && s.Mentions(d.Name, inForce)
		})
		switch {
		case !read:
		case series == nil:
			errs.Add(d.Pos, inArm(diag.Errorf(d.Value.Pos, "the simulation starts at %s, and the series %q cannot be continued from there", when, d.Name).
				Hintf("write its list or its file directly after replay; or %s", recipe), arm))
		case d.Use == scenario.Replay && left < s.Simulation.Steps:
			errs.Add(d.Pos, inArm(diag.Errorf(d.Value.Pos, "the simulation starts at %s, and from there the series %q covers %d of its %d steps", when, d.Name, left, s.Simulation.Steps).
				Hintf("add the future's values to the series; or %s", recipe), arm))
		default:
			a.continued[d] = series
		}
	}
	past := *s
	past.Metrics, past.Record = nil, nil
	if _, timed := anyArm(s, func(inForce []*scenario.Definition, policy scenario.Variant) bool {
		return past.Mentions("t", slices.DeleteFunc(inForce, func(d *scenario.Definition) bool { return slices.Contains(policy.Overrides, d) }))
	}); timed {
		a.notes = append(a.notes, fmt.Sprintf("fit: the model reads t, which was %d at %s but is 0 again when the simulation starts there; "+
			"to carry on a trend or a list, write t + elapsed, with a parameter elapsed that is 0 and that every policy sets to %[1]d", last, when))
	}
}

// anyArm returns the first case and policy whose definitions pass a test.
func anyArm(s *scenario.Scenario, test func(inForce []*scenario.Definition, policy scenario.Variant) bool) (scenario.Arm, bool) {
	for i, arm := range s.Arms(0) {
		if test(s.InForce(arm.Overrides), s.Policies[i%len(s.Policies)]) {
			return arm, true
		}
	}
	return scenario.Arm{}, false
}
