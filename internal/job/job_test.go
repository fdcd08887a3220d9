package job

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/engine"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/store"
)

// river has undefined values, events, a warning, a negative zero and a trajectory, so that each
// part of a piece matters to the files.
const river = `format: 1

# A comment, so that the lines of its warning are not those of the resolved scenario.

parameters: {release: 0}
stages: {A: 5, B: 5}
environment: {z: {draw: "normal(0, 1)", autocorrelation: 0.5}}
variables: {share: A / (A + B), nothing: -abs(z) * (A < 0)}
survival: {A -> B: 0.5, A -> A: 0.501, B -> B: 0.2}
fecundity: {B -> A: 0.2 * exp(z)}
additions: {A: release}
demographic: true
policies: {a: {}, b: {z: 0}}
sweep: {release: [0, 1, 2]}
simulation: {steps: 12, replicates: %d, trajectories: [1]}
metrics: {share: {final: share}, lost: {first: A + B < 1}, size: {mean: A + B}}
record: [A, share, nothing]
`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func load(t *testing.T, text string) *Job {
	t.Helper()
	j, err := Load("river.yaml", scenario.Options{Text: []byte(text)})
	must(t, err)
	return j
}

// quiet returns options that add the work done to work.
func quiet(work *atomic.Int64) Options {
	return Options{Workers: 2, Outputs: Outputs{NoReport: true}, Say: func(string, ...any) {},
		Progress: func(string, int64) (func(int64), func()) { return func(n int64) { work.Add(n) }, func() {} }}
}

var plain = quiet(new(atomic.Int64))

// manifestIn returns a folder's manifest, which holds the checksum of every other file.
func manifestIn(t *testing.T, dir string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, store.ManifestName))
	must(t, err)
	return string(text)
}

func single(t *testing.T, text string) (manifest string, warnings []string) {
	t.Helper()
	dir, opt := t.TempDir(), plain
	opt.NoResume = true
	run, err := load(t, text).Run(t.Context(), dir, opt)
	must(t, err)
	return manifestIn(t, dir), run.Warnings
}

func TestAnySplitMergesToTheSingleRun(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, text := range []string{
		fmt.Sprintf(river, 1), fmt.Sprintf(river, 256), fmt.Sprintf(river, 1100),
		strings.Replace(fmt.Sprintf(river, 300), "steps:", "precision: {size: 2%}, steps:", 1),
		"format: 1\nanalysis: {persistence: {r: 0.1, K: 50, variance: 0.2}}\n",
	} {
		want, warnings := single(t, text)
		if strings.Contains(text, "0.501") && len(warnings) == 0 {
			t.Fatal("the scenario has lost its warning")
		}
		for _, n := range []int{1, 2, 7} {
			dir := t.TempDir()
			for _, i := range random.Perm(n) {
				must(t, load(t, text).RunShard(t.Context(), dir, i+1, n, plain))
			}
			run, err := Merge(t.Context(), dir, plain)
			must(t, err)
			if got := manifestIn(t, dir); got != want || !slices.Equal(run.Warnings, warnings) {
				t.Fatalf("%d shards give\n%s%q\nwant\n%s%q", n, got, run.Warnings, want, warnings)
			}
		}
	}
}

func TestDamageAnywhereInAShardIsNamed(t *testing.T) {
	const small = "format: 1\nstages: {N: 1}\nnext: {N: N}\nsimulation: {steps: 1, replicates: 300}\nmetrics: {never: {ever: N < 0}}\n"
	dir := t.TempDir()
	for i := range 2 {
		must(t, load(t, small).RunShard(t.Context(), dir, i+1, 2, plain))
	}
	path := ShardPath(dir, 2, 2)
	whole, err := os.ReadFile(path)
	must(t, err)
	refused := func(damaged []byte, why string) {
		t.Helper()
		must(t, os.WriteFile(path, damaged, 0o666))
		if _, err := Merge(t.Context(), dir, plain); !diag.IsMistake(err) || !strings.HasPrefix(err.Error(), path+": this shard "+why) {
			t.Fatalf("%d of %d bytes, which %s: %v", len(damaged), len(whole), why, err)
		}
	}
	for at := range whole {
		refused(whole[:at], "is truncated")
		altered := slices.Clone(whole)
		if altered[at] ^= 1; at < len(magic) {
			refused(altered, "is not a shard")
		} else {
			refused(altered, "has been altered")
		}
	}
	refused(append(slices.Clone(whole), 0), "has been altered")

	// Running it again mends it.
	must(t, load(t, small).RunShard(t.Context(), dir, 2, 2, plain))
	_, err = Merge(t.Context(), dir, plain)
	must(t, err)
}

