package perron

import (
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func square(entries ...float64) *mat.Dense {
	n := int(math.Sqrt(float64(len(entries))))
	return mat.NewDense(n, n, entries)
}

func TestAwkwardMatrices(t *testing.T) {
	for name, c := range map[string]struct {
		a                      *mat.Dense
		lambda                 float64
		right, left            []float64
		reason                 error
		irreducible, primitive bool
	}{
		"one stage":        {square(1.5), 1.5, []float64{1}, []float64{1}, nil, true, true},
		"periodic":         {square(0, 8, 0.5, 0), 2, []float64{0.8, 0.2}, []float64{0.2, 0.8}, nil, true, false},
		"past breeding":    {square(1, 0, 0.5, 0.5), 1, []float64{0.5, 0.5}, []float64{1, 0}, nil, false, false},
		"the old outlast":  {square(0.5, 0, 0.5, 1), 1, []float64{0, 1}, []float64{0.5, 0.5}, nil, false, false},
		"defective":        {square(0.9, 0, 0.1, 0.9), 0.9, []float64{0, 1}, []float64{1, 0}, ErrRepeated, false, false},
		"two equal parts":  {square(2, 0, 0, 2), 2, nil, nil, ErrRepeated, false, false},
		"zero":             {square(0), 0, nil, nil, ErrNoCycle, false, false},
		"nilpotent":        {square(0, 0, 0.5, 0), 0, nil, nil, ErrNoCycle, false, false},
		"barely connected": {square(1, 1e-40, 1, 1), 1, []float64{0, 1}, []float64{1, 0}, nil, true, true},
	} {
		r, err := Solve(c.a)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if math.Abs(r.Lambda-c.lambda) > 1e-14 || !floats.EqualApprox(r.Right, c.right, 1e-13) || !floats.EqualApprox(r.Left, c.left, 1e-13) ||
			!errors.Is(r.Reason, c.reason) || r.Irreducible() != c.irreducible || r.Primitive() != c.primitive {
			t.Errorf("%s: got %+v", name, r)
		}
	}
	for _, bad := range []float64{-1, math.NaN(), math.Inf(1)} {
		if _, err := Growth(square(bad)); !errors.Is(err, ErrEntry) {
			t.Errorf("an entry of %g: got %v", bad, err)
		}
	}
}

// In a ring of n ages, λⁿ is the product of the entries and each age is survival/λ of the last.
func TestTinyElementsAreAccurate(t *testing.T) {
	const n, survival, lambda = 100, 0.02, 1.25
	a := mat.NewDense(n, n, nil)
	for i := 1; i < n; i++ {
		a.Set(i, i-1, survival)
	}
	a.Set(0, n-1, lambda*math.Pow(lambda/survival, n-1))
	r, err := Solve(a)
	if err != nil {
		t.Fatal(err)
	}
	ratio := r.Right[n-1] / r.Right[0] / math.Pow(survival/lambda, n-1)
	if math.Abs(r.Lambda-lambda) > 1e-12 || math.Abs(ratio-1) > 1e-10 || r.Classes[0].Period != n {
		t.Errorf("λ = %v, the last age is %v of its value, period %d", r.Lambda, ratio, r.Classes[0].Period)
	}
}

func TestRandomMatricesAgreeWithQR(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		n, density, spread := 1+rng.IntN(12), rng.Float64(), 6*rng.Float64()
		a := mat.NewDense(n, n, nil)
		a.Apply(func(_, _ int, _ float64) float64 {
			if rng.Float64() > density {
				return 0
			}
			return math.Exp(spread * rng.NormFloat64())
		}, a)
		r, err := Solve(a)
		var eigen mat.Eigen
		if err != nil || !eigen.Factorize(a, mat.EigenNone) {
			t.Fatalf("%v for\n%v", err, mat.Formatted(a))
		}
		radius := 0.0
		for _, z := range eigen.Values(nil) {
			radius = max(radius, cmplx.Abs(z))
		}
		if math.Abs(r.Lambda-radius) > 1e-7*radius {
			t.Fatalf("λ = %v, but the spectral radius is %v for\n%v", r.Lambda, radius, mat.Formatted(a))
		}
		if s, err := r.Sensitivities(); err == nil {
			s.MulElem(s, a)
			if total := mat.Sum(s) / r.Lambda; math.Abs(total-1) > 1e-12 {
				t.Fatalf("elasticities sum to %v for\n%v", total, mat.Formatted(a))
			}
		}
	}
}
