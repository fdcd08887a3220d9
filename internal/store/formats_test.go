package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"

	"example.com/redd/internal/results"
)

// readBack is a table as a reader sees it. A cell is a float64, an int64, a string or nil.
type readBack struct {
	names   []string
	columns [][]any
	groups  int
}

func (r readBack) row(i int) (row []any) {
	for _, column := range r.columns {
		row = append(row, column[i])
	}
	return row
}

func readChunk[T any](t *testing.T, rows int64, read func(int64, []T, []int16, []int16) (int64, int, error)) (column []any) {
	values, levels := make([]T, rows), make([]int16, rows)
	total, _, err := read(rows, values, levels, nil)
	must(t, err)
	for _, level := range levels[:total] {
		var cell any
		if level == 1 {
			cell, values = values[0], values[1:]
		}
		if b, ok := cell.(parquet.ByteArray); ok {
			cell = string(b)
		}
		column = append(column, cell)
	}
	return column
}

func readParquet(t *testing.T, data string) readBack {
	t.Helper()
	reader, err := file.NewParquetReader(strings.NewReader(data))
	must(t, err)
	table := readBack{groups: reader.NumRowGroups()}
	for i := range reader.MetaData().Schema.NumColumns() {
		var column []any
		for g := range table.groups {
			chunk, err := reader.RowGroup(g).Column(i)
			must(t, err)
			switch rows := reader.RowGroup(g).NumRows(); c := chunk.(type) {
			case *file.Float64ColumnChunkReader:
				column = append(column, readChunk(t, rows, c.ReadBatch)...)
			case *file.Int64ColumnChunkReader:
				column = append(column, readChunk(t, rows, c.ReadBatch)...)
			case *file.ByteArrayColumnChunkReader:
				// Arrow's reader reuses a page's memory, so text is taken a row at a time.
				for range rows {
					column = append(column, readChunk(t, 1, c.ReadBatch)...)
				}
			}
		}
		table.names, table.columns = append(table.names, reader.MetaData().Schema.Column(i).Name()), append(table.columns, column)
	}
	return table
}

func readArrow(t *testing.T, data string) readBack {
	t.Helper()
	reader, err := ipc.NewFileReader(strings.NewReader(data))
	must(t, err)
	table := readBack{groups: reader.NumRecords(), columns: make([][]any, reader.Schema().NumFields())}
	for _, field := range reader.Schema().Fields() {
		table.names = append(table.names, field.Name)
	}
	for g := range table.groups {
		record, err := reader.RecordAt(g)
		must(t, err)
		for i, column := range record.Columns() {
			for row := range column.Len() {
				table.columns[i] = append(table.columns[i], column.GetOneForMarshal(row))
			}
		}
	}
	return table
}

func null(x float64) any {
	if math.IsNaN(x) {
		return nil
	}
	return x
}

func TestTablesHaveTheColumnsAndRowsOfTheManual(t *testing.T) {
	dir, run := t.TempDir(), sample(1, 2, 5)
	save(t, dir, run, Options{Arrow: true, Trajectories: []int{2}})
	files, last := contents(t, dir), run.Arms[3]
	const statistics = " n mean se sd min p2_5 p5 p25 p50 p75 p95 p97_5 max"
	stats := func(s results.Stats) []any {
		return []any{int64(5), s.Mean, nil, 0., -1e-9, 0., 0., 0., 0., 0., 0., 0., 1e300}
	}
	for name, want := range map[string]struct {
		columns string
		rows    int
		last    []any
	}{
		"summary":      {"metric" + statistics, 8, append([]any{"pHOS"}, stats(last.Summary[1])...)},
		"replicates":   {"replicate run pHOS", 20, []any{int64(5), last.Replicates[0][4], null(last.Replicates[1][4])}},
		"steps":        {"step variable" + statistics, 12, append([]any{int64(2), "W[1]"}, stats(last.Steps[0][2])...)},
		"analysis":     {"name value text", 8, []any{"R0", nil, "a stage is immortal"}},
		"trajectories": {"replicate step variable value", 12, []any{int64(2), int64(2), "W[1]", 7.}},
		"comparisons":  {"gain", 4, []any{3.}},
	} {
		got := readParquet(t, files[name+".parquet"])
		if names := strings.Join(got.names, " "); names != "case policy release "+want.columns || len(got.columns[0]) != want.rows {
			t.Fatalf("%s has %d rows of %s", name, len(got.columns[0]), names)
		}
		if row := append([]any{"豊平川", last.Policy, 0.5}, want.last...); !slices.Equal(got.row(want.rows-1), row) {
			t.Errorf("%s ends with %v, want %v", name, got.row(want.rows-1), row)
		}
		if !reflect.DeepEqual(readArrow(t, files[name+".arrow"]), got) {
			t.Errorf("%s.arrow differs from %[1]s.parquet", name)
		}
	}
}

