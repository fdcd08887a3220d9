package evolution_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"example.com/redd/internal/study/studytest"
)

type want = studytest.Results

const invade = "\nanalysis: {invasion: {resident: wild}}\n"

func TestInvasion(t *testing.T) {
	const ricker = "parameters: {r: %v, K: 100}\nstages: {N: 100}\nnext: {N: N * exp(r * (1 - N / K))}\ncases: {wild: {}, mutant: {r: 1, K: 125}}" + invade
	// The logistic 2-cycle at r = 3.2 has x₁ + x₂ = (r + 1)/r and x₁x₂ = (r + 1)/r².
	sum, product := 4.2/3.2, 4.2/3.2/3.2
	for name, c := range map[string]struct {
		text string
		want want
	}{
		"Ricker": {fmt.Sprintf(ricker, 0.5), want{"invasion.lambda": math.Exp(0.2), "invasion.reverse": math.Exp(-0.125), "invasion.invades": 1}},
		// The mean of N on any Ricker orbit is K. It starts exactly on the unstable equilibrium.
		"Ricker cycle":   {fmt.Sprintf(ricker, 2.6), want{"invasion.lambda": math.Exp(0.2)}},
		"resident fails": {"parameters: {r: 0.5}\nstages: {N: 1}\nnext: {N: r * N / (1 + N)}\ncases: {wild: {}, mutant: {r: 2}}" + invade, want{"invasion.lambda": "dies out", "invasion.reverse": 0.25}},
		"logistic cycle": {"parameters: {r: 3.2, c: 1}\nstages: {x: 0.1}\nnext: {x: r * x * (1 - c * x)}\ncases: {wild: {}, mutant: {r: 2, c: 0.7}}" + invade, want{
			"invasion.lambda": 2 * math.Sqrt(1-0.7*sum+0.49*product), "invasion.at_equilibrium": 2 * (1 - 0.7*2.2/3.2)}},
		"negative rate": {"parameters: {c: 1}\nstages: {x: 0.1}\nnext: {x: 2 * x * (1 - c * x)}\ncases: {wild: {}, mutant: {c: 3}}" + invade, want{"invasion.lambda": "x->x is -1"}},
		"below an Allee threshold": {"parameters: {a: 3}\nstages: {N: 0.1}\nnext: {N: a * N^2 / (2 + N^2)}\ncases: {wild: {}, mutant: {a: 3.3}}" + invade, want{
			"invasion.lambda": 1.1}},
		"not a product": {"parameters: {K: 2}\nstages: {N: 1}\nnext: {N: K * (1 - exp(-N))}\ncases: {wild: {}, mutant: {K: 3}}" + invade, want{"invasion.lambda": 1.5}},
		"delayed density": {"parameters: {K: 100}\nstages: {N: 10}\nnext: {N: 'N * exp(0.3 * (1 - lag(N / K, 2, 0)))'}\ncases: {wild: {}, mutant: {K: 200}}" + invade, want{
			"invasion.lambda": math.Exp(0.15)}},
		"two stages with next": {"parameters: {f: 5, s: 0.4}\nstages: {j: 1, a: 1}\nnext: {j: 0.7 * j + f * a * exp(-0.01 * (j + a)), a: 0.1 * j + s * a}\ncases: {wild: {}, mutant: {f: 6, s: 0.3}}" + invade, want{
			"invasion.lambda": 0.5 + math.Sqrt(0.256)}},
		"a quota is shared": {"parameters: {r: 3}\nstages: {N: 1}\nmatrix: [[r / (1 + N)]]\nremovals: {N: 0.1}\ncases: {wild: {}, mutant: {r: 3.3}}" + invade, want{"invasion.lambda": 1.1}},
		// N = 1 solves N = N/(1 + N) + 0.5.
		"a stocked resident": {"parameters: {r: 1}\nstages: {N: 3}\nmatrix: [[r / (1 + N)]]\nadditions: {N: 0.5}\ncases: {wild: {}, mutant: {r: 1.5}}" + invade, want{
			"invasion.lambda": 0.75, "invasion.relative": 1.5, "invasion.invades": 0}},
		"no density dependence": {"parameters: {r: 1.2}\nstages: {N: 1}\nmatrix: [[r]]\ncases: {wild: {}, mutant: {r: 1.08}}" + invade, want{
			"invasion.lambda": 1.08, "invasion.relative": 0.9, "invasion.invades": 0}},
		"unbounded resident": {"parameters: {s: 1.1}\nstages: {N: 1}\nmatrix: [[s + exp(-N)]]\ncases: {wild: {}, mutant: {s: 1.21}}" + invade, want{
			"invasion.lambda": "grows without bound", "invasion.relative": 1.1}},
		"shared crowding": {"parameters: {w: 1}\nstages: {N: 1}\nvariables: {shade: w * N}\nmatrix: [[3 / (1 + shade)]]\ncases: {wild: {}, mutant: {w: 5}}\nanalysis: {invasion: {resident: wild, shared: shade}}", want{
			"invasion.lambda": 1, "invasion.invades": 0}},
		"two species":  {hostAndParasite + invade, want{"invasion.lambda": "option stages"}},
		"the parasite": {hostAndParasite + "\nanalysis: {invasion: {resident: wild, stages: P}}", want{"invasion.lambda": 1.2}},
		"time":         {"parameters: {r: 2}\nstages: {N: 1}\nmatrix: [[r / (1 + N + t)]]\ncases: {wild: {}, mutant: {r: 3}}" + invade, want{"invasion.lambda": "changes with t"}},
	} {
		t.Run(name, func(t *testing.T) { c.want.Check(t, studytest.Run(t, c.text), "mutant", 1e-9) })
	}
}

