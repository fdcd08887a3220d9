// Package format writes numbers and users' text for people to read. It is a leaf, so that an
// analysis can fill a table without importing the report.
package format

import (
	"math"
	"strconv"
	"strings"
)

// Dash stands for an undefined value.
const Dash = "–"

// Numbers outside these sizes are written with an exponent.
const (
	smallestPlain = 1e-4
	largestPlain  = 1e12
)

// Number writes x with thousands separators: whole from 100 up, and to four significant digits
// below that. Trailing zeros go only if nothing was rounded, so "1" is exact and "1.000" is not.
func Number(x float64) string {
	if a := math.Abs(x); a >= 100 && a < largestPlain {
		return Fixed(x, 0)
	}
	return Digits(x, 4)
}

// Precise writes x to six significant digits, for results without Monte Carlo error, such as eigenvalues.
func Precise(x float64) string { return Digits(x, 6) }

// Setting writes a value that the user chose, such as a swept parameter, without rounding it visibly.
// It has no separators below 10,000, so that a year looks like one.
func Setting(x float64) string {
	s := Digits(x, 12)
	if math.Abs(x) < 1e4 {
		return strings.ReplaceAll(s, ",", "")
	}
	return s
}

// Count writes n with thousands separators.
func Count[N int | int64](n N) string { return group(strconv.FormatInt(int64(n), 10)) }

// Digits writes x to n significant digits, or to the nearest whole number if that has more.
func Digits(x float64, n int) string {
	if s, ok := special(x); ok {
		return s
	}
	if x == 0 {
		return "0"
	}
	mantissa, exponent := scientific(x, n)
	rounded, _ := strconv.ParseFloat(mantissa+"e"+strconv.Itoa(exponent), 64)
	tidy := func(s string) string { return s }
	if n >= 12 || math.Abs(rounded-x) <= 1e-13*math.Abs(x) {
		tidy = trimZeros
	}
	if a := math.Abs(rounded); a < smallestPlain || a >= largestPlain {
		return tidy(mantissa) + "e" + strconv.Itoa(exponent)
	}
	return tidy(Fixed(x, max(0, n-1-exponent)))
}

// Fixed writes x with the given number of decimals and thousands separators.
func Fixed(x float64, decimals int) string {
	if s, ok := special(x); ok {
		return s
	}
	s := strconv.FormatFloat(x, 'f', decimals, 64)
	if strings.Trim(s, "-0.") == "" {
		s = strings.TrimPrefix(s, "-")
	}
	return group(s)
}

// Complex writes z as a + bi with Precise parts, or as a real number if it is one.
func Complex(z complex128) string {
	re, im := real(z), imag(z)
	switch {
	case math.IsNaN(re) || math.IsNaN(im):
		return Dash
	case im == 0:
		return Precise(re)
	case im < 0:
		return Precise(re) + " - " + Precise(-im) + "i"
	}
	return Precise(re) + " + " + Precise(im) + "i"
}

// Percent writes the share x as a percentage with one decimal, and with more where one decimal
// would make it look like none or all.
func Percent(x float64) string {
	if s, ok := special(x); ok {
		return s
	}
	p := 100 * x
	switch a := math.Abs(p); {
	case a < 1 || a >= 1000:
		return Digits(p, 2) + "%"
	case a == 100:
		return Fixed(p, 0) + "%"
	case a > 99.9 && a < 100:
		return Fixed(p, decimalsFor(100-a, 1)) + "%"
	}
	return Fixed(p, 1) + "%"
}

// Range joins the written ends of an interval, with "to" where a dash would be taken for a minus.
func Range(low, high string) string {
	if strings.ContainsAny(low+high, "-"+Dash) {
		return low + " to " + high
	}
	return low + "–" + high
}

func special(x float64) (string, bool) {
	switch {
	case math.IsNaN(x):
		return Dash, true
	case math.IsInf(x, 1):
		return "∞", true
	case math.IsInf(x, -1):
		return "-∞", true
	}
	return "", false
}

// scientific rounds x to n significant digits. The exponent is that of the rounded number.
func scientific(x float64, n int) (mantissa string, exponent int) {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', n-1, 64), "e")
	exponent, _ = strconv.Atoi(power)
	return mantissa, exponent
}

// decimalsFor returns how many decimals show n significant digits of x.
func decimalsFor(x float64, n int) int {
	_, exponent := scientific(x, n)
	return max(0, n-1-exponent)
}

func trimZeros(s string) string {
	if !strings.Contains(s, ".") {
		return s
	}
	return strings.TrimSuffix(strings.TrimRight(s, "0"), ".")
}

// group puts thousands separators into a plain decimal number.
func group(s string) string {
	end := strings.IndexByte(s, '.')
	if end < 0 {
		end = len(s)
	}
	for i := end - 3; i > 0 && s[i-1] != '-'; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}
