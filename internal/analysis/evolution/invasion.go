package evolution

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/format"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
)

// neutral is the largest difference in log growth that may be rounding error.
const neutral = 1e-10

type invasion struct {
	options
	resident string
}

// contest is how one arm fares when it is rare in another.
type contest struct {
	*resident
	notes []string
	// lambda is the mutant's growth, and relative that divided by the resident's own. Both have the standard error se.
	lambda, relative, se float64
	// atEquilibrium is its growth at the resident's equilibrium, stable or not; NaN if there is none.
	atEquilibrium float64
}

// verdict is 1 if the mutant spreads, −1 if it is lost, and 0 if that cannot be told.
func (c *contest) verdict() int {
	edge := c.relative - 1
	if c.regulated() {
		edge = c.lambda - 1
	}
	if math.Abs(edge) <= neutral+3*c.se {
		return 0
	}
	return int(math.Copysign(1, edge))
}

func (a invasion) Validate(s *scenario.Scenario, errs *diag.List) { a.check(s, errs) }

// contest sets one arm, when rare, against another. An error that is no mistake says why it cannot.
func (a invasion) contest(ctx context.Context, s *scenario.Scenario, rare, common scenario.Arm) (*contest, error) {
	m, err := a.matrix(s, common, nil)
	if err != nil {
		return nil, err
	}
	h, err := newHabitat(m, a.shared())
	if err != nil {
		return nil, err
	}
	r := h.lengthened(h.settle(ctx))
	if r.regime == absent {
		return nil, errors.New("there is nothing to invade: the resident " + r.words)
	}
	mu, mutants, err := a.grow(s, rare, h, r)
	if err != nil {
		return nil, err
	}
	if r.regime == densityFree && mu.Varies(graph.OnState) {
		return nil, errors.New("the mutant feels density, but the resident does not, and so has no equilibrium")
	}
	_, own, err := a.grow(s, common, h, r)
	if err == nil {
		err = h.checkNeutral(r, own)
	}
	if err != nil {
		return nil, err
	}
	c := &contest{resident: r, notes: remarks(s, mu.Matrix), lambda: math.Exp(mutants.rate), relative: math.Exp(mutants.rate - own.rate), atEquilibrium: math.NaN()}
	switch r.regime {
	case steady:
		c.atEquilibrium = c.lambda
	case irregular:
		if !h.Partial {
			// The resident's true growth is 1, so its growth along this orbit is error that the mutant shares.
			c.lambda = c.relative
			floats.Sub(mutants.parts, own.parts)
		}
		c.se = c.lambda * stat.StdErr(stat.StdDev(mutants.parts, nil), batches)
		fallthrough
	case cycling:
		if _, unstable := h.Equilibria(ctx, h.sys); unstable != nil {
			g, _ := mu.among(h.at(unstable), false) // its rate is NaN after an error
			c.atEquilibrium = math.Exp(g.rate)
		}
	}
	return c, nil
}

func (a invasion) grow(s *scenario.Scenario, arm scenario.Arm, h *habitat, r *resident) (*mutant, growth, error) {
	m, err := a.matrix(s, arm, a.shared())
	if err != nil {
		return nil, growth{}, err
	}
	mu, err := newMutant(m, h, "")
	if err != nil {
		return nil, growth{}, err
	}
	if m.Varies(graph.OnTime) {
		return nil, growth{}, errors.New("the mutant's rates change with t")
	}
	g, err := mu.among(r, false)
	return mu, g, err
}

// bout is the contest of a case with the resident, both ways round.
type bout struct {
	there, back *contest // nil where there is no answer
	reason      error    // why there is nil
	backReason  error
}