func TestShardsOfAnotherStreamVersionAreRefused(t *testing.T) {
	dir := t.TempDir()
	for i, want := range []string{"1-of-3.shard: this shard is from stream version 99, not", "", "like the others, is from stream version 99"} {
		for k := range 3 {
			j := load(t, fmt.Sprintf(river, 2))
			if k <= i {
				j.manifest.StreamVersion = 99
			}
			must(t, j.RunShard(t.Context(), dir, k+1, 3, plain))
		}
		if _, err := Merge(t.Context(), dir, plain); !diag.IsMistake(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("with %d of another version: %v", i+1, err)
		}
	}
}

func TestShardsOfAnEarlierReleaseMergeButDoNotMix(t *testing.T) {
	dir := t.TempDir()
	for k := range 2 {
		must(t, load(t, fmt.Sprintf(river, 2)).RunShard(t.Context(), dir, k+1, 2, plain))
	}
	for k := range 2 {
		j := load(t, fmt.Sprintf(river, 2))
		j.manifest.Version = "0.9.0"
		must(t, j.RunShard(t.Context(), dir, k+1, 2, plain))
		run, err := Merge(t.Context(), dir, plain)
		if k == 0 && !diag.IsMistake(err) || k == 1 && (err != nil || !strings.Contains(strings.Join(run.Warnings, ""), "runner 0.9.0")) {
			t.Errorf("with %d of an earlier release: %v", k+1, err)
		}
	}
}

// journalOf returns the journal of a run that started to keep one after some sweep points, and was
// killed at the very end.
func journalOf(t *testing.T, text string, skipped int) []byte {
	j := load(t, text)
	p, err := j.Prepare(t.Context(), engine.Options{})
	must(t, err)
	kept := &journal{path: filepath.Join(t.TempDir(), "journal"), label: j.label()}
	var spans []engine.Span
	for i, n := 0, 2*j.Scenario.Points(); i < n; i++ {
		spans = append(spans, engine.Shard(j.Scenario, i+1, n)...)
	}
	must(t, kept.simulate(t.Context(), p, spans[skipped:], time.Time{}, plain, nil))
	must(t, kept.file.Close())
	data, err := os.ReadFile(kept.path)
	must(t, err)
	return data
}

func TestAJournalCutAnywhereResumesToTheSameResults(t *testing.T) {
	text := fmt.Sprintf(river, 400)
	want, _ := single(t, text)
	const piece, all = 256 * 2 * 13, 3 * 400 * 2 * 13 // work: replicates × policies × steps
	for skipped, least := range []int64{0, piece} {
		whole, last := journalOf(t, text, skipped), int64(all)
		const cuts = 15
		for cut := range cuts + 1 {
			var work atomic.Int64
			dir := t.TempDir()
			must(t, os.Mkdir(filepath.Join(dir, store.WorkDir), 0o777))
			must(t, os.WriteFile(filepath.Join(dir, store.WorkDir, "journal"), whole[:len(whole)*cut/cuts], 0o666))
			_, err := load(t, text).Run(t.Context(), dir, quiet(&work))
			must(t, err)
			if manifestIn(t, dir) != want || work.Load() > last {
				t.Fatalf("cut %d took %d of work, after %d, and gives\n%s", cut, work.Load(), last, manifestIn(t, dir))
			}
			last = work.Load()
		}
		if last != least {
			t.Errorf("a journal that lacks %d of work left %d to do", least, last)
		}
	}
}

func TestAJournalOfAnotherStudyIsNotUsed(t *testing.T) {
	dir, text := t.TempDir(), fmt.Sprintf(river, 400)
	must(t, os.Mkdir(filepath.Join(dir, store.WorkDir), 0o777))
	must(t, os.WriteFile(filepath.Join(dir, store.WorkDir, "journal"), journalOf(t, strings.Replace(text, "0.2", "0.3", 1), 0), 0o666))
	_, err := load(t, text).Run(t.Context(), dir, plain)
	must(t, err)
	if want, _ := single(t, text); manifestIn(t, dir) != want {
		t.Error("the results are not those of a fresh run")
	}
}

func TestAShortRunKeepsNoJournal(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	dir, opt := filepath.Join(t.TempDir(), "river"), plain
	var work atomic.Int64
	opt.JournalAfter, opt.Progress = time.Hour, func(_ string, total int64) (func(int64), func()) {
		return func(n int64) {
			if work.Add(n) > total/2 {
				cancel()
			}
		}, func() {}
	}
	_, err := load(t, fmt.Sprintf(river, 5000)).Run(ctx, dir, opt)
	if _, left := os.Stat(dir); !errors.Is(err, context.Canceled) || left == nil {
		t.Errorf("the run ended with %v, and its folder with %v", err, left)
	}
}
