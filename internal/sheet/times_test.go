package sheet

import (
	"cmp"
	"fmt"
	"strings"
	"testing"
)

func dated(dates ...string) string { return "date;N\n" + strings.Join(dates, ";1\n") + ";1\n" }

func TestDates(t *testing.T) {
	// 2 July is day 184 of a leap year, so 183 of its 366 days have passed; 14 March 2001 is day 73.
	want := fmt.Sprint([]float64{2000.5, 2001 + 72.0/365})
	for _, pair := range [][]string{
		{"2000-07-02", "2001-03-14"}, {"2000/7/2", "2001/3/14"}, {"2000年7月2日", "２００１年３月１４日"},
		{"H12.7.2", "平成13年3月14日"}, {"2.7.2000", "14.3.2001"}, {"02/07/2000", "14/03/2001"}, {"7/2/2000", "3/14/2001"},
		{"2-Jul-2000", "14 March 2001"}, {"Jul 2, 2000", "March 14 2001"}, {"20000702", "20010314"},
		{"2000-07-02T00:00:00Z", "2001-03-14 0:00"},
	} {
		gives(pair[0], dated(pair...), "times date", want).check(t)
	}
	doubtful := dated("02/07/2000", "01/01/2001")
	checkAll(t,
		gives("one day of the year", dated("2003-06-01", "NA", "2004-06-01"), "times date", "[2003 NaN 2004]"),
		gives("end of February", dated("2003-02-28", "2004-02-29"), "times date", "[2003 2004]"),
		gives("either order, one result", dated("01/04/2001", "01/04/2002"), "times date", "[2001 2002]"),
		gives("noon", dated("2001-01-01", "2001-07-02 12:00"), "times date", "[2001 2001.5]"),
		gives("seasons", dated("1999/00", "2000/01", "2001/02"), "times date", "[1999 2000 2001]"),
		gives("months", dated("2001-02", "2001-03"), "times date", fmt.Sprint([]float64{2001 + 31.0/365, 2001 + 59.0/365})),
		gives("first year of an era", dated("平成30年", "令和元年", "R2"), "times date", "[2018 2019 2020]"),
		gives("an era named once", dated("H29", "30", "R1", "2"), "times date", "[2017 2018 2019 2020]"),
		gives("both calendars", dated("2016(H28)", "平成29（2017）年度", "令和元年(2019年)"), "times date", "[2016 2017 2019]"),
		gives("year and month", dated("201610", "201710"), "times date", "[2016 2017]"),
		fails("calendars that disagree", dated("2016(H28)", "2018(H29)", "2019(R1)"), "times date", "row 3"),
		fails("a new era not named", dated("H29", "30", "1", "2"), "times date", "row 4", "century or era"),
		fails("no era at all", dated("29", "30", "1", "2"), "times date", "row 4", "century or era"),
		fails("a century named once", dated("2016", "17", "18"), "times date", "row 3", "century or era"),
		fails("a mean among years", "年度,N\nH28,10\nH29,20\nH30,36\n3年平均,22\n", "column N", "row 5", "summary"),
		fails("years along the top", "年度,2001,2002\n頭数,10,20\n捕獲,1,2\n", "column 頭数", "transpose"),
		gives("decimal years", dated("2001,5", "2002"), "times date", "[2001.5 2002]"),
		fails("either order", doubtful, "times date", "row 2", "date_order: dmy"),
		gives("day first", doubtful, "times date", "[2000.5 2001]").with(Options{DateOrder: "dmy"}),
		gives("month first", doubtful, "times date", fmt.Sprint([]float64{2000 + 37.0/366, 2001})).with(Options{DateOrder: "mdy"}),
		fails("against the option", dated("14/03/2001"), "times date", "month first").with(Options{DateOrder: "mdy"}),
		fails("both orders", dated("14/03/2001", "03/14/2002"), "times date", "row 3"),
		fails("no century", dated("14/03/01"), "times date", "four digits"),
		fails("no such day", dated("2001-01-01", "2001-02-29", "2002-01-01"), "times date", "row 3", "not a year or a date"),
		fails("years among dates", dated("2001-06-01", "2002"), "times date", "row 3", "year alone"),
		fails("serial numbers", dated("36982", "37347"), "times date", "count of days"),
		fails("as numbers", dated("2001-06-01"), "column date", "is a date"),
	)
}

func TestRowOrder(t *testing.T) {
	for text, fits := range map[string]bool{
		"年,N\n2001,5\n2002,6\n2003,7\n": true, "year,N\n2001,5\n2001,6\n2002,7\n": true, "site,N\n2003,5\n2002,6\n": true, "日齢,N\n9,5\n3,6\n": true,
		"年,N\n2003,5\n2002,6\n": false, "Year,N\n2001,5\n2002,6\n2004,7\n": false, "年度,N\nR2,5\nR1,6\n": false,
	} {
		table, err := Parse("f.csv", []byte(text), Options{})
		if err == nil {
			err = cmp.Or(table.CheckRowOrder(0, 0.1))
		}
		if (err == nil) != fits {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestYear(t *testing.T) {
	for _, label := range []string{"1982", "X1982", "１９８２年", "昭和57年度", "1982-04-01", "X1982.04.01", "FY1982", "1982/83", "19820401"} {
		if got, ok := Year(label); !ok || got != 1982 {
			t.Errorf("Year(%q) = %v, %v", label, got, ok)
		}
	}
	for _, label := range []string{"", "3+", "age", "S1", "NA", "Inf", "1/2/03"} {
		if got, ok := Year(label); ok {
			t.Errorf("Year(%q) = %v", label, got)
		}
	}
}
