package percapita

import (
	"maps"
	"slices"

	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
)

// form is a node written as the sum of rates[k] × stage k, and perhaps an inflow that nobody in the
// population contributes. The rates may depend on the stages too.
type form struct {
	rates  map[int]graph.ID
	inflow bool
}

// What a node involves, if it is not exactly one stage of the population.
const (
	noStage    = -1
	manyStages = -2 // or a memory of any
)

// factorer finds the forms of nodes. Which factor of a product counts individuals, and which is a
// rate, is a matter of biology that the numbers cannot settle. So it goes by how the expression is
// written, and gives up where both readings are equally natural.
type factorer struct {
	g        *graph.Graph
	stages   []model.Stage
	involved map[graph.ID]int
	forms    map[graph.ID]*form // nil for a node that has none
}

func newFactorer(p *model.Program, stages []int) *factorer {
	f := &factorer{g: p.Graph, involved: map[graph.ID]int{}, forms: map[graph.ID]*form{}}
	for _, s := range p.Stages {
		f.involved[s.Input] = noStage
	}
	for k, i := range stages {
		s := p.Stages[i]
		f.stages, f.involved[s.Input], f.forms[s.Input] = append(f.stages, s), k, &form{rates: map[int]graph.ID{k: graph.One}}
	}
	return f
}

func (f *factorer) involves(id graph.ID) int {
	if f.g.Deps(id)&graph.OnState == 0 {
		return noStage
	}
	if k, ok := f.involved[id]; ok {
		return k
	}
	n, k := f.g.Node(id), noStage
	for _, arg := range n.Args() {
		if other := f.involves(arg); k == noStage {
			k = other
		} else if other != noStage && other != k {
			k = manyStages
		}
	}
	if n.Op == graph.Input {
		k = manyStages
	}
	f.involved[id] = k
	return k
}

// whole is factor for the whole next value of a stage. A function of one stage alone can only be
// that stage's doing, however it is written.
func (f *factorer) whole(id graph.ID) (form, bool) {
	found, ok := f.factor(id)
	k := f.involves(id)
	if ok || k < 0 {
		return found, ok
	}
	g, x := f.g, f.stages[k].Input
	empty := g.Substitute([]graph.ID{id}, map[graph.ID]graph.ID{x: graph.Zero})[0]
	return form{map[int]graph.ID{k: f.perHead(g.Sub(id, empty), x)}, empty != graph.Zero}, true
}

// perHead returns amount / x, or its limit for an empty stage.
func (f *factorer) perHead(amount, x graph.ID) graph.ID {
	return f.g.Select(f.g.Binary(graph.Equal, x, graph.Zero), f.g.Derive(amount, x), f.g.Div(amount, x))
}

func (f *factorer) removal(k int, share bool) (form, bool) {
	s := f.stages[k]
	found, ok := f.factor(s.Removal)
	if own := len(found.rates) == 1 && found.rates[k] != graph.Zero; share && s.Removal != graph.Zero && (!own || found.inflow) {
		return form{rates: map[int]graph.ID{k: f.perHead(s.Removal, s.Input)}}, true
	}
	return found, ok
}

func (f *factorer) factor(id graph.ID) (form, bool) {
	if f.involves(id) == noStage {
		return form{inflow: id != graph.Zero}, true
	}
	known, seen := f.forms[id]
	if !seen {
		if found, ok := f.derive(f.g.Node(id)); ok {
			known = &found
		}
		f.forms[id] = known
	}
	if known == nil {
		return form{}, false
	}
	return *known, true
}

func (f *factorer) derive(n graph.Node) (form, bool) {
	g := f.g
	both := func(a, b graph.ID, op func(a, b graph.ID) graph.ID) (form, bool) {
		first, ok := f.factor(a)
		second, also := f.factor(b)
		return f.combine(op, first, second), ok && also
	}
	where := func(c graph.ID) func(a, b graph.ID) graph.ID {
		return func(a, b graph.ID) graph.ID { return g.Select(c, a, b) }
	}
	switch n.Op {
	case graph.Check, graph.Round, graph.Floor:
		return f.factor(n.A)
	case graph.Add:
		return both(n.A, n.B, g.Add)
	case graph.Sub:
		return both(n.A, n.B, g.Sub)
	case graph.Neg:
		return both(graph.Zero, n.A, g.Sub)
	case graph.Select:
		return both(n.B, n.C, where(n.A))
	case graph.Min:
		return both(n.A, n.B, where(g.Binary(graph.LessEq, n.A, n.B)))
	case graph.Max:
		return both(n.A, n.B, where(g.Binary(graph.LessEq, n.B, n.A)))
	case graph.Div:
		return f.scaled(n.A, g.Div, n.B)
	case graph.Flow:
		return f.scaled(n.B, g.Mul, n.A)
	case graph.Mul:
		return f.product(n.A, n.B)
	case graph.Pow:
		if f.involves(n.A) >= 0 && f.rank(n.A) == proportional {
			return f.scaled(n.A, g.Mul, g.Binary(graph.Pow, n.A, g.Sub(n.B, graph.One)))
		}
	}
	return form{}, false
}

// How much a factor looks like a number of individuals.
const (
	unlike       = iota // exp(−N)
	shifted             // N + releases, but also 1 − N/K
	proportional        // s N
)

func (f *factorer) rank(id graph.ID) int {
	switch found, _ := f.factor(id); {
	case len(found.rates) == 0:
		return unlike
	case found.inflow:
		return shifted
	}
	return proportional
}

func (f *factorer) product(a, b graph.ID) (form, bool) {
	rankA, rankB := f.rank(a), f.rank(b)
	sameStage := f.involves(a) >= 0 && f.involves(a) == f.involves(b)
	switch {
	case rankA < rankB || f.involves(a) == noStage:
		return f.scaled(b, f.g.Mul, a)
	case rankA > rankB || f.involves(b) == noStage || sameStage && rankA == proportional:
		return f.scaled(a, f.g.Mul, b)
	}
	return form{}, false
}

func (f *factorer) scaled(id graph.ID, op func(a, b graph.ID) graph.ID, by graph.ID) (form, bool) {
	found, ok := f.factor(id)
	if len(found.rates) == 0 && f.involves(by) != noStage {
		return form{}, false // c / (1 + N) is no plain inflow
	}
	return f.combine(func(a, _ graph.ID) graph.ID { return op(a, by) }, found, form{}), ok
}

// combine applies op to the rates of each stage. It goes in order, so that the graph is always built the same.
func (f *factorer) combine(op func(a, b graph.ID) graph.ID, a, b form) form {
	sum := form{rates: map[int]graph.ID{}, inflow: a.inflow || b.inflow}
	maps.Copy(sum.rates, a.rates)
	maps.Copy(sum.rates, b.rates)
	for _, k := range slices.Sorted(maps.Keys(sum.rates)) {
		sum.rates[k] = op(a.rates[k], b.rates[k])
	}
	return sum
}
