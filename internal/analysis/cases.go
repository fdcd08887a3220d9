package analysis

import (
	"slices"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// ReadCase reads an option that names one of the scenario's cases.
func ReadCase(s *scenario.Scenario, option *yamldoc.Node, errs *diag.List) string {
	var names []string
	for _, c := range s.Cases {
		names = append(names, c.Name)
	}
	if name := option.String(); option.Is(yamldoc.Scalar) && !slices.Contains(names, name) {
		e := errs.Addf(option.Pos, "there is no case %q", name).Hintf("it must be %s", shape.Alternatives(names)).Suggest(name, names)
		if s.Root.Get("cases") == nil {
			e.Hintf("declare what is to be compared under cases")
		}
	}
	return option.String()
}

// InCase returns the arm of a case that has the policy and sweep point of the given arm.
func InCase(s *scenario.Scenario, arm scenario.Arm, name string) scenario.Arm {
	arms := s.Arms(arm.Point)
	return arms[slices.IndexFunc(arms, func(a scenario.Arm) bool { return a.Case == name && a.Policy == arm.Policy })]
}
