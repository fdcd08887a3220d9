package persistence

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"example.com/redd/pkg/stoch"
)

// The regression overstates r by about 4/n in a series of n counts, and knows nothing of the model's
// curvature. The bootstrap removes both errors. Each replicate fixes its random numbers, and then
// finds the parameters under which the full model, driven by them, gives the summary that was
// observed. The medians of those parameters are the corrected estimates. Their quantiles are
// confidence limits, for the parameters and for whatever is computed from them.

// A candidate is a point of the search, in coordinates that each move one part of the summary. They
// stay regular where density dependence vanishes, at which r and K do not.
type candidate struct {
	push   float64 // the change of log size over a typical gap, at the reference size
	memory float64
	logSD  float64
}

// A bootstrap holds what all replicates for one series share. Sizes are relative to the reference,
// the geometric mean of the counts.
type bootstrap struct {
	*design
	observed  summary
	reference float64
	first     float64 // the first count
	// individual is the size of one individual, or 0 for an index, which has no demographic noise.
	individual float64
	substeps   []int // by gap
}

func newBootstrap(generations, counts []float64, index bool) *bootstrap {
	// The error of splitting in the variance is about (r × step)²/6, or 0.5% where r × gap is 1.
	const perGap, most = 6, 240
	b := &bootstrap{reference: stat.GeometricMean(counts, nil)}
	b.first = counts[0] / b.reference
	if !index {
		b.individual = 1 / b.reference
	}
	gaps, logs := make([]float64, len(counts)-1), make([]float64, len(counts))
	for i, count := range counts {
		logs[i] = math.Log(count / b.reference)
		if i > 0 {
			gaps[i-1] = generations[i] - generations[i-1]
		}
	}
	b.design = newDesign(gaps, logs)
	b.observed = b.summarise(logs)
	for _, gap := range gaps {
		b.substeps = append(b.substeps, int(min(max(math.Round(perGap*gap/b.typical), 1), most)))
	}
	return b
}

// rates returns the growth rate r, the crowding r/K and the environmental variance of c.
func (b *bootstrap) rates(c candidate) (r, crowding, variance float64) {
	crowding = math.Log(1/c.memory) / b.typical
	total := math.Exp(2*c.logSD) / decayed(2*crowding, b.typical)
	return crowding + c.push/decayed(crowding, b.typical), crowding, max(total-b.individual, 0)
}

// population returns the parameters of c. Beyond the model's range they take their limits: K is 0 for
// a population that can only decline, and infinite for one that grows without crowding.
func (b *bootstrap) population(c candidate) population {
	r, crowding, variance := b.rates(c)
	if r <= 0 {
		return population{variance: variance}
	}
	return population{r: r, capacity: b.reference * r / crowding, variance: variance}
}

// start returns the candidate that takes the regression at its word.
func (b *bootstrap) start() candidate {
	return candidate{memory: min(max(b.observed.memory, leastMemory), 1), logSD: b.observed.logSD}
}

// run returns one solved candidate for each replicate.
func (b *bootstrap) run(ctx context.Context, seed uint64, replicates int) ([]candidate, error) {
	steps := 0
	for _, n := range b.substeps {
		steps += n
	}
	stream, sampler := stoch.NewStream(seed, "persistence bootstrap"), stoch.NewSampler(2*steps)
	noise, logs := make([]float64, 2*steps), make([]float64, len(b.gaps)+1)
	solved := make([]candidate, replicates)
	for i := range solved {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		// The sampler's lanes run along the series here, and its step counts the replicates.
		sampler.Fill(noise, stream, stoch.Normal, 0, uint32(i), nil, nil)
		solved[i] = b.solve(noise, logs)
	}
	return solved, nil
}

// solve finds the candidate whose series under the given noise has the observed summary, or the
// nearest one where that would take a memory outside its range or a negative variance.
func (b *bootstrap) solve(noise, logs []float64) candidate {
	const rounds = 60
	// A hundredth of a standard error is far below the bootstrap's own Monte Carlo error.
	tolerance := 0.01 / math.Sqrt(float64(len(b.gaps)))
	c, sd := b.start(), math.Exp(b.observed.logSD)
	var gain, last [3]float64
	for i := range gain {
		gain[i] = 1
	}
	for range rounds {
		b.simulate(c, noise, logs)
		s := b.summarise(logs)
		miss := [3]float64{
			(b.observed.mean - s.mean) / b.leverage(c.memory) / sd,
			b.observed.memory - s.memory,
			b.observed.logSD - s.logSD,
		}
		if math.IsNaN(miss[0] + miss[1] + miss[2]) {
			break
		}
		for i, m := range miss {
			// Shorten the steps of a coordinate that overshoots.
			if m*last[i] < 0 && math.Abs(m) > math.Abs(last[i])/2 {
				gain[i] /= 2
			} else {
				gain[i] = min(1, 1.25*gain[i])
			}
			last[i], miss[i] = m, gain[i]*min(max(m, -0.5), 0.5)
		}
		next := candidate{
			push:   c.push + sd*miss[0],
			memory: min(max(c.memory+miss[1], leastMemory), 1),
		}
		demographic := b.individual * decayed(2*math.Log(1/next.memory)/b.typical, b.typical)
		next.logSD = max(c.logSD+miss[2], math.Log(demographic)/2)
		moved := max(math.Abs(miss[0]), math.Abs(next.memory-c.memory), math.Abs(next.logSD-c.logSD))
		if c = next; moved < tolerance {
			break
		}
	}
	return c
}

// simulate fills logs with a series from the first count. Each step is half of the exact logistic
// growth, then the noise, then the other half. The observed population did not die out, so a
// simulated one is held at half an individual or more.
func (b *bootstrap) simulate(c candidate, noise, logs []float64) {
	r, crowding, variance := b.rates(c)
	x := b.first
	logs[0] = math.Log(x)
	var h, growth, brake, environmental, demographic float64
	for i, gap := range b.gaps {
		if step := gap / float64(b.substeps[i]); step != h {
			h = step
			growth, brake = math.Exp(r*h/2), crowding*decayed(-r, h/2)
			environmental, demographic = math.Sqrt(variance*h), b.individual*h
		}
		for range b.substeps[i] {
			x *= growth / (1 + brake*x)
			x *= math.Exp(environmental * noise[0])
			x = max(x+math.Sqrt(demographic*x)*noise[1], b.individual/2)
			x *= growth / (1 + brake*x)
			noise = noise[2:]
		}
		logs[i+1] = math.Log(x)
	}
}
