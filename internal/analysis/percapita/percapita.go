// Package percapita writes a model's step as x' = A x: what each individual leaves behind in each
// stage. For a scenario with a matrix that is the matrix itself, with any harvest or stocking that
// goes by the individual. For one that uses next, it is read from the form of the expressions.
//
// A is not the Jacobian. It holds the densities still, as a rare mutant meets them.
package percapita

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
)

// MaxStages is the size of the largest matrix, since the work grows with its cube.
const MaxStages = 1000

// Matrix is A. Its entries count To and From within Stages.
type Matrix struct {
	model.Matrix
	Names   []string
	Program *model.Program
	// Notes say, for the user, how A differs from the step of the model.
	Notes []string
	// Partial is set if the step is more than A x.
	Partial bool
}

// Options say what A is to cover.
type Options struct {
	// Stages, if it is not nil, are the stages of the population, in rising order. The rest are its environment.
	Stages []int
	// ShareRemovals makes every individual of a stage equally likely to be removed, even by a fixed quota.
	ShareRemovals bool
}

// Of returns the matrix of a program. Its error says, for the user, why there is none.
func Of(p *model.Program, opt Options) (*Matrix, error) {
	if p.Continuous {
		return nil, errors.New("a model in continuous time has no projection matrix; equilibria gives its eigenvalues")
	}
	if opt.Stages == nil {
		opt.Stages = population(p)
	}
	if n := len(opt.Stages); n == 0 || n > MaxStages {
		return nil, fmt.Errorf("a projection matrix needs from 1 to %d stages, and there are %d", MaxStages, n)
	}
	return build(p, opt)
}

// population returns the stages of the matrix, or without one, the stages that are not signed.
// A stage with its own next joins a matrix that it exchanges individuals with, as a seed bank does.
func population(p *model.Program) []int {
	var all []int
	for i, s := range p.Stages {
		if !s.Signed || p.Matrix != nil && slices.Contains(p.Matrix.Stages, i) {
			all = append(all, i)
		}
	}
	if p.Matrix == nil {
		return all
	}
	if len(all) == len(p.Matrix.Stages) || len(all) > MaxStages {
		return p.Matrix.Stages
	}
	whole, err := build(p, Options{Stages: all})
	if err != nil {
		return p.Matrix.Stages
	}
	return whole.linkedTo(p.Matrix.Stages)
}

// sums gathers entries by [to, from].
type sums map[[2]int]graph.ID

func (s sums) add(g *graph.Graph, to, from int, x graph.ID) {
	s[[2]int{to, from}] = g.Add(s[[2]int{to, from}], x)
}

func (s sums) entries() []model.Entry {
	var list []model.Entry
	for _, key := range slices.SortedFunc(maps.Keys(s), func(a, b [2]int) int { return cmp.Or(a[0]-b[0], a[1]-b[1]) }) {
		if s[key] != graph.Zero {
			list = append(list, model.Entry{To: key[0], From: key[1], Value: s[key]})
		}
	}
	return list
}

func build(p *model.Program, opt Options) (*Matrix, error) {
	m := &Matrix{Program: p, Matrix: model.Matrix{Stages: opt.Stages, Split: p.Matrix != nil && p.Matrix.Split}}
	g, f := p.Graph, newFactorer(p, opt.Stages)
	a, kept := sums{}, map[int]map[int]graph.ID{}
	var counted, leftOut []string
	note := func(what string, part form, ok bool) {
		if len(part.rates) > 0 {
			counted = append(counted, what)
		}
		if !ok || part.inflow {
			leftOut = append(leftOut, what)
		}
	}
	for k, i := range opt.Stages {
		stage := p.Stages[i]
		m.Names = append(m.Names, stage.Name)
		var arrivals form
		var ok bool
		if p.Matrix != nil && slices.Contains(p.Matrix.Stages, i) {
			removed, whole := f.removal(k, opt.ShareRemovals)
			note("the removal from "+stage.Name, removed, whole)
			kept[i] = f.combine(g.Sub, form{rates: map[int]graph.ID{k: graph.One}}, removed).rates
			arrivals, ok = f.factor(stage.Addition)
			note("the addition to "+stage.Name, arrivals, ok)
		} else if arrivals, ok = f.whole(stage.Next); !ok {
			return nil, fmt.Errorf("the next value of %s cannot be read as rates times stages; declare a matrix, or name the population with the option stages", stage.Name)
		} else if m.Split = false; arrivals.inflow {
			leftOut = append(leftOut, "the inflow to "+stage.Name)
		}
		for from, x := range arrivals.rates {
			a.add(g, k, from, x)
			m.Split = false // nothing says whether these are survivors or newborns
		}
	}
	if p.Matrix != nil {
		m.project(a, p.Matrix.A, kept)
		if m.Split {
			m.U, m.F = m.project(sums{}, p.Matrix.U, kept).entries(), m.project(sums{}, p.Matrix.F, kept).entries()
		}
	}
	m.A = a.entries()
	m.describe(counted, leftOut)
	return m, nil
}

// project adds to a the declared entries, acting on what the removals leave of each stage.
func (m *Matrix) project(a sums, declared []model.Entry, kept map[int]map[int]graph.ID) sums {
	g := m.Program.Graph
	for _, e := range declared {
		if to, inside := slices.BinarySearch(m.Stages, e.To); inside {
			for _, from := range slices.Sorted(maps.Keys(kept[e.From])) {
				a.add(g, to, from, g.Mul(e.Value, kept[e.From][from]))
			}
		}
	}
	return a
}

func (m *Matrix) describe(counted, leftOut []string) {
	var outside []string
	for i, s := range m.Program.Stages {
		if !slices.Contains(m.Stages, i) {
			outside = append(outside, s.Name)
		}
	}
	for _, note := range []struct {
		words string
		items []string
	}{
		{"Counted in the matrix, per individual: ", counted},
		{"Left out, as far as it is not in proportion to the stages: ", leftOut},
		{"Outside the matrix: ", outside},
	} {
		if len(note.items) > 0 {
			m.Notes = append(m.Notes, note.words+Few(note.items)+".")
		}
	}
	m.Partial = len(leftOut) > 0
}

// Few lists names for a sentence, leaving out the end of a long list.
func Few(names []string) string {
	const most = 8
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// Nodes returns the values of some entries.
func Nodes(entries []model.Entry) []graph.ID {
	ids := make([]graph.ID, len(entries))
	for i, e := range entries {
		ids[i] = e.Value
	}
	return ids
}

// Varies reports whether any entry of A varies with any of the given things.
func (m *Matrix) Varies(with graph.Deps) bool {
	return slices.ContainsFunc(m.A, func(e model.Entry) bool { return m.Program.Graph.Deps(e.Value)&with != 0 })
}

// FreeThroughLag reports whether a free input acts on A through a lag, where graph.Jacobian does not follow it.
func (m *Matrix) FreeThroughLag() bool {
	p := m.Program
	return slices.ContainsFunc(p.CellsFor(Nodes(m.A)...), func(c model.Cell) bool { return p.Graph.Deps(c.Next)&graph.OnFree != 0 })
}

// Dense returns the matrix in which entry i has values[i].
func (m *Matrix) Dense(entries []model.Entry, values []float64) *mat.Dense {
	a := mat.NewDense(len(m.Stages), len(m.Stages), nil)
	for i, e := range entries {
		a.Set(e.To, e.From, values[i])
	}
	return a
}
