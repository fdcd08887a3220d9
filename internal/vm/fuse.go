package vm

import (
	"slices"

	"example.com/redd/internal/graph"
)

// term is a node added to a sum, or subtracted from it.
type term struct {
	id       graph.ID
	negative bool
}

// fuse returns the factors of a sum of products that gives the same bits as a node, or nil if the
// node is better left alone. The terms keep the order in which the graph adds them.
func (c *compiler) fuse(id graph.ID) []*register {
	terms := c.terms(id)
	if len(terms) < 3 && !slices.ContainsFunc(terms, func(t term) bool { return c.isProduct(t, id) }) {
		return nil
	}
	var pairs []*register
	for _, t := range terms {
		n, sign := c.g.Node(t.id), 1.0
		if t.negative {
			sign = -1
		}
		a, constantA := c.g.Constant(n.A)
		b, constantB := c.g.Constant(n.B)
		switch {
		case !c.isProduct(t, id):
			pairs = append(pairs, c.value(t.id), c.constant(sign))
		case constantA:
			pairs = append(pairs, c.value(n.B), c.constant(sign*a))
		case constantB:
			pairs = append(pairs, c.value(n.A), c.constant(sign*b))
		default:
			pairs = append(pairs, c.value(n.A), c.value(n.B))
		}
	}
	return pairs
}

// terms unrolls a chain of additions and subtractions. It returns nil for any other node.
func (c *compiler) terms(id graph.ID) []term {
	var reversed []term
	for link := id; link == id || c.isLink(link, id); {
		n := c.g.Node(link)
		if n.Op != graph.Add && n.Op != graph.Sub {
			return nil
		}
		if n.Op == graph.Add && !c.isLink(n.A, id) && c.isLink(n.B, id) {
			n.A, n.B = n.B, n.A
		}
		if reversed, link = append(reversed, term{n.B, n.Op == graph.Sub}), n.A; !c.isLink(link, id) {
			reversed = append(reversed, term{id: link})
		}
	}
	slices.Reverse(reversed)
	return reversed
}

// isLink reports whether a node is a partial sum that only the sum at the end of its chain needs.
func (c *compiler) isLink(id, sum graph.ID) bool {
	op := c.g.Node(id).Op
	return (op == graph.Add || op == graph.Sub) && c.uses[id] == 1 && c.alike(id, sum)
}

// isProduct reports whether a term can be multiplied within the sum. That costs nothing, so it is
// done even if the product is needed elsewhere too.
func (c *compiler) isProduct(t term, sum graph.ID) bool {
	n := c.g.Node(t.id)
	if n.Op != graph.Mul || !c.alike(t.id, sum) || n.A == graph.Zero {
		return false
	}
	return !t.negative || c.g.Node(n.A).Op == graph.Const || c.g.Node(n.B).Op == graph.Const
}

// alike reports whether two nodes are computed equally often.
func (c *compiler) alike(a, b graph.ID) bool {
	const often = graph.OnReplicate | graph.OnStep | graph.OnState
	return c.g.Deps(a)&often == c.g.Deps(b)&often
}
