package linear

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"example.com/redd/internal/analysis/perron"
)

const (
	// noise is the size, relative to the largest eigenvalue, below which a part of one is rounding error.
	noise = 1e-13
	// mostModes is the size of the largest matrix whose eigenvectors are all listed.
	mostModes = 20
	// Eigenvectors of a defective matrix are told apart only by rounding, at about 1e8.
	worstCondition = 1e7
)

var errSpectrum = errors.New("the eigenvalues could not be found")

// spectrum adds all the eigenvalues, and what follows from the second.
func (f *findings) spectrum() {
	var err error
	if f.eigenvalues, err = f.findEigenvalues(); err != nil {
		f.null(err, "damping_ratio")
		return
	}
	switch z := f.eigenvalues; {
	case f.root == nil || f.root.Lambda == 0:
		f.null(f.noVectors, "damping_ratio")
	case len(z) == 1 || z[1] == 0:
		f.null(errors.New("there is no second eigenvalue above 0, so nothing is left to damp"), "damping_ratio")
	case f.period() > 1 || f.noVectors != nil:
		f.say("damping_ratio", 1, "another eigenvalue is as large as λ")
	default:
		f.add("damping_ratio", max(1, f.root.Lambda/cmplx.Abs(z[1])))
	}
	if z := f.eigenvalues; len(z) > 1 && cmplx.Phase(z[1]) != 0 {
		f.add("oscillation_period", 2*math.Pi/math.Abs(cmplx.Phase(z[1])))
	} else {
		f.null(errors.New("the approach to the stable stages does not oscillate"), "oscillation_period")
	}
	for k, z := range f.eigenvalues {
		name := fmt.Sprintf("eigenvalue[%d]", k+1)
		f.addComplex(name, z)
		f.add(name+".modulus", cmplx.Abs(z))
	}
	if f.start != nil && f.noVectors == nil && len(f.names) <= mostListed {
		f.coefficients()
	}
}

func (f *findings) addComplex(name string, z complex128) {
	f.add(name+".real", real(z))
	f.add(name+".imag", imag(z))
}

// findEigenvalues returns the eigenvalues by falling modulus, with λ first.
func (f *findings) findEigenvalues() ([]complex128, error) {
	var all []complex128
	if f.root == nil {
		var eigen mat.Eigen
		if total := mat.Sum(f.a); math.IsNaN(total) || math.IsInf(total, 0) || !eigen.Factorize(f.a, mat.EigenNone) {
			return nil, f.noVectors
		}
		all = eigen.Values(nil)
	} else {
		for _, class := range f.root.Classes {
			values, err := classEigenvalues(perron.Block(f.a, class.Stages), class.Lambda)
			if err != nil {
				return nil, err
			}
			all = append(all, values...)
		}
	}
	radius := cmplxs.Norm(all, math.Inf(1))
	for k := range all {
		all[k] = denoise(all[k], radius)
	}
	// Moduli that tie, as in a periodic matrix, differ by rounding.
	size := func(z complex128) float64 { return math.Round(cmplx.Abs(z) / radius * 1e9) }
	slices.SortFunc(all, func(a, b complex128) int {
		return cmp.Or(cmp.Compare(size(b), size(a)), cmp.Compare(real(b), real(a)), cmp.Compare(imag(b), imag(a)))
	})
	return all, nil
}

func denoise(z complex128, scale float64) complex128 {
	part := func(x float64) float64 {
		if math.Abs(x) <= noise*scale {
			return 0
		}
		return x
	}
	return complex(part(real(z)), part(imag(z)))
}

// classEigenvalues returns the eigenvalues of an irreducible block whose λ is known. If the library
// misses that, the entries are too uneven for it, and the block is scaled by its stable structure,
// which makes every row sum to λ. That is not done first, since it blurs the small eigenvalues of a long life table.
func classEigenvalues(block *mat.Dense, lambda float64) ([]complex128, error) {
	if values := eigenvaluesWith(block, lambda); values != nil {
		return values, nil
	}
	r, err := perron.Solve(block)
	if err != nil {
		return nil, err
	}
	block.Apply(func(to, from int, x float64) float64 { return x * r.Right[from] / r.Right[to] }, block)
	if values := eigenvaluesWith(block, lambda); values != nil {
		return values, nil
	}
	return nil, errSpectrum
}

