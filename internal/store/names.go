package store

import (
	"io/fs"
	"path/filepath"
	"strings"
	"unicode"
)

// DefaultOut is the folder that receives one results folder for each scenario, unless another is
// given. Its subfolder "baseline" holds the stored baselines.
const DefaultOut = "outputs"

// FolderPath returns the results folder of the named scenario under out. Whatever the name, that is
// directly inside out, and is not the folder of the baselines.
func FolderPath(out, scenario string) string {
	name := strings.Map(func(r rune) rune {
		if forbidden(r) || r == '/' {
			return '_'
		}
		return r
	}, scenario)
	// Windows drops a name's final dots and spaces, and reserves names such as NUL.
	if strings.TrimRight(name, ". ") != name || !filepath.IsLocal(name) {
		name = "_" + name + "_"
	}
	if absolute, err := filepath.Abs(out); err == nil && filepath.Base(absolute) == DefaultOut && strings.EqualFold(name, "baseline") {
		name += "-results"
	}
	return filepath.Join(out, name)
}

func forbidden(r rune) bool { return r == '\\' || r == ':' || unicode.IsControl(r) }

// validName reports whether a result file may have this name, which has slashes on every system.
func validName(name string) bool {
	return fs.ValidPath(name) && filepath.IsLocal(name) && !strings.HasPrefix(name, ".") &&
		!strings.ContainsFunc(name, forbidden) && !strings.EqualFold(name, ManifestName)
}
