package sheet

import (
	"math"
	"regexp"
	"slices"
	"strings"
)

// yearTwice matches a year that is followed by the same in the other calendar, in brackets.
var yearTwice = regexp.MustCompile(`^([^()]+?)(?:年度?)?\(([^()]+?)(?:年度?)?\)(?:年度?)?$`)

// parseYearTwice reads 2016(h28) and 平成28(2016)年度, in folded text. The two must agree.
func parseYearTwice(text string) (date, bool) {
	parts := yearTwice.FindStringSubmatch(strings.ReplaceAll(text, " ", ""))
	if parts == nil {
		return date{}, false
	}
	one, ok := parseDate(parts[1] + "年")
	other, otherOK := parseDate(parts[2] + "年")
	return one, ok && otherOK && one.year == other.year
}

// bareYear reads a whole number among dates. Japanese tables name an era only where it starts, as
// in H29, 30, R1, 2, so a small number is of the era above it.
func bareYear(n int, above []date) (date, bool) {
	const longestEra = 64
	if n >= 1000 {
		return date{year: n}, true
	}
	if len(above) == 0 || n < 1 || n > longestEra {
		return date{}, false
	}
	era := above[len(above)-1].era
	next := slices.IndexFunc(eras, func(e japaneseEra) bool { return e.base > era })
	// A long jump is more likely the start of an era that was not named.
	near := math.Abs(float64(era+n-above[len(above)-1].year)) <= 20
	return date{year: era + n, era: era}, era > 0 && near && (next < 0 || era+n <= eras[next].base+1)
}

// abbreviatedAt returns the index at which plain numbers seem to be years that have lost their
// century or their era, as in 2016, 17, 18 or 29, 30, 1, 2, or else -1.
func abbreviatedAt(times []float64, namedYears bool) int {
	for i := 1; i < len(times); i++ {
		before, now := times[i-1], times[i]
		lostCentury := before >= 1800 && before < 2200 && now < 100 && times[0] >= 1800
		startsAgain := namedYears && before < 100 && before-now >= 25 && now <= 2
		if lostCentury || startsAgain {
			return i
		}
	}
	return -1
}
