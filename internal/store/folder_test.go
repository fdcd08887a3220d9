package store

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"example.com/redd/internal/diag"
)

// failingDisk fails at one operation. If dead is set, all later ones fail too, which leaves the
// folder as a process killed at that point would.
type failingDisk struct {
	disk
	left atomic.Int64
	dead bool
}

func (d *failingDisk) or(operation func() error) error {
	if left := d.left.Add(-1); left == -1 || left < 0 && d.dead {
		return syscall.ENOSPC
	}
	return operation()
}

func (d *failingDisk) create(name string) (file diskFile, err error) {
	err = d.or(func() error { file, err = d.disk.create(name); return err })
	return failingFile{file, d}, err
}

func (d *failingDisk) MkdirAll(name string, perm fs.FileMode) error {
	return d.or(func() error { return d.disk.MkdirAll(name, perm) })
}

func (d *failingDisk) Rename(from, to string) error {
	return d.or(func() error { return d.disk.Rename(from, to) })
}

func (d *failingDisk) RemoveAll(name string) error {
	return d.or(func() error { return d.disk.RemoveAll(name) })
}

type failingFile struct {
	diskFile
	disk *failingDisk
}

func (f failingFile) Write(p []byte) (int, error) {
	n, _ := f.diskFile.Write(p[:len(p)/2])
	err := f.disk.or(func() error { _, err := f.diskFile.Write(p[n:]); return err })
	if err != nil {
		return n, err
	}
	return len(p), nil
}

func (f failingFile) Sync() error { return f.disk.or(func() error { return nil }) }

func (f failingFile) Close() error {
	return errors.Join(f.diskFile.Close(), f.disk.or(func() error { return nil }))
}

func within(part, whole map[string]string) bool {
	for name, data := range part {
		if !strings.HasPrefix(name, WorkDir) && whole[name] != data {
			return false
		}
	}
	return true
}

func TestAFailureAtEachPositionLeavesOneWholeRun(t *testing.T) {
	template := t.TempDir()
	must(t, os.WriteFile(filepath.Join(template, "notes.txt"), []byte("mine"), 0o666))
	save(t, template, sample(1, 1, 3), Options{}, File{"tables/old.md", []byte("old")})
	before := contents(t, template)
	// The run is large enough for every format to reach the disk while it is still being added to.
	run, options, plot := sample(2, 1, 9000), Options{Arrow: true, CSV: true, Workers: 2}, File{"plots/new.svg", []byte("new")}
	fresh := func() string {
		dir := t.TempDir()
		must(t, os.CopyFS(dir, os.DirFS(template)))
		return dir
	}
	dir := fresh()
	save(t, dir, run, options, plot)
	after := contents(t, dir)

	for _, dead := range []bool{false, true} {
		for position, reached := int64(0), true; reached; position++ {
			dir, faulty := fresh(), &failingDisk{dead: dead}
			faulty.left.Store(position)
			err := saveOn(func(d disk) disk { faulty.disk = d; return faulty }, dir, run, options, plot)
			reached = faulty.left.Load() < 0
			want := after
			if err != nil {
				want = before
			}
			if err != nil && !errors.Is(err, syscall.ENOSPC) || !reached && position < 90 {
				t.Fatalf("position %d: %v", position, err)
			}
			if got := contents(t, dir); !within(got, before) && !within(got, after) || got[ManifestName] != "" && !within(want, got) {
				t.Fatalf("position %d mixes two runs: %v", position, slices.Sorted(maps.Keys(got)))
			}
			if dead || err == nil {
				folder, err := OpenFolder(dir)
				must(t, err)
				folder.Close()
			}
			if got := contents(t, dir); !maps.Equal(got, want) {
				t.Fatalf("position %d (%v) leaves %v", position, err, slices.Sorted(maps.Keys(got)))
			}
		}
	}
}

