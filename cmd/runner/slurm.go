package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"example.com/redd/internal/job"
	"example.com/redd/internal/slurm"
)

// cluster is the value of --slurm and the flags that go with it.
type cluster struct {
	job.Cluster
	on, wait, dryRun bool
	submitted        []*job.Submission
}

func slurmFlags(command *cobra.Command) *cluster {
	c, flags := &cluster{}, command.Flags()
	flags.BoolVar(&c.on, "slurm", false, "submit a job array and its merge to Slurm")
	countFlag(command, "shards", job.MaxShards, &c.Shards, fmt.Sprintf("with --slurm: how many tasks to split the study into (default %d)", job.DefaultShards))
	countFlag(command, "cpus", 1024, &c.CPUs, "with --slurm: cores for each task (default 1)")
	flags.StringVar(&c.Partition, "partition", "", "with --slurm: the partition's `name`")
	flags.StringVar(&c.Account, "account", "", "with --slurm: the `name` of the account to charge")
	flags.StringVar(&c.Time, "time", "", "with --slurm: each task's time `limit`, such as 2:00:00")
	flags.StringVar(&c.Memory, "mem", "", "with --slurm: each task's memory `size`, such as 1G")
	flags.StringArrayVar(&c.Options, "sbatch", nil, "with --slurm: a further `option` of sbatch, as in --sbatch=--qos=long; may be repeated")
	flags.BoolVar(&c.wait, "wait", false, "with --slurm: show progress until the jobs end, then print the tables")
	flags.BoolVar(&c.dryRun, "dry-run", false, "with --slurm: print the batch scripts and submit nothing")
	return c
}

// check refuses a flag that would have no effect, and completes c from the command's other flags.
func (c *cluster) check(command *cobra.Command, asJSON bool) error {
	given := command.Flags().Changed
	if !c.on {
		for _, name := range []string{"shards", "cpus", "partition", "account", "time", "mem", "sbatch", "wait", "dry-run"} {
			if given(name) {
				return mistakef("--%s has no effect without --slurm", name)
			}
		}
		return nil
	}
	for _, other := range [][2]string{{"shard", "--shards says how many there are"}, {"workers", "--cpus gives the cores of each task"},
		{"no-resume", "delete the folder of shards to start again"}} {
		if given(other[0]) {
			return mistakef("--%s cannot be used with --slurm", other[0]).Hintf("%s", other[1])
		}
	}
	for _, name := range []string{"csv", "arrow", "no-report", "plots", "tables"} {
		if on, _ := command.Flags().GetBool(name); on {
			c.Flags = append(c.Flags, "--"+name)
		}
	}
	c.JSON, c.wait = asJSON, c.wait || asJSON
	if err := c.Check(); err != nil || c.dryRun {
		return err
	}
	return slurm.Installed()
}

func (c *cluster) submit(a *app, j *job.Job, dir string, opt job.Options) error {
	a.warn(append(j.SplitWarnings(), j.Warnings...))
	// A mistake at one sweep point should not wait in the queue to be found.
	if err := j.Validate(); err != nil {
		return err
	}
	s, err := j.Plan(a.ctx, dir, c.Cluster)
	if err != nil {
		return err
	}
	if c.dryRun {
		if len(s.Array.Tasks) > 0 {
			fmt.Fprintf(a.stdout, "%s\n# A second job follows, with --dependency=afterany on the first.\n", s.Array.Script())
		}
		_, err := fmt.Fprint(a.stdout, s.Merge.Script())
		return err
	}
	if err := s.Submit(a.ctx, opt); err != nil {
		return err
	}
	c.submitted = append(c.submitted, s)
	return nil
}

// await follows what has been submitted, if that was asked for.
func (c *cluster) await(a *app, opt job.Options) {
	for _, s := range c.submitted {
		if c.wait && a.ctx.Err() == nil {
			a.reportIn(s.Dir, s.Wait(a.ctx, a.stdout, opt))
		}
	}
}
