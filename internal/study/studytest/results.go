package studytest

import (
	"math"
	"strings"
	"testing"

	"example.com/redd/internal/results"
)

// Results are analysis results by name. Each is a number, or for a null, words of its reason.
type Results map[string]any

// Check requires the results of the first arm whose label holds arm, the numbers within a distance.
func (want Results) Check(t testing.TB, run *results.Run, arm string, distance float64) {
	t.Helper()
	for name, expected := range want {
		v := Value(t, run, arm, name)
		switch x := expected.(type) {
		case int:
			Near(t, name+" ("+v.Text+")", v.Value, float64(x), distance)
		case float64:
			Near(t, name+" ("+v.Text+")", v.Value, x, distance)
		default:
			if words, _ := x.(string); words == "" || !math.IsNaN(v.Value) || !strings.Contains(v.Text, words) {
				t.Errorf("%s = %v (%s), want a null that says %v", name, v.Value, v.Text, x)
			}
		}
	}
}
