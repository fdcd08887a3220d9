//go:build linux

package main

import (
	"errors"
	"fmt"
	"strings"
)

// growth shows how time and memory follow ten times the stages, steps and rows of data.
func (b bench) growth() error {
	sizes := []struct {
		what                string
		stages, steps, rows int
	}{
		{"100 stages, 1,000 steps", 100, 1000, 1000}, {"1,000 stages", 1000, 1000, 1000}, {"10,000 steps", 100, 10_000, 1000},
		{"100,000 rows of data", 2, 10, 100_000}, {"1,000,000 rows of data", 2, 10, 1_000_000},
	}
	var commands [][]string
	for i, size := range sizes {
		var data strings.Builder
		data.WriteString("year,survival\n")
		for row := range size.rows {
			fmt.Fprintf(&data, "%d,0.%d\n", row, 900+row%83)
		}
		table, errData := b.write(fmt.Sprint(i, ".csv"), data.String())
		file, err := b.write(fmt.Sprint(i, ".yaml"), fmt.Sprintf(`format: 1
stages: {x: [%s1]}
environment: {s: {resample: {file: %q, column: survival}}}
variables: {total: sum(x)}
matrix: {"x[1..length(x) - 1] -> x[2..length(x)]": s, "x -> x[1]": 1 / (1 + total / 100)}
simulation: {steps: %d, replicates: 2048}
metrics: {size: {mean: total}}
`, strings.Repeat("1, ", size.stages-1), table, size.steps))
		if err = errors.Join(errData, err); err != nil {
			return err
		}
		commands = append(commands, b.runner(file, "1"))
	}
	costs, err := b.measure(min(b.rounds, 3), commands...)
	for i, c := range costs {
		if base := costs[i/3*3]; i%3 == 0 {
			show(sizes[i].what, c, "")
		} else {
			show("  "+sizes[i].what, c, "%.1f × the time, %.1f × the memory", c.over(base), c.megabytes/base.megabytes)
		}
	}
	return err
}
