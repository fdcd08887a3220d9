package model

import (
	"math"
	"slices"

	"example.com/redd/internal/graph"
	"example.com/redd/pkg/stoch"
)

// MostSurvival is the survival out of a stage that is still only a warning, since published matrices
// are rounded. Beyond it is a fault.
const MostSurvival = 1.005

// Slack is what a sum of shares may pass a limit by, through rounding.
const Slack = 1e-9

// projection is the part of a step that the matrix makes: x' = A (x − removals).
type projection struct {
	*lowerer
	stages []int
	kept   []graph.ID // by stage: what is left after removals
	next   []graph.ID // by stage: the sum so far

	removals, additions []*target // by stage
}

// checkRate returns an entry that must not be negative. A rate that changes is tested only where
// guard is true, which is where there is anyone for it to act on; with onlyConstant, it is not tested.
func (l *lowerer) checkRate(r rate, guard graph.ID, onlyConstant bool) graph.ID {
	_, constant := l.g.Constant(r.Value)
	bounds := l.g.Bounds(r.Value)
	if l.p.Stages[r.To].Signed || l.p.Stages[r.From].Signed || onlyConstant && !constant || bounds.Low >= 0 && (!constant || bounds.Finite()) {
		return r.Value
	}
	t := graph.Test{High: math.Inf(1), AllowUndefined: true, Message: "the rate " + l.arrowName(r.To, r.From) + " must be 0 or more, but is"}
	if constant {
		guard, t.High, t.AllowUndefined = graph.One, math.MaxFloat64, false
	}
	l.g.Here = r.place
	return l.check(r.Value, guard, t)
}

func (p *projection) rates(m rates) []rate {
	list := m.sorted()
	for i, r := range list {
		list[i].Value = p.checkRate(r, p.kept[r.From], false)
	}
	return list
}

func (p *projection) project() {
	s := p.s
	m := &Matrix{Stages: p.stages, Split: s.Matrix == nil}
	p.p.Matrix = m
	if len(p.stages) == 0 {
		p.errs.Addf(s.Root.KeyPos("next"), "every stage has its own next, so the matrix has none to project")
		return
	}
	if !m.Split {
		for _, r := range p.rates(p.matrix("matrix", s.Matrix, p.stages)) {
			m.A, p.next[r.To] = append(m.A, r.Entry), p.addFlow(p.next[r.To], r)
		}
		return
	}
	total := rates{}
	for _, r := range p.survive(p.rates(p.matrix("survival", s.Survival, p.stages))) {
		m.U, total[[2]int{r.To, r.From}] = append(m.U, r.Entry), r
	}
	for _, r := range p.breed(p.matrix("fecundity", s.Fecundity, p.stages)) {
		m.F = append(m.F, r.Entry)
		r.Value = p.g.Add(total[[2]int{r.To, r.From}].Value, r.Value)
		total[[2]int{r.To, r.From}] = r
	}
	for _, r := range total.sorted() {
		m.A = append(m.A, r.Entry)
	}
}

// addFlow adds what a rate moves to a sum. An empty stage sends nobody, even at an undefined rate
// such as a sex ratio of 0/0: extinction is an ordinary state.
func (p *projection) addFlow(sum graph.ID, r rate) graph.ID {
	p.g.Here = r.place
	return p.g.Add(sum, p.g.Binary(graph.Flow, r.Value, p.kept[r.From]))
}

// survive adds the survivors to the next values, and returns the rates.
func (p *projection) survive(survival []rate) []rate {
	from, into := make([][]rate, len(p.kept)), make([]float64, len(p.kept))
	for _, r := range survival {
		from[r.From], into[r.To] = append(from[r.From], r), into[r.To]+p.g.Bounds(r.Value).High
	}
	hint := ""
	if slices.Max(into) <= MostSurvival {
		hint = "the rows sum to 1 or less: are from and to swapped? Row = to, column = from"
	}
	drawn := p.drawnStages()
	for j, fates := range from {
		if len(fates) == 0 {
			continue
		}
		total := p.checkSurvival(fates, hint)
		if drawn[j] && !p.opt.Mean {
			p.drawFates(fates, total)
			continue
		}
		for _, r := range fates {
			p.next[r.To] = p.addFlow(p.next[r.To], r)
		}
	}
	return survival
}

