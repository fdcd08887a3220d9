package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"example.com/redd/internal/format"
	"example.com/redd/internal/job"
	"example.com/redd/internal/study"
)

func init() { commands = append(commands, validateCommand, schemaCommand) }

func validateCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:     "validate FILE|DIR...",
		Short:   "Report every mistake in scenarios, without running them",
		Example: "  runner validate river.yaml\n  runner validate scenarios/",
		Args:    someScenarios,
	}
	settings := settingsFlags(command)
	command.Run = func(_ *cobra.Command, args []string) {
		a.eachScenario(args, *settings, func(file string, j *job.Job) error {
			a.warn(j.Warnings)
			if err := j.Validate(); err != nil {
				return err
			}
			_, err := fmt.Fprintf(a.stdout, "%s: ok\n", format.Clean(file))
			return err
		})
	}
	return command
}

func schemaCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of scenarios, which gives completion in an editor",
		Example: "  runner schema > scenario.schema.json\n\n" +
			"  Then start a scenario with the line\n  # yaml-language-server: $schema=scenario.schema.json",
		Args: needs("no arguments", 0, 0),
		RunE: func(*cobra.Command, []string) error {
			schema, err := study.Schema()
			if err == nil {
				_, err = a.stdout.Write(schema)
			}
			return err
		},
	}
}
