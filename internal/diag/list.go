package diag

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// shown is how many mistakes one message holds. Past it, they are nearly always one mistake repeated.
const shown = 50

// List gathers mistakes, so that all of a file's are reported at once. The zero List is ready to use.
type List struct {
	items []*Error
}

// Addf adds a mistake at pos and returns it, so that a hint can follow.
func (l *List) Addf(pos Pos, format string, args ...any) *Error {
	e := Errorf(pos, format, args...)
	l.items = append(l.items, e)
	return e
}

// Add adds err, if it is not nil. An error that has no place of its own is placed at pos.
func (l *List) Add(pos Pos, err error) {
	var list *List
	var one *Error
	switch {
	case err == nil:
	case errors.As(err, &list):
		l.items = append(l.items, list.items...)
	case errors.As(err, &one) && one.Pos.Source != nil:
		l.items = append(l.items, one)
	case one != nil:
		l.Addf(pos, "%s", one.Message).Hint = one.Hint
	default:
		l.Addf(pos, "%v", err)
	}
}

// Len returns how many mistakes were added, repeats included.
func (l *List) Len() int { return len(l.items) }

// Items returns the mistakes in the order of their places, each once.
func (l *List) Items() []*Error {
	name := func(e *Error) string { return Pos{Source: e.Pos.Source}.String() }
	seen := map[string]bool{}
	var items []*Error
	for _, e := range l.items {
		if key := e.Pos.String() + e.Message; !seen[key] {
			seen[key] = true
			items = append(items, e)
		}
	}
	slices.SortStableFunc(items, func(a, b *Error) int {
		return cmp.Or(cmp.Compare(name(a), name(b)), a.Pos.Line-b.Pos.Line, a.Pos.Column-b.Pos.Column)
	})
	return items
}

// Err returns the list as an error, or nil if it is empty.
func (l *List) Err() error {
	if len(l.items) == 0 {
		return nil
	}
	return l
}

// Error returns the mistakes one under another.
func (l *List) Error() string {
	items := l.Items()
	var parts []string
	for _, e := range items[:min(len(items), shown)] {
		parts = append(parts, e.Error())
	}
	if len(items) > shown {
		parts = append(parts, fmt.Sprintf("and %d more mistakes", len(items)-shown))
	}
	return strings.Join(parts, "\n")
}

// IsMistake reports whether err is a mistake in the input, as opposed to a run that failed.
func IsMistake(err error) bool {
	var list *List
	var one *Error
	return errors.As(err, &list) || errors.As(err, &one)
}
