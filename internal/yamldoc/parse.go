package yamldoc

import (
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"gopkg.in/yaml.v3"

	"example.com/redd/internal/diag"
)

// Limits on a document, far above any real scenario.
const (
	MaxDepth = 40
	// MaxAliased bounds the values that aliases may add to those written out.
	MaxAliased = 100_000
)

// Parse reads one YAML document. Mistakes go to errs. The tree is nil if nothing could be read,
// and otherwise as whole as they allow.
func Parse(name, text, dir string, errs *diag.List) *Node {
	source := diag.NewSource(name, text)
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var document, second yaml.Node
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return &Node{Kind: Null, Pos: diag.Pos{Source: source, Line: 1, Column: 1}}
	} else if err != nil {
		errs.Add(diag.Pos{}, explainSyntax(source, text, err))
		return nil
	}
	w := walker{source: source, dir: dir, errs: errs, open: map[*yaml.Node]bool{}}
	if err := decoder.Decode(&second); err == nil && second.Content[0].Tag != "!!null" {
		errs.Addf(w.pos(&second), "a second YAML document starts here").Hintf("give each scenario its own file")
	} else if err != nil && !errors.Is(err, io.EOF) {
		errs.Add(diag.Pos{}, explainSyntax(source, text, err))
	}
	root := w.walk(document.Content[0], 0)
	if w.stopped {
		return nil
	}
	return root
}

type walker struct {
	source  *diag.Source
	dir     string
	errs    *diag.List
	open    map[*yaml.Node]bool // the anchors being expanded
	aliased int
	stopped bool
}

func (w *walker) pos(y *yaml.Node) diag.Pos {
	return diag.Pos{Source: w.source, Line: y.Line, Column: y.Column, Length: max(1, utf8.RuneCountInString(y.Value))}
}

func (w *walker) stop(y *yaml.Node, format string, args ...any) *Node {
	if !w.stopped {
		w.errs.Addf(w.pos(y), format, args...)
	}
	w.stopped = true
	return &Node{Kind: Bad}
}

func (w *walker) walk(y *yaml.Node, depth int) *Node {
	if len(w.open) > 0 {
		w.aliased += 1 + len(y.Value)/20
	}
	switch {
	case w.stopped || depth > MaxDepth:
		return w.stop(y, "nested more than %d deep, which is the limit", MaxDepth)
	case w.aliased > MaxAliased:
		return w.stop(y, "aliases expand to more than %d values, which is the limit", MaxAliased)
	case y.Kind == yaml.AliasNode && w.open[y.Alias]:
		return w.stop(y, "alias *%s contains itself", y.Value)
	case y.Kind == yaml.AliasNode:
		w.open[y.Alias] = true
		defer delete(w.open, y.Alias)
		return w.walk(y.Alias, depth)
	}
	n := &Node{Pos: w.pos(y), Dir: w.dir, flow: y.Style&yaml.FlowStyle != 0}
	if y.Style&yaml.TaggedStyle != 0 || y.Tag == "!" {
		w.errs.Addf(n.Pos, "YAML reads %q as a tag, which a scenario cannot have", y.Tag).
			Hintf("for negation, write not")
		n.Kind = Bad
		return n
	}
	switch y.Kind {
	case yaml.SequenceNode:
		n.Kind = List
		for _, item := range y.Content {
			n.Items = append(n.Items, w.walk(item, depth+1))
		}
		w.refuseSplitItems(n)
	case yaml.MappingNode:
		n.Kind = Map
		w.walkPairs(n, y, depth)
	default:
		n.Text = y.Value
		n.quoted = y.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0
		n.block = y.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0
		if n.quoted {
			n.Pos.Length += 2
		}
		if y.Tag != "!!null" {
			n.Kind = Scalar
		}
	}
	return n
}

func (w *walker) walkPairs(n *Node, y *yaml.Node, depth int) {
	first := map[string]int{}
	var merged []*Node
	for i := 0; i < len(y.Content); i += 2 {
		key, value := w.walk(y.Content[i], depth+1), w.walk(y.Content[i+1], depth+1)
		if value.Kind == Null && value.Text == "" {
			value.Pos = key.Pos
		}
		line, repeated := first[key.Text]
		switch {
		case key.Kind == Bad:
		case key.Kind == List || key.Kind == Map:
			w.errs.Addf(key.Pos, "a key must be a name").Hintf("put text that starts with [ or { in quotes")
		case n.flow && (w.refuseSplit(value) || w.refuseSplitNumber(value, y.Content[i+2:])):
			n.Kind = Bad
			return
		case y.Content[i].Tag == "!!merge" && value.Kind == List:
			merged = append(merged, value.Items...)
		case y.Content[i].Tag == "!!merge":
			merged = append(merged, value)
		case repeated:
			w.errs.Addf(key.Pos, "duplicate key %q: it is also on line %d", key.Text, line)
		default:
			key.Kind, first[key.Text] = Scalar, key.Pos.Line
			n.Pairs = append(n.Pairs, Pair{key, value})
		}
	}
	for _, m := range merged {
		if m.Kind != Map && m.Kind != Bad {
			w.errs.Addf(m.Pos, "<< merges only mappings")
		}
		for _, p := range m.Entries() {
			if _, own := first[p.Key.Text]; !own {
				first[p.Key.Text] = p.Key.Pos.Line
				n.Pairs = append(n.Pairs, p)
			}
		}
	}
}
