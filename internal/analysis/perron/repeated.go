package perron

import (
	"math/cmplx"
	"slices"
)

// Rejoin replaces the eigenvalues that rounding has split from a double or triple one by their
// mean. Without a full set of eigenvectors, each is off by the square or cube root of the rounding
// error, in a direction that varies with the processor; their mean keeps all its digits.
//
// A cluster is judged against its own size, and one around 0 against scale, which may be 0.
// Larger clusters are left alone, since a long life cycle has true rings of eigenvalues that look the same.
func Rejoin(values []complex128, scale float64) {
	for i, z := range values {
		near := []int{i}
		for j, other := range values {
			if j != i && cmplx.Abs(other-z) < 1e-4*max(cmplx.Abs(z), scale) {
				near = append(near, j)
			}
		}
		// Exact zeros are not rounded, and there may be any number of them.
		if apart := slices.DeleteFunc(slices.Clone(near), func(j int) bool { return values[j] == 0 }); len(apart) == 2 || len(apart) == 3 {
			rejoin(values, apart, scale)
		}
	}
}

// rejoin merges a cluster if its polynomial is a power to within rounding.
func rejoin(values []complex128, cluster []int, scale float64) {
	const rounding = 1e-14
	var mean, squares complex128
	for _, j := range cluster {
		mean += values[j]
	}
	mean /= complex(float64(len(cluster)), 0)
	size := cmplx.Abs(mean)
	if size <= rounding*scale {
		mean, size = 0, scale
	}
	product := complex(1, 0)
	for _, j := range cluster {
		d := (values[j] - mean) / complex(size, 0)
		squares, product = squares+d*d, product*d
	}
	if cmplx.Abs(squares) <= 2*rounding && cmplx.Abs(product) <= rounding {
		for _, j := range cluster {
			values[j] = mean
		}
	}
}
