package plots

import (
	"math"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

const (
	maxNodes                   = 40
	maxLabelledEdges           = 60
	nodeRadius       vg.Length = 10
	loopReach        vg.Length = 20
)

// chain lays nodes out in order along a line, as life cycles are drawn: across the page if they fit,
// and otherwise down it. An arrow to the next node is straight, arrows back are arcs on one side, and
// longer arrows forward and loops are on the other.
type chain struct {
	origin       vg.Point
	along, aside vg.Point  // unit vectors; aside points to the side of the arrows back
	pitch        vg.Length // from one node to the next
	halfWidth    vg.Length // of a node on the page
	rise         vg.Length // how much further out an arc goes for each node that it passes
}

// curve is a cubic Bézier curve.
type curve [4]vg.Point

func (c curve) at(t vg.Length) vg.Point {
	u := 1 - t
	return c[0].Scale(u * u * u).Add(c[1].Scale(3 * u * u * t)).Add(c[2].Scale(3 * u * t * t)).Add(c[3].Scale(t * t * t))
}

// graph draws g from top down, and returns where it ends.
func (s *svg) graph(g *results.Graph, top vg.Length) vg.Length {
	n := min(len(g.Nodes), maxNodes)
	if n == 0 {
		return top
	}
	names := make([]string, n)
	ch := chain{halfWidth: nodeRadius}
	for i := range names {
		names[i] = wrap(g.Nodes[i], regular, 110, 1)
		ch.halfWidth = max(ch.halfWidth, measure(names[i], regular)/2+6)
	}
	var edges []results.Edge
	for _, e := range g.Edges {
		if min(e.From, e.To) >= 0 && max(e.From, e.To) < n {
			edges = append(edges, e)
		}
	}
	ch.arrange(n, len(edges) <= maxLabelledEdges)
	curves := ch.curves(edges)

	// The picture is centred on what is drawn, which is known only now.
	extent := around(vg.Point{}, ch.halfWidth, nodeRadius)
	extend := func(pt vg.Point, x, y vg.Length) {
		extent = box(min(extent.Min.X, pt.X-x), min(extent.Min.Y, pt.Y-y), max(extent.Max.X, pt.X+x), max(extent.Max.Y, pt.Y+y))
	}
	extend(ch.point(n-1, 0, 0), ch.halfWidth, nodeRadius)
	for _, c := range curves {
		extend(c.at(0.5), 15, textSize+2)
	}
	ch.origin = vg.Point{X: (chartWidth - extent.Min.X - extent.Max.X) / 2, Y: top - inset - extent.Max.Y}
	bottom := ch.origin.Y + extent.Min.Y - inset

	labels := &placer{svg: s, bounds: box(0, bottom, chartWidth, top)}
	for i, name := range names {
		centre := ch.point(i, 0, 0)
		s.fill(rgb(0xf2f2f2), pill(centre, ch.halfWidth, nodeRadius))
		s.stroke(draw.LineStyle{Color: grey, Width: 0.8}, pill(centre, ch.halfWidth, nodeRadius))
		s.write(name, text.XCenter, ink, centre)
		labels.avoid(around(centre, ch.halfWidth, nodeRadius))
	}
	curves = ch.curves(edges)
	for i, e := range edges {
		s.edge(e, curves[i])
		labels.avoid(around(curves[i][3], 4, 4))
	}
	for i, e := range edges {
		if line := wrap(e.Label, regular, 70, 1); line != "" && len(edges) <= maxLabelledEdges {
			var spots []spot
			for _, centre := range ch.labelPlaces(e, curves[i], labelSize(line)) {
				spots = append(spots, spot{centre: centre})
			}
			s.tag(line, textColour(e.Colour), labels.claim(slices.All(spots), labelSize(line)).centre)
		}
	}
	if more := len(g.Nodes) - n; more > 0 {
		bottom = s.paragraph(format.Count(more)+" more are not drawn.", regular, grey, inset, bottom, chartWidth, 1)
	}
	return bottom
}

func (ch *chain) arrange(n int, labelled bool) {
	passed := vg.Length(max(1, n-1))
	if room := (chartWidth - 2*max(ch.halfWidth, 20) - 2*inset) / passed; room >= 2*ch.halfWidth+32 {
		ch.along, ch.aside, ch.pitch, ch.rise = vg.Point{X: 1}, vg.Point{Y: 1}, min(room, 2*ch.halfWidth+75), 17
		return
	}
	ch.along, ch.aside, ch.pitch = vg.Point{Y: -1}, vg.Point{X: -1}, 2*nodeRadius+12
	if labelled && n <= 16 {
		ch.pitch = max(2*nodeRadius+22, min(300/passed, 66))
	}
	ch.rise = min(40, (chartWidth/2-ch.halfWidth-2*loopReach-10)/passed)
}

// point returns a place relative to the centre of a node.
func (ch *chain) point(node int, along, aside vg.Length) vg.Point {
	return ch.origin.Add(ch.along.Scale(vg.Length(node)*ch.pitch + along)).Add(ch.aside.Scale(aside))
}

// rim returns the point of a node's outline in the given direction from its centre.
func (ch *chain) rim(node int, along, aside vg.Length) vg.Point {
	d, _ := unit(ch.along.Scale(along).Add(ch.aside.Scale(aside)))
	flat := ch.halfWidth - nodeRadius
	return ch.point(node, 0, 0).Add(d.Scale(nodeRadius + 1)).Add(vg.Point{X: flat * max(-1, min(1.3*d.X, 1))})
}

func (ch *chain) curves(edges []results.Edge) []curve {
	curves := make([]curve, len(edges))
	twins := map[[2]int]vg.Length{} // survival and fecundity may join the same two nodes
	for i, e := range edges {
		twin := twins[[2]int{e.From, e.To}]
		twins[[2]int{e.From, e.To}]++
		span := vg.Length(math.Abs(float64(e.To - e.From)))
		// A Bézier curve reaches three quarters of the way to its control points.
		out := func(reach vg.Length) vg.Point { return ch.aside.Scale(reach / 0.75) }
		switch {
		case e.To == e.From+1 && twin == 0:
			from, to := ch.rim(e.From, 1, 0), ch.rim(e.To, -1, 0)
			third := to.Sub(from).Scale(1.0 / 3)
			curves[i] = curve{from, from.Add(third), to.Sub(third), to}
		case e.To == e.From:
			side := 2*min(twin, 1) - 1
			from, to, flare := ch.rim(e.From, -0.45, side), ch.rim(e.From, 0.45, side), ch.along.Scale(12)
			curves[i] = curve{from, from.Add(out(side * loopReach)).Sub(flare), to.Add(out(side * loopReach)).Add(flare), to}
		default:
			side := vg.Length(math.Copysign(1, float64(e.From-e.To)))
			// Short arcs leave from the facing sides of their nodes, and long ones further round.
			lean := -side * (0.15 + 1.1/span)
			from, to := ch.rim(e.From, lean, side), ch.rim(e.To, -lean, side)
			height := 6 + span*ch.rise + min(twin, 2)*14
			if side < 0 {
				height += loopReach // passes outside the loops and their labels
			}
			reach, inward := out(side*height), to.Sub(from).Scale(0.12)
			curves[i] = curve{from, from.Add(reach).Add(inward), to.Add(reach).Sub(inward), to}
		}
	}
	return curves
}

func (s *svg) edge(e results.Edge, c curve) {
	const head = 6
	style := lineStyle(results.Line{Colour: e.Colour, Dashed: e.Dashed})
	style.Width = 1.1
	direction, _ := unit(c[3].Sub(c.at(0.94)))
	var p vg.Path
	p.Move(c[0])
	p.CubeTo(c[1], c[2], c[3].Sub(direction.Scale(head/2)))
	s.stroke(style, p)
	s.fill(style.Color, polygon(arrowhead(c[3], direction, head)))
}

// labelPlaces lists where an edge's label may stand, best first: beside a straight arrow, beyond a
// loop, and on an arc.
func (ch *chain) labelPlaces(e results.Edge, c curve, half vg.Point) []vg.Point {
	middle := c.at(0.5)
	offset := vg.Point{X: ch.aside.X * (half.X + 3), Y: ch.aside.Y * (half.Y + 2)}
	outward := middle.Sub(ch.point(e.From, 0, 0)).Dot(ch.aside)
	switch {
	case e.From == e.To:
		return []vg.Point{middle.Add(offset.Scale(vg.Length(math.Copysign(0.8, float64(outward))))), middle}
	case math.Abs(float64(outward)) < 1:
		return []vg.Point{middle.Sub(offset), middle.Add(offset)}
	}
	return []vg.Point{middle, c.at(0.4), c.at(0.6), c.at(0.3), c.at(0.7), c.at(0.2), c.at(0.8)}
}
