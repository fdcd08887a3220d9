package system

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// linear is the equations matrix × step = −residual of one Newton step, scaled so that their entries
// are of order 1. It keeps its memory from one step to the next.
type linear struct {
	matrix, residual, step, factors []float64
	pivots                          []int
}

// A pivot below smallestPivot of its column is rounding. leastDamping then stands in for it.
const (
	smallestPivot = 1e-14
	leastDamping  = 1e-12
)

func zeros[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

func (l *linear) reset(n int) {
	l.matrix, l.factors = zeros(l.matrix, n*n), zeros(l.factors, n*n)
	l.residual, l.step, l.pivots = zeros(l.residual, n), zeros(l.step, n), zeros(l.pivots, n)
}

func general(data []float64, rows, columns int) blas64.General {
	return blas64.General{Rows: rows, Cols: columns, Stride: columns, Data: data}
}

// solveExactly finds the step. If the matrix is singular, it finds the shortest that fits best,
// and returns false.
func (l *linear) solveExactly() bool {
	n := len(l.step)
	if n == 0 {
		return true
	}
	copy(l.factors, l.matrix)
	regular := lapack64.Getrf(general(l.factors, n, n), l.pivots)
	for i := range n {
		regular = regular && math.Abs(l.factors[i*n+i]) > smallestPivot*math.Abs(l.matrix[blas64.Iamax(blas64.Vector{N: n, Inc: n, Data: l.matrix[i:]})*n+i])
		l.step[i] = -l.residual[i]
	}
	if !regular {
		l.solveDamped(0)
		return false
	}
	lapack64.Getrs(blas.NoTrans, general(l.factors, n, n), general(l.step, n, 1), l.pivots)
	return true
}

// solveDamped finds the Levenberg-Marquardt step, which does not drift along a line of solutions.
func (l *linear) solveDamped(damping float64) {
	n := len(l.step)
	if n == 0 {
		return
	}
	a := general(l.matrix, n, n)
	normal := blas64.Symmetric{N: n, Stride: n, Data: l.factors, Uplo: blas.Upper}
	blas64.Syrk(blas.Trans, 1, a, 0, normal)
	for i := range n {
		l.factors[i*n+i] += max(damping, leastDamping*max(1, l.factors[i*n+i]))
	}
	clear(l.step)
	if factor, ok := lapack64.Potrf(normal); ok {
		blas64.Gemv(blas.Trans, -1, a, blas64.Vector{N: n, Inc: 1, Data: l.residual}, 0, blas64.Vector{N: n, Inc: 1, Data: l.step})
		lapack64.Potrs(factor, general(l.step, n, 1))
	}
}
