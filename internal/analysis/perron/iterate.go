package perron

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	epsilon   = 0x1p-52
	maxRounds = 400
)

// Resolvent is (shift·I − A)⁻¹ for a matrix A without negative entries, as LU factors. Elimination
// without pivoting keeps the sign of every entry, so even the smallest element of a solution is
// accurate, and a zero is exact. The library's LU pivots, which loses both.
type Resolvent struct{ lu *mat.Dense }

// NewResolvent factors shift·I − a. It succeeds exactly when shift is above the growth rate of a.
func NewResolvent(a mat.Matrix, shift float64) (r Resolvent, ok bool) {
	r.lu = mat.DenseCopyOf(a)
	r.lu.Scale(-1, r.lu)
	n, _ := a.Dims()
	for i := range n {
		r.lu.RawRowView(i)[i] += shift
	}
	for k := range n {
		pivot := r.lu.RawRowView(k)
		if !(pivot[k] > 0) {
			return r, false
		}
		for i := k + 1; i < n; i++ {
			if row := r.lu.RawRowView(i); row[k] != 0 {
				row[k] /= pivot[k]
				floats.AddScaled(row[k+1:], -row[k], pivot[k+1:])
			}
		}
	}
	return r, true
}

// Apply returns (shift·I − A)⁻¹ b.
func (r Resolvent) Apply(b []float64) []float64 {
	x := slices.Clone(b)
	for i := range x {
		x[i] -= floats.Dot(r.lu.RawRowView(i)[:i], x[:i])
	}
	for i := len(x) - 1; i >= 0; i-- {
		row := r.lu.RawRowView(i)
		x[i] = (x[i] - floats.Dot(row[i+1:], x[i+1:])) / row[i]
	}
	return x
}

// solveIrreducible returns λ and its right eigenvector by inverse iteration, with a shift that
// closes on λ from above by bisection. For any positive x, λ lies between the least and the greatest
// of (Ax)ᵢ/xᵢ (Collatz and Wielandt), so an answer is given only when it is proved.
func solveIrreducible(a *mat.Dense) (lambda float64, x []float64, err error) {
	n, _ := a.Dims()
	x = slices.Repeat([]float64{1}, n)
	tolerance := 4 * epsilon * float64(n+2)
	below, above := 0.0, math.Inf(1)
	for range maxRounds {
		least, greatest := ratios(a, x)
		if greatest-least <= tolerance*least {
			return least + (greatest-least)/2, x, nil
		}
		below, above = max(below, least), min(above, greatest)
		// Once the bracket has closed, only x is left to improve, and the shift must stay above λ.
		shift := max(math.Sqrt(below)*math.Sqrt(above), below*(1+tolerance/4))
		resolvent, ok := NewResolvent(a, shift)
		if !ok {
			below = shift
			continue
		}
		above, x = shift, resolvent.Apply(x)
		floats.Scale(1/floats.Max(x), x)
		if floats.HasNaN(x) || floats.Min(x) == 0 {
			break
		}
	}
	return math.NaN(), nil, ErrDiverged
}

func ratios(a *mat.Dense, x []float64) (least, greatest float64) {
	least = math.Inf(1)
	for i := range x {
		ratio := floats.Dot(a.RawRowView(i), x) / x[i]
		least, greatest = min(least, ratio), max(greatest, ratio)
	}
	return least, greatest
}
