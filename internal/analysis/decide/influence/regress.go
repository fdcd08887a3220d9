package influence

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// The ranks of a metric are regressed on a polynomial in the rank of each parameter. Ranks make the
// result the same on any scale, and keep one huge replicate from deciding it. The straight-line terms
// give the usual partial rank correlation, and the curved ones catch what that misses, such as a
// best value in the middle of a parameter's range.

// figure is a result with its standard error.
type figure struct{ value, se float64 }

// effect is what one parameter does to one metric.
type effect struct {
	// tied says that the parameters before it determine its ranks, so that it has no figures.
	tied        bool
	share, prcc figure
	clear       bool // its share is more than chance explains
	// rise and fall are the most that its fitted curve goes up and down as the parameter grows.
	rise, fall float64
}

// fit is the regression of one metric.
type fit struct {
	explained figure
	effects   []effect // by parameter
}

// spare is the fewest replicates beyond one for each parameter.
const spare = 10

// ranks returns the ranks of some values, spread from −1 to 1. Equal values share their mean rank.
func ranks(values []float64) []float64 {
	n := len(values)
	order, out := make([]int, n), make([]float64, n)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	for from, to := 0, 1; from < n; to++ {
		if to == n || values[order[to]] != values[order[from]] {
			for _, i := range order[from:to] {
				out[i] = float64(from+to-n) / float64(n)
			}
			from = to
		}
	}
	return out
}

// degreeFor returns the degree of the polynomials, which leaves ten replicates for each term.
func degreeFor(parameters, replicates int) int {
	const highest, mostTerms = 4, 120
	return max(1, min(highest, replicates/(10*parameters), mostTerms/parameters))
}

// design is the layout of a regression's columns: a constant, the straight-line term of every
// parameter, the terms of each higher degree in the same order, and last the metrics.
type design struct {
	parameters, terms int
	// kept lists the terms that those before them do not determine. The first straight of them are
	// the constant and the straight-line terms.
	kept     []int
	straight int
	levels   [][]float64 // by parameter, some of its ranks in rising order
}

func (d *design) owner(term int) int { return (term - 1) % d.parameters }

// regress fits each metric. The columns are by replicate, and hold no NaN.
func regress(parameters, metrics [][]float64) []fit {
	const groups = 20 // of replicates, each left out in turn for the jackknife's standard errors
	n, k := len(metrics[0]), len(parameters)
	d := &design{parameters: k, terms: 1 + k*degreeFor(k, n)}
	var ranked [][]float64
	for _, column := range slices.Concat(parameters, metrics) {
		ranked = append(ranked, ranks(column))
	}
	for _, column := range ranked[:k] {
		d.levels = append(d.levels, levelsOf(column))
	}
	parts, whole := make([]*mat.SymDense, min(groups, n)), mat.NewSymDense(d.terms+len(metrics), nil)
	for g := range parts {
		parts[g] = d.products(ranked, g, len(parts))
		whole.AddSym(whole, parts[g])
	}
	d.keep(whole)
	fits := d.solve(whole)
	without := make([][]fit, len(parts))
	for g, part := range parts {
		part.ScaleSym(-1, part)
		part.AddSym(whole, part)
		without[g] = d.solve(part)
	}
	for m := range fits {
		jackknife := func(of func(*fit) *figure) {
			values := make([]float64, len(without))
			for g := range without {
				values[g] = of(&without[g][m]).value
			}
			of(&fits[m]).se = stat.StdDev(values, nil) * float64(len(values)-1) / math.Sqrt(float64(len(values)))
		}
		jackknife(func(f *fit) *figure { return &f.explained })
		fits[m].explained.value = max(0, fits[m].explained.value)
		for i := range k {
			jackknife(func(f *fit) *figure { return &f.effects[i].share })
			jackknife(func(f *fit) *figure { return &f.effects[i].prcc })
			fits[m].effects[i].share.value = min(max(0, fits[m].effects[i].share.value), 1)
		}
	}
	return fits
}

func levelsOf(ranks []float64) []float64 {
	const parts = 40
	sorted, levels := slices.Sorted(slices.Values(ranks)), make([]float64, parts+1)
	for i := range levels {
		levels[i] = sorted[i*(len(sorted)-1)/parts]
	}
	return levels
}

// expand sets a parameter's terms in a row, at the rank x. They are Legendre's polynomials, which are
// all but orthogonal over ranks.
func (d *design) expand(row []float64, parameter int, x float64) {
	before, now := 1.0, x
	for term, degree := 1+parameter, 1.0; term < d.terms; term, degree = term+d.parameters, degree+1 {
		row[term], before, now = now, now, ((2*degree+1)*x*now-degree*before)/(degree+1)
	}
}

