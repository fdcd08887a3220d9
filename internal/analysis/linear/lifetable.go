package linear

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/redd/internal/analysis/percapita"
	"example.com/redd/internal/analysis/perron"
)

// conventions are the ways to count life expectancy, with how much of the present step each leaves out.
var conventions = []struct {
	name, heading string
	less          float64
}{
	{"life_expectancy", "counting this step", 0},
	{"life_expectancy.midpoint", "counting half of it", 0.5},
	{"life_expectancy.excluding", "not counting it", 1},
}

const varianceName = "life_expectancy.variance"

// lifeTable adds the results that need survival and births apart.
func (f *findings) lifeTable() {
	err := f.checkSurvival()
	var survival *perron.Root
	if err == nil {
		survival, err = perron.Solve(f.u)
	}
	if err != nil {
		f.null(err, "R0", "generation_time", "generation_time.mean_age", "euler_lotka")
		for _, c := range conventions {
			f.nullByStage(err, c.name)
		}
		f.nullByStage(err, varianceName)
		return
	}
	var immortal []int
	for _, class := range survival.Classes {
		if class.Lambda >= 1-1e-12 {
			immortal = append(immortal, class.Stages...)
		}
	}
	f.generations(immortal)
	f.expectancies(immortal)
}

func (f *findings) neverDie(immortal []int) error {
	names := make([]string, len(immortal))
	for k, i := range immortal {
		names[k] = f.names[i]
	}
	return fmt.Errorf("there is no limit, since nobody dies in %s", percapita.Few(names))
}

// expectancies sums the columns of N = (I − U)⁻¹, over the stages that lead to no immortal one.
func (f *findings) expectancies(immortal []int) {
	endless := perron.Reach(f.u.T(), immortal)
	var mortal []int
	for i := range f.names {
		if !slices.Contains(endless, i) {
			mortal = append(mortal, i)
		}
	}
	var mean, squares []float64
	reason := f.neverDie(immortal)
	if mortal != nil {
		if visits, ok := perron.NewResolvent(perron.Block(f.u.T(), mortal), 1); ok {
			mean = visits.Apply(slices.Repeat([]float64{1}, len(mortal)))
			squares = visits.Apply(mean)
		} else {
			mortal, reason = nil, errors.New("survival is too close to 1 for life expectancy to be found")
		}
	}
	each := func(name string, value func(k int) float64) {
		for i, stage := range f.names {
			if k := slices.Index(mortal, i); k < 0 {
				f.null(reason, indexed(name, stage))
			} else if x := value(k); x < -1e-9*mean[k]*mean[k] {
				f.null(errors.New("survival above 1 makes the variance negative"), indexed(name, stage))
			} else {
				f.add(indexed(name, stage), max(x, 0))
			}
		}
	}
	for _, c := range conventions {
		each(c.name, func(k int) float64 { return mean[k] - c.less })
	}
	each(varianceName, func(k int) float64 { return 2*squares[k] - mean[k] - mean[k]*mean[k] })
}

// generations adds R0 and the generation times. An immortal stage that never breeds again does not matter to them.
func (f *findings) generations(immortal []int) {
	var breeders []int
	for from := range f.names {
		if mat.Max(f.f.ColView(from)) > 0 {
			breeders = append(breeders, from)
		}
	}
	hopeful := perron.Reach(f.u.T(), breeders)
	r0, noR0 := f.offspring(hopeful, 1)
	if immortal = slices.DeleteFunc(slices.Clone(immortal), func(i int) bool { return !slices.Contains(hopeful, i) }); len(immortal) > 0 {
		noR0 = f.neverDie(immortal)
	}
	if noR0 != nil {
		f.null(noR0, "R0")
	} else {
		f.add("R0", r0)
	}
	reason := f.noVectors
	if reason == nil && f.share(f.f) == 0 {
		reason = errors.New("λ is set by survivors alone, not by births")
	}
	if reason != nil {
		f.null(reason, "generation_time", "generation_time.mean_age", "euler_lotka")
		return
	}
	meanAge, rate := 1/f.share(f.f), math.Log(f.root.Lambda)
	switch {
	case noR0 != nil:
		f.null(noR0, "generation_time")
	case math.Abs(rate) < 1e-8: // here the ratio has lost half its digits, and the limit has as many right
		f.say("generation_time", meanAge, "the limit of log R0 / log λ at λ = 1")
	default:
		f.say("generation_time", math.Log(r0)/rate, "log R0 / log λ")
	}
	f.say("generation_time.mean_age", meanAge, "the mean age of parents, weighted by the reproductive value of their offspring")
	if sum, err := f.offspring(hopeful, f.root.Lambda); err != nil {
		f.null(err, "euler_lotka")
	} else {
		f.add("euler_lotka", sum)
	}
}

// offspring returns the leading eigenvalue of F (discount·I − U)⁻¹ over the stages that may yet breed.
// That is R0 for a discount of 1, and the sum in the Euler-Lotka equation for a discount of λ.
func (f *findings) offspring(hopeful []int, discount float64) (float64, error) {
	if len(hopeful) == 0 {
		return 0, nil
	}
	visits, ok := perron.NewResolvent(perron.Block(f.u.T(), hopeful), discount)
	if !ok {
		return 0, errors.New("the sum over a lifetime does not converge")
	}
	next := perron.Block(f.f, hopeful)
	for to := range hopeful {
		if row := next.RawRowView(to); floats.Max(row) > 0 {
			next.SetRow(to, visits.Apply(row))
		}
	}
	return perron.Growth(next)
}
