package engine_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/study/studytest"
)

var models = flag.Int("models", 200, "how many random models to compare with the twin")

// writer makes up a scenario. Its draws always have valid arguments, so that only a stage can fail.
type writer struct {
	*rand.Rand
	strings.Builder
	names []string // that an expression may use
}

func (w *writer) pick(options ...string) string { return options[w.IntN(len(options))] }

func (w *writer) line(format string, args ...any) { fmt.Fprintf(w, format+"\n", args...) }

// expression returns any expression, which may well be undefined or infinite.
func (w *writer) expression(depth int) string {
	if depth == 0 || w.IntN(8) == 0 {
		return w.pick(w.pick(w.names...), w.pick(w.names...), w.pick(w.names...), w.pick("0", "1", "2", "0.3", "7.5", "-1", "t"))
	}
	a, b := w.expression(depth-1), w.expression(depth-1)
	switch w.IntN(14) {
	case 0:
		return fmt.Sprintf("%s(%s)", w.pick("-", "abs", "floor", "round", "sqrt", "log", "sin", "cos"), a)
	case 1:
		return fmt.Sprintf("%s(%s, %s)", w.pick("min", "max"), a, b)
	case 2:
		return fmt.Sprintf("if(%s, %s, %s)", w.condition(depth-1), a, b)
	case 3:
		return fmt.Sprintf("lag(%s, %d, %s)", a, 1+w.IntN(3), b)
	case 4:
		return fmt.Sprintf("rolling_mean(%s + t / 8, %d)", a, 1+w.IntN(3))
	case 5:
		return w.pick("normal("+w.share(depth-1)+", 2)", "uniform(1, 3)", "bernoulli("+w.share(depth-1)+")", "gamma(2, 1.5)",
			"binomial(400, "+w.share(depth-1)+")", "poisson(30 * "+w.share(depth-1)+")")
	case 6:
		return w.pick("("+a+") ^ 1.5", "exp(-abs("+a+"))", w.condition(depth-1))
	}
	return fmt.Sprintf("(%s %s %s)", a, w.pick("+", "+", "-", "-", "*", "*", "/"), b)
}

func (w *writer) condition(depth int) string {
	c := fmt.Sprintf("(%s %s %s)", w.expression(depth), w.pick("<", "<=", ">", ">=", "==", "!="), w.expression(depth))
	if w.IntN(4) == 0 {
		return w.pick("(not "+c+")", "("+c+" "+w.pick("and", "or")+" "+w.condition(0)+")")
	}
	return c
}

// share returns an expression that is always from 0 to 1.
func (w *writer) share(depth int) string {
	name := w.pick(w.names[:4]...)
	if depth > 0 && w.IntN(2) == 0 {
		return fmt.Sprintf("if(%s > %d, 0.9, %s)", name, w.IntN(20), w.share(depth-1))
	}
	return w.pick("0.43", "clamp("+name+" / 21, 0, 1)", "(1 / (1.1 + abs("+name+")))")
}

func (w *writer) scenario() string {
	w.names = []string{"a", "b", "u", "e"} // these are always finite
	w.line("parameters: {p: 0.7, u: 1}\nuncertainty: {u: 'uniform(0, 4)'}\nstages: {a: 12, b: 3 + u, c: 40}")
	w.line("environment:\n  e: {draw: 'normal(1, p)', autocorrelation: %s}\n  f: normal(0, 3)", w.pick("0", "0.6", "-0.9"))
	w.names = append(w.names, "c", "f", "p")
	w.line("variables:\n  memory: 0.5 * lag(memory, %d, a) + e", 1+w.IntN(2))
	w.names = append(w.names, "memory")
	rule := fmt.Sprintf("[{when: '%s', then: '%s'}, {when: '%s', then: 2}, {else: '%s'}]", w.condition(1), w.expression(2), w.condition(0), w.expression(1))
	override := w.expression(2)
	for i := range 4 {
		w.line("  v%d: %s", i, w.expression(3))
		w.names = append(w.names, fmt.Sprint("v", i))
	}
	w.line("policies: {same: {}, rules: {v0: %s}, other: {v1: '%s', p: 0.2}}", rule, override)
	w.dynamics()
	w.line("simulation: {steps: 8, burn_in: %d, replicates: %s, seed: %d}\nmetrics:", w.IntN(3), w.pick("1", "5", "19", "40"), w.IntN(1000))
	for _, kind := range scenario.MetricKinds {
		w.line("  m_%s: {%s: '%s'}", kind[0], kind[0], w.expression(1))
	}
	w.line("  twice: {%s: '%s', for: 2, from: 0, to: 6}", w.pick("ever", "first"), w.condition(0))
	w.line("  total: {final: a + 2 * b + 3 * c}")
	return w.String()
}

