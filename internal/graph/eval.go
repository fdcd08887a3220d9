package graph

import (
	"math"
	"slices"

	"example.com/redd/internal/scalar"
	"example.com/redd/pkg/stoch"
)

// Func evaluates chosen nodes for one set of inputs at a time, with the same bits as the lane
// machine. It makes no checks. It is for one goroutine; Clone gives another its own.
type Func struct {
	// Replicate (from 0) and Step say which draws are made, if there are any.
	Replicate, Step uint32

	g       *Graph
	code    []instruction
	slots   []float64
	slot    map[ID]int32
	inputs  int // they have the first slots
	outputs []int32
}

type instruction struct {
	op           Op
	dst, a, b, c int32
	rare         *rare
}

// rare holds what only a few operations need.
type rare struct {
	Node
	stream stoch.Stream
	table  []float64
}

// Func compiles the outputs as a function of the inputs. Any node may serve as an input, and is
// then not computed. An Input that is needed and not listed is undefined, but for Time and Step, which are 0.
func (g *Graph) Func(inputs, outputs []ID) *Func { return g.SeededFunc(inputs, outputs, 0) }

// SeededFunc is Func for outputs that depend on draws.
func (g *Graph) SeededFunc(inputs, outputs []ID, seed uint64) *Func {
	f := &Func{g: g, inputs: len(inputs), slot: map[ID]int32{}}
	for _, id := range inputs {
		f.slot[id] = int32(len(f.slots))
		f.slots = append(f.slots, 0)
	}
	var place func(ID) int32
	place = func(id ID) int32 {
		if s, ok := f.slot[id]; ok {
			return s
		}
		n := g.nodes[id]
		value := n.Value
		var in instruction
		switch n.Op {
		case Const:
		case Input:
			if id != Time && id != Step {
				value = math.NaN()
			}
		case Check, Hold:
			f.slot[id] = place(n.A)
			return f.slot[id]
		default:
			in = instruction{op: n.Op, a: place(n.A), b: place(n.B), c: place(n.C), rare: g.rare(n, seed)}
		}
		in.dst = int32(len(f.slots))
		if f.slot[id], f.slots = in.dst, append(f.slots, value); in.op != Const {
			f.code = append(f.code, in)
		}
		return in.dst
	}
	for _, id := range outputs {
		f.outputs = append(f.outputs, place(id))
	}
	return f
}

func (g *Graph) rare(n Node, seed uint64) *rare {
	switch n.Op {
	case Draw, Stratum:
		return &rare{Node: n, stream: stoch.NewStream(seed, g.Stream(n))}
	case Quantile:
		return &rare{Node: n}
	case Lookup:
		return &rare{table: g.Table(n)}
	}
	return nil
}

// Clone returns a copy that can be used beside f.
func (f *Func) Clone() *Func {
	clone := *f
	clone.slots = slices.Clone(f.slots)
	return &clone
}

// Eval computes the outputs from the inputs. in may be shorter than the list of inputs: the rest
// keep the values that they last had. out may be in. It does not allocate.
func (f *Func) Eval(in, out []float64) {
	f.Set(in)
	f.run(out)
}

// Set gives the first inputs their values.
func (f *Func) Set(in []float64) { copy(f.slots[:f.inputs], in) }

// EvalAt is Eval with the first input apart from those that follow it.
func (f *Func) EvalAt(first float64, in, out []float64) {
	f.slots[0] = first
	for i, x := range in {
		f.slots[1+i] = x
	}
	f.run(out)
}

func (f *Func) run(out []float64) {
	v := f.slots
	for i := range f.code {
		c := &f.code[i]
		a, b := v[c.a], v[c.b]
		switch c.op {
		case Add:
			v[c.dst] = a + b
		case Sub:
			v[c.dst] = a - b
		case Mul:
			v[c.dst] = a * b
		case Div:
			v[c.dst] = a / b
		case Select:
			v[c.dst] = scalar.Select(a, b, v[c.c])
		case Number, Draw, Quantile, Stratum, Lookup:
			v[c.dst] = f.evalRare(c, a, b, v[c.c])
		default:
			if k := &kernels[c.op]; k.Binary != nil {
				v[c.dst] = k.Binary(a, b)
			} else {
				v[c.dst] = k.Unary(a)
			}
		}
	}
	for i, s := range f.outputs {
		out[i] = v[s]
	}
}

func (f *Func) evalRare(in *instruction, a, b, c float64) float64 {
	r := in.rare
	switch {
	case in.op == Number:
		return float64(f.Replicate) + 1
	case in.op == Lookup:
		return LookUp(r.table, a)
	case in.op == Quantile:
		return stoch.Quantile(r.Dist, c, a, b)
	case in.op == Stratum:
		return Stratified(r.stream, uint32(r.Value), f.Replicate)
	case r.Once:
		return r.stream.Draw(r.Dist, f.Replicate, 0, a, b)
	}
	return r.stream.Draw(r.Dist, f.Replicate, f.Step, a, b)
}

// Origin follows a node that was not finite in the last Eval back to the operation where that
// began. It returns that node and the values of its arguments.
func (f *Func) Origin(id ID) (origin ID, args [3]float64) {
	for {
		n := f.g.nodes[id]
		next := id
		for i, arg := range n.Args() {
			s, ok := f.slot[arg]
			if !ok {
				continue
			}
			args[i] = f.slots[s]
			untaken := n.Op == Select && i > 0 && (i == 1) == (args[0] == 0)
			if next == id && !untaken && (math.IsNaN(args[i]) || math.IsInf(args[i], 0)) {
				next = arg
			}
		}
		if next == id || f.g.nodes[next].Op == Const {
			return id, args
		}
		id = next
	}
}
