// Package yamldoc reads YAML into a tree that keeps every place and every scalar's own text.
//
// It does not use yaml.v3's decoding, which reads 1.9 as the integer 1 and 010 as eight, drops
// nulls from lists, and lets duplicate keys and alias bombs through.
package yamldoc

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/redd/internal/diag"
)

// Kind is the sort of a node.
type Kind uint8

// The kinds of node. Bad marks a node whose mistake is already reported, so that later passes
// can go on without repeating it.
const (
	Null Kind = iota
	Scalar
	List
	Map
	Bad
)

// Node is a scalar, a list or a mapping. Its methods accept a nil Node, which is an absent one.
type Node struct {
	Kind  Kind
	Text  string
	Items []*Node
	Pairs []Pair
	Pos   diag.Pos
	// Dir is the folder of the file that holds the node, relative to the scenario's own.
	Dir string

	quoted, block, flow bool
}

// Pair is an entry of a mapping.
type Pair struct{ Key, Value *Node }

// Is reports whether n is present and of the given kind.
func (n *Node) Is(kind Kind) bool { return n != nil && n.Kind == kind }

// Entries returns the entries of a mapping, and nothing for any other node.
func (n *Node) Entries() []Pair {
	if !n.Is(Map) {
		return nil
	}
	return n.Pairs
}

// Elements returns the items of a list, a scalar as a list of one, and nothing for any other node.
func (n *Node) Elements() []*Node {
	switch {
	case n.Is(List):
		return n.Items
	case n.Is(Scalar):
		return []*Node{n}
	}
	return nil
}

func (n *Node) index(key string) int {
	return slices.IndexFunc(n.Entries(), func(p Pair) bool { return p.Key.Text == key })
}

// Get returns the value of a key, or nil.
func (n *Node) Get(key string) *Node {
	if i := n.index(key); i >= 0 {
		return n.Pairs[i].Value
	}
	return nil
}

// KeyPos returns the place of a key, or of n itself if it has no such key.
func (n *Node) KeyPos(key string) diag.Pos {
	if i := n.index(key); i >= 0 {
		return n.Pairs[i].Key.Pos
	}
	return n.Pos
}

// Keys returns the keys of a mapping in their order.
func (n *Node) Keys() []string {
	var keys []string
	for _, p := range n.Entries() {
		keys = append(keys, p.Key.Text)
	}
	return keys
}

// String returns the text of a scalar, and "" for any other node.
func (n *Node) String() string {
	if !n.Is(Scalar) {
		return ""
	}
	return n.Text
}

// Set gives a key of a mapping a value, in its old place if it has one.
func (n *Node) Set(key string, value *Node) {
	if i := n.index(key); i >= 0 {
		n.Pairs[i].Value = value
		return
	}
	n.Pairs = append(n.Pairs, Pair{&Node{Kind: Scalar, Text: key, Pos: value.Pos}, value})
}

// Delete removes a key from a mapping.
func (n *Node) Delete(key string) {
	if i := n.index(key); i >= 0 {
		n.Pairs = slices.Delete(n.Pairs, i, i+1)
	}
}

// Part returns a scalar with some of n's text, in n's place.
func (n *Node) Part(text string) *Node {
	return &Node{Kind: Scalar, Text: strings.TrimSpace(text), Pos: n.Pos}
}

// Walk calls visit on n and on every value below it.
func (n *Node) Walk(visit func(*Node)) {
	if n == nil {
		return
	}
	visit(n)
	for _, item := range n.Items {
		item.Walk(visit)
	}
	for _, p := range n.Pairs {
		p.Value.Walk(visit)
	}
}

// Merge lays over on top of base: mappings merge entry by entry, and anything else replaces.
// An entry written as null removes the one beneath it. Both arguments are used up.
func Merge(base, over *Node) *Node {
	if !base.Is(Map) || !over.Is(Map) {
		return over
	}
	index := map[string]int{}
	for i, p := range base.Pairs {
		index[spelling(p.Key.Text)] = i
	}
	for _, p := range over.Pairs {
		switch i, inherited := index[spelling(p.Key.Text)]; {
		case !inherited:
			base.Pairs = append(base.Pairs, p)
		case p.Value.Kind == Null && p.Value.Text != "":
			base.Pairs[i].Value = nil
		case p.Value.Kind == Null && base.Pairs[i].Value.Is(Map): // an empty mapping, which adds nothing
		default:
			base.Pairs[i] = Pair{p.Key, Merge(base.Pairs[i].Value, p.Value)}
		}
	}
	base.Pos, base.Pairs = over.Pos, slices.DeleteFunc(base.Pairs, func(p Pair) bool { return p.Value == nil })
	return base
}

// spelling returns a key in the form by which it is merged. In an arrow, a correlation or an
// element, spaces make no difference.
func spelling(key string) string {
	if key = strings.ReplaceAll(key, "→", "->"); strings.Contains(key, "->") || strings.ContainsAny(key, "~[") {
		return strings.Join(strings.Fields(key), "")
	}
	return key
}

// Places returns the place in the file of each character of a scalar's text, and of its end.
// Quoting and folding change only blanks and escapes, so the text is found again by matching its
// other characters in turn.
func (n *Node) Places() []diag.Pos {
	places := make([]diag.Pos, 0, len(n.Text)+1)
	at := n.Pos
	at.Length = 1
	switch {
	case n.block:
		at.Line, at.Column = at.Line+1, 1
	case n.quoted:
		at.Column++
	}
	// A scalar on one line of a long list must not cost a pass over that line, so where the text
	// is short and plain its places are simply counted.
	if !n.block && !n.quoted && !strings.ContainsFunc(n.Text, unicode.IsSpace) || at.Source == nil {
		for range utf8.RuneCountInString(n.Text) + 1 {
			places = append(places, at)
			at.Column++
		}
		return places
	}
	line := at.Source.Characters(at.Line)
	for _, r := range n.Text {
		if !unicode.IsSpace(r) {
			at, line = seek(at, line, r)
		}
		places = append(places, at)
		if !unicode.IsSpace(r) {
			at.Column++
		}
	}
	return append(places, at)
}

// seek finds the next r at or after a place. It gives up, and stays put, after a few blank lines.
func seek(from diag.Pos, line []rune, r rune) (diag.Pos, []rune) {
	at, rest := from, line
	for range 4 {
		if i := slices.Index(rest[min(max(at.Column-1, 0), len(rest)):], r); i >= 0 {
			at.Column += i
			return at, rest
		}
		at.Line, at.Column = at.Line+1, 1
		rest = at.Source.Characters(at.Line)
	}
	return from, line
}
