// Package results holds what a run produces, in the form that is stored, printed, plotted and
// checked. NaN stands for an undefined value throughout; files and JSON show it as null.
package results

import (
	"strconv"
	"strings"
)

// Default names the case or policy of a scenario that declares none.
const Default = "default"

// Header describes a run before any of it is computed.
type Header struct {
	Name, Title, Description string
	// Scenario is the resolved scenario as YAML. It can be run as it stands.
	Scenario string
	// Data has a name and the first values of each thing that the model reads from a file.
	Data [][]string

	Cases, Policies []string
	Swept           []string    // the swept parameters
	Points          [][]float64 // their values at each sweep point; one empty point without a sweep

	Metrics  []Metric
	Columns  []Column // the management table; empty for one column per metric
	Recorded []string // the stages and variables summarised at every step; W[1] for an element

	Simulated      bool // false for a file that is only analysed
	Random         bool // false if no draw takes part
	LatinHypercube bool
	Continuous     bool
	Steps, BurnIn  int
	StepLength     float64 // 1 in discrete time
	Replicates     int
	Seed           uint64
	StreamsVersion int
}

// Metric describes one number measured on each replicate.
type Metric struct {
	Name       string
	Kind       string // mean, min, max, sum, sd, final, growth, ever or first
	Expression string // as the user wrote it
	From, To   int    // the steps it covers
	Percent    bool   // shown as a percentage
	// Probability is set if the metric is 0 or 1 in each replicate, so that its mean is a probability.
	Probability bool
}

// Column is one column of the management table.
type Column struct {
	Heading string
	Parts   []Part
}

// Part is a piece of a column's template: Text as it stands, or else a statistic of a metric.
type Part struct {
	Text      string
	Metric    int    // index into Header.Metrics
	Statistic string // one of Statistics; "" in a piece of text
}

// Key names one arm of a run: a case and a policy at a sweep point.
type Key struct {
	Case, Policy string
	Point        int // index into Header.Points
}

// Label returns k as expectations write it: case/policy/parameter=value.
func (h *Header) Label(k Key) string {
	parts := []string{k.Case, k.Policy}
	for i, name := range h.Swept {
		parts = append(parts, name+"="+strconv.FormatFloat(h.Points[k.Point][i], 'g', -1, 64))
	}
	return strings.Join(parts, "/")
}

// Arm is the simulation of one case and policy at one sweep point.
type Arm struct {
	Key
	Summary []Stats // by metric
	// Undefined counts, by metric, the steps of all replicates at which its value was left out.
	Undefined []int64

	// The rest is large. It is whole while a sweep point is being handed on, and see Run for what stays.

	Replicates   [][]float64  // by metric, then replicate
	Steps        [][]Stats    // by recorded variable, then step from 0
	Trajectories []Trajectory // of the chosen replicates, in rising order
	// Events holds, by metric, the share of replicates in which an ever or first metric's condition
	// has been met by each step from 0. It is nil for other kinds, and in a very long run.
	Events [][]float64
}

// Trajectory is the course of one replicate.
type Trajectory struct {
	Replicate int         // from 1
	Names     []string    // every stage, environment entry and variable
	Values    [][]float64 // by name, then step from 0
}

// Value is one result of an analysis. A result that does not exist is NaN, with the reason in Text.
type Value struct {
	Key
	Name  string
	Value float64
	Text  string
	// SE is the Monte Carlo standard error of a result that was simulated, and 0 for one that does
	// not depend on the seed. It is NaN for one that depends on the seed and has no standard error.
	SE float64
}
