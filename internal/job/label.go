package job

import (
	"encoding/json"
	"fmt"
	"slices"

	"example.com/redd/internal/scenario"
	"example.com/redd/internal/store"
)

// label says what a file of pieces is a part of.
type label struct {
	store.Manifest
	// The file is part Shard of Shards. A journal is 0 of 0, and a frozen study 0 of its shards.
	Shard, Shards int
	Outputs       Outputs
}

// label returns the label of the whole job.
func (j *Job) label() label { return label{Manifest: j.manifest} }

// differsFrom says, in words that read on from a file's name, why its pieces are not those of
// another's study. It returns "" if they are.
func (l label) differsFrom(other label) string {
	data := func(l label) []store.Input {
		return slices.DeleteFunc(slices.Clone(l.Inputs), func(in store.Input) bool { return !in.Data })
	}
	switch {
	case l.StreamVersion != other.StreamVersion:
		return fmt.Sprintf("is from stream version %d, not %d", l.StreamVersion, other.StreamVersion)
	case l.Version != other.Version:
		return fmt.Sprintf("is from runner %s, not %s", l.Version, other.Version)
	case l.Name != other.Name:
		return fmt.Sprintf("is from the scenario %s, not %s", l.Name, other.Name)
	case l.Seed != other.Seed:
		return fmt.Sprintf("is from seed %d, not %d", l.Seed, other.Seed)
	case l.Replicates != other.Replicates:
		return fmt.Sprintf("is from a run of %d replicates, not %d", l.Replicates, other.Replicates)
	case l.Scenario != other.Scenario:
		return "is from another scenario, or from this one with other settings"
	case !slices.Equal(data(l), data(other)):
		return "is from other data files"
	case l.Shards != other.Shards:
		return fmt.Sprintf("is from a split into %d shards, not %d", l.Shards, other.Shards)
	}
	return ""
}

// data returns the contents of the job's data files, by their paths in the manifest.
func (j *Job) data() map[string][]byte {
	data := map[string][]byte{}
	for _, in := range j.Scenario.Files.Inputs {
		if !in.Scenario {
			data[in.Path] = in.Data
		}
	}
	return data
}

// loadPieces loads the study that a shard or a frozen study holds. It needs no other file.
func loadPieces(path string, opt scenario.Options) (*Job, error) {
	r, err := openPieces(path)
	if err != nil {
		return nil, mistake(path, "this file %v", asPhrase(err))
	}
	defer r.close()
	var data map[string][]byte
	if json.Unmarshal(r.data, &data) != nil {
		return nil, mistake(path, "this file %v", errForeign)
	}
	return revive(r.label.Manifest, ".", data, opt)
}
