package persistence

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

// The values are from testdata/reference.py. An error in the logarithm is a relative error in the time.
func TestMeanTimeAgainstAdaptiveQuadrature(t *testing.T) {
	for p, want := range map[population]float64{
		{0.3, 100, 0.3}:   6.982907667031867,
		{0.1, 20, 0.05}:   4.521407843832538,
		{0.01, 5, 1}:      2.9150493691894726,
		{2, 0.5, 0.1}:     0.7988293357466666,
		{0.1, 1e9, 0.1}:   37.75765263278525,
		{0.3, 1000, 1e-4}: 289.447317849826,
		{0.5, 1e4, 0.01}:  365.4426751390534,
		{1, 3e5, 0.03}:    539.2272373179693,
		{1, 1e6, 0.001}:   11828.446097868215,
	} {
		if got := p.logMeanTime(); !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%+v: log mean time %.15g, want %.15g", p, got, want)
		}
	}
}

// Without environmental noise the formula's limit has g = r x (2 − x/K).
func TestMeanTimeWithoutEnvironmentalNoise(t *testing.T) {
	const r, capacity = 0.2, 30
	g := func(x float64) float64 { return r * x * (2 - x/capacity) }
	over := func(f func(float64) float64, a, b float64) float64 { return quad.Fixed(f, a, b, 200, nil, 0) }
	outer := func(y float64) float64 {
		return 2 / y * over(func(x float64) float64 { return math.Exp(g(y) - g(x)) }, 0, min(y, capacity))
	}
	want := math.Log(over(outer, 0, capacity) + over(outer, capacity, 10*capacity))
	if got := (population{r, capacity, 0}).logMeanTime(); !(math.Abs(got-want) < 1e-9) {
		t.Errorf("log mean time %.15g, want %.15g", got, want)
	}
}

func TestMeanTimeRisesWithCapacityOverTheWholeRange(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	power := func(low, high float64) float64 { return math.Pow(10, low+(high-low)*rng.Float64()) }
	for range 500 {
		p := population{power(-12, 6), power(-9, 15), power(-20, 6)}
		small := p.logMeanTime()
		p.capacity *= 2
		if large := p.logMeanTime(); !(small < large) || math.IsInf(large-small, 0) {
			t.Errorf("%+v: log mean time %g, and %g at half that K", p, large, small)
		}
	}
}

func BenchmarkMeanTime(b *testing.B) {
	for b.Loop() {
		population{0.5, 1e4, 0.02}.logMeanTime()
	}
}
