package job

import (
	"context"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/format"
	"example.com/redd/internal/store"
	"example.com/redd/internal/study"
)

// journal keeps the pieces of a run as they are made, so that a later attempt can go on from them.
// They are one unbroken stretch of the run, though not always its start.
type journal struct {
	path   string
	label  label
	recipe recipe // only a shard needs one

	from, to position // the stretch that an earlier attempt left
	file     *os.File // nil until there is something to keep
	writer   pieceWriter
}

// resume takes up what an earlier attempt at the same work left in the file, as far as it is whole.
// Anything else there is replaced when the first piece is kept.
func (j *journal) resume(say func(string, ...any)) error {
	r, err := openPieces(j.path)
	if err != nil {
		return nil
	}
	defer r.close()
	if why := r.label.differsFrom(j.label); why != "" {
		say("Starting afresh: the unfinished run of %s that is here %s.", j.label.Name, why)
		return nil
	}
	// The file is expected to end in the middle of a record.
	_ = r.each(func(from, to position, _ []byte) error {
		if j.to == 0 {
			j.from = from
		}
		j.to = to
		return nil
	})
	if j.to == 0 {
		return nil
	}
	if j.file, err = os.OpenFile(j.path, os.O_WRONLY, 0); err != nil {
		return err
	}
	j.writer = pieceWriter{out: j.file, sum: r.sum}
	_, err = j.file.Seek(r.offset, io.SeekStart)
	return errors.Join(err, j.file.Truncate(r.offset))
}

// open starts the file, unless it has been started or resumed.
func (j *journal) open() (err error) {
	if j.file != nil {
		return nil
	}
	_ = os.Remove(j.path) // if it stays, the next line says so
	if j.file, err = os.OpenFile(j.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		return err
	}
	j.writer = pieceWriter{out: j.file}
	return j.writer.start(j.label, j.recipe)
}

func (j *journal) keep(piece *engine.Piece) error {
	if err := j.open(); err != nil {
		return err
	}
	return j.writer.piece(piece)
}

// replay hands on what the earlier attempt left.
func (j *journal) replay(ctx context.Context, add func(*engine.Piece) error) error {
	if j.to == 0 {
		return nil
	}
	r, err := openPieces(j.path)
	if err != nil {
		return err
	}
	defer r.close()
	err = r.replay(func(piece *engine.Piece) error { return errors.Join(ctx.Err(), add(piece)) })
	if errors.Is(err, errTruncated) { // a journal has no ending
		return nil
	}
	return err
}

// finish ends the file and gives it its final name, once all of it is on the disk.
func (j *journal) finish(name string) error {
	if err := j.open(); err != nil {
		return err
	}
	if err := errors.Join(j.writer.finish(), j.file.Sync(), j.file.Close()); err != nil {
		return err
	}
	return os.Rename(j.path, name)
}

// settle closes the journal after an attempt that ended with err. It stays only if another attempt
// could get further, and the error that is returned then says so.
func (j *journal) settle(err error) error {
	if j.file != nil {
		_ = j.file.Close() // its checksums tell how much of it is good
	}
	var fault *engine.Fault
	if err == nil || j.file != nil && errors.As(err, &fault) {
		_ = os.Remove(j.path) // if it stays, it can still only be taken for what it is
	} else if j.file != nil {
		return &Unfinished{err}
	}
	return err
}

// Unfinished is the error of a run that has kept its work so far.
type Unfinished struct{ Cause error }

func (u *Unfinished) Error() string { return u.Cause.Error() }
func (u *Unfinished) Unwrap() error { return u.Cause }

// simulate hands add the pieces of spans: from the journal where it has them, and otherwise by
// running them. add is nil if the journal is all that is wanted. New pieces are kept from a time on.
func (j *journal) simulate(ctx context.Context, p *study.Prepared, spans []engine.Span, keepFrom time.Time, opt Options, add func(*engine.Piece) error) error {
	before, after := between(spans, 0, j.from), between(spans, j.to, math.MaxInt64)
	left := engine.Work(p.Scenario, slices.Concat(before, after))
	if j.to > 0 {
		opt.Say("Resuming %s: %s of the simulation is already done.", p.Header.Name, format.Percent(1-float64(left)/float64(engine.Work(p.Scenario, spans))))
	}
	advance, stop := opt.Progress(p.Header.Name, left)
	defer stop()
	options := engine.Options{Workers: opt.Workers, Progress: advance}
	isShard := add == nil
	if isShard {
		add = func(*engine.Piece) error { return nil }
	} else if j.to > 0 {
		if err := p.Plan.Run(ctx, before, options, add); err != nil {
			return err
		}
		if err := j.replay(ctx, add); err != nil {
			return err
		}
	}
	return p.Plan.Run(ctx, after, options, func(piece *engine.Piece) error {
		// A run's last piece could be of use only in the moment before its results are in place.
		useful := isShard || end(piece.Span) < end(spans[len(spans)-1])
		// The piece is kept first, since add takes over its memory.
		if useful && (j.file != nil || !keepFrom.After(time.Now())) {
			if err := p.Plan.Condense(piece, opt.Workers); err != nil {
				return err
			}
			if err := j.keep(piece); err != nil {
				return store.WriteError(filepath.Dir(filepath.Dir(j.path)), err)
			}
		}
		return add(piece)
	})
}
