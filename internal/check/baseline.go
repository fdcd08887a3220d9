package check

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
	"example.com/redd/internal/textfile"
)

const (
	// Extension ends the name of a baseline file.
	Extension = ".tsv"
	// MaxBaselineBytes is the size of the largest baseline that is read.
	MaxBaselineBytes = 1 << 30

	baselineFormat = 1
	firstLine      = "# redd baseline"
)

// Baseline is the stored summary of a run. Its file is tab-separated text, with one line for each
// metric or analysis result of each arm, so that a diff shows what moved.
type Baseline struct {
	// Source is the scenario's path from the baseline's folder, and Title its title. They tell
	// scenarios of one name apart.
	Source, Title       string
	Seed                uint64
	Streams, Replicates int
	rows                []row
}

// row is a metric of one arm, or an analysis result, which has only a mean and perhaps an se.
type row struct {
	rowKey
	numbers     [13]float64 // by results.Statistics
	probability bool
	replicates  float64 // in the run
}

type rowKey struct {
	arm, name string
	metric    bool
}

func (r *row) get(statistic string) float64 {
	return r.numbers[slices.Index(results.Statistics, statistic)]
}

// NewBaseline returns the baseline of a run.
func NewBaseline(run *results.Run, source string) *Baseline {
	b := &Baseline{Source: source, Title: titleOf(run), Seed: run.Seed, Streams: run.StreamsVersion, Replicates: run.Replicates}
	for _, arm := range run.Arms {
		for k, m := range run.Metrics {
			b.rows = append(b.rows, row{rowKey{cell(run.Label(arm.Key)), m.Name, true}, arm.Summary[k].Values(), m.Probability, float64(b.Replicates)})
		}
	}
	for _, v := range run.Analysis {
		b.rows = append(b.rows, row{rowKey: rowKey{arm: cell(run.Label(v.Key)), name: cell(v.Name)}, numbers: [13]float64{1: v.Value, 2: v.SE}})
	}
	return b
}

func titleOf(run *results.Run) string { return strings.TrimSpace(format.Clean(run.Title)) }

// cell keeps a user's text on one line, and keeps a spreadsheet from taking it for a formula.
func cell(text string) string { return format.CSVCell(format.Clean(text)) }

// Bytes returns the baseline's file.
func (b *Baseline) Bytes() []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, "%s %d\n# scenario: %s\n# title: %s\n# seed: %d\n# streams: %d\n# replicates: %d\n",
		firstLine, baselineFormat, format.Clean(b.Source), b.Title, b.Seed, b.Streams, b.Replicates)
	records := [][]string{append([]string{"arm", "name"}, results.Statistics...)}
	for _, r := range b.rows {
		record := []string{r.arm, r.name}
		for _, x := range r.numbers {
			record = append(record, strings.Replace(show(x), "NaN", "NA", 1))
		}
		if !r.metric {
			record[2] = ""
			if record = record[:5]; r.get("se") == 0 {
				record = record[:4]
			}
		}
		records = append(records, record)
	}
	w := csv.NewWriter(&out)
	w.Comma = '\t'
	_ = w.WriteAll(records) // a buffer takes whatever it is given
	return out.Bytes()
}

// ParseBaseline reads a baseline's file, whose display name is name.
func ParseBaseline(name string, raw []byte) (*Baseline, error) {
	text, err := textfile.Decode(name, raw, "")
	if err != nil {
		return nil, err
	}
	source := diag.NewSource(name, text)
	fail := func(line int, message string, args ...any) error {
		return diag.Errorf(diag.Pos{Source: source, Line: line, Column: 1}, message, args...).
			Hintf("restore the file, or delete it and write it anew with --update")
	}
	b, version := &Baseline{}, 0
	if _, err := fmt.Sscanf(source.Line(1), firstLine+" %d", &version); err != nil {
		return nil, fail(1, "this is not a baseline")
	} else if version > baselineFormat {
		return nil, diag.Errorf(diag.Pos{Source: source, Line: 1}, "this baseline has format %d, from a later runner", version)
	}
	const headerLines = 7
	b.Source = strings.TrimSpace(strings.TrimPrefix(source.Line(2), "# scenario:"))
	b.Title = strings.TrimSpace(strings.TrimPrefix(source.Line(3), "# title:"))
	for i, field := range []struct {
		pattern string
		into    any
	}{{"# seed: %d", &b.Seed}, {"# streams: %d", &b.Streams}, {"# replicates: %d", &b.Replicates}} {
		if _, err := fmt.Sscanf(source.Line(4+i), field.pattern, field.into); err != nil {
			return nil, fail(4+i, "this line of the baseline should read %q", strings.Replace(field.pattern, "%d", "NUMBER", 1))
		}
	}
	parts := strings.SplitN(text, "\n", headerLines+1)
	if len(parts) <= headerLines || !strings.HasPrefix(source.Line(headerLines), "arm\t") {
		return nil, fail(headerLines, "the baseline's column names are missing")
	}
	r := csv.NewReader(strings.NewReader(parts[headerLines]))
	r.Comma, r.FieldsPerRecord = '\t', -1
	for line := headerLines + 1; ; line++ {
		record, err := r.Read()
		if errors.Is(err, io.EOF) {
			return b, nil
		}
		next, ok := parseRow(record)
		if err != nil || !ok {
			return nil, fail(line, "this line of the baseline is damaged")
		}
		next.replicates = float64(b.Replicates)
		b.rows = append(b.rows, next)
	}
}

func parseRow(record []string) (r row, ok bool) {
	if len(record) < 4 {
		return r, false
	}
	r.rowKey = rowKey{record[0], record[1], record[2] != ""}
	if r.metric && len(record) != 2+len(r.numbers) || !r.metric && len(record) > 5 {
		return r, false
	}
	for i, text := range record[2:] {
		var err error
		if text == "NA" {
			r.numbers[i] = math.NaN()
		} else if r.numbers[i], err = strconv.ParseFloat(text, 64); err != nil && (r.metric || i > 0) {
			return r, false
		}
	}
	return r, true
}
