// Release builds the archives of a release, and their checksums. Run it from the top of the repository:
//
//	go run ./internal/release [-out dist] [linux/amd64 ...]
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"

	"example.com/redd/internal/version"
)

var platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}

func main() {
	out := flag.String("out", "dist", "the folder that receives the archives")
	flag.Parse()
	if flag.NArg() > 0 {
		platforms = flag.Args()
	}
	if err := release(os.DirFS("."), *out, platforms, build); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

// build returns the runner for one platform.
func build(system, processor string) ([]byte, error) {
	dir, err := os.MkdirTemp("", "redd-release")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	file := filepath.Join(dir, "runner")
	command := exec.Command("go", "build", "-trimpath", "-ldflags=-s -w", "-o", file, "./cmd/runner")
	// The baseline levels, whatever this shell sets, so that the program starts on any processor.
	command.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor, "GOAMD64=v1", "GOARM64=v8.0")
	command.Stderr = os.Stderr
	if err := command.Run(); err != nil {
		return nil, fmt.Errorf("building for %s/%s: %w", system, processor, err)
	}
	return os.ReadFile(file)
}

func release(repository fs.FS, out string, platforms []string, build func(system, processor string) ([]byte, error)) error {
	documents, err := readDocuments(repository)
	if err != nil {
		return fmt.Errorf("%w (run this from the top of the repository)", err)
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums strings.Builder
	for _, platform := range platforms {
		system, processor := path.Split(platform)
		system = strings.TrimSuffix(system, "/")
		program, err := build(system, processor)
		if err != nil {
			return err
		}
		folder := fmt.Sprintf("redd_%s_%s_%s", version.Number, system, processor)
		runner, name, pack := "runner", folder+".tar.gz", tarball
		if system == "windows" {
			runner, name, pack = "runner.exe", folder+".zip", zipped
		}
		archive, err := pack(folder, append([]entry{{runner, 0o755, program}}, documents...))
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(out, name), archive, 0o666); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(out, name))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), []byte(sums.String()), 0o666)
}

func readDocuments(repository fs.FS) ([]entry, error) {
	var entries []entry
	for _, top := range []string{"README.md", "LICENSE", "docs"} {
		err := fs.WalkDir(repository, top, func(name string, file fs.DirEntry, err error) error {
			if err != nil || file.IsDir() || path.Ext(name) == ".go" {
				return err
			}
			data, err := fs.ReadFile(repository, name)
			entries = append(entries, entry{name, 0o644, data})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return entries, nil
}
