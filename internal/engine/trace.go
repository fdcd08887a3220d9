package engine

import (
	"context"
	"slices"
	"sync"

	"example.com/redd/internal/graph"
	"example.com/redd/internal/model"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/vm"
)

var machines = sync.Pool{New: func() any { return new(vm.Machine) }}

// watch runs n replicates of an arm, from the given one (counted from 1), without checks. It returns
// the chosen nodes from one step to another, by replicate, node and step.
func watch(ctx context.Context, s *scenario.Scenario, arm scenario.Arm, replicate, n, from, to int,
	choose func(*model.Program) []graph.ID) (*model.Program, [][][]float64, error) {
	var nodes int
	b, err := compile(s, []scenario.Arm{arm}, func(p *model.Program) []graph.ID {
		ids := choose(p)
		nodes = len(ids)
		return ids
	}, true)
	if err != nil {
		return nil, nil, err
	}
	values := make([][][]float64, n)
	for i := range values {
		values[i] = make([][]float64, nodes)
		for k := range nodes {
			values[i][k] = make([]float64, 0, to-from+1)
		}
	}
	m := machines.Get().(*vm.Machine)
	defer machines.Put(m)
	b.run(ctx, m, s, replicate-1, n, to, func(_, step int) bool {
		for k := 0; k < nodes && step >= from; k++ {
			for i, x := range m.Output(0, k)[:n] {
				values[i][k] = append(values[i][k], x)
			}
		}
		return ctx.Err() == nil
	})
	return b.programs[0], values, ctx.Err()
}

// trajectories returns the course of some named nodes in n replicates, up to a step.
func trajectories(ctx context.Context, s *scenario.Scenario, arm scenario.Arm, replicate, n, last int,
	choose func(*model.Program) []model.Named) ([]results.Trajectory, error) {
	var names []string
	_, values, err := watch(ctx, s, arm, replicate, n, 0, last, func(p *model.Program) (ids []graph.ID) {
		for _, named := range choose(p) {
			names, ids = append(names, named.Name), append(ids, named.ID)
		}
		return ids
	})
	list := make([]results.Trajectory, len(values))
	for i := range list {
		list[i] = results.Trajectory{Replicate: replicate + i, Names: names, Values: values[i]}
	}
	return list, err
}

// Trace runs one replicate (counted from 1) of an arm alone, and returns every stage, environment
// entry, variable and uncertain parameter at every step. If the replicate has a fault, the error is
// that *Fault, and the trajectory ends at its step.
func Trace(ctx context.Context, s *scenario.Scenario, arm scenario.Arm, replicate int) (results.Trajectory, error) {
	b, err := compile(s, []scenario.Arm{arm}, measured, false)
	if err != nil {
		return results.Trajectory{}, err
	}
	var m vm.Machine
	var fault error
	last := s.Simulation.Steps
	b.run(ctx, &m, s, replicate-1, 1, last, func(int, int) bool { return ctx.Err() == nil })
	if f := m.Fault(); f != nil {
		last, fault = f.Step, newFault(s, b, *f).explained()
	}
	list, err := trajectories(ctx, s, arm, replicate, 1, last, func(p *model.Program) (all []model.Named) {
		for _, v := range p.Values {
			elements := v.Elements()
			varies := slices.ContainsFunc(elements, func(e model.Named) bool { return p.Graph.Deps(e.ID) != 0 })
			if varies || v.Section != model.Parameter {
				all = append(all, elements...)
			}
		}
		return all
	})
	if err != nil {
		return results.Trajectory{}, err
	}
	return list[0], fault
}

// Examples returns the recorded variables in the first n replicates of an arm, where n is at most Block.
func Examples(ctx context.Context, s *scenario.Scenario, arm scenario.Arm, n int) ([]results.Trajectory, error) {
	return trajectories(ctx, s, arm, 1, n, s.Simulation.Steps, func(p *model.Program) []model.Named { return p.Recorded })
}
