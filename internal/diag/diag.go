// Package diag describes mistakes in a user's files: where each is, what is wrong and what to try.
package diag

import (
	"fmt"
	"strings"
	"sync"
	"unicode"

	"github.com/rivo/uniseg"
)

// Source is a file as the user sees it, kept so that a message can quote it.
type Source struct {
	Name  string
	lines []string

	mu         sync.Mutex
	lastLine   int
	characters []rune // of lastLine
}

// NewSource returns the source with the given display name and decoded text.
func NewSource(name, text string) *Source {
	return &Source{Name: name, lines: strings.Split(text, "\n")}
}

// Line returns line n, counted from 1, or "" if there is none.
func (s *Source) Line(n int) string {
	if s == nil || n < 1 || n > len(s.lines) {
		return ""
	}
	return strings.TrimSuffix(s.lines[n-1], "\r")
}

// Characters returns line n as characters, which the caller must not change. Asking for one line
// again and again is cheap.
func (s *Source) Characters(n int) []rune {
	s.mu.Lock()
	defer s.mu.Unlock()
	if n != s.lastLine {
		s.lastLine, s.characters = n, []rune(s.Line(n))
	}
	return s.characters
}

// Lines returns the number of lines.
func (s *Source) Lines() int { return len(s.lines) }

// Pos is a stretch of one line. Line and Column count from 1, and Column and Length count
// characters. A zero Line means the whole file; the zero Pos means no place at all.
type Pos struct {
	Source               *Source
	Line, Column, Length int
}

// String returns "file:line:column", or as much of it as is known.
func (p Pos) String() string {
	switch {
	case p.Source == nil:
		return ""
	case p.Line == 0:
		return p.Source.Name
	}
	return fmt.Sprintf("%s:%d:%d", p.Source.Name, p.Line, max(p.Column, 1))
}

// Error is one mistake, or one warning.
type Error struct {
	Pos     Pos
	Message string
	Hint    string
}

// Errorf returns a mistake at pos.
func Errorf(pos Pos, format string, args ...any) *Error {
	return &Error{Pos: pos, Message: fmt.Sprintf(format, args...)}
}

// Hintf sets what the user might try, and returns e.
func (e *Error) Hintf(format string, args ...any) *Error {
	e.Hint = fmt.Sprintf(format, args...)
	return e
}

// Suggest hints at the known name nearest to a misspelt one, if any is near, and returns e.
func (e *Error) Suggest(name string, known []string) *Error {
	if near := Nearest(name, known); near != "" {
		e.Hintf("did you mean %q?", near)
	}
	return e
}

// Error returns the place and message, then the quoted line with a caret, then the hint.
func (e *Error) Error() string {
	var b strings.Builder
	if place := e.Pos.String(); place != "" {
		b.WriteString(place + ": ")
	}
	b.WriteString(e.Message)
	b.WriteString(excerpt(e.Pos))
	if e.Hint != "" {
		b.WriteString("\nhint: " + e.Hint)
	}
	return b.String()
}

// excerpt quotes the line of p above a caret. A long line is cut to the part around the caret.
func excerpt(p Pos) string {
	const before, after = 70, 50
	line := []rune(p.Source.Line(p.Line))
	if len(line) == 0 {
		return ""
	}
	start := min(max(p.Column, 1)-1, len(line))
	if len(line) > start+before+after {
		line = append(line[:start+after], '…')
	}
	if start > before+after {
		line, start = append([]rune{'…'}, line[start-before:]...), before+1
	}
	for i, r := range line {
		if unicode.IsControl(r) {
			line[i] = ' '
		}
	}
	end := min(start+max(p.Length, 0), len(line))
	number := fmt.Sprintf("%4d", p.Line)
	return fmt.Sprintf("\n%s | %s\n%*s | %*s%s", number, string(line), len(number), "",
		uniseg.StringWidth(string(line[:start])), "",
		strings.Repeat("^", max(1, uniseg.StringWidth(string(line[start:end])))))
}
