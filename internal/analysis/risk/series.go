package risk

import (
	"cmp"
	"math"
	"slices"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/sheet"
	"example.com/redd/internal/yamldoc"
)

// Series is a population's counts in the order of time, without the times at which none was made.
type Series struct {
	Name, TimeName string
	Times, Counts  []float64
	Missing        int // rows with a time and no count
}

// SeriesShape is the shape of a reference to a series.
func SeriesShape() *shape.Shape {
	return scenario.FileShape(
		shape.Optional("time", shape.Text(), "The column of years or dates. Without it, the rows are one unit of time apart."),
		shape.Required("column", shape.Text(), "The column of counts. A blank cell is a time without a count."))
}

// Needs is what a method asks of a series.
type Needs struct {
	Counts      int  // how many, at least
	Individuals bool // the counts are numbers of individuals, and no other unit will do
}

// ReadSeries reads a node of SeriesShape. It returns nil after a mistake.
func ReadSeries(s *scenario.Scenario, n *yamldoc.Node, needs Needs, errs *diag.List) *Series {
	table := s.Files.Table(n, errs)
	if table == nil || !n.Get("column").Is(yamldoc.Scalar) || n.Get("time").Is(yamldoc.Bad) {
		return nil
	}
	before := errs.Len()
	counts, err := table.Column(n.Get("column").String())
	errs.Add(n.KeyPos("column"), err)
	times := sheet.Series{Name: "time"}
	if name := n.Get("time"); name != nil {
		times, err = table.Times(name.String())
		errs.Add(name.Pos, err)
	} else {
		errs.Add(n.Pos, cmp.Or(table.CheckRowOrder(1, scenario.TimeSlack)))
		for i := range counts.Values {
			times.Values = append(times.Values, float64(i+1))
		}
	}
	if errs.Len() > before {
		return nil
	}
	series, err := newSeries(times, counts, needs)
	errs.Add(n.Pos, err)
	return series
}

func newSeries(times, counts sheet.Series, needs Needs) (*Series, error) {
	s := &Series{Name: counts.Name, TimeName: times.Name}
	var rows []int
	for i, count := range counts.Values {
		switch untimed := math.IsNaN(times.Values[i]); {
		case math.IsNaN(count):
			if !untimed {
				s.Missing++
			}
		case untimed:
			return nil, times.Errorf(i, "a count has no time")
		case count == 0:
			return nil, counts.Errorf(i, "a count of 0 has no logarithm, and this method works on log counts").
				Hintf("if the population is still there, leave the cell blank; if it has died out, there is no risk left to estimate")
		case count < 0:
			return nil, counts.Errorf(i, "a count cannot be negative").Hintf("leave the cell blank if no count was made")
		case count < 1 && needs.Individuals:
			return nil, counts.Errorf(i, "%s is less than one individual", format.Setting(count)).
				Hintf("demographic noise depends on the true numbers; give a series in any other unit as index")
		default:
			rows = append(rows, i)
		}
	}
	if len(rows) < needs.Counts {
		return nil, counts.Errorf(-1, "the series is too short: this method needs at least %d counts, and there are %d", needs.Counts, len(rows))
	}
	slices.SortStableFunc(rows, func(i, j int) int { return cmp.Compare(times.Values[i], times.Values[j]) })
	for k, i := range rows {
		if k > 0 && times.Values[i] == s.Times[k-1] {
			return nil, times.Errorf(i, "there are two counts for %s", format.Setting(times.Values[i])).
				Hintf("keep one row for each time, such as the mean or the total")
		}
		s.Times, s.Counts = append(s.Times, times.Values[i]), append(s.Counts, counts.Values[i])
	}
	// What rounding leaves of a variance of zero is far below this.
	if v := FitTrend(s.Times, s.Counts).Sigma2; !(v > 1e-24) || math.IsInf(v, 0) {
		return nil, counts.Errorf(-1, "the counts change at a perfectly steady rate, so the variance of that rate cannot be estimated")
	}
	return s, nil
}

// Last returns the latest count.
func (s *Series) Last() float64 { return s.Counts[len(s.Counts)-1] }

// Describe says in a sentence what the series holds.
func (s *Series) Describe() string {
	text := format.Count(len(s.Counts)) + " values of " + s.Name + " from " + format.Setting(s.Times[0]) + " to " + format.Setting(s.Times[len(s.Times)-1])
	if s.Missing > 0 {
		text += ", leaving out " + format.Count(s.Missing) + " blank"
	}
	return text + "."
}

// Chart plots the counts on a log scale.
func (s *Series) Chart(title string) results.Chart {
	return results.Chart{
		Title:  title,
		X:      results.Axis{Label: s.TimeName, Whole: s.Times[len(s.Times)-1]-s.Times[0] >= 5},
		Y:      results.Axis{Label: s.Name, Log: true},
		Lines:  []results.Line{{X: s.Times, Y: s.Counts, Colour: results.Muted, Thin: true}},
		Points: []results.Points{{Name: "observed", X: s.Times, Y: s.Counts}},
	}
}
