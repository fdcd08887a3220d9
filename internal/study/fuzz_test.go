package study_test

import (
	"context"
	"io"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/txtar"

	"example.com/redd/internal/check"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/engine"
	"example.com/redd/internal/report"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/study"
	"example.com/redd/scenarios"
)

// FuzzScenario takes any text through to a short run. It may be refused or fail, but only with a
// message of its own, and it can read no file but the bundled ones.
func FuzzScenario(f *testing.F) {
	language, err := txtar.ParseFile("testdata/language.txtar")
	if err != nil {
		f.Fatal(err)
	}
	for _, file := range append(mistakes(f), language.Files...) {
		f.Add(file.Data)
	}
	for _, name := range scenarios.Names() {
		text, err := fs.ReadFile(scenarios.FS, name+".yaml")
		if err != nil {
			f.Fatal(err)
		}
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		st, err := study.Load("fuzz.yaml", scenario.Options{
			Text: append([]byte{}, text...), Replicates: new(3),
			ReadFile: func(path string, _ int64) ([]byte, error) { return fs.ReadFile(scenarios.FS, filepath.ToSlash(path)) },
		})
		if err != nil {
			if !diag.IsMistake(err) || err.Error() == "" {
				t.Fatalf("not a mistake: %v", err)
			}
			return
		}
		ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
		defer cancel()
		run, err := st.Run(ctx, engine.Options{Workers: 1})
		if err == nil {
			check.Expect(run, st.Expectations)
			if err := report.Text(io.Discard, run); err != nil {
				t.Fatal(err)
			}
		} else if strings.HasPrefix(err.Error(), "internal error") {
			t.Fatal(err)
		}
	})
}
