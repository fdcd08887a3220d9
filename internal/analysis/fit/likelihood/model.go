// Package likelihood reads the one-step likelihood of a series from a model's own step program, with
// its exact first and second derivatives. The stages are taken to be observed without error, so the
// likelihood is a product over stages and steps of the probability of each value given the past.
package likelihood

import (
	"slices"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
	"example.com/redd/pkg/stoch"
)

// Lower returns the program from which a likelihood is read, with the named parameters free.
// Parameters under uncertainty keep the values that they are declared with.
func Lower(s *scenario.Scenario, arm scenario.Arm, free []string) (*model.Program, error) {
	if s.Continuous() {
		return nil, diag.Errorf(s.Root.KeyPos("rates"), "a likelihood is read from a model in discrete time, and this one has rates").
			Hintf("write the change from one observation to the next under next")
	}
	plain := *s
	plain.Uncertainty, plain.Simulation, plain.Metrics, plain.Record = nil, nil, nil, nil
	return model.Lower(&plain, arm, model.Options{Unchecked: true, Free: free})
}

// Model is the one-step law of some stages of a program. It does not change once read.
type Model struct {
	// Parameters are those to be estimated, with their starting values.
	Parameters []model.Free
	Stages     []model.Stage // the observed ones
	// Blocks split the parameters into groups that share no term, and so can be fitted apart.
	// A parameter that no observation depends on is in none.
	Blocks []Block

	p     *model.Program
	g     *graph.Graph
	terms []term // by observed stage
	frame
	programs []program
}

// Block is a set of parameters and the stages whose law depends on them.
type Block struct {
	Parameters, Stages []int
	// Spread is set if a parameter governs the scatter apart from the mean: an sd, or the size of negbin.
	Spread bool
}

// term is the law of one stage.
type term struct {
	drawn      bool
	needs      []int // the slots that it reads
	parameters []int
	// scatter holds those that act on an sd or a size, and centre those that act on anything else.
	scatter, centre []int
	which           int // the program that gives the number of the branch
	branches        []compiledBranch
}

// compiledBranch holds the numbers of a branch's programs.
type compiledBranch struct {
	branch
	// values gives low, high, mean, sd and the inner nodes: a normal's log density or its two
	// standardised limits, or a and b of each part of a count. slopes gives the same, and then the
	// derivatives of the inner nodes. forward turns a value of the core into one of the stage.
	values, slopes, forward int
	inner                   int // how many nodes the density depends on the parameters through
}

// Read returns the law of the observed stages, which are indices into p.Stages. It adds to p's graph.
func Read(p *model.Program, observed []int, estimated []model.Free) (*Model, error) {
	m := &Model{Parameters: estimated, p: p, g: p.Graph}
	for _, i := range observed {
		m.Stages = append(m.Stages, p.Stages[i])
	}
	if err := m.layOut(); err != nil {
		return nil, err
	}
	if err := m.checkDraws(); err != nil {
		return nil, err
	}
	sloped := make([]bool, len(estimated))
	for i := range m.Stages {
		t, err := m.readTerm(i, sloped)
		if err != nil {
			return nil, err
		}
		m.terms = append(m.terms, t)
	}
	m.findBlocks()
	for _, b := range m.Blocks {
		for _, i := range b.Parameters {
			if !sloped[i] {
				return nil, diag.Errorf(m.g.Place(m.Stages[b.Stages[0]].Next).Pos, "%s acts only through a comparison or a rounding, so the likelihood has no slope to follow", estimated[i].Name).
					Hintf("take it out of estimate, and compare its values as cases or in a sweep")
			}
		}
	}
	return m, nil
}

// checkDraws makes sure that the stages are independent given the past, and that some are drawn.
func (m *Model) checkDraws() error {
	user := map[graph.ID]string{}
	var remembered []graph.ID
	for _, c := range m.memory {
		remembered = append(remembered, c.Start, c.Next)
	}
	for _, s := range m.Stages {
		for i, needed := range m.g.Needs(append(remembered, s.Next)...) {
			switch id := graph.ID(i); {
			case !needed:
			case id == graph.Replicate || m.g.Node(id).Once:
				return diag.Errorf(m.g.Place(s.Next).Pos, "the likelihood of %s depends on a value that differs between replicates", s.Name).
					Hintf("give that parameter one value in this case")
			case m.g.Node(id).Op != graph.Draw:
			case user[id] != "":
				return diag.Errorf(m.g.Place(id).Pos, "%s and %s share this draw, and fitting takes the stages to be independent given the past", user[id], s.Name).
					Hintf("give each stage a draw of its own, without correlations")
			default:
				user[id] = s.Name
			}
		}
	}
	if s := m.Stages[0]; len(user) == 0 {
		return diag.Errorf(s.Pos, "the next value of %s holds no draw, so the data have no likelihood", s.Name).
			Hintf("say under next how it scatters, as in normal(MEAN, sd), MEAN * lognormal(0, sd) or poisson(MEAN)")
	}
	return nil
}

