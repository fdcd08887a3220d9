package main

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"example.com/redd/internal/job"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/slurm"
)

// parsedFlag is a flag that is read by a function.
type parsedFlag struct {
	placeholder string
	parse       func(string) error
}

func (f parsedFlag) Set(text string) error { return f.parse(text) }
func (f parsedFlag) Type() string          { return f.placeholder }
func (parsedFlag) String() string          { return "" }

// parseWhole reads a whole number as a scenario does: 1e4 and 10_000 are allowed, and 010 is ten.
func parseWhole(text string, least, most int64) (int64, error) {
	x, err := strconv.ParseFloat(strings.ReplaceAll(strings.TrimSpace(text), "_", ""), 64)
	if err != nil || x != math.Floor(x) || x < float64(least) || x > float64(most) {
		return 0, fmt.Errorf("it must be a whole number from %d to %d", least, most)
	}
	return int64(x), nil
}

// wholeFlag adds a flag that takes a whole number within limits.
func wholeFlag(command *cobra.Command, name string, least, most int64, set func(int64), usage string) {
	command.Flags().Var(parsedFlag{"N", func(text string) error {
		n, err := parseWhole(text, least, most)
		if err == nil {
			set(n)
		}
		return err
	}}, name, usage)
}

// countFlag adds a flag that takes a whole number from 1.
func countFlag(command *cobra.Command, name string, most int64, to *int, usage string) {
	wholeFlag(command, name, 1, most, func(n int64) { *to = int(n) }, usage)
}

// settingsFlags adds --set, --seed and --replicates, and completes the command's arguments as scenarios.
func settingsFlags(command *cobra.Command) *scenario.Options {
	opt := &scenario.Options{}
	command.Flags().StringArrayVar(&opt.Set, "set", nil, "replace a parameter or other definition, as `name=value`; may be repeated")
	wholeFlag(command, "seed", 0, scenario.MaxSeed, func(n int64) { opt.Seed = new(uint64(n)) }, "replace the scenario's seed")
	wholeFlag(command, "replicates", 1, scenario.MaxReplicates, func(n int64) { opt.Replicates = new(int(n)) },
		"replace the scenario's number of replicates")
	command.ValidArgsFunction = completeScenarios
	return opt
}

// workersFlag adds --workers. The function that it returns gives their number, and keeps the whole
// process to as many cores.
func workersFlag(command *cobra.Command) func() int {
	workers := 0
	countFlag(command, "workers", 1024, &workers, "how many cores to use (default: all that are allowed); it changes no number")
	return func() int {
		cores := slurm.Cores()
		if workers == 0 {
			workers = cores
		}
		if use := min(workers, cores); use < runtime.GOMAXPROCS(0) {
			runtime.GOMAXPROCS(use)
		}
		return workers
	}
}

// jsonFlag adds --json.
func jsonFlag(command *cobra.Command) *bool {
	return command.Flags().Bool("json", false, "print one line of JSON for each scenario instead of tables")
}

// jobFlags adds --workers and the flags that choose result files. The function that it returns
// gives the options for a job.
func (a *app) jobFlags(command *cobra.Command) func() job.Options {
	opt := job.Options{Progress: a.progress, Say: a.say}
	flags, workers := command.Flags(), workersFlag(command)
	flags.BoolVar(&opt.CSV, "csv", false, "also write every table as CSV")
	flags.BoolVar(&opt.Arrow, "arrow", false, "also write every table as an Arrow IPC (Feather) file")
	flags.BoolVar(&opt.NoReport, "no-report", false, "do not write report.html")
	flags.BoolVar(&opt.Plots, "plots", false, "save the report's plots as SVG, in plots/")
	flags.BoolVar(&opt.Tables, "tables", false, "save the printed tables as Markdown and CSV, in tables/")
	return func() job.Options {
		opt.Workers = workers()
		return opt
	}
}

// trajectoriesFlag adds --trajectories, which takes a list such as 1,5,10-12.
func trajectoriesFlag(command *cobra.Command, opt *scenario.Options) {
	const most = 100_000
	command.Flags().Var(parsedFlag{"LIST", func(text string) error {
		for item := range strings.SplitSeq(text, ",") {
			first, last, isRange := strings.Cut(item, "-")
			if !isRange {
				last = first
			}
			from, err := parseWhole(first, 1, scenario.MaxReplicates)
			to, err2 := parseWhole(last, from, scenario.MaxReplicates)
			if err != nil || err2 != nil {
				return errors.New("it must list replicates, counted from 1, as in 1,5,10-12")
			}
			if int64(len(opt.Trajectories))+to-from >= most {
				return fmt.Errorf("the limit is %d replicates", most)
			}
			for n := from; n <= to; n++ {
				opt.Trajectories = append(opt.Trajectories, int(n))
			}
		}
		return nil
	}}, "trajectories", "write every variable at every step of these replicates, such as 1,5,10-12")
}
