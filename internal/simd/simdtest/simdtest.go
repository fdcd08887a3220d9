// Package simdtest helps tests to compare the vector kernels with their Go twins.
package simdtest

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/redd/internal/simd"
)

// A Runner is a *testing.T or a *testing.B.
type Runner[T any] interface {
	testing.TB
	Run(name string, f func(T)) bool
}

// BothPaths runs f on the Go twins and then, where they are available, on the kernels.
// It must not run in parallel with other tests.
func BothPaths[T Runner[T]](t T, f func(T)) {
	defer func(was bool) { simd.Enabled = was }(simd.Enabled)
	simd.Enabled = false
	t.Run("go", f)
	if simd.Available {
		simd.Enabled = true
		t.Run("avx2", f)
	}
}

// Bits returns the bits of x, with every NaN made the same.
func Bits(x float64) uint64 {
	if math.IsNaN(x) {
		x = math.NaN()
	}
	return math.Float64bits(x)
}

// Edges returns the values at which floating-point code tends to go wrong, with both signs.
func Edges() []float64 {
	edges := []float64{math.NaN()}
	for _, x := range []float64{
		0, 5e-324, 1e-310, 0x1p-1022, 1e-300, 1e-17, 0.25, 0.49999999999999994, 0.5, 0.5000000000000001,
		math.Sqrt2 / 2, 1 - 0x1p-53, 1, 1 + 0x1p-52, math.Sqrt2, 1.5, 2, 2.5, 3, 10, 16, 32, 708.5, 709.78, 709.79,
		745.1, 745.2, 1074, 1e15, 1e15 + 1, 0x1p52 + 1, 0x1p53, 1e300, math.MaxFloat64, math.Inf(1),
	} {
		edges = append(edges, x, -x)
	}
	return edges
}

// Assorted returns a mixture of edges, arbitrary bit patterns, whole numbers and numbers of everyday size.
// The mixture is the same on every processor.
func Assorted(seed uint64, n int) []float64 {
	r, edges := rand.New(rand.NewPCG(seed, 0)), Edges()
	x := make([]float64, n)
	for i := range x {
		switch r.IntN(8) {
		case 0:
			x[i] = edges[r.IntN(len(edges))]
		case 1:
			x[i] = math.Float64frombits(r.Uint64())
		case 2:
			x[i] = float64(r.IntN(41) - 20)
		default:
			x[i] = math.Ldexp(float64(r.Int64N(1<<53)-1<<51), r.IntN(16)-57)
		}
	}
	return x
}

// A Digest is a running hash of floats' bits.
type Digest uint64

// Add mixes the values in. Each step is invertible, so a change to any one value changes the digest.
func (d *Digest) Add(values ...float64) {
	for _, x := range values {
		*d = (*d ^ *d>>29 ^ Digest(Bits(x))) * 0x9e3779b97f4a7c15
	}
}
