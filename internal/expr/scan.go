package expr

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

type tokenKind uint8

const (
	end tokenKind = iota
	number
	name
	symbol
)

type token struct {
	kind     tokenKind
	text     string // of a symbol, its usual spelling
	value    float64
	from, to int // characters
}

// symbols maps each way of writing an operator to its usual one. Longer spellings come first.
// The others are what R, a word processor or a Japanese keyboard produce.
var symbols = [][2]string{
	{"**", "^"}, {"&&", "and"}, {"||", "or"}, {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"<>", "!="},
	{"..", ".."}, {"->", "->"}, {"→", "->"}, {"&", "and"}, {"|", "or"}, {"!", "not"},
	{"×", "*"}, {"·", "*"}, {"⋅", "*"}, {"∗", "*"}, {"÷", "/"}, {"≥", ">="}, {"≧", ">="}, {"≤", "<="}, {"≦", "<="}, {"≠", "!="},
	{"+", "+"}, {"-", "-"}, {"*", "*"}, {"/", "/"}, {"^", "^"}, {"<", "<"}, {">", ">"},
	{"(", "("}, {")", ")"}, {"[", "["}, {"]", "]"}, {",", ","}, {"、", ","}, {"~", "~"},
}

// strangers holds a hint for each sign that users bring from other languages.
var strangers = map[rune]string{
	'=': "to compare, write ==; arguments are given in order, without names",
	'%': "write a share as a fraction, such as 0.05; a remainder is mod(a, b), and a matrix times a vector is project(M, x)",
	':': "write a range as 2..6",
	'$': "a column of a file is read as {file: f.csv, column: c}",
	'?': "write if(condition, a, b)",
	';': "separate arguments with commas",
	'.': "a name is made of letters, digits and _",
	'²': "write ^2", '³': "write ^3", '√': "write sqrt(x)",
	'"': "an expression holds no text in quotes", '\'': "an expression holds no text in quotes",
}

// narrow maps a full-width form or a typographic minus to its ASCII twin.
func narrow(r rune) rune {
	switch {
	case '！' <= r && r <= '～':
		return r - '！' + '!'
	case r == '−' || r == '–' || r == '‐' || r == '‑':
		return '-'
	}
	return r
}

func isDigit(r rune) bool    { return '0' <= r && r <= '9' }
func startsName(r rune) bool { return r == '_' || unicode.IsLetter(r) }
func continuesName(r rune) bool {
	return startsName(r) || unicode.IsDigit(r) || unicode.IsMark(r) || '₀' <= r && r <= '₉'
}

// IsName reports whether s can name a parameter, stage or variable.
func IsName(s string) bool {
	for i, r := range s {
		if !continuesName(r) || i == 0 && !startsName(r) {
			return false
		}
	}
	return s != "" && s != "and" && s != "or" && s != "not"
}

// Names returns the words of a text that could be names.
func Names(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !continuesName(r) })
}

// at returns character i in its narrow form, or 0 past the end.
func (p *parser) at(i int) rune {
	if i >= len(p.text) {
		return 0
	}
	return narrow(p.text[i])
}

// advance moves to the next token.
func (p *parser) advance() {
	p.last = p.token.to
	i := p.last
	for i < len(p.text) && (unicode.IsSpace(p.text[i]) || unicode.Is(unicode.Cf, p.text[i])) {
		i++
	}
	p.token = token{from: i, to: i}
	switch r := p.at(i); {
	case i == len(p.text):
	case isDigit(r) || r == '.' && isDigit(p.at(i+1)):
		p.scanNumber()
	case r == '`': // as in R, any text between backquotes is a name
		length := slices.Index(p.text[i+1:], '`')
		if length < 1 {
			p.fail(i, i+1, "", "this backquote has no partner")
		}
		p.token.kind, p.token.text, p.token.to = name, string(p.text[i+1:i+1+length]), i+length+2
	case startsName(p.text[i]):
		for p.token.to < len(p.text) && continuesName(p.text[p.token.to]) {
			p.token.to++
		}
		p.token.kind, p.token.text = name, string(p.text[i:p.token.to])
		if !IsName(p.token.text) {
			p.token.kind = symbol
		}
	default:
		p.scanSymbol()
	}
}

func (p *parser) scanSymbol() {
	i := p.token.from
	one, two := string(p.at(i)), string([]rune{p.at(i), p.at(i + 1)})
	for _, s := range symbols {
		if s[0] == two || s[0] == one {
			p.token.kind, p.token.text, p.token.to = symbol, s[1], i+len([]rune(s[0]))
			return
		}
	}
	p.fail(i, i+1, strangers[p.at(i)], "unexpected %q", string(p.text[i]))
}

func (p *parser) scanNumber() {
	var clean []rune
	i := p.token.from
	digits := func() {
		for ; isDigit(p.at(i)) || p.at(i) == '_' && isDigit(p.at(i-1)) && isDigit(p.at(i+1)); i++ {
			if p.at(i) != '_' {
				clean = append(clean, p.at(i))
			}
		}
	}
	take := func() { clean, i = append(clean, p.at(i)), i+1 }
	digits()
	if p.at(i) == '.' && p.at(i+1) != '.' {
		take()
		digits()
	}
	signed := p.at(i+1) == '+' || p.at(i+1) == '-'
	if unicode.ToLower(p.at(i)) == 'e' && (isDigit(p.at(i+1)) || signed && isDigit(p.at(i+2))) {
		take()
		take()
		digits()
	}
	value, err := strconv.ParseFloat(string(clean), 64)
	if err != nil || math.IsInf(value, 0) {
		p.fail(p.token.from, i, "", "the number %s is too large", string(clean))
	}
	p.token.kind, p.token.text, p.token.value, p.token.to = number, string(clean), value, i
}

// ParseNumber reads text that is one number, with or without a sign.
func ParseNumber(text string) (float64, bool) {
	e, err := Parse(text, nil)
	if err != nil || e.Kind != Number {
		return 0, false
	}
	return e.Value, true
}

// ParseAmount is ParseNumber for a number that may be written as a percentage, which it returns as a fraction.
func ParseAmount(text string) (x float64, percent, ok bool) {
	text, percent = strings.CutSuffix(strings.ReplaceAll(strings.TrimSpace(text), "％", "%"), "%")
	if x, ok = ParseNumber(text); percent {
		x /= 100
	}
	return x, percent, ok
}
