package check

import (
	"math"
	"testing"
)

// Fisher's tea tasting: 3 of 4 against 1 of 4 has a tail of 17/70, and 4 against 0 one of 1/70.
func TestFisher(t *testing.T) {
	for table, want := range map[[4]float64]float64{{3, 4, 1, 4}: 34. / 70, {0, 4, 4, 4}: 2. / 70, {0, 100, 0, 50}: 1} {
		if got := fisher(table[0], table[1], table[2], table[3]); math.Abs(got-want) > 1e-12 {
			t.Errorf("%v: got %v, want %v", table, got, want)
		}
	}
}
