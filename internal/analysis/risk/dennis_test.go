package risk

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"
)

var coverageSeries = flag.Int("coverage", 0, "measure coverage with this many series for each setting")

func near(t *testing.T, name string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s = %.15g, want %.15g", name, got, want)
	}
}

// The values are scipy.stats.nct.cdf's.
func TestNoncentralT(t *testing.T) {
	for _, c := range [][4]float64{
		{1, 1, 0.5, 0.5927477364400293},
		{2.5, 5, 1, 0.8634436555970015},
		{0.3, 27, -1, 0.9025410584304076},
		{45, 9, 50, 0.26909347289578694},
		{-45, 9, -50, 1 - 0.26909347289578694},
		{70, 9, 50, 0.8678444679317154},
		{48, 200, 50, 0.21330416099829885},
		{900, 3, 1000, 0.29528820278423423},
		{30000, 1, 1000, 0.9734087723805841},
		{3, 2000, 2, 0.8409821184535782},
		{0, 4, 1, 0.15865525393145707},
	} {
		near(t, "distribution function", noncentralCDF(c[0], c[1], c[2]), c[3], 1e-10)
		near(t, "noncentrality", noncentrality(c[0], c[1], c[3]), c[2], 1e-8)
	}
}

// The values are from scipy.special.log_ndtr.
func TestPassageInTheTails(t *testing.T) {
	for _, c := range [][3]float64{
		{1, 0.5, -0.992335742408022},
		{-2, 3, -0.00632496783397735},
		{16, 17, -131.03188944712744},
		{3, 60, -6.554466893202931},
		{60, -40, -1000},
		{50, 50, -1254.13821395886},
		{8, 1000, -35.00534860069641},
	} {
		near(t, "log G", logPassage(c[0], c[1]), c[2], 1e-11)
	}
}

func TestTrendFromUnevenCounts(t *testing.T) {
	// Log changes 1, −1 and 2 over gaps 1, 4 and 3: μ = 1/4, and the squares are 9/16, 1 and 25/48.
	tr := FitTrend([]float64{0, 1, 5, 8}, []float64{1, math.E, 1, math.E * math.E})
	near(t, "mu", tr.Mu, 0.25, 1e-14)
	near(t, "sigma2", tr.Sigma2, (9.0/16+1+25.0/48)/3, 1e-14)
}

// The values are from testdata/reference.py.
func TestIntervalAtLargeNoncentrality(t *testing.T) {
	e := Trend{Mu: -0.3, Sigma2: 0.004, Intervals: 9, Span: 40}.Risk(3.5, 10, 0.95) // z √(T/t) = 65
	near(t, "risk", e.Value, 0.0067484884816065875, 1e-9)
	near(t, "lower", e.Lower, 8.15789249498627e-05, 1e-8)
	near(t, "upper", e.Upper, 0.2098278754481012, 1e-8)
	e = Trend{Mu: -0.02, Sigma2: 0.01, Intervals: 25, Span: 25}.Risk(8, 5, 0.95) // 79 and 81
	near(t, "tiny risk", e.Value, 2.017798935612548e-273, 1e-9)
	near(t, "its upper limit", e.Upper, 2.5311504682490326e-136, 1e-6)
}

func TestRiskIsAProbabilityInsideItsInterval(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	power := func(low, high float64) float64 { return math.Pow(10, low+(high-low)*rng.Float64()) }
	for range 1500 {
		q := 2 + int(power(-1, 3))
		tr := Trend{Mu: rng.NormFloat64() * power(-4, 0), Sigma2: power(-6, 1), Intervals: q, Span: float64(q) * power(-1, 1)}
		distance, horizon := power(-6, 1.5), power(-2, 5)
		e := tr.Risk(distance, horizon, 0.95)
		if !(e.Lower >= 0 && e.Lower <= e.Value && e.Value <= e.Upper && e.Upper <= 1) {
			t.Errorf("%+v, distance %g, by %g: %+v", tr, distance, horizon, e)
		}
		if ever := tr.eventualRisk(distance); e.Value > ever*(1+1e-6) {
			t.Errorf("%+v: the risk by %g is %g, but the risk ever is %g", tr, horizon, e.Value, ever)
		}
	}
}

type setting struct {
	mu, sigma2, distance, horizon float64
	counts                        int
	uneven                        bool
}

// coverage returns the true risk, and the shares of 95% intervals that cover μ, σ² and that risk.
func coverage(s setting, series int) (truth float64, covered [3]float64) {
	rng := rand.New(rand.NewPCG(2, 2))
	logTruth := logPassage(Trend{Mu: s.mu, Sigma2: s.sigma2}.scores(s.distance, s.horizon))
	times, counts := make([]float64, s.counts), make([]float64, s.counts)
	counts[0] = 1
	for range series {
		for i := 1; i < s.counts; i++ {
			gap := 1.0
			if s.uneven {
				gap += float64(rng.IntN(3))
			}
			times[i] = times[i-1] + gap
			counts[i] = counts[i-1] * math.Exp(s.mu*gap+math.Sqrt(s.sigma2*gap)*rng.NormFloat64())
		}
		tr := FitTrend(times, counts)
		truths := [3]float64{s.mu, s.sigma2, logTruth}
		for k, e := range []Estimate{tr.drift(0.95), tr.variance(0.95), tr.logRisk(s.distance, s.horizon, 0.95)} {
			if e.Lower <= truths[k] && truths[k] <= e.Upper {
				covered[k] += 1 / float64(series)
			}
		}
	}
	return math.Exp(logTruth), covered
}

func TestIntervalsCover(t *testing.T) {
	for _, s := range []setting{{-0.03, 0.02, 3, 100, 30, true}, {-0.02, 0.01, 8, 5, 26, false}} {
		_, covered := coverage(s, 1000)
		for k, name := range []string{"mu", "sigma2", "the risk"} {
			// Three standard errors of a share of 1,000.
			if math.Abs(covered[k]-0.95) > 0.021 {
				t.Errorf("%+v: the interval of %s covers %.3f", s, name, covered[k])
			}
		}
	}
}

// TestCoverageTable prints the table in docs/risk.md.
func TestCoverageTable(t *testing.T) {
	if *coverageSeries == 0 {
		t.Skip("a measurement; run with -coverage 10000")
	}
	for _, s := range []setting{
		{-0.03, 0.02, 3, 100, 5, false},
		{-0.03, 0.02, 3, 100, 30, false},
		{-0.03, 0.02, 3, 100, 30, true},
		{-0.1, 0.05, 2, 10, 15, false},
		{0, 0.01, 1.5, 100, 30, false},
		{0.05, 0.02, 2, 100, 30, false},
		{0.02, 0.1, 0.3, 20, 30, false},
		{0, 0.1, 0.1, 1, 30, false},
		{0, 0.1, 0.01, 0.1, 30, false},
		{-0.02, 0.01, 8, 20, 26, false},
		{-0.02, 0.01, 8, 5, 26, false},
	} {
		truth, covered := coverage(s, *coverageSeries)
		t.Logf("%+v: risk %.2g, covered %.3f", s, truth, covered)
	}
}
