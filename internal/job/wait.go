package job

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/redd/internal/slurm"
)

// Wait follows a submission until its jobs have left the queue. It then copies what the merge
// printed to out, or says which shards did not finish.
func (s *Submission) Wait(ctx context.Context, out io.Writer, opt Options) error {
	if err := s.follow(ctx, opt); err != nil {
		return err
	}
	log := func(pattern string) (path, text string) {
		path = filepath.Join(s.Dir, strings.ReplaceAll(pattern, "%j", s.mergeJob))
		data, _ := os.ReadFile(path) // a job that never started has no log
		return path, strings.TrimSpace(string(data))
	}
	errorsPath, said := log(s.Merge.Errors)
	// squeue does not say how a job ended, but only a merge that succeeds removes the frozen study.
	if _, err := os.Stat(filepath.Join(s.Dir, frozenStudy)); errors.Is(err, fs.ErrNotExist) {
		_, printed := log(s.Merge.Output)
		if printed == "" {
			// It was submitted earlier, with --json where this command has none or the other way round.
			opt.Say("The results are in %s, and what the merge printed is in %s.", s.Dir, filepath.Dir(errorsPath))
			return nil
		}
		_, err := fmt.Fprintln(out, printed)
		if said != "" {
			opt.Say("%s", said)
		}
		return err
	}
	shards, err := inspectAll(ctx, s.Dir)
	if err != nil {
		return err
	}
	if left := s.unfinished(shards); len(left) > 0 {
		return fmt.Errorf("shards %s of %d did not finish%s\nhint: the same command submits only those, and each goes on from where it stopped",
			slurm.Ranges(left), s.label.Shards, s.lastWords(left[0]))
	}
	return fmt.Errorf("every shard is done, but the merge did not finish%s\nhint: the same command submits only the merge", tail(errorsPath))
}

// follow says how the jobs stand whenever that changes, and returns when none is left.
func (s *Submission) follow(ctx context.Context, opt Options) error {
	// squeue's manual asks programs not to call it often, and a busy controller may not answer.
	const longestPause, patience = 30 * time.Second, 10
	last, failures := "", 0
	for pause := time.Second; ; pause = min(pause+pause/8, longestPause) {
		tasks, err := slurm.Queue(ctx, s.Array.Name, s.Merge.Name)
		switch {
		case err != nil:
			if failures++; failures == patience {
				return fmt.Errorf("the jobs go on, but cannot be followed: %w", err)
			}
		case len(tasks) == 0:
			return nil
		default:
			if failures = 0; s.standing(tasks) != last {
				last = s.standing(tasks)
				opt.Say("%s: %s", s.label.Name, last)
			}
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			opt.Say("The jobs go on. The same command follows them again, and scancel --name=%s ends the shards.", s.Array.Name)
			return ctx.Err()
		}
	}
}

func (s *Submission) standing(tasks []slurm.Task) string {
	left, why := 0, ""
	for _, t := range tasks {
		if t.Name == s.Array.Name {
			left++
		}
		// Any other reason, such as PartitionTimeLimit, may never pass.
		if !slices.Contains([]string{"None", "Priority", "Resources", "Dependency"}, t.Reason) {
			why = " (Slurm gives the reason " + t.Reason + ")"
		}
	}
	return fmt.Sprintf("%d of %d shards have ended%s", s.label.Shards-left, s.label.Shards, why)
}

// lastWords quotes the end of the newest log of a shard, if it has one.
func (s *Submission) lastWords(shard int) string {
	prefix, _, _ := strings.Cut(strings.ReplaceAll(filepath.Base(s.Array.Output), "%a", strconv.Itoa(shard)), "%")
	entries, _ := os.ReadDir(filepath.Join(s.Dir, logsDir))
	path, newest := "", time.Time{}
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && strings.HasPrefix(entry.Name(), prefix) && info.ModTime().After(newest) {
			path, newest = filepath.Join(s.Dir, logsDir, entry.Name()), info.ModTime()
		}
	}
	return tail(path)
}

// tail quotes the end of a log, if there is one.
func tail(path string) string {
	text, _ := os.ReadFile(path)
	if lines := slices.Collect(strings.Lines(string(text))); len(lines) > 0 {
		return "; " + path + " ends:\n" + strings.TrimRight(strings.Join(lines[max(0, len(lines)-8):], ""), "\n")
	}
	return ""
}
