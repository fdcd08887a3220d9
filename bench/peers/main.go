// Command peers holds the models dense.yaml and sparse.yaml, each written by hand as a Go
// programmer would. It prints the mean and standard error of their metric as CSV.
package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
)

func main() {
	model, n := dense, 10_000
	if len(os.Args) > 1 && os.Args[1] == "sparse" {
		model, n = sparse, 50_000
	}
	r := rand.New(rand.NewPCG(1, 2))
	sum, squares := 0.0, 0.0
	for range n {
		x := model(r)
		sum, squares = sum+x, squares+x*x
	}
	mean := sum / float64(n)
	fmt.Printf("case,policy,metric,mean,se\ndefault,default,size,%g,%g\n", mean, math.Sqrt((squares/float64(n)-mean*mean)/float64(n-1)))
}

var (
	survival = [8][8]float64{
		{0.20, 0.05, 0.03, 0.02, 0.01, 0.01, 0.01, 0.01},
		{0.25, 0.30, 0.05, 0.03, 0.02, 0.01, 0.01, 0.01},
		{0.08, 0.25, 0.35, 0.05, 0.03, 0.02, 0.01, 0.01},
		{0.03, 0.08, 0.25, 0.40, 0.05, 0.03, 0.02, 0.01},
		{0.01, 0.03, 0.08, 0.22, 0.45, 0.05, 0.03, 0.02},
		{0.01, 0.01, 0.03, 0.08, 0.20, 0.50, 0.05, 0.03},
		{0.01, 0.01, 0.01, 0.03, 0.08, 0.18, 0.55, 0.05},
		{0.01, 0.01, 0.01, 0.01, 0.03, 0.08, 0.20, 0.72},
	}
	fecundity = [8]float64{0, 0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.1}
)

func dense(r *rand.Rand) float64 {
	const steps = 100
	x, total, sum := [8]int{12, 10, 8, 8, 6, 6, 4, 4}, 58, 0
	for range steps {
		var next [8]int
		births := 0.0
		for from, left := range x {
			births += fecundity[from] * float64(left)
			rest := 1.0
			for to := 0; to < len(x) && left > 0; to++ {
				k := binomial(r, left, survival[to][from]/rest)
				next[to], left, rest = next[to]+k, left-k, rest-survival[to][from]
			}
		}
		next[0] += poisson(r, births/(1+float64(total)/60))
		x, total = next, 0
		for _, n := range x {
			total += n
		}
		sum += total
	}
	return float64(sum) / steps
}

// binomial and poisson draw by inversion, which is the usual way at small counts.
func binomial(r *rand.Rand, n int, p float64) int {
	u, f, odds, k := r.Float64(), math.Pow(1-p, float64(n)), p/(1-p), 0
	for ; u > f && k < n; k++ {
		u -= f
		f *= odds * float64(n-k) / float64(k+1)
	}
	return k
}

func poisson(r *rand.Rand, mean float64) int {
	u, f, k := r.Float64(), math.Exp(-mean), 0
	for ; u > f && f > 0; k++ {
		u -= f
		f *= mean / float64(k+1)
	}
	return k
}

func sparse(r *rand.Rand) float64 {
	const steps, mature = 200, 20
	var x [100]float64
	for i := range x {
		x[i] = 10
	}
	adults, sum := 800.0, 0.0
	for range steps {
		year, s := math.Exp(0.5*r.NormFloat64()), 0.9+0.08*r.Float64()
		for i := len(x) - 1; i > 0; i-- {
			x[i] = s * x[i-1]
		}
		x[0], adults = 0.5*year/(1+adults/1000)*adults, 0
		for _, n := range x[mature:] {
			adults += n
		}
		sum += adults
	}
	return sum / steps
}
