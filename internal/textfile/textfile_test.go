package textfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"example.com/redd/internal/diag"
)

func encoded(t *testing.T, code encoding.Encoding, text string) []byte {
	t.Helper()
	raw, err := code.NewEncoder().Bytes([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return raw
}

func TestDecodeDetects(t *testing.T) {
	anything := []string{"year,N\n2001,5\n", "年,一\n1,2\n", "# 個体群の存続可能性を調べるための、とても長い説明がここに続いています。さらに説明は続きます\na: 1\n"}
	for code, texts := range map[encoding.Encoding][]string{
		unicode.UTF8:    anything,
		unicode.UTF8BOM: anything,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM):    anything,
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM):       anything,
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM): anything,
		unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM):    anything,
		japanese.ShiftJIS:   {"年,個体数\n", "年,N\n", "2001年,5\n", "卵,稚魚,成魚\n", "アユ\n", "ｳﾅｷﾞ,1\n", "１２\n", "漁獲量(t)\n", "0歳\n", "title: さけ\n"},
		charmap.Windows1252: {"année,N\n", "Größe;Zählung\n", "T (°C)\n", "µg\n", "don’t\n", "“a” – b\n", "año\n", "1\u00a0234\n", "Été\n"},
	} {
		for _, text := range texts {
			if got, err := Decode("f", encoded(t, code, text), ""); got != text || err != nil {
				t.Errorf("%v: got %q, %v; want %q", code, got, err, text)
			}
		}
	}
}

func TestLineEnds(t *testing.T) {
	if got, err := Decode("f", []byte("a\r\nb\rc\n\r\nd\r\r\ne\x1a"), ""); got != "a\nb\nc\n\nd\ne" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestOptionSettlesTheCodePage(t *testing.T) {
	raw := []byte("x\n\xe9\xe9\n")
	for option, want := range map[string]string{"CP932": "x\n鳬\n", "windows-1252": "x\néé\n"} {
		if got, err := Decode("f", raw, option); got != want || err != nil {
			t.Errorf("%s: got %q, %v", option, got, err)
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	for _, c := range []struct{ raw, option, want string }{
		{"x\n\xe9\xe9\n", "", "f:2:1: the file is not UTF-8, and this reads as"},
		{"x\n\xe9\xe9\n", "", "`encoding: shift_jis`"},
		{"ann\xe9e", "utf-8", "f:1:4: this character is not valid utf-8"},
		{"\uFEFFa", "shift_jis", "byte-order mark"},
		{"\xff\xfea\x00b", "", "not valid utf-16"},
		{"\x00\x00\x00\x01\x02", "", "not text"},
		{"caf\xc3\xa9 \xff", "", "does not look like"},
		{"a", "ebcdic", "utf-8, utf-16, shift_jis, windows-1252"},
	} {
		if _, err := Decode("f", []byte(c.raw), c.option); !diag.IsMistake(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.raw, err, c.want)
		}
	}
}

func TestRead(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "a.csv")
	if _, err := Read(path, 3); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), path) {
		t.Errorf("a missing file gave %v", err)
	}
	if err := os.WriteFile(path, []byte("abc"), 0o600); err != nil {
		t.Fatal(err)
	}
	if got, err := Read(path, 3); string(got) != "abc" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	for path, want := range map[string]string{path: "limit of 2 bytes", folder: "is a folder"} {
		if _, err := Read(path, 2); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}
