package engine

import (
	"bytes"
	"encoding/gob"

	"example.com/redd/internal/tally"
)

// Piece is the outcome of a span. Pieces are what shards and journals store; a Reducer turns
// them into results.
type Piece struct {
	Span
	Arms     []ArmPiece // by case, then policy
	Warnings []Warning
}

// ArmPiece is the part of a Piece that belongs to one arm. A series is one recorded variable at
// one step, and is numbered step × variables + variable.
type ArmPiece struct {
	Metrics   [][]float64 // by metric, then replicate
	Undefined []int64     // by metric
	Events    [][]int64   // by metric, then step: the replicates whose condition was first met there

	// A run of one block keeps every recorded value, by series and then replicate.
	Values []float64
	// A longer run keeps moments, by block and then series, and a histogram for each series.
	Moments    []tally.Moments
	Histograms []tally.Histogram
}

// Warning is the first occurrence of something that a run warns of. Key tells it from others.
type Warning struct{ Key, Text string }

// storedPiece has a Piece's fields without its methods, which gob would call in a circle.
type storedPiece Piece

// MarshalBinary returns the piece as bytes. The names of the fields are part of that format.
func (p *Piece) MarshalBinary() ([]byte, error) {
	var b bytes.Buffer
	err := gob.NewEncoder(&b).Encode((*storedPiece)(p))
	return b.Bytes(), err
}

// UnmarshalBinary reads what MarshalBinary wrote.
func (p *Piece) UnmarshalBinary(data []byte) error {
	*p = Piece{}
	return gob.NewDecoder(bytes.NewReader(data)).Decode((*storedPiece)(p))
}
