// Package studytest runs scenarios written in tests. Use it from an external test package.
package studytest

import (
	"math"
	"strings"
	"testing"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/study"
)

// Try loads a scenario from its text, to which it adds the format if that is missing.
func Try(text string) (*study.Study, error) {
	if !strings.Contains(text, "format:") {
		text += "\nformat: 1\n"
	}
	return study.Load("test.yaml", scenario.Options{Text: []byte(text)})
}

// Load is Try for a scenario that must have no mistakes.
func Load(t testing.TB, text string) *study.Study {
	t.Helper()
	st, err := Try(text)
	if err != nil {
		t.Fatal(err)
	}
	return st
}

// Run runs a scenario that must succeed.
func Run(t testing.TB, text string) *results.Run {
	t.Helper()
	run, err := Load(t, text).Run(t.Context(), engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return run
}

// Fails requires reading or running a scenario to fail, with each of the given texts in the error.
func Fails(t testing.TB, text string, want ...string) error {
	t.Helper()
	st, err := Try(text)
	if err == nil {
		_, err = st.Run(t.Context(), engine.Options{})
	}
	if err == nil {
		t.Fatalf("no error; want %q", want)
	}
	for _, part := range want {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("the error lacks %q:\n%v", part, err)
		}
	}
	return err
}

// Value returns the first analysis result with a name, in the arms whose label holds arm.
func Value(t testing.TB, run *results.Run, arm, name string) results.Value {
	t.Helper()
	for _, v := range run.Analysis {
		if v.Name == name && strings.Contains(run.Label(v.Key), arm) {
			return v
		}
	}
	t.Fatalf("no result %s in %q", name, arm)
	return results.Value{}
}

// Metric returns the summary of a metric in the first arm whose label holds arm.
func Metric(t testing.TB, run *results.Run, arm, name string) results.Stats {
	t.Helper()
	for _, a := range run.Arms {
		for k, m := range run.Metrics {
			if m.Name == name && strings.Contains(run.Label(a.Key), arm) {
				return a.Summary[k]
			}
		}
	}
	t.Fatalf("no metric %s in %q", name, arm)
	return results.Stats{}
}

// Near requires a number to be within a distance of another.
func Near(t testing.TB, what string, got, want, distance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= distance) {
		t.Errorf("%s = %.12g, want %.12g ± %.3g", what, got, want, distance)
	}
}
