package root

import (
	"math"
	"testing"
)

func TestRoots(t *testing.T) {
	jump := func(x float64) float64 { return math.Copysign(1, x-0.3) }
	for name, c := range map[string]struct{ got, want float64 }{
		"cosine":         {Between(math.Cos, 0, 3, 1e-14), math.Pi / 2},
		"reversed ends":  {Between(math.Cos, 3, 0, 0), math.Pi / 2},
		"at an end":      {Between(math.Sin, 0, 1, 1e-14), 0},
		"infinite end":   {Between(math.Log, 0, 5, 1e-14), 1},
		"jump":           {Between(jump, 0, 1, 1e-14), 0.3},
		"far from guess": {Near(func(x float64) float64 { return math.Cbrt(x) - 5 }, 0, 1, 1e-13), 125},
	} {
		if !(math.Abs(c.got-c.want) < 1e-12) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

func TestNoRoot(t *testing.T) {
	for name, got := range map[string]float64{
		"same sign": Between(math.Exp, 0, 1, 1e-9),
		"undefined": Between(math.Log, -1, 2, 1e-9),
		"nowhere":   Near(func(float64) float64 { return 1 }, 0, 1, 1e-9),
	} {
		if !math.IsNaN(got) {
			t.Errorf("%s: got %v, want NaN", name, got)
		}
	}
}
