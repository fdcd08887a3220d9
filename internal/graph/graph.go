// Package graph is the form that every model takes: scalar operations and random draws, each node
// knowing its place in the scenario. The lane machine runs it, and the analyses evaluate and
// differentiate it.
//
// A node is made only once: asking for the same operation on the same arguments gives the same ID.
// That alone shares common subexpressions, within one policy and between policies. Arguments always
// have lower IDs than their users, so rising order is an order of evaluation.
package graph

import (
	"math"

	"example.com/redd/internal/diag"
	"example.com/redd/pkg/stoch"
)

// ID names a node.
type ID int32

// Every graph starts with these nodes. An unused argument is Zero.
const (
	Zero ID = iota
	One
	Undefined
	Time      // the input t
	Step      // the input that counts steps from 0; in discrete time it equals t
	Replicate // the replicate's number, from 1
)

// Deps says what a node varies with. A constant has none.
type Deps uint8

// What a node can vary with.
const (
	OnReplicate Deps = 1 << iota // differs between replicates
	OnStep                       // differs between steps
	OnState                      // depends on a stage
	OnFree                       // depends on a parameter that was left free
	OnChance                     // depends on a random draw
	OnTime                       // depends on t itself
)

// Node is one operation.
type Node struct {
	Op      Op
	Dist    stoch.Dist // of a Draw or Quantile
	Once    bool       // a Draw that is made once for each replicate, not at each step
	A, B, C ID
	Ref     int32   // index of the stream, table or test; serial number of an Input
	Value   float64 // of a Const; the number of strata of a Stratum
}

// Args returns the three arguments.
func (n Node) Args() [3]ID { return [3]ID{n.A, n.B, n.C} }

// Place is where in the scenario a node comes from.
type Place struct {
	Pos   diag.Pos
	Entry string // such as `variable "spawners"`
}

// Test is the condition of a Check node, and what to say if it fails.
type Test struct {
	Place
	Low, High      float64
	Whole          bool // the value must also be a whole number
	AllowUndefined bool
	Warning        bool   // failing does not stop the run
	Message        string // the value follows it
	NoValue        bool   // unless this is set
	Hint           string
}

// Say returns the message for a value that fails, which is written as given.
func (t *Test) Say(value string) string {
	if t.NoValue {
		return t.Message
	}
	return t.Message + " " + value
}

// Passes reports whether x meets the test.
func (t *Test) Passes(x float64) bool {
	if math.IsNaN(x) {
		return t.AllowUndefined
	}
	return t.Low <= x && x <= t.High && (!t.Whole || x == math.Floor(x))
}

// Assign gives an Input a value.
type Assign struct{ Input, Value ID }

// Graph is a growing set of nodes. It may be read from many goroutines, but built from only one.
type Graph struct {
	// Here is the place given to new nodes.
	Here Place

	nodes   []Node
	facts   []facts
	places  []Place
	index   map[key]ID
	streams pool[string]
	tests   pool[Test]
	tables  [][]float64
	inputs  int32
}

// key is a Node that can be looked up whatever its Value, NaN included. It has no padding, so
// that it is hashed as plain memory.
type key struct {
	bits          uint64
	a, b, c       ID
	ref, op, dist int32
}

// pool numbers distinct values.
type pool[T comparable] struct {
	values []T
	index  map[T]int32
}

func (p *pool[T]) add(v T) int32 {
	i, ok := p.index[v]
	if !ok {
		if p.index == nil {
			p.index = map[T]int32{}
		}
		i = int32(len(p.values))
		p.index[v], p.values = i, append(p.values, v)
	}
	return i
}

// New returns a graph that holds only the standard nodes.
func New() *Graph {
	const usual = 64 // nodes
	g := &Graph{index: make(map[key]ID, usual), nodes: make([]Node, 0, usual), facts: make([]facts, 0, usual), places: make([]Place, 0, usual)}
	g.Const(0)
	g.Const(1)
	g.Const(math.NaN())
	g.Input(OnStep|OnTime, Bounds{Low: 0, High: math.MaxFloat64})
	g.Input(OnStep, Bounds{Low: 0, High: math.MaxUint32, Whole: true})
	g.intern(Node{Op: Number})
	return g
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.nodes) }

// Node returns a node.
func (g *Graph) Node(id ID) Node { return g.nodes[id] }

// Deps returns what a node varies with.
func (g *Graph) Deps(id ID) Deps { return g.facts[id].deps }

// Bounds returns what is known of a node's values.
func (g *Graph) Bounds(id ID) Bounds { return g.facts[id].Bounds }

// Place returns where a node was first written.
func (g *Graph) Place(id ID) Place { return g.places[id] }

// Stream returns the name of the random stream of a Draw or Stratum.
func (g *Graph) Stream(n Node) string { return g.streams.values[n.Ref] }

// Test returns the test of a Check.
func (g *Graph) Test(n Node) *Test { return &g.tests.values[n.Ref] }

// Table returns the numbers of a Lookup.
func (g *Graph) Table(n Node) []float64 { return g.tables[n.Ref] }

// Constant returns the value of a node, if it is a constant.
func (g *Graph) Constant(id ID) (float64, bool) { return g.nodes[id].Value, g.nodes[id].Op == Const }

// Needs marks the nodes that the given ones are computed from, themselves included.
func (g *Graph) Needs(roots ...ID) []bool {
	needed := make([]bool, len(g.nodes))
	top := Zero
	for _, id := range roots {
		needed[id], top = true, max(top, id)
	}
	for id := top; id > Zero; id-- {
		if n := &g.nodes[id]; needed[id] {
			needed[n.A], needed[n.B], needed[n.C] = true, true, true
		}
	}
	return needed
}

func (g *Graph) intern(n Node) ID {
	k := key{math.Float64bits(n.Value), n.A, n.B, n.C, n.Ref, int32(n.Op), int32(n.Dist)}
	if n.Once {
		k.dist = ^k.dist
	}
	if id, ok := g.index[k]; ok {
		return id
	}
	id := ID(len(g.nodes))
	g.index[k] = id
	g.facts = append(g.facts, g.infer(n))
	g.nodes, g.places = append(g.nodes, n), append(g.places, g.Here)
	return id
}