func (m *Model) readTerm(stage int, sloped []bool) (term, error) {
	g, s, y := m.g, m.Stages[stage], m.slots[m.outcome(stage)]
	r := &reader{p: m.p, g: g, stage: s, linear: map[graph.ID]*linear{},
		varies: func(ids ...graph.ID) bool { return len(m.parametersOf(ids...)) > 0 }}
	which := r.read(s.Next, evidence{low: y, high: y, exact: true})
	if r.err != nil {
		return term{}, r.err
	}
	t := term{drawn: r.random(s.Next), needs: m.slotsOf(s.Next, y), which: m.compile(which)}
	if t.drawn {
		t.parameters = m.parametersOf(s.Next)
	}
	for _, b := range r.branches {
		values, inner := []graph.ID{b.low, b.high}, []graph.ID(nil)
		standard := func(x graph.ID) graph.ID { return g.Div(g.Sub(x, b.mean), b.sd) }
		switch {
		case b.family == count:
			for _, p := range b.parts {
				inner = append(inner, p.a, p.b)
				if t.centre = union(t.centre, m.parametersOf(p.a)); p.dist == stoch.NegBinomial {
					t.scatter = union(t.scatter, m.parametersOf(p.b))
				} else {
					t.centre = union(t.centre, m.parametersOf(p.b))
				}
			}
		case b.family == normal && b.exact:
			z := standard(b.low)
			inner = append(inner, g.Sub(b.stretch, g.Sum(g.Mul(g.Const(0.5), g.Mul(z, z)), g.Unary(graph.Log, b.sd), g.Const(logSqrt2Pi))))
		case b.family == normal:
			inner = append(inner, standard(b.low), standard(b.high))
		}
		t.scatter, t.centre = union(t.scatter, m.parametersOf(b.sd)), union(t.centre, m.parametersOf(b.low, b.high, b.mean))
		values = append(append(values, b.mean, b.sd), inner...)
		first, second := m.derivatives(inner, t.parameters)
		for k, slope := range first {
			i := t.parameters[k%len(t.parameters)]
			sloped[i] = sloped[i] || slope != graph.Zero
		}
		forward := s.Next
		if b.family != certain {
			forward = g.Substitute([]graph.ID{s.Next}, map[graph.ID]graph.ID{b.core: m.slots[coreSlot]})[0]
		}
		t.branches = append(t.branches, compiledBranch{
			branch: b, inner: len(inner),
			values: m.compile(values...), slopes: m.compile(slices.Concat(values, first, second)...), forward: m.compile(forward),
		})
	}
	return t, nil
}

// derivatives returns those of each node by the chosen parameters, through the memory too: the
// first by node and parameter, and the second by node and then as a lower triangle.
func (m *Model) derivatives(ids []graph.ID, parameters []int) (first, second []graph.ID) {
	var inputs []graph.ID
	for _, i := range parameters {
		inputs = append(inputs, m.Parameters[i].ID)
	}
	for _, row := range m.g.Jacobian(m.g.Substitute(ids, m.expansion), inputs) {
		first = append(first, row...)
		for i, slopes := range m.g.Jacobian(row, inputs) {
			second = append(second, slopes[:i+1]...)
		}
	}
	return first, second
}

func (m *Model) findBlocks() {
	for stage, t := range m.terms {
		if !t.drawn {
			continue
		}
		joined := Block{slices.Clone(t.parameters), []int{stage}, len(t.scatter) > 0}
		m.Blocks = slices.DeleteFunc(m.Blocks, func(b Block) bool {
			shared := slices.ContainsFunc(b.Parameters, func(i int) bool { return slices.Contains(t.parameters, i) })
			if shared {
				joined = Block{union(joined.Parameters, b.Parameters), union(joined.Stages, b.Stages), joined.Spread || b.Spread}
			}
			return shared
		})
		m.Blocks = append(m.Blocks, joined)
	}
}

func union(a, b []int) []int {
	all := slices.Concat(a, b)
	slices.Sort(all)
	return slices.Compact(all)
}

// Scatters returns the stages whose scatter parameter i governs, if it governs nothing else.
func (m *Model) Scatters(i int) (stages []int) {
	for stage, t := range m.terms {
		if t.drawn && slices.Contains(t.centre, i) {
			return nil
		}
		if slices.Contains(t.scatter, i) {
			stages = append(stages, stage)
		}
	}
	return stages
}

// Divides reports whether something is divided by parameter i, as by a carrying capacity. Its sign
// can then change only by way of infinity.
func (m *Model) Divides(i int) bool {
	var factor func(id graph.ID) bool
	seen := map[graph.ID]bool{}
	factor = func(id graph.ID) bool {
		n, again := m.g.Node(id), seen[id]
		seen[id] = true
		return id == m.Parameters[i].ID || !again && n.Op == graph.Mul && (factor(n.A) || factor(n.B))
	}
	for id, needed := range m.g.Needs(m.roots...) {
		if n := m.g.Node(graph.ID(id)); needed && n.Op == graph.Div && factor(n.B) {
			return true
		}
	}
	return false
}

// Drawn reports whether an observed stage has a likelihood. One that has none is only an input to the others.
func (m *Model) Drawn(stage int) bool { return m.terms[stage].drawn }

// Discrete reports whether the law of an observed stage gives probabilities, as opposed to densities.
func (m *Model) Discrete(stage int) bool {
	return !slices.ContainsFunc(m.terms[stage].branches, func(b compiledBranch) bool { return b.family == normal && b.exact })
}
