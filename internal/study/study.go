// Package study takes a scenario from its file to its results: it checks it, simulates it and runs
// its analyses. The commands and the public packages all go through it.
package study

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/check"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/engine"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
	"example.com/redd/scenarios"
)

// Study is a scenario without mistakes. It can be prepared once; Reload gives another.
type Study struct {
	Scenario *scenario.Scenario
	// Bundled is set if the scenario is one of the runner's own.
	Bundled bool
	// Warnings are what reading it has warned of. A run's results repeat them.
	Warnings []string
	// Expectations are what runner check requires of it.
	Expectations []check.Expectation

	file     string
	options  scenario.Options
	analyses []analysis.Analysis
	// decisions are the last of the analyses: those that are keys of the scenario itself. They are shown first.
	decisions []analysis.Analysis
}

// Load reads and checks a scenario, and returns all of its mistakes at once. Where there is no
// such file, the name of a bundled scenario serves. Of a large sweep it checks only the first and
// last points; Validate checks the rest.
func Load(file string, opt scenario.Options) (*Study, error) {
	st := &Study{file: file, options: opt}
	if info, err := os.Stat(file); opt.Text == nil && opt.ReadFile == nil && (err != nil || info.IsDir()) {
		name := strings.TrimSuffix(file, ".yaml")
		if slices.Contains(scenarios.Names(), name) {
			st.Bundled, st.file, st.options.ReadFile = true, name+".yaml", readBundled
		} else if os.IsNotExist(err) {
			return nil, diag.Errorf(diag.Pos{Source: diag.NewSource(file, "")}, "there is no such file, and no bundled scenario of that name").
				Hintf("runner init lists the bundled scenarios").Suggest(file, append(scenarios.Names(), neighbours(file)...))
		}
	}
	if err := st.load(); err != nil {
		return nil, err
	}
	return st, nil
}

func readBundled(path string, _ int64) ([]byte, error) {
	return fs.ReadFile(scenarios.FS, filepath.ToSlash(path))
}

// neighbours lists the scenarios beside a file that is not there.
func neighbours(file string) []string {
	found, _ := filepath.Glob(filepath.Join(filepath.Dir(file), "*.y*ml")) // a folder with an odd name just gives no hint
	return found
}

// Reload reads the scenario again, from the bytes that it was first read from, with further settings.
func (st *Study) Reload(set []string, seed *uint64, replicates *int) (*Study, error) {
	again := &Study{file: st.file, options: st.options, Bundled: st.Bundled}
	opt := &again.options
	opt.Set, opt.ReadFile = slices.Concat(opt.Set, set), st.Scenario.Files.Reread
	if seed != nil {
		opt.Seed = seed
	}
	if replicates != nil {
		opt.Replicates = replicates
	}
	if err := again.load(); err != nil {
		return nil, err
	}
	return again, nil
}

func (st *Study) load() error {
	var errs, warnings diag.List
	s := scenario.Load(st.file, st.options, furtherKeys(), &errs)
	if s == nil {
		return errs.Err()
	}
	st.Scenario = s
	st.readAnalyses(&errs)
	model.Check(s, &errs)
	st.settleSimulation(&errs, &warnings)
	warnOfSweptOverrides(s, &warnings)
	st.Expectations = check.ReadExpectations(s.Root.Get(check.Key.Name), &errs)
	const few = 100
	arms := s.Arms(0)
	if s.Points()*len(arms) <= few {
		arms = s.AllArms()
	} else if s.Points() > 1 {
		arms = append(arms, s.Arms(s.Points()-1)...)
	}
	if err := model.Validate(s, arms, &errs, &warnings); err != nil {
		return err
	}
	if errs.Len() == 0 && s.Simulation != nil {
		_, err := engine.NewPlan(s)
		errs.Add(s.Root.Pos, err)
	}
	if errs.Len() == 0 {
		st.validateAnalyses(&errs)
	}
	for _, w := range warnings.Items() {
		st.Warnings = append(st.Warnings, w.Error())
	}
	return errs.Err()
}

