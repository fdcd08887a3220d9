package linear

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/percapita"
	"example.com/redd/internal/analysis/perron"
	"example.com/redd/internal/format"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
)

const (
	// chains is the number of independent runs. Their spread gives the standard error, whatever the autocorrelation.
	chains = 40
	// chainSteps is a whole number of cycles for any environment that repeats within 10 steps.
	chainSteps = 5040
	// mostWork bounds steps × entries by default, so that a large matrix takes fewer steps.
	mostWork = 2e7
)

// weather draws the sequence of matrices that the simulation would meet.
type weather struct {
	*percapita.Matrix
	draws          *percapita.Driven
	state          []float64
	chains         int // 1 if the sequence is not random
	burnIn, length int
}

// stochastic adds the long-run growth of a matrix that changes from step to step. steps is 0 for the default.
func (f *findings) stochastic(ctx context.Context, env *analysis.Env, arm scenario.Arm, steps int) error {
	w, err := f.weather(env, arm, steps)
	if w == nil && err == nil {
		return nil
	}
	var rates []float64
	var mean *mat.Dense
	if err == nil {
		rates, mean, err = w.simulate(ctx)
	}
	if err != nil {
		f.null(err, "stochastic_growth", "stochastic_lambda", "stochastic_growth.tuljapurkar")
		return ctx.Err()
	}
	text := fmt.Sprintf("the mean of log growth over %s steps", format.Count(w.chains*w.length))
	if f.source.Varies(graph.OnState) {
		text += ", with the densities held still"
	}
	rate, se := estimate(rates)
	f.simulated("stochastic_growth", rate, se, text)
	f.simulated("stochastic_lambda", math.Exp(rate), se*math.Exp(rate), "")
	if rates, err = w.approximate(ctx, mean); err != nil {
		f.null(err, "stochastic_growth.tuljapurkar")
		return ctx.Err()
	}
	rate, se = estimate(rates)
	f.simulated("stochastic_growth.tuljapurkar", rate, se, "the approximation for small variation, from the moments of the same matrices")
	return nil
}

func estimate(rates []float64) (mean, se float64) {
	if len(rates) == 1 {
		return rates[0], 0
	}
	mean, sd := stat.MeanStdDev(rates, nil)
	return mean, stat.StdErr(sd, float64(len(rates)))
}

func (f *findings) simulated(name string, x, se float64, text string) {
	f.say(name, x, text)
	f.out.Values[f.index[name]].SE = se
}

// weather returns nil if the matrix is the same at every step. Uncertain parameters are held at their means.
func (f *findings) weather(env *analysis.Env, arm scenario.Arm, steps int) (*weather, error) {
	s := env.Scenario
	var uncertain []string
	for _, d := range s.Uncertainty {
		uncertain = append(uncertain, d.Name)
	}
	p, err := model.Lower(s, arm, model.Options{Unchecked: true, Free: uncertain})
	if err != nil {
		return nil, fmt.Errorf("the uncertain parameters cannot be held at their means: %w", err)
	}
	m, err := percapita.Of(p, percapita.Options{Stages: f.source.Stages})
	demographic := errors.New("the step draws individuals, so its matrix cannot be told apart from that chance")
	if err != nil || !slices.Equal(m.Notes, f.source.Notes) {
		return nil, demographic
	}
	roots := percapita.Nodes(m.A)
	for _, c := range p.CellsFor(roots...) {
		roots = append(roots, c.Next)
	}
	needed := p.Graph.Needs(roots...)
	for id := range p.Draws {
		if int(id) < len(needed) && needed[id] && p.Graph.Deps(id)&graph.OnState != 0 && p.Matrix == nil {
			return nil, demographic
		}
	}
	series := slices.ContainsFunc(slices.Concat(s.Environment, arm.Overrides), func(d *scenario.Definition) bool { return d.Use != scenario.Plain })
	w := &weather{Matrix: m, draws: percapita.NewDriven(p, percapita.Nodes(m.A), env.Header.Seed), state: f.state, chains: chains}
	if !m.Varies(graph.OnChance) {
		if w.chains = 1; !m.Varies(graph.OnTime) && (!series || !needed[graph.Step]) {
			return nil, nil
		}
	}
	if w.length = steps / w.chains; steps == 0 {
		w.length = max(100, min(chainSteps, mostWork/(w.chains*len(m.A))))
	}
	w.burnIn = w.length / 5
	means, err := model.Lower(s, arm, model.Options{Mean: true, Free: uncertain})
	for i := 0; err == nil && i < len(p.Free); i++ {
		w.draws.Free[i] = means.Free[slices.IndexFunc(means.Free, func(m model.Free) bool { return m.Name == p.Free[i].Name })].Value
	}
	return w, err
}

