// Package analysis is what every analysis has in common: how it is declared, what it is given and
// what it returns. Each family is a package below this one that exports its Kinds, and package
// study lists the families.
package analysis

import (
	"context"
	"math"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/engine"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/model"
	"example.com/redd/internal/parallel"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// Kind is one kind of analysis.
type Kind struct {
	// Key is its name under analysis, a sentence about it, and the shape of its options.
	Key shape.Key
	// TopLevel makes it a key of the scenario itself instead.
	TopLevel bool
	// Read reads options that have been checked against Key.Shape; a node that did not fit is
	// yamldoc.Bad. It reports mistakes to errs, and reads any data files, which it alone may do.
	// It comes before the model is checked, so it may append to the scenario's Parameters; for the
	// same reason it cannot lower the model, which Validator can. Its result is ignored after any mistake.
	Read func(s *scenario.Scenario, options *yamldoc.Node, errs *diag.List) Analysis
	// Suits, which may be nil, tells runner analyze whether to do this analysis though it is not
	// declared, and with what options, as YAML. mean is the first arm, lowered with Options.Mean.
	Suits func(s *scenario.Scenario, mean *model.Program) (options string, ok bool)
}

// Analysis is a declared analysis, for one run. It may also be a Validator, a Supplier or a Watcher.
type Analysis interface {
	// Run comes after the simulation, if there is one. A result that does not exist is a null value
	// with its reason, not an error.
	Run(ctx context.Context, env *Env) (*Output, error)
}

// Validator has more mistakes to report once the model is known to be sound.
type Validator interface {
	Validate(s *scenario.Scenario, errs *diag.List)
}

// Supplier changes the scenario before it is simulated, as by giving it fitted parameters. It must
// replace fields of Env.Scenario, not write into their slices, and give the same result on every run.
type Supplier interface {
	Supply(ctx context.Context, env *Env) error
}

// PolicyAdder is a Supplier that adds a policy, whose name is known before it has run.
type PolicyAdder interface {
	AddedPolicy() string
}

// Watcher is shown the arms of each sweep point in turn, with every replicate. It must not change
// them, and should keep only what it needs, since a study may not fit in memory.
type Watcher interface {
	Watch(env *Env, arms []results.Arm) error
}

// Env is what an analysis works with.
type Env struct {
	Scenario *scenario.Scenario
	Header   *results.Header
	// Engine holds the number of workers, for the analysis's own simulations too.
	Engine engine.Options
	// Arms holds the summaries of the simulation when Run is called. It is nil if there was none.
	Arms []results.Arm
}

// Output is what an analysis has found.
type Output struct {
	Values   []results.Value
	Tables   []results.Table
	Sections []results.Section
	Warnings []string
}

// Add adds a result. An infinite or undefined number is stored as null; prefer Null, which says why.
func (o *Output) Add(key results.Key, name string, value float64, text string) {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		if value = math.NaN(); text == "" {
			text = "not a finite number"
		}
	}
	o.Values = append(o.Values, results.Value{Key: key, Name: name, Value: value + 0, Text: text})
}

// Null adds a result that does not exist, with the reason.
func (o *Output) Null(key results.Key, name, reason string) { o.Add(key, name, math.NaN(), reason) }

// Append adds all of another output, which may be nil.
func (o *Output) Append(more *Output) {
	if more != nil {
		o.Values, o.Tables = append(o.Values, more.Values...), append(o.Tables, more.Tables...)
		o.Sections, o.Warnings = append(o.Sections, more.Sections...), append(o.Warnings, more.Warnings...)
	}
}

// Each calls f for 0 to n − 1 in parallel, and returns the error of the lowest that fails.
func (e *Env) Each(ctx context.Context, n int, f func(i int) error) error {
	return parallel.Each(ctx, n, e.Engine.Count(), f)
}

// MostShown is how many arms of a sweep get sections of their own. The rest are in analysis.parquet.
const MostShown = 12

// Shown reports whether the sections of an arm are kept, so that the others need not be made.
func (e *Env) Shown(arm scenario.Arm) bool {
	s := e.Scenario
	return arm.Point == 0 || s.Points()*len(s.Cases)*len(s.Policies) <= MostShown
}

// EachArm calls f for every case, policy and sweep point in parallel, and joins the outputs in
// order. It adds the arm's label to the titles of its sections, and to its warnings and mistakes.
func (e *Env) EachArm(ctx context.Context, f func(arm scenario.Arm, out *Output) error) (*Output, error) {
	arms := e.Scenario.AllArms()
	outputs := make([]Output, len(arms))
	err := e.Each(ctx, len(arms), func(i int) error {
		arm, out := arms[i], &outputs[i]
		err := f(arm, out)
		out.label(arm, e.Shown(arm))
		return model.InArm(err, arm)
	})
	all := &Output{}
	for i := range outputs {
		all.Append(&outputs[i])
	}
	return all, err
}

// Numbers evaluates an option under an arm's parameters. Read the option with Scenario.Value, and
// check it in Validate with model.CheckExpression.
func Numbers(s *scenario.Scenario, arm scenario.Arm, e *expr.Expr) ([]float64, error) {
	p, err := model.Lower(s, arm, model.Options{Mean: true})
	if err != nil {
		return nil, err
	}
	return p.Numbers(e)
}
