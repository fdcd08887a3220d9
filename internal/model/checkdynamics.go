package model

import (
	"slices"

	"example.com/redd/internal/expr"
	"example.com/redd/internal/scenario"
)

// checkDynamics reports ways of declaring the step that do not go together.
func (c *checker) checkDynamics() {
	key := c.Root.KeyPos
	split := c.Survival != nil || c.Fecundity != nil
	if c.Matrix != nil && split {
		c.errs.Addf(c.Matrix.Pos, "give either matrix, or survival and fecundity, not both")
	}
	if c.NewbornSurvival != nil && c.Fecundity == nil {
		c.errs.Addf(key("newborn_survival"), "newborn_survival applies to fecundity, and there is none")
	}
	if c.Demographic != nil && !split {
		c.errs.Addf(c.Demographic.Pos, "demographic needs survival and fecundity").
			Hintf("a matrix does not say which entries are births; under next, write the draws out")
	}
	if c.Root.Get("stages") != nil && len(c.Root.Get("stages").Entries()) == 0 && c.errs.Len() == 0 {
		c.errs.Addf(key("stages"), "there are no stages here")
	}
	for _, m := range []*scenario.Matrix{c.Matrix, c.Survival, c.Fecundity} {
		if m != nil && c.Root.Get("stages") == nil {
			c.errs.Addf(m.Pos, "a matrix needs stages").Hintf("declare each with its starting size, as in stages: {young: 10, adult: 2}")
			return
		}
	}
}

// checkStageNames checks everything that must name stages.
func (c *checker) checkStageNames() {
	names := slices.Clone(c.Signed)
	for _, t := range slices.Concat(c.NewbornSurvival, c.Removals, c.Additions, c.Next, c.Rates) {
		names = append(names, t.Stage)
	}
	for _, n := range c.Noise {
		names = append(names, n.Stage)
	}
	if c.Demographic != nil {
		names = append(names, c.Demographic.Survival...)
	}
	for matrices := []*scenario.Matrix{c.Matrix, c.Survival, c.Fecundity}; len(matrices) > 0; matrices = matrices[1:] {
		if m := matrices[0]; m != nil {
			matrices = append(matrices, m.Choices...)
			for _, a := range m.Arrows {
				names = append(names, a.From, a.To)
			}
		}
	}
	for _, e := range names {
		name := subject(e)
		switch section, ok := c.sections[name.Text]; {
		case e.Kind == expr.Bad:
		case name.Kind != expr.Name:
			c.refuse(e, "this must name a stage, such as adult, W[1] or W[2..6]")
		case !ok:
			e.Pos = name.Pos
			c.refuseUnknown(e, "unknown stage %q", name.Text).Suggest(name.Text, c.names(StageName))
		case section != StageName:
			c.refuse(e, "%q is a %s, not a stage", name.Text, section)
		default:
			c.checkExpression(e)
		}
	}
}
