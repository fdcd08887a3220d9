// Package check tests a run against the expectations in its scenario and against a stored baseline.
package check

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"example.com/redd/internal/expr"
)

type testKind uint8

const (
	within testKind = iota
	withinSE
	above
	below
	undefined
	says
)

// test is the right-hand side of an expectation.
type test struct {
	kind         testKind
	value, slack float64
	words        string
	text         string // as written
}

const testForms = "write 1.025 ± 1e-3, 2130 ± 7%, 0.4 ± 4 se, above 0.2, below 1%, undefined, or says WORDS"

func parseTest(text string) (t test, ok bool) {
	t.text = strings.TrimSpace(text)
	word, rest, _ := strings.Cut(t.text, " ")
	for sign, meaning := range map[string]string{"<": "below", ">": "above"} {
		if amount, ok := strings.CutPrefix(t.text, sign); ok {
			word, rest = meaning, amount
		}
	}
	switch word {
	case "above", "below":
		if t.kind = above; word == "below" {
			t.kind = below
		}
		t.value, _, ok = expr.ParseAmount(rest)
		return t, ok
	case "undefined":
		t.kind = undefined
		return t, rest == ""
	case "says":
		t.kind, t.words = says, strings.TrimSpace(rest)
		return t, t.words != ""
	}
	centre, slack, _ := strings.Cut(strings.NewReplacer("+/-", "±", "+-", "±").Replace(t.text), "±")
	slack, inSE := strings.CutSuffix(slack, "se")
	value, share, okValue := expr.ParseAmount(centre)
	amount, relative, okSlack := expr.ParseAmount(slack)
	if t.value, t.slack = value, amount; inSE {
		t.kind = withinSE
	} else if relative && !share { // 40% ± 2% is two points either way
		t.slack *= math.Abs(value)
	}
	return t, okValue && okSlack && amount >= 0 && (!inSE || !relative)
}

// observed is a number to be tested.
type observed struct {
	value, se float64
	text      string
	share     bool  // it is shown as a percentage
	trials    int64 // the replicates behind a probability, and otherwise 0
}

// failure says how a number fails the test, or returns "".
func (t test) failure(o observed) string {
	switch {
	case t.kind == says && strings.Contains(strings.ToLower(o.text), strings.ToLower(t.words)), t.kind == undefined && math.IsNaN(o.value):
		return ""
	case t.kind == says:
		return fmt.Sprintf("expected it to say %q, got %q", t.words, o.text)
	case math.IsNaN(o.value):
		return strings.TrimSuffix(fmt.Sprintf("expected %s, got no value: %s", t.text, o.text), ": ")
	}
	gap := o.value - t.value
	report := fmt.Sprintf("expected %s, got %s", t.text, show(o.value))
	switch t.kind {
	case undefined:
		return report
	case above, below:
		if o.share && t.value > 1 && !strings.ContainsAny(t.text, "%％") {
			return fmt.Sprintf("%s, which is a fraction: write %s%% for a percentage", report, show(t.value))
		}
		if t.kind == above && gap > 0 || t.kind == below && gap < 0 {
			return ""
		}
		return report + ", off by " + brief(gap)
	case withinSE:
		return t.failureInSE(o, report)
	}
	// A value that lies on the limit in decimals may pass it in binary.
	if math.Abs(gap) <= t.slack*(1+1e-9) {
		return ""
	}
	return fmt.Sprintf("%s, off by %s where %s is allowed", report, distance(o.value, t.value), brief(t.slack))
}

func (t test) failureInSE(o observed, report string) string {
	if o.se == 0 && o.trials > 0 && t.value > 0 && t.value < 1 {
		// Every replicate came out the same way, so only the expected probability tells the error.
		o.se = math.Sqrt(t.value * (1 - t.value) / float64(o.trials))
	}
	switch gap := math.Abs(o.value - t.value); {
	case math.IsNaN(o.se):
		return report + ", which has no standard error: give the tolerance as a number or a percentage"
	case gap <= t.slack*o.se:
		return ""
	case o.se == 0:
		return fmt.Sprintf("%s with a standard error of 0, off by %s", report, distance(o.value, t.value))
	default:
		return fmt.Sprintf("%s ± %s, off by %s, which is %.1f se", report, brief(o.se), distance(o.value, t.value), gap/o.se)
	}
}

func show(x float64) string  { return strconv.FormatFloat(x, 'g', 12, 64) }
func brief(x float64) string { return strconv.FormatFloat(x, 'g', 3, 64) }

// distance says how far got is from want.
func distance(got, want float64) string {
	if want == 0 {
		return brief(got)
	}
	return fmt.Sprintf("%s (%+.3g%%)", brief(got-want), 100*(got-want)/math.Abs(want))
}
