// Package pkg holds the public packages, and the test that guards what they export.
package pkg

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "add what is new to api.txt")

// exported lists every exported name of the public packages, with its type.
func exported(t *testing.T) (lines []string) {
	listing, err := exec.Command("go", "list", "-export", "-f", "{{.ImportPath}} {{.Export}}", "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		path, archive, _ := strings.Cut(strings.TrimSpace(line), " ")
		if archive == "" {
			continue
		}
		p, err := importer.ForCompiler(token.NewFileSet(), "gc", func(string) (io.ReadCloser, error) { return os.Open(archive) }).Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range p.Scope().Names() {
			if token.IsExported(name) {
				lines = append(lines, describe(p.Scope().Lookup(name))...)
			}
		}
	}
	return lines
}

func describe(o types.Object) (lines []string) {
	short := (*types.Package).Name
	name := o.Pkg().Name() + "." + o.Name()
	if c, ok := o.(*types.Const); ok && name != "stoch.Version" { // that one rises with the streams
		return []string{types.ObjectString(o, short) + " = " + c.Val().String()}
	}
	if _, ok := o.(*types.TypeName); !ok {
		return []string{types.ObjectString(o, short)}
	}
	if s, ok := o.Type().Underlying().(*types.Struct); ok {
		lines = append(lines, fmt.Sprintf("type %s struct, comparable: %v", name, types.Comparable(s)))
		for field := range s.Fields() {
			if field.Exported() {
				lines = append(lines, "field "+name+"."+field.Name()+" "+types.TypeString(field.Type(), short))
			}
		}
	} else {
		lines = append(lines, types.ObjectString(o, short))
	}
	for method := range types.NewMethodSet(types.NewPointer(o.Type())).Methods() {
		if method.Obj().Exported() {
			lines = append(lines, types.ObjectString(method.Obj(), short))
		}
	}
	return lines
}

func TestExportedAPI(t *testing.T) {
	text, err := os.ReadFile("api.txt")
	if err != nil {
		t.Fatal(err)
	}
	promised, now := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' }), exported(t)
	for _, line := range promised {
		if !slices.Contains(now, line) {
			t.Errorf("a promise is broken: %s", line)
		}
	}
	if *update && !t.Failed() {
		if err := os.WriteFile("api.txt", []byte(strings.Join(now, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range now {
		if !slices.Contains(promised, line) {
			t.Errorf("this is new, and will be promised for good (go test ./pkg -update): %s", line)
		}
	}
}
