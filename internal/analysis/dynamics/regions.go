package dynamics

import (
	"cmp"
	"slices"
	"strings"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/system"
	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
)

// regime sums up the equilibria of an arm. Its number is a result, so the order is fixed.
type regime int

const (
	extinction regime = iota
	stable
	stableWithAbsent
	severalStable
	alternating
	spiralling
	noneStable
)

var regimeNames = []string{
	"only extinction is stable", "one stable equilibrium", "one stable equilibrium, with some stages absent", "several stable equilibria",
	"unstable: period doubling", "unstable: oscillation", "no stable equilibrium",
}

func (s *subject) regime(all []*equilibrium, found system.Search) regime {
	stables := slices.DeleteFunc(slices.Clone(all), func(e *equilibrium) bool { return !e.stable })
	switch {
	case len(stables) > 1:
		return severalStable
	case len(stables) == 1 && !s.extinct(stables[0].x):
		for i, x := range stables[0].x[:s.Stages()] {
			if x == 0 && !s.Signed(i) {
				return stableWithAbsent
			}
		}
		return stable
	}
	for _, e := range slices.Backward(all) {
		switch {
		case s.extinct(e.x) || !e.decided || e.period == 0 || len(found.Continua) > 0:
		case oscillates(e.Eigenvalues[0]):
			return spiralling
		default:
			return alternating
		}
	}
	if len(stables) == 1 {
		return extinction
	}
	return noneStable
}

// regions maps the regime over a sweep of two parameters, for each case and policy.
func regions(env *analysis.Env, values []results.Value) []results.Section {
	regimes := map[results.Key]float64{}
	for _, v := range values {
		if v.Name == "regime" {
			regimes[v.Key] = v.Value
		}
	}
	if len(regimes) == 0 {
		return nil
	}
	s := env.Scenario
	across, up := s.Sweep[0], s.Sweep[1]
	columns, rows := rising(across), rising(up)
	var sections []results.Section
	arms := s.Arms(0)
	for _, arm := range arms[:min(len(arms), analysis.MostShown)] {
		heat := &results.Heat{Label: "regime", Classes: regimeNames}
		for _, i := range columns {
			heat.X = append(heat.X, across.Values[i])
		}
		for _, j := range rows {
			cells := slices.Repeat([]float64{nan}, len(columns))
			for k, i := range columns {
				if r, ok := regimes[results.Key{Case: arm.Case, Policy: arm.Policy, Point: i*len(up.Values) + j}]; ok {
					cells[k] = r
				}
			}
			heat.Y, heat.Values = append(heat.Y, up.Values[j]), append(heat.Values, cells)
		}
		keepUsed(heat)
		section := results.Section{Title: "Stability regions", Grids: letterMap(heat, across.Name, up.Name), Charts: []results.Chart{{
			Title: "Stability regions", Caption: "Each cell is judged by the eigenvalues at all of its equilibria.",
			X: results.Axis{Label: across.Name}, Y: results.Axis{Label: up.Name}, Heat: heat,
		}}}
		if len(arms) > 1 {
			section.Title += " (" + arm.Case + "/" + arm.Policy + ")"
		}
		sections = append(sections, section)
	}
	return sections
}

// rising returns the indices of an axis's distinct values, from the lowest.
func rising(axis scenario.Axis) []int {
	order := make([]int, len(axis.Values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(axis.Values[a], axis.Values[b]) })
	return slices.CompactFunc(order, func(a, b int) bool { return axis.Values[a] == axis.Values[b] })
}

// keepUsed drops the classes that no cell has.
func keepUsed(heat *results.Heat) {
	used := slices.DeleteFunc(slices.Concat(heat.Values...), func(v float64) bool { return !finite(v) })
	slices.Sort(used)
	used = slices.Compact(used)
	for _, row := range heat.Values {
		for k, v := range row {
			if finite(v) {
				row[k] = float64(slices.Index(used, v))
			}
		}
	}
	names := heat.Classes
	heat.Classes = nil
	for _, v := range used {
		heat.Classes = append(heat.Classes, names[int(v)])
	}
}

// letterMap writes a map of classes with a letter for each cell, if it is small enough to print.
func letterMap(heat *results.Heat, across, up string) []results.Grid {
	if len(heat.X) > 70 || len(heat.Y) > 70 {
		return nil
	}
	g := results.Grid{Header: []string{up, across + " from " + format.Setting(heat.X[0]) + " to " + format.Setting(heat.X[len(heat.X)-1])}}
	for j, row := range slices.Backward(heat.Values) {
		var letters strings.Builder
		for _, v := range row {
			if finite(v) {
				letters.WriteByte('A' + byte(v))
			} else {
				letters.WriteByte('?')
			}
		}
		g.Rows = append(g.Rows, []string{format.Setting(heat.Y[j]), letters.String()})
	}
	for k, name := range heat.Classes {
		g.Notes = append(g.Notes, string(rune('A'+k))+": "+name+".")
	}
	return []results.Grid{g}
}
