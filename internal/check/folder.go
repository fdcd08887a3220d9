package check

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/results"
	"example.com/redd/internal/textfile"
)

// DefaultFolder is where baselines are kept unless the user says otherwise.
const DefaultFolder = "outputs/baseline"

// Folder is a folder of baselines, each named after its scenario.
type Folder struct {
	Dir string
	// Chosen is set if the user named the folder. A baseline in it then applies to any scenario of its name.
	Chosen bool

	written map[string]string // the scenario that each file was written for
}

// stored is what a folder holds for a scenario.
type stored struct {
	path, source string
	baseline     *Baseline // nil if there is none
	// another is set if the baseline is that of another scenario of the same name: one that is
	// still where the baseline says, and differs from this one.
	another bool
}

// find looks for the baseline of a run. file is its scenario, or "" for a bundled one.
func (f *Folder) find(run *results.Run, file string) (stored, error) {
	s := stored{path: filepath.Join(f.Dir, run.Name+Extension), source: "bundled"}
	own := file
	if file != "" {
		dir, _ := filepath.Abs(f.Dir) // without a working folder, Rel fails and the path stays as given
		absolute, _ := filepath.Abs(file)
		if relative, err := filepath.Rel(dir, absolute); err == nil {
			file = relative
		}
		s.source = filepath.ToSlash(file)
	}
	if _, err := os.Stat(s.path); errors.Is(err, fs.ErrNotExist) {
		return s, nil
	}
	raw, err := textfile.Read(s.path, MaxBaselineBytes)
	if err != nil {
		return s, diag.Errorf(diag.Pos{}, "%v", err)
	}
	if s.baseline, err = ParseBaseline(s.path, raw); err != nil {
		return s, err
	}
	if f.Chosen || s.baseline.Source == s.source {
		return s, nil
	}
	if theirs, err := textfile.Read(filepath.Join(f.Dir, filepath.FromSlash(s.baseline.Source)), MaxBaselineBytes); err == nil {
		ours, err := textfile.Read(own, MaxBaselineBytes) // a bundled one has no file
		s.another = s.baseline.Title != titleOf(run) || err == nil && !bytes.Equal(ours, theirs)
	}
	return s, nil
}

// Compare adds the comparison with the run's baseline to a suite, or a note that there is none.
func (f *Folder) Compare(suite *Suite, run *results.Run, file string) error {
	s, err := f.find(run, file)
	switch {
	case err != nil:
	case s.another:
		suite.Notes = append(suite.Notes, fmt.Sprintf("no baseline: %s is that of another scenario, %s", s.path, s.baseline.Source))
	case s.baseline != nil:
		outcome := s.baseline.Compare(run)
		outcome.Pos = diag.Pos{Source: diag.NewSource(s.path, "")}
		suite.Outcomes = append(suite.Outcomes, outcome)
	case len(suite.Outcomes) == 0:
		suite.Notes = append(suite.Notes, "nothing was checked: add expect, or store a baseline with --update")
	case f.Chosen:
		suite.Notes = append(suite.Notes, "no baseline: there is no "+s.path)
	}
	return err
}

// Update stores the run's baseline, and notes that in a suite. It replaces only a baseline, and
// only that of the same scenario.
func (f *Folder) Update(suite *Suite, run *results.Run, file string) error {
	s, err := f.find(run, file)
	other, taken := f.written[strings.ToLower(s.path)]
	if s.another {
		other, taken = s.baseline.Source, true
	}
	switch {
	case err != nil && !startsAsBaseline(s.path):
		return err
	case taken:
		return diag.Errorf(diag.Pos{}, "%s is the baseline of another scenario, %s", s.path, other).
			Hintf("rename one of them, or give it a folder of its own with --baseline")
	case f.written == nil:
		f.written = map[string]string{}
	}
	f.written[strings.ToLower(s.path)] = s.source
	if s.baseline != nil && s.baseline.Source == s.source && s.baseline.Title == titleOf(run) && s.baseline.Matches(run) {
		suite.Notes = append(suite.Notes, s.path+" is up to date")
		return nil
	}
	suite.Notes = append(suite.Notes, "wrote "+s.path)
	return WriteFile(s.path, NewBaseline(run, s.source).Bytes())
}

// startsAsBaseline reports whether a file that cannot be read as a baseline was one, as after a merge conflict.
func startsAsBaseline(path string) bool {
	raw, _ := textfile.Read(path, MaxBaselineBytes)
	return bytes.HasPrefix(raw, fmt.Appendf(nil, "%s %d", firstLine, baselineFormat))
}

// WriteFile writes a file whole or not at all, and makes its folder.
func WriteFile(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(path, data, 0o666) // such as /dev/stdout, which must not be replaced
	}
	temporary, err := os.CreateTemp(filepath.Dir(path), ".partial-")
	if err != nil {
		return err
	}
	_, err = temporary.Write(data)
	if err = errors.Join(err, temporary.Chmod(0o644), temporary.Sync(), temporary.Close()); err == nil {
		err = os.Rename(temporary.Name(), path)
	}
	if err != nil {
		err = errors.Join(err, os.Remove(temporary.Name()))
	}
	return err
}
