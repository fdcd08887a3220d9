package engine

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"example.com/redd/internal/results"
	"example.com/redd/internal/tally"
)

func fullPiece() *Piece {
	return &Piece{Span: Span{3, 256, 2}, Warnings: []Warning{{"key", "豊平"}}, Arms: []ArmPiece{{
		Metrics: [][]float64{{1.5, math.Inf(-1)}}, Undefined: []int64{1 << 40}, Events: [][]int64{{0, 2}}, Values: []float64{7},
		Moments:    []tally.Moments{{N: 2, Sum: 1, Squares: 2, Low: math.Copysign(0, -1), High: 4}},
		Histograms: []tally.Histogram{{Negative: tally.NewBins(5, []uint32{1000}), Positive: tally.NewBins(9, []uint32{2, 0, 300}), Zeros: 6}},
		Steps:      []results.Stats{{N: 2, Mean: 1, SE: 2, SD: 3, Min: 4, Max: 5, Quantiles: [7]float64{6, 7, 8, 9, 10, 11, 12}}},
	}}}
}

// requireFilled fails if a field is zero, so that one added to a piece cannot be left out of its encoding.
func requireFilled(t *testing.T, v reflect.Value, name string) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			requireFilled(t, v.Field(i), name+"."+v.Type().Field(i).Name)
		}
	case reflect.Slice:
		if v.Len() > 0 {
			requireFilled(t, v.Index(v.Len()-1), name)
			return
		}
		fallthrough
	default:
		if v.IsZero() && name != "Piece.Arms.Moments.Low" {
			t.Errorf("fullPiece lacks %s", name)
		}
	}
}

func TestAPieceIsReadBackExactly(t *testing.T) {
	requireFilled(t, reflect.ValueOf(*fullPiece()), "Piece")
	got, err := DecodePiece(fullPiece().Encode(nil))
	if err != nil || !reflect.DeepEqual(got, fullPiece()) || !math.Signbit(got.Arms[0].Moments[0].Low) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestADamagedPieceIsAnError(t *testing.T) {
	data := fullPiece().Encode(nil)
	huge := []byte{0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x7F}
	for at := range data {
		if _, err := DecodePiece(data[:at]); err == nil {
			t.Errorf("%d of %d bytes were read as a piece", at, len(data))
		}
		// As a length this must be refused, and not allocated. As a count it is only wrong.
		if p, err := DecodePiece(slices.Concat(data[:at], huge, data[at+1:])); err == nil && reflect.DeepEqual(p, fullPiece()) {
			t.Errorf("byte %d has no effect", at)
		}
	}
	if _, err := DecodePiece(slices.Concat([]byte{pieceFormat + 1}, data[1:])); err == nil {
		t.Error("another format was read")
	}
}
