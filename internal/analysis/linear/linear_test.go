package linear_test

import (
	"math"
	"strings"
	"testing"

	"example.com/redd/internal/study/studytest"
)

const declared = "\nanalysis: {linear: {}}\n"

func TestAwkwardModels(t *testing.T) {
	golden := (1 + math.Sqrt(5)) / 2
	for name, c := range map[string]struct {
		text string
		want studytest.Results
	}{
		"plain matrix": {"stages: {x: [1, 1]}\nmatrix: [[1, 2], [0.5, 0]]" + declared, studytest.Results{
			"lambda": golden, "sensitivity[x[2]->x[2]]": 1 / (golden*golden + 1), "elasticity[x[2]->x[2]]": 0,
			"R0": "which entries are births", "life_expectancy[x[1]]": "which entries are births", "eigenvalue[2].real": 1 - golden}},
		"births named": {"stages: {x: [1, 1]}\nmatrix: [[1, 2], [0.5, 0]]\nanalysis: {linear: {births: 'x[1..2] -> x[1]'}}", studytest.Results{
			"R0": 2, "life_expectancy[x[1]]": 1.5, "life_expectancy.variance[x[1]]": 0.25, "generation_time": math.Ln2 / math.Log(golden)}},
		"too few births named": {"stages: {x: [1, 1]}\nmatrix: [[1, 2], [0.5, 0]]\nanalysis: {linear: {births: 'x[2] -> all'}}", studytest.Results{
			"R0": "survival out of x[1] is 1.5"}},
		"immortal breeder": {"stages: {a: 1, b: 1, c: 1}\nsurvival: {a -> b: 0.5, b -> b: 1, c -> c: 0.5}\nfecundity: {b -> a: 4}" + declared, studytest.Results{
			"lambda": 2, "R0": "nobody dies in b", "generation_time": "nobody dies in b", "life_expectancy[a]": "nobody dies in b",
			"life_expectancy[c]": 2, "life_expectancy.variance[c]": 2, "generation_time.mean_age": 3}},
		"immortal after breeding": {"stages: {a: 1, b: 1}\nsurvival: {a -> b: 0.5, b -> b: 1}\nfecundity: {a -> a: 3}" + declared, studytest.Results{
			"R0": 3, "generation_time": 1, "life_expectancy[b]": "nobody dies", "reproductive_value[b]": 0, "irreducible": 0}},
		"two kinds of offspring": {"stages: {a: 1, b: 1}\nsurvival: {a -> b: 0.5, b -> b: 0.5}\nfecundity: {b -> a: 2, b -> b: 0.25}" + declared, studytest.Results{
			"R0": 2.5}},
		"worthless first stage": {"stages: {a: 1, b: 1, c: 1}\nmatrix: [[0.1, 0, 5], [0, 0, 8], [0, 0.5, 0]]" + declared, studytest.Results{
			"lambda": 2, "reproductive_value[a]": 0, "reproductive_value[b]": 1, "reproductive_value[c]": 4, "damping_ratio": 1}},
		"defective": {"stages: {a: 1, b: 1}\nmatrix: [[0.9, 0], [0.1, 0.9]]" + declared, studytest.Results{
			"lambda": 0.9, "eigenvalue[2].real": 0.9, "stable_stage[b]": 1, "sensitivity[a->b]": "repeated", "inertia": "repeated"}},
		"defective below λ": {"stages: {x: [1, 1, 1]}\nmatrix: [[2, 0, 0], [0.5, 0.5, 0], [0, 0.5, 0.5]]" + declared, studytest.Results{
			"damping_ratio": 4, "leading_coefficient": 13.0 / 9, "coefficient[2].real": "too few independent"}},
		"zero": {"stages: {a: 1, b: 0}\nsurvival: {a -> b: 0.5}" + declared, studytest.Results{
			"lambda": 0, "stable_stage[a]": "λ is 0", "R0": 0, "life_expectancy[a]": 1.5, "generation_time": "λ is 0", "reactivity": "λ is 0"}},
		"empty start": {"stages: {a: 0}\nmatrix: [[2]]" + declared, studytest.Results{
			"lambda": 2, "damping_ratio": "no second", "inertia": "zero", "inertia.upper": 1}},
		"negative entry": {"stages: {a: 1, b: 1}\nsigned: [a, b]\nmatrix: [[0, -1], [1, 0]]" + declared, studytest.Results{
			"lambda": "negative", "eigenvalue[1].imag": 1}},
		"undefined entry": {"stages: {a: 0, b: 0}\nmatrix: [[0, a / (a + b)], [1, 0]]" + declared, studytest.Results{
			"lambda": "undefined", "damping_ratio": "undefined"}},
		"density at the start":   {"stages: {n: 3}\nmatrix: [[8 / (1 + n)]]" + declared, studytest.Results{"lambda": 2}},
		"density at zero":        {"stages: {n: 3}\nnext: {n: 'n * exp(2 - lag(n, 2, 7))'}\nanalysis: {linear: {at: zero}}", studytest.Results{"lambda": math.Exp(2)}},
		"density at equilibrium": {"parameters: {f: 8}\nstages: {n: 3}\nmatrix: [[f / (1 + n)]]\nanalysis: {linear: {at: equilibrium}}", studytest.Results{"lambda": 1, "sensitivity[f]": 0.125}},
		"no equilibrium":         {"stages: {n: 3}\nmatrix: [[0.5 / (1 + n)]]\nanalysis: {linear: {at: equilibrium}}", studytest.Results{"lambda": "no stable equilibrium"}},
		"harvest by effort": {"parameters: {h: 0.25}\nstages: {n: 3}\nsurvival: [[0.5]]\nfecundity: [[1.5]]\nremovals: {n: h * n}\nadditions: {n: 10}" + declared, studytest.Results{
			"lambda": 1.5, "sensitivity[h]": -2, "life_expectancy[n]": 1.6, "R0": 1.8}},
		"harvest by quota": {"stages: {n: 3}\nmatrix: [[2]]\nremovals: {n: 1}" + declared, studytest.Results{"lambda": 2}},
		"written with next": {"stages: {a: 1, b: 1}\nnext: {a: a + 2 * b, b: a / 2}" + declared, studytest.Results{
			"lambda": golden, "reproductive_value[b]": 2 / golden}},
		"a seed bank with next": {"stages: {a: 1, bank: 1, tally: 0}\nmatrix: [[1]]\nadditions: {a: 2 * bank}\nnext: {bank: a / 2, tally: 3 * tally + a}" + declared, studytest.Results{
			"lambda": golden}},
		"births from a lag": {"stages: {a: 1}\nnext: {a: 'a / 2 + lag(a, 2, 1)'}" + declared, studytest.Results{"lambda": "cannot be read"}},
		"derived parameters": {"parameters: {m: 0.5, s: exp(-m), f: [2, 3], ages: 2, unused: 1}\nstages: {x: [1, 1]}\nmatrix: {'x[1] -> x[ages]': s, 'x[2] -> x[1]': 'f[2]'}" + declared, studytest.Results{
			"elasticity[s]": 0.5, "elasticity[m]": -0.25, "elasticity[f[2]]": 0.5, "elasticity[f[1]]": 0}},
		"continuous time":     {"stages: {n: 1}\nrates: {n: n}" + declared, studytest.Results{"lambda": "continuous time"}},
		"a parameter of zero": {"parameters: {p: 0}\nstages: {x: [1, 1]}\nmatrix: [[p, 4], [1, 0]]" + declared, studytest.Results{"sensitivity[p]": 0.5}},
		"a cycle of years": {"stages: {n: 1}\nmatrix: {by: 1 + t - 3 * floor(t / 3), choices: [[[1]], [[2]], [[4]]]}" + declared, studytest.Results{
			"stochastic_lambda": 2}},
		"a fatal year":  {"stages: {n: 1}\nenvironment: {e: bernoulli(0.9)}\nmatrix: [[2 * e]]" + declared, studytest.Results{"lambda": 1.8, "stochastic_growth": "minus infinity"}},
		"drawn numbers": {"stages: {n: 1}\nnext: {n: poisson(2 * n)}" + declared, studytest.Results{"lambda": 2, "stochastic_growth": "draws individuals"}},
	} {
		t.Run(name, func(t *testing.T) {
			c.want.Check(t, studytest.Run(t, c.text), "", 1e-10)
		})
	}
}

