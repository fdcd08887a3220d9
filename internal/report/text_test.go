package report

import (
	"io"
	"slices"
	"strings"
	"testing"

	"example.com/redd/internal/results"
)

func written(t testing.TB, write func(io.Writer, *results.Run) error, run *results.Run) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out, run); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%.3000s", part, text)
		}
	}
}

func TestText(t *testing.T) {
	want := `Releases
10,000 replicates of 110 steps (10 of burn-in), seed 2017

Policy                      run        extinction                 pHOS
----------  -------------------  ----------------  -------------------
many        2,000 (1,000–4,000)   < 0.03%          40.0% (20.0%–80.0%)
少数放流    1,200 (600–2,400)       1.22% ± 0.11%  10.0% (5.0%–20.0%)
no_release    450 (225–900)      > 99.97%             0% (0%–0%)
Each value is the mean over the replicates. In brackets is the range that holds 95% of them.
± is one Monte Carlo standard error.
< means that it happened in none of the replicates; the figure is the 95% upper bound.
> means that it happened in all of the replicates; the figure is the 95% lower bound.
`
	if got := written(t, Text, river()); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestDeterministicRunHasNoRangesOrBounds(t *testing.T) {
	run := river()
	run.Random = false
	g := management(run, everyRow)[0]
	if want := []string{"many", "2,000", "0%", "40.0%"}; !slices.Equal(g.Rows[0], want) || len(g.Notes) > 0 {
		t.Errorf("got %q with notes %q, want %q", g.Rows[0], g.Notes, want)
	}
}

func TestTemplates(t *testing.T) {
	run := river()
	run.Arms[2].Summary[0] = undefined()
	run.Arms[1].Summary[1].SE = 0.0011
	run.Columns = []results.Column{
		{Heading: "Run", Parts: []results.Part{{Statistic: "p50"}, {Text: " of at most "}, {Statistic: "max"}}},
		{Heading: "Lost", Parts: []results.Part{{Metric: 1, Statistic: "mean"}}},
		{Heading: "Own error", Parts: []results.Part{{Metric: 1, Statistic: "mean"}, {Text: " se "}, {Metric: 1, Statistic: "se"}}},
		{Heading: "Count", Parts: []results.Part{{Metric: 2, Statistic: "n"}}},
	}
	g := management(run, everyRow)[0]
	if want := []string{"少数放流", "1,200 of at most 4,800", "1.22% ± 0.11%", "1.22% se 0.11%", "10,000"}; !slices.Equal(g.Rows[1], want) {
		t.Errorf("got %q, want %q", g.Rows[1], want)
	}
	if g.Rows[2][1] != "–" {
		t.Errorf("an undefined cell reads %q", g.Rows[2][1])
	}
}

func TestGapsGetFootnotes(t *testing.T) {
	run := river()
	run.Metrics[0].Kind = "first"
	run.Arms[0].Summary[0] = undefined()
	run.Arms[1].Summary[0].N = 2500
	run.Arms[2].Undefined[2] = 12345
	run.Arms[2].Summary[2].N = 9000
	wantAll(t, strings.Join(management(run, everyRow)[0].Notes, "\n"),
		"run: counts only the replicates in which it happened (< 0.03% for many; 25.00% ± 0.43% for 少数放流).",
		"pHOS: steps with an undefined value are left out (12,345 for no_release).",
		"pHOS: counts only the replicates in which it has a value (9,000 of 10,000 for no_release).")
}

func TestLongSweepIsCutOnlyOnTheTerminal(t *testing.T) {
	run := swept(river(), 10, 10)
	g := management(run, everyRow)[0]
	if len(g.Rows) != 300 || !slices.Equal(g.Header[:3], []string{"a", "b", "Policy"}) || !slices.Equal(g.Rows[299][:3], []string{"10", "10", "no_release"}) {
		t.Errorf("%d rows under %q", len(g.Rows), g.Header)
	}
	wantAll(t, written(t, Text, run), "first 60 of 300 rows", "summary.parquet")
}

func TestWideGridContinuesBelow(t *testing.T) {
	long := strings.Repeat("x", 70)
	var out strings.Builder
	if err := WriteGrid(&out, results.Grid{Header: []string{"", long, long}, Rows: [][]string{{"egg", "1", "2"}, {"ragged"}}}); err != nil {
		t.Fatal(err)
	}
	if n := strings.Count(out.String(), "egg"); n != 2 {
		t.Errorf("the label appears %d times in:\n%s", n, &out)
	}
}

func TestControlCharactersNeverReachTheTerminal(t *testing.T) {
	const text = "a\x1b[2J\r\a\u009b"
	run := river()
	run.Title, run.Arms[0].Policy, run.Metrics[0].Name = text, text, text
	run.Sections = []results.Section{{Title: text, Notes: []string{text},
		Grids: []results.Grid{{Title: text, Header: []string{text}, Rows: [][]string{{text}}, Notes: []string{text}}}}}
	if got := written(t, Text, run); strings.ContainsAny(got, "\x1b\r\a\u009b") {
		t.Errorf("got %q", got)
	}
}

func TestMarkdownKeepsTextAsText(t *testing.T) {
	run := river()
	run.Description = "1. see [this](https://example.com) or www.example.com"
	run.Arms[0].Policy = "a|b\n<b>_c_"
	wantAll(t, written(t, Markdown, run),
		"# Releases\n",
		`1\. see \[this\](https\://example.com) or www\.example.com`,
		"| Policy | run | extinction | pHOS |\n|---|--:|--:|--:|\n"+`| a\|b \<b\>\_c\_ | 2,000 (1,000–4,000) | \< 0.03% |`,
		"| no_release |")
}
