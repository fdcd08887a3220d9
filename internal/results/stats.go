package results

import "slices"

// Levels are the probabilities of the reported quantiles.
var Levels = [7]float64{0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975}

// Statistics names the numbers in a Stats, in the order of the result columns.
var Statistics = []string{"n", "mean", "se", "sd", "min", "p2_5", "p5", "p25", "p50", "p75", "p95", "p97_5", "max"}

// Stats summarises the defined values of one quantity over the replicates.
type Stats struct {
	N                      int64
	Mean, SE, SD, Min, Max float64
	Quantiles              [7]float64 // at Levels
}

// Values returns the numbers in the order of Statistics.
func (s Stats) Values() [13]float64 {
	q := s.Quantiles
	return [13]float64{float64(s.N), s.Mean, s.SE, s.SD, s.Min, q[0], q[1], q[2], q[3], q[4], q[5], q[6], s.Max}
}

// Get returns the statistic with the given name, which must be one of Statistics.
func (s Stats) Get(name string) float64 {
	return s.Values()[slices.Index(Statistics, name)]
}
