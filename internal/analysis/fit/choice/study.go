package choice

import (
	"context"
	"math"
	"slices"

	"example.com/redd/internal/analysis/fit/likelihood"
	"example.com/redd/internal/analysis/fit/mle"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/graph"
	"example.com/redd/internal/scenario"
)

// study is the analysis under one arm. Its replicates may run at once.
type study struct {
	*choice
	truth *operating
	fits  []*candidate
	// first is the step of the first transition that is fitted. Those before it are the burn-in, and
	// the longest lag of any candidate, so that all are fitted to the same ones.
	first, steps int
}

func (a *choice) newStudy(s *scenario.Scenario, arm scenario.Arm, seed uint64) (*study, error) {
	truth, err := newOperating(s, arm, a.forecast)
	if err != nil {
		return nil, err
	}
	st := &study{choice: a, truth: truth}
	var observed []graph.ID
	for _, d := range a.candidates {
		c, err := d.under(s, arm, truth)
		if err != nil {
			return nil, err
		}
		st.fits, observed, st.first = append(st.fits, c), append(observed, c.observes...), max(st.first, a.burnIn+c.Reach())
	}
	if st.steps = st.first + slices.Max(a.lengths); a.atEnd {
		st.steps++
	}
	truth.compile(observed, seed)
	if a.exact {
		return st, st.checkExact()
	}
	return st, nil
}

// only returns the one stage that a total consists of, or -1.
func only(weights []float64) int {
	i := slices.Index(weights, 1)
	for j, w := range weights {
		if j != i && w != 0 {
			return -1
		}
	}
	return i
}

func (st *study) checkExact() error {
	pos, stage := st.options.KeyPos("method"), only(st.truth.weights)
	const hint = "method: normal compares the forecasts by their means and variances"
	if st.truth.law == nil {
		return diag.Errorf(pos, "method: exact needs the likelihood of the operating model, which cannot be read: %v", st.truth.unread).Hintf(hint)
	}
	for _, c := range st.fits {
		own := only(c.weights)
		if stage < 0 || own < 0 {
			return diag.Errorf(pos, "method: exact needs the forecast to be one stage, in the operating model and in %s", c.name).Hintf(hint)
		}
		if c.Discrete(own) != st.truth.law.Discrete(stage) {
			return diag.Errorf(pos, "method: exact cannot compare %s with the operating model, since only one of them gives whole numbers", c.name).Hintf(hint)
		}
	}
	return nil
}

// trial holds one replicate's discrepancies, by candidate and then by length. NaN marks a failed fit.
type trial [][]float64

// judged returns the steps whose forecasts are judged for a length, as a half-open range.
func (st *study) judged(length int) (from, to int) {
	if st.atEnd {
		return st.first + length, st.first + length + 1
	}
	return st.first, st.first + length
}

// replicate simulates one series. Each length is a beginning of it, so that lengths are compared on the same luck.
func (st *study) replicate(ctx context.Context, i int) (trial, error) {
	truth := st.truth.simulate(i, st.steps, func(step int) bool {
		return slices.ContainsFunc(st.lengths, func(length int) bool {
			from, to := st.judged(length)
			return step >= from && step < to
		})
	})
	var t trial
	columns := truth.columns[len(st.truth.weights):]
	for _, c := range st.fits {
		data := columns[:len(c.observes)]
		if columns = columns[len(data):]; !st.sameTotal(c, data, truth) {
			return nil, diag.Errorf(c.node.Pos, "%s does not forecast the same total as the operating model", c.name).
				Hintf("give it a forecast in terms of its own stages, or observe the total itself")
		}
		series := c.On(data, false)
		for _, uses := range series.Uses {
			leaveOut(uses[:st.first])
		}
		// From the longest down, each fit starts where the last ended.
		byLength, last := make([]float64, len(st.lengths)), make([][]float64, len(c.Blocks))
		for k, length := range slices.Backward(st.lengths) {
			for _, uses := range series.Uses {
				leaveOut(uses[st.first+length:])
			}
			if byLength[k] = math.NaN(); c.refit(ctx, series, last) {
				byLength[k] = st.discrepancy(c, series, truth, length)
			}
		}
		t = append(t, byLength)
	}
	return t, ctx.Err()
}

func leaveOut(uses []likelihood.Use) {
	for i := range uses {
		uses[i] = likelihood.Missing
	}
}

func (st *study) sameTotal(c *candidate, data [][]float64, truth course) bool {
	for step := range st.steps + 1 {
		var gap, size float64
		for i, w := range st.truth.weights {
			gap, size = gap+w*truth.columns[i][step], size+math.Abs(w*truth.columns[i][step])
		}
		for i, w := range c.weights {
			if w != 0 {
				gap -= w * data[i][step]
			}
		}
		if math.Abs(gap) > 1e-9*size {
			return false
		}
	}
	return true
}

// refit fits every block, from its last estimates if it has any, and reports whether all have a maximum.
func (c *candidate) refit(ctx context.Context, series *likelihood.Series, last [][]float64) bool {
	const starts = 2
	for i, b := range c.Blocks {
		problem, _ := c.Problem(series, b)
		if last[i] == nil {
			last[i] = problem.Start
		}
		top := problem.Climb(ctx, last[i])
		if !top.Found() {
			if top, _ = problem.Maximise(ctx, starts); !top.Found() {
				return false
			}
		}
		if series.Set(b, top.X); top.Ending == mle.Converged {
			last[i] = top.X
		}
	}
	return true
}

// discrepancy returns the mean over the steps judged.
func (st *study) discrepancy(c *candidate, series *likelihood.Series, truth course, length int) (mean float64) {
	from, to := st.judged(length)
	for step := from; step < to; step++ {
		if st.exact {
			mean += exactDiscrepancy(truth.law, only(st.truth.weights), series, only(c.weights), step)
		} else {
			mean += truth.truth[step].discrepancy(forecastOf(series, c.weights, step))
		}
	}
	return mean / float64(to-from)
}

// exactDiscrepancy is the mean of log f − log g under the true forecast f.
func exactDiscrepancy(f *likelihood.Series, trueStage int, g *likelihood.Series, stage, step int) (sum float64) {
	forecast, ok := f.Forecast(trueStage, step)
	if !ok {
		return math.NaN()
	}
	forecast.Each(func(y, weight float64) {
		sum += weight * (f.LogDensityOf(trueStage, step, y) - g.LogDensityOf(stage, step, y))
	})
	return sum
}
