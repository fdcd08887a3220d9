package engine_test

import (
	"fmt"
	"math"
	"slices"

	"example.com/redd/internal/expr"
	"example.com/redd/internal/scalar"
	"example.com/redd/internal/scenario"
	"example.com/redd/pkg/stoch"
)

// twin is the lane machine's twin: a plain interpreter of one replicate of one arm. It walks the
// scenario's own expressions, so it shares nothing with the graph, the compiler or the meters. It
// knows scalar models, with arrows or next.
type twin struct {
	s           *scenario.Scenario
	definitions map[string]*scenario.Definition
	replicate   uint32
	states      []map[string]float64 // by step
	known       map[[2]any]float64
}

// scope is the entry that an expression belongs to.
type scope struct {
	stream          string
	root            *expr.Expr
	once            bool
	autocorrelation *expr.Expr
}

// runTwin returns each metric of a replicate, or else the step of its fault.
func runTwin(s *scenario.Scenario, arm scenario.Arm, replicate int) (metrics []float64, faultAt int) {
	w := &twin{s: s, definitions: map[string]*scenario.Definition{}, replicate: uint32(replicate), known: map[[2]any]float64{}}
	for _, d := range slices.Concat(s.Parameters, s.Uncertainty, s.Environment, s.Variables, arm.Overrides) {
		w.definitions[d.Name] = d
	}
	start := map[string]float64{}
	for _, d := range s.Stages {
		start[d.Name] = w.entry(d.Name, d.Value, 0)
	}
	w.states = append(w.states, start)
	for t := range s.Simulation.Steps {
		next := w.step(t)
		for name, x := range next {
			signed := slices.ContainsFunc(s.Signed, func(e *expr.Expr) bool { return e.Text == name })
			if math.IsNaN(x) || math.IsInf(x, 0) || x < 0 && !signed {
				return nil, t
			}
		}
		w.states = append(w.states, next)
	}
	for _, m := range s.Metrics {
		metrics = append(metrics, w.metric(m))
	}
	return metrics, -1
}

func (w *twin) entry(stream string, e *expr.Expr, t int) float64 {
	return w.eval(scope{stream: stream, root: e}, e, t)
}

func (w *twin) name(name string, t int) float64 {
	d := w.definitions[name]
	if name == "t" {
		return float64(t)
	} else if d == nil {
		return w.states[t][name]
	}
	key := [2]any{name, t}
	if _, ok := w.known[key]; !ok {
		w.known[key] = w.eval(scope{name, d.Value, scenario.Find(w.s.Uncertainty, name) != nil, d.Autocorrelation}, d.Value, t)
	}
	return w.known[key]
}

var binaries = map[string]func(a, b float64) float64{
	"+": scalar.Add, "-": scalar.Sub, "*": scalar.Mul, "/": scalar.Div, "^": scalar.Pow, "and": scalar.And, "or": scalar.Or,
	"<": scalar.Less, "<=": scalar.LessEq, "==": scalar.Equal, "!=": scalar.NotEqual, "min": scalar.Min, "max": scalar.Max,
	">": func(a, b float64) float64 { return scalar.Less(b, a) }, ">=": func(a, b float64) float64 { return scalar.LessEq(b, a) },
}

var unaries = map[string]func(float64) float64{
	"-": scalar.Neg, "not": scalar.Not, "abs": math.Abs, "floor": math.Floor, "round": math.RoundToEven, "sqrt": math.Sqrt,
	"exp": scalar.Exp, "log": scalar.Log, "sin": scalar.Sin, "cos": scalar.Cos,
}

func (w *twin) eval(in scope, e *expr.Expr, t int) float64 {
	arg := func(i int) float64 { return w.eval(in, e.Args[i], t) }
	switch {
	case e.Kind == expr.Number:
		return e.Value
	case e.Kind == expr.Name:
		return w.name(e.Text, t)
	case e.Kind == expr.Rules || e.Text == "if":
		for i := 0; i+1 < len(e.Args); i += 2 {
			if c := arg(i); math.IsNaN(c) {
				return c
			} else if c != 0 {
				return arg(i + 1)
			}
		}
		return arg(len(e.Args) - 1)
	case len(e.Args) == 1 && unaries[e.Text] != nil:
		return unaries[e.Text](arg(0))
	case binaries[e.Text] != nil:
		return binaries[e.Text](arg(0), arg(1))
	case e.Text == "clamp":
		return scalar.Min(scalar.Max(arg(0), arg(1)), arg(2))
	case e.Text == "lag":
		if k := int(arg(1)); t >= k {
			return w.eval(in, e.Args[0], t-k)
		}
		return arg(2)
	case e.Text == "rolling_mean":
		sum, n := 0.0, min(int(arg(1)), t+1)
		for back := range n {
			sum += w.eval(in, e.Args[0], t-back)
		}
		return sum / float64(n)
	}
	return w.draw(in, e, t)
}

