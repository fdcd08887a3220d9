package slurm

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"example.com/redd/internal/diag"
)

// Installed returns an error unless Slurm's commands can be found.
func Installed() error {
	for _, name := range []string{"sbatch", "squeue"} {
		if _, err := exec.LookPath(name); err != nil {
			return diag.Errorf(diag.Pos{}, "Slurm is not installed here: there is no %s on the PATH", name).
				Hintf("run this on the cluster's login node, or leave out --slurm to run on this machine")
		}
	}
	return nil
}

// Cores returns how many cores this process may use. In a job, that is no more than Slurm granted,
// even on a cluster that does not confine jobs to their cores.
func Cores() int {
	cores := runtime.GOMAXPROCS(0)
	// The first is set only if --cpus-per-task was given.
	granted, _ := strconv.Atoi(cmp.Or(os.Getenv("SLURM_CPUS_PER_TASK"), os.Getenv("SLURM_CPUS_ON_NODE")))
	if granted > 0 {
		return min(cores, granted)
	}
	return cores
}

// call runs one of Slurm's commands and returns what it printed.
func call(ctx context.Context, input, name string, args ...string) (string, error) {
	command := exec.CommandContext(ctx, name, args...)
	// A user's own defaults could hide jobs from squeue, make sbatch wait, or make an array of the merge.
	command.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "SQUEUE_") || strings.HasPrefix(v, "SBATCH_WAIT=") || strings.HasPrefix(v, "SBATCH_ARRAY_INX=")
	})
	var complaint bytes.Buffer
	command.Stdin, command.Stderr = strings.NewReader(input), &complaint
	output, err := command.Output()
	if err != nil {
		return "", cmp.Or(ctx.Err(), fmt.Errorf("%s failed (%w): %s", name, err, strings.TrimSpace(complaint.String())))
	}
	return string(output), nil
}

// Submit submits a job and returns its number. If after is not empty, the job starts when that one
// has ended, however it ended: a job that waited for success could stay in the queue for ever.
func Submit(ctx context.Context, j Job, after string) (string, error) {
	// SBATCH_ variables outrank the script's own lines, and the command line outranks both.
	args := append([]string{"--parsable", "--chdir=" + j.Dir}, j.options()...)
	if after != "" {
		args = append(args, "--dependency=afterany:"+after, "--kill-on-invalid-dep=yes")
	}
	output, err := call(ctx, j.Script(), "sbatch", args...)
	if err != nil {
		return "", err
	}
	// It prints "number" or "number;cluster", and some sites add lines of their own.
	id := regexp.MustCompile(`(?m)^(\d+)(;.*)?$`).FindStringSubmatch(output)
	if id == nil {
		return "", fmt.Errorf("sbatch printed no job number: %q", output)
	}
	return id[1], nil
}

// Task is a job, or one task of an array, that has not ended.
type Task struct {
	Job    string // the number of the job or the whole array
	Name   string
	Reason string // why it waits, if it does
}

// Queue returns this user's tasks that have one of the given names and have not ended. Asking by
// number would be an error once Slurm has forgotten the job, and numbers are used again.
func Queue(ctx context.Context, names ...string) ([]Task, error) {
	output, err := call(ctx, "", "squeue", "--me", "--all", "--array", "--noheader", "--name="+strings.Join(names, ","), "--format=%F|%j|%r")
	var tasks []Task
	for line := range strings.Lines(output) {
		if fields := strings.SplitN(strings.TrimSpace(line), "|", 3); len(fields) == 3 {
			tasks = append(tasks, Task{Job: fields[0], Name: fields[1], Reason: fields[2]})
		}
	}
	return tasks, err
}

// Cancel ends jobs.
func Cancel(ctx context.Context, jobs ...string) error {
	_, err := call(ctx, "", "scancel", append([]string{"--quiet"}, jobs...)...)
	return err
}

// LargestArray returns the greatest n for which the cluster takes an array of the tasks 1 to n. If
// it cannot be asked, the answer is that of Slurm's default configuration.
func LargestArray(ctx context.Context) int {
	config, _ := call(ctx, "", "scontrol", "show", "config")
	return largestArray(config)
}

func largestArray(config string) int {
	setting := func(pattern string, otherwise int) int {
		if m := regexp.MustCompile(pattern).FindStringSubmatch(config); m != nil {
			otherwise, _ = strconv.Atoi(m[1])
		}
		return otherwise
	}
	// The greatest index is one less than MaxArraySize, and 0 turns arrays off.
	largest := max(setting(`(?m)^MaxArraySize\s*=\s*(\d+)`, 1001)-1, 0)
	return min(largest, setting(`max_array_tasks=(\d+)`, largest))
}
