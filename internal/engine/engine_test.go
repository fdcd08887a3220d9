package engine_test

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/study/studytest"
)

// river uses every kind of draw and of memory.
const river = `
parameters: {K: 300, take: 0, level: 1}
uncertainty: {level: "lognormal_ms(1, 0.1)"}
stages: {young: 200, adult: 40}
environment:
  sea: {draw: "beta_ms(0.3, 0.1)", autocorrelation: 0.7}
  food: gamma(4, 0.25)
  flood: bernoulli(0.1)
  regime: markov([[0.8, 0.4], [0.2, 0.6]], 1)
correlations: {sea ~ food: 0.3}
variables:
  crowding: exp(-(rolling_mean(adult, 3) / K)^1.5)
  strays: negbin(2 + sin(t), 1) + poisson(log(1 + regime))
survival: {young -> adult: sea, adult -> adult: 0.4, young -> young: 0.1}
fecundity: {adult -> young: 6 * level * food}
newborn_survival: {young: "if(flood, 0.1, crowding)"}
removals: {adult: floor(take * adult)}
additions: {adult: strays}
demographic: true
policies: {none: {}, some: {take: 0.4}}
sweep: {K: [100, 300]}
simulation: {steps: 12, replicates: 700}
metrics:
  adults: {mean: adult}
  spread: {sd: young}
  trend: {growth: adult}
  low: {first: adult < 20}
  weather: {sum: sea + food + flood + regime}
record: [adult, sea]
`

func simulate(t *testing.T, s *scenario.Scenario, workers int) (all []results.Arm) {
	t.Helper()
	err := engine.Simulate(t.Context(), s, engine.Options{Workers: workers}, func(arms []results.Arm) error {
		all = append(all, arms...)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

// digest covers every bit of the results, since %v prints enough digits to tell any two numbers apart.
func digest(arms []results.Arm) string {
	h := sha256.New()
	for _, a := range arms {
		fmt.Fprint(h, a.Replicates, a.Summary, a.Steps, a.Events, a.Undefined)
	}
	return fmt.Sprintf("%x", h.Sum(nil)[:8])
}

// TestPinnedBits catches drift, and differences between processors. It proves nothing right.
// If a change to the streams is meant, raise stoch.Version.
func TestPinnedBits(t *testing.T) {
	if got, want := digest(simulate(t, studytest.Load(t, river).Scenario, 2)), "f1dc9ab1b4c1a3aa"; got != want {
		t.Errorf("the results have the digest %s, want %s", got, want)
	}
}

func TestWorkersAndShardsChangeNothing(t *testing.T) {
	s := studytest.Load(t, river).Scenario
	want := digest(simulate(t, s, 1))
	if got := digest(simulate(t, s, 7)); got != want {
		t.Error("seven workers differ from one")
	}
	p, err := engine.NewPlan(s)
	if err != nil {
		t.Fatal(err)
	}
	for _, n := range []int{1, 4, 9} {
		var all []results.Arm
		reducer := p.NewReducer(2, func(arms []results.Arm) error {
			all = append(all, arms...)
			return nil
		})
		for i := 1; i <= n && err == nil; i++ {
			err = p.Run(t.Context(), engine.Shard(s, i, n), engine.Options{}, func(piece *engine.Piece) error {
				if err := p.Condense(piece, 2); err != nil {
					return err
				}
				stored, err := engine.DecodePiece(piece.Encode(nil))
				if err != nil {
					return err
				}
				return reducer.Add(stored)
			})
		}
		if err != nil || !reducer.Done() || digest(all) != want {
			t.Errorf("%d shards differ from one run (%v)", n, err)
		}
	}
}

func TestAReplicateIsTheSameWhateverElseTheFileHolds(t *testing.T) {
	whole := simulate(t, studytest.Load(t, river).Scenario, 2)
	alone := simulate(t, studytest.Load(t, strings.NewReplacer(
		"none: {}, ", "", "[100, 300]", "[300]", "replicates: 700", "replicates: 3", "record: [adult, sea]", "  other: {max: extra}",
		"environment:\n", "environment:\n  extra: normal(0, 1)\n", "variables:\n", "variables:\n  more: poisson(3)\n",
	).Replace(river)).Scenario, 1)
	for k, column := range whole[3].Replicates {
		if got, want := fmt.Sprint(alone[0].Replicates[k]), fmt.Sprint(column[:3]); got != want {
			t.Errorf("metric %d is %s alone, and %s among the others", k, got, want)
		}
	}
	for _, arm := range whole {
		if !slices.Equal(arm.Replicates[4], whole[0].Replicates[4]) {
			t.Errorf("%v meets other weather", arm.Key)
		}
	}
}

func TestTraceIsTheReplicateOfTheRun(t *testing.T) {
	s := studytest.Load(t, river).Scenario
	trace, err := engine.Trace(t.Context(), s, s.Arms(1)[1], 613)
	if err != nil {
		t.Fatal(err)
	}
	sum := 0.0
	for _, x := range trace.Values[slices.Index(trace.Names, "adult")][1:] {
		sum += x
	}
	if want := simulate(t, s, 2)[3].Replicates[0][612]; sum/12 != want || !slices.Contains(trace.Names, "level") {
		t.Errorf("the trace of %v has the mean %v, and the run %v", trace.Names, sum/12, want)
	}
}

func TestTheLowestFailingReplicateIsReported(t *testing.T) {
	// Replicate 300 fails last, and after higher ones in its own block and in others.
	ends := slices.Repeat([]string{"99"}, 900)
	ends[299], ends[310], ends[800] = "40", "2", "1"
	s := studytest.Load(t, "parameters: {end: 0}\nuncertainty: {end: {samples: ["+strings.Join(ends, ", ")+"]}}\n"+
		"stages: {N: end}\nnext: {N: N - 1}\nsimulation: {steps: 50, replicates: 900}").Scenario
	for workers := 1; workers < 5; workers++ {
		var fault *engine.Fault
		err := engine.Simulate(t.Context(), s, engine.Options{Workers: workers}, func([]results.Arm) error { return nil })
		if !errors.As(err, &fault) || fault.Replicate != 300 || fault.Step != 40 {
			t.Errorf("with %d workers: %v", workers, err)
		}
	}
}

func TestTheLoopDoesNotAllocate(t *testing.T) {
	allocations := func(steps string) float64 {
		text := strings.NewReplacer("steps: 12", "steps: "+steps, "replicates: 700", "replicates: 16", "record: [adult, sea]", "", "first:", "max:").Replace(river)
		s := studytest.Load(t, text).Scenario
		return testing.AllocsPerRun(2, func() { simulate(t, s, 1) })
	}
	if short, long := allocations("2"), allocations("202"); long-short > 100 {
		t.Errorf("%v allocations in 2 steps, and %v in 202", short, long)
	}
}
