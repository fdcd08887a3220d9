package decide_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/study"
	"example.com/redd/internal/study/studytest"
)

var loopReplicates = flag.Int("loop-replicates", 10_000, "replicates of the plain loop; with -v its means are printed")

// feedbackLoop is one replicate of scenarios/hatchery-feedback.yaml, written without the runner.
func feedbackLoop(r *rand.Rand, realistic, feedback bool) map[string]float64 {
	const steps, burnIn = 30, 5
	noise := func(cv float64) float64 {
		variance := math.Log1p(cv * cv)
		return math.Exp(math.Sqrt(variance)*r.NormFloat64() - variance/2)
	}
	natural, hatchery, lastCount, ocean := 900.0, 300.0, 1200.0, 0.5*r.NormFloat64()
	var run, poor, pHOS, released float64
	for t := 0; t <= steps; t++ {
		spawners := natural + hatchery
		seen, release := spawners, 60_000.0
		if realistic {
			seen, lastCount = lastCount, spawners*noise(0.4)
		}
		if feedback && seen < 900 {
			release = 150_000
		} else if feedback {
			release = 20_000
		}
		if realistic {
			if release *= noise(0.2); r.Float64() < 0.1 {
				release /= 2
			}
		}
		if t > burnIn {
			if run, pHOS, released = run+spawners, pHOS+hatchery/spawners, released+release; spawners < 500 {
				poor++
			}
		}
		natural, hatchery = math.Exp(ocean)/(1/(2.5*spawners)+1.0/1500), math.Exp(ocean)*0.004*release
		ocean = 0.7*ocean + 0.5*math.Sqrt(1-0.7*0.7)*r.NormFloat64()
	}
	const n = steps - burnIn
	return map[string]float64{"run": run / n, "poor_runs": poor / n, "pHOS": pHOS / n, "released": released / n}
}

func TestFeedbackScenarioAgreesWithAPlainLoop(t *testing.T) {
	st, err := study.Load("hatchery-feedback", scenario.Options{})
	if err != nil {
		t.Fatal(err)
	}
	run, err := st.Run(t.Context(), engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r := rand.New(rand.NewPCG(1, 2))
	for _, arm := range run.Arms {
		columns := map[string][]float64{}
		for range *loopReplicates {
			for name, x := range feedbackLoop(r, arm.Case == "realistic", arm.Policy == "feedback") {
				columns[name] = append(columns[name], x)
			}
		}
		for k, m := range run.Metrics {
			mean, sd := stat.MeanStdDev(columns[m.Name], nil)
			label := run.Label(arm.Key) + "/" + m.Name
			t.Logf("%s: %.6g", label, mean)
			studytest.Near(t, label, arm.Summary[k].Mean, mean, 4*math.Hypot(arm.Summary[k].SE, sd/math.Sqrt(float64(*loopReplicates))))
		}
	}
}
