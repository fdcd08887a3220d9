package store

import (
	"encoding/binary"
	"math"
	"slices"
)

// page gathers the body of a Parquet data page of version 1, for a column that may hold nulls:
// the length of the definition levels, the levels, then the values that are not null.
type page struct {
	rows   int
	nulls  []int // the rows that are null
	values []byte
}

func (p *page) add(k kind, c cells, rows int) {
	start, nulls := len(p.values), len(p.nulls)
	if k == text {
		p.addTexts(c.texts)
	} else {
		p.addNumbers(k, c.numbers)
	}
	switch {
	case !c.constant():
	case len(p.nulls) > nulls:
		for row := 1; row < rows; row++ {
			p.nulls = append(p.nulls, p.rows+row)
		}
	default:
		for end := start + rows*(len(p.values)-start); len(p.values) < end; {
			p.values = append(p.values, p.values[start:min(len(p.values), start+end-len(p.values))]...)
		}
	}
	p.rows += rows
}

func (p *page) addTexts(texts []string) {
	for i, s := range texts {
		if s == "" {
			p.nulls = append(p.nulls, p.rows+i)
			continue
		}
		p.values = append(binary.LittleEndian.AppendUint32(p.values, uint32(len(s))), s...)
	}
}

func (p *page) addNumbers(k kind, numbers []float64) {
	end := len(p.values)
	values := slices.Grow(p.values, 8*len(numbers))[:end+8*len(numbers)]
	for i, x := range numbers {
		bits := math.Float64bits(x)
		if k == integer {
			bits = uint64(int64(x))
		} else if !defined(x) {
			p.nulls = append(p.nulls, p.rows+i)
			continue
		}
		binary.LittleEndian.PutUint64(values[end:end+8], bits)
		end += 8
	}
	p.values = values[:end]
}

// take appends the body to the empty b, and leaves the page empty. The levels are one run of
// Parquet's hybrid encoding: a repeated 1 if nothing is null, and otherwise a bit for each row.
func (p *page) take(b []byte) []byte {
	b = append(b, 0, 0, 0, 0)
	if len(p.nulls) == 0 {
		b = append(binary.AppendUvarint(b, uint64(p.rows)<<1), 1)
	} else {
		size := (p.rows + 7) / 8
		b = binary.AppendUvarint(b, uint64(size)<<1|1)
		bits := len(b)
		for row := 0; row < p.rows; row += 8 {
			b = append(b, 0xFF>>max(0, row+8-p.rows))
		}
		for _, row := range p.nulls {
			b[bits+row/8] &^= 1 << (row % 8)
		}
	}
	binary.LittleEndian.PutUint32(b, uint32(len(b)-4))
	b = append(b, p.values...)
	*p = page{nulls: p.nulls[:0], values: p.values[:0]}
	return b
}