func TestSaysWhereTheMatrixIsTaken(t *testing.T) {
	run := studytest.Run(t, "stages: {n: 3}\nmatrix: [[8 / (1 + n)]]\nadditions: {n: 5}"+declared)
	for _, text := range []string{studytest.Value(t, run, "", "lambda").Text, strings.Join(run.Warnings, "")} {
		if !strings.Contains(text, "at the starting sizes") || !strings.Contains(text, "without fixed additions") {
			t.Errorf("got %q", text)
		}
	}
}

func TestMistakes(t *testing.T) {
	const plain = "stages: {egg: 1, adult: 1}\nmatrix: [[0, 2], [0.5, 0]]\n"
	studytest.Fails(t, plain+"analysis: {linear: {births: adlt -> egg}}", "test.yaml:3:", `no stage "adlt"`, `"adult"`)
	studytest.Fails(t, plain+"analysis: {linear: {births: egg}}", "takes arrows")
	studytest.Fails(t, plain+"analysis: {linear: {stages: [larva]}}", `no stage "larva"`)
	studytest.Fails(t, plain+"cases: {wet: {}, dry: {}}\nanalysis: {ltre: {reference: wett}}", `no case "wett"`, `"wet"`)
	studytest.Fails(t, "stages: {n: 1}\nfecundity: [[2]]\nanalysis: {linear: {births: n -> n}}", "declares its fecundity")
}

