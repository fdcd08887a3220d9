// Package job runs a study into its results folder: whole, resumed after a crash, in shards that
// are merged, or on a Slurm cluster. Each way gives the same files.
package job

import (
	"bytes"
	"context"
	"errors"
	"path/filepath"
	"time"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/report"
	"example.com/redd/internal/results"
	"example.com/redd/internal/store"
	"example.com/redd/internal/study"
)

// Job is a study, with a record of where it came from.
type Job struct {
	*study.Study
	// manifest is as much of it as is known before the run. Its DataFolders holds at most the absolute one.
	manifest store.Manifest
	recipe   recipe
	// earlier is the manifest that this job repeats, if it does so with nothing changed.
	earlier *store.Manifest
}

// Outputs chooses the files that are written besides the Parquet tables and the manifest.
type Outputs struct {
	Arrow, CSV, NoReport, Plots, Tables bool
}

// Options say how a job is run. Nothing in them changes a number.
type Options struct {
	Outputs
	Workers int // at least 1
	// NoResume runs from the start, and keeps no journal.
	NoResume bool
	// JournalAfter is how long a run goes on before it starts a journal. A short one is cheaper to repeat.
	JournalAfter time.Duration
	// Progress is told how much work there is. It returns the functions that are told of work done,
	// from any goroutine, and of the end.
	Progress func(label string, total int64) (advance func(int64), end func())
	// Say tells the user something that is not a result.
	Say func(format string, args ...any)
}

const reportName = "report.html"

// Run simulates and analyses, and writes the results in dir.
func (j *Job) Run(ctx context.Context, dir string, opt Options) (*results.Run, error) {
	began := time.Now()
	folder, err := store.OpenFolder(dir)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	p, err := j.Prepare(ctx, engine.Options{Workers: opt.Workers})
	if err != nil {
		return nil, err
	}
	kept, keepFrom := &journal{path: filepath.Join(dir, store.WorkDir, "journal"), label: j.label()}, began.Add(opt.JournalAfter)
	run, err := j.write(ctx, folder, p, opt, func(add func(*engine.Piece) error) error {
		if opt.NoResume {
			keepFrom = began.AddDate(100, 0, 0)
		} else if err := kept.resume(opt.Say); err != nil {
			return store.WriteError(dir, err)
		}
		return kept.simulate(ctx, p, engine.Spans(j.Scenario), keepFrom, opt, add)
	})
	return run, kept.settle(err)
}

// source hands every piece of a simulation to add, in order.
type source = func(add func(*engine.Piece) error) error

// write turns pieces into results, and puts them in the folder.
func (j *Job) write(ctx context.Context, folder *store.Folder, p *study.Prepared, opt Options, pieces source) (*results.Run, error) {
	w, err := folder.NewWriter(&p.Header, j.storeOptions(opt))
	if err != nil {
		return nil, err
	}
	run, err := p.Run(ctx, study.Options{Pieces: pieces, Sink: w.Add, Examples: !opt.NoReport || opt.Plots})
	if err != nil {
		return nil, err
	}
	manifest := j.manifest
	manifest.Replicates, manifest.DataFolders = run.Replicates, withRelative(manifest.DataFolders, folder.Path())
	if err := w.Finish(run, manifest, func() ([]store.File, error) { return opt.render(run) }); err != nil {
		return nil, err
	}
	if j.earlier != nil {
		j.compare(folder.Path(), run, opt)
	}
	return run, nil
}

func (j *Job) storeOptions(opt Options) store.Options {
	options := store.Options{Arrow: opt.Arrow, CSV: opt.CSV, Workers: opt.Workers}
	if sim := j.Scenario.Simulation; sim != nil {
		options.Trajectories = sim.Trajectories
	}
	if !opt.NoReport {
		options.Files = []string{reportName}
	}
	return options
}

// checkFolder returns the refusal that a run would meet in dir, before a cluster's time is spent on it.
func (j *Job) checkFolder(dir string, opt Options) error {
	folder, err := store.OpenFolder(dir)
	if errors.Is(err, store.ErrBusy) {
		return nil // it will have ended, or the merge will say so
	} else if err != nil {
		return err
	}
	defer folder.Close()
	_, err = folder.NewWriter(&results.Header{}, j.storeOptions(opt))
	return err
}

// withRelative puts before the absolute path of the data's folder its path from the results.
func withRelative(folders []string, results string) []string {
	if from, err := filepath.Abs(results); err == nil && len(folders) > 0 {
		if relative, err := filepath.Rel(from, filepath.FromSlash(folders[0])); err == nil {
			return []string{filepath.ToSlash(relative), folders[0]}
		}
	}
	return folders
}

// render makes the files that are for people.
func (o Outputs) render(run *results.Run) ([]store.File, error) {
	var files []store.File
	add := func(folder string, more []report.File) {
		for _, f := range more {
			files = append(files, store.File{Name: folder + f.Name, Data: f.Data})
		}
	}
	if !o.NoReport {
		var page bytes.Buffer
		if err := report.HTML(&page, run); err != nil {
			return nil, err
		}
		add("", []report.File{{Name: reportName, Data: page.Bytes()}})
	}
	if o.Plots {
		add("plots/", report.Plots(run))
	}
	if o.Tables {
		tables, err := report.Tables(run)
		if err != nil {
			return nil, err
		}
		add("tables/", tables)
	}
	return files, nil
}
