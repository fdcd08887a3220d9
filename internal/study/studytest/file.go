package studytest

import (
	"os"
	"path/filepath"
	"strconv"
	"testing"
)

// DataFile writes a CSV file named data.csv, and returns its path as a quoted YAML scalar.
func DataFile(t testing.TB, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return strconv.Quote(path)
}
