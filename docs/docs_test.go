// Package docs holds the manual, and the tests that run its examples.
package docs

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/redd/internal/model"
	"example.com/redd/scenarios"
)

var (
	block = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	named = regexp.MustCompile(`^# (\S+\.(?:yaml|csv))\n`)
	whole = regexp.MustCompile(`(?m)^format: 1$`)
	word  = regexp.MustCompile(`'[^']*'|"[^"]*"|\S+`)
)

// pages returns the text of each page, by its path.
func pages(t *testing.T) map[string]string {
	t.Helper()
	names, err := filepath.Glob("*.md")
	if err != nil {
		t.Fatal(err)
	}
	texts := map[string]string{}
	for _, name := range append(names, "../README.md") {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		texts[name] = strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	return texts
}

func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	command := exec.Command(program, args...)
	command.Dir = dir
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s", filepath.Base(program), strings.Join(args, " "), err, output)
	}
	return string(output)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// TestExamples follows each page in an empty folder. A block that starts with a file's name is
// saved, a whole scenario must pass runner check, and a runner command must succeed.
func TestExamples(t *testing.T) {
	runner := filepath.Join(t.TempDir(), "runner.exe")
	run(t, "..", "go", "build", "-o", runner, "./cmd/runner")
	for name, text := range pages(t) {
		t.Run(filepath.Base(name), func(t *testing.T) {
			dir := t.TempDir()
			for i, match := range block.FindAllStringSubmatch(text, -1) {
				language, code, file := match[1], match[2], fmt.Sprintf("example-%d.yaml", i+1)
				if m := named.FindStringSubmatch(code); m != nil {
					file, code = m[1], code[len(m[0]):]
					write(t, filepath.Join(dir, file), code)
				}
				switch {
				case language == "yaml" && whole.MatchString(code):
					write(t, filepath.Join(dir, file), code)
					run(t, dir, runner, "check", file)
				case language == "sh":
					for _, args := range commands(code) {
						run(t, dir, runner, args...)
					}
				case language == "go" && strings.HasPrefix(code, "package main"):
					runInAnotherModule(t, code)
				}
			}
		})
	}
}

// commands returns the arguments of each runner command in a script.
func commands(script string) (all [][]string) {
	for line := range strings.Lines(strings.ReplaceAll(script, "\\\n", "")) {
		line = strings.Replace(line, "go run ./cmd/runner ", "runner ", 1)
		words := word.FindAllString(strings.ReplaceAll(line, " scenarios/", " "), -1) // the bundled ones
		if end := slices.IndexFunc(words, func(w string) bool { return w == "#" || w == ">" }); end >= 0 {
			words = words[:end]
		}
		if len(words) > 1 && words[0] == "runner" {
			for i := range words {
				words[i] = strings.Trim(words[i], `'"`)
			}
			all = append(all, words[1:])
		}
	}
	return all
}

// runInAnotherModule runs a program that imports the public packages from outside.
func runInAnotherModule(t *testing.T, code string) {
	root, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	write(t, filepath.Join(dir, "main.go"), code)
	for _, name := range []string{"go.mod", "go.sum"} { // the same versions, so that nothing is fetched
		text, err := os.ReadFile(filepath.Join(root, name))
		if err != nil {
			t.Fatal(err)
		}
		write(t, filepath.Join(dir, name), string(text))
	}
	run(t, dir, "go", "mod", "edit", "-module", "example.org/user", "-require", "example.com/redd@v0.0.0", "-replace", "example.com/redd="+root)
	if output := run(t, dir, "go", "run", "."); !strings.Contains(output, "poor_river feedback pHOS 0.4") {
		t.Errorf("the program printed\n%s", output)
	}
}

func TestLinks(t *testing.T) {
	all := pages(t)
	link, notInAnchor := regexp.MustCompile(`\]\(([^)#:]*)(#[^)]*)?\)`), regexp.MustCompile(`[^\pL\d _-]`)
	for name, text := range all {
		for _, m := range link.FindAllStringSubmatch(block.ReplaceAllString(text, ""), -1) {
			target := name
			if m[1] != "" {
				target = strings.TrimPrefix(filepath.ToSlash(filepath.Join(filepath.Dir(name), m[1])), "../docs/")
			}
			found := m[2] == ""
			for line := range strings.Lines(all[target]) {
				heading := notInAnchor.ReplaceAllString(strings.ToLower(strings.Trim(line, "# \n")), "")
				found = found || line[0] == '#' && m[2] == "#"+strings.ReplaceAll(heading, " ", "-")
			}
			if _, err := os.Stat(target); err != nil || !found {
				t.Errorf("%s: the link to %s%s leads nowhere", name, m[1], m[2])
			}
		}
		if name != "../README.md" && !strings.Contains(all["../README.md"], "docs/"+name) {
			t.Errorf("the README does not list %s", name)
		}
	}
}

func TestEveryFunctionAndScenarioIsInTheManual(t *testing.T) {
	all, manual := pages(t), ""
	for _, text := range all {
		manual += text
	}
	for _, name := range model.Functions() {
		if !strings.Contains(all["expressions.md"], "`"+name+"(") {
			t.Errorf("expressions.md lacks %s", name)
		}
	}
	for _, name := range scenarios.Names() {
		if !strings.Contains(manual, name) {
			t.Errorf("no page names the scenario %s", name)
		}
	}
}
