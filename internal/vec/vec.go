// Package vec applies the operations of package scalar to columns of lanes, with the same bits.
//
// The length of dst is a multiple of Width. An operand is at least as long as dst, or else exactly
// Width long and repeated, which is how constants are passed. dst may be the same column as any operand.
package vec

import "example.com/redd/internal/simd"

//go:generate go run -C gen -tags purego .

// Width is the number of lanes that a kernel takes at a time.
const Width = 16

// Mask returns what turns a lane's number into its index in the operand x, by a bitwise and.
func Mask(x []float64) int {
	if len(x) == Width {
		return Width - 1
	}
	return -1
}

// Covers reports whether x is an operand for the given number of lanes.
func Covers(x []float64, lanes int) bool { return len(x) >= lanes || len(x) == Width }

// fast reports whether a kernel may run over x. Kernels check no bounds, so columns of
// the wrong length are left to the Go twins, which do.
func fast(x []float64) bool { return simd.Enabled && len(x)%Width == 0 }

func fast1(dst, a []float64) bool { return fast(dst) && Covers(a, len(dst)) }

func fast2(dst, a, b []float64) bool { return fast1(dst, a) && Covers(b, len(dst)) }

func unary(dst, a []float64, op func(float64) float64) {
	mask := Mask(a)
	for i := range dst {
		dst[i] = op(a[i&mask])
	}
}

func binary(dst, a, b []float64, op func(a, b float64) float64) {
	maskA, maskB := Mask(a), Mask(b)
	for i := range dst {
		dst[i] = op(a[i&maskA], b[i&maskB])
	}
}
