package study_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"

	"example.com/redd/internal/check"
	"example.com/redd/internal/engine"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/study"
	"example.com/redd/scenarios"
)

// Wherever the interrupt falls, a run gives that as its error, or else its whole results.
func TestAnInterruptedRunGivesNoPartResults(t *testing.T) {
	for _, name := range scenarios.Names() {
		for wait := 100 * time.Microsecond; wait < 10*time.Millisecond; wait *= 4 {
			st, err := study.Load(name, scenario.Options{})
			if err != nil {
				t.Fatal(err)
			}
			ctx, cancel := context.WithTimeout(t.Context(), wait)
			run, err := st.Run(ctx, engine.Options{})
			if cancel(); err == nil {
				agreesWithBaseline(t, name, run)
			} else if !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("%s, after %v: %v", name, wait, err)
			}
		}
	}
}

func TestBundledScenariosMeetTheirExpectationsAndBaselines(t *testing.T) {
	for _, name := range scenarios.Names() {
		t.Run(name, func(t *testing.T) {
			agreesWithBaseline(t, name, meetsExpectations(t, name))
		})
	}
}

func agreesWithBaseline(t *testing.T, name string, run *results.Run) {
	t.Helper()
	file := filepath.Join("..", "..", "outputs", "baseline", name+check.Extension)
	raw, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	baseline, err := check.ParseBaseline(file, raw)
	if err != nil {
		t.Fatal(err)
	}
	for _, failure := range baseline.Compare(run).Failures {
		t.Errorf("%s: %s", name, failure)
	}
}
