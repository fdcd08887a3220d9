package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"example.com/redd/internal/store"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"runner": func() {
		journalAfter = 0 // so that a run need not be long to be worth killing
		main()
	}})
}

// TestScripts runs testdata/script. Besides testscript's own commands, a script has
//
//	exits STATUS PROGRAM ARG...   runs a program, which must end with exactly that status
//	same DIR DIR                  two results folders hold the same files, byte for byte
//	replace FILE OLD NEW          edits a file
//	fixture NAME                  copies in what a folder of testdata holds
//
// and, under the condition [shared], the project's shared folder as $SHARED.
func TestScripts(t *testing.T) {
	shared, err := filepath.Abs("../../../shared")
	must(t, err)
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "same": same, "replace": replace, "fixture": fixture},
		Setup: func(env *testscript.Env) error {
			env.Setenv("SHARED", shared)
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "shared" {
				return false, errors.New("unknown condition " + name)
			}
			_, err := os.Stat(shared)
			return err == nil, nil
		},
	})
}

func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits STATUS PROGRAM ARG...")
	}
	if got := strconv.Itoa(exitStatus(ts.Exec(args[1], args[2:]...))); got != args[0] {
		ts.Fatalf("the exit status is %s, want %s", got, args[0])
	}
}

func exitStatus(err error) int {
	var exit *exec.ExitError
	if errors.As(err, &exit) {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

func same(ts *testscript.TestScript, negated bool, args []string) {
	if len(args) != 2 {
		ts.Fatalf("usage: same DIR DIR")
	}
	if err := sameResults(ts.MkAbs(args[0]), ts.MkAbs(args[1])); !negated {
		ts.Check(err)
	} else if err == nil {
		ts.Fatalf("the results are the same")
	}
}

func replace(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 3 || !strings.Contains(ts.ReadFile(args[0]), args[1]) {
		ts.Fatalf("usage: replace FILE OLD NEW, where FILE holds OLD")
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.Replace(ts.ReadFile(args[0]), args[1], args[2], 1)), 0o666))
}

func fixture(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 1 {
		ts.Fatalf("usage: fixture NAME")
	}
	ts.Check(os.CopyFS(ts.MkAbs("."), os.DirFS(filepath.Join("testdata", args[0]))))
}

// sameResults compares the manifests of two folders, and every file that they list.
func sameResults(a, b string) error {
	manifest, err := store.ReadManifest(os.DirFS(a), store.ManifestName)
	if err != nil {
		return err
	}
	for _, file := range append(manifest.Files, store.Checksum{Path: store.ManifestName}) {
		x, errA := os.ReadFile(filepath.Join(a, file.Path))
		y, errB := os.ReadFile(filepath.Join(b, file.Path))
		if err := errors.Join(errA, errB); err != nil {
			return err
		} else if !bytes.Equal(x, y) {
			return errors.New(file.Path + " differs")
		}
	}
	return nil
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
