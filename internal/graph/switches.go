package graph

// Switches returns the comparisons and roundings that the given nodes are computed from and that
// vary. Those nodes can jump only where one of these does.
func (g *Graph) Switches(roots ...ID) (switches []ID) {
	seen := map[ID]bool{}
	var visit func(ID)
	visit = func(id ID) {
		if seen[id] || g.Deps(id)&(OnState|OnTime|OnFree) == 0 {
			return
		}
		seen[id] = true
		n := g.nodes[id]
		for _, arg := range n.Args() {
			visit(arg)
		}
		switch n.Op {
		case Less, LessEq, Equal, NotEqual, Floor, Round:
			switches = append(switches, id)
		}
	}
	for _, id := range roots {
		visit(id)
	}
	return switches
}
