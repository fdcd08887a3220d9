// Package scenarios holds the bundled scenarios, so that an installed runner has them anywhere.
package scenarios

import (
	"embed"
	"io/fs"
	"strings"
)

// FS holds each scenario as NAME.yaml, and their data under data/.
//
//go:embed *.yaml data
var FS embed.FS

// Names returns the names of the bundled scenarios, in alphabetical order.
func Names() []string {
	names, _ := fs.Glob(FS, "*.yaml") // the pattern is well formed
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".yaml")
	}
	return names
}
