package likelihood

import (
	"math"
	"slices"
)

// Use says whether a transition of one stage counts, or why it does not. A later reason outweighs an earlier.
type Use uint8

// The uses of a transition.
const (
	Used    Use = iota
	Early       // a lag reaches back before the first observation
	Missing     // a value that it needs is blank
)

// Series is a model laid over observations. It is for one goroutine.
type Series struct {
	*Model
	// Uses is by stage and then by the step that a transition starts from. The caller may set more aside.
	Uses [][]Use

	values   []float64 // of the parameters
	rows     [][]float64
	programs []program
	parts    [2]counter
}

// On lays the model over data, which are by observed stage and then by step, with NaN for a blank.
// With useBefore, a lag that reaches back before step 0 takes the value that the scenario gives it.
func (m *Model) On(data [][]float64, useBefore bool) *Series {
	s := &Series{Model: m, Uses: make([][]Use, len(m.Stages))}
	for _, p := range m.programs {
		s.programs = append(s.programs, p.clone())
	}
	for _, p := range m.Parameters {
		s.values = append(s.values, p.Value)
	}
	state, next := make([]Use, len(m.slots)), make([]Use, len(m.memory))
	worst := func(slots []int) (u Use) {
		for _, slot := range slots {
			u = max(u, state[slot])
		}
		return u
	}
	for _, c := range m.memory {
		if c.lag && !useBefore {
			state[c.slot] = Early
		}
	}
	for step := range len(data[0]) - 1 {
		row := make([]float64, len(m.slots))
		row[timeSlot], row[stepSlot] = float64(step), float64(step)
		copy(row[m.outcome(len(data)):], m.held)
		for i, column := range data {
			for k, slot := range [2]int{firstStageSlot + i, m.outcome(i)} {
				if row[slot], state[slot] = column[step+k], Used; math.IsNaN(row[slot]) {
					state[slot] = Missing
				}
			}
		}
		for i, t := range m.terms {
			s.Uses[i] = append(s.Uses[i], worst(t.needs))
		}
		for i, c := range m.memory {
			next[i] = worst(c.needs)
		}
		for i, c := range m.memory {
			state[c.slot] = next[i]
		}
		s.rows = append(s.rows, row)
	}
	s.remember()
	return s
}

// remember fills the memory's slots at every step.
func (s *Series) remember() {
	if len(s.memory) == 0 || len(s.rows) == 0 {
		return
	}
	first := s.memory[0].slot
	copy(s.rows[0][first:], s.run(s.start, 0))
	for step, row := range s.rows[1:] {
		copy(row[first:], s.run(s.follow, step))
	}
}

func (s *Series) run(program, step int) []float64 {
	return s.programs[program].run(s.rows[step], s.values)
}

// Set gives values to the parameters of a block.
func (s *Series) Set(b Block, x []float64) {
	for k, i := range b.Parameters {
		s.values[i] = x[k]
	}
	if s.moving {
		s.remember()
	}
}

// The outputs of a branch's programs.
const (
	lowAt = iota
	highAt
	meanAt
	sdAt
	innerAt
)

// branchAt returns the branch that gives the observation, or nil if none can.
func (s *Series) branchAt(stage, step int) *compiledBranch {
	t := &s.terms[stage]
	if i := s.run(t.which, step)[0]; i >= 0 {
		return &t.branches[int(i)]
	}
	return nil
}

func (s *Series) counters(b *compiledBranch, out []float64) counters {
	for i, p := range b.parts {
		s.parts[i] = counter{p.dist, out[innerAt+2*i], out[innerAt+2*i+1]}
	}
	return s.parts[:len(b.parts)]
}

// leastScatter is the smallest sd, relative to the mean, that is more than rounding. Without such a
// limit, a model that fits exactly would seem to have a maximum.
const leastScatter = 1e-11