// run calls step with the entries of each matrix of a chain in turn. counted is false during the burn-in.
func (w *weather) run(ctx context.Context, chain int, step func(entries []float64, counted bool) error) error {
	w.draws.Restart(chain)
	for t := range w.burnIn + w.length {
		if t%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		entries := w.draws.Step(w.state)
		if i := slices.IndexFunc(entries, func(x float64) bool { return !(x >= 0 && x <= math.MaxFloat64) }); i >= 0 {
			return fmt.Errorf("the rate %s->%s is %s at step %d", w.Names[w.A[i].From], w.Names[w.A[i].To], model.Show(entries[i]), t)
		}
		if err := step(entries, t >= w.burnIn); err != nil {
			return err
		}
	}
	return nil
}

// multiply sets y to A x.
func (w *weather) multiply(y, entries, x []float64) {
	clear(y)
	for i, e := range w.A {
		y[e.To] += entries[i] * x[e.From]
	}
}

// simulate returns the mean log growth in each chain, and the mean of all the matrices.
func (w *weather) simulate(ctx context.Context) (rates []float64, mean *mat.Dense, err error) {
	rates = make([]float64, w.chains)
	sums, y := make([]float64, len(w.A)), make([]float64, len(w.Stages))
	for chain := range rates {
		x := slices.Repeat([]float64{1 / float64(len(y))}, len(y))
		err := w.run(ctx, chain, func(entries []float64, counted bool) error {
			w.multiply(y, entries, x)
			growth := floats.Sum(y)
			if growth == 0 {
				return errors.New("some years leave nobody alive, so the long-run growth rate is minus infinity")
			}
			if floats.ScaleTo(x, 1/growth, y); counted {
				rates[chain] += math.Log(growth) / float64(w.length)
				floats.Add(sums, entries)
			}
			return nil
		})
		if err != nil {
			return nil, nil, err
		}
	}
	floats.Scale(1/float64(w.chains*w.length), sums)
	return rates, w.Dense(w.A, sums), nil
}

// approximate returns each chain's estimate of Tuljapurkar's log λ − τ²/(2λ²) + θ/λ², which is the
// expansion of the growth rate to second order about the mean matrix. That must be the mean of the
// matrices, which is not the matrix of the mean draws if an entry is a curved function of them.
//
// With v·w = 1, a matrix A gives the shock ε = v·Aw/λ − 1, and τ²/λ² is the mean of ε². The term θ
// is there only if the weather has a memory: it is the mean of v·Az/λ, where z is the first-order
// deviation from the stable structure that earlier years have left.
func (w *weather) approximate(ctx context.Context, mean *mat.Dense) ([]float64, error) {
	r, err := perron.Solve(mean)
	if err != nil {
		return nil, err
	}
	memory := w.draws.Remembers() || w.chains == 1 || w.Varies(graph.OnTime)
	if r.Reason != nil {
		return nil, r.Reason
	} else if r.Leading()[0].Period > 1 {
		return nil, errors.New("the mean matrix is periodic, and the approximation needs a structure that settles")
	}
	n := len(w.Stages)
	v := floats.ScaleTo(make([]float64, n), 1/floats.Dot(r.Left, r.Right)/r.Lambda, r.Left)
	average := make([]float64, len(w.A))
	for i, e := range w.A {
		average[i] = mean.At(e.To, e.From)
	}
	rates := slices.Repeat([]float64{math.Log(r.Lambda)}, w.chains)
	y, moved := make([]float64, n), make([]float64, n)
	for chain := range rates {
		z := make([]float64, n)
		err := w.run(ctx, chain, func(entries []float64, counted bool) error {
			w.multiply(y, entries, r.Right)
			shock := floats.Dot(v, y) - 1
			term := shock - shock*shock/2 // the shocks sum to 0 over all chains, but carry the error of the mean
			if memory {
				w.multiply(moved, entries, z)
				term += floats.Dot(v, moved)
				w.multiply(moved, average, z)
				for i := range z {
					z[i] = (moved[i]+y[i])/r.Lambda - (1+shock)*r.Right[i]
				}
			}
			if counted {
				rates[chain] += term / float64(w.length)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return rates, nil
}
