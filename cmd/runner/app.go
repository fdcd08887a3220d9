package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/engine"
	"example.com/redd/internal/format"
	"example.com/redd/internal/job"
	"example.com/redd/internal/report"
	"example.com/redd/internal/results"
	"example.com/redd/internal/store"
)

// The exit statuses. Where there are several reasons, the highest stands.
const (
	exitCheckFailed = 1
	exitMistake     = 2
	exitRunFailed   = 3
)

// app is what the commands share. A command either returns an error or reports it and goes on.
type app struct {
	ctx            context.Context // ends at Ctrl-C
	stdout, stderr io.Writer
	status         int
	printed        bool // whether tables have been printed, so that the next need a gap

	mu  sync.Mutex // over stderr and bar
	bar *bar
}

// fail raises the exit status.
func (a *app) fail(status int) { a.status = max(a.status, status) }

// report prints err, unless it is nil, and raises the exit status to suit it.
func (a *app) report(err error) { a.reportIn("runner", err) }

// reportIn is report for an error that concerns a file, which is named if the error has no place.
func (a *app) reportIn(file string, err error) {
	if err == nil {
		return
	}
	message := err.Error()
	if errors.Is(err, context.Canceled) {
		message = "interrupted"
	}
	if !hasPlace(err) {
		message = file + ": " + message
	}
	if _, ok := errors.AsType[*job.Unfinished](err); ok {
		message += "\nThe work so far is kept: the same command goes on from there."
	}
	a.say("%s", message)
	if diag.IsMistake(err) {
		a.fail(exitMistake)
	} else {
		a.fail(exitRunFailed)
	}
}

// say writes a line to standard error. A user's text in it cannot steer the terminal.
func (a *app) say(template string, args ...any) {
	lines := strings.Split(fmt.Sprintf(template, args...), "\n")
	for i, line := range lines {
		lines[i] = format.Clean(line)
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.bar.clear()
	fmt.Fprintln(a.stderr, strings.Join(lines, "\n"))
}

func (a *app) warn(warnings []string) {
	for _, warning := range warnings {
		a.say("warning: %s", warning)
	}
}

// print shows a run as tables, or as one line of JSON, and then its warnings.
func (a *app) print(run *results.Run, asJSON bool) error {
	defer a.warn(run.Warnings)
	if asJSON {
		return store.WriteJSON(a.stdout, run)
	}
	if a.printed {
		fmt.Fprintln(a.stdout)
	}
	a.printed = true
	return report.Text(a.stdout, run)
}

// mistakef returns a mistake in the flags.
func mistakef(format string, args ...any) *diag.Error {
	return diag.Errorf(diag.Pos{}, format, args...)
}

func hasPlace(err error) bool {
	var one *diag.Error
	var fault *engine.Fault
	if errors.As(err, &one) {
		return one.Pos.Source != nil
	}
	return diag.IsMistake(err) || errors.As(err, &fault)
}
