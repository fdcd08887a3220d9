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
)

// loadManifest loads the resolved scenario of earlier results, if their data are unchanged.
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
	history, same := *m, changesNothing(opt)
	if !same {
		history.Scenario = ""
	}
	if opt.Seed == nil {
		opt.Seed = &m.Seed // a scenario that is only analysed has nowhere to hold it
	}
	opt.Text, opt.ReadFile = []byte(m.Scenario), readFrom(dir, data)
	name := filepath.Join(dir, filepath.Base(m.Name+".yaml"))
	st, err := study.Load(name, opt)
	if err != nil {
		return nil, err
	}
	j, err := newJob(st, name, opt, history)
	if err == nil && same {
		j.earlier = m
	}
	return j, err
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
