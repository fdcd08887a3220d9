package sheet

import (
	"slices"
	"strconv"
)

// column returns the cell with index j of each row.
func column(rows []row, j int) []cell {
	cells := make([]cell, len(rows))
	for i, r := range rows {
		cells[i] = r.at(j)
	}
	return cells
}

func every[T any](items []T, ok func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !ok(item) })
}

// sameTexts reports whether a and b hold the same labels, in any order.
func sameTexts(a, b []cell) bool {
	if len(a) != len(b) {
		return false
	}
	_, err := Match(texts(a), texts(b))
	return err == nil
}

func texts(cells []cell) []string {
	names := make([]string, len(cells))
	for i, c := range cells {
		names[i] = c.text
	}
	return names
}

// ordered reports whether the numbers among the cells rise throughout, or are years that fall by one.
func ordered(cells []cell) bool {
	rising, falling := true, true
	var previous *cell
	for i, c := range cells {
		if !c.is(number) {
			continue
		}
		if previous != nil {
			step := c.roughly() - previous.roughly()
			rising, falling = rising && step > 0, falling && step == -1 && len(c.text) == 4
		}
		previous = &cells[i]
	}
	return rising || falling
}

// consecutive reports whether the cells are whole numbers that rise by one.
func consecutive(cells []cell) bool {
	start, err := strconv.Atoi(cells[0].text)
	return err == nil && numbered(texts(cells), "", start, "")
}

// isCounter reports whether the cells only number their rows, as R does from 1 and pandas from 0.
func isCounter(cells []cell) bool {
	return (cells[0].text == "0" || cells[0].text == "1") && consecutive(cells)
}

// numbered reports whether the names count up from start between a prefix and a suffix.
func numbered(names []string, prefix string, start int, suffix string) bool {
	for i, name := range names {
		if name != prefix+strconv.Itoa(start+i)+suffix {
			return false
		}
	}
	return true
}