func (w *twin) draw(in scope, call *expr.Expr, t int) float64 {
	number, seen := 0, 0
	in.root.Walk(func(e *expr.Expr) {
		if e.Kind == expr.Call && slices.Contains([]string{"normal", "uniform", "bernoulli", "binomial", "poisson", "gamma"}, e.Text) {
			if seen++; e == call {
				number = seen
			}
		}
	})
	var a, b float64
	if a = w.eval(in, call.Args[0], t); len(call.Args) > 1 {
		b = w.eval(in, call.Args[1], t)
	}
	if in.once {
		t = 0
	}
	name := fmt.Sprint(in.stream, "#", number)
	switch call.Text {
	case "normal":
		z := w.sample(name, stoch.Normal, 0, 0, 0)
		for step := 1; step <= t; step++ {
			fresh := w.sample(name, stoch.Normal, step, 0, 0)
			if in.autocorrelation != nil {
				rho := in.autocorrelation.Value
				fresh = float64(rho*z) + float64(math.Sqrt(1-float64(rho*rho))*fresh)
			}
			z = fresh
		}
		return a + float64(b*z)
	case "uniform":
		return a + float64((b-a)*w.sample(name, stoch.Uniform, t, 0, 0))
	case "bernoulli":
		return scalar.Less(1-a, w.sample(name, stoch.Uniform, t, 0, 0))
	}
	return w.sample(name, map[string]stoch.Dist{"binomial": stoch.Binomial, "poisson": stoch.Poisson, "gamma": stoch.Gamma}[call.Text], t, a, b)
}

func (w *twin) sample(name string, d stoch.Dist, t int, a, b float64) float64 {
	return stoch.NewStream(w.s.Simulation.Seed, name).Draw(d, w.replicate, uint32(t), a, b)
}

func (w *twin) targets(section string, list []scenario.Target, t int) map[string]float64 {
	values := map[string]float64{}
	for _, target := range list {
		values[target.Stage.Text] = w.entry(section+"."+target.Stage.Text, target.Value, t)
	}
	return values
}

// arrows returns a matrix by [from, to].
func (w *twin) arrows(section string, m *scenario.Matrix, t int) map[[2]string]float64 {
	rates := map[[2]string]float64{}
	if m != nil {
		for _, a := range m.Arrows {
			rates[[2]string{a.From.Text, a.To.Text}] = w.entry(section+" "+a.From.Text+" -> "+a.To.Text, a.Value, t)
		}
	}
	return rates
}

func (w *twin) step(t int) map[string]float64 {
	s, kept := w.s, map[string]float64{}
	next, removals, newborn := w.targets("next", s.Next, t), w.targets("removals", s.Removals, t), w.targets("newborn_survival", s.NewbornSurvival, t)
	whole, survival, fecundity := w.arrows("matrix", s.Matrix, t), w.arrows("survival", s.Survival, t), w.arrows("fecundity", s.Fecundity, t)
	births := map[string]float64{}
	for _, d := range s.Stages {
		from := d.Name
		kept[from] = w.states[t][from] - removals[from]
		for _, to := range s.Stages {
			key := [2]string{from, to.Name}
			births[to.Name] += scalar.Flow(fecundity[key], kept[from])
			if next[to.Name] += scalar.Flow(whole[key], kept[from]); s.Demographic == nil {
				next[to.Name] += scalar.Flow(survival[key], kept[from])
			}
		}
		if s.Demographic != nil {
			w.drawFates(from, kept[from], survival, next, t)
		}
	}
	for to, n := range births {
		share, given := newborn[to]
		if s.Demographic != nil && s.Demographic.FixedBirths {
			n = math.RoundToEven(n)
		} else if s.Demographic != nil {
			n = w.sample("births "+to, stoch.Poisson, t, n, 0)
		}
		if given && s.Demographic != nil {
			n = w.sample("newborns "+to, stoch.Binomial, t, n, share)
		} else if given {
			n = scalar.Flow(share, n)
		}
		next[to] += n
	}
	for to, n := range w.targets("additions", s.Additions, t) {
		next[to] += n
	}
	return next
}

// drawFates is the textbook chain of binomials. Its probabilities may differ from the machine's in
// the last bit, which changes about one draw in 10^15.
func (w *twin) drawFates(from string, n float64, survival map[[2]string]float64, next map[string]float64, t int) {
	left, rest := math.RoundToEven(n), 1.0
	for _, to := range w.s.Stages {
		if p, ok := survival[[2]string{from, to.Name}]; ok {
			k := w.sample("fate "+from+" -> "+to.Name, stoch.Binomial, t, left, p/rest)
			next[to.Name], left, rest = next[to.Name]+k, left-k, rest-p
		}
	}
}

func (w *twin) metric(m scenario.Metric) float64 {
	var values []float64
	inRow, first, ever := 0, math.NaN(), 0.0
	for t := m.From; t <= m.To; t++ {
		x := w.entry("metrics."+m.Name, m.Value, t)
		switch m.Kind {
		case "growth":
			before := w.entry("metrics."+m.Name, m.Value, t-1)
			if tiny := min(math.Abs(x), math.Abs(before)) < 1e-290; tiny {
				before = math.NaN()
			}
			x = scalar.Log(x / before)
		case "ever", "first":
			x = scalar.NotEqual(x, 0)
		}
		if inRow++; x != 1 {
			inRow = 0
		}
		if inRow == m.For && math.IsNaN(first) {
			first, ever = float64(t), 1
		}
		if !math.IsNaN(x) && !math.IsInf(x, 0) {
			values = append(values, x)
		}
	}
	if len(values) == 0 {
		return math.NaN()
	}
	n, sum, squares := float64(len(values)), 0.0, 0.0
	for _, x := range values {
		sum += x
	}
	for _, x := range values {
		squares += (x - sum/n) * (x - sum/n)
	}
	return map[string]float64{
		"mean": sum / n, "growth": sum / n, "sum": sum, "final": values[len(values)-1], "min": slices.Min(values), "max": slices.Max(values),
		"sd": math.Sqrt(squares / (n - 1)), "first": first, "ever": ever,
	}[m.Kind]
}
