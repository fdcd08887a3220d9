//go:build linux

package main

import "testing"

func TestTheSweepAgreesWithSciPyAtEqualAccuracy(t *testing.T) {
	if _, err := once(scipy("", "", 0)[0], "-c", "import scipy"); err != nil || testing.Short() {
		t.Skip("this needs Python with SciPy, and some seconds")
	}
	t.Chdir("..")
	b := bench{t.TempDir(), 1}
	if _, err := once("go", "build", "-o", b.dir, "./cmd/runner"); err != nil {
		t.Fatal(err)
	}
	if err := b.odeBeside(100, 100); err != nil {
		t.Error(err)
	}
}
