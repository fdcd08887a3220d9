package job

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"

	"example.com/redd/internal/scenario"
	"example.com/redd/internal/store"
	"example.com/redd/internal/study"
	"example.com/redd/internal/version"
	"example.com/redd/pkg/stoch"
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

// recipe is all that it takes to load a study again with no file at hand. It holds the user's own
// files and not the resolved scenario, so that a message from a cluster points at the lines they wrote.
type recipe struct {
	File         string // with slashes
	Text         []byte
	Set          []string
	Seed         *uint64
	Replicates   *int
	Trajectories []int
	Files        map[string][]byte // by their paths in the manifest
}

func newRecipe(st *study.Study, file string, opt scenario.Options) recipe {
	if st.Bundled {
		file = st.Scenario.Name + ".yaml"
	}
	r := recipe{filepath.ToSlash(file), opt.Text, opt.Set, opt.Seed, opt.Replicates, opt.Trajectories, map[string][]byte{}}
	for _, in := range st.Scenario.Files.Inputs {
		r.Files[in.Path] = in.Data
	}
	return r
}

// loadPieces loads the study that a shard or a frozen study holds.
func loadPieces(path string) (*Job, error) {
	pieces, err := openPieces(path)
	if err != nil {
		return nil, mistake(path, "this file %v", asPhrase(err))
	}
	defer pieces.close()
	var r recipe
	if json.Unmarshal(pieces.recipe, &r) != nil {
		return nil, mistake(path, "this file %v", errForeign)
	}
	file := filepath.FromSlash(r.File)
	st, err := study.Load(file, scenario.Options{
		Text: r.Text, Set: r.Set, Seed: r.Seed, Replicates: r.Replicates, Trajectories: r.Trajectories,
		ReadFile: readFrom(filepath.Dir(file), r.Files),
	})
	if err != nil {
		return nil, err
	}
	j := &Job{Study: st, manifest: pieces.label.Manifest, recipe: r}
	j.manifest.Version, j.manifest.StreamVersion = version.Number, stoch.Version
	return j, nil
}