func TestEveryValueSurvivesPagesAndRowGroups(t *testing.T) {
	for _, replicates := range []int{1, 7, 8, 9, 1025, 90_001} {
		dir, run := t.TempDir(), sample(2, 2, replicates)
		for i := range run.Arms[1].Replicates[1] {
			run.Arms[1].Replicates[1][i] = math.NaN()
		}
		save(t, dir, run, Options{Workers: 2})
		got := readParquet(t, contents(t, dir)["replicates.parquet"])
		if len(got.columns[0]) != 4*replicates || replicates > 90_000 && got.groups < 2 {
			t.Fatalf("%d replicates gave %d rows in %d groups", replicates, len(got.columns[0]), got.groups)
		}
		for i := range 4 * replicates {
			arm, r := run.Arms[i/replicates], i%replicates
			want := []any{arm.Case, arm.Policy, run.Points[arm.Point][0], int64(r + 1), arm.Replicates[0][r], null(arm.Replicates[1][r])}
			if !slices.Equal(got.row(i), want) {
				t.Fatalf("row %d is %v, want %v", i, got.row(i), want)
			}
		}
	}
}

func TestARunWithoutRowsStillHasItsTables(t *testing.T) {
	dir := t.TempDir()
	save(t, dir, &results.Run{Header: results.Header{Points: [][]float64{{}}}}, Options{Arrow: true})
	files := contents(t, dir)
	for _, name := range []string{"summary", "replicates", "steps", "analysis"} {
		for _, got := range []readBack{readParquet(t, files[name+".parquet"]), readArrow(t, files[name+".arrow"])} {
			if got.names[1] != "policy" || len(got.columns[0]) != 0 {
				t.Errorf("%s is %v", name, got)
			}
		}
	}
}

func TestBytesDependOnlyOnTheData(t *testing.T) {
	a, b := t.TempDir(), t.TempDir()
	save(t, a, sample(3, 3, 9000), Options{Arrow: true, CSV: true, Workers: 1})
	save(t, b, sample(3, 3, 9000), Options{Arrow: true, CSV: true, Workers: 4})
	files := contents(t, b)
	if !maps.Equal(contents(t, a), files) {
		t.Error("the files depend on the number of workers")
	}
	manifest, err := ReadManifest(os.DirFS(b), ManifestName)
	must(t, err)
	if len(manifest.Files) != len(files)-1 || manifest.Seed != 3 || manifest.Scenario != "format: 1\n" {
		t.Errorf("the manifest is %+v", manifest)
	}
	for _, f := range manifest.Files {
		if data := files[f.Path]; f.SHA256 != fmt.Sprintf("%x", sha256.Sum256([]byte(data))) || f.Bytes != int64(len(data)) {
			t.Errorf("the checksum of %s is wrong", f.Path)
		}
	}
}

func TestCSVOpensInASpreadsheet(t *testing.T) {
	dir, run := t.TempDir(), sample(4, 1, 50)
	save(t, dir, run, Options{CSV: true})
	data, marked := strings.CutPrefix(contents(t, dir)["replicates.csv"], "\xEF\xBB\xBF")
	rows, err := csv.NewReader(strings.NewReader(data)).ReadAll()
	must(t, err)
	if !marked || len(rows) != 101 || rows[1][0] != "豊平川" || rows[1][1] != "'=1+1" || rows[51][1] != `say "no", twice` {
		t.Fatalf("byte-order mark: %v; rows: %q", marked, rows)
	}
	for i, row := range rows[1:] {
		for m, values := range run.Arms[i/50].Replicates {
			want := values[i%50]
			if got, _ := strconv.ParseFloat(row[4+m], 64); got != want && (row[4+m] != "" || !math.IsNaN(want)) {
				t.Errorf("row %d has %q for %v", i+1, row[4+m], want)
			}
		}
	}
}

