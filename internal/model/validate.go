package model

import (
	"errors"
	"runtime"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/parallel"
	"example.com/redd/internal/scenario"
)

// Validate lowers each of the given arms, to find the mistakes and warnings that need numbers.
// One that is not common to all of them names the first arm that has it. The error that it
// returns is never the scenario's fault.
func Validate(s *scenario.Scenario, arms []scenario.Arm, errs, warnings *diag.List) error {
	type finding struct {
		*diag.Error
		label string
		arms  int
	}
	var found [2][]*finding // mistakes, then warnings
	known := map[string]*finding{}
	note := func(kind int, items []*diag.Error, arm scenario.Arm, first map[diag.Pos]string) {
		for _, e := range items {
			// The same slip can have another value in each of a thousand sweep points.
			if label, ok := first[e.Pos]; ok && label != arm.Label && known[e.Error()] == nil {
				continue
			}
			if known[e.Error()] == nil {
				first[e.Pos], known[e.Error()] = arm.Label, &finding{Error: e, label: arm.Label}
				found[kind] = append(found[kind], known[e.Error()])
			}
			known[e.Error()].arms++
		}
	}
	firstMistake, firstWarning := map[diag.Pos]string{}, map[diag.Pos]string{}
	said := make([][2][]*diag.Error, len(arms))
	err := parallel.Do(len(arms), runtime.GOMAXPROCS(0), func(i int) {
		var list *diag.List
		if p, err := Lower(s, arms[i], Options{}); errors.As(err, &list) {
			said[i][0] = list.Items()
		} else {
			said[i][1] = p.Warnings
		}
	})
	for i, arm := range arms {
		note(0, said[i][0], arm, firstMistake)
		note(1, said[i][1], arm, firstWarning)
	}
	for kind, list := range []*diag.List{errs, warnings} {
		for _, f := range found[kind] {
			if f.arms < len(arms) {
				f.Message += " (" + f.label + ")"
			}
			list.Add(f.Pos, f.Error)
		}
	}
	return err
}

// InArm adds the label of an arm to the mistakes in err, and returns err.
func InArm(err error, arm scenario.Arm) error {
	var list *diag.List
	if errors.As(err, &list) && arm.Label != "" {
		for _, e := range list.Items() {
			e.Message += " (" + arm.Label + ")"
		}
	}
	return err
}
