package main

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.com/redd/internal/crash"
	"example.com/redd/internal/job"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/store"
	"example.com/redd/scenarios"
)

// needs is the Args of a command that takes from least to most arguments. most is -1 for any number.
func needs(what string, least, most int) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) < least || most >= 0 && len(args) > most {
			return errors.New(command.Name() + " takes " + what)
		}
		return nil
	}
}

// someScenarios is the Args of a command that takes FILE|DIR….
var someScenarios = needs("one or more scenario files, folders of them, or names of bundled scenarios", 1, -1)

// eachScenario loads every scenario that args name and calls do on it. A failure is reported, and
// does not stop the rest.
func (a *app) eachScenario(args []string, opt scenario.Options, do func(file string, j *job.Job) error) {
	a.eachFile(args, func(file string) error {
		j, err := job.Load(file, opt)
		if err != nil {
			return err
		}
		return do(file, j)
	})
}

// eachFile is eachScenario for a command that does its own loading.
func (a *app) eachFile(args []string, do func(file string) error) {
	var files, failed []string
	seen := map[string]bool{}
	for _, arg := range args {
		found, err := expand(arg)
		a.reportIn(arg, err)
		for _, file := range found {
			if absolute, _ := filepath.Abs(file); !seen[absolute] {
				seen[absolute], files = true, append(files, file)
			}
		}
	}
	for _, file := range files {
		err := func() (err error) {
			defer crash.Recover(&err)
			if err := a.ctx.Err(); err != nil {
				return err
			}
			return do(file)
		}()
		if a.reportIn(file, err); err != nil && a.ctx.Err() != nil {
			return
		} else if err != nil {
			failed = append(failed, file)
		}
	}
	if len(files) > 1 && len(failed) > 0 {
		a.say("runner: errors in %d of %d scenarios: %s", len(failed), len(files), strings.Join(failed, ", "))
	}
}

// expand returns the scenarios that one argument stands for.
func expand(arg string) ([]string, error) {
	info, err := os.Stat(arg)
	if err != nil {
		// Windows's shells leave patterns to the program.
		if matches, _ := filepath.Glob(arg); len(matches) > 0 {
			return matches, nil
		}
	}
	if err != nil || !info.IsDir() {
		return []string{arg}, nil
	}
	files, err := scenariosIn(arg)
	if err != nil {
		return nil, mistakef("%v", err)
	}
	manifest := filepath.Join(arg, store.ManifestName)
	switch _, noManifest := os.Stat(manifest); {
	case len(files) > 0:
		return files, nil
	case slices.Contains(scenarios.Names(), arg):
		return []string{arg}, nil
	case noManifest == nil:
		return []string{manifest}, nil
	}
	return nil, mistakef("this folder holds no scenario (.yaml or .yml) and no %s", store.ManifestName)
}

// scenariosIn returns the scenarios in a folder. Only if it has none of its own are its subfolders
// searched, since beside scenarios they tend to hold the parts that those extend.
func scenariosIn(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var files, folders []string
	for _, entry := range entries {
		switch name, extension := filepath.Join(dir, entry.Name()), strings.ToLower(filepath.Ext(entry.Name())); {
		case strings.HasPrefix(entry.Name(), "."):
		case entry.IsDir():
			folders = append(folders, name)
		case extension == ".yaml" || extension == ".yml":
			files = append(files, name)
		}
	}
	if len(files) > 0 {
		return files, nil
	}
	for _, folder := range folders {
		more, err := scenariosIn(folder)
		if err != nil {
			return nil, err
		}
		files = append(files, more...)
	}
	return files, nil
}

// completeScenarios offers the bundled names that fit. If none does, the shell offers files.
func completeScenarios(_ *cobra.Command, _ []string, start string) ([]string, cobra.ShellCompDirective) {
	if files, _ := filepath.Glob(start + "*"); len(files) > 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	return slices.DeleteFunc(scenarios.Names(), func(name string) bool { return !strings.HasPrefix(name, start) }), cobra.ShellCompDirectiveDefault
}