// λ = √(f s) for two ages, so the contributions are known in closed form.
func TestResponseExperimentKeepsThePolicy(t *testing.T) {
	run := studytest.Run(t, `
parameters: {f: 2, s: 0.5, k: 1}
stages: {a: 1, b: 1}
matrix: [[0, f * k], [s, 0]]
cases: {poor: {f: 1, s: 0.3}, usual: {}}
policies: {none: {}, fed: {k: 4}}
analysis: {ltre: {reference: usual}}`)
	lambda := math.Sqrt(6 * 0.4)
	studytest.Results{
		"ltre[b->a]": -4 * lambda / 12, "ltre[a->b]": -0.2 * lambda / 0.8, "ltre[a->a]": 0,
		"ltre.total": -lambda * (1.0/3 + 0.25), "ltre.difference": math.Sqrt(1.2) - 2,
	}.Check(t, run, "poor/fed", 1e-12)
	studytest.Results{"ltre.total": 0}.Check(t, run, "usual/fed", 0)
}

func TestStochasticGrowth(t *testing.T) {
	for name, c := range map[string]struct {
		text               string
		exact, approximate float64
	}{
		// The mean of exp(e) is exp(0.125), not the 1 of the mean draw.
		"curved entry":  {"stages: {n: 1}\nenvironment: {e: 'normal(0, 0.5)'}\nmatrix: [[exp(e)]]", 0, 0.125 - (math.Exp(0.25)-1)/2},
		"uncertain too": {"parameters: {r: 1}\nuncertainty: {r: 'uniform(1, 3)'}\nstages: {n: 1}\nnext: {n: 'r * n * lognormal(0, 0.01)'}", math.Ln2, math.Ln2},
		"persistent weather": {"stages: {n: 1}\nenvironment: {y: 'markov([[0.9, 0.3], [0.1, 0.7]], 2)'}\nmatrix: {by: y, choices: [[[1.2]], [[0.8]]]}",
			0.75*math.Log(1.2) + 0.25*math.Log(0.8), math.Log(1.1) - 0.03/1.21/2},
	} {
		run := studytest.Run(t, c.text+declared)
		for result, want := range map[string]float64{"stochastic_growth": c.exact, "stochastic_growth.tuljapurkar": c.approximate} {
			v := studytest.Value(t, run, "", result)
			studytest.Near(t, name+": "+result, v.Value, want, 4*v.SE)
			studytest.Near(t, name+": its error", v.SE, 0, 0.002)
		}
	}
}

// Both estimates meet the same weather, so where it varies little they must agree far more closely
// than either is known. The whole gain over the mean matrix is due to autocorrelation.
func TestApproximationFollowsAutocorrelation(t *testing.T) {
	run := studytest.Run(t, `
stages: {a: 1, b: 1}
environment: {e: {draw: 'normal(0, 0.05)', autocorrelation: 0.8}}
matrix: [[0.9 * (1 + e), 0.2], [0.2, 0.9 * (1 - e)]]`+declared)
	simulated, approximate := studytest.Value(t, run, "", "stochastic_growth"), studytest.Value(t, run, "", "stochastic_growth.tuljapurkar")
	studytest.Near(t, "the approximation", approximate.Value, simulated.Value, 2e-4)
	if gain := simulated.Value - math.Log(1.1); gain < 2e-3 {
		t.Errorf("runs of good years add only %g to the growth rate", gain)
	}
}
