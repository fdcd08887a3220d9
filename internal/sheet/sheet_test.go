package sheet

import (
	"fmt"
	"math"
	"strings"
	"sync"
	"testing"

	"golang.org/x/text/encoding/japanese"

	"example.com/redd/internal/diag"
)

// reading is a file, what is asked of it, and the numbers or the parts of the error that must result.
type reading struct {
	name, file string
	opt        Options
	ask        string // "column NAME", "times NAME", "matrix", "labelled", "arrange NAMES" or "vector"
	want       string
	wantError  []string
}

func ask(raw []byte, opt Options, request string) (string, error) {
	table, err := Parse("f.csv", raw, opt)
	if err != nil {
		return "", err
	}
	switch method, name, _ := strings.Cut(request, " "); method {
	case "column":
		s, err := table.Column(name)
		return fmt.Sprint(s.Values), err
	case "times":
		s, err := table.Times(name)
		return fmt.Sprint(s.Values), err
	case "vector":
		s, err := table.Column("")
		if err != nil {
			return "", err
		}
		return fmt.Sprint(s.Labels(), s.Values), nil
	case "labelled":
		m, err := table.Labelled()
		if err != nil {
			return "", err
		}
		years, err := m.Years()
		return fmt.Sprint(m.RowNames, years, m.Values), err
	default:
		m, err := table.Matrix()
		if err == nil {
			err = m.Complete()
		}
		if err != nil || method == "matrix" {
			return fmt.Sprint(m.RowNames, m.ColumnNames, m.Values), err
		}
		m, err = m.Arrange(strings.Fields(name), strings.Fields(name))
		return fmt.Sprint(m.Values), err
	}
}

func (r reading) check(t *testing.T) {
	t.Helper()
	t.Run(r.name, func(t *testing.T) {
		got, err := ask([]byte(r.file), r.opt, r.ask)
		switch {
		case r.wantError == nil && (err != nil || got != r.want):
			t.Fatalf("got %s, error %v; want %s", got, err, r.want)
		case r.wantError != nil && !diag.IsMistake(err):
			t.Fatalf("got %s, error %v; want a mistake", got, err)
		}
		for _, part := range r.wantError {
			if !strings.Contains(err.Error(), part) {
				t.Errorf("the error lacks %q:\n%v", part, err)
			}
		}
	})
}

func gives(name, file, ask, want string) reading {
	return reading{name: name, file: file, ask: ask, want: want}
}

func fails(name, file, ask string, parts ...string) reading {
	return reading{name: name, file: file, ask: ask, wantError: parts}
}

func (r reading) with(opt Options) reading {
	r.opt = opt
	return r
}

func checkAll(t *testing.T, readings ...reading) {
	t.Helper()
	for _, r := range readings {
		r.check(t)
	}
}

