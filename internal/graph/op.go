package graph

import (
	"math"

	"example.com/redd/internal/scalar"
	"example.com/redd/internal/vec"
	"example.com/redd/pkg/stoch"
)

// Op is what a node does with its arguments A, B and C.
type Op uint8

// The operations. Those from Add on are defined by their namesakes in package scalar.
const (
	Const    Op = iota
	Input       // set from outside: a stage, a remembered value, a free parameter or t
	Number      // the replicate's number
	Draw        // from Dist with parameters A and B
	Quantile    // of Dist with parameters A and B, at the normal score C
	Stratum     // a normal score that falls once in each of Value equally likely strata over as many replicates
	Lookup      // entry A of a table, counted from 1, and undefined outside it
	Check       // A, which must pass a test wherever B is true; C is computed first
	Hold        // A; in continuous time, A as it was at the start of the step
	Select      // B if A is true, else C

	Add
	Sub
	Mul
	Div
	Flow
	Pow
	Min
	Max
	Less
	LessEq
	Equal
	NotEqual
	And
	Or

	Neg
	Not
	Abs
	Floor
	Round
	Sqrt
	Exp
	Log
	Sin
	Cos
)

// Kernel is an arithmetic operation on one number and on columns. It is either binary or unary.
type Kernel struct {
	Name     string
	Binary   func(a, b float64) float64
	Binaries func(dst, a, b []float64)
	Unary    func(a float64) float64
	Unaries  func(dst, a []float64)
}

var kernels = [...]Kernel{
	Add:      {Name: "+", Binary: scalar.Add, Binaries: vec.Add},
	Sub:      {Name: "-", Binary: scalar.Sub, Binaries: vec.Sub},
	Mul:      {Name: "*", Binary: scalar.Mul, Binaries: vec.Mul},
	Div:      {Name: "/", Binary: scalar.Div, Binaries: vec.Div},
	Flow:     {Name: "*", Binary: scalar.Flow, Binaries: vec.Flow},
	Pow:      {Name: "^", Binary: scalar.Pow, Binaries: vec.Pow},
	Min:      {Name: "min", Binary: scalar.Min, Binaries: vec.Min},
	Max:      {Name: "max", Binary: scalar.Max, Binaries: vec.Max},
	Less:     {Name: "<", Binary: scalar.Less, Binaries: vec.Less},
	LessEq:   {Name: "<=", Binary: scalar.LessEq, Binaries: vec.LessEq},
	Equal:    {Name: "==", Binary: scalar.Equal, Binaries: vec.Equal},
	NotEqual: {Name: "!=", Binary: scalar.NotEqual, Binaries: vec.NotEqual},
	And:      {Name: "and", Binary: scalar.And, Binaries: vec.And},
	Or:       {Name: "or", Binary: scalar.Or, Binaries: vec.Or},
	Neg:      {Name: "-", Unary: scalar.Neg, Unaries: vec.Neg},
	Not:      {Name: "not", Unary: scalar.Not, Unaries: vec.Not},
	Abs:      {Name: "abs", Unary: scalar.Abs, Unaries: vec.Abs},
	Floor:    {Name: "floor", Unary: scalar.Floor, Unaries: vec.Floor},
	Round:    {Name: "round", Unary: scalar.Round, Unaries: vec.Round},
	Sqrt:     {Name: "sqrt", Unary: scalar.Sqrt, Unaries: vec.Sqrt},
	Exp:      {Name: "exp", Unary: scalar.Exp, Unaries: vec.Exp},
	Log:      {Name: "log", Unary: scalar.Log, Unaries: vec.Log},
	Sin:      {Name: "sin", Unary: scalar.Sin, Unaries: vec.Sin},
	Cos:      {Name: "cos", Unary: scalar.Cos, Unaries: vec.Cos},
}

// Kernel returns the functions of an arithmetic operation, and an empty Kernel for any other.
func (op Op) Kernel() *Kernel { return &kernels[op] }

// LookUp is the Lookup operation.
func LookUp(table []float64, index float64) float64 {
	if index >= 1 && index <= float64(len(table)) && index == math.Floor(index) {
		return table[int(index)-1]
	}
	return math.NaN()
}

// Stratified is the Stratum operation, for a replicate counted from 0. Each run of n replicates
// visits the n strata in its own shuffled order. The shuffle is a Feistel network on the next
// power of four, walked until it lands below n, so one replicate needs none of the others.
func Stratified(s stoch.Stream, n, replicate uint32) float64 {
	const rounds = 8
	half := 1
	for uint64(1)<<(2*half) < uint64(n) {
		half++
	}
	batch, stratum := replicate/n, replicate%n
	for first := true; first || stratum >= n; first = false {
		left, right := stratum>>half, stratum&(1<<half-1)
		for round := range uint32(rounds) {
			u := s.Draw(stoch.Uniform, right, 1+round+rounds*batch, 0, 0)
			left, right = right, left^uint32(u*float64(uint32(1)<<half))
		}
		stratum = left<<half | right
	}
	u := (float64(stratum) + s.Draw(stoch.Uniform, replicate, 0, 0, 0)) / float64(n)
	return stoch.NormalScore(min(u, 1-0x1p-53))
}
