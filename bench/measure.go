//go:build linux

package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"syscall"
	"time"
)

// cost is what one whole process took.
type cost struct {
	wall, cpu, megabytes float64
	output               []byte
	walls                []float64 // by round
}

func median(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }

// over returns how many times as long c takes as d: the median of that ratio within a round, which
// holds even if the machine is slower in some rounds than in others.
func (c cost) over(d cost) float64 {
	ratios := make([]float64, len(c.walls))
	for i := range ratios {
		ratios[i] = c.walls[i] / d.walls[i]
	}
	return median(ratios)
}

func (c cost) String() string {
	return fmt.Sprintf("%.3f s (CPU %.3f s, %.0f MB)", c.wall, c.cpu, c.megabytes)
}

func once(args ...string) (cost, error) {
	command := exec.Command(args[0], args[1:]...)
	var stderr bytes.Buffer
	command.Env, command.Stderr = append(os.Environ(), "OMP_NUM_THREADS=1"), &stderr
	start := time.Now()
	output, err := command.Output()
	if err != nil {
		return cost{}, fmt.Errorf("%q: %w\n%s", args, err, &stderr)
	}
	state := command.ProcessState
	kilobytes := state.SysUsage().(*syscall.Rusage).Maxrss
	return cost{time.Since(start).Seconds(), (state.UserTime() + state.SystemTime()).Seconds(), float64(kilobytes) * 1024 / 1e6, output, nil}, nil
}

// measure runs the commands in turn, several times over, so that a change in the machine's pace
// touches them all. It returns each one's median times and highest memory.
func (b bench) measure(rounds int, commands ...[]string) ([]cost, error) {
	costs := make([]cost, len(commands))
	walls, cpus := make([][]float64, len(commands)), make([][]float64, len(commands))
	for range rounds {
		for i, command := range commands {
			if err := os.RemoveAll(b.out()); err != nil {
				return nil, err
			}
			c, err := once(command...)
			if err != nil {
				return nil, err
			}
			walls[i], cpus[i] = append(walls[i], c.wall), append(cpus[i], c.cpu)
			costs[i] = cost{median(walls[i]), median(cpus[i]), max(c.megabytes, costs[i].megabytes), c.output, walls[i]}
		}
	}
	return costs, nil
}

// agree checks that each mean printed by a peer, as CSV, is within five standard errors of the runner's, as JSON.
func agree(runner, peer cost) error {
	var ours struct {
		Summary []struct {
			Case, Policy, Metric string
			Mean, SE             float64
		}
	}
	if err := json.Unmarshal(runner.output, &ours); err != nil {
		return err
	}
	rows, err := csv.NewReader(bytes.NewReader(peer.output)).ReadAll()
	if err != nil || len(rows) != 1+len(ours.Summary) {
		return fmt.Errorf("the peer has %d rows and the runner %d (%w)", len(rows)-1, len(ours.Summary), err)
	}
	for i, row := range rows[1:] {
		mean, _ := strconv.ParseFloat(row[3], 64) // a bad number is 0, and disagrees
		se, _ := strconv.ParseFloat(row[4], 64)
		o := ours.Summary[i]
		if !slices.Equal(row[:3], []string{o.Case, o.Policy, o.Metric}) || !(math.Abs(o.Mean-mean) <= 5*math.Hypot(se, o.SE)) {
			return fmt.Errorf("the programs disagree: %v and %+v", row, o)
		}
	}
	return nil
}
