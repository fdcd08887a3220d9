package engine

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"example.com/redd/internal/results"
	"example.com/redd/internal/tally"
)

// pieceFormat is the first number of an encoded piece. Raise it with any change to coder.piece.
const pieceFormat = 1

// coder writes a piece as bytes, or reads one. One description of the fields serves both ways, so
// they cannot fall out of step. Whole numbers are varints, and floats keep all their 64 bits.
type coder struct {
	data    []byte // what has been written, or is still to be read
	reading bool
	damaged bool
	counts  []uint32 // of one histogram
}

// Encode appends the piece to b.
func (p *Piece) Encode(b []byte) []byte {
	size := 0
	for _, a := range p.Arms { // a guess, which saves copying as b grows
		size += 8*(len(a.Metrics)*p.Count+len(a.Values)) + 34*len(a.Moments) + 512*len(a.Histograms) + 100*len(a.Steps)
	}
	c := coder{data: slices.Grow(b, size)}
	c.piece(p)
	return c.data
}

// DecodePiece reads what Encode wrote. Whatever the bytes, it takes memory only in step with their number.
func DecodePiece(data []byte) (*Piece, error) {
	p, c := &Piece{}, coder{data: data, reading: true}
	if c.piece(p); c.damaged || len(c.data) > 0 {
		return nil, errors.New("a piece is damaged, or in another release's format")
	}
	return p, nil
}

func (c *coder) piece(p *Piece) {
	format := pieceFormat
	if whole(c, &format); format != pieceFormat {
		c.fail()
	}
	whole(c, &p.Point)
	whole(c, &p.First)
	whole(c, &p.Count)
	list(c, &p.Arms, 7, func(c *coder, a *ArmPiece) {
		list(c, &a.Metrics, 1, (*coder).floats)
		list(c, &a.Undefined, 1, whole)
		list(c, &a.Events, 1, func(c *coder, counts *[]int64) { list(c, counts, 1, whole) })
		c.floats(&a.Values)
		list(c, &a.Moments, 33, (*coder).moments)
		list(c, &a.Histograms, 5, (*coder).histogram)
		list(c, &a.Steps, 97, (*coder).stats)
	})
	list(c, &p.Warnings, 2, func(c *coder, w *Warning) {
		c.text(&w.Key)
		c.text(&w.Text)
	})
}

func (c *coder) moments(m *tally.Moments) {
	whole(c, &m.N)
	for _, x := range [...]*float64{&m.Sum, &m.Squares, &m.Low, &m.High} {
		c.float(x)
	}
}

func (c *coder) histogram(h *tally.Histogram) {
	const bins = 1 << 18 // of all float64s; merging makes room for every bin between two
	for _, b := range [...]*tally.Bins{&h.Negative, &h.Positive} {
		var first int32
		first, c.counts = b.AppendCounts(c.counts[:0])
		if whole(c, &first); first > bins {
			c.fail()
		}
		if list(c, &c.counts, 1, whole); c.reading {
			*b = tally.NewBins(first, c.counts)
		}
	}
	whole(c, &h.Zeros)
}

func (c *coder) stats(s *results.Stats) {
	whole(c, &s.N)
	for _, x := range [...]*float64{&s.Mean, &s.SE, &s.SD, &s.Min, &s.Max} {
		c.float(x)
	}
	for i := range s.Quantiles {
		c.float(&s.Quantiles[i])
	}
}

func (c *coder) fail() { c.damaged, c.data = true, nil }

// whole codes a number that is not negative.
func whole[T int | int32 | int64 | uint32 | byte](c *coder, n *T) {
	if !c.reading {
		c.data = binary.AppendUvarint(c.data, uint64(*n))
		return
	}
	x, size := binary.Uvarint(c.data)
	if size <= 0 || T(x) < 0 || uint64(T(x)) != x {
		c.fail()
		return
	}
	*n, c.data = T(x), c.data[size:]
}

func (c *coder) float(x *float64) {
	switch {
	case !c.reading:
		c.data = binary.LittleEndian.AppendUint64(c.data, math.Float64bits(*x))
	case len(c.data) < 8:
		c.fail()
	default:
		*x, c.data = math.Float64frombits(binary.LittleEndian.Uint64(c.data)), c.data[8:]
	}
}

func (c *coder) floats(x *[]float64) { list(c, x, 8, (*coder).float) }

func (c *coder) text(s *string) {
	b := []byte(*s)
	if list(c, &b, 1, whole); c.reading {
		*s = string(b)
	}
}

// list codes a slice whose items take at least the given number of bytes. An empty one is read as nil.
func list[T any](c *coder, items *[]T, least int, code func(*coder, *T)) {
	n := len(*items)
	switch whole(c, &n); {
	case !c.reading:
		c.data = slices.Grow(c.data, n*least)
	case n > len(c.data)/least:
		c.fail()
	case n > 0:
		*items = make([]T, n)
	}
	for i := range *items {
		code(c, &(*items)[i])
	}
}
