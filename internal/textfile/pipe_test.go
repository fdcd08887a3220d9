//go:build unix

package textfile

import (
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func TestReadDoesNotWaitOnAPipe(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	if err := unix.Mkfifo(path, 0o600); err != nil {
		t.Skipf("cannot make a pipe: %v", err)
	}
	if _, err := Read(path, 1); err == nil || !strings.Contains(err.Error(), "a device or a pipe") {
		t.Errorf("got %v", err)
	}
}