// oneSeries holds the same table as people save it.
var oneSeries = map[string]string{
	"clean":                 "year,N\n2001,1234\n2002,0.5\n2003,-7\n",
	"mark and CRLF":         "\uFEFFyear,N\r\n2001,1234\r\n2002,0.5\r\n2003,-7",
	"tabs":                  "year\tN\n2001\t1234\n2002\t0.5\n2003\t-7\n",
	"bars":                  "year|N\n2001|1234\n2002|0.5\n2003|-7\n",
	"aligned with spaces":   "year     N\n2001  1234\n2002   0.5 \n2003    -7\n",
	"German":                "year;N\n2001;1.234\n2002;0,5\n2003;-7\n",
	"French":                "year;N\n2001;1\u202f234\n2002;0,5\n2003;−7\n",
	"Swiss":                 "year;N\n2001;1'234\n2002;0.5\n2003;-7\n",
	"sep line":              "sep=;\nyear;N\n2001;1234\n2002;0,5\n2003;-7\n",
	"quoted thousands":      "year,N\n2001,\"1,234\"\n2002,0.5\n2003,-7\n",
	"quoted decimal commas": "year,N\n2001,1234\n2002,\"0,5\"\n2003,-7\n",
	"title":                 "Counts\n\nyear,N\n2001,1234\n2002,0.5\n2003,-7\n",
	"title with commas":     "Counts, Tama river\nyear,N\n2001,1234\n2002,0.5\n2003,-7\n",
	"title with quotes":     "\"Big\" fish; a survey\nyear,N\n2001,1234\n2002,0.5\n2003,-7\n",
	"facts above":           "Counts,\nSurvey,2020\nUpdated:,2020-04-01\n,\nyear,N\n2001,1234\n2002,0.5\n2003,-7\n",
	"comments":              "# Exported: 2018-02-08\n# by, 3\nyear,N\n2001,1234\n2002,0.5\n2003,-7\n# end\n",
	"NumPy header":          "# year,N\n2001,1234\n2002,0.5\n2003,-7\n",
	"code fence":            "```csv\nyear,N\n2001,1234\n2002,0.5\n2003,-7\n```\n",
	"units in brackets":     "year,N\n(AD),(1000 fish)\n2001,1234\n2002,0.5\n2003,-7\n",
	"units, no label":       "year,N,x\n,,-\n2001,1234,1\n2002,0.5,1\n2003,-7,1\n",
	"two headings":          "year,N\n年,個体数\n2001,1234\n2002,0.5\n2003,-7\n",
	"empty rows, columns":   ",,,,\n,year,,N,\n,2001,,1234,\n,,,,\n,2002,,0.5,\n\n,2003,,-7,\n,,,,\n",
	"trailing delimiters":   "year,N\n2001,1234,\n2002,0.5,\n2003,-7,\n",
	"spaces and case":       " Year , n \n2001, 1234\n2002, 0.5\n2003, -7\n",
	"full width":            "ｙｅａｒ,Ｎ\u3000\n２００１,１，２３４\n２００２,０．５\n２００３,－７\n",
	"percent and exponent":  "year,N\n2001,1.234E+03\n2002,50 %\n2003,'-7\n",
	"write.csv":             "\"\",\"year\",\"N\"\n\"1\",2001,1234\n\"2\",2002,0.5\n\"3\",2003,-7\n",
	"write.table":           "\"year\" \"N\"\n\"4\" 2001 1234\n\"7\" 2002 0.5\n\"9\" 2003 -7\n",
	"write.table, dec":      "year N\n1 2001 1234\n2 2002 0,5\n3 2003 -7\n",
	"remarks":               "year,N,note\n2001,1234,\"wet,\ncold\"\n2002,0.5,a;b;c\n2003,-7,\"a \"\"b\"\"\"\n",
	"total and notes":       "year,N\n2001,1234\n2002,0.5\n2003,-7\n合　計,1227.5\nSource: Smith, 2020\nprovisional\n",
	"dates":                 "year,N\n2001/4/1,1234\n2002/4/1,0.5\n2003/4/1,-7\n",
	"eras":                  "year,N\n平成13年度,1234\nH14,0.5\n2003年,-7\n",
}

func TestOneSeriesInManyForms(t *testing.T) {
	for name, file := range oneSeries {
		checkAll(t, gives(name, file, "times year", "[2001 2002 2003]"), gives(name, file, "column N", "[1234 0.5 -7]"))
	}
	file, err := japanese.ShiftJIS.NewEncoder().String("年,個体数\r\n2001,5\r\n")
	if err != nil {
		t.Fatal(err)
	}
	gives("Shift JIS", file, "column 個体数", "[5]").check(t)
}

func TestMissingValuesKeepTheirPlace(t *testing.T) {
	checkAll(t,
		gives("spellings", "t,N\n1,NA\n2,\n3,#N/A\n4,NaN\n5,7\n", "column N", "[NaN NaN NaN NaN 7]"),
		gives("one column", "N\n\n1\n\n3\n\n\n", "column", "[NaN 1 NaN 3]"),
		gives("first is NA", "N\nNA\n1\n", "column", "[NaN 1]"),
		gives("no header", "NA\n1\n", "column", "[NaN 1]"),
		gives("pandas", "title\n\"\"\nN\n1\n\"\"\n3\n\"\"\n", "column N", "[1 NaN 3 NaN]"),
		gives("shorter column", "a,b\n1,2\n3,\n5\n", "column b", "[2 NaN NaN]"),
		gives("shorter first column", "a,b\n1,2\n,4\n", "column a", "[1 NaN]"),
		gives("labelled, first blank", "site,N\nA,\nB,5\nC,\n", "column", "[NaN 5 NaN]"),
	)
}

