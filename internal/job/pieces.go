package job

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"slices"
	"strings"

	"example.com/redd/internal/engine"
)

// Shards, journals and frozen studies are all one kind of file: the line below, then records. The
// first record is a label, the second a recipe, and each of the rest a piece, after its span.
// An empty record ends a finished file.
//
// A record is its length (8 bytes), a checksum, its bytes and another checksum. Each is the CRC-32C
// of all the lengths and bytes so far, so a record that is lost or out of place is noticed too.
const magic = "redd pieces 1\n"

// What can be wrong with such a file. Each reads on from the file's name.
var (
	errForeign   = errors.New("is not a shard that this runner can read")
	errTruncated = errors.New("is truncated")
	errAltered   = errors.New("has been altered: a checksum does not match")
)

var order = binary.LittleEndian

// checksum is the running CRC of a file.
type checksum uint32

func (c *checksum) add(p []byte) uint32 {
	*c = checksum(crc32.Update(uint32(*c), crc32.MakeTable(crc32.Castagnoli), p))
	return uint32(*c)
}

type pieceWriter struct {
	out  io.Writer
	sum  checksum
	body []byte
}

// start writes what comes before the pieces.
func (w *pieceWriter) start(l label, r recipe) error {
	if _, err := io.WriteString(w.out, magic); err != nil {
		return err
	}
	for _, part := range []any{l, r} {
		text, err := json.Marshal(part)
		if err != nil {
			return err
		}
		if err := w.record(nil, text); err != nil {
			return err
		}
	}
	return nil
}

// record writes head and body as one record.
func (w *pieceWriter) record(head, body []byte) error {
	before := order.AppendUint64(nil, uint64(len(head)+len(body)))
	before = append(order.AppendUint32(before, w.sum.add(before)), head...)
	w.sum.add(head)
	for _, p := range [][]byte{before, body, order.AppendUint32(nil, w.sum.add(body))} {
		if _, err := w.out.Write(p); err != nil {
			return err
		}
	}
	return nil
}

func (w *pieceWriter) piece(p *engine.Piece) error {
	w.body = p.Encode(w.body[:0])
	return w.record(order.AppendUint64(order.AppendUint64(nil, uint64(start(p.Span))), uint64(end(p.Span))), w.body)
}

func (w *pieceWriter) finish() error { return w.record(nil, nil) }

type pieceReader struct {
	file   *os.File
	label  label
	recipe []byte // as JSON
	size   int64
	buffer []byte

	// These stand at the end of the last good record.
	offset int64
	sum    checksum
}

// openPieces opens a file and reads as far as its first piece.
func openPieces(path string) (*pieceReader, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() {
		return nil, errForeign
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r := &pieceReader{file: file, size: info.Size(), offset: int64(len(magic))}
	if err := r.readStart(); err != nil {
		r.close()
		return nil, err
	}
	return r, nil
}

func (r *pieceReader) readStart() error {
	first := make([]byte, len(magic))
	if n, err := r.file.ReadAt(first, 0); err != nil && !errors.Is(err, io.EOF) {
		return err
	} else if !strings.HasPrefix(magic, string(first[:n])) {
		return errForeign
	}
	text, err := r.record()
	if err != nil {
		return err
	}
	if json.Unmarshal(text, &r.label) != nil || r.label.Shard < 0 || r.label.Shard > r.label.Shards || r.label.Shards > MaxShards {
		return errForeign
	}
	text, err = r.record()
	r.recipe = slices.Clone(text)
	return err
}

func (r *pieceReader) close() { _ = r.file.Close() } // nothing was written

// record returns the next record, which is good until the next call.
func (r *pieceReader) record() ([]byte, error) {
	sum, at := r.sum, r.offset
	read := func(n uint64) ([]byte, error) {
		if left := r.size - at - 4; left < 0 || n > uint64(left) {
			return nil, errTruncated
		}
		r.buffer = slices.Grow(r.buffer[:0], int(n)+4)[:n+4]
		if _, err := r.file.ReadAt(r.buffer, at); err != nil {
			return nil, err
		}
		if at += int64(n) + 4; sum.add(r.buffer[:n]) != order.Uint32(r.buffer[n:]) {
			return nil, errAltered
		}
		return r.buffer[:n], nil
	}
	length, err := read(8)
	if err != nil {
		return nil, err
	}
	body, err := read(order.Uint64(length))
	if err == nil {
		r.sum, r.offset = sum, at
	}
	return body, err
}

// each calls f with the stretch and the bytes of every piece. It returns nil only if the file is
// whole and finished. The reader is left after the last good piece.
func (r *pieceReader) each(f func(from, to position, body []byte) error) error {
	for {
		sum, offset := r.sum, r.offset
		record, err := r.record()
		if err != nil {
			return err
		}
		if len(record) < 16 {
			finished := len(record) == 0 && r.offset == r.size
			if r.sum, r.offset = sum, offset; !finished {
				return errAltered
			}
			return nil
		}
		if err := f(position(order.Uint64(record)), position(order.Uint64(record[8:])), record[16:]); err != nil {
			return err
		}
	}
}

// replay hands every piece to add, and returns as each does.
func (r *pieceReader) replay(add func(*engine.Piece) error) error {
	return r.each(func(_, _ position, body []byte) error {
		piece, err := engine.DecodePiece(body)
		if err != nil {
			return fmt.Errorf("%s %w: %w", r.file.Name(), errForeign, err)
		}
		return add(piece)
	})
}

// position is a place in the order of a simulation: a sweep point, then a replicate.
type position int64

func start(s engine.Span) position { return position(s.Point)<<32 + position(s.First) }
func end(s engine.Span) position   { return start(s) + position(s.Count) }

// between returns the parts of spans that lie from one position up to another.
func between(spans []engine.Span, from, to position) []engine.Span {
	var parts []engine.Span
	for _, s := range spans {
		if first, last := max(start(s), from), min(end(s), to); first < last {
			parts = append(parts, engine.Span{Point: s.Point, First: s.First + int(first-start(s)), Count: int(last - first)})
		}
	}
	return parts
}
