package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"example.com/redd/internal/check"
	"example.com/redd/internal/engine"
	"example.com/redd/internal/job"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/study"
)

func init() { commands = append(commands, checkCommand) }

// checker is the state of runner check.
type checker struct {
	*app
	settings  *scenario.Options
	workers   int
	baselines check.Folder
	update    bool
}

func checkCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "check FILE|DIR...",
		Short: "Run scenarios, and test their expectations and stored baselines",
		Example: "  runner check scenarios/ --update           # store the baselines\n" +
			"  runner check scenarios/ --junit report.xml # exit status 1 if a number has moved",
		Args: someScenarios,
	}
	c := &checker{app: a, settings: settingsFlags(command)}
	flags, workers := command.Flags(), workersFlag(command)
	flags.StringVar(&c.baselines.Dir, "baseline", check.DefaultFolder, "the `DIR` that holds the baselines")
	flags.BoolVar(&c.update, "update", false, "rewrite the baselines instead of comparing with them")
	junit := flags.String("junit", "", "also write a JUnit XML report to `FILE`")
	command.RunE = func(_ *cobra.Command, args []string) error {
		c.workers, c.baselines.Chosen = workers(), flags.Changed("baseline")
		suites := c.checkAll(args)
		if *junit == "" {
			return nil
		}
		report, err := check.JUnit(suites)
		if err != nil {
			return err
		}
		return check.WriteFile(*junit, report)
	}
	return command
}

func (c *checker) checkAll(args []string) (suites []*check.Suite) {
	passed, failed := 0, 0
	c.eachFile(args, func(file string) error {
		start, suite := time.Now(), &check.Suite{File: file}
		suite.Err = c.checkOne(suite)
		suite.Seconds = time.Since(start).Seconds()
		suite.Print(c.stdout)
		suites, passed, failed = append(suites, suite), passed+suite.Passed(), failed+suite.Failed()
		return suite.Err
	})
	if failed > 0 {
		c.fail(exitCheckFailed)
	}
	fmt.Fprintf(c.stdout, "%d passed, %d failed\n", passed, failed)
	return suites
}

func (c *checker) checkOne(suite *check.Suite) error {
	j, err := job.Load(suite.File, *c.settings)
	if err != nil {
		return err
	}
	p, err := j.Prepare(c.ctx, engine.Options{Workers: c.workers})
	if err != nil {
		return err
	}
	var work int64
	if p.Plan != nil {
		work = engine.Work(p.Scenario, engine.Spans(p.Scenario))
	}
	advance, end := c.progress(p.Header.Name, work)
	run, err := p.Run(c.ctx, study.Options{Progress: advance})
	if end(); err != nil {
		return err
	}
	c.warn(run.Warnings)
	suite.Outcomes = check.Expect(run, p.Expectations)
	file := suite.File
	if p.Bundled {
		file = ""
	}
	if c.update {
		return c.baselines.Update(suite, run, file)
	}
	return c.baselines.Compare(suite, run, file)
}
