package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// ErrBusy is the error for a lock that another process holds.
var ErrBusy = errors.New("another run is writing there")

// Lock is held by one process at a time. The system lets go of it if the process dies.
type Lock struct {
	file *flock.Flock
	made []string // the folders made for it, innermost first
}

// TryLock takes the lock with the given file name, making the folders above it, or returns ErrBusy.
func TryLock(path string) (*Lock, error) {
	l := &Lock{file: flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))}
	for dir := filepath.Dir(path); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Lstat(dir); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		l.made = append(l.made, dir)
	}
	// A holder removes the file, and perhaps its folder, as it leaves. A lock on a file that has
	// been removed would exclude nobody.
	var err error
	for range 100 {
		if err = l.try(path); !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrExist) {
			break
		}
		time.Sleep(5 * time.Millisecond)
	}
	if err != nil {
		return nil, err
	}
	return l, nil
}

func (l *Lock) try(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	switch locked, err := l.file.TryLock(); {
	case errors.Is(err, errors.ErrUnsupported):
		return fmt.Errorf("this file system cannot lock files, so two runs could mix: %w", err)
	case err != nil:
		return err
	case !locked:
		return ErrBusy
	}
	held, err := l.file.Stat()
	if err == nil {
		if named, _ := os.Stat(path); os.SameFile(held, named) {
			return nil
		}
		err = fs.ErrNotExist
	}
	return errors.Join(err, l.file.Unlock())
}

// Release lets go of the lock. It removes its file, and its folders if they are left empty.
func (l *Lock) Release() {
	removed := os.Remove(l.file.Path()) == nil
	_ = l.file.Unlock() // at worst, the lock lasts until the process ends
	if !removed {
		_ = os.Remove(l.file.Path()) // Windows removes only a file that nobody has open
	}
	for _, dir := range append([]string{filepath.Dir(l.file.Path())}, l.made...) {
		removeIfEmpty(dir)
	}
}

func removeIfEmpty(dir string) {
	if info, err := os.Lstat(dir); err == nil && info.IsDir() {
		_ = os.Remove(dir)
	}
}