func TestDecimalMarks(t *testing.T) {
	const doubtful = "t;N\n1;1.234\n2;987\n"
	checkAll(t,
		fails("nothing settles it", doubtful, "column N", "f.csv:2:3", `row 2, column "N"`, "`decimal: point` to read it as 1.234", "as 1234"),
		gives("option point", doubtful, "column N", "[1.234 987]").with(Options{Decimal: "point"}),
		gives("option comma", doubtful, "column N", "[1234 987]").with(Options{Decimal: ","}),
		gives("another column settles it", "r;N\n0,5;1.234\n", "column N", "[1234]"),
		fails("columns disagree", "a;b;N\n0,5;0.5;1.234\n", "column N", "ambiguous"),
		fails("a list is no evidence", "plots,N\n\"1,2\",1.234\n", "column N", "ambiguous"),
		fails("tabs", "t\tN\n1\t1,234\n", "column N", "ambiguous"),
		fails("mixed", "t;N\n1;0.5\n2;0,5\n", "column N", "row 3", "one decimal mark"),
		gives("one column of commas", "N\n0,5\n0,25\n3\n", "column", "[0.5 0.25 3]"),
		gives("one column of points", "N\n1.052\n1.103\n", "column", "[1.052 1.103]"),
		gives("one column with spaces", "N\n1 234\n987\n", "column", "[1234 987]"),
		fails("one column of thousands", "N\n1.052\n987\n", "column", "ambiguous"),
		fails("title or name", "Counts\n2001,5\n2002,7\n", "column", "one number or two cells"),
		fails("no name", "0,5\n0,7\n", "column", "decimal: comma"),
		gives("no name, option", "0,5\n0,7\n", "column", "[0.5 0.7]").with(Options{Decimal: "comma"}),
		fails("cut number", "year,N\n2001,987\n2002,1,234\n", "column N", "row 3", "quote the number"),
		fails("every number cut", "year,N\n2001,1,234\n2002,2,345\n", "column N", "quote the number"),
		fails("cut beside labels", "site,N\nA,1,234\nB,2,345\n", "column N", "quote the number"),
		fails("cut into the last column", "year,N,note\n2001,987\n2002,1,234\n", "column N", "row 3", "cut at its comma"),
		fails("cut into remarks", "year,N,note\n2001,987,\n2002,1,234,\n", "column N", "row 3"),
	)
}

func TestWhatIsNotANumber(t *testing.T) {
	for _, text := range []string{"Inf", "-Infinity", "1e999", "0x10", "1_000", "10²", "<5", "(5)", "5-", "-", "1.2.3", "12 34", "#DIV/0!", "TRUE", "$5"} {
		fails(text, "t;N\n1;2\n2;"+text+"\n3;4\n", "column N", "f.csv:3:3", `row 3, column "N"`, "not a number").check(t)
	}
	checkAll(t,
		fails("first value, named", "N\nfive\n6\n", "column N", "row 2", "not a number"),
		fails("first value, unnamed", "N\nfive\n6\n", "column", "header_row: 2"),
		fails("first value, no header", "5a\n6\n", "column", "header_row: 1"),
		fails("first row of words", "site,N,M\nA,lost,lost\nB,5,1\n", "column N", "row 2"),
		fails("last row of words", "site,N\nA,5\n\nC,lost\n", "column N", "row 4"),
		fails("last value", "N\n5\nsix\n", "column", "row 3"),
		fails("ditto marks", "t,N,note\n1,5,\"\n2,6,\"\n3,7,x\n", "column N", "f.csv:2:5", "not closed"),
		fails("open quotation", "t,N\n1,5\n2,\"6\n", "column N", "row 3", "never closed"),
		fails("gap between spaces", "t a b\n1 2 3\n2 4\n", "column a", "row 3", "write NA"),
	)
}

func TestTotalsAreNeverData(t *testing.T) {
	const counts = "year,N\n2001,4\n2002,9\n2003,5\n"
	checkAll(t,
		fails("unlabelled sum", counts+",18\n", "column N", "sum", "last_row: 4"),
		fails("unlabelled mean", counts+"\n,6\n", "column N", "mean", "last_row: 4"),
		fails("one column", "N\n4\n9\n5\n18\n", "column", "last_row: 5` to keep"),
		gives("kept", "N\n4\n9\n5\n18\n", "column", "[4 9 5 18]").with(Options{LastRow: 5}),
		gives("a year's count by chance", counts+"2004,18\n", "column N", "[4 9 5 18]"),
		fails("summaries", counts+"Max,9\nMin,4\n", "column N", "row 5", "last_row: 4"),
		gives("left out", counts+"Max,9\n\"open", "column N", "[4 9 5]").with(Options{LastRow: 4}),
		fails("subtotal", "site,year,N\nA,2001,4\nA,Total,4\nB,2001,5\n", "column N", "row 3"),
		fails("total on top", "site,N\n総数,9\nA,4\nB,5\n", "column N", "row 2"),
		fails("mean of sites", "site,N\nA,4\nB,6\n平均,5\n", "column N", "row 4"),
		fails("sum by another name", "site,N\nA,5\nB,6\nC,2\nAll sites,13\n", "column N", "row 5", "sum"),
		fails("total of something", "site,N\nA,5\nB,6\nTotal catch,11\n", "column N", "row 4"),
		fails("heading", counts+"Second survey\n2004,1\n", "column N", "row 5"),
		fails("row commented out", counts+"#2004,7\n2005,1\n", "column N", "row 5"),
		fails("provisional", counts+"*2004,7\n", "column N", "row 5"),
		fails("second table", "site,N\nA,4\n\nsite,N\nB,6\n", "column N", "row 4"),
		gives("source and sink", "patch,N\nsink,4\nsource,6\n", "column N", "[4 6]"),
		gives("total as a measure", "kind,N\ntotal,4\ntotal,6\n", "column N", "[4 6]"),
	)
}

