package job

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/engine"
	"example.com/redd/internal/results"
	"example.com/redd/internal/slurm"
	"example.com/redd/internal/store"
)

// Merge combines the shards in a results folder, runs the analyses, and writes the results there.
// The shards hold all that it needs, and they stay.
func Merge(ctx context.Context, dir string, opt Options) (*results.Run, error) {
	shards, err := inspectAll(ctx, dir)
	if err != nil {
		return nil, err
	}
	if shards, err = wholeSet(dir, shards); err != nil {
		return nil, err
	}
	j, err := loadPieces(shards[0].path)
	if err != nil {
		return nil, err
	}
	ours := j.label()
	ours.Shards, ours.Version = len(shards), shards[0].label.Version // any release can merge an earlier one's
	if why := shards[0].label.differsFrom(ours); why != "" {
		return nil, mistake(shards[0].path, "this shard, like the others, %s", why).Hintf("merge with the runner that made them")
	}
	for _, s := range shards {
		opt.Outputs = opt.and(s.label.Outputs)
	}
	folder, err := store.OpenFolder(dir)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	p, err := j.Prepare(ctx, engine.Options{Workers: opt.Workers})
	if err != nil {
		return nil, err
	}
	run, err := j.write(ctx, folder, p, opt, func(add func(*engine.Piece) error) error {
		advance, stop := opt.Progress("merging "+j.Scenario.Name, engine.Work(j.Scenario, engine.Spans(j.Scenario)))
		defer stop()
		for _, s := range shards {
			err := s.replay(func(piece *engine.Piece) error {
				advance(engine.Work(j.Scenario, []engine.Span{piece.Span}))
				return errors.Join(ctx.Err(), add(piece))
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	thaw(dir, ours)
	if ours.Version != j.manifest.Version {
		run.Warnings = append(run.Warnings, fmt.Sprintf("the shards were simulated by runner %s; the analyses, and any search, are by this one, %s",
			ours.Version, j.manifest.Version))
	}
	return run, nil
}

// replay hands on the pieces of a shard that has been inspected, unless it has changed since.
func (s shard) replay(add func(*engine.Piece) error) error {
	r, err := openPieces(s.path)
	if err == nil {
		defer r.close()
		if !(shard{label: r.label}).is(s.label) {
			return fmt.Errorf("%s was replaced during the merge", s.path)
		}
		err = r.replay(add)
	}
	if errors.Is(err, errTruncated) || errors.Is(err, errAltered) {
		return fmt.Errorf("%s %w", s.path, err)
	}
	return err
}

// wholeSet returns one shard for each part of a study, in order, or else all that is wrong with them.
func wholeSet(dir string, shards []shard) ([]shard, error) {
	if len(shards) == 0 {
		e := mistake(dir, "there are no shards in %s", filepath.Join(dir, shardsDir)).Hintf("runner run --shard i/n makes them")
		entries, _ := os.ReadDir(dir) // only for a better hint
		for _, entry := range entries {
			if _, err := os.Stat(filepath.Join(dir, entry.Name(), shardsDir)); err == nil {
				e = e.Hintf("give one scenario's folder, such as %s", filepath.Join(dir, entry.Name()))
			}
		}
		return nil, e
	}
	var errs diag.List
	refuse := func(e *diag.Error) { errs.Add(e.Pos, e) }
	study := commonest(shards)
	set, named := make([]shard, study.Shards), map[string]bool{}
	for _, s := range shards {
		named[s.path] = true
		if s.err != nil {
			refuse(mistake(s.path, "this shard %s", asPhrase(s.err)).Hintf("run or copy it again"))
		} else if why := s.label.differsFrom(study); why != "" {
			refuse(mistake(s.path, "this shard %s", why).Hintf("run it again as the others were run, or delete it if it is left from an earlier study"))
		} else if want := ShardPath(dir, s.label.Shard, study.Shards); s.path != want || s.label.Shard < 1 {
			refuse(mistake(s.path, "this file holds shard %d of %d", s.label.Shard, study.Shards).Hintf("that one must be named %s", filepath.Base(want)))
		} else {
			set[s.label.Shard-1] = s
		}
	}
	var missing []int
	for i := 1; i <= study.Shards; i++ {
		if !named[ShardPath(dir, i, study.Shards)] {
			missing = append(missing, i)
		}
	}
	if len(missing) == 1 {
		refuse(mistake(ShardPath(dir, missing[0], study.Shards), "shard %d of %d is missing", missing[0], study.Shards).
			Hintf("run it with --shard %d/%d", missing[0], study.Shards))
	} else if len(missing) > 1 {
		refuse(mistake(filepath.Join(dir, shardsDir), "shards %s of %d are missing", slurm.Ranges(missing), study.Shards).
			Hintf("run each, as with --shard %d/%d", missing[0], study.Shards))
	}
	return set, errs.Err()
}

// commonest returns the label of the study that most of the shards belong to, so that the odd ones
// are named and not the rest.
func commonest(shards []shard) label {
	labels, counts := []label{{}}, []int{0}
	for _, s := range shards {
		if s.label.Shards == 0 {
			continue
		}
		i := slices.IndexFunc(labels, func(l label) bool { return s.label.differsFrom(l) == "" })
		if i < 0 {
			i, labels, counts = len(labels), append(labels, s.label), append(counts, 0)
		}
		counts[i]++
	}
	return labels[slices.Index(counts, slices.Max(counts))]
}

// and returns the outputs that either asks for.
func (o Outputs) and(more Outputs) Outputs {
	return Outputs{o.Arrow || more.Arrow, o.CSV || more.CSV, o.NoReport || more.NoReport, o.Plots || more.Plots, o.Tables || more.Tables}
}
