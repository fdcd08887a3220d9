package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"example.com/redd/internal/engine"
	"example.com/redd/internal/format"
	"example.com/redd/internal/job"
	"example.com/redd/internal/report"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/store"
)

func init() { commands = append(commands, traceCommand) }

// choice is the replicate to trace, and the arms to trace it in.
type choice struct {
	replicate      int
	inCase, policy string
	at             []string
}

func traceCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "trace FILE --replicate N",
		Short: "Rerun one replicate alone, and print every variable at every step",
		Long: "Rerun one replicate alone, and print every variable at every step. It is the same replicate as in\n" +
			"the whole run. FILE may be a results folder, whose seed and settings are then used. Nothing is written.",
		Example: "  runner trace toyohira --replicate 17 --case poor_river --policy no_release\n" +
			"  runner trace outputs/grid --replicate 4 --at release=80000 --json",
		Args: needs("one scenario or results folder", 1, 1),
	}
	c, settings, asJSON := choice{replicate: 1}, settingsFlags(command), jsonFlag(command)
	countFlag(command, "replicate", scenario.MaxReplicates, &c.replicate, "the replicate, counted from 1 (default 1)")
	command.Flags().StringVar(&c.inCase, "case", "", "only the case of this `name`")
	command.Flags().StringVar(&c.policy, "policy", "", "only the policy of this `name`")
	command.Flags().StringArrayVar(&c.at, "at", nil, "only this value of a swept parameter, as `name=value`; may be repeated")
	command.Run = func(_ *cobra.Command, args []string) {
		a.eachScenario(args, *settings, func(_ string, j *job.Job) error { return a.trace(j, c, *asJSON) })
	}
	return command
}

func (a *app) trace(j *job.Job, c choice, asJSON bool) error {
	if j.Scenario.Simulation == nil {
		return mistakef("there is no simulation, and so no replicate to trace")
	}
	p, err := j.Prepare(a.ctx, engine.Options{})
	if fault, ok := errors.AsType[*engine.Fault](err); ok && j.Scenario.Simulation.Precision != nil {
		return fmt.Errorf("%w\nthat stopped the search for the precision; add --replicates %d to trace without it", err, max(c.replicate, fault.Replicate))
	} else if err != nil {
		return err
	}
	if c.replicate > p.Header.Replicates {
		return mistakef("there is no replicate %d, since the run has %d", c.replicate, p.Header.Replicates).Hintf("--replicates gives it more")
	}
	arms, err := c.arms(p.Scenario, &p.Header)
	if err != nil {
		return err
	}
	var traced []results.Arm
	var faults error
	for _, arm := range arms {
		t, err := engine.Trace(a.ctx, p.Scenario, arm, c.replicate)
		if _, isFault := errors.AsType[*engine.Fault](err); err != nil && !isFault {
			return err
		}
		traced, faults = append(traced, results.Arm{Key: arm.Key, Trajectories: []results.Trajectory{t}}), errors.Join(faults, err)
	}
	if asJSON {
		return cmp.Or(store.WriteTrajectoriesJSON(a.stdout, &p.Header, traced, c.replicate), faults)
	}
	for i, arm := range traced {
		if i > 0 {
			fmt.Fprintln(a.stdout)
		}
		if err := report.WriteGrid(a.stdout, stepsGrid(arm.Trajectories[0], arms[i].Label)); err != nil {
			return err
		}
	}
	return faults
}

// arms returns the arms that the flags leave.
func (c choice) arms(s *scenario.Scenario, h *results.Header) ([]scenario.Arm, error) {
	for _, flag := range []struct {
		what, name string
		known      []string
	}{{"case", c.inCase, h.Cases}, {"policy", c.policy, h.Policies}} {
		if flag.name != "" && !slices.Contains(flag.known, flag.name) {
			return nil, mistakef("there is no %s %q", flag.what, flag.name).Suggest(flag.name, flag.known)
		}
	}
	arms := slices.DeleteFunc(s.AllArms(), func(arm scenario.Arm) bool {
		return cmp.Or(c.inCase, arm.Case) != arm.Case || cmp.Or(c.policy, arm.Policy) != arm.Policy
	})
	for _, setting := range c.at {
		name, text, _ := strings.Cut(setting, "=")
		axis := slices.Index(h.Swept, name)
		if axis < 0 {
			return nil, mistakef("--at %s: %q is not swept", setting, name).Suggest(name, h.Swept)
		}
		x, err := strconv.ParseFloat(text, 64)
		arms = slices.DeleteFunc(arms, func(arm scenario.Arm) bool { return !(math.Abs(h.Points[arm.Point][axis]-x) <= 1e-12*math.Abs(x)) })
		if err != nil || len(arms) == 0 {
			return nil, mistakef("--at %s: the sweep has no such value", setting)
		}
	}
	const most = 100
	if len(arms) > most {
		return nil, mistakef("that would print %d tables, and the limit is %d", len(arms), most).Hintf("choose with --case, --policy and --at")
	}
	return arms, nil
}

func stepsGrid(t results.Trajectory, label string) results.Grid {
	g := results.Grid{Title: strings.TrimSuffix(fmt.Sprintf("Replicate %d, %s", t.Replicate, label), ", "), Header: append([]string{"step"}, t.Names...)}
	for _, values := range t.Values {
		for step, x := range values {
			if step == len(g.Rows) {
				g.Rows = append(g.Rows, []string{strconv.Itoa(step)})
			}
			g.Rows[step] = append(g.Rows[step], format.Precise(x))
		}
	}
	return g
}
