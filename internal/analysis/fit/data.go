package fit

import (
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/format"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/sheet"
	"example.com/redd/internal/yamldoc"
)

// maxSteps bounds the span of the data, so that a mistyped year does not fill the memory.
const maxSteps = 100_000

var seriesShape = shape.Either(shape.List(shape.Text()), scenario.FileShape(
	shape.Optional("column", names, "The column of observations; for a vector of stages, a list of one for each. A blank cell is a gap."),
	shape.Optional("time", shape.Text(), "The column of years or dates. Without it, the rows are successive steps.")))

// observations are all the series, on one grid of steps.
type observations struct {
	columns  []*column
	times    []float64 // of each step
	timeName string
	timeStep float64 // 0 without a time column
}

// column is the series of one stage.
type column struct {
	key     *yamldoc.Node // as under data
	element int           // its place among the columns of that key
	of      int           // and their number
	stage   string        // such as X[2], once the model is known

	file, sheet string

	read   []float64     // by row
	times  *sheet.Series // by row; nil if there are none
	errorf func(row int, format string, args ...any) *diag.Error
	uneven error // a warning, if it has no times though its file shows gaps

	values []float64 // by step, with NaN for a gap
	rows   []int     // by step
}

func readObservations(s *scenario.Scenario, options *yamldoc.Node, errs *diag.List) *observations {
	o, data := &observations{timeName: "step"}, options.Get("data")
	for _, p := range data.Entries() {
		columns := readColumns(s, p.Value, errs)
		for i, c := range columns {
			c.key, c.element, c.of = p.Key, i, len(columns)
		}
		o.columns = append(o.columns, columns...)
	}
	if errs.Len() > 0 {
		return o
	}
	if len(o.columns) == 0 {
		errs.Addf(options.KeyPos("data"), "there are no data to fit").Hintf("write STAGE: {file: FILE, column: COLUMN}")
		return o
	}
	errs.Add(data.Pos, o.align(options))
	return o
}

func readColumns(s *scenario.Scenario, n *yamldoc.Node, errs *diag.List) (columns []*column) {
	if n.Is(yamldoc.List) {
		c := &column{errorf: func(row int, format string, args ...any) *diag.Error {
			if row < 0 {
				return diag.Errorf(n.Pos, format, args...)
			}
			return diag.Errorf(n.Items[row].Pos, format, args...)
		}}
		for _, item := range n.Items {
			x, ok := expr.ParseNumber(item.Text)
			if !ok {
				if x = math.NaN(); item.Is(yamldoc.Scalar) && item.Text != "NA" {
					errs.Addf(item.Pos, "an observation is a number, or NA for a gap")
				}
			}
			c.read = append(c.read, x)
		}
		return []*column{c}
	}
	table := s.Files.Table(n, errs)
	if table == nil {
		return nil
	}
	var times *sheet.Series
	var backwards, uneven error
	if name := n.Get("time"); name.Is(yamldoc.Scalar) {
		series, err := table.Times(name.Text)
		errs.Add(name.Pos, err)
		times = &series
	} else {
		backwards, uneven = table.CheckRowOrder(0, scenario.TimeSlack)
		errs.Add(n.Pos, backwards)
	}
	wanted := n.Get("column").Elements()
	if len(wanted) == 0 {
		wanted = []*yamldoc.Node{{Pos: n.Pos}}
	}
	for _, name := range wanted {
		series, err := table.Column(name.Text)
		errs.Add(name.Pos, err)
		columns = append(columns, &column{file: n.Get("file").Text, sheet: n.Get("sheet").String(), read: series.Values, times: times, errorf: series.Errorf, uneven: uneven})
	}
	return columns
}

// align puts every column on the grid of steps.
func (o *observations) align(options *yamldoc.Node) error {
	first, steps := o.columns[0], 0
	for _, c := range o.columns {
		switch steps = max(steps, len(c.read)); {
		case (c.times == nil) != (first.times == nil):
			return diag.Errorf(c.key.Pos, "give a time column for every series, or for none")
		case c.times == nil && len(c.read) != len(first.read):
			return diag.Errorf(c.key.Pos, "this series has %d rows and that of %s has %d, so they cannot be lined up", len(c.read), first.key.Text, len(first.read)).
				Hintf("give each a time column")
		case !slices.ContainsFunc(c.read, func(x float64) bool { return !math.IsNaN(x) }):
			return c.errorf(-1, "the series of %s holds no numbers", c.key.Text)
		}
	}
	var stepAt map[float64]int
	if first.times == nil {
		if options.Get("time_step") != nil {
			return diag.Errorf(options.KeyPos("time_step"), "time_step needs a time column").Hintf("without one, the rows are successive steps")
		}
		for step := range steps {
			o.times = append(o.times, float64(step))
		}
	} else {
		var err error
		if stepAt, err = o.grid(shape.Float(options.Get("time_step"), 0)); err != nil {
			return err
		}
	}
	for _, c := range o.columns {
		c.values, c.rows = slices.Repeat([]float64{math.NaN()}, len(o.times)), slices.Repeat([]int{-1}, len(o.times))
		for row, x := range c.read {
			if math.IsNaN(x) {
				continue
			}
			step := row
			if c.times != nil {
				if step = stepAt[c.times.Values[row]]; c.rows[step] >= 0 {
					return c.times.Errorf(row, "there are two values for %s", format.Setting(o.times[step])).Hintf("keep one row for each time")
				}
			}
			c.values[step], c.rows[step] = x, row
		}
	}
	return nil
}

