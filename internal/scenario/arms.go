package scenario

import (
	"slices"
	"strconv"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/results"
)

// Arm is one model to run: a case and a policy at a sweep point.
type Arm struct {
	results.Key
	// Label tells the arm from the scenario's others, as in `policy feedback, delay=5`. It is ""
	// if there are no others.
	Label     string
	Overrides []*Definition // from the weakest to the strongest
}

// With returns the arm with a name set to x, whatever else sets it.
func (a Arm) With(name string, x float64) Arm {
	a.Overrides = append(slices.Clip(a.Overrides), Fixed(name, x, diag.Pos{}))
	return a
}

// Points returns the number of sweep points, which is 1 without a sweep.
func (s *Scenario) Points() int {
	n := 1
	for _, axis := range s.Sweep {
		n *= len(axis.Values)
	}
	return n
}

// Point returns the swept values at a point. The last parameter changes fastest.
func (s *Scenario) Point(point int) []float64 {
	values := make([]float64, len(s.Sweep))
	for i, axis := range slices.Backward(s.Sweep) {
		values[i] = axis.Values[point%len(axis.Values)]
		point /= len(axis.Values)
	}
	return values
}

// Arms returns the arms at a sweep point, by case and then by policy.
func (s *Scenario) Arms(point int) []Arm {
	var swept []*Definition
	var settings []string
	for i, x := range s.Point(point) {
		swept = append(swept, Fixed(s.Sweep[i].Name, x, s.Sweep[i].Pos))
		settings = append(settings, s.Sweep[i].Name+"="+strconv.FormatFloat(x, 'g', -1, 64))
	}
	arms := make([]Arm, 0, len(s.Cases)*len(s.Policies))
	for _, c := range s.Cases {
		for _, p := range s.Policies {
			var label []string
			if len(s.Cases) > 1 {
				label = append(label, "case "+c.Name)
			}
			if len(s.Policies) > 1 {
				label = append(label, "policy "+p.Name)
			}
			arms = append(arms, Arm{
				Key:       results.Key{Case: c.Name, Policy: p.Name, Point: point},
				Label:     strings.Join(append(label, settings...), ", "),
				Overrides: slices.Concat(c.Overrides, p.Overrides, swept),
			})
		}
	}
	return arms
}

// AllArms returns the arms of every sweep point, in order.
func (s *Scenario) AllArms() []Arm {
	var arms []Arm
	for point := range s.Points() {
		arms = append(arms, s.Arms(point)...)
	}
	return arms
}