// eigenvaluesWith returns the eigenvalues of a matrix, or nil if lambda is not the largest of them.
func eigenvaluesWith(a *mat.Dense, lambda float64) []complex128 {
	const agreement = 1e-7 // a nearly repeated λ keeps only half its digits
	var eigen mat.Eigen
	if !eigen.Factorize(a, mat.EigenNone) {
		return nil
	}
	values, known := eigen.Values(nil), complex(lambda, 0)
	k := cmplxs.NearestIdx(values, known)
	if cmplx.Abs(values[k]-known) > agreement*lambda || cmplxs.Norm(values, math.Inf(1)) > (1+agreement)*lambda {
		return nil
	}
	values[k] = values[0]
	values[0] = known
	perron.Rejoin(values[1:], lambda)
	return values
}

// coefficients writes the starting state as Σ cₖ uₖ, so that x(t) = Σ cₖ λₖᵗ uₖ.
func (f *findings) coefficients() {
	vectors, err := f.eigenvectors()
	var c []complex128
	if err == nil {
		c, err = combination(vectors, f.start)
	}
	for k := range f.eigenvalues {
		name := fmt.Sprintf("coefficient[%d]", k+1)
		if err != nil {
			f.null(err, name+".real", name+".imag")
			continue
		}
		f.addComplex(name, denoise(c[k], cmplxs.Norm(c, math.Inf(1))))
		for i := 0; i < len(f.names) && len(f.names) <= mostModes; i++ {
			f.addComplex(fmt.Sprintf("eigenvector[%d,%s]", k+1, f.names[i]), denoise(vectors[k][i], 1))
		}
	}
}

// eigenvectors returns a right eigenvector for each eigenvalue. The first sums to 1. The others have
// length 1, with their largest element real and positive.
func (f *findings) eigenvectors() ([][]complex128, error) {
	var eigen mat.Eigen
	if !eigen.Factorize(f.a, mat.EigenRight) {
		return nil, errSpectrum
	}
	var columns mat.CDense
	eigen.VectorsTo(&columns)
	unused, n := eigen.Values(nil), len(f.names)
	vectors := make([][]complex128, n)
	for k, z := range f.eigenvalues {
		j := cmplxs.NearestIdx(unused, z)
		if cmplx.Abs(unused[j]-z) > 1e-6*f.root.Lambda {
			return nil, errors.New("the eigenvectors could not be found accurately")
		}
		unused[j] = cmplx.Inf()
		u, largest := make([]complex128, n), complex128(0)
		for i := range u {
			if u[i] = columns.At(i, j); cmplx.Abs(u[i]) > cmplx.Abs(largest)*(1+1e-9) {
				largest = u[i]
			}
		}
		cmplxs.Scale(complex(cmplx.Abs(largest), 0)/largest, u)
		vectors[k] = u
	}
	cmplxs.Complex(vectors[0], f.root.Right, make([]float64, n))
	return vectors, nil
}

// combination solves Σ cₖ vectors[k] = x, as a real system of twice the size.
func combination(vectors [][]complex128, x []float64) ([]complex128, error) {
	n := len(x)
	system, target := mat.NewDense(2*n, 2*n, nil), mat.NewVecDense(2*n, nil)
	for i := range n {
		scale := 0.0 // a rare stage must not make the system look singular
		for _, u := range vectors {
			scale = max(scale, cmplx.Abs(u[i]))
		}
		target.SetVec(i, x[i]/scale)
		for k, u := range vectors {
			re, im := real(u[i])/scale, imag(u[i])/scale
			system.Set(i, k, re)
			system.Set(i, n+k, -im)
			system.Set(n+i, k, im)
			system.Set(n+i, n+k, re)
		}
	}
	defective := errors.New("the matrix has too few independent eigenvectors to write a state as their sum")
	if math.IsNaN(mat.Sum(system)) {
		return nil, defective
	}
	var lu mat.LU
	var c mat.VecDense
	if lu.Factorize(system); lu.Cond() > worstCondition || lu.SolveVecTo(&c, false, target) != nil {
		return nil, defective
	}
	parts := c.RawVector().Data
	return cmplxs.Complex(make([]complex128, n), parts[:n], parts[n:]), nil
}