// grid fills in the times of the steps, gaps included, and returns the step of each time in the data.
func (o *observations) grid(timeStep float64) (map[float64]int, error) {
	type cell struct {
		times *sheet.Series
		row   int
	}
	where := map[float64]cell{}
	var times []float64
	for _, c := range o.columns {
		for row, t := range c.times.Values {
			if !math.IsNaN(t) {
				times, where[t] = append(times, t), cell{c.times, row}
			} else if !math.IsNaN(c.read[row]) {
				return nil, c.times.Errorf(row, "an observation has no time")
			}
		}
	}
	slices.Sort(times)
	times = slices.Compact(times)
	if o.timeName, o.timeStep = o.columns[0].times.Name, timeStep; timeStep == 0 {
		o.timeStep = usualGap(times)
	}
	o.times = times[:1:1]
	stepAt := map[float64]int{times[0]: 0}
	for i, t := range times[1:] {
		at, exact := where[t], (t-times[i])/o.timeStep
		steps := math.Round(exact)
		if float64(len(o.times))+steps > maxSteps {
			return nil, at.times.Errorf(at.row, "the data would span more than %s steps of %s", format.Count(maxSteps), format.Setting(o.timeStep))
		}
		if steps < 1 || math.Abs(exact-steps) > scenario.TimeSlack {
			return nil, at.times.Errorf(at.row, "%s is not a whole number of steps of %s after %s", format.Setting(t), format.Setting(o.timeStep), format.Setting(times[i])).
				Hintf("set time_step to the length of the model's step; for unevenly spaced counts, see the analysis risk")
		}
		for k := 1.0; k < steps; k++ {
			o.times = append(o.times, times[i]+(t-times[i])*k/steps)
		}
		stepAt[t], o.times = len(o.times), append(o.times, t)
	}
	return stepAt, nil
}

// usualGap returns the mean of the gaps that are about as long as the lower quartile. One stray
// time then cannot set the step, and is reported instead.
func usualGap(times []float64) float64 {
	if len(times) < 2 {
		return 1
	}
	var gaps []float64
	for i, t := range times[1:] {
		gaps = append(gaps, t-times[i])
	}
	slices.Sort(gaps)
	quartile, sum, n := gaps[len(gaps)/4], 0.0, 0.0
	for _, gap := range gaps {
		if math.Abs(gap/quartile-1) < 0.15 {
			sum, n = sum+gap, n+1
		}
	}
	return sum / n
}

// stagesIn returns the stage of each column, and checks the values against it.
func (o *observations) stagesIn(p *model.Program) ([]int, error) {
	var observed []int
	var known []string
	for _, s := range p.Stages {
		known = append(known, s.Name)
	}
	for _, c := range o.columns {
		var chosen []int
		for i, name := range known {
			if selects(c.key.Text, name) {
				chosen = append(chosen, i)
			}
		}
		switch {
		case len(chosen) == 0:
			return nil, diag.Errorf(c.key.Pos, "data are given by stage, and there is no stage %q", c.key.Text).
				Hintf("an observed covariate goes under environment, as {replay: {file: FILE, column: COLUMN}}").Suggest(c.key.Text, known)
		case len(chosen) != c.of:
			return nil, diag.Errorf(c.key.Pos, "%s needs as many columns as it has stages, %d, and has %d", c.key.Text, len(chosen), c.of).
				Hintf("for a vector of stages, write column: [FIRST, SECOND, …]")
		case slices.Contains(observed, chosen[c.element]):
			return nil, diag.Errorf(c.key.Pos, "%s has data twice", known[chosen[c.element]])
		}
		stage := p.Stages[chosen[c.element]]
		if row := slices.IndexFunc(c.read, func(x float64) bool { return x < 0 }); row >= 0 && !stage.Signed {
			return nil, c.errorf(row, "%s cannot be negative", stage.Name).Hintf("leave the cell blank if nothing was observed, or list the stage under signed")
		}
		observed, c.stage = append(observed, chosen[c.element]), stage.Name
	}
	return observed, nil
}

// selects reports whether a name as the user wrote it is an element, or the whole of which that is part.
func selects(written, element string) bool {
	written = strings.ReplaceAll(written, " ", "")
	return written == element || written == baseName(element)
}

func (o *observations) byStage() (data [][]float64) {
	for _, c := range o.columns {
		data = append(data, c.values)
	}
	return data
}

// last returns the last step at which every series has a value, or -1.
func (o *observations) last() int {
	step := len(o.times) - 1
	for step >= 0 && slices.ContainsFunc(o.columns, func(c *column) bool { return math.IsNaN(c.values[step]) }) {
		step--
	}
	return step
}
