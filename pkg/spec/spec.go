// Package spec reads and checks scenarios. Package exec runs them.
package spec

import (
	"errors"
	"slices"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/study"
)

// Scenario is a scenario without mistakes. It holds every file that it names as that was when it
// was read, and can be run any number of times, from any number of goroutines.
type Scenario study.Handle

// Load reads the scenario in a file. Where there is no such file, the name of a bundled scenario
// serves. The error holds all of the scenario's mistakes; see Mistakes.
func Load(path string) (*Scenario, error) { return load(path, scenario.Options{}) }

// Parse is Load for a scenario whose text is at hand. path gives it its name, and the folder that
// paths inside it start from.
func Parse(path string, text []byte) (*Scenario, error) {
	return load(path, scenario.Options{Text: append([]byte{}, text...)})
}

func load(path string, opt scenario.Options) (*Scenario, error) {
	st, err := study.Load(path, opt)
	if err != nil {
		return nil, err
	}
	return (*Scenario)(st.Handle()), nil
}

func (s *Scenario) study() *study.Study { return (*study.Handle)(s).Study() }

// Name returns the base name of the scenario's file, without its extension.
func (s *Scenario) Name() string { return s.study().Scenario.Name }

// Title returns the scenario's title, which may be empty.
func (s *Scenario) Title() string { return s.study().Scenario.Title }

// Warnings returns what is doubtful in the scenario, though not wrong.
func (s *Scenario) Warnings() []string { return slices.Clone(s.study().Warnings) }

// Mistake is one mistake in a scenario or its data.
type Mistake struct {
	File string
	// Line and Column count from 1, in characters. They are 0 for a mistake in a file as a whole.
	Line, Column  int
	Message, Hint string
}

// Mistakes returns the mistakes that an error of this package or of exec.Run reports, in the order
// of their places. It returns none for any other error, such as a fault during a run.
func Mistakes(err error) []Mistake {
	var list *diag.List
	var one *diag.Error
	var found []*diag.Error
	if errors.As(err, &list) {
		found = list.Items()
	} else if errors.As(err, &one) {
		found = append(found, one)
	}
	var mistakes []Mistake
	for _, e := range found {
		mistakes = append(mistakes, Mistake{diag.Pos{Source: e.Pos.Source}.String(), e.Pos.Line, e.Pos.Column, e.Message, e.Hint})
	}
	return mistakes
}
