package diag

import "strings"

// Nearest returns the known name that name is most likely a misspelling of, or "" if none is near.
func Nearest(name string, known []string) string {
	const longest = 200 // bounds the quadratic comparison
	a := []rune(strings.ToLower(name))
	best, least := "", max(1, (len(a)+1)/3)+1
	for _, candidate := range known {
		b := []rune(strings.ToLower(candidate))
		if rest, ok := strings.CutPrefix(string(b), string(a)); ok && strings.IndexAny(strings.TrimSpace(rest), "(（") == 0 {
			return candidate // the same with its units
		}
		if candidate == name || len(b) > longest || len(a)-len(b) >= least || len(b)-len(a) >= least {
			continue
		}
		if d := distance(a, b); d < least && d < max(len(a), len(b)) {
			best, least = candidate, d
		}
	}
	return best
}

// distance counts the insertions, deletions, substitutions and swaps of neighbours that turn a into b.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			d := old[j]
			if a[i] != b[j] {
				d = 1 + min(d, old[j+1], row[j])
			}
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				d = min(d, older[j-1]+1)
			}
			row[j+1] = d
		}
	}
	return row[len(b)]
}
