// Package perron finds the growth rate of a projection matrix, with its stable structure,
// reproductive values and sensitivities.
//
// A general eigensolver is not enough. It ranks eigenvalues by modulus, which ties in a periodic
// matrix; it splits a repeated eigenvalue by the square root of the rounding error; and it gives the
// small elements of an eigenvector either sign. So the life cycle is first cut into its irreducible
// classes, and each is solved by arithmetic that keeps every element positive.
// The theory is in Caswell 2001, Matrix Population Models, section 4.5.
package perron

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// tie is how close, relatively, the growth rates of two classes must be to count as the same.
const tie = 1e-12

// The reasons why a result may not exist. Each reads as a sentence for the user.
var (
	ErrEntry    = errors.New("the matrix has a negative, infinite or undefined entry")
	ErrNoCycle  = errors.New("no stage can return to itself, so λ is 0 and every population dies out in a few steps")
	ErrRepeated = errors.New("λ is a repeated eigenvalue, since separate parts of the life cycle grow at the same rate")
	ErrDiverged = errors.New("the search for λ did not converge, since the entries span too many orders of magnitude")
)

// Root is the largest real eigenvalue of a matrix without negative entries, and what goes with it.
type Root struct {
	Lambda float64
	// Right is the stable structure and Left the reproductive values. Each sums to 1, and its zeros
	// are exact. Either is nil if it is not unique, and Reason then says why.
	Right, Left []float64
	// Reason is nil if Lambda is a simple eigenvalue above 0, and else ErrNoCycle or ErrRepeated.
	Reason error
	// Classes are the sets of stages that can all reach each other, in the order of their first stages.
	Classes []Class
}

// Growth returns λ alone for a square matrix with row = to and column = from.
func Growth(a mat.Matrix) (float64, error) {
	classes, err := solveClasses(mat.DenseCopyOf(a))
	if err != nil {
		return math.NaN(), err
	}
	return fastest(classes), nil
}

// Solve returns λ and its eigenvectors for a square matrix with row = to and column = from.
// Its error is ErrEntry or ErrDiverged: periodic, reducible, defective and zero matrices have none.
func Solve(a mat.Matrix) (*Root, error) {
	dense := mat.DenseCopyOf(a)
	classes, err := solveClasses(dense)
	if err != nil {
		return nil, err
	}
	r := &Root{Lambda: fastest(classes), Classes: classes}
	if r.Lambda == 0 {
		r.Reason = ErrNoCycle
		return r, nil
	}
	leading := r.Leading()
	if len(leading) > 1 {
		r.Reason = ErrRepeated
	}
	if r.Right, err = eigenvector(dense, leading); err != nil {
		return nil, err
	}
	if r.Left, err = eigenvector(mat.DenseCopyOf(a.T()), leading); err != nil {
		return nil, err
	}
	return r, nil
}

// Leading returns the classes that grow at the rate λ.
func (r *Root) Leading() []Class {
	return slices.DeleteFunc(slices.Clone(r.Classes), func(c Class) bool { return c.Lambda < r.Lambda*(1-tie) })
}

// Irreducible reports whether every stage can reach every stage, itself included.
func (r *Root) Irreducible() bool { return len(r.Classes) == 1 && r.Lambda > 0 }

// Primitive reports whether some power of the matrix has no zero entry.
func (r *Root) Primitive() bool { return r.Irreducible() && r.Classes[0].Period == 1 }

// Sensitivities returns ∂λ/∂a[to, from] for every entry, zero or not. Its error is Reason.
func (r *Root) Sensitivities() (*mat.Dense, error) {
	if r.Reason != nil {
		return nil, r.Reason
	}
	n := len(r.Right)
	s := mat.NewDense(n, n, nil)
	s.Outer(1/floats.Dot(r.Left, r.Right), mat.NewVecDense(n, r.Left), mat.NewVecDense(n, r.Right))
	return s, nil
}

func solveClasses(a *mat.Dense) ([]Class, error) {
	n, _ := a.Dims()
	for to := range n {
		for from, x := range a.RawRowView(to) {
			if !(x >= 0) || math.IsInf(x, 1) {
				return nil, fmt.Errorf("%w: %g in row %d, column %d", ErrEntry, x, to+1, from+1)
			}
		}
	}
	classes := classify(a)
	for i := range classes {
		var err error
		if classes[i].Lambda, _, err = solveIrreducible(Block(a, classes[i].Stages)); err != nil {
			return nil, err
		}
	}
	return classes, nil
}

func fastest(classes []Class) float64 {
	lambda := 0.0
	for _, c := range classes {
		lambda = max(lambda, c.Lambda)
	}
	return lambda
}

// eigenvector returns the right eigenvector of λ that has no negative element, or nil if there are
// several. There is one for each leading class that feeds no other, and it is positive in that class
// and in the stages that it feeds (the Frobenius-Victory theorem).
func eigenvector(a *mat.Dense, leading []Class) ([]float64, error) {
	var source, fed []int
	for _, c := range leading {
		reached := slices.DeleteFunc(Reach(a, c.Stages), func(i int) bool { return slices.Contains(c.Stages, i) })
		if slices.ContainsFunc(leading, func(other Class) bool { return slices.Contains(reached, other.Stages[0]) }) {
			continue
		}
		if source != nil {
			return nil, nil
		}
		source, fed = c.Stages, reached
	}
	lambda, inside, err := solveIrreducible(Block(a, source))
	if err != nil {
		return nil, err
	}
	n, _ := a.Dims()
	w := make([]float64, n)
	for k, i := range source {
		w[i] = inside[k]
	}
	if len(fed) > 0 {
		inflow := make([]float64, len(fed))
		for k, i := range fed {
			inflow[k] = floats.Dot(a.RawRowView(i), w)
		}
		resolvent, ok := NewResolvent(Block(a, fed), lambda)
		if !ok {
			return nil, ErrDiverged
		}
		for k, x := range resolvent.Apply(inflow) {
			w[fed[k]] = x
		}
	}
	total := floats.Sum(w)
	if !(total < math.Inf(1)) {
		return nil, ErrDiverged
	}
	floats.Scale(1/total, w)
	return w, nil
}
