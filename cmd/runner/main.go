// Runner runs population scenarios that are declared in YAML. See runner --help.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"example.com/redd/internal/crash"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/scenario"
	_ "example.com/redd/internal/startup" // for its effect on the collector
	"example.com/redd/internal/version"
	"example.com/redd/pkg/stoch"
)

// commands make the subcommands. Each adds itself from its own file.
var commands []func(*app) *cobra.Command

func main() {
	// Slurm and other batch systems send SIGTERM at a time limit.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C does not wait
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// execute carries out one command line and returns its exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	a := &app{ctx: ctx, stdout: stdout, stderr: stderr}
	a.report(a.dispatch(args))
	return a.status
}

func (a *app) dispatch(args []string) (err error) {
	defer crash.Recover(&err)
	started := false
	root := &cobra.Command{
		Use:   "runner",
		Short: "Run population scenarios that are declared in YAML",
		Long: "Redd runs population scenarios that are declared in YAML.\n\n" +
			"Exit status: 0 success, 1 a check failed, 2 a mistake in the input or the flags, 3 a run failed.",
		Example:          "  runner run toyohira\n  runner init toyohira && runner run toyohira.yaml",
		Version:          fmt.Sprintf("%s (scenario format %d, stream version %d)", version.Number, scenario.Format, stoch.Version),
		SilenceErrors:    true,
		SilenceUsage:     true,
		PersistentPreRun: func(*cobra.Command, []string) { started = true },
	}
	root.SetArgs(append([]string{}, args...)) // given nil, cobra would read os.Args
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	for _, command := range commands {
		root.AddCommand(command(a))
	}
	addCompletion(root)
	command, err := root.ExecuteC()
	if err != nil && !started {
		return usageError(command, err)
	}
	return err
}

// usageError makes a mistake of what cobra has to say of the command line.
func usageError(command *cobra.Command, err error) error {
	e := diag.Errorf(diag.Pos{}, "%s", strings.TrimSpace(err.Error())).Hintf("see %s --help", command.CommandPath())
	if name, ok := strings.CutPrefix(e.Message, "unknown flag: "); ok {
		return e.Suggest(name, regexp.MustCompile(`--[a-z-]+`).FindAllString(command.Flags().FlagUsages(), -1))
	}
	return e
}

// addCompletion adds cobra's own commands, with examples.
func addCompletion(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	root.InitDefaultHelpCmd()
	examples := map[string]string{
		"help":       "runner help run",
		"completion": "source <(runner completion bash)",
		"bash":       "source <(runner completion bash)",
		"zsh":        "source <(runner completion zsh)",
		"fish":       "runner completion fish | source",
		"powershell": "runner completion powershell | Out-String | Invoke-Expression",
	}
	for _, command := range root.Commands() {
		for _, c := range append(command.Commands(), command) {
			if example, ok := examples[c.Name()]; ok {
				c.Example = "  " + example
			}
		}
	}
}
