package main

import (
	"encoding/json"
	"flag"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

var update = flag.Bool("update", false, "add what is new to testdata/interface.txt")

// TestNothingReleasedIsWithdrawn compares the commands, flags and YAML keys with the list of those
// that users may rely on.
func TestNothingReleasedIsWithdrawn(t *testing.T) {
	const file = "testdata/interface.txt"
	now := map[string]bool{}
	for _, build := range commands {
		command := build(&app{})
		now["runner "+command.Name()] = true
		command.Flags().VisitAll(func(f *pflag.Flag) { now["runner "+command.Name()+" --"+f.Name] = true })
	}
	var schema map[string]any
	_, text, _ := call(t, "schema")
	must(t, json.Unmarshal([]byte(text), &schema))
	addKeys(now, "key ", schema)

	listed, err := os.ReadFile(file)
	must(t, err)
	added := maps.Clone(now)
	for line := range strings.Lines(string(listed)) {
		if line = strings.TrimSpace(line); !now[line] {
			t.Fatalf("%s was released, and must keep working", line)
		}
		delete(added, line)
	}
	if *update {
		must(t, os.WriteFile(file, []byte(strings.Join(slices.Sorted(maps.Keys(now)), "\n")+"\n"), 0o666))
	} else if len(added) > 0 {
		t.Errorf("these are new; list them with go test ./cmd/runner -run Released -update\n%s", strings.Join(slices.Sorted(maps.Keys(added)), "\n"))
	}
}

// addKeys adds the path of every key that a part of the schema allows.
func addKeys(keys map[string]bool, path string, schema any) {
	switch s := schema.(type) {
	case []any:
		for _, alternative := range s {
			addKeys(keys, path, alternative)
		}
	case map[string]any:
		for _, group := range []string{"properties", "definitions"} {
			named, _ := s[group].(map[string]any)
			for name, inner := range named {
				if group == "definitions" {
					name = "<" + name + ">"
				}
				keys[path+name] = true
				addKeys(keys, path+name+".", inner)
			}
		}
		addKeys(keys, path, s["anyOf"])
		addKeys(keys, path, s["items"])
		addKeys(keys, path+"*.", s["additionalProperties"])
	}
}
