package linear

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/percapita"
	"example.com/redd/internal/analysis/perron"
	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

// findings gathers the results for one matrix. What is shown is read back from them by name, so
// the page and the stored table cannot differ.
type findings struct {
	*projection
	key   results.Key
	out   *analysis.Output
	index map[string]int // into out.Values

	root *perron.Root // nil if there is no λ
	// noVectors says why the stable structure and the reproductive values cannot be combined, if they cannot.
	noVectors               error
	sensitivity, elasticity *mat.Dense
	eigenvalues             []complex128
	parameterValues         []parameterValue
}

func newFindings(key results.Key, out *analysis.Output) *findings {
	return &findings{key: key, out: out, index: map[string]int{}}
}

func (f *findings) say(name string, x float64, text string) {
	f.index[name] = len(f.out.Values)
	f.out.Add(f.key, name, x, text)
}

func (f *findings) add(name string, x float64) { f.say(name, x, "") }

func (f *findings) null(reason error, names ...string) {
	for _, name := range names {
		f.say(name, math.NaN(), reason.Error())
	}
}

func (f *findings) get(name string) (results.Value, bool) {
	i, ok := f.index[name]
	if !ok {
		return results.Value{}, false
	}
	return f.out.Values[i], true
}

func (f *findings) flag(name string, holds bool, text string) {
	x := 0.0
	if holds {
		x = 1
	}
	f.say(name, x, text)
}

func indexed(name, index string) string { return name + "[" + index + "]" }

func (f *findings) nullByStage(reason error, name string) {
	for _, stage := range f.names {
		f.null(reason, indexed(name, stage))
	}
}

// giveUp stands in for analyse where there is no matrix.
func (f *findings) giveUp(reason error) {
	f.null(reason, "lambda", "damping_ratio", "R0", "generation_time")
	f.out.Warnings = append(f.out.Warnings, "linear: "+reason.Error())
	f.out.Sections = append(f.out.Sections, results.Section{Title: title, Notes: []string{format.Sentence(reason.Error())}})
}

// analyse finds all that follows from the numbers of the matrix.
func (f *findings) analyse(p *projection) {
	f.projection = p
	if f.root, f.noVectors = perron.Solve(p.a); f.root == nil {
		f.out.Warnings = append(f.out.Warnings, "linear: "+f.noVectors.Error())
		f.null(f.noVectors, "lambda", "growth_rate")
	} else {
		f.noVectors = f.root.Reason
		f.growth()
	}
	f.spectrum()
	f.structure()
	f.transients()
	f.lifeTable()
	f.perturbation()
}

func (f *findings) growth() {
	r := f.root
	f.say("lambda", r.Lambda, f.caveat)
	switch {
	case r.Lambda == 0:
		f.null(r.Reason, "growth_rate")
	case math.Abs(r.Lambda-1) < noise:
		f.add("growth_rate", 0)
	default:
		f.add("growth_rate", math.Log(r.Lambda))
	}
	var outside []string
	for i, name := range f.names {
		if r.Lambda > 0 && !slices.Contains(r.Leading()[0].Stages, i) {
			outside = append(outside, name)
		}
	}
	text := ""
	if outside != nil {
		text = "not in the loop that sets λ: " + percapita.Few(outside)
	}
	f.flag("irreducible", r.Irreducible(), text)
	text = ""
	if period := f.period(); period > 1 {
		text = fmt.Sprintf("the structure cycles with period %d, and the stable stages are its average", period)
	}
	f.flag("primitive", r.Primitive(), text)
}

// period returns the period of the part of the life cycle that sets λ.
func (f *findings) period() int {
	return slices.MaxFunc(f.root.Leading(), func(a, b perron.Class) int { return a.Period - b.Period }).Period
}

// notUnique says why an eigenvector is missing.
func (f *findings) notUnique() error {
	if errors.Is(f.noVectors, perron.ErrRepeated) {
		return fmt.Errorf("there is more than one answer: %w", f.noVectors)
	}
	return f.noVectors
}

