package estimate

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.com/redd/internal/tally"
)

// Pairs counts the replicates by how one policy's value stands to another's.
type Pairs struct{ Higher, Lower, Tied int }

// Total returns the number of replicates in which the two can be compared.
func (p Pairs) Total() int { return p.Higher + p.Lower + p.Tied }

// Count compares s with another sample replicate by replicate. It leaves out a replicate in which
// either has no rank.
func (s *Sample) Count(other *Sample) (p Pairs) {
	for i := range s.values {
		switch a, b := s.measure.Ordinal(s.values[i]), s.measure.Ordinal(other.values[i]); {
		case math.IsNaN(a) || math.IsNaN(b):
		case Same(a, b):
			p.Tied++
		case a > b:
			p.Higher++
		default:
			p.Lower++
		}
	}
	return p
}

// Ordinal returns a replicate's value as it is ranked against others, or NaN if it has no rank.
func (m Measure) Ordinal(x float64) float64 {
	switch {
	case tally.Finite(x):
		return x
	case m.Waiting:
		return m.Most
	}
	return math.NaN()
}

// Minus estimates s less another sample of the same measure on the same random numbers.
func (s *Sample) Minus(other *Sample) Estimate {
	if s.measure.Statistic != "mean" {
		return s.minusResampled(other)
	}
	differences := make([]float64, len(s.values))
	for i, a := range s.values {
		if b := other.values[i]; !Same(a, b) || !tally.Finite(a) {
			differences[i] = a - b
		}
	}
	d := tally.Exact(differences)
	switch m := s.measure; {
	case d.N == 0:
		return undefined(0)
	case !m.Random:
		return exact(d.Mean, int(d.N))
	case m.Probability:
		return discordant(s.Count(other), d.SE)
	}
	return student(d.Mean, d.SE, int(d.N))
}

// discordant estimates the difference of two probabilities from the replicates in which only one
// event came. Bonett and Price's interval adds one of each kind, and so keeps a width when there are none.
func discordant(p Pairs, se float64) Estimate {
	n := float64(p.Total())
	higher, lower := float64(p.Higher+1)/(n+2), float64(p.Lower+1)/(n+2)
	centre := higher - lower
	half := Z * math.Sqrt((higher+lower-centre*centre)/(n+2))
	return Estimate{float64(p.Higher-p.Lower) / n, se, max(-1, centre-half), min(1, centre+half), p.Total()}
}

// minusResampled is Minus for a statistic that is not a mean, by the bootstrap.
func (s *Sample) minusResampled(other *Sample) Estimate {
	x, n := s.Value-other.Value, min(s.N, other.N)
	if Same(s.Value, other.Value) {
		x = 0
	}
	switch {
	case math.IsNaN(x):
		return undefined(n)
	case !s.measure.Random:
		return exact(x, n)
	case !tally.Finite(s.High - s.Low + other.High - other.Low):
		return unbounded(x, n)
	}
	differences := slices.Clone(s.resample())
	for i, y := range other.resample() {
		differences[i] -= y
	}
	e := student(x, tally.Exact(differences).SD, n)
	// A quantile of whole numbers jumps, so its error is far from normal. The interval must hold any
	// one value that is more likely than a tail.
	times := map[float64]int{}
	for _, d := range differences {
		if times[d]++; float64(times[d]) > tail*float64(len(differences)) {
			e.Low, e.High = min(e.Low, d), max(e.High, d)
		}
	}
	return e
}

// resample returns the statistic in each of a fixed series of resamples of the replicates. The
// series is the same for every sample, so that pairs stay together.
func (s *Sample) resample() []float64 {
	const resamples = 200 // which gives a standard error to within 5%
	if s.resampled != nil {
		return s.resampled
	}
	var order []int
	for i, x := range s.values {
		if tally.Finite(x) {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(s.values[a], s.values[b]) })
	source, times := rand.New(rand.NewPCG(1, 1)), make([]int32, len(s.values))
	sorted := make([]float64, 0, len(s.values))
	for range resamples {
		clear(times)
		for range times {
			times[source.IntN(len(times))]++
		}
		sorted = sorted[:0]
		for _, i := range order {
			for range times[i] {
				sorted = append(sorted, s.values[i])
			}
		}
		s.resampled = append(s.resampled, s.measure.ofSorted(sorted))
	}
	return s.resampled
}

// ofSorted returns a standard deviation or a quantile of R's type 7.
func (m Measure) ofSorted(x []float64) float64 {
	switch {
	case len(x) < 2:
		return math.NaN()
	case m.Statistic == "sd":
		return stat.StdDev(x, nil)
	}
	below, part := math.Modf(float64(len(x)-1) * m.level())
	return x[int(below)] + part*(x[int(below)+1]-x[int(below)])
}
