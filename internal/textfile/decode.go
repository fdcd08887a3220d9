package textfile

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"example.com/redd/internal/diag"
)

const (
	utf8Name    = "utf-8"
	utf16Name   = "utf-16"
	shiftJIS    = "shift_jis"
	windows1252 = "windows-1252"

	byteOrderMark = "\uFEFF"
	saveAsUTF8    = "save it as UTF-8"
)

// Encodings lists the values of the encoding option.
var Encodings = []string{utf8Name, utf16Name, shiftJIS, windows1252}

// Decode returns raw as text whose lines end in LF, without a byte-order mark. name is the file's
// display name. option is one of Encodings, or "" to detect the encoding. Errors are *diag.Error.
func Decode(name string, raw []byte, option string) (string, error) {
	file := diag.Pos{Source: diag.NewSource(name, "")}
	chosen, known := canonical(option)
	if !known {
		return "", diag.Errorf(file, "unknown encoding %q", option).
			Hintf("`encoding` is one of %s", strings.Join(Encodings, ", "))
	}
	switch evident := evidentEncoding(raw); {
	case chosen != "" && evident != "" && chosen != evident && hasMark(raw):
		return "", diag.Errorf(file, "the file's byte-order mark says %s, but `encoding` says %s", evident, chosen).
			Hintf("remove `encoding`")
	case chosen == "" && evident != "":
		chosen = evident
	case chosen == "":
		return decodeLegacy(name, raw)
	}
	return checked(name, convert(raw, chosen), chosen)
}

// canonical also accepts the names by which R and Windows know the encodings.
func canonical(option string) (name string, known bool) {
	switch strings.NewReplacer("-", "", "_", "", " ", "").Replace(strings.ToLower(option)) {
	case "":
		return "", true
	case "utf8", "utf8bom":
		return utf8Name, true
	case "utf16":
		return utf16Name, true
	case "shiftjis", "sjis", "cp932", "windows31j":
		return shiftJIS, true
	case "windows1252", "cp1252", "latin1", "iso88591":
		return windows1252, true
	}
	return "", false
}

func hasMark(raw []byte) bool {
	return bytes.HasPrefix(raw, []byte(byteOrderMark)) || hasUTF16Mark(raw)
}

func hasUTF16Mark(raw []byte) bool {
	return bytes.HasPrefix(raw, []byte{0xFF, 0xFE}) || bytes.HasPrefix(raw, []byte{0xFE, 0xFF})
}

// evidentEncoding recognises Unicode, and returns "" for anything else.
func evidentEncoding(raw []byte) string {
	even, odd := zeroBytes(raw)
	switch {
	case bytes.HasPrefix(raw, []byte(byteOrderMark)):
		return utf8Name
	// Every digit, delimiter and line end of UTF-16 has a zero byte; one stray zero is damage.
	case hasUTF16Mark(raw), max(even, odd)*16 > len(raw):
		return utf16Name
	case utf8.Valid(raw):
		return utf8Name
	}
	return ""
}

// zeroBytes counts the zero bytes at even and at odd offsets.
func zeroBytes(raw []byte) (even, odd int) {
	var count [2]int
	for i, b := range raw {
		if b == 0 {
			count[i%2]++
		}
	}
	return count[0], count[1]
}

// convert decodes raw, leaving U+FFFD wherever it is not valid in the encoding.
func convert(raw []byte, name string) string {
	code := unicode.UTF8
	switch name {
	case shiftJIS:
		code = japanese.ShiftJIS
	case windows1252:
		code = charmap.Windows1252
	case utf16Name:
		order := unicode.LittleEndian
		if even, odd := zeroBytes(raw); even > odd {
			order = unicode.BigEndian
		}
		code = unicode.UTF16(order, unicode.UseBOM)
	}
	decoded, _ := code.NewDecoder().Bytes(raw) // these decoders replace bad bytes, and never fail
	text := strings.TrimLeft(string(decoded), byteOrderMark)
	text = strings.TrimSuffix(text, "\x1a") // the end-of-file mark of DOS programs
	// CR CR LF is one line end, translated twice: Python writes it on Windows.
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
}

// checked refuses text with undecodable bytes or with zeros, which only binary files hold.
func checked(name, text, encodingName string) (string, error) {
	if strings.Contains(text, "\x00") {
		return "", notText(name)
	}
	if at := strings.IndexRune(text, utf8.RuneError); at >= 0 {
		return "", diag.Errorf(place(name, text, at), "this character is not valid %s", encodingName).
			Hintf("retype it, or if the file has another encoding, %s or set `encoding`", saveAsUTF8)
	}
	return text, nil
}

func notText(name string) error {
	return diag.Errorf(diag.Pos{Source: diag.NewSource(name, "")}, "the file is not text in any of %s", strings.Join(Encodings, ", ")).
		Hintf(saveAsUTF8)
}

// place returns the position of the character at a byte offset of text.
func place(name, text string, offset int) diag.Pos {
	before := text[:offset]
	return diag.Pos{
		Source: diag.NewSource(name, text),
		Line:   1 + strings.Count(before, "\n"),
		Column: 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]),
		Length: 1,
	}
}
