package influence

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// leastSquares is the regression of the metrics on some terms.
type leastSquares struct {
	products *mat.SymDense
	terms    []int
	inverse  mat.SymDense
}

func newLeastSquares(products *mat.SymDense, terms []int) (*leastSquares, bool) {
	l := &leastSquares{products: products, terms: terms}
	var subset mat.SymDense
	var factor mat.Cholesky
	subset.SubsetSym(products, terms)
	return l, factor.Factorize(&subset) && factor.InverseTo(&l.inverse) == nil
}

// of returns the coefficients for a metric's column, and the sum of the squared residuals.
func (l *leastSquares) of(column int) (coefficients *mat.VecDense, residual float64) {
	cross, coefficients := mat.NewVecDense(len(l.terms), nil), &mat.VecDense{}
	for i, term := range l.terms {
		cross.SetVec(i, l.products.At(term, column))
	}
	coefficients.MulVec(&l.inverse, cross)
	return coefficients, max(0, l.products.At(column, column)-mat.Dot(coefficients, cross))
}

// loss returns how much the squared residuals would grow without the terms at some places.
func (l *leastSquares) loss(coefficients *mat.VecDense, places []int) float64 {
	var block mat.SymDense
	var solved mat.VecDense
	block.SubsetSym(&l.inverse, places)
	own := mat.NewVecDense(len(places), nil)
	for i, place := range places {
		own.SetVec(i, coefficients.AtVec(place))
	}
	if solved.SolveVec(&block, own) != nil {
		return math.NaN()
	}
	return mat.Dot(own, &solved)
}
