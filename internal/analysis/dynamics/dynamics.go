// Package dynamics holds the analyses of what a model does in the long run without noise:
// equilibria, cycles, lyapunov and bifurcation. The mathematics is in packages system and branch;
// this one names the results and shows them.
package dynamics

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/analysis/system"
	"example.com/redd/internal/format"
	"example.com/redd/internal/model"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
)

// Kinds are the analyses of this package.
var Kinds = []analysis.Kind{equilibriaKind, cyclesKind, lyapunovKind, bifurcationKind}

// subject is one arm under analysis, and what has been found about it.
type subject struct {
	*system.System
	ctx      context.Context
	scenario *scenario.Scenario
	arm      scenario.Arm
	out      *analysis.Output
	// section is kept only if shown is set.
	section results.Section
	shown   bool
}

// eachSubject runs an analysis on every arm. For an arm that cannot be analysed, the main results are null.
func eachSubject(ctx context.Context, env *analysis.Env, title string, main, free []string, run func(*subject) error) (*analysis.Output, error) {
	return env.EachArm(ctx, func(arm scenario.Arm, out *analysis.Output) error {
		sys, err := system.New(env.Scenario, arm, free...)
		if err != nil {
			return err
		}
		s := &subject{System: sys, ctx: ctx, scenario: env.Scenario, arm: arm, out: out, shown: env.Shown(arm)}
		s.section.Title = title
		if sys.Obstacle != "" {
			s.null(sys.Obstacle, main...)
			s.note("There is no result: %s.", sys.Obstacle)
		} else {
			err = run(s)
			s.noteSimplifications()
		}
		out.Sections = append(out.Sections, s.section)
		return err
	})
}

// noteSimplifications says how what was analysed differs from what is simulated.
func (s *subject) noteSimplifications() {
	if model.Random(s.scenario) {
		s.note("Chance is left out: every random draw is held at its mean.")
	}
	if s.Flow && s.Holds() {
		s.note("Decisions are treated as continuous, though a simulation takes them once in each step.")
	}
}

func (s *subject) add(name string, x float64) { s.say(name, x, "") }

func (s *subject) say(name string, x float64, text string) { s.out.Add(s.arm.Key, name, x, text) }

func (s *subject) null(reason string, names ...string) {
	for _, name := range names {
		s.out.Null(s.arm.Key, name, reason)
	}
}

func (s *subject) note(sentence string, args ...any) {
	s.section.Notes = append(s.section.Notes, fmt.Sprintf(sentence, args...))
}

func (s *subject) chart(c results.Chart) { s.section.Charts = append(s.section.Charts, c) }

func (s *subject) grid(g results.Grid) { s.section.Grids = append(s.section.Grids, g) }

// name returns the name of an element of the state.
func (s *subject) name(i int) string {
	if i < s.Stages() {
		return s.Program.Stages[i].Name
	}
	return fmt.Sprintf("lag%d", i-s.Stages()+1)
}

// addStages adds prefix[S] for each stage.
func (s *subject) addStages(prefix string, x []float64) {
	for i, stage := range s.Program.Stages {
		s.add(prefix+"["+stage.Name+"]", x[i])
	}
}

// addCount adds how many things were found, or a null if there may be many more.
func (s *subject) addCount(name string, count int, partial, text string) {
	if partial == "" {
		s.say(name, float64(count), text)
		return
	}
	s.null(fmt.Sprintf("%d were found, but there may be more: %s", count, partial), name)
	s.note("There may be more than are listed: %s.", partial)
}

// fate completes "from the start, the population …".
func (s *subject) fate(a system.Attractor) string {
	switch a.Fate {
	case system.Steady:
		if s.extinct(a.Points[0]) {
			return "dies out"
		}
		return "settles at an equilibrium"
	case system.Periodic:
		if s.Flow && !a.Stable() {
			return "keeps to a closed orbit of period " + format.Number(a.Period)
		}
		return "settles into a cycle of period " + format.Number(a.Period)
	case system.Quasiperiodic:
		if s.Flow {
			return "oscillates without settling on a limit cycle"
		}
		return fmt.Sprintf("oscillates without repeating within %d steps", system.LongestPeriod)
	case system.Chaotic:
		return "is chaotic"
	case system.Unbounded:
		return "grows without limit"
	case system.Collapsed:
		return "collapses: " + a.Fault
	case system.Faulty:
		return "breaks the model: " + a.Fault
	}
	return cmp.Or(a.Fault, "has not settled by the end of a long run")
}

// warnOfFault passes on a fault that would stop a simulation.
func (s *subject) warnOfFault(a system.Attractor) {
	if a.Fate == system.Faulty {
		s.out.Warnings = append(s.out.Warnings, s.section.Title+": without noise, "+a.Fault)
	}
}

// extinct reports whether a state has stages that count individuals, and all of them are empty.
func (s *subject) extinct(x []float64) bool {
	counts := false
	for i := range s.Stages() {
		if !s.Signed(i) {
			if counts = true; x[i] != 0 {
				return false
			}
		}
	}
	return counts
}

// suited returns the system of a program if it is worth analysing though nobody asked, or nil.
// A constant matrix without additions is better served by the linear analysis.
func suited(mean *model.Program) *system.System {
	sys := system.Of(mean)
	if sys.Obstacle != "" || !sys.Flow && mean.Matrix != nil && sys.Linear() && sys.SizeFree() {
		return nil
	}
	return sys
}

// fateOf returns where a suited system goes from its start.
func fateOf(sys *system.System) system.Attractor {
	if sys == nil {
		return system.Attractor{}
	}
	return sys.Attractor(context.Background(), sys.Start())
}

func flag(is bool) float64 {
	if is {
		return 1
	}
	return 0
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return format.Count(n) + " " + many
}