func TestStaleResultsGoAndAUsersFilesStay(t *testing.T) {
	dir, run := t.TempDir(), sample(1, 1, 3)
	save(t, dir, run, Options{CSV: true}, File{"plots/a.svg", nil}, File{"tables/a.md", nil})
	for _, name := range []string{"notes.txt", "plots/mine.svg", "summary.arrow"} {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte("mine"), 0o666))
	}
	must(t, os.Remove(filepath.Join(dir, "steps.parquet")))
	run.Tables = nil
	save(t, dir, run, Options{})
	got := strings.Join(slices.Sorted(maps.Keys(contents(t, dir))), " ")
	if got != "analysis.parquet manifest.json notes.txt plots/mine.svg replicates.parquet steps.parquet summary.arrow summary.parquet" {
		t.Errorf("the folder holds %s", got)
	}
	for _, name := range []string{"tables", WorkDir} {
		if _, err := os.Stat(filepath.Join(dir, name)); err == nil {
			t.Errorf("%s is left behind", name)
		}
	}
}

func TestAForeignOrEditedFileIsRefused(t *testing.T) {
	run := sample(1, 1, 40_000)
	for _, name := range []string{"summary.parquet", "replicates.parquet", "comparisons.parquet", "report.html", ManifestName} {
		for _, earlier := range []bool{false, true} {
			dir, report := t.TempDir(), File{"report.html", []byte("report")}
			if earlier {
				save(t, dir, run, Options{}, report)
			}
			// The edit keeps the file's size.
			file := filepath.Join(dir, name)
			must(t, os.WriteFile(file, make([]byte, len(contents(t, dir)[name])), 0o666))
			must(t, os.Chtimes(file, time.Time{}, time.Now().Add(time.Second)))
			before := contents(t, dir)
			err := saveOn(nil, dir, run, Options{}, report)
			if !diag.IsMistake(err) || !strings.Contains(err.Error(), file) || !maps.Equal(contents(t, dir), before) {
				t.Errorf("%s, with earlier results %v: %v", name, earlier, err)
			}
		}
	}
}

func TestAFailedFirstRunLeavesNothing(t *testing.T) {
	top := t.TempDir()
	for _, name := range []string{"../x", "/x", "a/../../x", `..\x`, "C:x", WorkDir + "/lock", "Manifest.json", "SUMMARY.parquet", ""} {
		if saveOn(nil, filepath.Join(top, "out", "river"), sample(1, 1, 1), Options{}, File{Name: name}) == nil {
			t.Errorf("%q was written", name)
		}
		if left, _ := os.ReadDir(top); len(left) > 0 {
			t.Fatalf("%q leaves %v", name, left)
		}
	}
}

func TestALinkDoesNotLeadOutside(t *testing.T) {
	for _, name := range []string{"plots", WorkDir, "summary.parquet"} {
		dir, outside := t.TempDir(), t.TempDir()
		if err := os.Symlink(outside, filepath.Join(dir, name)); err != nil {
			t.Skip("this account cannot make symbolic links:", err)
		}
		err := saveOn(nil, dir, sample(1, 1, 1), Options{}, File{Name: "plots/a.svg"})
		if !diag.IsMistake(err) || len(contents(t, outside)) > 0 {
			t.Errorf("a link named %s: %v", name, err)
		}
	}
}

func TestFolderPath(t *testing.T) {
	for _, c := range [][3]string{
		{"outputs", "豊平川 2024", "outputs/豊平川 2024"}, {"outputs", "..", "outputs/_.._"}, {"outputs", "", "outputs/__"},
		{"outputs", `../a\b`, "outputs/.._a_b"}, {"outputs", "Baseline", "outputs/Baseline-results"}, {"other", "baseline", "other/baseline"},
	} {
		if got := filepath.ToSlash(FolderPath(c[0], c[1])); got != c[2] {
			t.Errorf("%q in %s goes to %s", c[1], c[0], got)
		}
	}
}

func TestOnlyOneRunHoldsAFolder(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "river")
	first, err := OpenFolder(dir)
	must(t, err)
	if _, err := OpenFolder(dir); !errors.Is(err, ErrBusy) {
		t.Errorf("a second run got %v", err)
	}
	first.Close()

	var holders, turns atomic.Int64
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			for turns.Load() < 100 {
				folder, err := OpenFolder(dir)
				if errors.Is(err, ErrBusy) {
					continue
				} else if err != nil {
					t.Error(err)
					return
				}
				if holders.Add(1) > 1 {
					t.Error("two runs hold the folder")
				}
				time.Sleep(50 * time.Microsecond)
				holders.Add(-1)
				turns.Add(1)
				folder.Close()
			}
		})
	}
	all.Wait()
}
