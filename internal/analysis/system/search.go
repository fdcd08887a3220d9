package system

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/redd/internal/graph"
)

// The search starts from sizes in this range. It follows an iteration some way beyond.
const (
	SmallestStart = 1e-6
	LargestStart  = 1e12
)

const (
	mostEquilibria = 1100
	// mostThresholds is how many conditions are tried in every combination of true and false.
	mostThresholds = 4
)

// Search is what a search for equilibria found.
type Search struct {
	// Points holds the isolated equilibria, by rising total size.
	Points [][]float64
	// Continua holds the lines, planes and so on that consist of equilibria.
	Continua []Continuum
	// Displaced holds the states that would be equilibria if a threshold rule did not switch there.
	Displaced [][]float64
	// Starts is how many guesses were tried.
	Starts int
	// Partial says why there may be many more, or is "".
	Partial string
}

// Continuum is a connected set of equilibria.
type Continuum struct {
	Point     []float64 // one of them, in which every stage is present that is in any
	Dimension int       // 1 for a line
}

// root is a solution of the equations at rest.
type root struct {
	u    []float64
	flat int // its flat directions
}

type searcher struct {
	*System
	random                   *rand.Rand
	start                    []float64
	points, lines, displaced []root
	mirages                  map[string]int // by face
	starts                   int
	partial                  string
}

// Equilibria searches for every equilibrium that has no negative stage, but for signed ones, and
// that a run would not refuse. The search is thorough and repeatable, but it is not a proof.
// It ends early if ctx does.
func (s *System) Equilibria(ctx context.Context) Search {
	r := s.atRest()
	h := &searcher{System: s, random: rand.New(rand.NewPCG(1, 1)), start: r.unknowns(s.Start()), mirages: map[string]int{}}
	for i, v := range h.start {
		if math.Abs(v) < faintest {
			h.start[i] = 0 // a number with so few digits would balance any equation
		}
	}
	regimes := h.regimes()
	for _, b := range regimes {
		faces, all := b.faces()
		if !all {
			h.partial = fmt.Sprintf("the stages can be present in more than %d combinations", mostFaces)
		}
		n := float64(len(h.start))
		effort := int(max(8, min(40, 5e6/(float64(len(faces)*len(regimes))*(n*n*n/8+20*n)))))
		for _, f := range faces {
			if ctx.Err() == nil {
				h.searchFace(b, f, effort)
			}
		}
	}
	h.searchPlainly()
	return h.result()
}

// regimes returns the equations, and then the same with the thresholds fixed in each possible way.
// Those are smooth, so a narrow regime is searched as well as a wide one.
func (h *searcher) regimes() []*balance {
	g, r := h.Program.Graph, h.atRest()
	var conditions []graph.ID
	field := g.Substitute(h.field, resting(g, h.state[h.Stages():]))
	for _, id := range g.Switches(field...) {
		switch op := g.Node(id).Op; {
		case g.Deps(id)&graph.OnState == 0:
		case op == graph.Floor || op == graph.Round:
			h.partial = "the model rounds a number that depends on the stages"
		case op == graph.Less || op == graph.LessEq:
			conditions = append(conditions, id)
		}
	}
	regimes := []*balance{r.balance}
	if len(conditions) == 0 || len(conditions) > mostThresholds {
		return regimes
	}
	for pattern := range 1 << len(conditions) {
		fixed := map[graph.ID]graph.ID{}
		for k, id := range conditions {
			fixed[id] = g.Const(float64(pattern >> k & 1))
		}
		regimes = append(regimes, h.newBalance(r.inputs, r.signed, g.Substitute(slices.Concat(r.gains, r.costs), fixed)))
	}
	return regimes
}

// try solves from a guess, which it uses up, and reports whether that gave a new equilibrium.
func (h *searcher) try(b *balance, u []float64, m method) bool {
	if len(h.points) >= mostEquilibria {
		h.partial = fmt.Sprintf("the search stopped at %d", mostEquilibria)
		return false
	}
	h.starts++
	if !b.solve(u, m) || largest(u) > highestSize/100 {
		return false
	}
	r := h.atRest()
	if !r.isRoot(u) {
		if !known(h.displaced, u) {
			if count, _ := b.flatDirections(u); count == 0 {
				h.displaced = append(h.displaced, root{u: u})
			}
		}
		return false
	}
	if known(h.points, u) {
		return false
	}
	count, direction := r.flatDirections(u)
	if count > 0 {
		key := r.faceOf(u).key()
		if h.mirages[key] > 20 || slices.ContainsFunc(h.lines, func(l root) bool { return r.faceOf(l.u).key() == key }) {
			return false
		}
		switch h.extentOf(u, direction) {
		case mirage:
			h.mirages[key]++
			return false
		case continuum:
			h.lines = append(h.lines, root{u, count})
			return false
		}
	}
	h.points = append(h.points, root{u, count})
	return true
}

// known reports whether u is among the roots. A multiple root is found to fewer digits.
func known(roots []root, u []float64) bool {
	return slices.ContainsFunc(roots, func(r root) bool {
		d := apart(r.u, u)
		return d < 1e-7 || r.flat > 0 && d < 1e-3
	})
}

// searchPlainly uses the method that can empty a stage, for equilibria on no face, as where max(0, x) holds one at zero.
func (h *searcher) searchPlainly() {
	r := h.atRest()
	h.try(r.balance, make([]float64, len(h.start)), plain)
	h.try(r.balance, slices.Clone(h.start), plain)
	if h.switches == nil {
		return
	}
	whole := face(slices.Repeat([]bool{true}, len(h.start)))
	for size := SmallestStart; size <= LargestStart; size *= 100 {
		h.try(r.balance, scaledTo(h.onFace(whole, h.start), size), plain)
	}
	for range min(20*len(h.start), 2000/len(h.start)) {
		h.try(r.balance, h.recombined(whole), plain)
	}
}

func (h *searcher) result() Search {
	r := h.atRest()
	found := Search{Starts: h.starts, Partial: h.partial}
	absorbed := func(u []float64) bool {
		return slices.ContainsFunc(h.lines, func(l root) bool { return r.touches(u, l.u) })
	}
	for _, p := range h.points {
		if x := r.state(p.u); !absorbed(p.u) && h.Refusal(x) == "" {
			found.Points = append(found.Points, x)
		}
	}
	for _, l := range h.lines {
		if !absorbed(l.u) {
			found.Continua = append(found.Continua, Continuum{r.state(l.u), l.flat})
		}
	}
	for _, d := range h.displaced {
		found.Displaced = append(found.Displaced, r.state(d.u))
	}
	slices.SortFunc(found.Points, h.Compare)
	slices.SortFunc(found.Displaced, h.Compare)
	slices.SortStableFunc(found.Continua, func(a, b Continuum) int {
		return cmp.Compare(floats.Count(isPresent, a.Point), floats.Count(isPresent, b.Point))
	})
	return found
}

func isPresent(x float64) bool { return x != 0 }

// Compare orders states by total size. Those that tie to within rounding go by their first stage,
// then their second, and so on.
func (s *System) Compare(x, y []float64) int {
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(math.Abs(a), math.Abs(b)) }
	if a, b := s.Total(x), s.Total(y); !near(a, b) {
		return cmp.Compare(a, b)
	}
	for i := range x {
		if !near(x[i], y[i]) {
			return cmp.Compare(x[i], y[i])
		}
	}
	return 0
}
