package evolution

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/redd/internal/analysis/percapita"
	"example.com/redd/internal/analysis/perron"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
)

// batches is how many parts an irregular orbit is cut into, for the standard error of a mean along it.
const batches = 20

// mutant computes the growth of a rare type among residents.
type mutant struct {
	*percapita.Matrix
	rates  *percapita.Driven // the entries, and then their derivatives by the trait
	shared []int             // where the resident's values go in rates.Free
	trait  int               // likewise, or −1
	// lagged is set if the trait may act through a lag, which the derivatives do not follow.
	lagged bool
}

// growth is the long-run growth of a mutant.
type growth struct {
	rate  float64   // the log of the multiplier per step
	slope float64   // its derivative by the trait; NaN if it was not asked for or does not exist
	parts []float64 // the rate in each batch of an irregular orbit
}

// newMutant prepares a matrix whose program has the habitat's shared names free, and the trait if that is not "".
func newMutant(m *percapita.Matrix, h *habitat, trait string) (*mutant, error) {
	p := m.Program
	if !slices.Equal(m.Names, h.Names) || len(p.Stages) != len(h.Program.Stages) {
		return nil, errors.New("the mutant and the resident have different stages")
	}
	free := func(name string) int {
		return slices.IndexFunc(p.Free, func(f model.Free) bool { return f.Name == name })
	}
	mu := &mutant{Matrix: m, trait: free(trait)}
	for _, name := range h.sharedNames {
		if mu.shared = append(mu.shared, free(name)); free(name) < 0 {
			return nil, fmt.Errorf("the mutant has no %s to share with the resident", name)
		}
	}
	outputs := percapita.Nodes(m.A)
	if mu.trait >= 0 {
		mu.lagged = m.FreeThroughLag()
		for _, row := range p.Graph.Jacobian(outputs, []graph.ID{p.Free[mu.trait].ID}) {
			outputs = append(outputs, row[0])
		}
	}
	mu.rates = percapita.NewDriven(p, outputs, 0)
	return mu, nil
}

// meet hands the mutant the shared values of state t of an orbit, and returns its stages.
func (m *mutant) meet(r *resident, t int) []float64 {
	for i, at := range m.shared {
		m.rates.Free[at] = r.shared[t][i]
	}
	return r.orbit[t][:len(m.Program.Stages)]
}

func (m *mutant) check(entries []float64) error {
	for i, e := range m.A {
		if x := entries[i]; !(x >= 0 && x <= math.MaxFloat64) {
			return fmt.Errorf("the rate %s->%s is %s at the resident's densities", m.Names[e.From], m.Names[e.To], model.Show(x))
		}
	}
	return nil
}

// among returns the growth of the mutant along a resident's orbit: the leading eigenvalue of the
// product of its matrices, per step.
func (m *mutant) among(r *resident, withSlope bool) (growth, error) {
	g := growth{rate: math.NaN(), slope: math.NaN()}
	product, change, scale, err := m.product(r, withSlope, &g)
	if err != nil {
		return g, err
	}
	steps := float64(len(r.orbit))
	if !withSlope {
		lambda, err := perron.Growth(product)
		g.rate = (scale + math.Log(lambda)) / steps
		return g, err
	}
	root, err := perron.Solve(product)
	if err != nil {
		return g, err
	}
	g.rate = (scale + math.Log(root.Lambda)) / steps
	if s, err := root.Sensitivities(); err == nil && !m.lagged {
		s.MulElem(s, change)
		g.slope = mat.Sum(s) / root.Lambda / steps
	}
	return g, nil
}

// product multiplies the matrices along an orbit, and differentiates the result if asked to. Both
// are divided by exp(scale), to keep them in range. It fills in g.parts.
func (m *mutant) product(r *resident, withSlope bool, g *growth) (product, change *mat.Dense, scale float64, err error) {
	values, steps, entries := m.rates.Hold(m.meet(r, 0)), len(r.orbit), len(m.A)
	// Lags must first fill with the orbit's own past.
	for t := 0; steps > 1 && m.rates.Remembers() && (t < 1000 || t%steps != 0); t++ {
		m.rates.Step(m.meet(r, t%steps))
	}
	if steps > 1 {
		values = m.rates.Step(m.meet(r, 0))
	}
	if err := m.check(values); err != nil {
		return nil, nil, 0, err
	}
	if product = m.Dense(m.A, values); withSlope {
		change = m.Dense(m.A, values[entries:])
	}
	if r.regime == irregular {
		g.parts = make([]float64, batches)
	}
	next, nextChange := m.Dense(nil, nil), m.Dense(nil, nil)
	for t := 1; t < steps; t++ {
		values = m.rates.Step(m.meet(r, t))
		if err := m.check(values); err != nil {
			return nil, nil, 0, err
		}
		next.Zero()
		m.addProduct(next, values, product)
		size := floats.Sum(next.RawMatrix().Data)
		if size == 0 {
			return next, nextChange, 0, nil
		}
		if withSlope {
			nextChange.Zero()
			m.addProduct(nextChange, values, change)
			m.addProduct(nextChange, values[entries:], product)
			floats.ScaleTo(change.RawMatrix().Data, 1/size, nextChange.RawMatrix().Data)
		}
		floats.ScaleTo(product.RawMatrix().Data, 1/size, next.RawMatrix().Data)
		step := math.Log(size)
		if scale += step; g.parts != nil {
			g.parts[t*batches/steps] += step * batches / float64(steps)
		}
	}
	return product, change, scale, nil
}

// addProduct adds A b to sum, where A has the given entries.
func (m *mutant) addProduct(sum *mat.Dense, entries []float64, b *mat.Dense) {
	for i, e := range m.A {
		floats.AddScaled(sum.RawRowView(e.To), entries[i], b.RawRowView(e.From))
	}
}

// checkNeutral says what is wrong if a resident's own matrix, with this growth, does not hold it where it is.
func (h *habitat) checkNeutral(r *resident, own growth) error {
	margin := 1e-6
	if r.regime == irregular {
		margin = 0.02
	}
	if r.regulated() && !h.Partial && !(math.Abs(own.rate) < margin) {
		return fmt.Errorf("the resident's own matrix gives it a growth of %s, not 1, so the model has not been read as rates times stages; declare a matrix",
			model.Show(math.Exp(own.rate)))
	}
	return nil
}
