package model_test

import (
	"math"
	"testing"

	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/study/studytest"
)

func lower(t *testing.T, text string, opt model.Options) *model.Program {
	t.Helper()
	s := studytest.Load(t, text).Scenario
	p, err := model.Lower(s, s.Arms(0)[0], opt)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestDrawsBecomeTheirMeans(t *testing.T) {
	const scenario = `
parameters: {u: 9, w: 9, P: [[0.9, 0.3], [0.1, 0.7]], sizes: [1, 2, 3, 4, 5, 6, 70]}
uncertainty: {u: "uniform(1, 2)", w: {samples: [1, 2, 6]}}
environment:
  flood: bernoulli(0.1)
  fire: bernoulli(0.5)
  year: categorical([1, 1, 2])
  regime: markov(P, 1)
  seasons: markov([[0, 1], [1, 0]], 1)
  flow: {replay: [2, 4]}
stages: {N: 1}
next:
  N: `
	for text, want := range map[string]float64{
		"u + w + flow": 7.5, "N * lognormal(0, 2)": 10 * math.Exp(2), "binomial(N, 0.25) + gamma(2, 3) + beta(1, 3)": 8.75,
		"exp(flood)": math.Exp(0.1), "if(flood, 0, N)": 9, "flood and fire": 0.05, "if(flood or fire, N, 0)": 5.5, "year": 2.25,
		"if(year == 1, 4, if(year == 2, 8, 20))": 13, "regime == 2": 0.25, "seasons": 1.5, "sizes[2 * year + 1]": 37,
		"if(N > 5 and flood, 1, 0)": 0.1, "lag(flood, 2, 0)": 0.1,
		"if(binomial(1, 0.1), 0, N)": 9, "sum(bernoulli([sizes, sizes, sizes, sizes] * 0 + 0.01)) > 0": 1 - math.Pow(0.99, 28),
	} {
		p, got := lower(t, scenario+text, model.Options{Mean: true}), []float64{0}
		p.Graph.Func([]graph.ID{p.Stages[0].Input}, []graph.ID{p.Stages[0].Next}).Eval([]float64{10}, got)
		studytest.Near(t, text, got[0], want, 1e-12*want)
	}
}

func TestFreeParametersAndLags(t *testing.T) {
	p := lower(t, "parameters: {a: 3, b: a^2}\nstages: {N: 2 * a}\nvariables: {idle: 'lag(N, 5, 0)'}\nnext: {N: 'b * lag(N, 2, N + 1)'}",
		model.Options{Mean: true, Free: []string{"a"}})
	state, g, a := p.State(), p.Graph, p.Free[0]
	if len(state) != 3 || a.Value != 3 {
		t.Fatalf("the state is %v and a is %v", state, a.Value)
	}
	got := make([]float64, 2)
	g.Func([]graph.ID{a.ID, state[2].Input}, []graph.ID{g.Derive(state[0].Next, a.ID), state[2].Start}).Eval([]float64{4, 10}, got)
	if got[0] != 2*4*10 || got[1] != 2*4+1 {
		t.Errorf("the slope and the lag's start are %v", got)
	}
}
