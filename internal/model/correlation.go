package model

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/scenario"
	"example.com/redd/pkg/stoch"
)

// maxCorrelated bounds the draws that correlations may name, since factoring takes their cube.
const maxCorrelated = 150

// member is a draw that correlations name: an environment entry, or an element of one.
type member struct {
	name    string
	element int // from 1; 0 for an entry that is one number
}

func (m member) suffix() string {
	if m.element == 0 {
		return ""
	}
	return "[" + strconv.Itoa(m.element) + "]"
}

// correlations holds the normal scores of the correlated draws.
//
// Scores follow z(t) = ρ z(t−1) + e(t). For them to have the declared correlations R at every
// step, z(0) has covariance R and e has covariance R(i,j) (1 − ρ(i) ρ(j)). Both are made from
// independent draws by Cholesky factors, in the order of the names and not of the file.
type correlations struct {
	members      []member
	places       []diag.Pos
	r            [][]graph.ID
	first, later []graph.ID // z(0) and e(t); nil after a mistake
}

// score returns the normal score of element i of a draw in the entry being lowered, if
// autocorrelation or a correlation applies to it.
func (l *lowerer) score(call *expr.Expr, shape value, i int) (z graph.ID, ok bool) {
	g, e := l.g, l.entry
	m := member{name: e.Name}
	if shape.list {
		m.element = i + 1
	}
	if e.Autocorrelation != nil && i == 0 {
		if v := l.entryValue(e.Autocorrelation, site{stream: "autocorrelation of " + e.Name}); len(v.ids) > max(1, len(shape.ids)) {
			l.fail(e.Autocorrelation.Pos, "the autocorrelation of %s is %s, which is longer than the draw", e.Name, v)
		}
	}
	rho := l.autocorrelation(m)
	var first, later graph.ID
	if at := l.memberIndex(m, call, shape); at >= 0 {
		first, later = l.correlated.first[at], l.correlated.later[at]
	} else if e.Autocorrelation != nil {
		first = g.Draw(stoch.Normal, streamName(e.Name, 1, shape.suffix(i)), false, graph.Zero, graph.Zero)
		later = g.Mul(g.Unary(graph.Sqrt, g.Sub(graph.One, g.Mul(rho, rho))), first)
	} else {
		return 0, false
	}
	atStart := g.Binary(graph.Equal, graph.Step, graph.Zero)
	if rho == graph.Zero {
		return g.Select(atStart, first, later), true
	}
	return l.recurrence(cellKey{name: e.Name, a: first, b: later, c: rho}, []graph.ID{first, later, rho}, func(before graph.ID) graph.ID {
		return g.Select(atStart, first, g.Add(g.Mul(rho, before), later))
	}), true
}

func (l *lowerer) autocorrelation(m member) graph.ID {
	e := l.entries[m.name].Definition
	if countDraws(e.Value) == 0 {
		// An override has taken the draw away. Those correlated with it must stay as they were.
		e = scenario.Find(l.s.Environment, m.name)
	}
	if e.Autocorrelation == nil {
		return graph.Zero
	}
	return l.coefficient(e.Autocorrelation, "autocorrelation of "+e.Name, max(m.element-1, 0))
}

// coefficient lowers a correlation or an autocorrelation, or element i of a list of them.
func (l *lowerer) coefficient(e *expr.Expr, what string, i int) graph.ID {
	v := l.entryValue(e, site{label: "the " + what, stream: what})
	switch {
	case v.bad():
	case len(v.ids) > 1 && i >= len(v.ids):
		l.fail(e.Pos, "the %s is %s, which is shorter than the draw", what, v)
	case l.g.Deps(v.at(i))&graph.OnStep != 0:
		l.fail(e.Pos, "the %s must be the same at every step", what)
	default:
		l.g.Here = graph.Place{Pos: e.Pos, Entry: "the " + what}
		return l.check(v.at(i), graph.One, graph.Test{Low: -1, High: 1, Message: "the " + what + " must be from -1 to 1, but is"})
	}
	return graph.Zero
}

// memberIndex returns the place of a draw among the correlated ones, or -1.
func (l *lowerer) memberIndex(m member, call *expr.Expr, shape value) int {
	if l.entry.section != Environment || len(l.s.Correlations) == 0 {
		return -1
	}
	if l.correlated == nil {
		l.correlated = &correlations{}
		l.factorCorrelations()
	}
	c := l.correlated
	for i, other := range c.members {
		switch {
		case other.name != m.name:
		case len(l.draws) > 1:
			l.errs.Addf(call.Pos, "a correlation applies to one draw, and %q has %d", m.name, len(l.draws))
		case other.element > len(shape.ids) || (other.element > 0) != shape.list || shape.rows > 0:
			l.errs.Addf(c.places[i], "the draw in %q is %s", m.name, shape).Hintf("correlate a list element by element, as in a[1] ~ a[2]")
		}
	}
	if c.later == nil {
		return -1
	}
	return slices.Index(c.members, m)
}

