// Package shape declares what may stand where in a scenario. One declaration both checks a file
// and writes the JSON Schema, so that the two cannot drift apart.
package shape

import (
	"math"
	"strconv"
	"strings"

	"example.com/redd/internal/expr"
	"example.com/redd/internal/yamldoc"
)

type form uint8

const (
	text form = iota
	expression
	number
	whole
	word
	list
	fields
	entries
	either
)

// Shape is the form that a YAML value must have.
type Shape struct {
	form      form
	low, high float64
	words     []string
	of        *Shape
	keys      []Key
	options   []*Shape
	name      string
}

// Key is one key of a mapping with fixed keys.
type Key struct {
	Name     string
	Doc      string // one sentence, shown by editors
	Shape    *Shape
	Required bool
}

// Required returns a key that must be given.
func Required(name string, s *Shape, doc string) Key { return Key{name, doc, s, true} }

// Optional returns a key that may be left out.
func Optional(name string, s *Shape, doc string) Key { return Key{name, doc, s, false} }

// Text is any scalar.
func Text() *Shape { return &Shape{form: text} }

// Expression is a number or an expression. Its syntax is checked when it is read.
func Expression() *Shape { return &Shape{form: expression} }

// Number is a number from low to high, either of which may be infinite.
func Number(low, high float64) *Shape { return &Shape{form: number, low: low, high: high} }

// AnyNumber is any finite number.
func AnyNumber() *Shape { return Number(math.Inf(-1), math.Inf(1)) }

// Positive is a number above zero.
func Positive() *Shape { return Number(math.SmallestNonzeroFloat64, math.Inf(1)) }

// Whole is a whole number from low to high.
func Whole(low, high float64) *Shape { return &Shape{form: whole, low: low, high: high} }

// Word is one of the given words.
func Word(words ...string) *Shape { return &Shape{form: word, words: words} }

// Bool is true or false.
func Bool() *Shape { return Word("true", "false") }

// List is a list of one shape.
func List(of *Shape) *Shape { return &Shape{form: list, of: of} }

// OneOrList is a scalar of one shape, or a list of them; read it with Node.Elements.
func OneOrList(of *Shape) *Shape { return Either(of, List(of)) }

// Fields is a mapping with the given keys and no others.
func Fields(keys ...Key) *Shape { return &Shape{form: fields, keys: keys} }

// Entries is a mapping whose keys the user chooses.
func Entries(of *Shape) *Shape { return &Shape{form: entries, of: of} }

// Either is one of several shapes. They must differ in kind (scalar, list, mapping) or, if they
// are mappings, in their required keys.
func Either(options ...*Shape) *Shape { return &Shape{form: either, options: options} }

// Named gives s a name under which the schema defines it once, and returns it.
func (s *Shape) Named(name string) *Shape {
	s.name = name
	return s
}

// Float returns the number in a checked node, or otherwise if the node is absent or bad.
func Float(n *yamldoc.Node, otherwise float64) float64 {
	if x, ok := expr.ParseNumber(n.String()); ok {
		return x
	}
	return otherwise
}

// Int is Float for a whole number.
func Int(n *yamldoc.Node, otherwise int) int { return int(Float(n, float64(otherwise))) }

// True reports whether a checked node is true.
func True(n *yamldoc.Node) bool { return n.String() == "true" }

// String says in words what s accepts.
func (s *Shape) String() string {
	var parts []string
	switch s.form {
	case text:
		return "text"
	case expression:
		return "a number or an expression"
	case number, whole:
		return s.describeNumber()
	case list:
		return "a list"
	case entries:
		return "a mapping of name: value"
	case fields:
		for _, k := range s.keys {
			if k.Required {
				parts = append(parts, k.Name+": …")
			}
		}
		if parts == nil {
			return "a mapping"
		}
		return "{" + strings.Join(parts, ", ") + "}"
	case word:
		parts = s.words
	default:
		for _, option := range s.options {
			parts = append(parts, option.String())
		}
	}
	return Alternatives(parts)
}

// Alternatives joins words as "a, b or c".
func Alternatives(words []string) string {
	if n := len(words); n > 1 {
		return strings.Join(words[:n-1], ", ") + " or " + words[n-1]
	}
	return strings.Join(words, "")
}

func (s *Shape) describeNumber() string {
	noun := "a number"
	if s.form == whole {
		noun = "a whole number"
	}
	show := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	switch {
	case s.low == s.high:
		return show(s.low)
	case s.low == math.SmallestNonzeroFloat64:
		return noun + " above 0"
	case math.IsInf(s.low, 0) && math.IsInf(s.high, 0):
		return noun
	case math.IsInf(s.high, 0):
		return noun + " of at least " + show(s.low)
	case math.IsInf(s.low, 0):
		return noun + " of at most " + show(s.high)
	}
	return noun + " from " + show(s.low) + " to " + show(s.high)
}
