// Package model gives a scenario its meaning. Check finds the mistakes that need no numbers, such
// as an unknown name. Lower then turns one arm into a step program: vectors, matrices, rules and
// distributions all become scalar nodes of a graph. The simulation and the analyses both start
// from that program, so they cannot disagree about the model.
package model

import (
	"slices"
	"strconv"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/scenario"
)

// Options choose how an arm is lowered. The zero value is for simulation.
type Options struct {
	// Mean replaces each draw by its mean, and implies Unchecked. Lags then start full, so that
	// the program depends on the step only if the scenario itself uses t.
	Mean bool
	// Unchecked leaves out the checks of a run, and lets stages be negative.
	Unchecked bool
	// Free names parameters (or environment entries or variables) that become inputs, so that the
	// program can be evaluated at other values and differentiated by them. Whatever is derived from them follows.
	Free []string
}

// Program is the step of one arm.
type Program struct {
	Arm    scenario.Arm
	Graph  *graph.Graph
	Stages []Stage
	Cells  []Cell
	Free   []Free
	Values []Value // every name, by section and then as declared
	Matrix *Matrix // nil if the scenario has none

	// Continuous is set if some stages have rates. Flow is then set too, except in a Mean program.
	Continuous bool
	Flow       *Flow

	Metrics  []graph.ID // what each metric measures; 0 or 1 for a condition
	Recorded []Named

	// Draws tells, in an Unchecked program, which nodes are the results of draws, and of which.
	Draws map[graph.ID]DrawCall
	// SampleRows is the length of the shortest list of samples, or 0 if there is none.
	SampleRows int
	Warnings   []*diag.Error

	lowerer *lowerer
}

// Stage is one number of the state: a stage, or an element of a vector of stages.
type Stage struct {
	Name   string // such as adult or W[1]
	Pos    diag.Pos
	Signed bool
	Input  graph.ID // its value at this step
	Start  graph.ID
	Next   graph.ID
	// Removal and Addition are part of Next. They are Zero where there is none.
	Removal, Addition graph.ID
	// Flows is set if the stage changes continuously. Rate is then dx/dt without the noise, and Next
	// means nothing outside a simulation. Evaluated on its own, Rate lets held values follow the stages.
	Flows bool
	Rate  graph.ID
}

// Cell is a value carried from one step to the next that is not a stage, such as a lag.
type Cell struct{ Input, Start, Next graph.ID }

// Free is an input made by Options.Free: a parameter, or one element of it.
type Free struct {
	Named
	Value float64 // what the arm sets it to; NaN if that is not a fixed number
}

// Named is a node with a name such as spawners or W[1].
type Named struct {
	Name string
	ID   graph.ID
}

// Section is the part of a scenario that declares a name.
type Section uint8

// The sections that declare names.
const (
	Parameter Section = iota
	StageName
	Environment
	Variable
)

func (s Section) String() string {
	return [...]string{"parameter", "stage", "environment entry", "variable"}[s]
}

// Value is the lowered value of a name.
type Value struct {
	Name    string
	Section Section
	value
}

// IsDeclaredParameter reports whether a value is a parameter that a user can name, and not one that
// an analysis keeps for itself.
func (v Value) IsDeclaredParameter() bool { return v.Section == Parameter && expr.IsName(v.Name) }

// Elements returns the numbers of a value, each with its name.
func (v Value) Elements() []Named {
	out := make([]Named, len(v.ids))
	for i, id := range v.ids {
		out[i] = Named{v.Name + v.suffix(i), id}
	}
	return out
}

// suffix returns the subscript of element i, as in W[1] and M[2,3].
func (v value) suffix(i int) string {
	switch {
	case v.rows > 0:
		return "[" + strconv.Itoa(i/v.columns()+1) + "," + strconv.Itoa(i%v.columns()+1) + "]"
	case v.list:
		return "[" + strconv.Itoa(i+1) + "]"
	}
	return ""
}

// Matrix is the projection matrix, without the entries that are always zero.
type Matrix struct {
	Stages []int // those that it projects, as indices into Program.Stages
	A      []Entry
	// Split is set if the scenario declares survival and fecundity. Then A = U + F, where F
	// includes newborn survival.
	Split bool
	U, F  []Entry
}

// Entry is an entry of a matrix. To and From are indices into Program.Stages.
type Entry struct {
	To, From int
	Value    graph.ID
}

// DrawCall is a draw as the scenario writes it, such as normal with its mean and sd.
type DrawCall struct {
	Name string
	Args []graph.ID
	Pos  diag.Pos
}

// Lower returns the program of one arm of a scenario that has passed Check.
func Lower(s *scenario.Scenario, arm scenario.Arm, opt Options) (*Program, error) {
	return NewBuilder(s, opt).Lower(arm)
}

// Expression lowers one more expression in the program's scope, such as an option of an analysis.
// It returns one node for each element. The expression must have passed CheckExpression.
func (p *Program) Expression(e *expr.Expr) ([]graph.ID, error) {
	l := p.lowerer
	l.errs = &diag.List{}
	ids := slices.Clone(l.entryValue(e, site{label: "this option", stream: "option"}).ids)
	l.settleLags()
	for i := range ids {
		ids[i] = l.expect(ids[i])
	}
	l.finishCells()
	return ids, l.errs.Err()
}

// Numbers evaluates an expression that must be fixed by the program's parameters.
func (p *Program) Numbers(e *expr.Expr) ([]float64, error) {
	ids, err := p.Expression(e)
	numbers := make([]float64, len(ids))
	for i, id := range ids {
		var fixed bool
		if numbers[i], fixed = p.Graph.Constant(id); err == nil && (!fixed || !p.Graph.Bounds(id).Finite()) {
			err = diag.Errorf(e.Pos, "this must be a finite number that is fixed by the parameters")
		}
	}
	return numbers, err
}

// CellsFor returns the cells that the given nodes depend on, directly or through other cells.
func (p *Program) CellsFor(roots ...graph.ID) []Cell {
	next := map[graph.ID]graph.ID{}
	for _, c := range p.Cells {
		next[c.Input] = c.Next
	}
	seen := make([]bool, p.Graph.Len())
	for stack := slices.Clone(roots); len(stack) > 0 && len(next) > 0; {
		id := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; !seen[id] {
			n := p.Graph.Node(id)
			seen[id], stack = true, append(stack, n.A, n.B, n.C, next[id])
		}
	}
	return slices.DeleteFunc(slices.Clone(p.Cells), func(c Cell) bool { return !seen[c.Input] })
}

// State returns what decides the program's future: the stages, then the cells that they depend on.
func (p *Program) State() []Cell {
	var state []Cell
	var next []graph.ID
	for _, s := range p.Stages {
		state, next = append(state, Cell{s.Input, s.Start, s.Next}), append(next, s.Next, s.Rate)
	}
	return append(state, p.CellsFor(next...)...)
}
