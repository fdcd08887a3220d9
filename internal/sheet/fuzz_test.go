package sheet

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"example.com/redd/internal/diag"
)

// exercise asks everything of a file. Whatever it holds, the answer is a mistake that can be
// printed, or finite numbers in a consistent shape.
func exercise(t *testing.T, raw []byte, opt Options) {
	refused := func(err error) bool {
		if err != nil && (!diag.IsMistake(err) || !strings.HasPrefix(err.Error(), "f")) {
			t.Fatalf("an error without a place: %v", err)
		}
		return err != nil
	}
	finite := func(x float64, at *diag.Error) {
		if refused(at); math.IsInf(x, 0) || at.Pos.Line < 1 {
			t.Fatalf("%v at %v", x, at)
		}
	}
	table, err := Parse("f", raw, opt)
	if refused(err) {
		return
	}
	const enough = 6
	for _, name := range append(table.names(table.columns[:min(enough, len(table.columns))]), "", "N") {
		for _, read := range []func(string) (Series, error){table.Column, table.Times} {
			s, err := read(name)
			if refused(err) {
				continue
			}
			if len(s.Values) == 0 || len(s.Values) != len(table.body) {
				t.Fatalf("%d values in %d rows", len(s.Values), len(table.body))
			}
			for i, x := range s.Values {
				finite(x, s.Errorf(i, "x"))
			}
			refused(s.Complete())
			if labels := s.Labels(); labels != nil && len(labels) != len(s.Values) {
				t.Fatalf("%d labels for %d values", len(labels), len(s.Values))
			}
		}
	}
	for _, read := range []func() (Matrix, error){table.Matrix, table.Labelled} {
		m, err := read()
		if refused(err) {
			continue
		}
		for i, values := range m.Values {
			if m.RowNames != nil && len(m.RowNames) != len(m.Values) || m.ColumnNames != nil && len(m.ColumnNames) != len(values) {
				t.Fatalf("the names do not fit: %v", m)
			}
			for j, x := range values {
				finite(x, m.Errorf(i, j, "x"))
			}
		}
		refused(m.Complete())
		_, err = m.Years()
		refused(err)
		_, err = m.Arrange([]string{"a", "b"}, []string{"a", "b"})
		refused(err)
	}
}

func FuzzParse(f *testing.F) {
	for _, file := range oneSeries {
		f.Add([]byte(file), uint16(0))
	}
	for i, file := range []string{",a,b\na,0,2.5\nb,0.5,0.9\n", "age,1982,1983\n2,7,8.5\n3+,1,2\n", "N\n0,5\n\n1\n",
		"d;N\n01/02/2003;#DIV/0!\n4 May 2004 12:00;1\n2001/02;3\n", "\xff\xfeN\x00\n\x001\x00", "\x94N\n1\n"} {
		f.Add([]byte(file), uint16(i))
	}
	f.Fuzz(func(t *testing.T, raw []byte, choice uint16) {
		pick := func(n int) int {
			k := int(choice) % n
			choice /= uint16(n)
			return k
		}
		option := func(values []string) string { return append([]string{""}, values...)[pick(len(values)+1)] }
		exercise(t, raw, Options{HeaderRow: pick(3), LastRow: pick(5), Delimiter: option(Delimiters), Decimal: option(Decimals), DateOrder: option(DateOrders)})
	})
}

// FuzzWorksheet varies a worksheet's XML, since a varied zip file only fails its checksum.
func FuzzWorksheet(f *testing.F) {
	file := workbook(f, counts)
	f.Add(`<row r="1"><c r="A1" t="s"><v>1</v></c><c t="inlineStr"><is><t>N</t></is></c></row><row><c s="0"><v>1</v></c><c r="B2"><f>A2</f><v>2.5</v></c></row>`)
	f.Add(`<row r="3"><c r="C3" t="d"><v>2001-04-01T00:00:00Z</v></c><c t="b"><v>1</v></c><c t="e"><v>#N/A</v></c></row>`)
	f.Fuzz(func(t *testing.T, rows string) {
		exercise(t, []byte(withWorksheet(t, file, func(string) string {
			return "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"
		})), Options{})
	})
}

// randomFile writes known numbers in a random mix of the styles that spreadsheets use.
func randomFile(random *rand.Rand) (file string, want []float64) {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	delimiter, decimal, group := pick(",", ";", "\t"), pick(".", ","), pick("", "", " ", "other")
	if group == "other" {
		group = map[string]string{".": ",", ",": "."}[decimal]
	}
	// The customs that the manual states: these are read with a decimal point unless a number shows otherwise.
	withYears := random.IntN(3) > 0
	if decimal == "," && (withYears && delimiter == "," || !withYears && group == ".") {
		decimal, group = ".", ""
	}
	line := func(first, last string) string {
		if strings.Contains(last, delimiter) {
			last = `"` + last + `"`
		}
		if withYears {
			return first + delimiter + last + "\n"
		}
		return last + "\n"
	}
	file = pick("", "", "Survey\n", "Survey of 2020\n\n", "# made, 2020\n") + line("year", "N")
	for i := range 1 + random.IntN(6) {
		text := strconv.FormatFloat(random.Float64()*math.Pow10(random.IntN(6)), 'f', random.IntN(5), 64)
		x, _ := strconv.ParseFloat(text, 64)
		whole, fraction, hasFraction := strings.Cut(text, ".")
		if text = whole; len(whole) > 3 {
			text = whole[:len(whole)-3] + group + whole[len(whole)-3:]
		}
		if hasFraction {
			text += decimal + fraction
		}
		if random.IntN(10) == 0 {
			text, x = "NA", math.NaN()
		}
		file, want = file+line(strconv.Itoa(2001+i), text), append(want, x)
	}
	return file + pick("", "", "\n", "Source: a survey\n"), want
}

func TestRandomFilesAreReadRightOrRefused(t *testing.T) {
	const files = 5000
	random := rand.New(rand.NewPCG(1, 2))
	refused := 0
	for range files {
		file, want := randomFile(random)
		got, err := ask([]byte(file), Options{}, "column N")
		if err != nil {
			refused++
		} else if got != fmt.Sprint(want) {
			t.Fatalf("read %s for %v from\n%s", got, want, file)
		}
	}
	if refused > files/10 {
		t.Errorf("%d of %d files were refused", refused, files)
	}
}