func (st *Study) validateAnalyses(errs *diag.List) {
	for _, a := range st.analyses {
		if v, ok := a.(analysis.Validator); ok {
			v.Validate(st.Scenario, errs)
		}
	}
}

// Validate checks every arm of the scenario, however large its sweep, and the names in its expectations.
func (st *Study) Validate() error {
	var errs diag.List
	if err := model.Validate(st.Scenario, st.Scenario.AllArms(), &errs, &diag.List{}); err != nil {
		return err
	}
	p := Prepared{Study: st}
	p.describe("")
	for _, a := range st.analyses {
		if adder, ok := a.(analysis.PolicyAdder); ok {
			p.Header.Policies = append(p.Header.Policies, adder.AddedPolicy())
		}
	}
	check.Unmatched(&p.Header, st.Expectations, len(st.analyses) > 0, &errs)
	return errs.Err()
}

// warnOfSweptOverrides points out the settings of policies and cases that the sweep replaces.
func warnOfSweptOverrides(s *scenario.Scenario, warnings *diag.List) {
	for _, v := range slices.Concat(s.Cases, s.Policies) {
		for _, d := range v.Overrides {
			if slices.ContainsFunc(s.Sweep, func(axis scenario.Axis) bool { return axis.Name == d.Name }) {
				warnings.Addf(d.Pos, "this has no effect, since the sweep sets %s in %q too", d.Name, v.Name).
					Hintf("sweep another parameter, and let only some policies use it")
			}
		}
	}
}

// settleSimulation fills in what depends on the whole model, and applies the limits on a run's size.
func (st *Study) settleSimulation(errs, warnings *diag.List) {
	s, key := st.Scenario, st.Scenario.Root.KeyPos
	sim := s.Simulation
	for i, m := range s.Metrics {
		s.Metrics[i].Probability = m.Kind == "ever" || slices.Contains([]string{"final", "min", "max"}, m.Kind) && model.IsCondition(s, m.Value)
	}
	switch {
	case sim == nil && len(st.analyses) == 0:
		warnings.Addf(diag.Pos{Source: s.Root.Pos.Source}, "there is no simulation and no analysis, so a run has nothing to do").
			Hintf("add simulation: {steps: 100}, or use runner analyze")
		return
	case sim == nil:
		return
	case len(s.Metrics)+len(s.Record)+len(sim.Trajectories) == 0:
		warnings.Addf(key("simulation"), "nothing is measured").Hintf("add metrics, or record some stages or variables")
	}
	if sim.Replicates == 0 && model.Random(s) {
		sim.Replicates = 1000
	}
	sim.Replicates = max(sim.Replicates, 1)
	most := sim.Replicates
	if sim.Precision != nil {
		most = max(most, sim.MaxReplicates)
	}
	variants := float64(len(s.Cases) * len(s.Policies))
	tooLarge := func(what string, n, limit float64) {
		if n > limit {
			errs.Addf(key("simulation"), "the run is too large: %s is %.3g, and the limit is %.3g", what, n, limit)
		}
	}
	tooLarge("cases × policies × sweep points × replicates × steps", variants*float64(s.Points())*float64(most)*float64(sim.Steps), scenario.MaxWork)
	tooLarge("cases × policies × metrics × replicates", variants*float64(len(s.Metrics))*float64(most), scenario.MaxHeld)
	tooLarge("cases × policies × sweep points × metrics", variants*float64(s.Points())*float64(len(s.Metrics)), scenario.MaxSummaries)
	tooLarge("cases × policies × trajectories × steps", variants*float64(len(sim.Trajectories))*float64(sim.Steps), scenario.MaxTraced)
	if n := len(sim.Trajectories); n > 0 && sim.Trajectories[n-1] > sim.Replicates {
		errs.Addf(s.Root.Get("simulation").Get("trajectories").Pos, "there is no replicate %d, since the run has %d", sim.Trajectories[n-1], sim.Replicates)
	}
}
