package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
	"gopkg.in/yaml.v3"

	"example.com/redd/internal/job"
	"example.com/redd/internal/scenario"
	"example.com/redd/scenarios"
)

func init() { commands = append(commands, initCommand) }

func initCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "init [EXAMPLE]",
		Short:   "List the bundled scenarios, or write one here to start from",
		Example: "  runner init\n  runner init toyohira",
		Args:    needs("the name of one bundled scenario, or nothing", 0, 1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return scenarios.Names(), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return a.listBundled()
			}
			return a.writeBundled(strings.TrimSuffix(args[0], ".yaml"))
		},
	}
}

func (a *app) listBundled() error {
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	for _, name := range scenarios.Names() {
		var head struct{ Title string }
		text, err := scenarios.FS.ReadFile(name + ".yaml")
		if err := errors.Join(err, yaml.Unmarshal(text, &head)); err != nil {
			return err
		}
		fmt.Fprintf(table, "%s\t%s\n", name, head.Title)
	}
	fmt.Fprintln(table, "\nrunner init NAME writes one here, and runner run NAME runs it as it is.")
	return table.Flush()
}

// writeBundled writes a bundled scenario and the files that it reads, or else nothing.
func (a *app) writeBundled(name string) error {
	if !slices.Contains(scenarios.Names(), name) {
		return mistakef("there is no bundled scenario %q", name).Hintf("runner init lists them").Suggest(name, scenarios.Names())
	}
	j, err := job.Load(name+".yaml", scenario.Options{ReadFile: job.ReadBundled})
	if err != nil {
		return err
	}
	var missing []scenario.Input
	for i, in := range j.Scenario.Files.Inputs {
		if _, err := os.Lstat(in.Path); err != nil {
			missing = append(missing, in)
		} else if there, _ := os.ReadFile(in.Path); i == 0 || !bytes.Equal(there, in.Data) { // examples may share their other files
			return mistakef("will not replace %s, which is already here", in.Path).Hintf("move it, or run this in another folder")
		}
	}
	for _, in := range slices.Backward(missing) {
		if err := createFile(filepath.FromSlash(in.Path), in.Data); err != nil {
			return err
		}
		fmt.Fprintln(a.stdout, "Wrote", in.Path)
	}
	_, err = fmt.Fprintf(a.stdout, "Edit it, then: runner run %s.yaml\n", name)
	return err
}

// createFile writes a new file, and leaves none if it cannot write it all.
func createFile(name string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(name))
	}
	return nil
}
