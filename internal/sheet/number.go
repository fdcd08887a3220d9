package sheet

import (
	"strconv"
	"strings"
	"unicode"
)

// numberKind returns the kind of number that text is, or 0.
func numberKind(text string) kind {
	byPoint, isPoint := parseNumber(text, '.')
	if isPoint && !strings.ContainsAny(text, ".,．，") {
		return plainNumber
	}
	byComma, isComma := parseNumber(text, ',')
	switch {
	case isPoint && isComma && byPoint == byComma:
		return plainNumber
	case isPoint && isComma:
		return eitherNumber
	case isPoint:
		return pointNumber
	case isComma:
		return commaNumber
	}
	return 0
}

// parseNumber reads a finite decimal number with the given decimal mark. Unlike strconv, it takes
// thousands separators and percent signs, and refuses Inf, NaN, hexadecimal and underscores.
func parseNumber(text string, decimal byte) (float64, bool) {
	text, percent := strings.CutSuffix(plainCharacters(text), "%")
	text = strings.TrimRight(text, " ")
	var buffer [32]byte
	clean := buffer[:0]
	if text != "" && (text[0] == '-' || text[0] == '+') {
		clean, text = append(clean, text[0]), text[1:]
	}
	exponent := 0
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		power, err := strconv.ParseInt(text[at+1:], 10, 16)
		if err != nil {
			return 0, false
		}
		text, exponent = text[:at], int(power)
	}
	if percent {
		exponent -= 2 // not a division, so that 12.3% is exactly what 0.123 is
	}
	whole, fraction, marked := strings.Cut(text, string(rune(decimal)))
	if marked && decimal == ',' && (whole == "" || fraction == "") {
		return 0, false // a comma at either end is a delimiter
	}
	whole, ok := ungroup(whole)
	if !ok || !allDigits(fraction) || whole == "" && fraction == "" {
		return 0, false
	}
	clean = append(append(append(clean, whole...), '.'), fraction...)
	clean = strconv.AppendInt(append(clean, 'e'), int64(exponent), 10)
	x, err := strconv.ParseFloat(string(clean), 64)
	return x, err == nil
}

// plainCharacters maps the typographic and full-width forms of a number's characters to ASCII,
// and drops the wrappings that make a spreadsheet keep a number as text: '5 and ="5".
func plainCharacters(text string) string {
	if inner, ok := strings.CutPrefix(text, `="`); ok {
		text = strings.TrimSuffix(inner, `"`)
	}
	return strings.Map(func(r rune) rune {
		switch {
		case r <= unicode.MaxASCII:
			return r
		case '！' <= r && r <= '～':
			return r - '！' + '!'
		case r == '−' || r == '–' || r == '‐' || r == '‑':
			return '-'
		case r == '’':
			return '\''
		case unicode.IsSpace(r):
			return ' '
		}
		return r
	}, strings.TrimPrefix(text, "'"))
}

// ungroup removes the thousands separators from the whole part of a number. They must all be the
// same character, and stand where they do in 1,234,567 or in India's 12,34,567.
func ungroup(whole string) (digits string, ok bool) {
	at := strings.IndexAny(whole, ".,' ")
	if at < 0 {
		return whole, allDigits(whole)
	}
	if at < 1 || at > 3 || whole[0] == '0' {
		return "", false
	}
	groups := strings.Split(whole, whole[at:at+1])
	for i, group := range groups[1:] {
		indian := len(group) == 2 && whole[at] == ',' && at <= 2 && i+2 < len(groups)
		if len(group) != 3 && !indian {
			return "", false
		}
	}
	digits = strings.Join(groups, "")
	return digits, allDigits(digits)
}

func allDigits(text string) bool {
	for i := range len(text) {
		if !isDigit(text[i]) {
			return false
		}
	}
	return true
}

// roughly returns the number in a cell without settling the decimal mark, for judging a layout.
func (c cell) roughly() float64 {
	x, ok := parseNumber(c.text, '.')
	if !ok {
		x, _ = parseNumber(c.text, ',')
	}
	return x
}
