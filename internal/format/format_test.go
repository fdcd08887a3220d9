package format

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

func TestNumbers(t *testing.T) {
	nan := math.NaN()
	for i, c := range []struct{ got, want string }{
		{Number(2026.85), "2,027"},
		{Number(463.592), "464"},
		{Number(-123456789), "-123,456,789"},
		{Number(-123), "-123"},
		{Number(1.02544), "1.025"},
		{Number(0.99996), "1.000"},
		{Number(99.996), "100.0"},
		{Number(1), "1"},
		{Number(0.1 + 0.2), "0.3"},
		{Number(math.Copysign(0, -1)), "0"},
		{Number(0.000123456), "0.0001235"},
		{Number(1.23456e-9), "1.235e-9"},
		{Number(2e100), "2e100"},
		{Number(math.MaxFloat64), "1.798e308"},
		{Number(nan), "–"},
		{Number(math.Inf(-1)), "-∞"},
		{Precise(1.02544133), "1.02544"},
		{Precise(12345678.9), "12,345,679"},
		{Setting(2017), "2017"},
		{Setting(200000), "200,000"},
		{Setting(3.5699456), "3.5699456"},
		{Setting(0.1 * 3), "0.3"},
		{Count(10000), "10,000"},
		{Fixed(-0.001, 2), "0.00"},
		{Complex(complex(-0.5, -0.25)), "-0.5 - 0.25i"},
		{Complex(complex(0, 1)), "0 + 1i"},
		{Complex(2), "2"},
		{Percent(0.402102), "40.2%"},
		{Percent(0), "0%"},
		{Percent(1), "100%"},
		{Percent(0.99996), "99.996%"},
		{Percent(0.000312), "0.031%"},
		{Percent(-0.25), "-25.0%"},
		{Percent(nan), "–"},
		{Range("1", "2"), "1–2"},
		{Range("-1", "2"), "-1 to 2"},
		{WithError(2026.85, 5.31), "2,026.8 ± 5.3"},
		{WithError(113616, 234.5), "113,616 ± 234"},
		{WithError(1.5, 0), "1.5"},
		{WithError(1.5, nan), "1.5"},
		{WithError(nan, 1), "–"},
		{WithError(3e20, 1.26e19), "3e20 ± 1.3e19"},
		{Probability(0.0122, 10000, true), "1.22% ± 0.11%"},
		{Probability(0.5, 101, false), "0.500 ± 0.050"},
		{Probability(0, 10000, true), "< 0.03%"},
		{Probability(1, 10000, true), "> 99.97%"},
		{Probability(0, 10, false), "< 0.26"},
		{Probability(0, 1, true), "< 95%"},
		{Probability(nan, 0, true), "–"},
	} {
		if c.got != c.want {
			t.Errorf("row %d: got %q, want %q", i, c.got, c.want)
		}
	}
}

func TestBoundIsTrueAndTight(t *testing.T) {
	for n := int64(1); n < 1e9; n += 1 + n/3 {
		bound, err := strconv.ParseFloat(strings.TrimPrefix(Probability(0, n, false), "< "), 64)
		if err != nil {
			t.Fatal(err)
		}
		chanceOfNone := func(p float64) float64 { return math.Pow(1-p, float64(n)) }
		if chanceOfNone(bound) > 0.05+1e-12 || chanceOfNone(bound/1.1) < 0.05 {
			t.Errorf("n = %d: %g is not the 95%% bound", n, bound)
		}
	}
}

func TestClean(t *testing.T) {
	got := Clean("放流\x1b[2J\n\u009b\u202e\xff!")
	if want := "放流\ufffd[2J \ufffd\ufffd\ufffd!"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestCSVCell(t *testing.T) {
	for _, s := range []string{"=1+1", "+A1", "-1+2", "@SUM(A1)", " \t=1", "＝1", "-Inf", "\ufeff=1"} {
		if got := CSVCell(s); got != "'"+s {
			t.Errorf("%q stays live as %q", s, got)
		}
	}
	for _, s := range []string{"", "feedback", "-1.5e-3", "-1,234", "-25.0%", "a=b", "< 0.03%", Dash} {
		if got := CSVCell(s); got != s {
			t.Errorf("%q became %q", s, got)
		}
	}
}
