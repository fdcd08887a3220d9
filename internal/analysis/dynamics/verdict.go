package dynamics

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"example.com/redd/internal/analysis/system"
)

// verdict is the kind of stability of an equilibrium or a cycle.
type verdict struct {
	kind string
	// decided is false if there is no linearisation to judge by.
	decided, stable bool
	// period is that of the dominant mode's oscillation, or 0.
	period float64
}

// oscillates reports whether an eigenvalue is off the real axis by more than the rounding of a
// repeated one would put it.
func oscillates(z complex128) bool { return math.Abs(imag(z)) > 1e-7*cmplx.Abs(z) }

// judgeAt is judge for an equilibrium, which may be one that its eigenvalues do not describe.
func (s *subject) judgeAt(x []float64, st system.Stability) verdict {
	if s.Jumps(x) {
		return verdict{kind: "it lies exactly on a threshold, where the model jumps"}
	}
	v := judge(st)
	if v.decided && s.Multiple(x) && st.Margin(st.Eigenvalues[0]) < 1e-6 {
		return verdict{kind: "neutral to first order: equilibria merge here", decided: true}
	}
	return v
}

func judge(st system.Stability) verdict {
	if st.Eigenvalues == nil {
		return verdict{kind: "the model has no finite slope here"}
	}
	z, weakest := st.Eigenvalues[0], st.Eigenvalues[len(st.Eigenvalues)-1]
	v := verdict{decided: true, stable: st.Stable()}
	flips := !st.Rates && !oscillates(z) && real(z) < 0
	switch {
	case oscillates(z) && st.Rates:
		v.period = 2 * math.Pi / math.Abs(imag(z))
	case oscillates(z) || flips:
		v.period = 2 * math.Pi / math.Abs(cmplx.Phase(z))
	}
	shape := "node"
	if oscillates(z) {
		shape = "focus"
	}
	switch margin := st.Margin(z); {
	case margin < -system.Neutral:
		v.kind = "stable " + shape
	case margin <= system.Neutral && oscillates(z):
		v.kind = "centre: neutral to first order"
	case margin <= system.Neutral:
		v.kind = "neutral to first order"
	case st.Margin(weakest) >= -system.Neutral:
		v.kind = "unstable " + shape
	case oscillates(z):
		v.kind = "saddle focus"
	default:
		v.kind = "saddle"
	}
	if flips {
		v.kind += ", alternating"
	}
	return v
}

// condition is one of Jury's, which holds if its value is positive.
type condition struct {
	value float64
	text  string
}

// mostJury is the most stages for which Jury's conditions are given. The coefficients of a longer
// polynomial are too sensitive to rounding.
const mostJury = 16

// jury returns the conditions on the characteristic polynomial h(λ) = λⁿ + … + a₁λ + a₀ under
// which all its roots are inside the unit circle (Jury 1974). It returns nil for a flow.
func jury(st system.Stability) []condition {
	n := len(st.Eigenvalues)
	if st.Rates || n == 0 || n > mostJury {
		return nil
	}
	product, above, below := []complex128{1}, complex(1, 0), complex(1, 0)
	for _, z := range st.Eigenvalues {
		product = slices.Insert(product, 0, 0)
		for k := range len(product) - 1 {
			product[k] -= z * product[k+1]
		}
		above, below = above*(1-z), below*(1+z)
	}
	conditions := []condition{{real(above), "h(1) > 0"}, {real(below), "(−1)ⁿ h(−1) > 0"}}
	a := make([]float64, n+1) // by rising power
	for k := range a {
		a[k] = real(product[k])
	}
	if n > 1 {
		conditions = append(conditions, condition{1 - math.Abs(a[0]), "1 − |a₀| > 0"})
	}
	// Each row of Jury's table is a polynomial of one degree less, with as many roots outside the circle.
	for row := 1; len(a) > 3 && a[len(a)-1] != 0; row++ {
		top := len(a) - 1
		b := make([]float64, top)
		for k := range b {
			b[k] = (a[top]*a[k+1] - a[0]*a[top-1-k]) / (a[top] * a[top])
		}
		c := condition{math.Abs(b[top-1]) - math.Abs(b[0]), fmt.Sprintf("row %d of Jury's table", row)}
		if n == 3 {
			c = condition{b[top-1] - math.Abs(b[0]), "1 − a₀² − |a₀a₂ − a₁| > 0"}
		}
		conditions, a = append(conditions, c), b
	}
	return conditions
}
