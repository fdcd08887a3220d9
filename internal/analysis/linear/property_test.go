package linear_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/redd/internal/results"
	"example.com/redd/internal/sheet"
	"example.com/redd/internal/study"
	"example.com/redd/internal/study/studytest"
)

func byName(run *results.Run) map[string]float64 {
	values := map[string]float64{}
	for _, v := range run.Analysis {
		values[v.Name] = v.Value
	}
	return values
}

// radius is λ by the library's QR iteration, which shares nothing with package perron.
func radius(t *testing.T, a mat.Matrix) float64 {
	var eigen mat.Eigen
	if !eigen.Factorize(a, mat.EigenNone) {
		t.Fatal("no eigenvalues")
	}
	largest := 0.0
	for _, z := range eigen.Values(nil) {
		largest = max(largest, real(z))
	}
	return largest
}

// checkMatrix tests the results for a matrix against their definitions.
func checkMatrix(t *testing.T, got map[string]float64, names []string, a *mat.Dense) {
	t.Helper()
	lambda, elasticities := got["lambda"], 0.0
	studytest.Near(t, "λ", lambda, radius(t, a), 1e-10*lambda)
	for i, to := range names {
		arriving, leaving := 0.0, 0.0
		for j, from := range names {
			arriving += a.At(i, j) * got["stable_stage["+from+"]"]
			leaving += a.At(j, i) * got["reproductive_value["+from+"]"]
			elasticities += got["elasticity["+from+"->"+to+"]"]

			s, x := got["sensitivity["+from+"->"+to+"]"], a.At(i, j)
			step := 1e-7 / max(s, 1e-2)
			a.Set(i, j, x+step)
			above := radius(t, a)
			a.Set(i, j, x-step)
			studytest.Near(t, "the sensitivity to "+from+"->"+to, s, (above-radius(t, a))/(2*step), 1e-5*max(s, 1e-2))
			a.Set(i, j, x)
		}
		studytest.Near(t, "A w for "+to, arriving, lambda*got["stable_stage["+to+"]"], 1e-12*arriving)
		studytest.Near(t, "v A for "+to, leaving, lambda*got["reproductive_value["+to+"]"], 1e-12*leaving)
	}
	studytest.Near(t, "the sum of the elasticities", elasticities, 1, 1e-12)
}

func TestPublishedMatrices(t *testing.T) {
	files, _ := filepath.Glob("../../../../shared/data/matrices/*.csv")
	if len(files) == 0 {
		t.Skip("the shared folder, with its published matrices, is not beside the repository")
	}
	reducible := 0
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			run, err := study.AnalyzeMatrix(file, sheet.Options{}, nil)
			if err != nil {
				t.Fatal(err)
			}
			raw, _ := os.ReadFile(file)
			lines := strings.Split(strings.TrimSpace(string(raw)), "\n")
			names := strings.Split(strings.TrimSpace(lines[0]), ",")[1:]
			a := mat.NewDense(len(names), len(names), nil)
			a.Apply(func(i, j int, x float64) float64 {
				if _, err := fmt.Sscan(strings.Split(lines[i+1], ",")[j+1], &x); err != nil {
					t.Fatal(err)
				}
				return x
			}, a)
			got := byName(run)
			checkMatrix(t, got, names, a)
			reducible += 1 - int(got["irreducible"])
		})
	}
	if len(files) != 42 || reducible != 15 {
		t.Errorf("%d of %d matrices are reducible, want 15 of 42", reducible, len(files))
	}
}

// randomLife returns a life cycle that may be reducible or periodic, and its scenario, in which
// survival is scaled by exp(−hazard).
func randomLife(rng *rand.Rand, n int) (names []string, u, f *mat.Dense, text string) {
	u, f = mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	var survival, fecundity strings.Builder
	for from := range n {
		names = append(names, fmt.Sprintf("x[%d]", from+1))
		left := 0.95
		for to := range n {
			if to == from+1 || rng.Float64() < 0.25 {
				u.Set(to, from, left*(0.2+0.6*rng.Float64()))
				left -= u.At(to, from)
				fmt.Fprintf(&survival, "  x[%d] -> x[%d]: %v * kept\n", from+1, to+1, u.At(to, from))
			}
			if to == 0 && from == n/2 || to < 2 && rng.Float64() < 0.3 {
				f.Set(to, from, 1+5*rng.Float64())
				fmt.Fprintf(&fecundity, "  x[%d] -> x[%d]: %v\n", from+1, to+1, f.At(to, from))
			}
		}
	}
	return names, u, f, fmt.Sprintf("parameters: {hazard: 0, kept: exp(-hazard)}\nstages: {x: [1%s]}\nsurvival:\n%sfecundity:\n%s",
		strings.Repeat(", 1", n-1), &survival, &fecundity) + declared
}

