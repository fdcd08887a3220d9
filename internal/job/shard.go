package job

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/store"
)

// MaxShards is the most parts that a study can be split into.
const MaxShards = 100_000

const (
	shardsDir      = "shards"
	shardExtension = ".shard"
)

// ShardPath returns the file of part i of n, in a results folder.
func ShardPath(dir string, i, n int) string {
	return filepath.Join(dir, shardsDir, fmt.Sprintf("%d-of-%d%s", i, n, shardExtension))
}

// RunShard simulates part i of n, counted from 1, into its file in dir. Other parts may run there
// at the same time. It goes on from where an earlier attempt stopped.
func (j *Job) RunShard(ctx context.Context, dir string, i, n int, opt Options) error {
	path, l := ShardPath(dir, i, n), j.label()
	l.Shard, l.Shards, l.Outputs = i, n, opt.Outputs
	unfinished := filepath.Join(dir, store.WorkDir, filepath.Base(path))
	lock, err := store.TryLock(unfinished + ".lock")
	if err != nil {
		return store.WriteError(path, err)
	}
	defer lock.Release()
	there := inspect(path)
	if err := there.replaceable(); err != nil {
		return err
	}
	if there.is(l) && there.label.Outputs == l.Outputs && !opt.NoResume {
		opt.Say("Shard %d of %d is already done.", i, n)
		return nil
	}
	p, err := j.Prepare(ctx, engine.Options{Workers: opt.Workers})
	if err != nil {
		return err
	}
	kept := &journal{path: unfinished, label: l, recipe: j.recipe}
	if !opt.NoResume {
		err = store.WriteError(dir, kept.resume(opt.Say))
	}
	if err == nil && p.Plan != nil {
		err = kept.simulate(ctx, p, engine.Shard(j.Scenario, i, n), time.Time{}, opt, nil)
	}
	if err == nil {
		err = store.WriteError(dir, errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), kept.finish(path)))
	}
	return kept.settle(err)
}

// SplitWarnings returns what should be known before a job is split into shards.
func (j *Job) SplitWarnings() []string {
	if sim := j.Scenario.Simulation; sim != nil && sim.Precision != nil {
		return []string{"with a precision, every shard and the merge first runs the whole study to find its size, " +
			"so shards save no time\nhint: give the number with --replicates"}
	}
	return nil
}

// shard is what has been found of one shard's file.
type shard struct {
	path  string
	label label // the zero label if it could not be read
	err   error // nil if the file is whole
}

// inspect reads a shard's file to its end.
func inspect(path string) shard {
	r, err := openPieces(path)
	if err != nil {
		return shard{path: path, err: err}
	}
	defer r.close()
	return shard{path, r.label, r.each(func(position, position, []byte) error { return nil })}
}

// inspectAll inspects every shard in a results folder.
func inspectAll(ctx context.Context, dir string) ([]shard, error) {
	entries, err := os.ReadDir(filepath.Join(dir, shardsDir))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var shards []shard
	for _, entry := range entries {
		if name := entry.Name(); filepath.Ext(name) == shardExtension && !strings.HasPrefix(name, ".") && ctx.Err() == nil {
			shards = append(shards, inspect(filepath.Join(dir, shardsDir, name)))
		}
	}
	return shards, ctx.Err()
}

// is reports whether the shard is whole, and is the one that l describes.
func (s shard) is(l label) bool {
	return s.err == nil && s.label.Shard == l.Shard && s.label.differsFrom(l) == ""
}

// replaceable returns an error unless the file is absent, or is one that runner wrote.
func (s shard) replaceable() error {
	if s.err == nil || errors.Is(s.err, fs.ErrNotExist) || errors.Is(s.err, errTruncated) || errors.Is(s.err, errAltered) {
		return nil
	}
	return store.Refusal(s.path, "it "+asPhrase(s.err))
}

// asPhrase words an error of a file of pieces to read on from the file's name.
func asPhrase(err error) string {
	var system *fs.PathError
	if errors.As(err, &system) {
		return "cannot be read: " + system.Err.Error()
	}
	return err.Error()
}
