package report

import (
	"encoding/csv"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/redd/internal/results"
)

func figureTitles(run *results.Run) []string {
	var titles []string
	for _, c := range chapters(run) {
		for _, f := range c.figures {
			titles = append(titles, f.title)
		}
	}
	return titles
}

func figureTitled(t *testing.T, run *results.Run, title string) figure {
	t.Helper()
	for _, c := range chapters(run) {
		if i := slices.IndexFunc(c.figures, func(f figure) bool { return f.title == title }); i >= 0 {
			return c.figures[i]
		}
	}
	t.Fatalf("no figure %q among %q", title, figureTitles(run))
	return figure{}
}

func TestPageHasEveryPart(t *testing.T) {
	wantAll(t, written(t, HTML, gallery()), "<h1>Releases</h1>", "豊平川のサケ", "sums to 1.001", "&lt; 0.03%",
		"<h3>pHOS against run</h3>", "<h3>extinction</h3>", "<h3>spawners</h3>", "<h3>Life cycle</h3>", "<h3>A matrix</h3>",
		"seed 2017", "Stream version", "format: 1</pre>")
}

func TestPolicyKeepsItsColourAndItsNumbers(t *testing.T) {
	run := recorded(river(), 110)
	colour, arm := run.PolicyColour("少数放流"), run.Arms[1]

	fan := figureTitled(t, run, "spawners").charts[1]
	median, q := fan.Lines[len(fan.Lines)-1], arm.Steps[0][7].Quantiles
	got := []float64{fan.Bands[0].Low[7], fan.Bands[1].Low[7], median.Y[7], fan.Bands[1].High[7], fan.Bands[0].High[7]}
	if want := []float64{q[0], q[2], q[3], q[4], q[6]}; fan.Title != "少数放流" || median.Colour != colour || !slices.Equal(got, want) {
		t.Errorf("the fan of %s has colour %d and quantiles %v, want %v", fan.Title, median.Colour, got, want)
	}
	if curve := figureTitled(t, run, "extinction").charts[0].Lines[0]; curve.Colour != colour || curve.Y[110] != 0.0122 {
		t.Errorf("the risk curve has colour %d and ends at %g", curve.Colour, curve.Y[110])
	}
	if dot := figureTitled(t, run, "pHOS against run").charts[0].Points[1]; dot.Colour != colour || dot.X[0] != 1200 || dot.Y[0] != 0.1 {
		t.Errorf("the trade-off has %+v", dot)
	}
}

func TestRiskCurveNamesThePoliciesItLeavesOut(t *testing.T) {
	wantAll(t, figureTitled(t, recorded(river(), 110), "extinction").caption, "in no replicate (< 0.03%) of many.")
}

func TestRiskCurveCoversOnlyTheStepsCounted(t *testing.T) {
	run := recorded(river(), 110)
	run.Metrics[1].From, run.Metrics[1].To = 21, 40
	f := figureTitled(t, run, "extinction")
	if line := f.charts[0].Lines[0]; len(line.X) != 41 || len(line.Y) != 41 || !strings.Contains(f.caption, "from step 21") {
		t.Errorf("%d steps under %q", len(line.X), f.caption)
	}
}

// The score interval's ends are the probabilities from which the share lies 1.96 standard errors away.
func TestWilson(t *testing.T) {
	const p, n = 0.003, 1000
	low, high := wilson(p, n)
	for _, end := range []float64{low, high} {
		if z := math.Abs(p-end) / math.Sqrt(end*(1-end)/n); math.Abs(z-1.96) > 1e-3 || low >= high {
			t.Errorf("%g is %g standard errors away", end, z)
		}
	}
}

func TestSectionReplacesTheTradeOffPlot(t *testing.T) {
	run := river()
	run.Sections = []results.Section{{Charts: []results.Chart{{Title: "Trade-off of the objectives"}}}}
	if got := figureTitles(run); !slices.Equal(got, []string{"Trade-off of the objectives"}) {
		t.Errorf("got %q", got)
	}
}

func TestSweepFigures(t *testing.T) {
	// The made-up run of the policy "many" is 2000 times the first parameter, plus the last.
	if line := figureTitled(t, swept(river(), 5), "run by a").charts[0].Lines[0]; line.X[2] != 3 || line.Y[2] != 6003 {
		t.Errorf("got %+v", line)
	}
	f := figureTitled(t, swept(river(), 4, 2, 9), "run by c and a")
	if got := f.charts[0].Heat.Values[2][6]; got != 6007 || !strings.Contains(f.caption, "Shown for b = 1.") {
		t.Errorf("got %g under %q", got, f.caption)
	}

	run := swept(river(), 5)
	run.Metrics = nil
	for _, arm := range run.Arms {
		run.Analysis = append(run.Analysis, results.Value{Key: arm.Key, Name: "constant", Value: float64(len(arm.Policy))},
			results.Value{Key: arm.Key, Name: "lambda", Value: float64(arm.Point)})
	}
	if got := figureTitles(run); !slices.Equal(got, []string{"lambda by a"}) {
		t.Errorf("got %q", got)
	}
}

