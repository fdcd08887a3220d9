package sheet

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"example.com/redd/internal/diag"
)

// spellings are ever looser ways to compare names: exactly; without regard to width and spaces;
// to letter case as well; and to the marks that R and people put in place of a space.
var spellings = []func(string) string{
	func(s string) string { return s },
	func(s string) string { return squeeze(s, "") },
	func(s string) string { return strings.ToLower(squeeze(s, "")) },
	func(s string) string { return strings.ToLower(squeeze(s, "._")) },
}

// squeeze gives characters their ordinary width, and drops spaces and the given marks. A mark
// between digits stays, so that 1.5 is not 15.
func squeeze(s, marks string) string {
	var b strings.Builder
	chars := []rune(norm.NFKC.String(s))
	for i, r := range chars {
		inNumber := i > 0 && i+1 < len(chars) && unicode.IsDigit(chars[i-1]) && unicode.IsDigit(chars[i+1])
		if !invisible(r) && (inNumber || !strings.ContainsRune(marks, r)) {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// invisible is true of spaces, and of marks such as the zero-width space that come with pasted text.
func invisible(r rune) bool {
	return unicode.IsSpace(r) || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r)
}

// finder looks names up under each of the spellings in turn.
type finder []map[string][]int

func newFinder(names []string) finder {
	f := make(finder, len(spellings))
	for level, spell := range spellings {
		f[level] = map[string][]int{}
		for i, name := range names {
			key := spell(name)
			f[level][key] = append(f[level][key], i)
		}
	}
	return f
}

// find returns the indices of the names that match under the strictest spelling that any does.
func (f finder) find(name string) []int {
	for level, spell := range spellings {
		if found := f[level][spell(name)]; found != nil {
			return found
		}
	}
	if name != "" && isDigit(name[0]) {
		// R's read.csv turns the name "3+" into "X3.".
		return f.find("X" + strings.ReplaceAll(name, "+", "."))
	}
	return nil
}

// Match returns, for each wanted name, the index of its label. An exact match comes first;
// failing that, width, spaces and letter case are ignored where one label alone then fits. Labels
// that nobody wants are allowed. The error is a *diag.Error without a place.
func Match(labels, wanted []string) ([]int, error) {
	f := newFinder(labels)
	indices := make([]int, len(wanted))
	takenBy := map[int]string{}
	for k, name := range wanted {
		found := f.find(name)
		switch {
		case found == nil:
			return nil, diag.Errorf(diag.Pos{}, "no label is %q", name).Hintf("the labels are %s", list(labels)).Suggest(name, labels)
		case len(found) > 1:
			return nil, diag.Errorf(diag.Pos{}, "the labels %q and %q both match %q", labels[found[0]], labels[found[1]], name)
		}
		if other, taken := takenBy[found[0]]; taken {
			return nil, diag.Errorf(diag.Pos{}, "the label %q matches both %q and %q", labels[found[0]], other, name)
		}
		indices[k], takenBy[found[0]] = found[0], name
	}
	return indices, nil
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// list quotes the first few names, for a message.
func list(names []string) string {
	const shown = 12
	var quoted []string
	for _, name := range names[:min(len(names), shown)] {
		quoted = append(quoted, quote(name))
	}
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-shown)
	}
	return strings.Join(quoted, ", ")
}

// quote returns the start of a user's text in quotation marks.
func quote(text string) string {
	const longest = 40
	if chars := []rune(text); len(chars) > longest {
		text = string(chars[:longest]) + "…"
	}
	return fmt.Sprintf("%q", text)
}
