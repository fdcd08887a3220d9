// Package vpa is cohort analysis (virtual population analysis): it works out the numbers and the
// fishing mortality of a stock from its catches at age, and can start a projection from them.
package vpa

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// Kinds holds the analysis vpa.
var Kinds = []analysis.Kind{{
	Key: shape.Optional("vpa", shape.Fields(
		shape.Required("catch", scenario.FileShape(), "Numbers caught, by age and year. The oldest age is a plus group."),
		shape.Required("natural_mortality", scenario.ValueShape, "M per year: one number, one for each age, or a file by age and year."),
		shape.Optional("method", shape.Word("baranov", "pope"), "Baranov's catch equation, which is the default, or Pope's approximation."),
		shape.Optional("terminal_years", shape.Whole(1, 1000), "The last year's F is the mean over this many years before it. The default is 3."),
		shape.Optional("terminal_F", scenario.ValueShape, "In place of terminal_years: the last year's F, as one number or one for each age."),
		shape.Optional("plus_group", shape.Word("split", "steady"), "How the oldest age is worked out. The default is split."),
		shape.Optional("weight", scenario.ValueShape, "The weight of a fish, given like natural_mortality. It adds biomass."),
		shape.Optional("maturity", scenario.ValueShape, "The share that is mature, given like natural_mortality. With weight, it adds spawning biomass."),
		shape.Optional("retrospective", shape.Whole(1, 100), "Repeat the analysis without the last 1, 2, … years, up to this many."),
	), "Cohort analysis: numbers and fishing mortality from catches at age."),
	Read: read,
}}

type cohortAnalysis struct {
	pos                                    diag.Pos
	catch                                  *ageTable
	mortality, weight, maturity, terminalF schedule
	pope, steady                           bool
	terminalYears, peels                   int
	supplied                               []supply
}

func read(s *scenario.Scenario, n *yamldoc.Node, errs *diag.List) analysis.Analysis {
	a := &cohortAnalysis{
		pos: n.KeyPos("catch"), pope: n.Get("method").String() == "pope", steady: n.Get("plus_group").String() == "steady",
		terminalYears: shape.Int(n.Get("terminal_years"), 3), peels: shape.Int(n.Get("retrospective"), 0),
	}
	if t := s.Files.Table(n.Get("catch"), errs); t != nil {
		var err error
		a.catch, err = readCatch(t)
		errs.Add(a.pos, err)
	}
	a.declare(s, n, errs)
	if a.catch == nil {
		return nil
	}
	a.mortality = a.catch.readSchedule(s, n, "natural_mortality", analysis.Between(0, 10), errs)
	a.weight = a.catch.readSchedule(s, n, "weight", analysis.Between(0, 1e15), errs)
	a.maturity = a.catch.readSchedule(s, n, "maturity", analysis.Between(0, 1), errs)
	a.terminalF = schedule{name: "terminal_F", allowed: analysis.Between(leastF, mostF), value: s.Value(n.Get("terminal_F"), errs)}
	if n.Get("maturity") != nil && n.Get("weight") == nil {
		errs.Addf(n.KeyPos("maturity"), "spawning biomass needs weight as well as maturity").Hintf("weight: 1 counts the spawners")
	}
	if a.terminalF.value != nil {
		if a.terminalYears = 0; n.Get("terminal_years") != nil {
			errs.Addf(n.KeyPos("terminal_years"), "terminal_years has no use when terminal_F is given")
		}
	}
	switch years := len(a.catch.years); {
	case a.terminalYears >= years:
		errs.Addf(n.KeyPos("terminal_years"), "the last year's F is to be the mean of the %d years before it, but the catch has only %d years in all", a.terminalYears, years).
			Hintf("set terminal_years to %d or fewer", years-1)
	case a.terminalYears+a.peels >= years:
		errs.Addf(n.KeyPos("retrospective"), "the catch has only %d years, so at most %d can be left out", years, years-a.terminalYears-1)
	}
	return a
}

// settings are the options under one arm. Those that are not given are nil.
type settings struct {
	mortality, weight, maturity table
	terminalF                   []float64
}

func (a *cohortAnalysis) settle(s *analysis.Settler) settings {
	c := a.catch
	return settings{c.settle(s, a.mortality), c.settle(s, a.weight), c.settle(s, a.maturity), c.byAge(s, a.terminalF)}
}