const hostAndParasite = `parameters: {c: 2.5}
stages: {H: 0.4, P: 0.1}
next: {H: 2 * H * (1 - H) - H * P, P: c * H * P}
cases: {wild: {}, mutant: {c: 3}}`

// For the logistic map at r = 4 the density is arcsine, so the mean of log(1 − cx) is 2 log((1 + √(1 − c))/2).
func TestInvasionOfChaos(t *testing.T) {
	run := studytest.Run(t, "parameters: {r: 3.9999999, c: 1}\nstages: {x: 0.1}\nnext: {x: r * x * (1 - c * x)}\ncases: {wild: {}, mutant: {r: 2, c: 0.75}}"+invade)
	v := studytest.Value(t, run, "mutant", "invasion.lambda")
	studytest.Near(t, "λ", v.Value, 2*0.75*0.75, 4*v.SE)
	studytest.Near(t, "its error", v.SE, 0.005, 0.0049)
}

// A rare mutant that is simulated beside the resident must grow as the analysis says.
func TestInvasionMatchesSimulation(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 4))
	for range 20 {
		f, s := 5+40*rng.Float64(), 0.5*rng.Float64()
		parameters := fmt.Sprintf("parameters: {f: %v, s: %v, f2: %v, s2: %v}\n", f, s, f*(0.9+0.2*rng.Float64()), s*(0.9+0.2*rng.Float64()))
		analysed := studytest.Run(t, parameters+`stages: {j: 1, a: 1}
matrix: [[0.2, f * exp(-j - a)], [0.3, s]]
cases: {wild: {}, mutant: {f: f2, s: s2}}`+invade)
		simulated := studytest.Run(t, parameters+`stages: {j: 1, a: 1, j2: 1, a2: 1}
matrix: [[0.2, f * exp(-j - a), 0, 0], [0.3, s, 0, 0], [0, 0, 0.2, f2 * exp(-j - a)], [0, 0, 0.3, s2]]
simulation: {steps: 6000}
metrics: {rate: {growth: j2 + a2, from: 1001}}`)
		v := studytest.Value(t, analysed, "mutant", "invasion.lambda")
		studytest.Near(t, parameters+v.Text, math.Log(v.Value), studytest.Metric(t, simulated, "", "rate").Mean, 3e-4+4*v.SE)
	}
}

