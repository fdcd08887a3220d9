package model

import (
	"errors"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/scenario"
)

// Validate lowers each of the given arms, to find the mistakes and warnings that need numbers.
// One that is not common to all of them names the first arm that has it.
func Validate(s *scenario.Scenario, arms []scenario.Arm, errs, warnings *diag.List) {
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
	for _, arm := range arms {
		var list *diag.List
		if p, err := Lower(s, arm, Options{}); errors.As(err, &list) {
			note(0, list.Items(), arm, firstMistake)
		} else {
			note(1, p.Warnings, arm, firstWarning)
		}
	}
	for kind, list := range []*diag.List{errs, warnings} {
		for _, f := range found[kind] {
			if f.arms < len(arms) {
				f.Message += " (" + f.label + ")"
			}
			list.Add(f.Pos, f.Error)
		}
	}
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
