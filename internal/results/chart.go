package results

import "slices"

// Chart is the data and labels of one plot, with nothing about how it is drawn. Every field is
// optional. Layers are drawn in the order of the fields, from Heat at the back to Points in front.
// A layer with a Name appears in the legend, once for each name. Values that cannot be placed
// (NaN, infinities, and zero or less on a log axis) are left out, and a line breaks there.
type Chart struct {
	Title, Caption string
	X, Y           Axis
	// Equal gives one unit the same length on both axes, so that a circle is round.
	Equal bool

	Heat   *Heat
	Bands  []Band
	Bars   []Bar
	Arrows []Arrow
	Rules  []Rule
	Lines  []Line
	Points []Points

	// Graph makes the chart a diagram without axes or layers.
	Graph *Graph
	// Below is a shorter panel that shares this chart's X axis, such as a Lyapunov curve under a
	// bifurcation diagram. Its own Title, Caption and X are not used.
	Below *Chart
}

// Axis describes one direction of a chart.
type Axis struct {
	Label   string
	Log     bool
	Percent bool // 0.25 is shown as 25%
	Whole   bool // ticks fall on whole numbers only, written without separators: steps, years
	Zero    bool // the axis reaches 0 even if the data do not
	// Min and Max are the limits if Min < Max. Otherwise the data set them.
	Min, Max float64
	// Names makes the axis categorical: Names[i] stands at coordinate i. On Y the first is at the top.
	Names []string
}

// Colour picks a colour by its role. The report chooses the hues.
type Colour int

// The colours that are not part of the palette.
const (
	Ink   Colour = 0  // near black
	Muted Colour = -1 // grey, for what is only context
)

// Hue returns colour i, counted from 0, of a palette that colour-blind readers can tell apart.
func Hue(i int) Colour { return Colour(i + 1) }

// PolicyColour returns the colour that a policy has in every chart of a run.
func (h *Header) PolicyColour(policy string) Colour { return Hue(slices.Index(h.Policies, policy)) }

// Line joins the points (X[i], Y[i]) in order. A long one is thinned when it is drawn.
type Line struct {
	Name   string
	X, Y   []float64
	Colour Colour
	Dashed bool
	Thin   bool // one of many, or a construction line such as a cobweb's
}

// Points marks each (X[i], Y[i]). There may be millions, as in a bifurcation diagram: a large set is
// drawn as a cloud of fine dots, without error bars or labels.
type Points struct {
	Name   string
	X, Y   []float64
	Colour Colour
	Hollow bool
	// The ends of error bars, and a label beside each point. Each is nil or as long as X.
	XLow, XHigh, YLow, YHigh []float64
	Labels                   []string
}

// Band shades the region between Low[i] and High[i] along X. Overlapping bands show through each other.
type Band struct {
	Name         string
	X, Low, High []float64
	Colour       Colour
}

// Bar runs from From to To. It is upright and stands at X = At, unless the Y axis has Names: then it
// lies along X at Y = At, as in a tornado plot.
type Bar struct {
	Name         string
	At, From, To float64
	Colour       Colour
}

// Arrow shows the direction (DX, DY), in the units of the axes, at the point (X, Y) of a direction
// field. All arrows are drawn with the same length.
type Arrow struct {
	X, Y, DX, DY float64
}

// Rule is a reference line across the chart at Y = At, or at X = At if it is Vertical.
type Rule struct {
	Label    string
	At       float64
	Vertical bool
}

// Heat colours a grid of cells. Values[row][column] is centred on (X[column], Y[row]), and NaN is left
// blank. X and Y rise, and are nil for an axis with Names. A small grid shows its numbers too.
type Heat struct {
	X, Y    []float64
	Values  [][]float64
	Label   string // what the colours measure
	Percent bool
	// Min and Max are the ends of the colour scale if Min < Max, so that several maps can share it.
	Min, Max float64
	// Classes makes the values categorical: the value i stands for Classes[i].
	Classes []string
}

// Graph is a set of named nodes joined by arrows, such as a life cycle. Nodes keep their order.
type Graph struct {
	Nodes []string
	Edges []Edge
}

// Edge is an arrow between two indices into Graph.Nodes, which may be the same.
type Edge struct {
	From, To int
	Label    string // short, such as its rate
	Name     string // its kind in the legend, such as "survival"
	Colour   Colour
	Dashed   bool
}
