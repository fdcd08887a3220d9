package system

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/redd/internal/analysis/perron"
)

// Neutral is the margin within which the linear terms do not decide stability.
const Neutral = 1e-9

// Stability is the linearisation about an equilibrium or a cycle.
type Stability struct {
	// Jacobian is of one step or of the rates, and for a cycle of one whole turn.
	Jacobian *mat.Dense
	// Eigenvalues has the dominant one first. It is nil if the Jacobian is not finite.
	Eigenvalues []complex128
	// Rates is set if the eigenvalues are rates of growth, as at an equilibrium of a flow, not multipliers.
	Rates bool

	turnover float64 // the fastest rate of gain or loss, before they cancel
}

// Stability linearises the system about an equilibrium.
func (s *System) Stability(x []float64) Stability {
	st := linearised(s.Jacobian(x), s.Flow)
	if s.Flow {
		slopes := s.atRest().slopes
		for k, slope := range slopes.At(x) {
			if slopes.row[k]%len(x) == slopes.column[k] && finite(slope) {
				st.turnover = max(st.turnover, math.Abs(slope))
			}
		}
	}
	return st
}

// EmptyStability is Stability for the empty stages of x alone, with their lags: it tells whether
// they increase when rare. There must be one.
func (s *System) EmptyStability(x []float64) Stability {
	var empty []int
	for i, v := range x {
		if i >= s.Stages() || v == 0 && !s.signed[i] {
			empty = append(empty, i)
		}
	}
	return linearised(perron.Block(s.Jacobian(x), empty), s.Flow)
}

func linearised(jacobian *mat.Dense, rates bool) Stability {
	st := Stability{Jacobian: jacobian, Rates: rates}
	var eigen mat.Eigen
	switch entries := jacobian.RawMatrix().Data; {
	case !allFinite(entries):
	case len(entries) == 1:
		st.Eigenvalues = []complex128{complex(entries[0], 0)}
	case eigen.Factorize(jacobian, mat.EigenNone):
		st.Eigenvalues = eigen.Values(nil)
		scale := 0.0 // a slow rate beside a fast one still decides stability
		if !rates {
			scale = cmplxs.Norm(st.Eigenvalues, math.Inf(1))
		}
		perron.Rejoin(st.Eigenvalues, scale)
	}
	slices.SortStableFunc(st.Eigenvalues, func(a, b complex128) int {
		// In a periodic life cycle several tie, and the real one is the growth rate.
		if x, y := st.Size(a), st.Size(b); math.Abs(x-y) > 1e-13*math.Abs(x) {
			return cmp.Compare(y, x)
		}
		return cmp.Or(cmp.Compare(real(b), real(a)), cmp.Compare(imag(b), imag(a)))
	})
	return st
}

// Size returns what ranks an eigenvalue: the modulus of a multiplier, or the real part of a rate.
func (st Stability) Size(z complex128) float64 {
	if st.Rates {
		return real(z)
	}
	return cmplx.Abs(z)
}

// Leading returns the spectral radius or the largest real part, or NaN if there are no eigenvalues.
func (st Stability) Leading() float64 {
	if len(st.Eigenvalues) == 0 {
		return math.NaN()
	}
	return st.Size(st.Eigenvalues[0])
}

// Margin returns how far an eigenvalue is on the unstable side; it is negative on the stable side.
// A rate is measured against the fastest, so that the unit of time does not matter.
func (st Stability) Margin(z complex128) float64 {
	if !st.Rates {
		return cmplx.Abs(z) - 1
	}
	fastest := max(st.turnover, math.SmallestNonzeroFloat64)
	for _, e := range st.Eigenvalues {
		fastest = max(fastest, cmplx.Abs(e))
	}
	return real(z) / fastest
}

// Stable reports whether the linear terms show that every small disturbance dies away.
func (st Stability) Stable() bool {
	return len(st.Eigenvalues) > 0 && st.Margin(st.Eigenvalues[0]) < -Neutral
}

// Direction returns the right eigenvector of the dominant eigenvalue, which must be real, or nil.
func (st Stability) Direction() []float64 { return eigenvector(st.Jacobian, st.Eigenvalues) }

func eigenvector(a mat.Matrix, values []complex128) []float64 {
	var eigen mat.Eigen
	if len(values) == 0 || !eigen.Factorize(a, mat.EigenRight) {
		return nil
	}
	all, nearest := eigen.Values(nil), 0
	for k, z := range all {
		if cmplx.Abs(z-values[0]) < cmplx.Abs(all[nearest]-values[0]) {
			nearest = k
		}
	}
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)
	v := make([]float64, len(all))
	for i := range v {
		v[i] = real(vectors.At(i, nearest))
	}
	return v
}

// Symmetric reports whether the neutral mode of an equilibrium feels no quadratic term, so that it
// behaves alike in both directions.
func (s *System) Symmetric(x []float64) bool {
	st := s.Stability(x)
	right, left := st.Direction(), eigenvector(st.Jacobian.T(), st.Eigenvalues)
	if right == nil || left == nil {
		return false
	}
	// The mode is scaled so that it changes no stage by more than that stage's own size.
	size, start := math.Inf(1), s.Start()
	for i, v := range x {
		if v == 0 || s.signed[i] {
			v = max(math.Abs(v), math.Abs(start[i]))
		}
		if v != 0 {
			size = min(size, math.Abs(v/right[i]))
		}
	}
	if math.IsInf(size, 1) {
		size = 1
	}
	// The change in the mode's own slope is odd in the distance if there is a quadratic term, and else even.
	slopes := func(distance float64) []float64 {
		xv := slices.Concat(x, right)
		floats.AddScaled(xv[:len(x)], distance*size, right)
		s.Tangent(xv)
		return floats.MulTo(xv[:len(x)], left, xv[len(x):])
	}
	ahead, here, behind := slopes(1e-4), slopes(0), slopes(-1e-4)
	odd, even := floats.Sum(ahead)-floats.Sum(behind), floats.Sum(ahead)+floats.Sum(behind)-2*floats.Sum(here)
	// In equations that are only quadratic both are zero, but for what is left of terms that cancel.
	return math.Abs(odd) <= math.Abs(even)+1e-6*floats.Distance(ahead, behind, 1)
}
