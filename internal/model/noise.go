package model

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/scenario"
)

// noiseTerm is one term of the noise of one stage: its size times a white noise.
type noiseTerm struct {
	target
	stage        int
	stratonovich bool
	// source names the white noise and its random stream: X#2 for the second term of X, or as the scenario names it.
	source string
}

func (l *lowerer) noiseTerms() (terms []noiseTerm) {
	given := map[int]*expr.Expr{}
	for _, n := range l.s.Noise {
		number := "#" + strconv.Itoa(n.Number)
		sizes := l.labelledTargets("noise", "noise"+number, []scenario.Target{n.Target})
		several := len(l.stagesOf(n.Stage)) > 1
		for i, size := range sizes {
			if size == nil {
				continue
			}
			name := l.p.Stages[i].Name
			if given[i] != nil && given[i] != n.Stage {
				l.errs.Addf(n.Stage.Pos, "%s is given twice under noise", name)
			}
			given[i], l.g.Here = n.Stage, size.place
			l.checkConstant(size.id, "the noise of "+name)
			term := noiseTerm{*size, i, n.Stratonovich, name + number}
			if n.Name != "" && several {
				term.source = n.Name + name[strings.LastIndex(name, "["):]
			} else if n.Name != "" {
				term.source = n.Name
			}
			terms = append(terms, term)
		}
	}
	return terms
}

// mixture gives each white noise as a sum over independent ones: its row of a Cholesky factor.
type mixture map[string][]share

type share struct {
	of     string
	weight graph.ID
}

func (m mixture) row(source string) []share {
	if row, ok := m[source]; ok {
		return row
	}
	return []share{{source, graph.One}}
}

// sources returns the white noises that one end of a correlation names.
func (f *flowing) sources(e *expr.Expr) (sources []string) {
	name := subject(e).Text
	if entry := f.entries[name]; entry != nil && entry.section == StageName {
		for _, stage := range f.stagesOf(e) {
			own := slices.DeleteFunc(slices.Clone(f.terms), func(t noiseTerm) bool { return t.stage != stage })
			if len(own) != 1 {
				f.errs.Addf(e.Pos, "%s has %s, so it does not name one", f.p.Stages[stage].Name, plural(len(own), "noise term")).
					Hintf("give the term a name, as in {ito: sigma * N, name: weather}, and correlate that")
				return nil
			}
			sources = append(sources, own[0].source)
		}
		return sources
	}
	m, ok := f.member(e)
	var known []string
	for _, t := range f.terms {
		if t.source == name+m.suffix() || m.element == 0 && strings.HasPrefix(t.source, name+"[") {
			sources = append(sources, t.source)
		} else if !strings.Contains(t.source, "#") {
			known = append(known, t.source)
		}
	}
	if ok && sources == nil {
		f.errs.Addf(e.Pos, "a noise can be correlated only with another, and there is none called %q", name+m.suffix()).Suggest(name, known)
	}
	slices.Sort(sources)
	return slices.Compact(sources)
}

// correlateNoise reads the correlations between white noises. A list stands for each of its elements.
func (f *flowing) correlateNoise() mixture {
	r, places := map[[2]string]graph.ID{}, map[string]graph.Place{}
	for _, c := range f.s.NoiseCorrelations {
		as, bs := f.sources(c.A), f.sources(c.B)
		if len(places) > maxCorrelated || max(len(as), len(bs)) > maxCorrelated {
			f.errs.Addf(c.A.Pos, "correlations name more than %d noises, which is the limit", maxCorrelated)
			return nil
		}
		if len(as) == 1 && slices.Equal(as, bs) {
			f.errs.Addf(c.A.Pos, "a noise cannot be correlated with itself")
		}
		value := f.coefficient(c.Value, "correlation of "+subject(c.A).Text+" and "+subject(c.B).Text, 0)
		pairs := map[[2]string]graph.ID{}
		for _, a := range as {
			for _, b := range bs {
				pair := [2]string{max(a, b), min(a, b)}
				if _, twice := r[pair]; twice {
					f.errs.Addf(c.A.Pos, "this correlation is given twice")
					return nil
				} else if a != b {
					place := graph.Place{Pos: c.A.Pos, Entry: "correlations"}
					pairs[pair], places[a], places[b] = value, place, place
				}
			}
		}
		maps.Copy(r, pairs)
	}
	return f.factorNoise(r, places)
}

// factorNoise factors the correlations, in the order of the names and not of the file. Unlike
// those of the environment they may be singular, so that a sweep can reach a correlation of 1.
func (f *flowing) factorNoise(r map[[2]string]graph.ID, places map[string]graph.Place) mixture {
	const rounding = 1e-9
	g, m, sources := f.g, mixture{}, slices.Sorted(maps.Keys(places))
	before := f.errs.Len()
	for i, a := range sources {
		g.Here = places[a]
		row, left := make([]share, i+1), graph.One
		for j, b := range sources[:i] {
			rest := r[[2]string{a, b}]
			for k := range j {
				rest = g.Sub(rest, g.Mul(row[k].weight, m[b][k].weight))
			}
			row[j] = share{b, g.Div(rest, g.Binary(graph.Max, m[b][j].weight, g.Const(rounding)))}
			left = g.Sub(left, g.Mul(row[j].weight, row[j].weight))
		}
		left = f.check(left, graph.One, graph.Test{Low: -rounding, High: 1, Hint: "no noises can have all of these correlations at once",
			Message: "the correlations are not positive semidefinite: the variance left to " + a + " is"})
		if f.errs.Len() > before {
			return nil
		}
		row[i] = share{a, g.Unary(graph.Sqrt, g.Binary(graph.Max, left, graph.Zero))}
		m[a] = row
	}
	return m
}
