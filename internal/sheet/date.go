package sheet

import (
	"strconv"
	"strings"
	"time"
)

// The values of date_order.
const (
	dayFirst   = "dmy"
	monthFirst = "mdy"
)

// date is a date as it was written, which may leave things open.
type date struct {
	year, month, day int     // month is 0 for a year alone
	clock            float64 // the fraction of the day
	swappable        bool    // 01/02/2024: day and month are as if the day came first
	shortYear        bool    // 01/02/24
	season           bool    // 2001/02, which is also February 2001
	era              int     // the base of the era in which it was written, or 0
}

type japaneseEra struct {
	name, letter string
	base         int // the year before its first
}

var eras = []japaneseEra{{"明治", "m", 1867}, {"大正", "t", 1911}, {"昭和", "s", 1925}, {"平成", "h", 1988}, {"令和", "r", 2018}}

// parseDate reads the ways in which spreadsheets and people write a date or a year with a word.
func parseDate(text string) (date, bool) {
	const longest = 48
	if len(text) > longest || !strings.ContainsAny(text, "0123456789０１２３４５６７８９元") {
		return date{}, false
	}
	text, clock := cutClock(fold(text))
	if strings.Contains(text, "(") {
		return parseYearTwice(text)
	}
	text, base := cutEra(text)
	shape, fields := dateShape(text)
	n := make([]int, max(len(fields), 3))
	for i, field := range fields {
		var err error
		if n[i], err = strconv.Atoi(field); err != nil {
			return date{}, false
		}
	}
	long := func(i int) bool { return len(fields[i]) == 4 }
	d := date{year: n[0] + base, month: n[1], day: n[2], clock: clock, era: base}
	switch shape {
	case "#年", "#年度":
		return d, base > 0 || long(0)
	case "#/#", "#-#", "#年#月", "#-M":
		d.day = 1
		d.season = !strings.ContainsAny(shape, "年M") && (long(1) && n[1] == n[0]+1 || len(fields[1]) == 2 && n[1] == (n[0]+1)%100)
		return d, (base > 0 || long(0)) && (d.season || d.exists())
	case "M #", "M-#":
		return date{year: n[1], month: n[0], day: 1}, long(1)
	case "#年#月#日":
		return d, (base > 0 || long(0)) && d.exists()
	case "#-#-#", "#/#/#", "#.#.#":
		if base > 0 || long(0) {
			return d, d.exists()
		}
		d.day, d.swappable = n[0], shape != "#.#.#" // nobody puts the month first with points
	case "#-M-#", "# M #", "#/M/#", "#. M #", "#M#":
		d.day = n[0]
	case "M #, #", "M # #":
		d.month, d.day = n[0], n[1]
	default:
		return date{}, false
	}
	d.year, d.shortYear = n[2], len(fields[2]) == 2
	return d, base == 0 && (long(2) || d.shortYear) && (d.exists() || d.swappable && d.swapped().exists())
}

// cutEra removes a Japanese era from the front of text, and returns what to add to its year.
func cutEra(text string) (rest string, base int) {
	for _, era := range eras {
		for _, prefix := range []string{era.name, era.letter} {
			if rest, ok := strings.CutPrefix(text, prefix); ok {
				if rest = strings.Replace(rest, "元", "1", 1); rest != "" && isDigit(rest[0]) && !allDigits(rest[:min(3, len(rest))]) {
					return rest, era.base
				}
			}
		}
	}
	return text, 0
}

// cutClock removes a time of day from the end of text. Its zone is ignored.
func cutClock(text string) (rest string, fraction float64) {
	colon := strings.IndexByte(text, ':')
	at := strings.LastIndexAny(text[:max(colon, 0)], " t")
	if at < 0 {
		return text, 0
	}
	for _, layout := range []string{"15:04:05", "15:04", "15:04:05Z07:00", "15:04:05Z0700", "15:04:05 MST", "3:04 PM", "3:04:05 PM"} {
		if t, err := time.Parse(layout, strings.ToUpper(text[at+1:])); err == nil {
			return strings.TrimRight(text[:at], " ,"), float64(t.Hour()*3600+t.Minute()*60+t.Second()) / 86400
		}
	}
	return text, 0
}

// dateShape replaces each run of digits with # and each English month with M, and returns them as
// numerals.
func dateShape(text string) (shape string, fields []string) {
	var b strings.Builder
	for text != "" {
		digits := len(text) - len(strings.TrimLeft(text, "0123456789"))
		letters := len(text) - len(strings.TrimLeft(text, "abcdefghijklmnopqrstuvwxyz"))
		switch month := monthNamed(text[:letters]); {
		case digits > 0:
			b.WriteByte('#')
			fields = append(fields, text[:digits])
		case month > 0:
			b.WriteByte('M')
			fields = append(fields, strconv.Itoa(month))
		case text[0] == '#':
			return "", nil
		default:
			b.WriteString(text[:max(letters, 1)])
		}
		text = text[max(digits, letters, 1):]
	}
	return b.String(), fields
}

func monthNamed(word string) int {
	for month := time.January; len(word) >= 3 && month <= time.December; month++ {
		if name := month.String(); len(word) <= len(name) && strings.EqualFold(word, name[:len(word)]) {
			return int(month)
		}
	}
	return 0
}

func (d date) time() time.Time {
	return time.Date(d.year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC)
}

func (d date) exists() bool {
	_, month, day := d.time().Date()
	return int(month) == d.month && day == d.day
}

func (d date) swapped() date {
	d.month, d.day = d.day, d.month
	return d
}

// decimalYear counts from the start of 1 January, in that year's own days.
func (d date) decimalYear() float64 {
	days := date{year: d.year, month: 12, day: 31}.time().YearDay()
	return float64(d.year) + (float64(d.time().YearDay()-1)+d.clock)/float64(days)
}
