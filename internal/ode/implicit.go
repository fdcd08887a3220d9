package ode

import "math"

// MostImplicit is the largest system whose Jacobian is used. An implicit step takes the cube of its length.
const MostImplicit = 400

// The coefficients of RODAS, Hairer and Wanner's L-stable Rosenbrock method of order 4. Stage i solves
//
//	(I/(γh) − J) uᵢ = f(t + cᵢh, x + Σ aᵢⱼ uⱼ) + Σ Cᵢⱼ uⱼ / h + h dᵢ ∂f/∂t.
//
// The step ends at the last stage's state plus its u, which is also the estimate of the error.
const rodasGamma = 0.25

var rodas = [6]struct {
	c, d float64
	a, C []float64
}{
	{d: 0.25},
	{0.386, -0.1043, []float64{1.544}, []float64{-5.6688}},
	{0.21, 0.1035, []float64{0.9466785280815826, 0.2557011698983284}, []float64{-2.430093356833875, -0.2063599157091915}},
	{0.63, -0.0362, []float64{3.314825187068521, 2.896124015972201, 0.9986419139977817},
		[]float64{-0.1073529058151375, -9.594562251023355, -20.47028614809616}},
	{1, 0, []float64{1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950},
		[]float64{7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160}},
	{1, 0, []float64{1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1},
		[]float64{8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054}},
}

// implicit is the working memory of the Rosenbrock method. Its linear algebra is written out
// because gonum's kernels round differently on different processors.
type implicit struct {
	n      int
	matrix []float64 // n rows of n + 1: the Jacobian, and then its factors; the last column stays ∂f/∂t
	pivots []int
	absent []bool
	u      [len(rodas)][]float64
}

func newImplicit(n int) *implicit {
	m := &implicit{n: n, matrix: make([]float64, n*(n+1)), pivots: make([]int, n), absent: make([]bool, n)}
	for i := range m.u {
		m.u[i] = make([]float64, n)
	}
	return m
}

func (m *implicit) row(i int) []float64 { return m.matrix[i*(m.n+1):][:m.n+1] }

// rosenbrock makes a trial step.
func (s *Solver) rosenbrock(h float64) {
	if s.implicit == nil {
		s.implicit = newImplicit(len(s.x))
	}
	m := s.implicit
	s.linearise()
	m.factor(1 / (rodasGamma * h))
	for stage, r := range rodas {
		if stage > 0 {
			for i, x := range s.x {
				s.y[i] = x + m.combine(r.a, i)
			}
			s.slope(float64(r.c*h), s.y, s.k[stage])
		}
		for i := range s.x {
			m.u[stage][i] = s.k[stage][i] + m.combine(r.C, i)/h + float64(h*r.d*m.row(i)[m.n])
		}
		m.solve(m.u[stage])
	}
	copy(s.gap, m.u[len(rodas)-1])
	for i, gap := range s.gap {
		s.y[i] += gap
	}
	s.slope(h, s.y, s.k[6])
	for i := range s.x {
		if !finite(s.k[6][i]) {
			s.gap[i] = math.NaN()
		}
	}
}

func (m *implicit) combine(weights []float64, i int) (sum float64) {
	for j, w := range weights {
		sum += float64(w * m.u[j][i])
	}
	return sum
}

// linearise takes the Jacobian at x. An element that is absent and has no source is cut off from the
// rest, because a rounding error of the elimination would otherwise let it invade.
func (s *Solver) linearise() {
	m := s.implicit
	s.sys.Jacobian(s.time(0), s.x, m.matrix)
	for i, v := range m.matrix {
		if !finite(v) { // as that of √x at 0; the estimate of the error covers for it
			m.matrix[i] = 0
		}
	}
	for i, x := range s.x {
		m.absent[i] = x == 0 && s.k[0][i] == 0
	}
	s.speed = 0
	for i := range s.x {
		row, sum := m.row(i), 0.0
		for j := range row {
			if m.absent[i] || j < m.n && m.absent[j] {
				row[j] = 0
			} else if j < m.n {
				sum += math.Abs(row[j])
			}
		}
		s.speed = max(s.speed, sum)
	}
}

// factor replaces J by the LU factors of shift × I − J, with partial pivoting.
func (m *implicit) factor(shift float64) {
	n := m.n
	for i := range n {
		row := m.row(i)[:n]
		for j := range row {
			row[j] = -row[j]
		}
		row[i] += shift
	}
	for c := range n {
		best := c
		for i := c + 1; i < n; i++ {
			if math.Abs(m.row(i)[c]) > math.Abs(m.row(best)[c]) {
				best = i
			}
		}
		top, other := m.row(c)[:n], m.row(best)
		m.pivots[c] = best
		for j := range top {
			top[j], other[j] = other[j], top[j]
		}
		for i := c + 1; i < n; i++ {
			row := m.row(i)[:n]
			row[c] /= top[c]
			for j := c + 1; j < n && row[c] != 0; j++ {
				row[j] -= float64(row[c] * top[j])
			}
		}
	}
}

func (m *implicit) solve(b []float64) {
	for i, p := range m.pivots {
		b[i], b[p] = b[p], b[i]
	}
	for i := range b {
		for j, a := range m.row(i)[:i] {
			b[i] -= float64(a * b[j])
		}
	}
	for i := m.n - 1; i >= 0; i-- {
		row := m.row(i)
		for j := i + 1; j < m.n; j++ {
			b[i] -= float64(row[j] * b[j])
		}
		b[i] /= row[i]
	}
}
