// Package textfile reads files as people save them, in whatever encoding their editor or
// spreadsheet chose.
package textfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// Read returns the bytes of an ordinary file of at most limit bytes. Its errors name the path,
// and one for a missing file matches fs.ErrNotExist.
func Read(path string, limit int64) ([]byte, error) {
	// Look before opening: opening a pipe waits until somebody writes to it.
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, unreadable{path, err}
	case info.IsDir():
		return nil, fmt.Errorf("%s is a folder, not a file", path)
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is a device or a pipe, not an ordinary file", path)
	case info.Size() > limit:
		return nil, tooLarge(path, limit)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable{path, err}
	}
	defer file.Close() //nolint:errcheck // nothing was written
	// A file may grow while it is read.
	raw, err := io.ReadAll(io.LimitReader(file, limit+1))
	switch {
	case err != nil:
		return nil, unreadable{path, err}
	case int64(len(raw)) > limit:
		return nil, tooLarge(path, limit)
	}
	return raw, nil
}

func tooLarge(path string, limit int64) error {
	const mebibyte = 1 << 20
	if limit%mebibyte == 0 {
		return fmt.Errorf("%s is larger than the limit of %d MiB", path, limit/mebibyte)
	}
	return fmt.Errorf("%s is larger than the limit of %d bytes", path, limit)
}

// unreadable words an error of the operating system alike on every system.
type unreadable struct {
	path  string
	cause error
}

func (u unreadable) Unwrap() error { return u.cause }

func (u unreadable) Error() string {
	reason := u.cause
	var inPath *fs.PathError
	switch {
	case errors.Is(reason, fs.ErrNotExist):
		return "there is no file " + u.path
	case errors.As(reason, &inPath):
		reason = inPath.Err
	}
	return fmt.Sprintf("cannot read %s: %v", u.path, reason)
}
