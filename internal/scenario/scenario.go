// Package scenario reads a scenario file into declarations that keep their places. It checks the
// form of the file and the syntax of its expressions; what they mean is checked by package model.
package scenario

import (
	"slices"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/results"
	"example.com/redd/internal/yamldoc"
)

// Format is the version of the scenario language.
const Format = 1

// Scenario is a scenario file, with what it extends and any settings merged in. To vary one, copy
// the struct and replace whole fields; the copy shares the rest.
type Scenario struct {
	Name, Title, Description string
	// Root is the whole file, checked for form. Keys that other packages add are read from it.
	Root  *yamldoc.Node
	Files *Files

	Parameters, Uncertainty, Stages, Environment, Variables []*Definition
	Signed                                                  []*expr.Expr
	Correlations                                            []Correlation

	Matrix, Survival, Fecundity                *Matrix
	NewbornSurvival, Removals, Additions, Next []Target
	Demographic                                *Demographic

	Rates             []Target
	Noise             []Noise
	NoiseCorrelations []Correlation

	Policies, Cases []Variant // never empty
	Sweep           []Axis

	Simulation *Simulation // nil in a file that is only analysed
	Metrics    []Metric
	Record     []*expr.Expr
	Columns    []results.Column
}

// Use says how a definition's value is used.
type Use uint8

// The uses of a definition. All but Plain take one entry of a list.
const (
	Plain    Use = iota
	Samples      // replicate i takes entry i
	Replay       // step t takes entry t + 1
	Repeat       // as Replay, starting again at the end
	Resample     // each step takes an entry at random
)

// Definition gives a name its value.
type Definition struct {
	Name            string
	Pos             diag.Pos // of the name
	Value           *expr.Expr
	Use             Use
	Autocorrelation *expr.Expr // nil if there is none
}

// Fixed returns the definition of a name as the number x.
func Fixed(name string, x float64, pos diag.Pos) *Definition {
	return &Definition{Name: name, Pos: pos, Value: expr.Constant(x, pos)}
}

// Find returns the last definition of a name, or nil.
func Find(definitions []*Definition, name string) *Definition {
	for _, d := range slices.Backward(definitions) {
		if d.Name == name {
			return d
		}
	}
	return nil
}

// Correlation ties two environment draws.
type Correlation struct{ A, B, Value *expr.Expr }

// Matrix is one of: a value with rows (Whole), arrows, or a choice among matrices (By).
type Matrix struct {
	Pos     diag.Pos
	Whole   *expr.Expr
	Arrows  []Arrow
	By      *expr.Expr
	Choices []*Matrix
}

// Arrow gives the entries of a matrix from some stages to others.
type Arrow struct {
	Pos             diag.Pos
	From, To, Value *expr.Expr
}

// Target gives a value to a stage, or to the elements of one.
type Target struct{ Stage, Value *expr.Expr }

// Demographic says which fates are drawn individual by individual.
type Demographic struct {
	Pos         diag.Pos
	AllSurvival bool
	Survival    []*expr.Expr // the source stages, unless AllSurvival
	FixedBirths bool
}

// Variant is a policy or a case.
type Variant struct {
	Name      string
	Overrides []*Definition
}

// Axis is one parameter of a sweep.
type Axis struct {
	Name   string
	Pos    diag.Pos
	Values []float64
}

// Simulation holds the settings of a Monte Carlo run.
type Simulation struct {
	Steps, BurnIn  int
	Replicates     int // 0 until the default is settled, which depends on whether there are draws
	Seed           uint64
	LatinHypercube bool
	Precision      []Precision
	MaxReplicates  int
	Trajectories   []int // replicates, from 1, in rising order
	Clock
}

// Precision is the standard error wanted of a metric's mean.
type Precision struct {
	Metric  int
	Value   float64
	Percent bool // Value was written as a percentage, and is here a fraction
}

// Metric is one number measured on each replicate.
type Metric struct {
	results.Metric
	Pos   diag.Pos
	Value *expr.Expr
	For   int // how many steps in a row the condition must hold
}

// FirstNeeded returns the first step whose value the metric needs. For growth, that is the one before From.
func (m *Metric) FirstNeeded() int {
	if m.Kind == "growth" {
		return m.From - 1
	}
	return m.From
}

// Expressions calls visit on every expression that has a value, as opposed to naming a stage.
func (s *Scenario) Expressions(visit func(*expr.Expr)) {
	lists := [][]*Definition{s.Parameters, s.Uncertainty, s.Stages, s.Environment, s.Variables}
	for _, v := range slices.Concat(s.Policies, s.Cases) {
		lists = append(lists, v.Overrides)
	}
	for _, d := range slices.Concat(lists...) {
		visit(d.Value)
		visit(d.Autocorrelation)
	}
	for _, c := range slices.Concat(s.Correlations, s.NoiseCorrelations) {
		visit(c.Value)
	}
	for _, m := range []*Matrix{s.Matrix, s.Survival, s.Fecundity} {
		m.Expressions(visit)
	}
	for _, t := range slices.Concat(s.NewbornSurvival, s.Removals, s.Additions, s.Next, s.Rates) {
		visit(t.Value)
	}
	for _, n := range s.Noise {
		visit(n.Value)
	}
	for _, m := range s.Metrics {
		visit(m.Value)
	}
}

// Expressions calls visit on every expression of a matrix, which may be nil. Some may be nil too.
func (m *Matrix) Expressions(visit func(*expr.Expr)) {
	if m == nil {
		return
	}
	visit(m.Whole)
	visit(m.By)
	for _, a := range m.Arrows {
		visit(a.Value)
	}
	for _, choice := range m.Choices {
		choice.Expressions(visit)
	}
}
