package expr

import (
	"slices"

	"example.com/redd/internal/diag"
)

// Limits on an expression: its nesting, and its characters.
const (
	MaxDepth  = 200
	MaxLength = 100_000
)

// Parse reads an expression. places holds the place of each character of text and of its end;
// it may be nil.
func Parse(text string, places []diag.Pos) (*Expr, error) {
	parts, err := ParseJoined(text, places, "")
	if err != nil {
		return nil, err
	}
	return parts[0], nil
}

// ParseJoined reads two expressions with a sign between them, as in the keys "a -> b" and "a ~ b",
// or one expression if the sign is "".
func ParseJoined(text string, places []diag.Pos, sign string) (parts []*Expr, err error) {
	p := &parser{text: []rune(text), places: places}
	defer func() {
		// The parser stops at its first mistake by unwinding, as go/parser does.
		switch r := recover().(type) {
		case nil:
		case *diag.Error:
			parts, err = nil, r
		default:
			panic(r)
		}
	}()
	if len(p.text) > MaxLength {
		p.fail(0, 1, "", "the expression is longer than %d characters, which is the limit", MaxLength)
	}
	p.advance()
	parts = append(parts, p.binary(0))
	if sign != "" {
		p.expect(sign)
		parts = append(parts, p.binary(0))
	}
	if p.token.kind != end {
		p.unexpected("")
	}
	return parts, nil
}

type parser struct {
	text   []rune
	places []diag.Pos
	token  token
	last   int // where the token before ended
	depth  int
}

func (p *parser) pos(from, to int) diag.Pos {
	if p.places == nil {
		return diag.Pos{}
	}
	pos := p.places[from]
	if last := p.places[max(from, to-1)]; last.Line == pos.Line {
		pos.Length = last.Column - pos.Column + 1
	}
	return pos
}

func (p *parser) fail(from, to int, hint, format string, args ...any) {
	e := diag.Errorf(p.pos(from, to), format, args...)
	e.Hint = hint
	panic(e)
}

// unexpected fails at the current token; wanted says what could have stood there, if that helps.
func (p *parser) unexpected(wanted string) {
	t := p.token
	if t.kind == end {
		p.fail(t.from, t.to, "", "the expression ends where %s should follow", wanted)
	}
	hint := ""
	switch {
	case wanted == "a value":
	case t.kind == name && t.from == p.last && (t.text == "L" || t.text == "k" || t.text == "万"):
		hint = "write the number in full, such as 200_000 or 2e5"
	case t.kind == name || t.text == "(":
		hint = "to multiply, write *"
	case t.text == "," && p.text[t.from] != ',':
		hint = "this comma is a full-width one, and YAML separates items only at an ordinary comma"
	case t.text == "," && isDigit(p.at(t.to)):
		hint = "write 200_000 for thousands and 0.5 for decimals; a list goes in [ ]"
	case t.kind == number:
		hint = "an operator or a comma is missing; write 200_000 for thousands"
	}
	if wanted != "" {
		wanted = ", where " + wanted + " should be"
	}
	p.fail(t.from, t.to, hint, "unexpected %q%s", string(p.text[t.from:t.to]), wanted)
}

func (p *parser) is(symbols ...string) bool {
	return p.token.kind == symbol && slices.Contains(symbols, p.token.text)
}

func (p *parser) expect(s string) {
	if !p.is(s) {
		p.unexpected(`"` + s + `"`)
	}
	p.advance()
}

func (p *parser) node(kind Kind, from int, text string, args ...*Expr) *Expr {
	return &Expr{Kind: kind, Pos: p.pos(from, p.last), Text: text, Args: args}
}

// levels lists the binary operators from the loosest to the tightest. Below them come the unary
// minus and then ^, so that -2^2 is -4.
var levels = [][]string{{"or"}, {"and"}, {"<", "<=", ">", ">=", "==", "!="}, {"+", "-"}, {"*", "/"}}

const comparisons = 2

func (p *parser) binary(level int) *Expr {
	if level == len(levels) {
		return p.unary()
	}
	from := p.token.from
	if level == comparisons && p.is("not") {
		defer p.nest()()
		p.advance()
		return p.node(Unary, from, "not", p.binary(level))
	}
	left := p.binary(level + 1)
	for n := 0; p.is(levels[level]...); n++ {
		op := p.token
		if level == comparisons && n > 0 {
			p.fail(op.from, op.to, "write a < b and b < c", "comparisons cannot be chained")
		}
		p.advance()
		left = p.node(Binary, from, op.text, left, p.binary(level+1))
	}
	return left
}

// nest counts one more level of nesting, and returns the function that counts it off.
func (p *parser) nest() func() {
	if p.depth++; p.depth > MaxDepth {
		p.fail(p.token.from, p.token.to, "", "the expression is nested more than %d deep, which is the limit", MaxDepth)
	}
	return func() { p.depth-- }
}

func (p *parser) unary() *Expr {
	defer p.nest()()
	from := p.token.from
	if p.is("-", "+") {
		negative := p.is("-")
		p.advance()
		switch e := p.unary(); {
		case !negative:
			return e
		case e.Kind == Number:
			return Constant(0-e.Value, p.pos(from, p.last))
		default:
			return p.node(Unary, from, "-", e)
		}
	}
	base := p.primary()
	for p.is("[") {
		base = p.node(Index, from, "", append([]*Expr{base}, p.items("]", p.subscript)...)...)
	}
	if !p.is("^") {
		return base
	}
	p.advance()
	return p.node(Binary, from, "^", base, p.unary())
}

func (p *parser) primary() *Expr {
	t := p.token
	whole := func() *Expr { return p.binary(0) }
	switch {
	case t.kind == number:
		p.advance()
		return Constant(t.value, p.pos(t.from, t.to))
	case t.kind == name:
		p.advance()
		e := p.node(Name, t.from, t.text)
		if p.is("(") {
			e.Kind, e.Args = Call, p.items(")", whole)
		}
		return e
	case p.is("("):
		p.advance()
		e := whole()
		p.expect(")")
		return e
	case p.is("["):
		return p.node(List, t.from, "", p.items("]", whole)...)
	}
	p.unexpected("a value")
	return nil
}

// items reads from an opening bracket to its closing one.
func (p *parser) items(closing string, item func() *Expr) []*Expr {
	var items []*Expr
	for p.advance(); !p.is(closing); items = append(items, item()) {
		if len(items) == 0 {
			continue
		}
		if !p.is(",") {
			p.unexpected(`"," or "` + closing + `"`)
		}
		comma := p.token
		p.advance()
		if isDigit(p.at(comma.from-1)) && p.token.from == comma.to && p.token.text == "000" {
			p.fail(comma.from, p.token.to, "write 200_000 for thousands", "this comma splits a number in two")
		}
	}
	p.advance()
	return items
}

func (p *parser) subscript() *Expr {
	from := p.token.from
	first := p.binary(0)
	if !p.is("..") {
		return first
	}
	p.advance()
	return p.node(Range, from, "", first, p.binary(0))
}
