package job

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/slurm"
	"example.com/redd/internal/store"
)

// Submit submits the jobs, unless an earlier submission of the same study is still in the queue.
func (s *Submission) Submit(ctx context.Context, opt Options) error {
	lock, err := store.TryLock(filepath.Join(s.Dir, frozenDir+".lock"))
	if err != nil {
		return store.WriteError(s.Dir, err)
	}
	defer lock.Release()
	if queued, err := s.adopt(ctx, opt); queued || err != nil {
		return err
	}
	if n := len(s.Array.Tasks); n > 0 {
		if largest := slurm.LargestArray(ctx); s.Array.Tasks[n-1] > largest {
			return diag.Errorf(diag.Pos{}, "this cluster takes job arrays of at most %d tasks, not %d", largest, s.label.Shards).
				Hintf("ask for fewer with --shards, and for more cores in each with --cpus")
		}
	}
	if err := s.job.checkFolder(s.Dir, opt); err != nil {
		return err
	}
	if err := s.freeze(); err != nil {
		return store.WriteError(s.Dir, err)
	}
	array, err := s.submitArray(ctx, opt)
	if err != nil {
		return err
	}
	if s.mergeJob, err = slurm.Submit(ctx, s.Merge, array); err != nil {
		return fmt.Errorf("the merge was not submitted, so run this again when the shards have ended: %w", err)
	}
	opt.Say("Submitted the merge as job %s. The results will be in %s, and the logs in %s.", s.mergeJob, s.Dir, filepath.Join(s.Dir, logsDir))
	return nil
}

// submitArray submits the unfinished shards, and returns the number of their job, if there is one.
// Stale shards leave first, or else they would be merged if every task failed. They come back if
// the array is refused.
func (s *Submission) submitArray(ctx context.Context, opt Options) (job string, err error) {
	for _, path := range s.stale {
		aside := filepath.Join(s.Dir, frozenDir, filepath.Base(path))
		if err := os.Rename(path, aside); err != nil {
			return "", store.WriteError(s.Dir, err)
		}
		defer func() {
			if err != nil {
				err = errors.Join(err, os.Rename(aside, path))
			} else {
				_ = os.Remove(aside) // or else it goes with the frozen study
			}
		}()
	}
	if len(s.Array.Tasks) == 0 {
		return "", nil
	}
	if job, err = slurm.Submit(ctx, s.Array, ""); err == nil {
		opt.Say("Submitted shards %s of %d as job %s.", slurm.Ranges(s.Array.Tasks), s.label.Shards, job)
	}
	return job, err
}

// adopt reports whether this study's jobs are in the queue already. Another study's are an error.
func (s *Submission) adopt(ctx context.Context, opt Options) (bool, error) {
	tasks, err := slurm.Queue(ctx, s.Array.Name, s.Merge.Name)
	if err != nil || len(tasks) == 0 {
		return false, err
	}
	var jobs []string
	working := len(s.Array.Tasks) == 0
	for _, t := range tasks {
		if jobs = append(jobs, t.Job); t.Name == s.Merge.Name {
			s.mergeJob = t.Job
		} else {
			working = true
		}
	}
	jobs = slices.Compact(slices.Sorted(slices.Values(jobs)))
	// Nothing is frozen once a merge has done its work, though Slurm may list it a moment longer.
	switch frozen := inspect(filepath.Join(s.Dir, frozenStudy)); {
	case errors.Is(frozen.err, fs.ErrNotExist) && len(tasks) == 1 && s.mergeJob != "":
		return false, nil
	case !frozen.is(s.label):
		return false, fmt.Errorf("another study is in the queue for %s; wait for it, or end it with: scancel %s", s.Dir, strings.Join(jobs, " "))
	case !working:
		// Only a merge is left, and it would find shards missing.
		return false, slurm.Cancel(ctx, jobs...)
	}
	opt.Say("This study is in the queue already, as job %s.", strings.Join(jobs, " and "))
	return true, nil
}
