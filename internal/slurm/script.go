// Package slurm writes batch scripts, submits them with sbatch and follows them with squeue. What it
// assumes of those commands is from their manual pages for Slurm 22.05.
package slurm

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"example.com/redd/internal/diag"
)

// Resources is what each job asks of the cluster. What is empty is left to the cluster's defaults.
type Resources struct {
	Partition, Account, Time, Memory string
	CPUs                             int
	// Options are further options of sbatch, each written --name=value or --name.
	Options []string
}

// Check returns the first mistake in r.
func (r Resources) Check() error {
	for _, option := range r.options() {
		if strings.ContainsFunc(option, unicode.IsControl) {
			return diag.Errorf(diag.Pos{}, "the sbatch option %q holds a line break or another control character", option)
		}
		if !strings.HasPrefix(option, "--") {
			return diag.Errorf(diag.Pos{}, "%q is not a long option of sbatch", option).Hintf("write it as in --sbatch=--qos=long")
		}
	}
	return nil
}

func (r Resources) options() []string {
	options := []string{"--nodes=1", "--ntasks=1", "--cpus-per-task=" + strconv.Itoa(max(r.CPUs, 1))}
	for _, o := range [][2]string{{"partition", r.Partition}, {"account", r.Account}, {"time", r.Time}, {"mem", r.Memory}} {
		if o[1] != "" {
			options = append(options, "--"+o[0]+"="+o[1])
		}
	}
	return append(options, r.Options...)
}

// Job is one command to be run on the cluster, once or as an array.
type Job struct {
	Resources
	Name string
	Dir  string // where it runs, as an absolute path
	// Output and Errors are where its two streams go, relative to Dir, as patterns of sbatch's
	// with %j, %A and %a. Without Errors, both go to Output.
	Output, Errors string
	// Tasks are the indices of an array, in rising order.
	Tasks   []int
	Command []string
}

// TaskIndex stands for the index of the task, within a word of an array's Command. No other text is
// given a meaning: a path cannot hold this character.
const TaskIndex = "\x00"

// opensOwnLogs reports whether Slurm cannot be left to open the logs. It joins their names to Dir
// before it reads the pattern, so these characters in Dir would send them elsewhere and fail the job.
func (j Job) opensOwnLogs() bool { return strings.ContainsAny(j.Dir, `%\`) }

func (j Job) options() []string {
	output, errors := j.Output, cmp.Or(j.Errors, j.Output)
	if j.opensOwnLogs() {
		output, errors = "/dev/null", "/dev/null"
	}
	options := []string{"--job-name=" + j.Name, "--output=" + output, "--error=" + errors, "--open-mode=truncate"}
	if len(j.Tasks) > 0 {
		options = append(options, "--array="+Ranges(j.Tasks))
	}
	return append(options, j.Resources.options()...)
}

// Script returns the batch script.
func (j Job) Script() string {
	var b strings.Builder
	b.WriteString("#!/bin/sh\n")
	for _, option := range j.options() {
		if !plain(strings.ReplaceAll(option, "%", "")) {
			// sbatch reads these lines itself, and knows quotes and backslashes but not variables.
			option = `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(option) + `"`
		}
		b.WriteString("#SBATCH " + option + "\n")
	}
	b.WriteString("set -eu\ncd " + quote(j.Dir) + "\n")
	if j.opensOwnLogs() {
		expand := strings.NewReplacer("%j", "${SLURM_JOB_ID}", "%A", "${SLURM_ARRAY_JOB_ID}", "%a", "${SLURM_ARRAY_TASK_ID}").Replace
		fmt.Fprintf(&b, "exec >\"%s\" 2>>\"%s\"\n", expand(j.Output), expand(cmp.Or(j.Errors, j.Output)))
	}
	b.WriteString("exec")
	for _, word := range j.Command {
		parts := strings.Split(word, TaskIndex)
		for i, part := range parts {
			if part != "" || len(parts) == 1 {
				parts[i] = quote(part)
			}
		}
		b.WriteString(" " + strings.Join(parts, `"$SLURM_ARRAY_TASK_ID"`))
	}
	return b.String() + "\n"
}

func plain(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_=+.,:/@", r)
	})
}

// quote makes s one word of the shell's, whatever it holds.
func quote(s string) string {
	if plain(s) {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}

// Ranges writes rising numbers as sbatch reads them: 1-3,7.
func Ranges(numbers []int) string {
	var parts []string
	for from, to := 0, 0; to < len(numbers); to++ {
		if to+1 < len(numbers) && numbers[to+1] == numbers[to]+1 {
			continue
		}
		if from == to {
			parts = append(parts, strconv.Itoa(numbers[to]))
		} else {
			parts = append(parts, fmt.Sprintf("%d-%d", numbers[from], numbers[to]))
		}
		from = to + 1
	}
	return strings.Join(parts, ",")
}
