package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"example.com/redd/internal/job"
)

func init() { commands = append(commands, mergeCommand) }

// shard is the value of --shard: part i of n. n is 0 without that flag.
type shard struct{ i, n int }

func shardFlag(command *cobra.Command) *shard {
	s := &shard{}
	command.Flags().Var(parsedFlag{"i/n", func(text string) error {
		first, second, _ := strings.Cut(text, "/")
		n, errN := parseWhole(second, 1, job.MaxShards)
		i, errI := parseWhole(first, 1, n)
		if errors.Join(errN, errI) != nil {
			return fmt.Errorf("it must be i/n, as in 3/8, with i from 1 to n and n at most %d", job.MaxShards)
		}
		s.i, s.n = int(i), int(n)
		return nil
	}}, "shard", "simulate only part i of n, counted from 1, for runner merge to combine")
	return s
}

func (s *shard) run(a *app, j *job.Job, dir string, asJSON bool, opt job.Options) error {
	a.warn(j.SplitWarnings())
	if err := j.RunShard(a.ctx, dir, s.i, s.n, opt); err != nil {
		return err
	}
	path := job.ShardPath(dir, s.i, s.n)
	if asJSON {
		return json.NewEncoder(a.stdout).Encode(map[string]any{"scenario": j.Scenario.Name, "shard": s.i, "shards": s.n, "file": path})
	}
	a.say("Shard %d of %d is in %s", s.i, s.n, path)
	return nil
}

func mergeCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "merge DIR",
		Short: "Combine the shards in one scenario's results folder",
		Long: "Combine the shards in one scenario's results folder, run its analyses, print the tables and write\n" +
			"the results. They are the same as those of a single run. The scenario's own files are not needed.",
		Example: "  runner run grid.yaml --shard 1/2\n  runner run grid.yaml --shard 2/2\n  runner merge outputs/grid",
		Args:    needs("the results folder of one scenario, such as outputs/grid", 1, 1),
	}
	options, asJSON := a.jobFlags(command), jsonFlag(command)
	command.RunE = func(_ *cobra.Command, args []string) error {
		run, err := job.Merge(a.ctx, args[0], options())
		return a.conclude(run, args[0], *asJSON, err)
	}
	return command
}