func (f *findings) structure() {
	if f.root == nil || f.root.Right == nil {
		f.nullByStage(f.notUnique(), "stable_stage")
	} else {
		for i, share := range f.root.Right {
			f.add(indexed("stable_stage", f.names[i]), share)
		}
	}
	if f.root == nil || f.root.Left == nil {
		f.nullByStage(f.notUnique(), "reproductive_value")
		return
	}
	unit, text := slices.IndexFunc(f.root.Left, func(x float64) bool { return x > 0 }), ""
	if unit > 0 {
		text = fmt.Sprintf("%s adds nothing to long-run growth, so reproductive values are relative to %s", f.names[0], f.names[unit])
	}
	for i, value := range f.root.Left {
		f.say(indexed("reproductive_value", f.names[i]), value/f.root.Left[unit], text)
	}
}

// noStart says why results for the starting state do not exist, if they do not.
func (f *findings) noStart() error {
	switch {
	case f.start == nil:
		return errors.New("a bare matrix has no starting sizes")
	case floats.Min(f.start) < 0 || !(floats.Sum(f.start) > 0):
		return errors.New("the starting sizes are zero or negative")
	}
	return nil
}

// transients compares a population with one of the same size at the stable structure, after one step
// (reactivity) and in the long run (inertia). The bounds are for a start in a single stage.
func (f *findings) transients() {
	n := len(f.names)
	report := func(name string, byStage []float64, reason error) {
		if reason != nil {
			f.null(reason, name, name+".upper", name+".lower")
			return
		}
		if err := f.noStart(); err != nil {
			f.null(err, name)
		} else {
			f.add(name, floats.Dot(byStage, f.start)/floats.Sum(f.start))
		}
		f.add(name+".upper", floats.Max(byStage))
		f.add(name+".lower", floats.Min(byStage))
	}
	byStage := make([]float64, n)
	if f.root == nil || f.root.Lambda == 0 {
		report("reactivity", nil, f.noVectors)
	} else {
		for from := range n {
			byStage[from] = mat.Sum(f.a.ColView(from)) / f.root.Lambda
		}
		report("reactivity", byStage, nil)
	}
	if f.noVectors != nil {
		report("inertia", nil, f.noVectors)
		f.null(f.noVectors, "leading_coefficient")
		return
	}
	floats.ScaleTo(byStage, 1/floats.Dot(f.root.Left, f.root.Right), f.root.Left)
	report("inertia", byStage, nil)
	if f.start == nil {
		f.null(f.noStart(), "leading_coefficient")
	} else {
		f.add("leading_coefficient", floats.Dot(byStage, f.start))
	}
}

func (f *findings) perturbation() {
	if f.noVectors != nil {
		for _, name := range []string{"sensitivity", "elasticity"} {
			f.eachEntry(func(to, from int) { f.null(f.noVectors, indexed(name, f.arrow(to, from))) })
		}
		return
	}
	f.sensitivity, _ = f.root.Sensitivities() // its error is noVectors
	f.elasticity = &mat.Dense{}
	f.elasticity.Apply(func(to, from int, s float64) float64 { return s * f.a.At(to, from) / f.root.Lambda }, f.sensitivity)
	f.eachEntry(func(to, from int) { f.add(indexed("sensitivity", f.arrow(to, from)), f.sensitivity.At(to, from)) })
	f.eachEntry(func(to, from int) { f.add(indexed("elasticity", f.arrow(to, from)), f.elasticity.At(to, from)) })
	if f.checkSurvival() == nil {
		f.add("elasticity.survival", f.share(f.u))
		f.add("elasticity.fecundity", f.share(f.f))
	}
}

// share returns the elasticity of λ to a part of the matrix.
func (f *findings) share(part *mat.Dense) float64 {
	v, w := mat.NewVecDense(len(f.names), f.root.Left), mat.NewVecDense(len(f.names), f.root.Right)
	return mat.Inner(v, part, w) / mat.Dot(v, w) / f.root.Lambda
}
