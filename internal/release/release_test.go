package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"example.com/redd/internal/version"
)

func TestArchivesHoldTheProgramAndTheManual(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	out, prefix := t.TempDir(), "redd_"+version.Number
	repository := fstest.MapFS{"README.md": {}, "LICENSE": {}, "docs/commands.md": {Data: []byte("manual")}}
	must(release(repository, out, []string{"darwin/arm64", "windows/amd64"}, func(system, processor string) ([]byte, error) {
		return []byte(system + " " + processor), nil
	}))
	read := func(name string) []byte {
		data, err := os.ReadFile(filepath.Join(out, name))
		must(err)
		return data
	}
	mac, windows := prefix+"_darwin_arm64", prefix+"_windows_amd64"
	tgz, zipFile := read(mac+".tar.gz"), read(windows+".zip")
	want := fmt.Sprintf("%x  %s.tar.gz\n%x  %s.zip\n", sha256.Sum256(tgz), mac, sha256.Sum256(zipFile), windows)
	if got := string(read("SHA256SUMS")); got != want {
		t.Errorf("the checksums are\n%swant\n%s", got, want)
	}

	plain, err := gzip.NewReader(bytes.NewReader(tgz))
	must(err)
	files := tar.NewReader(plain)
	header, err := files.Next()
	must(err)
	if program, _ := io.ReadAll(files); header.Name != mac+"/runner" || header.Mode != 0o755 || string(program) != "darwin arm64" {
		t.Errorf("the tarball starts with %+v", header)
	}

	archive, err := zip.NewReader(bytes.NewReader(zipFile), int64(len(zipFile)))
	must(err)
	for name, want := range map[string]string{"runner.exe": "windows amd64", "docs/commands.md": "manual", "LICENSE": ""} {
		if got, err := fs.ReadFile(archive, windows+"/"+name); err != nil || string(got) != want {
			t.Errorf("%s holds %q (%v)", name, got, err)
		}
	}
}