func (l *lowerer) member(e *expr.Expr) (m member, ok bool) {
	m.name, ok = subject(e).Text, e.Kind != expr.Bad
	if e.Kind == expr.Index && (len(e.Args) != 2 || e.Args[1].Kind == expr.Range) {
		l.errs.Addf(e.Pos, "a correlation names one element at a time")
		return m, false
	}
	if e.Kind == expr.Index {
		m.element, ok = l.whole(e.Args[1], "the index", 1, MaxNodes)
	}
	return m, ok
}

// readCorrelations fills in the members and their matrix, and reports whether that went well.
func (l *lowerer) readCorrelations() bool {
	c := l.correlated
	place, pairs := map[member]diag.Pos{}, map[[2]member]scenario.Correlation{}
	for _, pair := range l.s.Correlations {
		a, okA := l.member(pair.A)
		b, okB := l.member(pair.B)
		_, twice := pairs[[2]member{a, b}]
		switch {
		case !okA || !okB:
			return false
		case a == b:
			l.errs.Addf(pair.A.Pos, "a draw cannot be correlated with itself").Hintf("for correlation over time, give it an autocorrelation")
			return false
		case twice:
			l.errs.Addf(pair.A.Pos, "this correlation is given twice")
			return false
		}
		pairs[[2]member{a, b}], pairs[[2]member{b, a}], place[a], place[b] = pair, pair, pair.A.Pos, pair.B.Pos
	}
	if len(place) > maxCorrelated {
		l.errs.Addf(l.s.Root.KeyPos("correlations"), "correlations name %d draws, and the limit is %d", len(place), maxCorrelated)
		return false
	}
	for m := range place {
		c.members = append(c.members, m)
	}
	slices.SortFunc(c.members, func(a, b member) int { return cmp.Or(strings.Compare(a.name, b.name), a.element-b.element) })
	before := l.errs.Len()
	for i, a := range c.members {
		row := make([]graph.ID, i+1)
		row[i] = graph.One
		for j, b := range c.members[:i] {
			if pair, ok := pairs[[2]member{a, b}]; ok {
				row[j] = l.coefficient(pair.Value, "correlation of "+b.name+b.suffix()+" and "+a.name+a.suffix(), 0)
			}
		}
		c.r, c.places = append(c.r, row), append(c.places, place[a])
	}
	return l.errs.Len() == before
}

func (l *lowerer) factorCorrelations() {
	if !l.readCorrelations() {
		return
	}
	g, c := l.g, l.correlated
	var rho []graph.ID
	for _, m := range c.members {
		rho = append(rho, l.autocorrelation(m))
	}
	if c.first = l.correlate(func(i, j int) graph.ID { return c.r[i][j] }, "", "no draws can have all of these correlations at once"); c.first != nil {
		c.later = l.correlate(func(i, j int) graph.ID { return g.Mul(c.r[i][j], g.Sub(graph.One, g.Mul(rho[i], rho[j]))) },
			" once their autocorrelations are allowed for", "draws that persist for very different times cannot be so closely correlated")
	}
}

// correlate returns normal draws with a covariance, or nil if that is not positive definite.
func (l *lowerer) correlate(covariance func(i, j int) graph.ID, when, hint string) []graph.ID {
	g, c := l.g, l.correlated
	factor, mixed := make([][]graph.ID, len(c.members)), make([]graph.ID, len(c.members))
	for i := range c.members {
		g.Here = graph.Place{Pos: c.places[i], Entry: "correlations"}
		factor[i] = make([]graph.ID, i+1)
		var involved []string
		for j, m := range c.members[:i+1] {
			rest := covariance(i, j)
			for k := range j {
				rest = g.Sub(rest, g.Mul(factor[i][k], factor[j][k]))
			}
			if j == i || rest != graph.Zero || c.r[i][j] != graph.Zero || slices.ContainsFunc(c.r[j+1:i+1], func(row []graph.ID) bool { return row[j] != graph.Zero }) {
				involved = append(involved, m.name+m.suffix())
			}
			if j < i {
				factor[i][j] = g.Div(rest, factor[j][j])
			} else {
				before := l.errs.Len()
				factor[i][i] = g.Unary(graph.Sqrt, l.check(rest, graph.One, graph.Test{Low: 1e-12, High: 2, Hint: hint,
					Message: "the correlations of " + strings.Join(involved, ", ") + " are not positive definite" + when + ": the variance left to the last is"}))
				if l.errs.Len() > before {
					return nil
				}
			}
			z := g.Draw(stoch.Normal, streamName(m.name, 1, m.suffix()), false, graph.Zero, graph.Zero)
			mixed[i] = g.Add(mixed[i], g.Mul(factor[i][j], z))
		}
	}
	return mixed
}

// warnIfCorrelationIsLost warns of an override that leaves a correlated entry random, but without a draw of its own.
func (l *lowerer) warnIfCorrelationIsLost(e *entry) {
	named := func(c scenario.Correlation) bool { return subject(c.A).Text == e.Name || subject(c.B).Text == e.Name }
	random := func(id graph.ID) bool { return l.g.Deps(id)&graph.OnChance != 0 }
	if slices.ContainsFunc(l.s.Correlations, named) && countDraws(e.Value) == 0 && slices.ContainsFunc(e.value.ids, random) {
		l.warnings.Addf(e.Value.Pos, "%q has no draw of its own here, so its correlations do not apply", e.Name)
	}
}
