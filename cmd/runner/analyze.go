package main

import (
	"bytes"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/job"
	"example.com/redd/internal/report"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/sheet"
	"example.com/redd/internal/study"
)

func init() { commands = append(commands, analyzeCommand) }

// analyzer holds the flags of runner analyze.
type analyzer struct {
	settings *scenario.Options
	engine   engine.Options
	table    sheet.Options
	births   []string
	report   string
}

func analyzeCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		SuggestFor: []string{"fit", "risk"},
		Use:        "analyze FILE...",
		Aliases:    []string{"analyse"},
		Short:      "Analyse a model or a bare matrix, without simulating it",
		Long: "Run the analyses that suit a model, and those that it declares, without simulating it.\n\n" +
			"FILE is a scenario, the name of a bundled one, or a projection matrix in a CSV or xlsx file,\n" +
			"with row = to and column = from. Nothing is written unless --report is given.",
		Example: `  runner analyze trillium
  runner analyze river.yaml --set habitat=0.5 --json
  runner analyze teasel.csv --births 'flowering -> all' --report teasel.html`,
		Args: needs("one or more scenarios, or matrices in CSV or xlsx files", 1, -1),
	}
	z, workers, asJSON := &analyzer{settings: settingsFlags(command)}, workersFlag(command), jsonFlag(command)
	flags := command.Flags()
	flags.StringVar(&z.report, "report", "", "also write the tables and plots to this HTML `file`")
	flags.StringArrayVar(&z.births, "births", nil, "entries of a bare matrix that are births, as an `arrow` such as 'adult -> egg'; may be repeated")
	flags.StringVar(&z.table.Sheet, "sheet", "", "the `name` of the workbook's sheet that holds a bare matrix")
	flags.StringVar(&z.table.Encoding, "encoding", "", "the `name` of a bare matrix's encoding, where it cannot be told")
	flags.StringVar(&z.table.Delimiter, "delimiter", "", "the `mark` between its columns: "+shape.Alternatives(sheet.Delimiters))
	flags.StringVar(&z.table.Decimal, "decimal", "", "its decimal `mark`: "+shape.Alternatives(sheet.Decimals))
	countFlag(command, "header-row", 1e6, &z.table.HeaderRow, "the row of its column labels")
	countFlag(command, "last-row", 1e6, &z.table.LastRow, "its last row, where notes follow it")
	command.Run = func(_ *cobra.Command, args []string) {
		z.engine.Workers = workers()
		reported := ""
		a.eachFile(args, func(file string) error {
			if z.report != "" && reported != "" {
				return mistakef("--report takes one analysis, and %s holds that of %s", z.report, reported)
			}
			run, err := z.analyze(a, file)
			if err != nil {
				return err
			}
			if err := a.print(run, *asJSON); err != nil || z.report == "" {
				return err
			}
			reported = file
			return z.writeReport(file, run)
		})
	}
	return command
}

func (z *analyzer) analyze(a *app, file string) (*results.Run, error) {
	if study.IsTable(file) {
		if len(z.settings.Set) > 0 {
			return nil, mistakef("--set takes effect nowhere: a bare matrix has no parameters")
		}
		return study.AnalyzeMatrix(file, z.table, z.births)
	}
	if z.births != nil || z.table != (sheet.Options{}) {
		return nil, mistakef("--births and the flags for reading a table are for a bare matrix").
			Hintf("a scenario has births among the options of linear, and the others beside file")
	}
	j, err := job.Load(file, *z.settings)
	if err != nil {
		return nil, err
	}
	return j.Analyze(a.ctx, z.engine)
}

func (z *analyzer) writeReport(input string, run *results.Run) error {
	target, errTarget := os.Stat(z.report)
	if source, err := os.Stat(input); err == nil && errTarget == nil && os.SameFile(source, target) {
		return mistakef("--report would replace the file that is being analysed")
	}
	var page bytes.Buffer
	if err := report.HTML(&page, run); err != nil {
		return err
	}
	if err := os.WriteFile(z.report, page.Bytes(), 0o666); err != nil {
		return fmt.Errorf("the report could not be written: %w", err)
	}
	return nil
}