// swing returns the largest rise and fall of a parameter's curve, whose coefficients are at the given places.
func (d *design) swing(parameter int, coefficients *mat.VecDense, places []int) (rise, fall float64) {
	row, lowest, highest := make([]float64, d.terms), math.Inf(1), math.Inf(-1)
	for _, x := range d.levels[parameter] {
		d.expand(row, parameter, x)
		y := 0.0
		for _, place := range places {
			y += coefficients.AtVec(place) * row[d.kept[place]]
		}
		lowest, highest = min(lowest, y), max(highest, y)
		rise, fall = max(rise, y-lowest), max(fall, highest-y)
	}
	return rise, fall
}

// products sums the products of every two columns over replicates first, first + stride and so on.
func (d *design) products(ranked [][]float64, first, stride int) *mat.SymDense {
	k := d.parameters
	row := make([]float64, d.terms+len(ranked)-k)
	sum, vector := mat.NewSymDense(len(row), nil), mat.NewVecDense(len(row), row)
	for r := first; r < len(ranked[0]); r += stride {
		row[0] = 1
		for i, column := range ranked[:k] {
			d.expand(row, i, column[r])
		}
		for m, column := range ranked[k:] {
			row[d.terms+m] = column[r]
		}
		sum.SymRankOne(sum, 1, vector)
	}
	return sum
}

// keep chooses the terms, by a Cholesky factorisation that skips each one with nothing left of it.
// A parameter with two values has no curved terms, and one that copies another has none at all.
func (d *design) keep(products *mat.SymDense) {
	const nothing = 1e-9
	var factor [][]float64
	for term := range d.terms {
		if term > d.parameters && !slices.Contains(d.kept, 1+d.owner(term)) {
			continue
		}
		row := make([]float64, 0, len(d.kept)+1)
		for i, other := range d.kept {
			row = append(row, (products.At(term, other)-floats.Dot(row, factor[i][:i]))/factor[i][i])
		}
		if left := products.At(term, term) - floats.Dot(row, row); left > nothing*products.At(0, 0) {
			factor, d.kept = append(factor, append(row, math.Sqrt(left))), append(d.kept, term)
		}
		if term <= d.parameters {
			d.straight = len(d.kept)
		}
	}
}

// solve fits every metric from the sums of products. Its shares are corrected for what a term
// explains by chance, and so may be a little below 0.
func (d *design) solve(products *mat.SymDense) []fit {
	const rounding, falseAlarm = 1e-10, 0.05
	curves, okCurves := newLeastSquares(products, d.kept)
	lines, okLines := newLeastSquares(products, d.kept[:d.straight])
	places := make([][]int, d.parameters)
	for place, term := range d.kept[1:] {
		places[d.owner(term)] = append(places[d.owner(term)], place+1)
	}
	n, unknown := products.At(0, 0), figure{math.NaN(), math.NaN()}
	freedom := n - float64(len(d.kept))
	fits := make([]fit, products.SymmetricDim()-d.terms)
	for m := range fits {
		f, column := &fits[m], d.terms+m
		*f = fit{unknown, slices.Repeat([]effect{{share: unknown, prcc: unknown}}, d.parameters)}
		total := products.At(column, column) - products.At(0, column)*products.At(0, column)/n
		if !okCurves || !okLines || total < rounding*n {
			continue
		}
		coefficients, residual := curves.of(column)
		slopes, straightResidual := lines.of(column)
		noise := max(residual, rounding*total) / freedom
		f.explained.value = 1 - residual/freedom*(n-1)/total
		for i, own := range places {
			e := &f.effects[i]
			if e.tied = len(own) == 0; e.tied {
				continue
			}
			loss, straightLoss, count := curves.loss(coefficients, own), lines.loss(slopes, own[:1]), float64(len(own))
			e.share.value, e.prcc.value = (loss-count*residual/freedom)/total, 0
			if straightLoss > rounding*total {
				e.prcc.value = math.Copysign(math.Sqrt(straightLoss/(straightLoss+straightResidual)), slopes.AtVec(own[0]))
			}
			e.clear = loss > 0 && distuv.F{D1: count, D2: freedom}.Survival(loss/count/noise) < falseAlarm/float64(d.parameters)
			e.rise, e.fall = d.swing(i, coefficients, own)
		}
	}
	return fits
}
