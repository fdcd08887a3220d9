package yamldoc

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"gopkg.in/yaml.v3"

	"example.com/redd/internal/diag"
)

const quoteHint = "inside [ ] or { }, an expression with a comma or a bracket needs quotes"

// refuseSplit reports a scalar that YAML has cut at a comma, as in [min(x, y), 2].
func (w *walker) refuseSplit(n *Node) bool {
	if n.Kind != Scalar || n.quoted || strings.Count(n.Text, "(") <= strings.Count(n.Text, ")") {
		return false
	}
	line := n.Pos.Source.Characters(n.Pos.Line)
	if !strings.HasPrefix(strings.TrimSpace(string(line[min(len(line), n.Pos.Column-1+n.Pos.Length):])), ",") {
		return false
	}
	w.errs.Addf(n.Pos, "YAML ends this expression at the comma").Hintf(`%s, as in "min(x, y)"`, quoteHint)
	return true
}

// refuseSplitNumber reports {release: 200,000} and {p: 0,5}, which YAML reads as two entries.
func (w *walker) refuseSplitNumber(n *Node, rest []*yaml.Node) bool {
	if len(rest) < 2 || rest[1].Tag != "!!null" || !touching(n, rest[0].Value, w.pos(rest[0])) {
		return false
	}
	w.errs.Addf(n.Pos, "YAML ends this number at the comma").Hintf("write 200_000 for thousands, and 0.5 for decimals")
	return true
}

// touching reports whether a number is followed by a bare comma and then more digits.
func touching(a *Node, b string, at diag.Pos) bool {
	digit := func(c byte) bool { return '0' <= c && c <= '9' }
	return a.Kind == Scalar && !a.quoted && a.Text != "" && b != "" && digit(a.Text[len(a.Text)-1]) && digit(b[0]) &&
		a.Pos.Line == at.Line && a.Pos.Column+a.Pos.Length+1 == at.Column
}

// refuseSplitItems marks a list in which YAML has cut an item in two. Digits on both sides of a
// bare comma are taken for one number if other items are set apart by a space, as in
// [1,200, 3,400], or if the second part is 000.
func (w *walker) refuseSplitItems(n *Node) {
	if !n.flow {
		return
	}
	var tight *Node
	spaced := false
	for i, item := range n.Items {
		if w.refuseSplit(item) {
			n.Kind = Bad
			return
		}
		if i == 0 {
			continue
		}
		before := n.Items[i-1]
		if !touching(before, item.Text, item.Pos) {
			spaced = spaced || before.Pos.Line == item.Pos.Line && before.Pos.Column+before.Pos.Length+1 < item.Pos.Column
		} else if !strings.Contains(before.Text, ".") && tight == nil {
			tight, spaced = before, spaced || item.Text == "000"
		}
	}
	if tight != nil && spaced {
		w.errs.Addf(tight.Pos, "the comma after %s may be part of a number or start a new item", tight.Text).
			Hintf("write 1_200 for thousands and 0.5 for decimals, and put a space after a comma between items")
		n.Kind = Bad
	}
}

// explainSyntax turns yaml.v3's message, which has no column and often the line of the enclosing
// mapping, into one that points at the cause where that is a common one.
func explainSyntax(source *diag.Source, text string, err error) error {
	message := strings.TrimPrefix(err.Error(), "yaml: ")
	line := 1
	if m := regexp.MustCompile(`^line (\d+): (.*)`).FindStringSubmatch(message); m != nil {
		line, _ = strconv.Atoi(m[1])
		message = m[2]
	}
	line = firstBrokenLine(text, min(line, source.Lines()), message)
	e := diag.Errorf(diag.Pos{Source: source, Line: line, Column: 1}, "this is not valid YAML: %s", message)
	content := source.Line(line)
	for _, cause := range []struct{ pattern, hint string }{
		{`^ *(\t)`, "indent with spaces, not tabs"},
		{`^ *(\x{3000})`, "indent with ordinary spaces, not full-width ones"},
		{`^[^:#]*(：)`, "write an ordinary colon and a space, not a full-width colon"},
		{`(?::\s+|^\s*-\s+)[\[{][^"']*?[\pL\d_](\[)`, quoteHint + `, as in "W[1]"`},
		{`^\s*[\pL\d_]+(:)\S`, "put a space after the colon"},
		{`:\s+[^\s\[{"'][^#]*?(:)(?:\s|$)`, "put text that holds a colon in quotes, or check the indentation"},
		{`:\s+([\[{]).*[\]}]\s*[^\s,#\]}][^\]}]*$`, "put text that starts with [ or { in quotes"},
		{`:\s+([%@*&>|!])`, "put text that starts with this sign in quotes"},
		{`(\S)`, "check the indentation, and that brackets and quotes are closed"},
	} {
		if m := regexp.MustCompile(cause.pattern).FindStringSubmatchIndex(content); m != nil {
			e.Pos.Column, e.Hint = 1+utf8.RuneCountInString(content[:m[2]]), cause.hint
			break
		}
	}
	return e
}

// firstBrokenLine finds the line that brings on a syntax error, by halving: the shortest head of
// the file, no shorter than the reported line, that fails with the same message.
func firstBrokenLine(text string, reported int, message string) int {
	lines := strings.SplitAfter(text, "\n")
	low, high := max(reported, 1), len(lines)
	for low < high {
		middle := (low + high) / 2
		var ignored yaml.Node
		if err := yaml.Unmarshal([]byte(strings.Join(lines[:middle], "")), &ignored); err != nil && strings.HasSuffix(err.Error(), message) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	if low == len(lines) && strings.TrimSpace(lines[low-1]) == "" {
		return max(reported, 1)
	}
	return low
}
