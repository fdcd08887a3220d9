package study_test

import (
	"os"
	"path/filepath"
	"testing"

	"example.com/redd/internal/check"
	"example.com/redd/scenarios"
)

func TestBundledScenariosMeetTheirExpectationsAndBaselines(t *testing.T) {
	for _, name := range scenarios.Names() {
		t.Run(name, func(t *testing.T) {
			run := meetsExpectations(t, name)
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
				t.Error(failure)
			}
		})
	}
}
