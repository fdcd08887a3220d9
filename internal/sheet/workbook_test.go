package sheet

import (
	"archive/zip"
	"bytes"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// workbook returns an xlsx file with the rows from B2 of Sheet1, after any edits.
func workbook(t testing.TB, rows [][]any, edits ...func(*excelize.File) error) string {
	book := excelize.NewFile()
	for i, r := range rows {
		at, err := excelize.CoordinatesToCellName(2, i+2)
		must(t, err)
		must(t, book.SetSheetRow("Sheet1", at, &r))
	}
	for _, edit := range edits {
		must(t, edit(book))
	}
	out, err := book.WriteToBuffer()
	must(t, err)
	return out.String()
}

func styled(from, to string, style excelize.Style) func(*excelize.File) error {
	return func(book *excelize.File) error {
		id, err := book.NewStyle(&style)
		if err != nil {
			return err
		}
		return book.SetCellStyle("Sheet1", from, to, id)
	}
}

// withWorksheet returns a workbook whose first worksheet's XML was changed.
func withWorksheet(t testing.TB, file string, change func(string) string) string {
	in, err := zip.NewReader(strings.NewReader(file), int64(len(file)))
	must(t, err)
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, part := range in.File {
		if part.Name != "xl/worksheets/sheet1.xml" {
			must(t, archive.Copy(part))
			continue
		}
		r, err := part.Open()
		must(t, err)
		content, err := io.ReadAll(r)
		must(t, err)
		w, err := archive.CreateHeader(&zip.FileHeader{Name: part.Name})
		must(t, err)
		_, err = io.WriteString(w, change(string(content)))
		must(t, err)
	}
	must(t, archive.Close())
	return out.String()
}

var counts = [][]any{{"Counts"}, {"year", "N"}, {2001, 1.234}, {2002, 0.123456789012345}}

func TestWorkbookValues(t *testing.T) {
	const want = "[1.234 0.123456789012345]"
	april := func(year int) time.Time { return time.Date(year, 4, 1, 0, 0, 0, 0, time.UTC) }
	// Day 36891 is 31 December 2000 counted from 1900, and 1 January 2005 counted from 1904.
	serial := [][]any{{"t", "N"}, {36891, 1}}
	japaneseYear, days, yes := `yyyy"年"`, `0 "days";[Red]0`, true
	from1904 := func(book *excelize.File) error {
		return book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &yes})
	}
	formula := func(book *excelize.File) error { return book.SetCellFormula("Sheet1", "C5", "C4*2") }
	checkAll(t,
		gives("not as shown", workbook(t, counts, styled("C4", "C5", excelize.Style{NumFmt: 9})), "column N", want),
		gives("stored numbers have no decimal mark", workbook(t, counts), "column N", want).with(Options{Decimal: "comma"}),
		gives("numbers as text", workbook(t, [][]any{{"N"}, {"１２"}, {}, {"0,5"}, {1.234}}), "column", "[12 NaN 0.5 1.234]"),
		fails("doubtful text", workbook(t, [][]any{{"N"}, {"1,234"}, {0.5}}), "column", "`decimal: point`"),
		gives("dates", workbook(t, [][]any{{"t", "N"}, {april(2001), 1}, {april(2004), 2}}), "times t", "[2001 2004]"),
		gives("custom date", workbook(t, serial, styled("B3", "B3", excelize.Style{CustomNumFmt: &japaneseYear})), "times t", "[2000]"),
		gives("1904", workbook(t, serial, styled("B3", "B3", excelize.Style{NumFmt: 14}), from1904), "times t", "[2005]"),
		gives("custom number", workbook(t, serial, styled("B3", "B3", excelize.Style{CustomNumFmt: &days})), "times t", "[36891]"),
		fails("date for a number", workbook(t, counts, styled("C5", "C5", excelize.Style{NumFmt: 14})), "column N", "row 5"),
		fails("truth value", workbook(t, [][]any{{"t", "N"}, {1, 5}, {2, true}}), "column N", `f.csv:4:3: sheet "Sheet1", row 4, column "N": "TRUE"`),
		fails("formula without result", workbook(t, [][]any{{}, {"t", "N"}, {1, 5}, {2}}, formula), "column N", "no stored result"),
		gives("matrix", workbook(t, [][]any{{nil, "b", "a"}, {"a", 2, 1}, {"b", 4, 3}}), "arrange a b", "[[1 2] [3 4]]"),
		gives("last_row", workbook(t, counts), "column N", "[1.234]").with(Options{LastRow: 4}),
	)
}

func TestChoosingASheet(t *testing.T) {
	second := func(value any, visible bool) func(*excelize.File) error {
		return func(book *excelize.File) error {
			_, err := book.NewSheet("Other")
			must(t, err)
			must(t, book.SetCellValue("Other", "A1", value))
			return book.SetSheetVisible("Other", visible)
		}
	}
	two := workbook(t, counts, second(7, true))
	checkAll(t,
		fails("two", two, "column", `"Sheet1", "Other"`, "`sheet`"),
		gives("chosen", two, "column", "[7]").with(Options{Sheet: "other"}),
		fails("misspelt", two, "column", `did you mean "Other"?`).with(Options{Sheet: "Othre"}),
		gives("the other is empty", workbook(t, counts, second(" ", true)), "column year", "[2001 2002]"),
		gives("the other is hidden", workbook(t, counts, second(7, false)), "column year", "[2001 2002]"),
		fails("none", workbook(t, nil), "column", "no visible sheet"),
		fails("text options", two, "column", "for text files").with(Options{Delimiter: ";"}),
	)
}

func TestDamagedWorkbooks(t *testing.T) {
	file := workbook(t, counts)
	replaced := func(old, with string) string {
		return withWorksheet(t, file, func(xml string) string { return strings.Replace(xml, old, with, 1) })
	}
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml", UncompressedSize64: maxUnzipped + 1})
	must(t, err)
	must(t, archive.Close())
	checkAll(t,
		fails("cut short", file[:len(file)/2], "column N", "cannot be read as an xlsx"),
		fails("broken XML", replaced(`<row r="5"`, `<<row r="5"`), "column N", "cannot be read as an xlsx"),
		fails("rows out of order", replaced(`<row r="5"`, `<row r="4"`), "column N", "out of order"),
		fails("too large unzipped", bomb.String(), "column", "limit"),
	)
}
