//go:build unix

package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// grid takes some tenths of a second, in many small pieces.
const grid = `format: 1
parameters: {release: 0}
stages: {N: 100}
next: {N: "poisson(0.9 * N + release)"}
sweep: {release: {from: 1, to: 60, by: 1}}
simulation: {steps: 2000, replicates: 300}
metrics: {size: {mean: N}, low: {min: N}}
`

// process is the real program, running in a folder.
type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func start(t *testing.T, dir, program string, args ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), program, args...)}
	p.Dir, p.Stdout, p.Stderr = dir, &p.stdout, &p.stderr
	must(t, p.Start())
	return p
}

// expect waits for the process, and requires its exit status and a pattern in its standard error.
func (p *process) expect(t *testing.T, status int, pattern string) []string {
	t.Helper()
	got := exitStatus(p.Wait())
	match := regexp.MustCompile(pattern).FindStringSubmatch(p.stderr.String())
	if got != status || match == nil {
		t.Fatalf("%v ended with status %d and said:\n%s\nwant status %d and %q", p.Args, got, &p.stderr, status, pattern)
	}
	return match
}

func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for", what)
		}
	}
}

func awaitSize(t *testing.T, file string, size int64) {
	t.Helper()
	await(t, file, func() bool {
		info, err := os.Stat(file)
		return err == nil && info.Size() >= size
	})
}

func TestARunThatIsCutShortResumes(t *testing.T) {
	dir := t.TempDir()
	at := func(name string) string { return filepath.Join(dir, name) }
	must(t, os.WriteFile(at("grid.yaml"), []byte(grid), 0o666))
	run := func(args ...string) *process {
		return start(t, dir, "runner", append([]string{"run", "grid.yaml", "--no-report", "--workers=1"}, args...)...)
	}
	run("--out=unbroken").expect(t, 0, "")
	run("--out=earlier", "--replicates=2").expect(t, 0, "")
	run("--replicates=2").expect(t, 0, "")
	journal, done := at("outputs/grid/.redd/journal"), 0.0
	resumed := func(p *process) {
		t.Helper()
		text, _, _ := strings.Cut(strings.TrimPrefix(p.stderr.String(), "Resuming grid: "), "%")
		if share, _ := strconv.ParseFloat(text, 64); share > done {
			done = share
		} else {
			t.Fatalf("after %v%% was done, the next attempt said:\n%s", done, &p.stderr)
		}
	}

	// While one run has the folder, another is refused.
	p := run()
	awaitSize(t, journal, 20_000)
	must(t, p.Process.Signal(syscall.SIGSTOP))
	run().expect(t, exitRunFailed, "another run is writing there")
	must(t, p.Process.Kill())
	p.expect(t, -1, "^$")
	must(t, sameResults(at("earlier/grid"), at("outputs/grid")))

	p = run()
	awaitSize(t, journal, 50_000)
	must(t, p.Process.Signal(os.Interrupt))
	p.expect(t, exitRunFailed, "interrupted\nThe work so far is kept")
	resumed(p)
	must(t, sameResults(at("earlier/grid"), at("outputs/grid")))

	// A limit on the size of files stands for a full disk. Shells count it in units of 512 or 1024 bytes.
	info, err := os.Stat(journal)
	must(t, err)
	p = start(t, dir, "sh", "-c", "ulimit -f "+strconv.FormatInt(info.Size()/1024, 10)+" && exec runner run grid.yaml --no-report")
	p.expect(t, exitRunFailed, "cannot write the results in outputs/grid: .*file too large")
	resumed(p)
	must(t, sameResults(at("earlier/grid"), at("outputs/grid")))

	run().expect(t, 0, "^Resuming grid")
	must(t, sameResults(at("unbroken/grid"), at("outputs/grid")))
	if _, err := os.Stat(filepath.Dir(journal)); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("the journal's folder is left: %v", err)
	}

	// A shard is resumed too, while the other runs beside it.
	p = run("--out=split", "--shard=1/2")
	other := run("--out=split", "--shard=2/2")
	awaitSize(t, at("split/grid/.redd/1-of-2.shard"), 20_000)
	must(t, p.Process.Kill())
	p.expect(t, -1, "")
	other.expect(t, 0, "")
	start(t, dir, "runner", "merge", "split/grid").expect(t, exitMistake, "shard 1 of 2 is missing")
	run("--out=split", "--shard=1/2").expect(t, 0, "^Resuming grid")
	start(t, dir, "runner", "merge", "split/grid").expect(t, 0, "")
	must(t, sameResults(at("unbroken/grid"), at("split/grid")))
}