func TestEvolution(t *testing.T) {
	for name, c := range map[string]struct {
		model, options string
		want           want
	}{
		"Ricker": {"next: {N: N * exp(z - z^2 * 0.8 - N)}", "from: 0, to: 2", want{"evolution.trait": 0.625, "evolution.total": 0.3125}},
		// The mean of N on the cycle is the same function of z as the equilibrium.
		"a cycling resident":       {"next: {N: N * exp(2.3 - (z - 0.777)^2 - N)}", "from: 0, to: 2", want{"evolution.trait": 0.777, "evolution.total": 2.3}},
		"upper end":                {"next: {N: (2 + sqrt(z)) * N / (1 + N)}", "from: 0, to: 3", want{"evolution.trait": 3, "evolution.boundary": 1, "evolution.convergent": 1}},
		"an end with zero slope":   {"next: {N: (3 - z^2) * N / (1 + N)}", "from: 0, to: 1", want{"evolution.trait": 0, "evolution.convergent": 1}},
		"the better of two ends":   {"next: {N: (2 + (z - 0.6)^2) * N / (1 + N)}", "from: 0, to: 1", want{"evolution.trait": 0, "evolution.points": 3, "evolution.point[3].uninvadable": 0, "evolution.point[2].convergent": 0}},
		"the better of two peaks":  {"next: {N: '(2 + max(0.5 - 9 * (z - 0.2)^2, 1 - 9 * (z - 0.813)^2)) * N / (1 + N)'}", "from: 0, to: 1", want{"evolution.trait": 0.813}},
		"a kink":                   {"next: {N: '(2 + min(z, 1 - 2 * z)) * N / (1 + N)'}", "from: 0, to: 1", want{"evolution.trait": 1.0 / 3}},
		"a threshold":              {"next: {N: 'if(z > 0.333, 4 - z, 2) * N / (1 + N)'}", "from: 0, to: 1", want{"evolution.trait": 0.333}},
		"a narrow viable range":    {"next: {N: N * exp(1e-6 - (z - 0.555)^2 - N)}", "from: 0, to: 1", want{"evolution.trait": 0.555}},
		"rates that turn negative": {"next: {N: 12 * z * (1 - z) * N / (1 + N)}", "from: -1, to: 2.2", want{"evolution.trait": 0.5, "evolution.total": 2}},
		"a wide range":             {"next: {N: 1e3 * z * exp(-100 * z) * N / (1 + N)}", "from: 1e-4, to: 1e3", want{"evolution.trait": 0.01}},
		"through a lag":            {"next: {N: 'N * exp(0.2 - lag(N * (1 + (z - 0.3)^2), 1, 0))'}", "from: 0, to: 1", want{"evolution.trait": 0.3}},
		"no density dependence":    {"matrix: [[2 * z * (1 - z)]]", "from: 0, to: 0.9", want{"evolution.trait": 0.5, "evolution.lambda": 0.5, "evolution.total": "no density dependence"}},
		"neutral":                  {"next: {N: N * exp(z * (1 - N))}", "from: 0.1, to: 1.5", want{"evolution.trait": "neutral"}},
		"nobody lives":             {"next: {N: z * N / (1 + N)}", "from: 0, to: 0.9", want{"evolution.trait": "dies out"}},
		// Fitness is (y − x)(y − 2x) in logs: x = 0 attracts, and is a minimum.
		"branching": {"next: {N: N * exp(1 - N + (z - others) * (z - 2 * others))}", "from: -1, to: 1.1, shared: others", want{
			"evolution.trait": "branching", "evolution.point[1].trait": 0, "evolution.point[1].branching": 1}},
		"uninvadable but never reached": {"next: {N: N * exp(1 - N - (z - others) * (z - 2 * others))}", "from: -1, to: 1.1, shared: others", want{
			"evolution.point[2].trait": 0, "evolution.point[2].uninvadable": 1, "evolution.point[2].convergent": 0, "evolution.trait": 1.1}},
		// Taking more always pays the taker, until the population is below its Allee threshold.
		"selection for extinction": {"next: {N: (3 - others) * exp(z - others) * N^2 / (1 + N^2)}", "from: 0, to: 2.03, shared: others", want{"evolution.trait": "selection leads past"}},
	} {
		t.Run(name, func(t *testing.T) {
			text := "parameters: {z: 0.9, others: z}\nstages: {N: 1}\n" + c.model + "\nanalysis: {evolution: {trait: z, " + c.options + "}}"
			c.want.Check(t, studytest.Run(t, text), "", 1e-8)
		})
	}
}

// With one density index, evolution maximises f/(1 − s). For f = F (1 − (s/m)²) that is at s = 1 − √(1 − m²).
func TestEvolutionMaximisesTheDensityIndex(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 5))
	for range 10 {
		m, scale := 0.3+0.6*rng.Float64(), math.Pow(10, 12*rng.Float64()-3)
		run := studytest.Run(t, fmt.Sprintf(`
parameters: {s: [0.7, 0.2], m: %v, f: '6 * (1 - (s[2] / m)^2)'}
stages: {j: 10, a: 1}
matrix: [['s[1]', f / (1 + (%v * j + a) / %v)], [0.1, 's[2]']]
analysis: {evolution: {trait: 's[2]', from: 0, to: m}}`, m, rng.Float64(), scale))
		want{"evolution.trait": 1 - math.Sqrt(1-m*m), "evolution.convergent": 1}.Check(t, run, "", 1e-9)
	}
}

func TestMistakes(t *testing.T) {
	const model = "parameters: {size: 1, v: [1, 2]}\nstages: {N: 1}\nmatrix: [[size * sum(v) / (1 + N)]]\nanalysis: "
	for options, words := range map[string]string{
		"{evolution: {trait: sise, from: 0, to: 1}}":               `"size"`,
		"{evolution: {trait: N, from: 0, to: 1}}":                  "N",
		"{evolution: {trait: v, from: 0, to: 1}}":                  "v[1]",
		"{evolution: {trait: size, from: 1, to: 1}}":               "to must be above from",
		"{evolution: {trait: size, from: 0, to: 1, shared: size}}": "cannot be shared",
		"{invasion: {resident: wild}}":                             "under cases",
		"{invasion: {resident: default, shared: shade}}":           "shade",
	} {
		studytest.Fails(t, model+options, "test.yaml:4:", words)
	}
}