func (w *writer) dynamics() {
	arrows := func(section, scale string) {
		w.line("%s:\n  c -> a: %s * 0.5", section, scale)
		for _, arrow := range []string{"a -> a", "a -> b", "a -> c", "b -> a", "b -> b", "b -> c", "c -> c"} {
			if w.IntN(2) == 0 {
				w.line("  %s: %s * %s", arrow, scale, w.share(1))
			}
		}
	}
	switch w.IntN(3) {
	case 0:
		w.line("signed: [c]\nnext:\n  a: %s\n  b: %s\n  c: %s", w.pick("b", "abs(c) + b", "min(abs("+w.expression(2)+"), 50)"),
			w.pick("a", "b", "binomial(b, 0.9)", "0.5 * a + 0.4 * b", "a + e"), w.pick("a - c", "c", w.expression(1)))
		return
	case 1:
		arrows("matrix", "0.8")
	default:
		arrows("survival", "0.3")
		arrows("fecundity", "2")
		w.line("%s", w.pick("", "newborn_survival: {a: '"+w.share(1)+"'}"))
		w.line("demographic: %s", w.pick("false", "true", "{births: fixed}"))
	}
	w.line("removals: {b: 'b * %s'}\nadditions: {c: '10 * %s'}", w.share(1), w.share(1))
}

func TestRandomModelsAgreeWithTheTwin(t *testing.T) {
	compared, faults := 0, 0
	for seed := range uint64(*models) {
		text := (&writer{Rand: rand.New(rand.NewPCG(seed, 0))}).scenario()
		st, err := studytest.Try(text)
		if err != nil && strings.Contains(err.Error(), "the next value of") {
			continue // a constant that no stage may take
		} else if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		s := st.Scenario
		var got []results.Arm
		err = engine.Simulate(t.Context(), s, engine.Options{}, func(arms []results.Arm) error {
			got = arms
			return nil
		})
		var fault *engine.Fault
		if errors.As(err, &fault) {
			faults++
		} else if compared++; err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		if difference := againstTwin(s, got, fault); difference != "" {
			t.Fatalf("model %d: %s\n%s", seed, difference, text)
		}
	}
	if compared < *models/2 || faults < *models/50 {
		t.Errorf("only %d models ran to the end, and %d failed", compared, faults)
	}
}

// againstTwin says how the machine's results, or its fault, differ from the twin's.
func againstTwin(s *scenario.Scenario, got []results.Arm, fault *engine.Fault) string {
	for replicate := range s.Simulation.Replicates {
		earliest := math.MaxInt
		for i, arm := range s.Arms(0) {
			want, step := runTwin(s, arm, replicate)
			if step >= 0 {
				earliest = min(earliest, step)
			}
			for k := 0; k < len(want) && fault == nil; k++ {
				if x := got[i].Replicates[k][replicate]; !same(x, want[k], s.Metrics[k].Kind) {
					return fmt.Sprintf("%s of replicate %d under %s is %v, and the twin has %v", s.Metrics[k].Name, replicate+1, arm.Policy, x, want[k])
				}
			}
		}
		if failed := fault != nil && fault.Replicate == replicate+1; failed && fault.Step == earliest {
			return ""
		} else if failed || earliest != math.MaxInt {
			return fmt.Sprintf("the twin's replicate %d fails at step %d, and the machine says: %v", replicate+1, earliest, fault)
		}
	}
	return ""
}

// same asks for the same bits, except of an sd, for which the twin has another formula.
func same(got, want float64, kind string) bool {
	if math.IsNaN(got) {
		return math.IsNaN(want) || math.IsInf(want, 0)
	}
	return got == want || kind == "sd" && math.Abs(got-want) <= 1e-9*(1+want)
}
