package decide

import (
	"math"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/decide/estimate"
	"example.com/redd/internal/results"
)

// Verdict says whether a limit is met. The verdict on several limits is the least of theirs.
type Verdict int

// The verdicts, from the worst.
const (
	Misses Verdict = iota
	NoValue
	TooClose
	Meets
)

func (v Verdict) String() string {
	return [...]string{"misses", "no value", "too close to call", "meets"}[v]
}

// Number returns the verdict as results store it.
func (v Verdict) Number() float64 { return [...]float64{-1, math.NaN(), 0, 1}[v] }

// Allows reports whether a value is within the goal's limit.
func (g Goal) Allows(x float64) bool {
	if estimate.Same(x, g.Limit) {
		return !g.Strict
	}
	return float64(g.Sense)*(x-g.Limit) < 0
}

// Judge returns the verdict on an estimate. It is clear only if the whole interval lies on one side
// of the limit. A goal without a limit cannot be missed.
func (g Goal) Judge(e estimate.Estimate) Verdict {
	switch low, high := g.Allows(e.Low), g.Allows(e.High); {
	case !g.Limited:
		return Meets
	case math.IsNaN(e.Value):
		return NoValue
	case low && high:
		return Meets
	case low || high:
		return TooClose
	}
	return Misses
}

// Record collects what an analysis stores: its named results and the rows of its tables.
type Record struct {
	analysis.Output
	// Random says whether the results depend on the seed.
	Random bool
}

// Estimated adds a result with its standard error, which is NaN if it has none. A baseline takes an
// error of 0 to mean that the seed cannot matter, which replicates that happen to agree do not show.
func (r *Record) Estimated(key results.Key, name string, value, se float64, text string) {
	if r.Add(key, name, value, text); r.Random {
		if se == 0 {
			se = math.NaN()
		}
		r.Values[len(r.Values)-1].SE = se
	}
}

// Found adds a result that has no standard error, such as a verdict.
func (r *Record) Found(key results.Key, name string, value float64, text string) {
	r.Estimated(key, name, value, math.NaN(), text)
}

// Cell is one column's entry in a row.
type Cell struct {
	column string
	text   *string
	number float64
}

// Text returns a cell of text.
func Text(column, text string) Cell { return Cell{column: column, text: &text} }

// Number returns a cell with a number. One that is infinite is stored as undefined.
func Number[N int | float64](column string, x N) Cell {
	if math.IsInf(float64(x), 0) {
		return Cell{column: column, number: math.NaN()}
	}
	return Cell{column: column, number: float64(x)}
}

// Cells returns the columns of an estimate, with its value under the given name.
func Cells(value string, e estimate.Estimate) []Cell {
	return []Cell{Number("n", e.N), Number(value, e.Value), Number("se", e.SE), Number("lower", e.Low), Number("upper", e.High)}
}

// Row adds a row to the named table. Every row of a table must have the same columns.
func (r *Record) Row(table string, key results.Key, groups ...[]Cell) {
	i := 0
	for i < len(r.Tables) && r.Tables[i].Name != table {
		i++
	}
	if i == len(r.Tables) {
		r.Tables = append(r.Tables, results.Table{Name: table})
	}
	t, column := &r.Tables[i], 0
	t.Keys = append(t.Keys, key)
	for _, cells := range groups {
		for _, c := range cells {
			if column == len(t.Fields) {
				t.Fields = append(t.Fields, results.Field{Name: c.column})
			}
			if f := &t.Fields[column]; c.text != nil {
				f.Texts = append(f.Texts, *c.text)
			} else {
				f.Numbers = append(f.Numbers, c.number)
			}
			column++
		}
	}
}
