package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/job"
	"example.com/redd/internal/results"
	"example.com/redd/internal/store"
)

func init() { commands = append(commands, runCommand) }

// journalAfter is how much work an interrupted run may have to repeat, besides what it had in hand.
var journalAfter = time.Second

func runCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "run FILE|DIR...",
		Short: "Simulate and analyse scenarios, print the tables and write the results",
		Long: "Simulate and analyse scenarios, print the tables and write the results.\n\n" +
			"FILE is a scenario or the name of a bundled one. DIR is a folder of scenarios, or a results\n" +
			"folder, whose run is then repeated from its manifest.",
		Example: `  runner run toyohira
  runner run river.yaml --set habitat=0.5 --replicates 2000 --csv
  runner run scenarios/ --json
  runner run outputs/river --out again
  runner run grid.yaml --shard 3/8
  runner run grid.yaml --slurm --shards 100 --partition long --time 2:00:00 --wait`,
		Args: someScenarios,
	}
	settings, options, asJSON := settingsFlags(command), a.jobFlags(command), jsonFlag(command)
	trajectoriesFlag(command, settings)
	out := command.Flags().String("out", store.DefaultOut, "the `folder` that receives one results folder for each scenario")
	noResume := command.Flags().Bool("no-resume", false, "start from the beginning, and keep no journal to resume from")
	part, cluster := shardFlag(command), slurmFlags(command)
	command.RunE = func(_ *cobra.Command, args []string) error {
		if err := cluster.check(command, *asJSON); err != nil {
			return err
		}
		if info, err := os.Stat(*out); *out == "" || err == nil && !info.IsDir() {
			return mistakef("--out must name a folder, and %q is not one", *out)
		}
		opt, taken := options(), map[string]string{}
		opt.NoResume, opt.JournalAfter = *noResume, journalAfter
		a.eachScenario(args, *settings, func(file string, j *job.Job) error {
			dir := store.FolderPath(*out, j.Scenario.Name)
			if other, ok := taken[strings.ToLower(dir)]; ok {
				return mistakef("its results would replace those of %s, in %s", other, dir).
					Hintf("rename one of the files, or run this one with another --out")
			}
			taken[strings.ToLower(dir)] = file
			switch {
			case cluster.on:
				return cluster.submit(a, j, dir, opt)
			case part.n > 0:
				return part.run(a, j, dir, *asJSON, opt)
			}
			run, err := j.Run(a.ctx, dir, opt)
			return a.conclude(run, dir, *asJSON, err)
		})
		cluster.await(a, opt)
		return nil
	}
	return command
}

// conclude prints a run whose results are in dir, unless it ended with an error.
func (a *app) conclude(run *results.Run, dir string, asJSON bool, err error) error {
	var fault *engine.Fault
	if errors.As(err, &fault) {
		return fmt.Errorf("%w\nrunner trace, with --replicate %d, shows the steps that led here", err, fault.Replicate)
	} else if err != nil {
		return err
	}
	if err := a.print(run, asJSON); err != nil {
		return fmt.Errorf("the results are in %s, but could not be printed: %w", dir, err)
	}
	if !asJSON {
		a.say("Results are in %s", dir)
	}
	return nil
}
