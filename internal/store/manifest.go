package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
)

// ManifestName is the file that describes a results folder. It is the last to be put in place, so
// a folder that has one is complete.
const ManifestName = "manifest.json"

const program = "redd"

// Manifest says how a results folder was made and what it holds. It has no date or host name, so
// repeating a run gives the same bytes.
type Manifest struct {
	Program       string `json:"program"`
	Version       string `json:"version"`
	Format        int    `json:"format"`
	StreamVersion int    `json:"stream_version"`
	Name          string `json:"name"`
	Seed          uint64 `json:"seed"`
	Replicates    int    `json:"replicates"`
	// Set holds the --set flags of the run, as name=value.
	Set []string `json:"set,omitempty"`
	// Scenario is the resolved scenario, as YAML.
	Scenario string `json:"scenario"`
	// Inputs are the files that the scenario was read from, relative to its folder.
	Inputs []Input `json:"inputs"`
	// Bundled is set if the inputs are the runner's own.
	Bundled bool `json:"bundled,omitempty"`
	// DataFolders are where a rerun looks for the data: the scenario's folder as seen from the results,
	// in case both have moved, and in full, in case only the results have.
	DataFolders []string `json:"data_folders,omitempty"`
	// Files are the results, relative to the folder.
	Files []Checksum `json:"files"`
}

// Checksum identifies the contents of a file.
type Checksum struct {
	Path   string `json:"path"`
	Bytes  int64  `json:"bytes"`
	SHA256 string `json:"sha256"`
}

// Input is a file that a run read.
type Input struct {
	Checksum
	// Data tells a data file, which a rerun needs, from a scenario, which the resolved one stands for.
	Data bool `json:"data"`
}

// Sum returns the checksum of everything in r, under the given path.
func Sum(path string, r io.Reader) (Checksum, error) {
	hash := sha256.New()
	size, err := io.Copy(hash, r)
	return Checksum{Path: path, Bytes: size, SHA256: hex.EncodeToString(hash.Sum(nil))}, err
}

// ErrNotManifest is the error for a manifest.json that is damaged, or is another program's.
var ErrNotManifest = errors.New("it is not a manifest that runner wrote")

// ReadManifest reads the manifest in the named file.
func ReadManifest(fsys fs.FS, name string) (*Manifest, error) {
	data, err := fs.ReadFile(fsys, name)
	if err != nil {
		return nil, err
	}
	var m Manifest
	if json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), &m) != nil || m.Program != program {
		return nil, ErrNotManifest
	}
	for _, file := range m.Files {
		if !validName(file.Path) {
			return nil, ErrNotManifest
		}
	}
	return &m, nil
}

func (m *Manifest) write(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(m)
}