func TestChoosingAColumn(t *testing.T) {
	checkAll(t,
		fails("several", "year,N\n2001,5\n", "column", `"year", "N"`, "`column`"),
		gives("beside row names", "\"\",\"x\"\n\"1\",5\n\"2\",6\n", "column", "[5 6]"),
		fails("misspelt", "year,count\n2001,5\n", "column cuont", `did you mean "count"?`),
		gives("exact first", "n,N\n1,2\n", "column N", "[2]"),
		gives("sodium", "t,Na\n1,2\n", "column Na", "[2]"),
		gives("a year as title", "2020\nt,N\n1,2\n", "column N", "[2]"),
		gives("R's dots", "t,Body.size\n1,2\n", "column body size", "[2]"),
		fails("twice", "N,N\n1,2\n", "column N", "both named"),
		fails("no names", "1,2\n3,4\n", "column N", "no names"),
		gives("header_row", "1,2,3\n\n7,8\n5,6\n", "column 8", "[6]").with(Options{HeaderRow: 3}),
		gives("by stage", "stage,n\nadult,1\negg,9\n", "vector", "[adult egg] [1 9]"),
		gives("no labels", "n\n1\n9\n", "vector", "[] [1 9]"),
	)
}

func TestBadFilesAndOptions(t *testing.T) {
	const file = "a,b\n1,2\n"
	checkAll(t,
		fails("empty", " \n,,\n", "column", "no data"),
		fails("only a header", "a,b\n", "column a", "no data below"),
		fails("xls", "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", "column", "save it as xlsx"),
		fails("delimiter", file, "column a", "semicolon").with(Options{Delimiter: "x"}),
		fails("decimal", file, "column a", "point, comma").with(Options{Decimal: ";"}),
		fails("date_order", file, "column a", "dmy, mdy").with(Options{DateOrder: "us"}),
		fails("encoding", file, "column a", "shift_jis").with(Options{Encoding: "x"}),
		fails("sheet", file, "column a", "not a workbook").with(Options{Sheet: "x"}),
		fails("header_row", file, "column a", "empty").with(Options{HeaderRow: 9}),
		fails("negative row", file, "column a", "count from 1").with(Options{LastRow: -1}),
		fails("rows", strings.Repeat("\n", maxRows+1), "column", "limit of 4000000 rows"),
		fails("columns", strings.Repeat("1,", maxColumns+1), "column", "limit of 100000 columns"),
		fails("cells", strings.Repeat("1,", 5000)+"1\n"+strings.Repeat("1\n", 5000), "column", "limit of 16000000 cells"),
	)
}

func TestErrorQuotesTheCell(t *testing.T) {
	table, err := Parse("f.csv", []byte("題\n場所,N\n\"多摩\n川\",-12\n荒川,\n"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := table.Column("n")
	if err != nil {
		t.Fatal(err)
	}
	want := "f.csv:4:4: row 3, column \"N\": -12 is negative\n   4 | 川\",-12\n     |     ^^^"
	if got := s.Errorf(0, "%v is negative", s.Values[0]).Error(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if err := s.Complete(); err == nil || !strings.HasPrefix(err.Error(), `f.csv:5:4: row 5, column "N": the value is missing`) {
		t.Errorf("Complete gave %v", err)
	}
}

func longSeries(rows int) []byte {
	file := []byte("t,x\n")
	for i := range rows {
		file = fmt.Appendf(file, "%d,%v\n", i, math.Sqrt(float64(i)))
	}
	return file
}

func TestLongSeriesIsExactAndShareable(t *testing.T) {
	const rows = 20_000
	table, err := Parse("f.csv", longSeries(rows), Options{})
	if err != nil {
		t.Fatal(err)
	}
	var readers sync.WaitGroup
	for range 2 {
		readers.Go(func() {
			s, err := table.Column("x")
			if err != nil || len(s.Values) != rows {
				t.Errorf("%d values, error %v", len(s.Values), err)
			}
			for i, x := range s.Values {
				if x != math.Sqrt(float64(i)) {
					t.Errorf("value %d is %v", i, x)
					return
				}
			}
		})
	}
	readers.Wait()
}

// BenchmarkColumn shows the growth with rows: the bytes a second should be alike at each size.
func BenchmarkColumn(b *testing.B) {
	for _, rows := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			raw := longSeries(rows)
			b.SetBytes(int64(len(raw)))
			b.ReportAllocs()
			for b.Loop() {
				table, err := Parse("f.csv", raw, Options{})
				if err == nil {
					_, err = table.Column("x")
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