func TestJSONIsOneLineWithNulls(t *testing.T) {
	run := sample(5, 1, 3)
	run.Analysis[2].Value = math.Inf(1)
	var out bytes.Buffer
	must(t, WriteJSON(&out, run))
	var got struct {
		Scenario                       string
		Summary, Analysis, Comparisons []map[string]any
	}
	must(t, json.Unmarshal(out.Bytes(), &got))
	if bytes.IndexByte(out.Bytes(), '\n') != out.Len()-1 || got.Scenario != "river" || len(got.Summary) != 4 || len(got.Comparisons) != 2 {
		t.Fatal(out.String())
	}
	if row := got.Summary[3]; len(row) != 17 || row["se"] != nil || row["mean"] != run.Arms[1].Summary[1].Mean || row["max"] != 1e300 {
		t.Errorf("the last row of the summary is %v", row)
	}
	for i, want := range []map[string]any{
		0: {"case": "豊平川", "policy": "=1+1", "release": 0., "name": "sensitivity[A->B]", "value": 0.25, "text": nil},
		2: {"case": "豊平川", "policy": run.Policies[1], "release": 0., "name": "sensitivity[A->B]", "value": nil, "text": "infinite"},
	} {
		if want != nil && !maps.Equal(got.Analysis[i], want) {
			t.Errorf("row %d of the analysis is %v", i, got.Analysis[i])
		}
	}

	out.Reset()
	must(t, WriteJSON(&out, &results.Run{}))
	if want := `{"scenario":"","summary":[],"analysis":[]}` + "\n"; out.String() != want {
		t.Errorf("an empty run is %s", out.String())
	}
}

func TestCollidingNamesArePrefixed(t *testing.T) {
	dir, run := t.TempDir(), sample(6, 1, 2)
	run.Metrics[0].Name = "Policy"
	run.Swept, run.Points = []string{"N", "phos", "sd", "sweep_sd", "gain", "r"}, [][]float64{{1, 2, 3, 4, 5, 6}}
	save(t, dir, run, Options{})
	const keys = "case policy sweep_N sweep_phos sweep_sweep_sd sweep_sd "
	for name, want := range map[string]string{
		"replicates":  keys + "gain r replicate metric_Policy pHOS",
		"analysis":    keys + "gain r name value text",
		"comparisons": keys + "sweep_gain r gain",
	} {
		if got := strings.Join(readParquet(t, contents(t, dir)[name+".parquet"]).names, " "); got != want {
			t.Errorf("%s has the columns %s", name, got)
		}
	}
}

// BenchmarkReplicates writes a table the size of the Toyohira study's. Plain writes, hashes and
// syncs as many bytes with no encoding, which is the least that it could cost.
func BenchmarkReplicates(b *testing.B) {
	run := sample(7, 7, 10_000)
	for i := 2; i < 8; i++ {
		run.Metrics = append(run.Metrics, results.Metric{Name: fmt.Sprint("m", i)})
		for a := range run.Arms {
			arm := &run.Arms[a]
			arm.Replicates, arm.Summary = append(arm.Replicates, arm.Replicates[0]), append(arm.Summary, arm.Summary[0])
		}
	}
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprint("workers=", workers), func(b *testing.B) {
			dir := b.TempDir()
			for b.Loop() {
				save(b, dir, run, Options{Workers: workers})
			}
		})
	}
	b.Run("plain", func(b *testing.B) {
		name, data := filepath.Join(b.TempDir(), "plain"), make([]byte, 140_000*8*8)
		for b.Loop() {
			f, err := os.Create(name)
			must(b, err)
			sha256.Sum256(data)
			_, err = f.Write(data)
			must(b, err)
			must(b, f.Sync())
			must(b, f.Close())
		}
	})
}
