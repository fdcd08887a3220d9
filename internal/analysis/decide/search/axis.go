package search

import (
	"math"
	"slices"
	"strconv"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// axis is the values that a free parameter may take, in rising order.
type axis struct {
	name string
	pos  diag.Pos
	size int

	listed       []float64 // or else:
	from, to, by float64
}

func axisShape() *shape.Shape {
	return shape.Either(shape.List(shape.AnyNumber()), shape.Fields(
		shape.Required("from", shape.AnyNumber(), "The lowest value."),
		shape.Required("to", shape.AnyNumber(), "The highest value."),
		shape.Optional("by", shape.Positive(), "The step between values: 1 for whole numbers. The default is at most 1/10,000 of the range."),
	))
}

func readAxis(p yamldoc.Pair, errs *diag.List) (a axis, ok bool) {
	const mostValues = 1e9
	n := p.Value
	a = axis{name: p.Key.Text, pos: p.Key.Pos}
	if n.Kind == yamldoc.List {
		for _, item := range n.Items {
			a.listed = append(a.listed, shape.Float(item, 0))
		}
		slices.Sort(a.listed)
		a.listed = slices.Compact(a.listed)
		if a.size = len(a.listed); a.size == 0 {
			errs.Addf(n.Pos, "there are no values to choose from")
		}
		return a, a.size > 0
	}
	a.from, a.to = shape.Float(n.Get("from"), math.NaN()), shape.Float(n.Get("to"), math.NaN())
	if math.IsNaN(a.from + a.to) {
		return a, false
	}
	if a.from >= a.to {
		errs.Addf(n.Get("to").Pos, "to must be above from")
		return a, false
	}
	// Even a continuous parameter moves on a decimal grid, so that the rule printed is the rule that was run.
	width := a.to - a.from
	a.by = shape.Float(n.Get("by"), math.Pow10(exponent(width)-4))
	steps := math.Floor(width/a.by + 1e-9)
	if n.Get("by") == nil {
		steps = math.Ceil(width/a.by - 1e-9) // the last is cut short at to
	}
	if !(steps >= 1 && steps < mostValues) {
		errs.Addf(n.Pos, "a range must hold from 2 to %g values, and this holds %g", mostValues, steps+1)
		return a, false
	}
	a.size = int(steps) + 1
	return a, true
}

// exponent returns the power of ten of a positive number's first digit.
func exponent(x float64) int { return int(math.Floor(math.Log10(x) + 1e-9)) }

// value returns value i, counted from 0, without the rounding error that 3 × 0.1 has.
func (a axis) value(i int) float64 {
	if a.listed != nil {
		return a.listed[i]
	}
	const digits = 14
	decimals := max(0, digits-1-exponent(max(-a.from, a.to)))
	x, _ := strconv.ParseFloat(strconv.FormatFloat(a.from+float64(float64(i)*a.by), 'f', decimals, 64), 64) // it was just written
	if x == 0 {
		x = 0 // not -0
	}
	return min(max(x, a.from), a.to)
}
