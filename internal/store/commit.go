package store

import (
	"errors"
	"io/fs"
	"path"
	"slices"
)

// A folder that also holds a user's files cannot be swapped in one step, so results are replaced
// by renames in an order that keeps three things true wherever it is cut short:
//
//   - the folder never holds files of two runs, since all the old leave before any new arrives;
//   - it has a manifest only when it is complete, since that leaves first and arrives last;
//   - restore can undo it: while oldDir and the new manifest in newDir both exist, it is under way.

// commit replaces the earlier results by the named files of newDir, which are already on disk.
func (f *Folder) commit(names []string) error {
	old, err := f.earlier(names)
	if err != nil {
		return err
	}
	if err := f.disk.MkdirAll(oldDir, 0o777); err != nil {
		return err
	}
	if err := f.move(old, ".", oldDir); err != nil {
		return err
	}
	if err := f.move(append(slices.Clone(names), ManifestName), newDir, "."); err != nil {
		return err
	}
	// The renames should reach the disk before the earlier results are deleted. Not every system
	// can sync a folder.
	if dir, err := f.root.Open("."); err == nil {
		_, _ = dir.Sync(), dir.Close()
	}
	f.prune(old)
	return nil
}

func (f *Folder) move(names []string, from, to string) error {
	for _, name := range names {
		if dir := path.Dir(name); dir != "." {
			if err := f.disk.MkdirAll(path.Join(to, dir), 0o777); err != nil {
				return err
			}
		}
		if err := f.disk.Rename(path.Join(from, name), path.Join(to, name)); err != nil {
			return err
		}
	}
	return nil
}

// prune removes the subfolders that the named files have left empty.
func (f *Folder) prune(names []string) {
	for _, name := range names {
		for dir := path.Dir(name); dir != "."; dir = path.Dir(dir) {
			if info, err := f.root.Lstat(dir); err != nil || !info.IsDir() || f.root.Remove(dir) != nil {
				break
			}
		}
	}
}

// restore undoes a commit that was cut short, and then clears away all that is not in place.
func (f *Folder) restore() error {
	if f.exists(oldDir) && f.exists(path.Join(newDir, ManifestName)) {
		if err := f.undo(); err != nil {
			return err
		}
	}
	if err := f.disk.RemoveAll(oldDir); err != nil {
		return err
	}
	return f.disk.RemoveAll(newDir)
}

func (f *Folder) undo() error {
	manifest, err := ReadManifest(f.root.FS(), path.Join(newDir, ManifestName))
	if err != nil {
		return err
	}
	written, err := f.root.Lstat(path.Join(newDir, ManifestName))
	if err != nil {
		return err
	}
	var arrived, left []string
	for _, file := range manifest.Files {
		if info, err := f.root.Lstat(file.Path); err == nil && !f.exists(path.Join(newDir, file.Path)) && f.unchanged(file, info, written) {
			arrived = append(arrived, file.Path)
		}
	}
	if err := f.move(arrived, ".", newDir); err != nil {
		return err
	}
	f.prune(arrived)

	manifest, err = ReadManifest(f.root.FS(), path.Join(oldDir, ManifestName))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	for _, file := range append(manifest.Files, Checksum{Path: ManifestName}) {
		// A file that the user has put there since stays.
		if f.exists(path.Join(oldDir, file.Path)) && !f.exists(file.Path) {
			left = append(left, file.Path)
		}
	}
	return f.move(left, oldDir, ".")
}

func (f *Folder) exists(name string) bool {
	_, err := f.root.Lstat(name)
	return err == nil
}
