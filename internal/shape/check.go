package shape

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/yamldoc"
)

// Check reports everything in n that does not fit s; what names n in the messages. A node that
// does not fit becomes yamldoc.Bad, so that whoever reads the tree next can trust the rest.
func (s *Shape) Check(n *yamldoc.Node, what string, errs *diag.List) {
	if n.Kind == yamldoc.Bad {
		return
	}
	if n.Kind == yamldoc.Null && s.mayBeEmpty() {
		n.Kind = s.kind()
	}
	switch option := s.choose(n); {
	case n.Kind == yamldoc.Null:
		errs.Addf(n.Pos, "%s has no value: it must be %s", what, s)
		n.Kind = yamldoc.Bad
	case option == nil:
		e := errs.Addf(n.Pos, "%s must be %s", what, s)
		if n.Kind == yamldoc.Map && s.form == text {
			e.Hintf("put text that starts with { or holds a colon in quotes")
		} else if strings.ContainsAny(n.Text, ":：") {
			e.Hintf("after a key, write an ordinary colon and a space")
		} else if len(s.keys) > 0 {
			e.Hintf("write {key: value}, where the keys are %s", strings.Join(s.keyNames(), ", "))
		}
		n.Kind = yamldoc.Bad
	case option.form == list:
		for _, item := range n.Items {
			option.of.Check(item, "an item of "+what, errs)
		}
	case option.form == entries:
		for _, p := range n.Pairs {
			option.of.Check(p.Value, fmt.Sprintf("%q", p.Key.Text), errs)
		}
	case option.form == fields:
		option.checkFields(n, what, errs)
	case !option.fitsScalar(n):
		e := errs.Addf(n.Pos, "%s must be %s, not %q", what, s, n.Text).Suggest(n.Text, option.words)
		if x, ok := expr.ParseNumber(n.Text); ok && x > option.high && option.high >= 1000 {
			e.Hintf("%.0f is the limit", option.high)
		} else if option.form != word && strings.ContainsAny(n.Text, "%,") {
			e.Hintf("write 0.2 for 20%%, and 3_000 for thousands")
		}
		n.Kind = yamldoc.Bad
	}
}

// mayBeEmpty reports whether a key with nothing after it can stand for an empty s.
func (s *Shape) mayBeEmpty() bool {
	return s.form == entries || s.form == fields
}

func (s *Shape) kind() yamldoc.Kind {
	switch s.form {
	case list:
		return yamldoc.List
	case fields, entries:
		return yamldoc.Map
	}
	return yamldoc.Scalar
}

// choose returns the alternative of s that n is meant to be, or nil if none is of n's kind.
func (s *Shape) choose(n *yamldoc.Node) *Shape {
	if s.form != either {
		if s.kind() == n.Kind {
			return s
		}
		return nil
	}
	var best *Shape
	for _, option := range s.options {
		if c := option.choose(n); c != nil && (best == nil || c.likeness(n) > best.likeness(n)) {
			best = c
		}
	}
	return best
}

// likeness scores how much n looks like an s, which is of n's kind.
func (s *Shape) likeness(n *yamldoc.Node) int {
	switch s.form {
	case entries:
		return 7 // only a required key, spelt right, tells fixed keys from the user's own
	case fields:
		score := 0
		for _, k := range s.keys {
			switch {
			case n.Get(k.Name) != nil && k.Required:
				score += 8
			case n.Get(k.Name) != nil:
				score += 2
			case k.Required && diag.Nearest(k.Name, n.Keys()) != "":
				score += 4
			}
		}
		return score
	case list:
		if len(n.Items) > 0 && s.of.choose(n.Items[0]) == nil {
			return 0
		}
	default:
		if !s.fitsScalar(n) {
			return 0
		}
	}
	return 1
}

func (s *Shape) fitsScalar(n *yamldoc.Node) bool {
	switch s.form {
	case word:
		if lower := strings.ToLower(n.Text); lower == "true" || lower == "false" {
			n.Text = lower // R writes TRUE
		}
		return slices.Contains(s.words, n.Text)
	case number, whole:
		x, ok := expr.ParseNumber(n.Text)
		return ok && s.low <= x && x <= s.high && (s.form == number || x == math.Floor(x))
	}
	return true
}

func (s *Shape) keyNames() (names []string) {
	for _, k := range s.keys {
		names = append(names, k.Name)
	}
	return names
}

func (s *Shape) checkFields(n *yamldoc.Node, what string, errs *diag.List) {
	var meant []string
	names := s.keyNames()
	for _, p := range n.Pairs {
		if i := slices.Index(names, p.Key.Text); i >= 0 {
			s.keys[i].Shape.Check(p.Value, p.Key.Text, errs)
			continue
		}
		e := errs.Addf(p.Key.Pos, "unknown key %q in %s", p.Key.Text, what)
		switch near := diag.Nearest(p.Key.Text, names); {
		case strings.ContainsAny(p.Key.Text, ":："):
			e.Hintf("after a key, write an ordinary colon and a space")
		case strings.HasPrefix(p.Key.Text, "\u3000"):
			e.Hintf("indent with ordinary spaces, not full-width ones")
		case near != "":
			e.Suggest(p.Key.Text, names)
			meant = append(meant, near)
			if n.Get(near) == nil {
				// Read it as the key that was meant, so that one slip does not bring on others.
				p.Key.Text = near
				s.keys[slices.Index(names, near)].Shape.Check(p.Value, near, errs)
			}
		case len(names) == 0:
			e.Hintf("it takes no options; write {}")
		default:
			e.Hintf("the keys here are %s", strings.Join(names, ", "))
		}
	}
	for _, k := range s.keys {
		if k.Required && n.Get(k.Name) == nil && !slices.Contains(meant, k.Name) {
			errs.Addf(n.Pos, "%s needs the key %q", what, k.Name).Hintf("%s", k.Doc)
			n.Set(k.Name, &yamldoc.Node{Kind: yamldoc.Bad, Pos: n.Pos})
		}
	}
}
