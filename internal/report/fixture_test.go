package report

import (
	"math"

	"example.com/redd/internal/results"
)

// spread returns made-up statistics of 10,000 replicates, from half of mid to twice it.
func spread(mid float64) results.Stats {
	s := results.Stats{N: 10000, Mean: mid, SE: mid / 200, SD: mid / 2, Min: mid / 4, Max: mid * 4}
	for i, factor := range []float64{0.5, 0.6, 0.8, 1, 1.3, 1.8, 2} {
		s.Quantiles[i] = factor * mid
	}
	return s
}

func undefined() results.Stats {
	s := spread(math.NaN())
	s.N = 0
	return s
}

// river returns a made-up run with one case, three policies and three metrics.
func river() *results.Run {
	run := &results.Run{Header: results.Header{
		Name: "river", Title: "Releases", Scenario: "format: 1\n",
		Cases: []string{results.Default}, Policies: []string{"many", "少数放流", "no_release"}, Points: [][]float64{{}},
		Metrics: []results.Metric{
			{Name: "run", Kind: "mean", Expression: "spawners", From: 11, To: 110},
			{Name: "extinction", Kind: "ever", Expression: "spawners < 10", From: 11, To: 110, Percent: true, Probability: true},
			{Name: "pHOS", Kind: "mean", Expression: "pHOS", From: 11, To: 110, Percent: true},
		},
		Simulated: true, Random: true, Steps: 110, BurnIn: 10, StepLength: 1, Replicates: 10000, Seed: 2017, StreamsVersion: 1,
	}}
	for i, policy := range run.Policies {
		run.Arms = append(run.Arms, results.Arm{
			Key: results.Key{Case: results.Default, Policy: policy},
			Summary: []results.Stats{
				spread([]float64{2000, 1200, 450}[i]),
				{N: 10000, Mean: []float64{0, 0.0122, 1}[i]},
				spread([]float64{0.4, 0.1, 0}[i]),
			},
			Undefined: make([]int64, 3),
		})
	}
	return run
}

// recorded adds a wavering course of the given length to every arm.
func recorded(run *results.Run, steps int) *results.Run {
	run.Steps, run.Recorded = steps, []string{"spawners"}
	for i := range run.Arms {
		arm := &run.Arms[i]
		course, events, single := make([]results.Stats, steps+1), make([]float64, steps+1), make([]float64, steps+1)
		for t := range course {
			course[t] = spread(arm.Summary[0].Mean * (1 + 0.1*math.Sin(float64(t))))
			events[t] = arm.Summary[1].Mean * float64(t) / float64(steps)
			single[t] = arm.Summary[0].Mean * (1 + 0.7*math.Sin(0.3*float64(t)))
		}
		arm.Steps, arm.Events = [][]results.Stats{course}, [][]float64{nil, events, nil}
		arm.Trajectories = []results.Trajectory{{Replicate: 1, Names: run.Recorded, Values: [][]float64{single}}}
	}
	return run
}

// swept repeats the arms over a grid of parameters a, b and so on, each of which runs from 1 to its size.
func swept(run *results.Run, sizes ...int) *results.Run {
	for i, size := range sizes {
		run.Swept = append(run.Swept, string(rune('a'+i)))
		var points [][]float64
		for _, point := range run.Points {
			for v := range size {
				points = append(points, append(point[:i:i], float64(v+1)))
			}
		}
		run.Points = points
	}
	arms := run.Arms
	run.Arms = nil
	for p, point := range run.Points {
		for _, arm := range arms {
			arm.Point = p
			arm.Summary = append([]results.Stats{spread(arm.Summary[0].Mean*point[0] + point[len(point)-1])}, arm.Summary[1:]...)
			if p > 0 {
				arm.Steps, arm.Events, arm.Trajectories = nil, nil, nil
			}
			run.Arms = append(run.Arms, arm)
		}
	}
	return run
}
