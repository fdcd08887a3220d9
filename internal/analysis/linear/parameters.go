package linear

import (
	"errors"
	"math"

	"example.com/redd/internal/analysis/percapita"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
)

// mostElements is the length of the longest parameter that is differentiated. A longer one is data.
const mostElements = 2000

type parameterValue struct {
	name  string
	value float64
}

// parameters adds the sensitivity and elasticity of λ to each parameter that the matrix depends on.
// They are freed one at a time, so that whatever is derived from a parameter follows it.
func (f *findings) parameters(s *scenario.Scenario, arm scenario.Arm) {
	for _, v := range f.source.Program.Values {
		if !v.IsDeclaredParameter() || len(v.Elements()) > mostElements {
			continue
		}
		// One that gives a size or an index cannot be freed, and has no derivative.
		if p, err := model.Lower(s, arm, model.Options{Mean: true, Free: []string{v.Name}}); err == nil {
			if m, err := percapita.Of(p, percapita.Options{Stages: f.source.Stages}); err == nil && m.Varies(graph.OnFree) {
				f.differentiate(m)
			}
		}
	}
}

// differentiate applies the chain rule, ∂λ/∂p = Σ sᵢⱼ ∂aᵢⱼ/∂p, for the free inputs of a matrix.
func (f *findings) differentiate(m *percapita.Matrix) {
	p, g := m.Program, m.Program.Graph
	var slopes []float64
	reason := f.noVectors
	if m.FreeThroughLag() {
		reason = errors.New("the parameter acts through a lag")
	}
	if reason == nil {
		weighted := graph.Zero
		for _, e := range m.A {
			weighted = g.Add(weighted, g.Binary(graph.Flow, e.Value, g.Const(f.sensitivity.At(e.To, e.From))))
		}
		inputs := make([]graph.ID, len(p.Free))
		for i, free := range p.Free {
			inputs[i] = free.ID
		}
		slopes = percapita.NewDriven(p, g.Jacobian([]graph.ID{weighted}, inputs)[0], 0).Hold(f.state)
	}
	for i, free := range p.Free {
		f.parameterValues = append(f.parameterValues, parameterValue{free.Name, free.Value})
		sensitivity, elasticity := indexed("sensitivity", free.Name), indexed("elasticity", free.Name)
		switch {
		case reason != nil:
			f.null(reason, sensitivity, elasticity)
		case math.IsNaN(slopes[i]) || math.IsInf(slopes[i], 0):
			f.null(errors.New("the matrix has no finite slope at this value"), sensitivity, elasticity)
		default:
			f.add(sensitivity, slopes[i])
			f.add(elasticity, slopes[i]*free.Value/f.root.Lambda)
		}
	}
}