func TestLargeRunsGiveSmallPages(t *testing.T) {
	for name, run := range map[string]*results.Run{
		"1,000 points":   swept(recorded(river(), 110), 1000),
		"40 × 25 points": swept(recorded(river(), 110), 40, 25),
		"100,000 steps":  recorded(river(), 100000),
		"every chart":    gallery(),
	} {
		if size := len(written(t, HTML, run)); size > 200_000 {
			t.Errorf("%s: %d bytes", name, size)
		}
	}
}

func TestUndefinedAndEmptyRuns(t *testing.T) {
	blank, infinite := recorded(river(), 20), recorded(river(), 20)
	for i := range blank.Arms {
		blank.Arms[i].Summary = slices.Repeat([]results.Stats{undefined()}, 3)
		blank.Arms[i].Steps[0] = slices.Repeat([]results.Stats{undefined()}, 21)
		infinite.Arms[i].Summary[0], infinite.Arms[i].Steps[0][3] = spread(math.Inf(1)), spread(math.Inf(1))
	}
	analysed := river()
	analysed.Simulated, analysed.Arms = false, nil
	for i, run := range []*results.Run{{}, analysed, blank, swept(infinite, 3)} {
		for _, write := range []func(io.Writer, *results.Run) error{Text, Markdown, HTML} {
			if out := written(t, write, run); strings.Contains(out, "NaN") || strings.Contains(out, "Inf") {
				t.Errorf("run %d shows NaN or Inf:\n%s", i, out)
			}
		}
	}
}

// withText puts the same text wherever a user's words can reach.
func withText(text string) *results.Run {
	run := recorded(river(), 20)
	run.Title, run.Description, run.Scenario, run.Warnings, run.Recorded[0] = text, text, text, []string{text}, text
	run.Cases[0], run.Policies[0], run.Arms[0].Policy = text, text, text
	run.Metrics[1].Name, run.Metrics[1].Expression = text, text
	for i := range run.Arms {
		run.Arms[i].Case = text
	}
	g := results.Grid{Title: text, Header: []string{text, text}, Rows: [][]string{{text, "1 " + text}}, Notes: []string{text}}
	run.Sections = []results.Section{{Title: text, Notes: []string{text}, Grids: []results.Grid{g, g},
		Charts: []results.Chart{lifeCycle(text, text, text), {Title: text, Caption: text}}}}
	return run
}

const markup = `"><b id=x></title></pre>`

func TestTextStaysTextInPageAndPlots(t *testing.T) {
	run := withText(markup)
	outputs := []File{{"report.html", []byte(written(t, HTML, run))}}
	for _, f := range append(outputs, Plots(run)...) {
		if text := string(f.Data); strings.Contains(text, "<b ") || !strings.Contains(text, "&lt;b id=x&gt;") {
			t.Errorf("%s does not show the text as text", f.Name)
		}
	}
}

func TestFiles(t *testing.T) {
	run := withText(`=HYPERLINK("../../CON") 川`)
	tables, err := Tables(run)
	if err != nil {
		t.Fatal(err)
	}
	safe := regexp.MustCompile(`^(tables\.md|(plot|table)-\d\d[-a-z0-9川]*\.(svg|csv))$`)
	seen := map[string]bool{}
	for _, f := range append(Plots(run), tables...) {
		if !safe.MatchString(f.Name) || seen[f.Name] {
			t.Errorf("%q is unsafe or taken", f.Name)
		}
		seen[f.Name] = true
	}
	text, marked := strings.CutPrefix(string(tables[1].Data), "\ufeff")
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || !marked {
		t.Fatalf("byte order mark: %v, error: %v", marked, err)
	}
	if want := []string{`'=HYPERLINK("../../CON") 川`, "2,000 (1,000–4,000)", "< 0.03%", "40.0% (20.0%–80.0%)"}; !slices.Equal(rows[1], want) {
		t.Errorf("got %q, want %q", rows[1], want)
	}
}

func BenchmarkHTML(b *testing.B) {
	tableOnly := river()
	tableOnly.Policies, tableOnly.Arms = tableOnly.Policies[:1], tableOnly.Arms[:1]
	for _, c := range []struct {
		name string
		run  *results.Run
	}{{"table", tableOnly}, {"recorded", recorded(river(), 110)}, {"sweep", swept(river(), 40, 25)}, {"gallery", gallery()}} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				if err := HTML(io.Discard, c.run); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