func TestRandomLifeCycles(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 1))
	for range 100 {
		n := 2 + rng.IntN(6)
		names, u, f, text := randomLife(rng, n)
		got := byName(studytest.Run(t, text))
		with := func(kept, born float64) *mat.Dense {
			a := mat.NewDense(n, n, nil)
			a.Apply(func(i, j int, _ float64) float64 { return kept*u.At(i, j) + born*f.At(i, j) }, a)
			return a
		}
		checkMatrix(t, got, names, with(1, 1))
		slope := (radius(t, with(math.Exp(-1e-6), 1)) - radius(t, with(math.Exp(1e-6), 1))) / 2e-6
		studytest.Near(t, "the sensitivity to the hazard", got["sensitivity[hazard]"], slope, 1e-7)
		studytest.Near(t, "λ with births divided by R0", radius(t, with(1, 1/got["R0"])), 1, 1e-10)

		// A cohort that is followed step by step gives the moments of its life span.
		cohort, mean, square := mat.NewVecDense(n, nil), 0.0, 0.0
		cohort.SetVec(0, 1)
		for step := range 800 {
			mean, square = mean+mat.Sum(cohort), square+float64(2*step+1)*mat.Sum(cohort)
			cohort.MulVec(u, cohort)
		}
		studytest.Near(t, "life expectancy", got["life_expectancy[x[1]]"], mean, 1e-9)
		studytest.Near(t, "its variance", got["life_expectancy.variance[x[1]]"], square-mean*mean, 1e-8)

		if !math.IsNaN(got["coefficient[1].real"]) {
			var power mat.Dense
			power.Pow(with(1, 1), 5)
			part := func(name string) complex128 { return complex(got[name+".real"], got[name+".imag"]) }
			var sum complex128
			for k := 1; k <= n; k++ {
				sum += part(fmt.Sprintf("coefficient[%d]", k)) * cmplx.Pow(part(fmt.Sprintf("eigenvalue[%d]", k)), 5) * part(fmt.Sprintf("eigenvector[%d,x[2]]", k))
			}
			studytest.Near(t, "the sum over eigenvectors", real(sum), mat.Sum(power.RowView(1)), 1e-8*real(sum))
		}
		if t.Failed() {
			t.Fatal(text)
		}
	}
}

// With survival s and the same births b at each of n ages, an eigenvalue s y has y = (b/s) Σ y⁻ˣ,
// summed from 0 to n − 1. If only the last age breeds, all eigenvalues have one modulus.
func TestEigenvaluesOfLongLifeTables(t *testing.T) {
	const ages = "stages: {x: [1%s]}\nmatrix: {'x[1..59] -> x[2..60]': %v, %s}" + declared
	rest := strings.Repeat(", 1", 59)
	often := byName(studytest.Run(t, fmt.Sprintf(ages, rest, 0.6, "'x -> x[1]': 1.2")))
	once := byName(studytest.Run(t, fmt.Sprintf(ages, rest, 0.01, "'x[60] -> x[1]': 1e118")))
	for k := 1; k <= 60; k++ {
		name := fmt.Sprintf("eigenvalue[%d].", k)
		y := complex(often[name+"real"], often[name+"imag"]) / 0.6
		residual := y
		for age := range 60 {
			residual -= 2 * cmplx.Pow(y, complex(-float64(age), 0))
		}
		studytest.Near(t, name+" in the characteristic equation", cmplx.Abs(residual), 0, 1e-9)
		studytest.Near(t, name+"modulus", once[name+"modulus"], 1, 1e-7)
	}
}

// BenchmarkHundredStages reads and analyses a life cycle of 100 stages, which is to take under a second.
func BenchmarkHundredStages(b *testing.B) {
	_, _, _, text := randomLife(rand.New(rand.NewPCG(6, 2)), 100)
	for b.Loop() {
		if run := studytest.Run(b, text); math.IsNaN(studytest.Value(b, run, "", "sensitivity[hazard]").Value) {
			b.Fatal("no result")
		}
	}
}
