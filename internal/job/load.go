package job

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/results"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/sheet"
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
	} else if filepath.Ext(file) == frozenExtension {
		return loadPieces(file, opt)
	}
	st, err := study.Load(file, opt)
	if err != nil {
		return nil, err
	}
	j, err := newJob(st, store.Manifest{Bundled: st.Bundled}, opt)
	if err != nil {
		return nil, err
	}
	return j, j.noteDataFolder(st.Scenario.Files.Dir)
}

// newJob makes the job of a study that was loaded with opt. m is what is known of its earlier history.
func newJob(st *study.Study, m store.Manifest, opt scenario.Options) (_ *Job, err error) {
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
	if m.Scenario == "" {
		m.Scenario, err = s.Resolved()
	}
	return &Job{Study: st, manifest: m}, err
}

func changesNothing(opt scenario.Options) bool {
	return len(opt.Set) == 0 && opt.Seed == nil && opt.Replicates == nil && opt.Trajectories == nil
}

func (j *Job) noteDataFolder(dir string) error {
	j.manifest.DataFolders = nil
	if j.manifest.Bundled || !slices.ContainsFunc(j.manifest.Inputs, func(in store.Input) bool { return in.Data }) {
		return nil
	}
	absolute, err := filepath.Abs(dir)
	j.manifest.DataFolders = []string{filepath.ToSlash(absolute)}
	return err
}

// ReadBundled reads a file of the bundled scenarios, as scenario.Options.ReadFile does.
func ReadBundled(name string, _ int64) ([]byte, error) {
	return fs.ReadFile(scenarios.FS, filepath.ToSlash(name))
}

func mistake(file, format string, args ...any) *diag.Error {
	return diag.Errorf(diag.Pos{Source: diag.NewSource(file, "")}, format, args...)
}

func loadManifest(file string, opt scenario.Options) (*Job, error) {
	m, err := store.ReadManifest(os.DirFS(filepath.Dir(file)), store.ManifestName)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, mistake(file, "there is no such file")
	} else if err != nil {
		return nil, mistake(file, "%v", err)
	}
	dir, data, err := findData(file, m)
	if err != nil {
		return nil, err
	}
	j, err := revive(*m, dir, data, opt)
	if err != nil {
		return nil, err
	}
	if changesNothing(opt) {
		j.earlier = m
	}
	return j, j.noteDataFolder(dir)
}

// revive loads the resolved scenario of a manifest, as if it lay in dir. data holds the contents of
// its data files, by their paths in the manifest.
func revive(m store.Manifest, dir string, data map[string][]byte, opt scenario.Options) (*Job, error) {
	if opt.Text = []byte(m.Scenario); !changesNothing(opt) {
		m.Scenario = ""
	}
	if opt.Seed == nil {
		opt.Seed = &m.Seed // a scenario that is only analysed has nowhere to hold it
	}
	opt.ReadFile = func(name string, limit int64) ([]byte, error) {
		for known, contents := range data {
			if locate(dir, known) == name {
				return contents, nil
			}
		}
		return textfile.Read(name, limit) // named by a --set
	}
	st, err := study.Load(filepath.Join(dir, filepath.Base(m.Name+".yaml")), opt)
	if err != nil {
		return nil, err
	}
	return newJob(st, m, opt)
}

func locate(dir, name string) string {
	if name = filepath.FromSlash(name); filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, name)
}

// findData returns the first folder that holds all of a manifest's data files unchanged, and their
// contents. Failing that, it names what is wrong in the folder that lacks the fewest.
func findData(file string, m *store.Manifest) (string, map[string][]byte, error) {
	var folders []string
	for _, folder := range append(slices.Clone(m.DataFolders), ".") {
		folders = append(folders, locate(filepath.Dir(file), folder))
	}
	read := textfile.Read
	if m.Bundled {
		folders, read = []string{"."}, ReadBundled
	}
	var nearest error
	fewest := len(m.Inputs) + 1
	for _, dir := range folders {
		var errs diag.List
		data, missing := map[string][]byte{}, 0
		for _, in := range m.Inputs {
			if !in.Data {
				continue
			}
			name := locate(dir, in.Path)
			contents, err := read(name, sheet.MaxBytes)
			if sum, _ := store.Sum(in.Path, bytes.NewReader(contents)); err != nil {
				missing++
				errs.Add(diag.Pos{}, mistake(file, "an input of this run is missing: %v", err).
					Hintf("put it back, or copy it to %s", locate(filepath.Dir(file), in.Path)))
			} else if sum != in.Checksum {
				errs.Add(diag.Pos{}, mistake(file, "the input %s has changed since this run", name).
					Hintf("put back the file whose SHA-256 starts %.12s, or run the scenario itself for new results", in.SHA256))
			}
			data[in.Path] = contents
		}
		if errs.Len() == 0 {
			return dir, data, nil
		}
		if missing < fewest {
			nearest, fewest = errs.Err(), missing
		}
	}
	return "", nil, nearest
}

// compare says whether a rerun, now in dir, has given the tables of the run that it repeats.
func (j *Job) compare(dir string, run *results.Run, opt Options) {
	now, err := store.ReadManifest(os.DirFS(dir), store.ManifestName)
	if err != nil {
		run.Warnings = append(run.Warnings, fmt.Sprintf("the rerun could not be compared: %v", err))
		return
	}
	var differ []string
	for _, file := range j.earlier.Files {
		if path.Ext(file.Path) == ".parquet" && !slices.Contains(now.Files, file) {
			differ = append(differ, file.Path)
		}
	}
	if differ == nil {
		opt.Say("The tables are the same, byte for byte, as those of the manifest's run.")
		return
	}
	run.Warnings = append(run.Warnings, fmt.Sprintf(
		"not the same as in the manifest's run: %s (that was runner %s with stream version %d, and this is %s with %d)",
		strings.Join(differ, ", "), j.earlier.Version, j.earlier.StreamVersion, now.Version, now.StreamVersion))
}