func (a *cohortAnalysis) Validate(s *scenario.Scenario, errs *diag.List) {
	analysis.CheckOptions(s, []*expr.Expr{a.mortality.value, a.weight.value, a.maturity.value, a.terminalF.value}, a.settle, errs)
}

// A history is a solved stock with its totals by year.
type history struct {
	stock
	next   []float64 // the numbers that start the year after the last
	totals []total
}

// A total is a quantity with one value for each year.
type total struct {
	name, label string
	values      []float64
}

// reconstruct analyses the first so many years.
func (a *cohortAnalysis) reconstruct(set settings, years int) (*history, error) {
	as := &assessment{mortality: set.mortality, pope: a.pope, steady: a.steady, terminalYears: a.terminalYears, terminalF: set.terminalF}
	for _, row := range a.catch.values {
		as.catch = append(as.catch, row[:years])
	}
	st, err := as.solve()
	if err != nil {
		return nil, diag.Errorf(a.pos, "%v", err).Hintf("try another number of terminal_years, or give terminal_F")
	}
	h := &history{stock: st, next: as.following(st)}
	sum := func(name, label string, scale float64, factors ...table) {
		values := make([]float64, years)
		for age := range factors[0] {
			for y := range values {
				product := scale
				for _, f := range factors {
					product *= f[age][y]
				}
				// An immature age adds nothing to the spawners, even if its number is unknown.
				if !slices.ContainsFunc(factors, func(f table) bool { return f[age][y] == 0 }) {
					values[y] += product
				}
			}
		}
		h.totals = append(h.totals, total{name, label, values})
	}
	alive := as.standing(st)
	sum("recruits", "Recruits", 1, alive[:1])
	sum("abundance", "Abundance", 1, alive)
	if set.weight != nil {
		sum("biomass", "Biomass", 1, alive, set.weight)
	}
	if set.maturity != nil {
		sum("spawning_biomass", "Spawning biomass", 1, alive, set.weight, set.maturity)
	}
	sum("mean_F", "Mean F", 1/float64(len(st.f)), st.f)
	return h, nil
}

const undetermined = "the catches do not determine this: it rests on an age that was not fished in the last year, or in the years before"

func (a *cohortAnalysis) Run(ctx context.Context, env *analysis.Env) (*analysis.Output, error) {
	all, err := analysis.EachDistinct(ctx, env, a.settle, func(set settings, shown bool, out *analysis.Output) error {
		h, err := a.reconstruct(set, len(a.catch.years))
		if err != nil {
			return err
		}
		a.addValues(h, out)
		a.warn(h, set, out)
		peeled := a.retrospect(set, h, out)
		if shown {
			out.Sections = append(out.Sections, a.section(h, peeled))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	all.Warnings = append(all.Warnings, a.uncertainOptions(env.Scenario)...)
	return all, nil
}

func (a *cohortAnalysis) addValues(h *history, out *analysis.Output) {
	add := func(name, index string, x float64) {
		text := ""
		if math.IsNaN(x) {
			text = undetermined
		}
		out.Add(results.Key{}, "vpa."+name+"["+index+"]", x, text)
	}
	write := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	addTable := func(name string, t table) {
		for i, age := range a.catch.ages {
			for y, year := range a.catch.years {
				add(name, write(age)+","+write(year), t[i][y])
			}
		}
	}
	addTable("N", h.n)
	addTable("F", h.f)
	for _, t := range h.totals {
		for y, year := range a.catch.years {
			add(t.name, write(year), t.values[y])
		}
	}
	for i := 1; i < len(h.next); i++ {
		add("next_N", write(a.catch.ages[i]), h.next[i])
	}
}

func (a *cohortAnalysis) warn(h *history, set settings, out *analysis.Output) {
	plus, last := len(h.n)-1, len(a.catch.years)-1
	for i := plus; i >= 0; i-- {
		if math.IsNaN(h.n[i][last]) {
			out.Warnings = append(out.Warnings, fmt.Sprintf(
				"vpa: age %s has no catch in the last year, or none in the terminal years, so its cohort and whatever rests on it are left undefined",
				format.Setting(a.catch.ages[i])))
			break
		}
	}
	if f := h.f[plus][last]; f < set.mortality[plus][last]/5 {
		out.Warnings = append(out.Warnings, fmt.Sprintf(
			"vpa: the oldest age's F in the last year, %s, is small beside M, so the catches say little about the size of the stock", format.Number(f)))
	}
}
