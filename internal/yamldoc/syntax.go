package yamldoc

import (
	"regexp"
	"slices"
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

// refuseSplitItems marks a list in which YAML has cut an item in two.
func (w *walker) refuseSplitItems(n *Node) {
	if !n.flow {
		return
	}
	if slices.ContainsFunc(n.Items, w.refuseSplit) {
		n.Kind = Bad
	} else if cut := cutNumber(n.Items); cut != nil {
		w.errs.Addf(cut.Pos, "the comma after %s may be part of a number or start a new item", cut.Text).
			Hintf("write 1_200 for thousands and 0.5 for decimals, and put a space after a comma between items")
		n.Kind = Bad
	}
}

// cutNumber returns an item that looks like the start of a number written with a comma: [200,000],
// [1,200, 975] or [0,5, 0,25]. A list with no spaces at all, such as [1,200,975], is taken as it stands.
func cutNumber(items []*Node) *Node {
	var thousands *Node
	spaced, paired := false, len(items) >= 4 && len(items)%2 == 0
	for i := 1; i < len(items); i++ {
		a, b := items[i-1], items[i]
		tight := touching(a, b.Text, b.Pos) && !strings.Contains(a.Text, ".")
		spaced = spaced || a.Pos.Line == b.Pos.Line && a.Pos.Column+a.Pos.Length+1 < b.Pos.Column
		paired = paired && tight == (i%2 == 1)
		if tight && b.Text == "000" {
			return a
		}
		if whole, _, _ := strings.Cut(b.Text, "."); tight && len(a.Text) <= 3 && a.Text != "0" && len(whole) == 3 && thousands == nil {
			thousands = a
		}
	}
	switch {
	case !spaced:
		return nil
	case paired:
		return items[0]
	}
	return thousands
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
	// A key with a full-width colon is plain text to YAML, which trips only over the next line.
	if regexp.MustCompile(`^[^:#]*：[^:]*$`).MatchString(source.Line(line - 1)) {
		e.Pos.Line--
	}
	content := source.Line(e.Pos.Line)
	for _, cause := range []struct{ pattern, hint string }{
		{`^ *(\t)`, "indent with spaces, not tabs"},
		{`^ *(\x{3000})`, "indent with ordinary spaces, not full-width ones"},
		{`^[^:#]*(：)`, "write an ordinary colon and a space, not a full-width colon"},
		{`[\[{][^"']*?([、，])`, "separate items with an ordinary comma and a space, not a full-width comma"},
		{`(?::\s+|^\s*-\s+)[\[{][^"']*?[\pL\d_](\[)`, quoteHint + `, as in "W[1]"`},
		{`^\s*[\pL\d_]+(:)\S`, "put a space after the colon"},
		{`:\s+[^\s\[{"'][^#]*?(:)(?:\s|$)`, "put text that holds a colon in quotes, or check the indentation"},
		{`:\s+([\[{]).*[\]}]\s*[^\s,#\]}][^\]}]*$`, "put text that starts with [ or { in quotes"},
		{":\\s+([%@*&>|!`])", "put text that starts with this sign in quotes"},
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
