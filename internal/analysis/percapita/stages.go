package percapita

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/redd/internal/analysis/perron"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/model"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// StagesKey is the option that gives Options.Stages.
var StagesKey = shape.Optional("stages", shape.OneOrList(shape.Text()),
	"The stages of the population, where the model holds others too, such as its prey.")

// ReadStages returns the stages that the option StagesKey names, or nil if it is absent.
func ReadStages(p *model.Program, option *yamldoc.Node) ([]int, error) {
	names := make([]string, len(p.Stages))
	for i, s := range p.Stages {
		names[i] = s.Name
	}
	var stages []int
	var errs diag.List
	for _, item := range option.Elements() {
		chosen, err := Choose(names, item.Text)
		errs.Add(item.Pos, err)
		stages = append(stages, chosen...)
	}
	slices.Sort(stages)
	return slices.Compact(stages), errs.Err()
}

// Choose returns the indices of the stages that a text names: one stage, a whole vector such as W,
// a range such as W[2..6], or all. It works on names alone, since a bare matrix has no program.
func Choose(names []string, text string) ([]int, error) {
	text = strings.TrimSpace(text)
	if i := slices.Index(names, text); i >= 0 {
		return []int{i}, nil
	}
	first, last := -1, -1
	if m := regexp.MustCompile(`^(.+?) *\[ *(\d+) *\.\. *(\d+) *\]$`).FindStringSubmatch(text); m != nil {
		first, last = slices.Index(names, fmt.Sprintf("%s[%s]", m[1], m[2])), slices.Index(names, fmt.Sprintf("%s[%s]", m[1], m[3]))
	}
	var chosen []int
	for i, name := range names {
		if text == "all" || strings.HasPrefix(name, text+"[") || first >= 0 && first <= i && i <= last {
			chosen = append(chosen, i)
		}
	}
	if chosen == nil {
		return nil, diag.Errorf(diag.Pos{}, "there is no stage %q", text).Hintf("the stages are %s", Few(names)).Suggest(text, names)
	}
	return chosen, nil
}

// Linked returns the positions in Stages that both feed, and are fed by, the given positions.
func (m *Matrix) Linked(to []int) []int {
	pattern := m.Dense(m.A, slices.Repeat([]float64{1}, len(m.A)))
	feeding := perron.Reach(pattern.T(), to)
	return slices.DeleteFunc(perron.Reach(pattern, to), func(k int) bool { return !slices.Contains(feeding, k) })
}

// linkedTo is Linked for indices into Program.Stages.
func (m *Matrix) linkedTo(stages []int) []int {
	positions := make([]int, len(stages))
	for i, stage := range stages {
		positions[i] = slices.Index(m.Stages, stage)
	}
	linked := m.Linked(positions)
	for i, k := range linked {
		linked[i] = m.Stages[k]
	}
	return linked
}
