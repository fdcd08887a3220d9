package job

import (
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/store"
	"example.com/redd/internal/study"
	"example.com/redd/internal/textfile"
	"example.com/redd/internal/version"
	"example.com/redd/pkg/stoch"
	"example.com/redd/scenarios"
)

// Load reads a scenario from its file, a bundled scenario's name, or the manifest of earlier results.
func Load(file string, opt scenario.Options) (*Job, error) {
	if filepath.Base(file) == store.ManifestName {
		return loadManifest(file, opt)
	} else if filepath.Ext(file) == frozenExtension && changesNothing(opt) {
		return loadPieces(file)
	}
	st, err := study.Load(file, opt)
	if err != nil {
		return nil, err
	}
	return newJob(st, file, opt, store.Manifest{Bundled: st.Bundled})
}

// newJob makes the job of a study that was loaded from file with opt. m is what is known of its earlier history.
func newJob(st *study.Study, file string, opt scenario.Options, m store.Manifest) (_ *Job, err error) {
	s := st.Scenario
	m.Version, m.Format, m.StreamVersion = version.Number, scenario.Format, stoch.Version
	m.Name, m.Set, m.Seed, m.Files = s.Name, slices.Concat(m.Set, opt.Set), 1, nil
	if s.Simulation != nil {
		m.Seed, m.Replicates = s.Simulation.Seed, s.Simulation.Replicates
	} else if opt.Seed != nil {
		m.Seed = *opt.Seed
	}
	m.Inputs = slices.DeleteFunc(slices.Clone(m.Inputs), func(in store.Input) bool { return in.Data })
	for _, in := range s.Files.Inputs {
		sum := store.Checksum{Path: in.Path, Bytes: int64(len(in.Data)), SHA256: in.SHA256}
		m.Inputs = append(m.Inputs, store.Input{Checksum: sum, Data: !in.Scenario})
	}
	slices.SortFunc(m.Inputs, func(a, b store.Input) int { return strings.Compare(a.Path, b.Path) })
	if m.DataFolders = nil; !m.Bundled && slices.ContainsFunc(m.Inputs, func(in store.Input) bool { return in.Data }) {
		absolute, err := filepath.Abs(s.Files.Dir)
		if err != nil {
			return nil, err
		}
		m.DataFolders = []string{filepath.ToSlash(absolute)}
	}
	if m.Scenario == "" {
		m.Scenario, err = s.Resolved()
	}
	return &Job{Study: st, manifest: m, recipe: newRecipe(st, file, opt)}, err
}

func changesNothing(opt scenario.Options) bool {
	return len(opt.Set) == 0 && opt.Seed == nil && opt.Replicates == nil && opt.Trajectories == nil
}

// ReadBundled reads a file of the bundled scenarios, as scenario.Options.ReadFile does.
func ReadBundled(name string, _ int64) ([]byte, error) {
	return fs.ReadFile(scenarios.FS, filepath.ToSlash(name))
}

func mistake(file, format string, args ...any) *diag.Error {
	return diag.Errorf(diag.Pos{Source: diag.NewSource(file, "")}, format, args...)
}

// readFrom returns a ReadFile that prefers the given contents, whose paths start from dir, to the disk.
func readFrom(dir string, files map[string][]byte) func(string, int64) ([]byte, error) {
	return func(name string, limit int64) ([]byte, error) {
		for known, contents := range files {
			if locate(dir, known) == name {
				return contents, nil
			}
		}
		return textfile.Read(name, limit)
	}
}

func locate(dir, name string) string {
	if name = filepath.FromSlash(name); filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, name)
}
