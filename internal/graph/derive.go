package graph

// Jacobian returns the exact derivative of each of ys with respect to each of the inputs xs, as
// new nodes: row i belongs to ys[i]. A derivative that is always nought is Zero. The result can be
// differentiated again.
//
// Comparisons, rounding and draws count as constant, so a threshold rule has the slope of the
// branch that it is in. Where min or max has a tie, the first argument counts.
func (g *Graph) Jacobian(ys, xs []ID) [][]ID {
	var order []ID
	needed := g.Needs(ys...)
	for id, is := range needed {
		if is && g.Deps(ID(id)) != 0 {
			order = append(order, ID(id))
		}
	}
	rows := make([][]ID, len(ys))
	for i := range rows {
		rows[i] = make([]ID, len(xs))
	}
	here := g.Here
	slope := make([]ID, len(needed))
	for j, x := range xs {
		for _, id := range order {
			n := g.nodes[id]
			switch {
			case id == x:
				slope[id] = One
			case slope[n.A] == Zero && slope[n.B] == Zero && slope[n.C] == Zero:
				slope[id] = Zero
			default:
				g.Here = g.places[id]
				slope[id] = g.chain(id, n, slope[n.A], slope[n.B], slope[n.C])
			}
		}
		for i, y := range ys {
			rows[i][j] = slope[y]
		}
	}
	g.Here = here
	return rows
}

// Derive returns the derivative of y with respect to the input x.
func (g *Graph) Derive(y, x ID) ID { return g.Jacobian([]ID{y}, []ID{x})[0][0] }

// times is factor * slope, which is nought where the slope is, even if the factor is not finite.
func (g *Graph) times(factor, slope ID) ID {
	if slope == Zero || factor == Zero {
		return Zero
	}
	return g.Binary(Flow, factor, slope)
}

// chain returns the derivative of node id, given those of its arguments.
func (g *Graph) chain(id ID, n Node, da, db, dc ID) ID {
	a, b := n.A, n.B
	switch n.Op {
	case Check, Hold:
		return da
	case Select:
		if db == dc {
			return db
		}
		return g.Select(a, db, dc)
	case Add:
		return g.Add(da, db)
	case Sub:
		return g.Sub(da, db)
	case Mul, Flow:
		// Flow keeps the term of an empty stage at nought, though its rate's slope be infinite.
		if da == Zero {
			return g.times(a, db)
		}
		if n.Op == Flow {
			return g.Add(g.Binary(Flow, da, b), g.times(a, db))
		}
		return g.Add(g.times(b, da), g.times(a, db))
	case Div:
		return g.Div(g.Sub(da, g.times(id, db)), b)
	case Pow:
		// a^b log a tends to 0 with a^b.
		return g.Add(g.times(g.times(g.Binary(Pow, a, g.Sub(b, One)), b), da), g.times(g.times(g.Unary(Log, a), id), db))
	case Min:
		return g.Select(g.Binary(LessEq, a, b), da, db)
	case Max:
		return g.Select(g.Binary(LessEq, b, a), da, db)
	case Neg:
		return g.Unary(Neg, da)
	case Abs:
		return g.Select(g.Binary(Less, a, Zero), g.Unary(Neg, da), da)
	case Sqrt:
		return g.times(g.Div(g.Const(0.5), id), da)
	case Exp:
		return g.times(id, da)
	case Log:
		return g.Div(da, a)
	case Sin:
		return g.times(g.Unary(Cos, a), da)
	case Cos:
		return g.times(g.Unary(Neg, g.Unary(Sin, a)), da)
	}
	return Zero
}
