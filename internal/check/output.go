package check

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"example.com/redd/internal/format"
)

// Suite is the checks of one scenario.
type Suite struct {
	File     string
	Outcomes []Outcome
	Notes    []string
	// Err is set if the scenario could not be read or run.
	Err     error
	Seconds float64
}

// Failed counts the checks that failed. A scenario that could not run counts as one.
func (s *Suite) Failed() (n int) {
	for _, o := range s.Outcomes {
		if len(o.Failures) > 0 {
			n++
		}
	}
	if s.Err != nil {
		n++
	}
	return n
}

// Passed counts the checks that passed.
func (s *Suite) Passed() (n int) {
	for _, o := range s.Outcomes {
		if len(o.Failures) == 0 {
			n++
		}
	}
	return n
}

// Print writes one line for the scenario, and under it its notes and failures.
func (s *Suite) Print(w io.Writer) {
	const most = 20 // failures of one check
	status := "ok  "
	if s.Failed() > 0 {
		status = "FAIL"
	} else if len(s.Outcomes) == 0 {
		status = "ran "
	}
	line := func(pattern string, args ...any) { fmt.Fprintln(w, format.Clean(fmt.Sprintf(pattern, args...))) }
	if s.Err != nil {
		line("%s %s: it did not run to the end", status, s.File)
	} else if len(s.Outcomes) == 0 {
		line("%s %s", status, s.File)
	} else {
		line("%s %s: %d of %d checks passed", status, s.File, s.Passed(), len(s.Outcomes))
	}
	for _, note := range s.Notes {
		line("     %s", note)
	}
	for _, o := range s.Outcomes {
		if o.Note != "" {
			line("     %s: %s", o.Name, o.Note)
		}
		for _, failure := range o.Failures[:min(len(o.Failures), most)] {
			line("     %s: %s: %s", o.Pos, o.Name, failure)
		}
		if len(o.Failures) > most {
			line("     and %d more", len(o.Failures)-most)
		}
	}
}

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Time     string      `xml:"time,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

func problem(text string) *junitProblem {
	first, _, _ := strings.Cut(text, "\n")
	return &junitProblem{first, text}
}

// JUnit returns the suites as the XML report that CI services read.
func JUnit(suites []*Suite) ([]byte, error) {
	var report struct {
		XMLName xml.Name     `xml:"testsuites"`
		Suites  []junitSuite `xml:"testsuite"`
	}
	for _, s := range suites {
		j := junitSuite{Name: s.File, Time: fmt.Sprintf("%.3f", s.Seconds)}
		for _, o := range s.Outcomes {
			c := junitCase{Name: o.Name, Class: s.File, Output: o.Note}
			if len(o.Failures) > 0 {
				c.Failure = problem(strings.Join(o.Failures, "\n"))
				j.Failures++
			}
			j.Cases = append(j.Cases, c)
		}
		if s.Err != nil {
			j.Cases, j.Errors = append(j.Cases, junitCase{Name: "run", Class: s.File, Error: problem(s.Err.Error())}), 1
		}
		j.Tests = len(j.Cases)
		report.Suites = append(report.Suites, j)
	}
	text, err := xml.MarshalIndent(report, "", "  ")
	return append([]byte(xml.Header), append(text, '\n')...), err
}
