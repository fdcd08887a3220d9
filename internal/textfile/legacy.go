package textfile

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/redd/internal/diag"
)

// decodeLegacy chooses between Shift JIS and Windows-1252. Many byte strings are valid in both
// ("année" is also "ann馥"), so each reading is also asked whether it looks like writing.
func decodeLegacy(name string, raw []byte) (string, error) {
	if bytes.IndexByte(raw, 0) >= 0 {
		return "", notText(name)
	}
	eastern, western := convert(raw, shiftJIS), convert(raw, windows1252)
	validEast, validWest := valid(eastern), valid(western)
	east, west := validEast && (!validWest || looksJapanese(eastern)), validWest && looksWestern(western)
	switch {
	case east && !west:
		return eastern, nil
	case west && !east:
		return western, nil
	}
	at := strings.IndexFunc(western, func(r rune) bool { return !isASCII(r) })
	pos := place(name, western, at)
	if validEast && validWest {
		// Both readings are the same ASCII up to here, so the offset serves for both.
		return "", diag.Errorf(pos, "the file is not UTF-8, and this reads as %q in Shift JIS but as %q in Windows-1252", word(eastern[at:]), word(western[at:])).
			Hintf("%s, or set `encoding: %s` or `encoding: %s`", saveAsUTF8, shiftJIS, windows1252)
	}
	return "", diag.Errorf(pos, "the file is not UTF-8, and does not look like Shift JIS or Windows-1252").
		Hintf("%s, or set `encoding`", saveAsUTF8)
}

func valid(text string) bool { return !strings.ContainsRune(text, utf8.RuneError) }

func isASCII(r rune) bool { return r < utf8.RuneSelf }

func isLatin(r rune) bool { return isASCII(r) && unicode.IsLetter(r) }

// word returns the start of text, for a message.
func word(text string) string {
	const longest = 12
	count := 0
	for i, r := range text {
		if count++; count > longest || strings.ContainsRune(",;\t\n ", r) {
			return text[:i]
		}
	}
	return text
}

// everyRun reports whether ok holds for each run of characters outside ASCII, given the
// characters on either side of it.
func everyRun(text string, ok func(before rune, run []rune, after rune) bool) bool {
	before := '\n'
	var run []rune
	for _, r := range text + "\n" {
		if !isASCII(r) {
			run = append(run, r)
			continue
		}
		if len(run) > 0 && !ok(before, run, r) {
			return false
		}
		before, run = r, run[:0]
	}
	return true
}

// looksJapanese is false for what Western text becomes in Shift JIS: a lone half-width kana (from
// "°" or "É"), or a lone kanji inside a Latin word (from "ée" or "’s").
func looksJapanese(text string) bool {
	return everyRun(text, func(before rune, run []rune, after rune) bool {
		if len(run) > 1 {
			return true
		}
		halfWidthKana := '｡' <= run[0] && run[0] <= 'ﾟ'
		inWord := unicode.Is(unicode.Han, run[0]) && (unicode.IsLower(before) || unicode.IsLower(after))
		return !halfWidthKana && !inWord
	})
}

// looksWestern is false for what Japanese text becomes in Windows-1252, where the first byte of
// most characters is a rare sign or a quotation mark, and for UTF-8 with a damaged byte.
func looksWestern(text string) bool {
	const longestRun = 3 // as in "créée »" with its no-break space
	quoting := false
	return everyRun(text, func(before rune, run []rune, after rune) bool {
		for i, r := range run {
			last := i == len(run)-1
			startsWord := i == 0 && !isLatin(before) && (!last || after >= '@')
			switch {
			case strings.ContainsRune("‚ƒˆ‹˜›¤¦¨¬¯¸", r),
				strings.ContainsRune("ÂÃ", r) && !last && !unicode.IsLetter(run[i+1]),
				strings.ContainsRune("’‰†‡™", r) && startsWord,
				r == '”' && !quoting:
				return false
			case r == '“' || r == '„':
				quoting = true
			}
		}
		return len(run) <= longestRun
	})
}