// checkSurvival returns the total of the rates out of one stage, and ties its checks to the first of them.
func (p *projection) checkSurvival(fates []rate, hint string) graph.ID {
	g, stage, total := p.g, p.p.Stages[fates[0].From], graph.Zero
	g.Here = fates[0].place
	for _, r := range fates {
		total = g.Add(total, r.Value)
	}
	if stage.Signed {
		return total
	}
	if len(fates) == 1 {
		hint = ""
	}
	checked := p.checkShare(total, p.kept[fates[0].From], "survival out of "+stage.Name, hint)
	if len(fates) == 1 {
		fates[0].Value = checked
	} else if checked != total {
		fates[0].Value = g.After(fates[0].Value, checked)
	}
	return checked
}

// checkShare checks a probability of surviving that acts where guard is true.
func (p *projection) checkShare(x, guard graph.ID, what, hint string) graph.ID {
	number, constant := p.g.Constant(x)
	if constant {
		guard = graph.One
	} else if p.g.Bounds(x).High <= 1 {
		return x
	}
	t := graph.Test{Low: math.Inf(-1), High: MostSurvival + Slack, AllowUndefined: true, Message: what + " must be at most 1, but is", Hint: hint}
	if x = p.check(x, guard, t); constant && !t.Passes(number) {
		return x
	}
	t.High, t.Warning, t.Message = 1+Slack, true, what+" is a little above 1:"
	t.Hint = "it is taken to be rounding, and is scaled down to 1 only where fates are drawn"
	return p.check(x, guard, t)
}

// drawnStages marks the stages whose fates are drawn.
func (p *projection) drawnStages() []bool {
	drawn, d := make([]bool, len(p.kept)), p.s.Demographic
	if d == nil {
		return drawn
	}
	for _, i := range p.stages {
		drawn[i] = d.AllSurvival && !p.p.Stages[i].Signed
	}
	for _, e := range d.Survival {
		for _, i := range p.stagesOf(e) {
			if _, inside := slices.BinarySearch(p.stages, i); !inside || p.p.Stages[i].Signed {
				p.errs.Addf(e.Pos, "the fates of %s cannot be drawn, since it is signed or has its own next", p.p.Stages[i].Name)
			}
			drawn[i] = true
		}
	}
	return drawn
}

func (p *projection) checkCount(n graph.ID, what string) graph.ID {
	t := count("number").test(what)
	t.Hint = "a population that grows without bound needs density dependence, fewer steps, or no demographic"
	return p.check(n, graph.One, t)
}

// drawFates splits a stage among its fates, as a chain of binomial draws: each fate takes its share
// of those whom the earlier ones left. Summing the shares from the end keeps every ratio at or
// below 1, and scales down a total that is a little above 1.
func (p *projection) drawFates(fates []rate, total graph.ID) {
	g, from := p.g, fates[0].From
	g.Here = fates[0].place
	rest := make([]graph.ID, len(fates))
	sum := g.Binary(graph.Max, g.Sub(graph.One, total), graph.Zero)
	for i, r := range slices.Backward(fates) {
		sum = g.Add(sum, r.Value)
		rest[i] = sum
	}
	rest[0] = g.Binary(graph.Max, graph.One, total)
	if g.Bounds(total).High <= 1 {
		rest[0] = graph.One
	}
	left := p.individuals(from)
	for i, r := range fates {
		g.Here = r.place
		n := g.Draw(stoch.Binomial, "fate "+p.arrowName(r.To, from), false, left, g.Div(r.Value, rest[i]))
		p.next[r.To], left = g.Add(p.next[r.To], n), g.Sub(left, n)
	}
}

