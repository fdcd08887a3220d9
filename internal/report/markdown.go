package report

import (
	"io"
	"strings"
	"unicode"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

// Markdown writes the management tables in full, the sections and the warnings of a run as
// GitHub-flavoured Markdown.
func Markdown(w io.Writer, run *results.Run) error {
	var m markdown
	m.paragraph("# ", title(&run.Header))
	m.paragraph("", run.Description)
	m.paragraph("", settings(&run.Header))
	for _, warning := range run.Warnings {
		m.paragraph("**Warning:** ", warning)
	}
	for _, t := range withoutRepeats(&run.Header, management(run, everyRow)) {
		m.table("## ", t)
	}
	for _, s := range run.Sections {
		if len(s.Notes) == 0 && len(s.Grids) == 0 {
			continue
		}
		m.paragraph("## ", s.Title)
		for _, note := range s.Notes {
			m.paragraph("", note)
		}
		for _, g := range s.Grids {
			m.table("### ", plain(g))
		}
	}
	_, err := io.WriteString(w, strings.Join(m.blocks, "\n\n")+"\n")
	return err
}

type markdown struct{ blocks []string }

func (m *markdown) paragraph(markup, text string) {
	text = escapeMarkdown(strings.TrimSpace(format.Clean(text)))
	if text == "" {
		return
	}
	// At the start of a line, "-", "+" and "1." would begin a list.
	if i := len(text) - len(strings.TrimLeft(text, "0123456789")); i < len(text) {
		if i == 0 && strings.ContainsRune("-+", rune(text[0])) || i > 0 && strings.ContainsRune(".)", rune(text[i])) {
			text = text[:i] + `\` + text[i:]
		}
	}
	m.blocks = append(m.blocks, markup+text)
}

func (m *markdown) table(heading string, t table) {
	t = t.cleaned()
	m.paragraph(heading, t.Title)
	if numeric := t.numeric(); len(numeric) > 0 {
		if t.Header == nil {
			t.Header = make([]string, len(numeric))
		}
		rule := "|"
		for _, right := range numeric {
			if right {
				rule += "--:|"
			} else {
				rule += "---|"
			}
		}
		lines := []string{markdownRow(t.Header), rule}
		for _, row := range t.Rows {
			lines = append(lines, markdownRow(row))
		}
		m.blocks = append(m.blocks, strings.Join(lines, "\n"))
	}
	for _, note := range t.Notes {
		m.paragraph("", note)
	}
}

func markdownRow(cells []string) string {
	var row strings.Builder
	for _, cell := range cells {
		row.WriteString("| " + escapeMarkdown(cell) + " ")
	}
	return row.String() + "|"
}

// escapeMarkdown keeps text from becoming markup, HTML, mathematics or a link. An underscore
// within a word means nothing to Markdown, so names such as no_release stay readable.
func escapeMarkdown(s string) string {
	runes := []rune(s)
	inWord := func(i int) bool {
		return i >= 0 && i < len(runes) && (unicode.IsLetter(runes[i]) || unicode.IsDigit(runes[i]))
	}
	var out strings.Builder
	for i, r := range runes {
		switch {
		case strings.ContainsRune("\\`*[]<>|&~$#@{^", r),
			r == '_' && (!inWord(i-1) || !inWord(i+1)),
			r == ':' && i+1 < len(runes) && runes[i+1] == '/',
			r == '.' && i >= 3 && strings.EqualFold(string(runes[i-3:i]), "www"):
			out.WriteByte('\\')
		}
		out.WriteRune(r)
	}
	return out.String()
}
