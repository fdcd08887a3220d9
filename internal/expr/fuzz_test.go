package expr

import (
	"errors"
	"testing"

	"example.com/redd/internal/diag"
)

// FuzzParse requires a tree or a mistake, each with places inside the text.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{"-2^2", "if(a >= 1e3, 80_000, q[2..6])", "not 産卵数 ≥ ３ && !x", "W[1] -> W[2]", "[[1, 2], [3, .4]]", "1,000", "a ~ b", "1e", "1e999", "\xff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		places := make([]diag.Pos, len([]rune(text))+1)
		for i := range places {
			places[i] = diag.Pos{Line: 1, Column: i + 1}
		}
		inside := func(p diag.Pos) {
			if p.Column < 1 || p.Length < 1 || p.Column+p.Length-1 > len(places) {
				t.Fatalf("%q: the place %+v is outside the text", text, p)
			}
		}
		for _, sign := range []string{"", "->", "~"} {
			parts, err := ParseJoined(text, places, sign)
			var mistake *diag.Error
			if errors.As(err, &mistake) {
				inside(mistake.Pos)
			} else if len(parts) != 1+min(len(sign), 1) {
				t.Fatalf("%q gives %d parts and %v", text, len(parts), err)
			}
			for _, part := range parts {
				part.Walk(func(e *Expr) { inside(e.Pos) })
			}
		}
	})
}