// density returns the log likelihood of one transition, from the outputs of its branch.
func (s *Series) density(b *compiledBranch, out []float64) jet {
	mean, sd := out[meanAt], out[sdAt]
	switch slack := 1e-9 * math.Abs(mean); {
	case b.family == count:
		return s.counters(b, out).between(out[lowAt], out[highAt])
	case sd == 0 && out[lowAt] <= mean+slack && mean-slack <= out[highAt]:
		return jet{}
	case !(sd > leastScatter*math.Abs(mean)):
		return never
	case b.exact:
		return jet{v: out[innerAt], d: [4]float64{1}}
	}
	return normalBetween(out[innerAt], out[innerAt+1])
}

// LogDensity returns the log likelihood of one transition, which is −Inf if it cannot happen.
func (s *Series) LogDensity(stage, step int) float64 {
	if b := s.branchAt(stage, step); b != nil {
		if v := s.density(b, s.run(b.values, step)).v; v < math.Inf(1) {
			return v
		}
	}
	return never.v
}

// Objective is the negative log likelihood of a block, as a function of its parameters.
type Objective struct {
	*Series
	Block Block

	places [][]int // by stage of the block: where each of its parameters is in the block's
}

// Objective returns that of a block.
func (s *Series) Objective(b Block) *Objective {
	o := &Objective{Series: s, Block: b}
	for _, stage := range b.Stages {
		var places []int
		for _, i := range s.terms[stage].parameters {
			places = append(places, slices.Index(b.Parameters, i))
		}
		o.places = append(o.places, places)
	}
	return o
}

// Value returns the negative log likelihood, which is +Inf where the data cannot happen.
func (o *Objective) Value(x []float64) (sum float64) {
	o.Set(o.Block, x)
	for _, stage := range o.Block.Stages {
		for step, use := range o.Uses[stage] {
			if use == Used && !math.IsInf(sum, 1) {
				sum -= o.LogDensity(stage, step)
			}
		}
	}
	return sum
}

// Slopes fills in the gradient, and the Hessian row by row, at a point where Value is finite.
func (o *Objective) Slopes(x, gradient, hessian []float64) {
	o.Set(o.Block, x)
	clear(gradient)
	clear(hessian)
	for step := range o.rows {
		o.addSlopes(step, gradient, hessian)
	}
	for i := range x {
		for j := range i {
			hessian[j*len(x)+i] = hessian[i*len(x)+j]
		}
	}
}

// Scores returns the gradient of each step's part of the objective.
func (o *Objective) Scores(x []float64) [][]float64 {
	o.Set(o.Block, x)
	scores, unused := make([][]float64, len(o.rows)), make([]float64, len(x)*len(x))
	for step := range scores {
		scores[step] = make([]float64, len(x))
		o.addSlopes(step, scores[step], unused)
	}
	return scores
}

// addSlopes adds one step's part of the gradient and of the Hessian's lower triangle, by the chain
// rule through the inner nodes. A factor of nought is skipped, since the slope that it multiplies may be infinite.
func (o *Objective) addSlopes(step int, gradient, hessian []float64) {
	for k, stage := range o.Block.Stages {
		if o.Uses[stage][step] != Used {
			continue
		}
		b, places := o.branchAt(stage, step), o.places[k]
		out, n := o.run(b.slopes, step), len(places)
		j, first := o.density(b, out), out[innerAt+b.inner:]
		for a := range b.inner {
			if j.d[a] != 0 {
				second := first[b.inner*n+a*n*(n+1)/2:]
				for p, row := range places {
					gradient[row] -= j.d[a] * first[a*n+p]
					for q, column := range places[:p+1] {
						hessian[row*len(gradient)+column] -= j.d[a] * second[p*(p+1)/2+q]
					}
				}
			}
			for c := range b.inner {
				if j.h[a][c] == 0 {
					continue
				}
				for p, row := range places {
					for q, column := range places[:p+1] {
						hessian[row*len(gradient)+column] -= j.h[a][c] * first[a*n+p] * first[c*n+q]
					}
				}
			}
		}
	}
}

// Reach returns how many steps the longest lag looks back.
func (m *Model) Reach() (steps int) {
	blank := make([]float64, len(m.memory)+2)
	for _, uses := range m.On(slices.Repeat([][]float64{blank}, len(m.Stages)), false).Uses {
		steps = max(steps, slices.Index(uses, Used))
	}
	return steps
}
