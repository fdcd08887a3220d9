package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"example.com/redd/internal/diag"
)

// WorkDir is the hidden folder, inside a results folder, that holds whatever is unfinished.
// Everything in it is the runner's own.
const WorkDir = ".redd"

const (
	newDir = WorkDir + "/new" // the results being written
	oldDir = WorkDir + "/old" // the earlier results, while the new ones are moved in
)

// disk is every change to a results folder whose failure matters. Tests make each one fail in turn.
type disk interface {
	create(name string) (diskFile, error)
	MkdirAll(name string, perm fs.FileMode) error
	Rename(from, to string) error
	RemoveAll(name string) error
}

type diskFile interface {
	io.WriteCloser
	Sync() error
}

type realDisk struct{ *os.Root }

func (d realDisk) create(name string) (diskFile, error) {
	return d.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// Folder is the results folder of one scenario, locked against other runs. Nothing can be written
// outside it, even through a symbolic link.
type Folder struct {
	path   string
	lock   *Lock
	root   *os.Root
	disk   disk
	writer *Writer
}

// OpenFolder locks a results folder, making it if need be, and undoes what a killed run left there.
func OpenFolder(dir string) (*Folder, error) {
	if info, err := os.Lstat(filepath.Join(dir, WorkDir)); err == nil && !info.IsDir() {
		return nil, Refusal(filepath.Join(dir, WorkDir), "runner did not write it")
	}
	lock, err := TryLock(filepath.Join(dir, WorkDir, "lock"))
	if err != nil {
		return nil, WriteError(dir, err)
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		lock.Release()
		return nil, WriteError(dir, err)
	}
	f := &Folder{path: dir, lock: lock, root: root, disk: realDisk{root}}
	if err := f.restore(); err != nil {
		f.Close()
		return nil, WriteError(dir, err)
	}
	return f, nil
}

// Path returns the folder's path, as it was given.
func (f *Folder) Path() string { return f.path }

// Close discards any results that were not finished, and unlocks the folder.
func (f *Folder) Close() {
	if f.writer != nil {
		f.writer.abandon()
	}
	_ = f.restore() // if it fails, the next OpenFolder tries again
	_ = f.root.Close()
	f.lock.Release()
}

// WriteError says that nothing could be written in dir, and why.
func WriteError(dir string, err error) error {
	if err == nil || diag.IsMistake(err) {
		return err
	}
	return fmt.Errorf("cannot write the results in %s: %w", dir, err)
}

// Refusal is the mistake of aiming results at a file that is not runner's to replace.
func Refusal(file, reason string) error {
	return diag.Errorf(diag.Pos{}, "will not replace %s: %s", file, reason).
		Hintf("move or delete that file, or choose another folder with --out")
}

// earlier returns the names of the results now in the folder, with the manifest first. It refuses
// if one of them has been changed, or if a file that runner did not write has one of the wanted names.
func (f *Folder) earlier(wanted []string) ([]string, error) {
	refuse := func(name, reason string) error { return Refusal(filepath.Join(f.path, name), reason) }
	var names []string
	var ours []fs.FileInfo
	if written, err := f.root.Lstat(ManifestName); err == nil {
		manifest, err := ReadManifest(f.root.FS(), ManifestName)
		if err != nil {
			return nil, refuse(ManifestName, err.Error())
		}
		names = append(names, ManifestName)
		for _, file := range manifest.Files {
			info, err := f.root.Lstat(file.Path)
			if errors.Is(err, fs.ErrNotExist) {
				continue
			}
			if err != nil || !f.unchanged(file, info, written) {
				return nil, refuse(file.Path, "it has been changed since runner wrote it")
			}
			names, ours = append(names, file.Path), append(ours, info)
		}
	}
	for _, name := range wanted {
		info, err := f.root.Lstat(name)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			return nil, refuse(path.Dir(name), "it is not a folder of runner's")
		}
		if !containsFile(ours, info) {
			return nil, refuse(name, "runner did not write it")
		}
	}
	return names, nil
}

// containsFile compares files and not names, since some systems ignore letter case.
func containsFile(files []fs.FileInfo, file fs.FileInfo) bool {
	for _, other := range files {
		if os.SameFile(file, other) {
			return true
		}
	}
	return false
}

// unchanged reports whether a file is as the manifest describes it. A large file is taken on trust
// if it has the right size and was last written no later than the manifest.
func (f *Folder) unchanged(want Checksum, info, manifest fs.FileInfo) bool {
	const large = 1 << 20
	if !info.Mode().IsRegular() || info.Size() != want.Bytes {
		return false
	}
	if info.Size() > large && !info.ModTime().After(manifest.ModTime()) {
		return true
	}
	file, err := f.root.Open(want.Path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	got, err := Sum(want.Path, file)
	return err == nil && got == want
}
