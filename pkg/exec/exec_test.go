package exec_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/redd/pkg/exec"
	"example.com/redd/pkg/spec"
)

func TestOptionsAndRerunning(t *testing.T) {
	path := filepath.Join(t.TempDir(), "double.yaml")
	text := "format: 1\nparameters: {r: 2, n: 1}\nstages: {N: n}\nnext: {N: r * N}\nsweep: {n: [1, 5]}\n" +
		"simulation: {steps: 3}\nmetrics: {last: {final: N}}\nrecord: [N]\n"
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	s, err := spec.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	if err := os.Remove(path); err != nil { // the scenario must not need its file again
		t.Fatal(err)
	}
	var share float64
	r, err := exec.Run(t.Context(), s, exec.Options{Set: map[string]string{"r": "3"}, Replicates: 2, KeepReplicates: true, Progress: func(x float64) { share = x }})
	if err != nil {
		t.Fatal(err)
	}
	if row := r.Summary[1]; row.Sweep["n"] != 5 || row.Mean != 135 || len(row.Replicates) != 2 || r.Steps[2].P50 != 9 || share != 1 {
		t.Errorf("got %+v, steps %+v and progress %v", row, r.Steps[2], share)
	}
	if r, err = exec.Run(t.Context(), s, exec.Options{}); err != nil || r.Summary[0].Mean != 8 {
		t.Fatalf("the second run kept the first one's settings: %+v, %v", r, err)
	}
	var page strings.Builder
	if err := errors.Join(r.WriteText(&page), r.WriteReport(&page)); err != nil || !strings.Contains(page.String(), "<svg") {
		t.Errorf("no report: %v", err)
	}
	if _, err = exec.Run(t.Context(), s, exec.Options{Set: map[string]string{"rr": "3"}}); len(spec.Mistakes(err)) != 1 {
		t.Errorf("an unknown name gave %v", err)
	}
	if _, err = exec.Run(t.Context(), s, exec.Options{Set: map[string]string{"r": "-1"}}); err == nil || spec.Mistakes(err) != nil {
		t.Errorf("a negative stage gave %v", err)
	}
}

func TestCancel(t *testing.T) {
	s, err := spec.Load("toyohira")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err = exec.Run(ctx, s, exec.Options{Progress: func(float64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
