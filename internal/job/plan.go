package job

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"path/filepath"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/slurm"
)

// Cluster says how a job is spread over a Slurm cluster.
type Cluster struct {
	slurm.Resources
	// Shards is 0 for as many as an earlier submission of the study had, or else DefaultShards.
	Shards int
	// Flags are the runner's flags that choose the result files.
	Flags []string
	JSON  bool // the merge prints JSON
}

// DefaultShards is how many tasks an array has unless more or fewer are asked for.
const DefaultShards = 16

// Submission is a job array and the merge that follows it.
type Submission struct {
	Dir string
	// Array has no tasks if every shard is done.
	Array, Merge slurm.Job

	job      *Job
	label    label
	stale    []string // shards of other studies, or damaged
	mergeJob string   // its number
}

// Plan works out what must be submitted for the results to appear in dir. It changes nothing.
func (j *Job) Plan(ctx context.Context, dir string, c Cluster) (*Submission, error) {
	absolute, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	shards, err := inspectAll(ctx, dir)
	if err != nil {
		return nil, err
	}
	s := &Submission{Dir: dir, job: j, label: j.label()}
	blocks := j.Scenario.Points() * ((s.label.Replicates + engine.Block - 1) / engine.Block)
	s.label.Shards = cmp.Or(c.Shards, j.earlierSplit(dir, shards), min(blocks, DefaultShards), 1)
	for _, found := range shards {
		if err := found.replaceable(); err != nil {
			return nil, err
		}
		if !s.wants(found) {
			s.stale = append(s.stale, found.path)
		}
	}
	// The name tells this folder's jobs from any others in the queue.
	name := fmt.Sprintf("redd-%.4x", sha256.Sum256([]byte(realPath(absolute))))
	runner := filepath.Join(absolute, frozenRunner)
	s.Array = slurm.Job{
		Resources: c.Resources, Name: name, Dir: absolute, Output: logsDir + "/shard-%a-job-%A.log", Tasks: s.unfinished(shards),
		Command: []string{runner, "run", frozenStudy, fmt.Sprintf("--shard=%s/%d", slurm.TaskIndex, s.label.Shards), "--out", filepath.Dir(absolute)},
	}
	s.Merge = slurm.Job{
		Resources: c.Resources, Name: name + "-merge", Dir: absolute, Output: logsDir + "/merge-job-%j.txt", Errors: logsDir + "/merge-job-%j.log",
		Command: append([]string{runner, "merge", absolute}, c.Flags...),
	}
	if c.JSON {
		s.Merge.Output, s.Merge.Command = logsDir+"/merge-job-%j.json", append(s.Merge.Command, "--json")
	}
	return s, nil
}

// realPath follows the symbolic links in an absolute path, whose last parts need not exist.
func realPath(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	} else if filepath.Dir(path) == path {
		return path
	}
	return filepath.Join(realPath(filepath.Dir(path)), filepath.Base(path))
}

// earlierSplit returns the number of shards that this study has been split into before, or 0.
func (j *Job) earlierSplit(dir string, shards []shard) int {
	for _, s := range append([]shard{inspect(filepath.Join(dir, frozenStudy))}, shards...) {
		l := j.label()
		if l.Shard, l.Shards = s.label.Shard, s.label.Shards; s.is(l) {
			return l.Shards
		}
	}
	return 0
}

func (s *Submission) wants(found shard) bool {
	l := s.label
	l.Shard = found.label.Shard
	return found.is(l) && found.path == ShardPath(s.Dir, l.Shard, l.Shards)
}

func (s *Submission) unfinished(shards []shard) (tasks []int) {
	done := map[int]bool{}
	for _, found := range shards {
		if s.wants(found) {
			done[found.label.Shard] = true
		}
	}
	for i := 1; i <= s.label.Shards; i++ {
		if !done[i] {
			tasks = append(tasks, i)
		}
	}
	return tasks
}
