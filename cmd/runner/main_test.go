package main

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/spf13/cobra"

	"example.com/redd/scenarios"
)

// call runs a command line in this process.
func call(t *testing.T, args ...string) (status int, stdout, stderr string) {
	var out, errs strings.Builder
	status = execute(t.Context(), args, &out, &errs)
	return status, out.String(), errs.String()
}

func TestEveryCommandHasAnExampleAndIsInTheManual(t *testing.T) {
	manual, err := os.ReadFile("../../docs/commands.md")
	must(t, err)
	lines := [][]string{{"help"}, {"completion"}, {"completion", "zsh"}, {}}
	for _, build := range commands {
		name := build(&app{}).Name()
		if lines = append(lines, []string{name}); !strings.Contains(string(manual), "`runner "+name) {
			t.Errorf("docs/commands.md lacks runner %s", name)
		}
	}
	for _, line := range lines {
		if status, help, _ := call(t, append(line, "--help")...); status != 0 || !strings.Contains(help, "Examples:\n  ") {
			t.Errorf("runner %v --help gives status %d and\n%s", line, status, help)
		}
	}
}

func TestAPanicIsAFailedRun(t *testing.T) {
	defer func(before []func(*app) *cobra.Command) { commands = before }(commands)
	commands = append(slices.Clip(commands), func(a *app) *cobra.Command {
		return &cobra.Command{Use: "crash", Run: func(_ *cobra.Command, args []string) {
			a.eachFile(args, func(file string) error { panic("in " + file) })
			panic("outside")
		}}
	})
	status, _, said := call(t, "crash", "a", "b")
	for _, want := range []string{"a: internal error: in a", "b: internal error: in b", "runner: internal error: outside", "Please report it"} {
		if status != exitRunFailed || !strings.Contains(said, want) {
			t.Fatalf("status %d, without %q:\n%s", status, want, said)
		}
	}
}

type fullWriter struct{}

func (fullWriter) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestOutputThatCannotBeWrittenIsAFailure(t *testing.T) {
	for _, form := range []string{"--json", "--no-report"} {
		var said strings.Builder
		status := execute(t.Context(), []string{"run", "toyohira", "--replicates=2", "--out", t.TempDir(), form}, fullWriter{}, &said)
		if status != exitRunFailed || !strings.Contains(said.String(), "could not be printed") {
			t.Errorf("%s: status %d, and %s", form, status, &said)
		}
	}
}

func TestAnInterruptStopsTheRestOfAFolder(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var said strings.Builder
	a := &app{ctx: ctx, stderr: &said}
	a.eachFile([]string{"a", "b", "c"}, func(string) error { cancel(); return nil })
	if a.status != exitRunFailed || said.String() != "b: interrupted\n" {
		t.Errorf("status %d, and %s", a.status, &said)
	}
}

func TestWithoutSlurmTheErrorSaysSo(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	if status, _, said := call(t, "run", "toyohira", "--slurm", "--out", t.TempDir()); status != exitMistake || !strings.Contains(said, "Slurm is not installed") {
		t.Errorf("status %d, and %s", status, said)
	}
}

func TestEveryBundledScenarioWorksAfterInit(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range scenarios.Names() {
		// One that another extends has been written with it.
		_ = os.Remove(name + ".yaml")
		for _, line := range [][]string{{"init", name}, {"validate", "./" + name + ".yaml"}} {
			if status, _, said := call(t, line...); status != 0 {
				t.Errorf("runner %v: %s", line, said)
			}
		}
	}
}

func TestATracedReplicateIsTheOneInTheRun(t *testing.T) {
	dir := t.TempDir()
	call(t, "run", "toyohira", "--seed=4", "--set=habitat=0.7", "--replicates=300", "--csv", "--no-report", "--out", dir)
	_, line, _ := call(t, "trace", filepath.Join(dir, "toyohira"), "--replicate=290", "--case=default", "--policy=feedback", "--json")
	var traced struct {
		Trajectories []struct {
			Step     int
			Variable string
			Value    float64
		}
	}
	must(t, json.Unmarshal([]byte(line), &traced))
	var spawners []float64
	for _, row := range traced.Trajectories {
		if row.Variable == "spawners" && row.Step > 10 {
			spawners = append(spawners, row.Value)
		}
	}
	table, err := os.ReadFile(filepath.Join(dir, "toyohira", "replicates.csv"))
	must(t, err)
	_, row, _ := strings.Cut(string(table), `"default","feedback",290,`)
	want, _ := json.Marshal([]float64{slices.Min(spawners), slices.Max(spawners)})
	if got := strings.Join(strings.Split(row, ",")[1:3], ","); "["+got+"]" != string(want) {
		t.Errorf("the run has run_low and run_high %s, and the trace %s", got, want)
	}
}
