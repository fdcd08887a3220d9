package vec

import (
	"math"
	"slices"
	"testing"

	"example.com/redd/internal/scalar"
	"example.com/redd/internal/simd/simdtest"
)

// An operation takes three operands and may ignore the later ones.
type operation struct {
	name   string
	column func(dst, a, b, c []float64)
	lane   func(a, b, c float64) float64
}

func op1(name string, column func(dst, a []float64), lane func(float64) float64) operation {
	return operation{name, func(dst, a, _, _ []float64) { column(dst, a) }, func(a, _, _ float64) float64 { return lane(a) }}
}

func op2(name string, column func(dst, a, b []float64), lane func(a, b float64) float64) operation {
	return operation{name, func(dst, a, b, _ []float64) { column(dst, a, b) }, func(a, b, _ float64) float64 { return lane(a, b) }}
}

var operations = []operation{
	op2("Add", Add, scalar.Add), op2("Sub", Sub, scalar.Sub), op2("Mul", Mul, scalar.Mul), op2("Div", Div, scalar.Div),
	op2("Pow", Pow, scalar.Pow), op2("Min", Min, scalar.Min), op2("Max", Max, scalar.Max), op2("Flow", Flow, scalar.Flow),
	op2("Less", Less, scalar.Less), op2("LessEq", LessEq, scalar.LessEq), op2("Equal", Equal, scalar.Equal),
	op2("NotEqual", NotEqual, scalar.NotEqual), op2("And", And, scalar.And), op2("Or", Or, scalar.Or),
	op1("Neg", Neg, scalar.Neg), op1("Not", Not, scalar.Not), op1("Abs", Abs, scalar.Abs), op1("Floor", Floor, scalar.Floor),
	op1("Round", Round, scalar.Round), op1("Sqrt", Sqrt, scalar.Sqrt), op1("Exp", Exp, scalar.Exp), op1("Log", Log, scalar.Log),
	op1("Sin", Sin, scalar.Sin), op1("Cos", Cos, scalar.Cos), {"Select", Select, scalar.Select},
	{
		"SumProducts",
		func(dst, a, b, c []float64) {
			SumProducts(dst, []Term{NewTerm(a, b, len(dst)), NewTerm(c, a, len(dst)), NewTerm(b, c, len(dst))})
		},
		func(a, b, c float64) float64 { return float64(a*b) + float64(c*a) + float64(b*c) },
	},
}

// check runs op into dst, which may be one of the operands, and compares each lane with the scalar definition.
func (op operation) check(t *testing.T, dst []float64, operands [3][]float64) {
	t.Helper()
	a, b, c := slices.Clone(operands[0]), slices.Clone(operands[1]), slices.Clone(operands[2])
	op.column(dst, operands[0], operands[1], operands[2])
	for i, got := range dst {
		x, y, z := a[i%len(a)], b[i%len(b)], c[i%len(c)]
		if want := op.lane(x, y, z); simdtest.Bits(got) != simdtest.Bits(want) {
			t.Fatalf("%s(%v, %v, %v) in lane %d = %v, want %v", op.name, x, y, z, i, got, want)
		}
	}
}

func assorted(n int) [3][]float64 {
	return [3][]float64{simdtest.Assorted(1, n), simdtest.Assorted(2, n), simdtest.Assorted(3, n)}
}

func TestColumnsMatchScalars(t *testing.T) {
	operands := assorted(1 << 17)
	edges := simdtest.Edges()
	for i := range len(edges) * len(edges) {
		operands[0][i], operands[1][i] = edges[i/len(edges)], edges[i%len(edges)]
	}
	simdtest.BothPaths(t, func(t *testing.T) {
		for _, op := range operations {
			op.check(t, make([]float64, len(operands[0])), operands)
		}
	})
}

func TestRepeatedAndAliasedOperands(t *testing.T) {
	simdtest.BothPaths(t, func(t *testing.T) {
		for _, op := range operations {
			for repeated := range 8 {
				for alias := range 3 {
					operands := assorted(5 * Width)
					dst := operands[alias]
					for j := range operands {
						if repeated>>j&1 != 0 && j != alias {
							operands[j] = operands[j][:Width]
						}
					}
					op.check(t, dst, operands)
				}
			}
		}
	})
}

func TestOnlyDstIsWritten(t *testing.T) {
	simdtest.BothPaths(t, func(t *testing.T) {
		for _, op := range operations {
			for _, lanes := range []int{0, Width, 3 * Width} {
				const guard = 77
				room := slices.Repeat([]float64{guard}, lanes+2)
				op.check(t, room[1:lanes+1], assorted(4*Width))
				if room[0] != guard || room[lanes+1] != guard {
					t.Errorf("%s wrote outside %d lanes", op.name, lanes)
				}
			}
		}
	})
}