// individuals rounds a stage whose fates are drawn. That can undo a removal or an addition of a
// fraction, step after step, and so keep a small population alive for ever.
func (p *projection) individuals(stage int) graph.ID {
	g, name, kept := p.g, p.p.Stages[stage].Name, p.kept[stage]
	whole := g.Unary(graph.Round, p.checkCount(kept, name))
	for _, amount := range []*target{p.removals[stage], p.additions[stage]} {
		if amount == nil || g.Bounds(amount.id).Whole || p.opt.Unchecked {
			continue
		}
		const matters = 0.01
		fraction := g.Unary(graph.Abs, g.Sub(amount.id, g.Unary(graph.Round, amount.id)))
		g.Here = amount.place
		felt := g.Binary(graph.Less, g.Mul(g.Const(matters), g.Binary(graph.Max, kept, graph.One)), fraction)
		whole = g.After(whole, p.check(felt, graph.One, graph.Test{
			AllowUndefined: true, Warning: true, NoValue: true,
			Message: "this amount is not a whole number, and " + name + " is so small that its rounding to individuals matters",
			Hint:    "a fraction that is rounded away at every step has no effect: draw the amount, as with binomial(" + name + ", SHARE) or poisson(MEAN)",
		}))
	}
	return whole
}

// breed adds the surviving newborns to the next values, and returns the rates with newborn survival in them.
func (p *projection) breed(declared rates) []rate {
	g, d := p.g, p.s.Demographic
	fecundity := p.rates(declared)
	newborn := p.targets("newborn_survival", p.s.NewbornSurvival)
	births, places := make([]graph.ID, len(p.kept)), make([]graph.Place, len(p.kept))
	for i, r := range fecundity {
		births[r.To], places[r.To] = p.addFlow(births[r.To], r), r.place
		if share := newborn[r.To]; share != nil {
			fecundity[i].Value = g.Mul(share.id, r.Value)
		}
	}
	p.checkNewbornStages(declared, newborn)
	for i, n := range births {
		if n == graph.Zero {
			continue
		}
		name, drawn := p.p.Stages[i].Name, d != nil && !p.opt.Mean && !p.p.Stages[i].Signed
		if g.Here = places[i]; drawn && d.FixedBirths {
			n = g.Unary(graph.Round, p.checkCount(n, "births into "+name))
		} else if drawn {
			n = g.Draw(stoch.Poisson, "births "+name, false, p.checkCount(n, "births into "+name), graph.Zero)
		}
		if share := newborn[i]; share != nil {
			n = p.survivingNewborns(births[i], n, share, name, drawn)
		}
		p.next[i] = g.Add(p.next[i], n)
	}
	return fecundity
}

func (p *projection) survivingNewborns(expected, n graph.ID, share *target, name string, drawn bool) graph.ID {
	g, what, guard := p.g, "the newborn survival of "+name, expected
	if _, constant := g.Constant(share.id); constant {
		guard = graph.One
	}
	g.Here = share.place
	x := p.check(share.id, guard, graph.Test{High: math.Inf(1), AllowUndefined: true, Message: what + " must be 0 or more, but is"})
	if x = p.checkShare(x, guard, what, ""); drawn {
		return g.Draw(stoch.Binomial, "newborns "+name, false, n, g.Binary(graph.Min, x, graph.One))
	}
	return g.Binary(graph.Flow, x, n)
}

// checkNewbornStages reports newborn survival for a stage that no arrow of fecundity leads to.
func (p *projection) checkNewbornStages(declared rates, newborn []*target) {
	if f := p.s.Fecundity; f == nil || f.Arrows == nil || p.errs.Len() > 0 {
		return
	}
	born := make([]bool, len(newborn))
	for key := range declared {
		born[key[0]] = true
	}
	for i, share := range newborn {
		if share != nil && !born[i] {
			p.errs.Addf(share.place.Pos, "nothing is born into %s, so its newborn survival would have no effect", p.p.Stages[i].Name)
		}
	}
}
