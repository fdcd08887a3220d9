package format

import (
	"strconv"
	"strings"
	"unicode"
)

// Clean makes a user's text safe to show on one line. Line breaks and tabs become spaces. Whatever
// could steer a terminal, reverse the text around it or break XML becomes the replacement character.
func Clean(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r >= ' ' && r <= '~':
			return r
		case r == '\n' || r == '\r' || r == '\t' || r == '\u2028' || r == '\u2029':
			return ' '
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || r == 0xFFFE || r == 0xFFFF:
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

// CSVCell puts an apostrophe before text that a spreadsheet would run as a formula. A plain number
// is left as it is. Quoting is still the CSV writer's job.
func CSVCell(s string) string {
	visible := strings.TrimLeftFunc(s, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) })
	// The full-width signs count too, since a Japanese spreadsheet may read them as the plain ones.
	if strings.IndexAny(visible, "=+-@＝＋－＠") == 0 && !isNumber(s) {
		return "'" + s
	}
	return s
}

func isNumber(s string) bool {
	s = strings.ReplaceAll(strings.TrimSuffix(s, "%"), ",", "")
	_, err := strconv.ParseFloat(s, 64)
	return err == nil && strings.Trim(s, "0123456789.+-eE") == ""
}
