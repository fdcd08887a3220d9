package graph

import (
	"maps"
	"slices"
)

// Clone returns a copy with the same IDs, which can be added to while others read the original.
func (g *Graph) Clone() *Graph {
	c := *g
	c.nodes, c.facts, c.places, c.tables = slices.Clip(g.nodes), slices.Clip(g.facts), slices.Clip(g.places), slices.Clip(g.tables)
	c.index, c.streams, c.tests = maps.Clone(g.index), g.streams.clone(), g.tests.clone()
	return &c
}

func (p pool[T]) clone() pool[T] { return pool[T]{slices.Clip(p.values), maps.Clone(p.index)} }
