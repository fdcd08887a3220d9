package scenario

import (
	"math"
	"slices"
	"strconv"

	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

func (r *reader) readSweep(section *yamldoc.Node) {
	arms := float64(len(r.Cases) * len(r.Policies))
	if arms > MaxVariants {
		r.errs.Addf(r.Root.KeyPos("policies"), "cases × policies is %.0f, and the limit is %d", arms, MaxVariants).
			Hintf("use a sweep for a large grid")
		r.Cases, r.Policies = r.Cases[:1], r.Policies[:1]
		return
	}
	for _, p := range section.Entries() {
		values := r.axis(p.Value)
		if len(values) == 0 {
			continue
		}
		if arms *= float64(len(values)); arms > MaxArms {
			r.errs.Addf(p.Key.Pos, "the sweep is too large: cases × policies × points is at least %.0f, and the limit is %d", arms, MaxArms)
			r.Sweep = nil
			return
		}
		sorted := slices.Sorted(slices.Values(values))
		for i := 1; i < len(sorted); i++ {
			if sorted[i] == sorted[i-1] {
				r.errs.Addf(p.Value.Pos, "the sweep has %s=%v twice", p.Key.Text, sorted[i])
				break
			}
		}
		r.Sweep = append(r.Sweep, Axis{p.Key.Text, p.Key.Pos, values})
	}
}

// axis returns the values of one swept parameter, or none after a mistake.
func (r *reader) axis(n *yamldoc.Node) []float64 {
	var values []float64
	switch {
	case n.Get("file") != nil:
		if t := r.Files.numbers(n, r.errs); t != nil && t.Rows > 1 {
			r.errs.Addf(n.Pos, "a sweep takes one column, and this file has several").Hintf("add column: NAME")
		} else if t != nil {
			values = t.Values
		}
	case n.Kind == yamldoc.Map:
		values = r.progression(n)
	case n.Kind == yamldoc.List && len(n.Items) == 0:
		r.errs.Addf(n.Pos, "the sweep has no values here")
	default:
		for _, item := range n.Elements() {
			if item.Kind != yamldoc.Bad {
				values = append(values, shape.Float(item, 0))
			}
		}
	}
	return values
}

func (r *reader) progression(n *yamldoc.Node) []float64 {
	from, to, by := shape.Float(n.Get("from"), math.NaN()), shape.Float(n.Get("to"), math.NaN()), shape.Float(n.Get("by"), math.NaN())
	if math.IsNaN(from + to + by) {
		return nil
	}
	steps := math.Floor((to-from)/by + 1e-9) // (0.3 - 0) / 0.1 is just short of 3
	switch {
	case by == 0 || steps < 0:
		r.errs.Addf(n.Get("by").Pos, "steps of %v never lead from %v to %v", by, from, to)
		return nil
	case steps >= MaxArms:
		r.errs.Addf(n.Get("by").Pos, "the sweep is too large: this is %.4g values, and the limit is %d", steps+1, MaxArms)
		return nil
	}
	// Round to the decimals that were written, so that 0.1 × 3 is the 0.3 that a user would type.
	decimals := max(decimalsOf(from), decimalsOf(by))
	values := make([]float64, int(steps)+1)
	for i := range values {
		x, _ := strconv.ParseFloat(strconv.FormatFloat(from+float64(float64(i)*by), 'f', decimals, 64), 64)
		values[i] = x + 0 // no -0
	}
	return values
}

func decimalsOf(x float64) int {
	text := strconv.FormatFloat(x, 'f', -1, 64)
	if point := slices.Index([]byte(text), '.'); point >= 0 {
		return len(text) - point - 1
	}
	return 0
}
