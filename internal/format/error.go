package format

import "math"

// WithError writes "x ± se". The error has two significant digits, and x as many decimals as the error.
// An error that is zero or undefined is left out.
func WithError(x, se float64) string { return withError(x, se, "", Number(x)) }

// PercentWithError is WithError for a share that is shown as a percentage.
func PercentWithError(x, se float64) string { return withError(100*x, 100*se, "%", Percent(x)) }

func withError(x, se float64, unit, alone string) string {
	if _, undefined := special(x); undefined || !(se > 0) {
		return alone
	}
	if se < 1e-7 || max(se, math.Abs(x)) >= largestPlain {
		return alone + " ± " + Digits(se, 2) + unit
	}
	decimals := decimalsFor(se, 2)
	return Fixed(x, decimals) + unit + " ± " + Fixed(se, decimals) + unit
}

// Probability writes the share p of n independent replicates with its standard error. A simulation
// cannot show that something never or always happens, so 0 and 1 become exact one-sided 95% bounds,
// such as "< 0.03%".
func Probability(p float64, n int64, percent bool) string {
	if n < 1 || math.IsNaN(p) {
		return Dash
	}
	scale, unit, write := 1.0, "", WithError
	if percent {
		scale, unit, write = 100, "%", PercentWithError
	}
	if p > 0 && p < 1 {
		// The sample standard deviation over √n, as in the result tables.
		return write(p, math.Sqrt(p*(1-p)/float64(max(1, n-1))))
	}
	// The bound is rounded up, so that what is written stays true.
	bound := scale * Bound(n)
	decimals := decimalsFor(bound, 2)
	bound = math.Ceil(bound*math.Pow10(decimals)-1e-9) / math.Pow10(decimals)
	if p <= 0 {
		return "< " + trimZeros(Fixed(bound, decimals)) + unit
	}
	return "> " + trimZeros(Fixed(scale-bound, decimals)) + unit
}

// Bound returns the exact 95% upper bound on the probability of an event that was not seen in n
// replicates: the b for which (1 − b)^n = 0.05.
func Bound(n int64) float64 { return -math.Expm1(math.Log(0.05) / float64(n)) }
