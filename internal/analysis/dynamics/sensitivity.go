package dynamics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/redd/internal/analysis/perron"
	"example.com/redd/internal/analysis/system"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
)

var nan = math.NaN()

// entrySensitivity is what one entry of the matrix does at an equilibrium.
type entrySensitivity struct {
	arrow                  string
	value, lambda, density float64
}

const notSmooth = "the equilibrium does not move smoothly with the model"

// total returns the node of the sum of the stages.
func (s *subject) total() graph.ID {
	sum := graph.Zero
	for _, stage := range s.Program.Stages {
		sum = s.Program.Graph.Add(sum, stage.Input)
	}
	return sum
}

// mostIndices bounds the variables whose sensitivities are given.
const mostIndices = 12

// indices returns the variables through which the stages act on the matrix.
func (s *subject) indices(variables []model.Named) []model.Named {
	g := s.Program.Graph
	var entries []graph.ID
	for _, e := range s.Program.Matrix.A {
		entries = append(entries, e.Value)
	}
	needs := g.Needs(entries...)
	indices := slices.DeleteFunc(slices.Clone(variables), func(v model.Named) bool {
		return int(v.ID) >= len(needs) || !needs[v.ID] || g.Deps(v.ID)&graph.OnState == 0
	})
	return indices[:min(len(indices), mostIndices)]
}

// matrixSensitivities adds the derivatives of λ of the matrix at an equilibrium, and of the
// equilibrium itself, by each entry. With one density index N the second is the k = v u / (−v (dA/dN) u)
// of Takada and Nakajima (1998); solving with the Jacobian covers several indices and additions too.
func (s *subject) matrixSensitivities(e *equilibrium, variables []model.Named) {
	m := s.Program.Matrix
	if m == nil {
		return
	}
	a := s.projection(e.x)
	root, err := perron.Solve(a)
	var slopes *mat.Dense
	if err != nil {
		s.null(err.Error(), e.result("lambda"))
	} else {
		s.add(e.result("lambda"), root.Lambda)
		slopes, err = root.Sensitivities()
	}
	indices := s.indices(variables)
	var response *mat.Dense
	if e.decided && !s.Multiple(e.x) {
		response = s.Response(e.x, append(ids(indices), s.total())...)
	}
	kept := s.kept(e.x)
	present := map[[2]int]bool{}
	for _, entry := range m.A {
		present[[2]int{entry.To, entry.From}] = true
	}
	for j, from := range m.Stages {
		for i, to := range m.Stages {
			has := present[[2]int{to, from}]
			if !has && len(m.Stages) > mostListed {
				continue
			}
			found := entrySensitivity{s.name(from) + "->" + s.name(to), a.At(i, j), nan, nan}
			suffix := "[" + found.arrow + "]"
			if err != nil {
				s.null(err.Error(), e.result("sensitivity"+suffix))
			} else {
				found.lambda = slopes.At(i, j)
				s.add(e.result("sensitivity"+suffix), found.lambda)
			}
			if !has && len(m.Stages) > mostInFull {
				continue
			}
			if err != nil {
				s.null(err.Error(), e.result("elasticity"+suffix))
			} else {
				s.add(e.result("elasticity"+suffix), found.lambda*found.value/root.Lambda)
			}
			if response == nil {
				s.null(notSmooth, e.result("density_sensitivity"+suffix))
			} else {
				found.density = response.At(len(indices), to) * kept[from]
				s.add(e.result("density_sensitivity"+suffix), found.density)
			}
			if !has {
				continue
			}
			e.entries = append(e.entries, found)
			for k := 0; k < len(indices) && response != nil && !s.extinct(e.x); k++ {
				s.add(e.result("value["+indices[k].Name+"].sensitivity"+suffix), response.At(k, to)*kept[from])
			}
		}
	}
}

// kept returns what the matrix acts on: each stage less its removal.
func (s *subject) kept(x []float64) []float64 {
	var left []graph.ID
	for _, stage := range s.Program.Stages {
		left = append(left, s.Program.Graph.Sub(stage.Input, stage.Removal))
	}
	return s.Compile(left...).At(x)
}

// parameter is a number of the scenario, with the system in which it is free.
type parameter struct {
	model.Free
	sys *system.System
}

// mostParameters bounds the parameters whose effects are given, since each is lowered on its own.
const mostParameters = 40

// parameters returns the single numbers under parameters that the dynamics depend on. Each is freed
// alone, so that those derived from it follow.
func (s *subject) parameters() []parameter {
	var list []parameter
	for _, v := range s.Program.Values {
		if !v.IsDeclaredParameter() || len(v.Elements()) != 1 || len(list) == mostParameters {
			continue
		}
		// One that must be a constant, such as the length of a lag, cannot be freed and has no derivative.
		sys, err := system.New(s.scenario, s.arm, v.Name)
		if err == nil && sys.Obstacle == "" && sys.Len() == s.Len() && sys.UsesFree() {
			list = append(list, parameter{sys.Program.Free[0], sys})
		}
	}
	return list
}

func (s *subject) parameterSensitivities(e *equilibrium, parameters []parameter) {
	var response *mat.Dense
	if e.decided && len(parameters) > 0 && !s.Multiple(e.x) {
		response = s.Response(e.x, s.total())
	}
	for _, p := range parameters {
		slope, name := nan, e.result("density_sensitivity["+p.Name+"]")
		if response != nil {
			slope = floats.Dot(response.RawRowView(0), p.sys.Push(e.x))
			e.responses = append(e.responses, slope)
		}
		if finite(slope) {
			s.add(name, slope)
		} else {
			s.null(notSmooth, name)
		}
	}
}
