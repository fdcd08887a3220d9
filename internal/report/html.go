package report

import (
	"bufio"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"regexp"
	"strings"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

// Limits that keep the page small. The result files hold the rest.
const (
	pageRows     = 100     // of a management table
	pageCells    = 5000    // of any other table
	pageScenario = 100_000 // bytes
	pageWarnings = 50
	screenRows   = 25 // a longer table scrolls within the page
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed page.css
	pageStyle string
)

type page struct {
	Title, Settings, Scenario string
	Description, Warnings     []string
	Style                     template.CSS
	Chapters                  []pageChapter
	Model                     []pageTable
}

type pageChapter struct {
	Title   string
	Notes   []string
	Tables  []pageTable
	Figures []pageFigure
}

type pageFigure struct {
	Title, Caption string
	Pictures       []template.HTML
}

type pageTable struct {
	Title      string
	Notes      []string
	Long       bool
	Head, Body template.HTML
}

// HTML writes the report as one page that needs no network and runs no script.
func HTML(w io.Writer, run *results.Run) error {
	t, err := template.New("report").Parse(pageTemplate)
	if err != nil {
		return err
	}
	p := page{
		Title:       format.Clean(title(&run.Header)),
		Settings:    settings(&run.Header),
		Description: cleanAll(strings.Split(strings.TrimSpace(run.Description), "\n\n")),
		Warnings:    inProse(run.Warnings[:min(len(run.Warnings), pageWarnings)]),
		Scenario:    listing(run.Scenario),
		Style:       template.CSS(pageStyle),
	}
	if more := len(run.Warnings) - pageWarnings; more > 0 {
		p.Warnings = append(p.Warnings, "And "+format.Count(more)+" more.")
	}
	all := chapters(run)
	if tables := withoutRepeats(&run.Header, management(run, pageRows)); len(tables) > 0 {
		all = append([]chapter{{title: "Results", tables: tables}}, all...)
	}
	for _, c := range all {
		p.Chapters = append(p.Chapters, c.onPage())
	}
	for _, t := range modelTables(&run.Header) {
		p.Model = append(p.Model, t.onPage())
	}
	out := bufio.NewWriterSize(w, 64<<10)
	if err := t.Execute(out, p); err != nil {
		return err
	}
	return out.Flush()
}

// excerpt matches the line of a file and the caret that a message shows on a terminal.
var excerpt = regexp.MustCompile(`(?m)\n +\d* \|.*$`)

func inProse(warnings []string) (texts []string) {
	for _, w := range warnings {
		texts = append(texts, format.Clean(strings.Replace(excerpt.ReplaceAllString(w, ""), "\nhint: ", ". Hint: ", 1)))
	}
	return texts
}

func (c chapter) onPage() pageChapter {
	out := pageChapter{Title: format.Clean(c.title), Notes: cleanAll(c.notes)}
	for _, t := range c.tables {
		out.Tables = append(out.Tables, t.onPage())
	}
	for _, f := range c.figures {
		shown := pageFigure{Title: format.Clean(f.title), Caption: strings.TrimSpace(format.Clean(f.caption))}
		for _, picture := range f.pictures() {
			shown.Pictures = append(shown.Pictures, template.HTML(picture.Inline()))
		}
		out.Figures = append(out.Figures, shown)
	}
	return out
}

// onPage writes a table's rows directly, since a template action for each of thousands of cells is slow.
// A number and what follows it are two cells, so that numbers stand under one another.
func (t table) onPage() pageTable {
	var cut []string
	if rows := max(pageRows, pageCells/max(1, t.width())); len(t.Rows) > rows {
		cut = []string{fmt.Sprintf("These are the first %s of %s rows.", format.Count(rows), format.Count(len(t.Rows)))}
		t.Rows = t.Rows[:rows]
	}
	t = t.cleaned()
	numeric := t.numeric()
	split := make([]bool, len(numeric))
	for _, row := range t.Rows {
		for j, cell := range row {
			_, rest := splitCell(cell)
			split[j] = split[j] || numeric[j] && rest != ""
		}
	}

	var head, body strings.Builder
	cell := func(out *strings.Builder, tag, text string) { out.WriteString(tag + template.HTMLEscapeString(text)) }
	for j, heading := range t.Header {
		switch {
		case split[j]:
			cell(&head, `<th colspan="2" class="both">`, heading)
		case numeric[j]:
			cell(&head, "<th>", heading)
		default:
			cell(&head, `<th class="words">`, heading)
		}
	}
	for _, row := range t.Rows {
		body.WriteString("\n<tr>")
		for j, text := range row {
			switch {
			case split[j]:
				number, rest := splitCell(text)
				cell(&body, `<td class="lead">`, number)
				body.WriteString(`<td class="rest">` + withVerdictMarked(rest))
			case numeric[j]:
				cell(&body, "<td>", text)
			case j < t.labels:
				cell(&body, `<th scope="row" class="words">`, text)
			default:
				body.WriteString(`<td class="words">` + withVerdictMarked(text))
			}
		}
	}
	return pageTable{t.Title, append(cut, t.Notes...), len(t.Rows) > screenRows, template.HTML(head.String()), template.HTML(body.String())}
}

// withVerdictMarked escapes a cell, and colours the verdict on an objective if it ends in one.
func withVerdictMarked(text string) string {
	text = template.HTMLEscapeString(text)
	for _, verdict := range []string{"meets", "misses"} {
		if rest, ok := strings.CutSuffix(text, verdict); ok && (rest == "" || strings.HasSuffix(rest, " ")) {
			return rest + `<span class="` + verdict + `">` + verdict + "</span>"
		}
	}
	return text
}

// modelTables says what was read from files, what the metrics measure and how the run can be repeated.
func modelTables(h *results.Header) (tables []table) {
	if len(h.Data) > 0 {
		tables = append(tables, plain(results.Grid{Title: "What was read from files", Header: []string{"Name", "Values"}, Rows: h.Data}))
	}
	if !h.Simulated {
		return tables
	}
	metrics := results.Grid{Title: "What was measured in each replicate", Header: []string{"Metric", "Kind", "Of", "Steps"}}
	for _, m := range h.Metrics {
		metrics.Rows = append(metrics.Rows, []string{m.Name, m.Kind, m.Expression, format.Range(format.Count(m.From), format.Count(m.To))})
	}
	if len(metrics.Rows) > 0 {
		tables = append(tables, plain(metrics))
	}
	if h.Random {
		tables = append(tables, plain(results.Grid{
			Title:  "Random numbers",
			Header: []string{"Replicates", "Seed", "Stream version"},
			Rows:   [][]string{{format.Count(h.Replicates), fmt.Sprint(h.Seed), fmt.Sprint(h.StreamsVersion)}},
			Notes:  []string{"The same scenario, seed and stream version give the same results."},
		}))
	}
	return tables
}

// listing returns the scenario line by line, cut short if it holds a mass of data.
func listing(scenario string) string {
	lines := strings.Split(strings.TrimSpace(scenario[:min(len(scenario), pageScenario)]), "\n")
	if len(scenario) > pageScenario {
		lines = append(lines, "# The scenario is cut short here. All of it is in manifest.json.")
	}
	return strings.Join(cleanAll(lines), "\n")
}