func TestShortOperandPanicsInsteadOfReadingPastIt(t *testing.T) {
	simdtest.BothPaths(t, func(t *testing.T) {
		for _, op := range operations {
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("%s took a short operand", op.name)
					}
				}()
				long := make([]float64, 3*Width)
				op.column(long, long[:2*Width], long, long)
			}()
		}
	})
}

func TestSumProductsOfFewTermsAndLanes(t *testing.T) {
	simdtest.BothPaths(t, func(t *testing.T) {
		a, dst := make([]float64, 4*Width), make([]float64, 2*Width)
		terms := []Term{NewTerm(a, slices.Repeat([]float64{3}, Width), len(a))}
		a[Width+1] = 2 // after the term was made
		if SumProducts(dst, terms); dst[Width+1] != 6 {
			t.Errorf("one term gives %v, want 6", dst[Width+1])
		}
		if SumProducts(dst, nil); dst[Width+1] != 0 {
			t.Errorf("no terms give %v, want 0", dst[Width+1])
		}
	})
}

func TestWithinSeesEveryLane(t *testing.T) {
	simdtest.BothPaths(t, func(t *testing.T) {
		for lane := range 3 * Width {
			for value, want := range map[float64]bool{0: true, 1: true, -5e-324: false, 1 + 0x1p-52: false, math.NaN(): false} {
				x := slices.Repeat([]float64{0.5}, 3*Width)
				x[lane] = value
				if got := Within(x, 0, 1); got != want {
					t.Errorf("%v in lane %d: got %v", value, lane, got)
				}
			}
		}
	})
}

func TestMoments(t *testing.T) {
	// 1e9 + 0, 1, …, n-1, shuffled: the offset would ruin a one-pass formula.
	const n = 7 * Width
	ramp := make([]float64, n)
	for i := range ramp {
		ramp[i] = 1e9 + float64((i*5+3)%n)
	}
	want := [4]float64{1e9*n + n*(n-1)/2, n * (n*n - 1) / 12, 1e9, 1e9 + n - 1}
	rough := slices.DeleteFunc(simdtest.Assorted(4, 4000), func(x float64) bool { return !(math.Abs(x) < 1e4) })
	zeros := slices.Repeat([]float64{0, math.Copysign(0, -1), 0}, Width)
	var paths [][]uint64
	simdtest.BothPaths(t, func(t *testing.T) {
		if sum, m2, lo, hi := Moments(ramp); [4]float64{sum, m2, lo, hi} != want {
			t.Errorf("got %v, %v, %v, %v, want %v", sum, m2, lo, hi, want)
		}
		var seen []uint64
		for _, x := range append(slices.Collect(slices.Chunk(rough[:2560], 128)), zeros, nil) {
			sum, m2, lo, hi := Moments(x)
			seen = append(seen, simdtest.Bits(sum), simdtest.Bits(m2), simdtest.Bits(lo), simdtest.Bits(hi))
		}
		if paths = append(paths, seen); !slices.Equal(seen, paths[0]) {
			t.Error("the two paths differ")
		}
	})
}

// The digest was recorded, not derived: it pins the bits that must be the same on every processor and build.
func TestPinnedBits(t *testing.T) {
	simdtest.BothPaths(t, func(t *testing.T) {
		var digest simdtest.Digest
		x, dst := assorted(1<<14), make([]float64, 1<<14)
		for _, op := range operations {
			op.column(dst, x[0], x[1], x[2])
			digest.Add(dst...)
		}
		for _, v := range x[0] {
			digest.Add(scalar.Log1p(v), scalar.Lgamma(v), scalar.LogGap(v), scalar.StirlingError(v))
		}
		Sin(dst, slices.DeleteFunc(simdtest.Assorted(5, 1<<15), func(x float64) bool { return !(math.Abs(x) < 1e300) }))
		sum, m2, lo, hi := Moments(dst)
		digest.Add(sum, m2, lo, hi)
		if want := simdtest.Digest(0x4da6a0ab4796dde8); digest != want {
			t.Errorf("digest %#x, want %#x", digest, want)
		}
	})
}

func BenchmarkOperations(b *testing.B) {
	const lanes = 256
	x, dst := make([]float64, lanes), make([]float64, lanes)
	for i := range x {
		x[i] = 0.1 + float64(i)/50
	}
	for _, op := range operations {
		b.Run(op.name, func(b *testing.B) {
			simdtest.BothPaths(b, func(b *testing.B) {
				for b.Loop() {
					op.column(dst, x, x, x)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*lanes), "ns/lane")
			})
		})
	}
}
