package vm

import (
	"math"
	"slices"
	"unsafe"

	"example.com/redd/internal/graph"
	"example.com/redd/internal/vec"
	"example.com/redd/pkg/stoch"
)

// Lanes is the most replicates that a machine runs at once.
const Lanes = 256

// Machine runs code on one block of replicates at a time. It is for one goroutine. After Begin it
// does not allocate, and it keeps its memory when it is given other code.
type Machine struct {
	code    *Code
	seed    uint64
	lanes   int // the block's size, rounded up to a multiple of vec.Width
	memory  []float64
	columns []float64 // memory, aligned to a cache line
	lists   [][]bound
	terms   []vec.Term
	sampler *stoch.Sampler

	first, step uint32
	live        int
	fault       *Fault
	warnings    []Fault
}

// Fault is a check that failed.
type Fault struct {
	Test            *graph.Test
	Phase           int // the first that needs the check
	Replicate, Step int // both from 0
	Value           float64
}

// bound is an instruction with its columns looked up.
type bound struct {
	*instruction
	kernel       *graph.Kernel
	dst, a, b, c []float64
	terms        []vec.Term
	node         graph.Node
	stream       stoch.Stream
	test         *graph.Test
	warned       bool
}

// Begin starts replicates first to first + n − 1, counted from 0, where n is at most Lanes.
func (m *Machine) Begin(code *Code, seed uint64, first, n int) {
	if lanes := (n + vec.Width - 1) / vec.Width * vec.Width; code != m.code || seed != m.seed || lanes != m.lanes {
		m.code, m.seed, m.lanes = code, seed, lanes
		m.bind()
	}
	if len(m.warnings) > 0 {
		for _, list := range m.lists {
			for i := range list {
				list[i].warned = false
			}
		}
	}
	m.first, m.live, m.fault, m.warnings = uint32(first), n, nil, nil
	m.SetStep(0, 0)
	m.run(m.lists[0])
}

func (m *Machine) column(r *register) []float64 {
	if r.narrow {
		return m.columns[(r.column-1)*vec.Width:][:vec.Width:vec.Width]
	}
	return m.columns[m.code.narrow*vec.Width+(r.column-1)*m.lanes:][:m.lanes:m.lanes]
}

func (m *Machine) bind() {
	const line = 8 // numbers in a cache line
	code := m.code
	size := code.narrow*vec.Width + code.wide*m.lanes + line
	m.memory = slices.Grow(m.memory[:0], size)[:size]
	m.columns = m.memory[-uintptr(unsafe.Pointer(&m.memory[0]))/8%line:]
	if m.sampler == nil {
		m.sampler = stoch.NewSampler(Lanes)
	}
	fill(m.column(code.undefined), math.NaN())
	for x, r := range code.constants {
		if r.column != 0 {
			fill(m.column(r), x)
		}
	}
	m.lists, m.terms = slices.Grow(m.lists[:0], len(code.lists))[:len(code.lists)], m.terms[:0]
	for i, list := range code.lists {
		m.lists[i] = m.lists[i][:0]
		for j := range list {
			m.lists[i] = append(m.lists[i], m.bindOne(&list[j]))
		}
	}
}

func (m *Machine) bindOne(in *instruction) bound {
	g := m.code.g
	b := bound{instruction: in, node: g.Node(in.id)}
	if in.dst != nil {
		b.dst = m.column(in.dst)
	}
	for i, arg := range []*[]float64{&b.a, &b.b, &b.c}[:min(3, len(in.args))] {
		*arg = m.column(in.args[i])
	}
	switch in.op {
	case opCopy:
	case opSumProducts:
		from := len(m.terms)
		for pair := range slices.Chunk(in.args, 2) {
			m.terms = append(m.terms, vec.NewTerm(m.column(pair[0]), m.column(pair[1]), len(b.dst)))
		}
		b.terms = m.terms[from:]
	case graph.Draw, graph.Stratum:
		b.stream = stoch.NewStream(m.seed, g.Stream(b.node))
	case graph.Check:
		b.test = g.Test(b.node)
	default:
		b.kernel = in.op.Kernel()
	}
	return b
}

func fill(dst []float64, x float64) {
	for i := range dst {
		dst[i] = x
	}
}

