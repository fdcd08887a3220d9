package store

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"example.com/redd/internal/parallel"
	"example.com/redd/internal/results"
)

// Options chooses what is written besides the Parquet tables and the manifest.
type Options struct {
	Arrow, CSV bool // copies of every table
	// Trajectories are the replicates, from 1, whose courses go in a table of their own.
	Trajectories []int
	// Files names further files that Finish will be given, so that one that is in the way is
	// refused before the run and not after it.
	Files []string
	// Workers is how many cores may be used. It has no effect on the bytes.
	Workers int
}

// File is a further file of a results folder. Its name has slashes on every system.
type File struct {
	Name string
	Data []byte
}

type fileFormat struct {
	extension string
	start     func(*sink, []column) (encoder, error)
}

// output is one table in one format.
type output struct {
	*grouper
	out *sink
}

// Writer writes the results of one run. None of it is seen until Finish succeeds.
type Writer struct {
	folder  *Folder
	staging *staging
	layout  *layout
	formats []fileFormat
	workers int

	tables  []streamed
	outputs [][]output     // by table, then format
	busy    errgroup.Group // the writing of the last sweep point
}

// NewWriter starts the results of a run. It refuses if they would replace a file that is not runner's.
func (f *Folder) NewWriter(header *results.Header, options Options) (_ *Writer, err error) {
	defer func() { err = WriteError(f.path, err) }()
	l := newLayout(header)
	w := &Writer{folder: f, layout: l, workers: max(options.Workers, 1), formats: []fileFormat{{".parquet", newParquet}}}
	if options.Arrow {
		w.formats = append(w.formats, fileFormat{".arrow", newArrow})
	}
	if options.CSV {
		w.formats = append(w.formats, fileFormat{".csv", newCSV})
	}
	w.tables = []streamed{l.replicates(), l.steps(), l.summary()}
	if len(options.Trajectories) > 0 {
		w.tables = append(w.tables, l.trajectories(options.Trajectories))
	}
	wanted := slices.Clone(options.Files)
	for _, format := range w.formats {
		wanted = append(wanted, "analysis"+format.extension)
		for _, t := range w.tables {
			wanted = append(wanted, t.name+format.extension)
		}
	}
	if _, err := f.earlier(wanted); err != nil {
		return nil, err
	}
	if w.staging, err = newStaging(f.disk, w.workers > 1); err != nil {
		return nil, err
	}
	f.writer = w
	for _, t := range w.tables {
		outputs, err := w.start(t.name, t.columns)
		if err != nil {
			return nil, err
		}
		w.outputs = append(w.outputs, outputs)
	}
	return w, nil
}

func (w *Writer) start(name string, columns []column) ([]output, error) {
	var outputs []output
	for _, format := range w.formats {
		out, err := w.staging.create(name + format.extension)
		if err != nil {
			return nil, err
		}
		e, err := format.start(out, columns)
		if err != nil {
			return nil, err
		}
		outputs = append(outputs, output{newGrouper(e, len(columns)), out})
	}
	return outputs, nil
}

// Add writes the arms of the next sweep point. With several workers it does so in the background,
// and a later call returns any error. The numbers in arms must not be changed afterwards.
func (w *Writer) Add(arms []results.Arm) error {
	if err := w.busy.Wait(); err != nil {
		return WriteError(w.folder.path, err)
	}
	var tasks []func() error
	for i, t := range w.tables {
		batches := t.fill(arms).batches
		for _, o := range w.outputs[i] {
			tasks = append(tasks, func() error { return o.add(batches) })
		}
	}
	w.busy.Go(func() error { return w.together(tasks...) })
	if w.workers > 1 {
		return nil
	}
	return WriteError(w.folder.path, w.busy.Wait())
}

// together runs tasks on as many cores as are allowed, and waits for them.
func (w *Writer) together(tasks ...func() error) error {
	return parallel.Each(context.Background(), len(tasks), w.workers, func(i int) error { return tasks[i]() })
}

// Finish writes the rest of run and puts the results in place of the earlier ones. It calls further,
// while the tables are still being written, for the other files. It adds the list of files to
// the manifest.
func (w *Writer) Finish(run *results.Run, manifest Manifest, further func() ([]File, error)) (err error) {
	defer func() { err = WriteError(w.folder.path, err) }()
	err = w.together(func() error { return w.finishTables(run) }, func() error { return w.writeFiles(further) })
	if err != nil {
		return err
	}
	manifest.Program = program
	names, err := w.staging.seal(manifest)
	if err != nil {
		return err
	}
	return w.folder.commit(names)
}

func (w *Writer) finishTables(run *results.Run) error {
	if err := w.busy.Wait(); err != nil {
		return err
	}
	var tasks []func() error
	end := func(outputs []output, batches []batch) {
		for _, o := range outputs {
			tasks = append(tasks, func() error {
				if err := o.add(batches); err != nil {
					return err
				}
				if err := o.close(); err != nil {
					return err
				}
				return w.staging.finish(o.out)
			})
		}
	}
	end(slices.Concat(w.outputs...), nil)
	for _, t := range w.layout.final(run) {
		outputs, err := w.start(t.name, t.columns)
		if err != nil {
			return err
		}
		end(outputs, t.batches)
	}
	return w.together(tasks...)
}

func (w *Writer) writeFiles(further func() ([]File, error)) error {
	files, err := further()
	if err != nil {
		return err
	}
	for _, file := range files {
		out, err := w.staging.create(file.Name)
		if err != nil {
			return err
		}
		if _, err := out.Write(file.Data); err != nil {
			return err
		}
		if err := w.staging.finish(out); err != nil {
			return err
		}
	}
	return nil
}

func (w *Writer) abandon() {
	_ = w.busy.Wait()
	w.staging.abandon()
}
