package report

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strings"
	"unicode"

	"example.com/redd/internal/format"
	"example.com/redd/internal/report/plots"
	"example.com/redd/internal/results"
)

// File is a file to be saved beside the results. Its name is unique, and has no directory.
type File struct {
	Name string
	Data []byte
}

// Plots returns each figure of the report as an SVG file, with its title and caption.
func Plots(run *results.Run) []File {
	var files []File
	all, uses := chapters(run), map[string]int{}
	for _, c := range all {
		for _, f := range c.figures {
			uses[f.title]++
		}
	}
	for _, c := range all {
		for _, f := range c.figures {
			if uses[f.title] > 1 { // away from the page, only the chapter's title tells one case's plot from another's
				f.title += ": " + c.title
			}
			files = append(files, File{fileName("plot", len(files), f.title) + ".svg", plots.File(f.title, f.caption, f.pictures())})
		}
	}
	return files
}

// Tables returns all the tables in one Markdown file, and each of them as a CSV file. The cells
// read as they are printed.
func Tables(run *results.Run) ([]File, error) {
	var text bytes.Buffer
	if err := Markdown(&text, run); err != nil {
		return nil, err
	}
	tables := management(run, everyRow)
	for i := range tables {
		tables[i].Title = "results " + strings.TrimPrefix(tables[i].Title, casePrefix)
	}
	for _, s := range run.Sections {
		for _, g := range s.Grids {
			g.Title = s.Title + " " + g.Title
			tables = append(tables, plain(g))
		}
	}
	files := []File{{"tables.md", text.Bytes()}}
	for i, t := range tables {
		data, err := t.csv()
		if err != nil {
			return nil, err
		}
		files = append(files, File{fileName("table", i, t.Title) + ".csv", data})
	}
	return files, nil
}

// csv starts with a byte order mark, without which Excel does not read the file as UTF-8.
func (t table) csv() ([]byte, error) {
	t = t.cleaned()
	rows := t.Rows
	if t.Header != nil {
		rows = append([][]string{t.Header}, rows...)
	}
	for _, row := range rows {
		for j, cell := range row {
			row[j] = format.CSVCell(cell)
		}
	}
	out := bytes.NewBufferString("\ufeff")
	err := csv.NewWriter(out).WriteAll(rows)
	return out.Bytes(), err
}

// fileName numbers a file and adds the first words of its title. Only letters and digits get through,
// and the fixed start rules out a hidden file or one of Windows's device names.
func fileName(kind string, index int, title string) string {
	const maxLetters = 56 // of up to four bytes each, in a name of at most 255
	words := strings.FieldsFunc(strings.ToLower(title), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	slug := []rune(strings.Join(words, "-"))
	return strings.TrimRight(fmt.Sprintf("%s-%02d-%s", kind, index+1, string(slug[:min(len(slug), maxLetters)])), "-")
}