// SetStep sets the step, which chooses the draws, and the time.
func (m *Machine) SetStep(step int, time float64) {
	m.step = uint32(step)
	fill(m.column(m.code.step), float64(step))
	fill(m.column(m.code.time), time)
}

// Run runs one phase.
func (m *Machine) Run(phase int) { m.run(m.lists[1+phase]) }

// Output returns an output of the phase that has just run. Its length is a multiple of vec.Width;
// the lanes past the block's size hold nothing of use. The caller must not change it.
func (m *Machine) Output(phase, i int) []float64 { return m.column(m.code.outputs[phase][i]) }

// Input returns the column of one of a phase's Inputs.
func (m *Machine) Input(phase, i int) []float64 { return m.column(m.code.inputs[phase][i]) }

// Fill sets every lane of one of a phase's Inputs.
func (m *Machine) Fill(phase, i int, x float64) { fill(m.Input(phase, i), x) }

// Live returns how many replicates come before the first that has failed.
func (m *Machine) Live() int { return m.live }

// Fail records a fault that the caller has met in a live replicate.
func (m *Machine) Fail(f Fault) { m.fault, m.live = &f, f.Replicate-int(m.first) }

// Warn records a warning that the caller has met.
func (m *Machine) Warn(f Fault) { m.warnings = append(m.warnings, f) }

// Fault returns the first fault of the lowest replicate that has had one, or nil. The replicates
// below that one go on running, since one of them may yet fail; Done reports that none are left.
func (m *Machine) Fault() *Fault { return m.fault }

// Done reports whether the block's first replicate has failed.
func (m *Machine) Done() bool { return m.live == 0 }

// Warnings returns the first failure in the block of each check that only warns.
func (m *Machine) Warnings() []Fault { return m.warnings }

func (m *Machine) run(list []bound) {
	for i := range list {
		switch in := &list[i]; in.op {
		case opSumProducts:
			vec.SumProducts(in.dst, in.terms)
		case opCopy:
			for done := 0; done < len(in.dst); {
				done += copy(in.dst[done:], in.a)
			}
		case graph.Check:
			if !in.warned && (in.test.Whole || !vec.Within(in.a, in.test.Low, in.test.High)) {
				m.inspect(in)
			}
		case graph.Select:
			vec.Select(in.dst, in.a, in.b, in.c)
		case graph.Draw:
			step := m.step
			if in.node.Once {
				step = 0
			}
			m.sampler.Fill(in.dst, in.stream, in.node.Dist, m.first, step, in.a, in.b)
		case graph.Number, graph.Lookup, graph.Quantile, graph.Stratum:
			m.runByLane(in)
		default:
			if in.kernel.Binaries != nil {
				in.kernel.Binaries(in.dst, in.a, in.b)
			} else {
				in.kernel.Unaries(in.dst, in.a)
			}
		}
	}
}

// lane reads a column that may be narrow.
func lane(x []float64, i int) float64 {
	if i >= len(x) {
		return x[0]
	}
	return x[i]
}

func (m *Machine) runByLane(in *bound) {
	for i := range in.dst {
		switch replicate := m.first + uint32(i); in.op {
		case graph.Number:
			in.dst[i] = float64(replicate) + 1
		case graph.Lookup:
			in.dst[i] = graph.LookUp(m.code.g.Table(in.node), lane(in.a, i))
		case graph.Quantile:
			in.dst[i] = stoch.Quantile(in.node.Dist, lane(in.c, i), lane(in.a, i), lane(in.b, i))
		default:
			in.dst[i] = graph.Stratified(in.stream, uint32(in.node.Value), replicate)
		}
	}
}

// inspect looks lane by lane at a check that some lane may have failed.
func (m *Machine) inspect(in *bound) {
	for i := range m.live {
		x, guard := lane(in.a, i), lane(in.b, i)
		if in.test.Passes(x) || guard == 0 || math.IsNaN(guard) {
			continue
		}
		fault := Fault{Test: in.test, Phase: in.phase, Replicate: int(m.first) + i, Step: int(m.step), Value: x}
		if in.test.Warning {
			in.warned, m.warnings = true, append(m.warnings, fault)
		} else {
			m.fault, m.live = &fault, i
		}
		return
	}
}
