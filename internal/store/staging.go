package store

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"
)

// syncsAtOnce bounds the open files. Syncs that overlap share one commit of the file system's journal.
const syncsAtOnce = 32

// staging writes the new results out of sight, in newDir.
type staging struct {
	disk    disk
	overlap bool
	syncs   errgroup.Group

	mu    sync.Mutex
	open  map[*sink]bool
	files []Checksum
	names map[string]bool // in lower case, as some systems compare them
}

func newStaging(d disk, overlap bool) (*staging, error) {
	s := &staging{disk: d, overlap: overlap, open: map[*sink]bool{}, names: map[string]bool{}}
	s.syncs.SetLimit(syncsAtOnce)
	return s, d.MkdirAll(newDir, 0o777)
}

// create starts a result file.
func (s *staging) create(name string) (*sink, error) {
	s.mu.Lock()
	taken := s.names[strings.ToLower(name)]
	s.names[strings.ToLower(name)] = true
	s.mu.Unlock()
	if taken || !validName(name) {
		return nil, fmt.Errorf("a result file cannot be named %q", name)
	}
	if dir := path.Dir(name); dir != "." {
		if err := s.disk.MkdirAll(path.Join(newDir, dir), 0o777); err != nil {
			return nil, err
		}
	}
	return s.start(name)
}

func (s *staging) start(name string) (*sink, error) {
	file, err := s.disk.create(path.Join(newDir, name))
	if err != nil {
		return nil, err
	}
	out := newSink(name, file, s.overlap)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.open[out] = true
	return out, nil
}

// finish ends a file, and starts it on its way to the disk.
func (s *staging) finish(out *sink) error {
	sum, err := out.finish()
	if err != nil {
		return err
	}
	s.mu.Lock()
	delete(s.open, out)
	s.files = append(s.files, sum)
	s.mu.Unlock()
	s.syncs.Go(func() error { return errors.Join(out.file.Sync(), out.file.Close()) })
	return nil
}

// seal adds the manifest, waits until everything is on disk, and returns the other files' names.
func (s *staging) seal(manifest Manifest) ([]string, error) {
	manifest.Files = slices.SortedFunc(slices.Values(s.files), func(a, b Checksum) int { return strings.Compare(a.Path, b.Path) })
	out, err := s.start(ManifestName)
	if err != nil {
		return nil, err
	}
	if err := manifest.write(out); err != nil {
		return nil, err
	}
	if err := s.finish(out); err != nil {
		return nil, err
	}
	var names []string
	for _, file := range manifest.Files {
		names = append(names, file.Path)
	}
	return names, s.syncs.Wait()
}

// abandon closes every file, so that they can be deleted.
func (s *staging) abandon() {
	_ = s.syncs.Wait()
	for out := range s.open {
		_ = out.file.Close()
	}
	clear(s.open)
}