func (a invasion) Run(ctx context.Context, env *analysis.Env) (*analysis.Output, error) {
	s := env.Scenario
	arms := s.AllArms()
	bouts := make([]bout, len(arms))
	err := env.Each(ctx, len(arms), func(i int) error {
		b, resident := &bouts[i], analysis.InCase(s, arms[i], a.resident)
		b.there, b.reason = a.contest(ctx, s, arms[i], resident)
		if b.back, b.backReason = b.there, b.reason; arms[i].Case != a.resident {
			b.back, b.backReason = a.contest(ctx, s, resident, arms[i])
		}
		if diag.IsMistake(b.reason) {
			return b.reason
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	byKey := map[results.Key]bout{}
	for i, arm := range arms {
		byKey[arm.Key] = bouts[i]
	}
	return env.EachArm(ctx, func(arm scenario.Arm, out *analysis.Output) error {
		b := byKey[arm.Key]
		b.record(arm.Key, out)
		if arm.Case != a.resident {
			return nil
		}
		if b.reason != nil {
			out.Warnings = append(out.Warnings, "invasion: "+b.reason.Error())
		} else if b.there.regime != steady {
			out.Warnings = append(out.Warnings, "invasion: "+b.there.where())
		}
		out.Sections = append(out.Sections, a.section(s, arm.Key, byKey))
		return nil
	})
}

// where says what the mutant's growth was measured in.
func (c *contest) where() string {
	text := "the resident " + c.words
	switch {
	case c.regime == steady:
		return text
	case c.regulated():
		return text + ", not at an equilibrium, so the mutant's growth is its geometric mean along that orbit"
	}
	return text + ", so a mutant spreads only if it grows faster than the resident"
}

// outcome says what follows from both contests.
func (b bout) outcome() string {
	switch {
	case b.there == nil:
		return format.Dash
	case b.there.verdict() == 0:
		return "neutral"
	case b.back == nil || b.back.verdict() == 0:
		return map[int]string{1: "invades", -1: "cannot invade"}[b.there.verdict()]
	}
	return map[[2]int]string{
		{1, -1}:  "invades, and the resident cannot come back",
		{1, 1}:   "each invades the other, so they coexist",
		{-1, 1}:  "cannot invade",
		{-1, -1}: "neither invades the other",
	}[[2]int{b.there.verdict(), b.back.verdict()}]
}

func (b bout) record(key results.Key, out *analysis.Output) {
	add := func(name string, c *contest, x float64) {
		out.Add(key, name, x, c.where())
		out.Values[len(out.Values)-1].SE = c.se
	}
	lambda := func(name string, c *contest, reason error) {
		switch {
		case c == nil:
			out.Null(key, name, reason.Error())
		case c.regime == unbounded:
			out.Null(key, name, "the resident "+c.words+"; invasion.relative compares the two at very high density")
		default:
			add(name, c, c.lambda)
		}
	}
	lambda("invasion.lambda", b.there, b.reason)
	lambda("invasion.reverse", b.back, b.backReason)
	c := b.there
	if c == nil {
		for _, name := range []string{"relative", "invades", "at_equilibrium"} {
			out.Null(key, "invasion."+name, b.reason.Error())
		}
		return
	}
	add("invasion.relative", c, c.relative)
	out.Add(key, "invasion.invades", float64(max(c.verdict(), 0)), b.outcome())
	if math.IsNaN(c.atEquilibrium) {
		out.Null(key, "invasion.at_equilibrium", "the resident has no equilibrium above zero at which the mutant's rates are defined")
	} else {
		out.Add(key, "invasion.at_equilibrium", c.atEquilibrium, "")
	}
}

// section shows every case against the resident with the given key.
func (a invasion) section(s *scenario.Scenario, key results.Key, bouts map[results.Key]bout) results.Section {
	section, own := results.Section{Title: "Invasion of the resident"}, bouts[key]
	if own.there == nil {
		section.Notes = []string{format.Sentence(own.reason.Error())}
		return section
	}
	section.Notes = append(own.there.notes, format.Sentence(own.there.where()))
	grid := results.Grid{Header: []string{"case", "growth when rare", "resident when rare in it", "outcome"}}
	cell := func(c *contest) string {
		switch {
		case c == nil:
			return format.Dash
		case c.se > 0:
			return format.WithError(c.lambda, c.se)
		}
		return format.Precise(c.lambda)
	}
	for _, c := range s.Cases {
		key.Case = c.Name
		b := bouts[key]
		if c.Name == a.resident {
			grid.Rows = append(grid.Rows, []string{c.Name, cell(b.there), "", "the resident"})
			continue
		}
		grid.Rows = append(grid.Rows, []string{c.Name, cell(b.there), cell(b.back), b.outcome()})
		if b.reason != nil {
			grid.Notes = append(grid.Notes, fmt.Sprintf("For %s, %s.", c.Name, b.reason))
		} else if b.backReason != nil {
			grid.Notes = append(grid.Notes, fmt.Sprintf("With %s as the resident, %s.", c.Name, b.backReason))
		}
	}
	section.Grids = []results.Grid{grid}
	return section
}
