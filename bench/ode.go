//go:build linux

package main

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strconv"
)

// odePeers are solve_ivp's methods for a smooth system, each at the tolerance that makes it as accurate as the runner's default.
var odePeers = [][2]string{{"LSODA", "1e-10"}, {"DOP853", "1e-9"}, {"RK45", "1e-9"}}

// sweep holds the metrics at each value of K.
type sweep map[float64][]float64

// scipy returns the command for every stride-th point. Debian's python3-scipy serves the system's Python only.
func scipy(method, tolerance string, stride int) []string {
	return []string{cmp.Or(os.Getenv("PYTHON"), "/usr/bin/python3"), "bench/ode/peer.py", method, tolerance, strconv.Itoa(stride)}
}

func (b bench) ode() error { return b.odeBeside(1, 10) }

// odeBeside runs SciPy on every stride-th point, and measures errors at every sample-th against a
// far finer solution. SciPy takes minutes, so each of its methods runs once.
func (b bench) odeBeside(stride, sample int) error {
	costs, err := b.measure(b.rounds, b.runner("bench/ode/predator-prey.yaml", "1"))
	if err != nil {
		return err
	}
	ours, err := runnerSweep(costs[0].output)
	if err != nil {
		return err
	}
	_, exact, err := peerSweep(scipy("DOP853", "1e-13", sample))
	if err != nil {
		return err
	}
	ourError := ours.distanceFrom(exact)
	show("one worker", costs[0], "largest relative error %.1e", ourError)
	for _, peer := range odePeers {
		c, theirs, err := peerSweep(scipy(peer[0], peer[1], stride))
		if err != nil {
			return err
		}
		theirError := theirs.distanceFrom(exact)
		show("solve_ivp "+peer[0]+" "+peer[1], c, "largest relative error %.1e; %.0f × the runner's time", theirError, c.wall/costs[0].wall)
		const apart, alike = 1e-6, 3
		if d := ours.distanceFrom(theirs); !(d <= apart) {
			return fmt.Errorf("the programs disagree by %.1e", d)
		}
		if !(ourError <= alike*theirError && theirError <= alike*ourError) {
			return fmt.Errorf("the errors differ by more than a factor of %d, so the comparison is not fair", alike)
		}
	}
	return nil
}

// distanceFrom returns the largest relative difference at the other's points, or NaN if s lacks any.
func (s sweep) distanceFrom(other sweep) (most float64) {
	for k, metrics := range other {
		if len(s[k]) != len(metrics) {
			return math.NaN()
		}
		for i, x := range metrics {
			most = max(most, math.Abs(s[k][i]/x-1))
		}
	}
	return most
}

func runnerSweep(output []byte) (sweep, error) {
	var run struct{ Summary []struct{ K, Mean float64 } }
	err := json.Unmarshal(output, &run)
	s := sweep{}
	for _, row := range run.Summary {
		s[row.K] = append(s[row.K], row.Mean)
	}
	return s, err
}

func peerSweep(command []string) (cost, sweep, error) {
	c, err := once(command...)
	if err != nil {
		return c, nil, err
	}
	rows, err := csv.NewReader(bytes.NewReader(c.output)).ReadAll()
	s := sweep{}
	for _, row := range rows {
		numbers := make([]float64, len(row))
		for i, cell := range row {
			numbers[i], _ = strconv.ParseFloat(cell, 64) // a bad number is 0, and disagrees
		}
		s[numbers[0]] = numbers[1:]
	}
	return c, s, err
}
