// Package stoch provides random streams and exact samplers.
//
// A draw is a pure function of a seed, a name, a replicate and a step. It does not depend on
// what else is drawn, on the order of the draws, or on the processor.
package stoch

import (
	"crypto/sha256"
	"encoding/binary"
	"math"

	"example.com/redd/internal/draw"
)

// Version numbers the streams. It changes whenever any draw does.
const Version = 1

// A Stream is the source of one named quantity's draws. It has no state, and may be copied, compared and shared.
type Stream struct{ key uint64 }

// NewStream returns the stream of the given name under a seed.
// Streams that differ in either are independent.
func NewStream(seed uint64, name string) Stream {
	sum := sha256.Sum256(append(binary.LittleEndian.AppendUint64(nil, seed), name...))
	return Stream{binary.LittleEndian.Uint64(sum[:])}
}

// Draw returns the stream's draw for one replicate and step, or NaN if d does not allow the arguments a and b.
// Draws that share a stream, a replicate and a step are not independent.
func (s Stream) Draw(d Dist, replicate, step uint32, a, b float64) float64 {
	if value, ok := d.settled(a, b); ok {
		return value
	}
	site := draw.Site{Key: s.key, Replicate: replicate, Step: step}
	switch d {
	case Uniform:
		return site.Uniform()
	case Normal:
		return site.Normal()
	case Gamma:
		return float64(site.Gamma(a) * b)
	case Beta:
		return site.Beta(a, b)
	case Binomial:
		return site.Binomial(math.RoundToEven(a), b)
	case Poisson:
		return site.Poisson(a)
	default:
		return site.NegBinomial(a, b)
	}
}
