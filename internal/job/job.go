// Package job runs a study into its results folder: whole, resumed after a crash, in shards that
// are merged, or on a Slurm cluster. Each way gives the same files.
package job

import (
	"bytes"
	"context"
	"path/filepath"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/report"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/store"
	"example.com/redd/internal/study"
	"example.com/redd/internal/version"
)

// Job is a study, with a record of where it came from.
type Job struct {
	*study.Study
	// origin is the part of the manifest that is known before the run. Its DataFolders holds at
	// most the absolute one.
	origin store.Manifest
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
	// Progress is told how much work there is. It returns the functions that are told of work done,
	// from any goroutine, and of the end.
	Progress func(label string, total int64) (advance func(int64), end func())
	// Say tells the user something that is not a result.
	Say func(format string, args ...any)
}

const reportName = "report.html"

// Run simulates and analyses, and writes the results in dir.
func (j *Job) Run(ctx context.Context, dir string, opt Options) (*results.Run, error) {
	folder, err := store.OpenFolder(dir)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	p, err := j.Prepare(ctx, engine.Options{Workers: opt.Workers})
	if err != nil {
		return nil, err
	}
	return j.write(ctx, folder, p, opt, func(add func(*engine.Piece) error) error {
		spans := engine.Spans(j.Scenario)
		advance, end := opt.Progress(j.Scenario.Name, engine.Work(j.Scenario, spans))
		defer end()
		return p.Plan.Run(ctx, spans, engine.Options{Workers: opt.Workers, Progress: advance}, add)
	})
}

// source hands every piece of a simulation to add, in order.
type source = func(add func(*engine.Piece) error) error

// write turns pieces into results, and puts them in the folder.
func (j *Job) write(ctx context.Context, folder *store.Folder, p *study.Prepared, opt Options, pieces source) (*results.Run, error) {
	options := store.Options{Arrow: opt.Arrow, CSV: opt.CSV, Workers: opt.Workers}
	if sim := j.Scenario.Simulation; sim != nil {
		options.Trajectories = sim.Trajectories
	}
	if !opt.NoReport {
		options.Files = []string{reportName}
	}
	w, err := folder.NewWriter(&p.Header, options)
	if err != nil {
		return nil, err
	}
	run, err := p.Run(ctx, study.Options{Pieces: pieces, Sink: w.Add, Examples: !opt.NoReport || opt.Plots})
	if err != nil {
		return nil, err
	}
	manifest := j.manifest(&p.Header)
	manifest.DataFolders = withRelative(manifest.DataFolders, folder.Path())
	if err := w.Finish(run, manifest, func() ([]store.File, error) { return opt.render(run) }); err != nil {
		return nil, err
	}
	if j.earlier != nil {
		j.compare(folder.Path(), run, opt)
	}
	return run, nil
}

// manifest describes the run that a header is of, but for its files.
func (j *Job) manifest(h *results.Header) store.Manifest {
	m := j.origin
	m.Version, m.Format, m.StreamVersion = version.Number, scenario.Format, h.StreamsVersion
	m.Name, m.Seed, m.Replicates, m.Scenario = h.Name, h.Seed, h.Replicates, h.Scenario
	return m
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
