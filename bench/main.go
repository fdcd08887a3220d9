//go:build linux

// Command bench times the runner beside hand-written programs, as whole processes, and checks that
// they agree on the answers. Run it from the top of the repository, on a quiet machine:
//
//	go run ./bench [-rounds N] [COMPARISON...]
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
)

// bench holds the programs being compared, in a scratch folder.
type bench struct {
	dir    string
	rounds int
}

var comparisons = []struct {
	name string
	run  func(bench) error
}{
	{"toyohira", bench.toyohira}, {"size", bench.size}, {"trivial", bench.trivial}, {"plain", bench.plain},
	{"dense", func(b bench) error { return b.goPeer("dense") }},
	{"sparse", func(b bench) error { return b.goPeer("sparse") }},
	{"growth", bench.growth}, {"ode", bench.ode},
}

func main() {
	rounds := flag.Int("rounds", 7, "how many times to run each program")
	flag.Parse()
	dir, err := os.MkdirTemp("", "redd-bench")
	if err != nil {
		log.Fatal(err)
	}
	if err := errors.Join(bench{dir, *rounds}.all(flag.Args()), os.RemoveAll(dir)); err != nil {
		log.Fatal(err)
	}
}

func (b bench) all(chosen []string) error {
	if _, err := once("go", "build", "-o", b.dir, "./cmd/runner", "./bench/peers"); err != nil {
		return err
	}
	for _, c := range comparisons {
		if len(chosen) == 0 || slices.Contains(chosen, c.name) {
			fmt.Println(c.name)
			if err := c.run(b); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b bench) out() string { return filepath.Join(b.dir, "out") }

// runner returns the command that runs a scenario as a user would, with every file written.
func (b bench) runner(scenario, workers string, more ...string) []string {
	return append([]string{filepath.Join(b.dir, "runner"), "run", scenario, "--out", b.out(), "--json", "--workers", workers}, more...)
}

func show(what string, c cost, format string, args ...any) {
	fmt.Printf("  %-28s %-36s %s\n", what, c, fmt.Sprintf(format, args...))
}

func (b bench) toyohira() error {
	peer := filepath.Join(b.dir, "toyohira")
	if _, err := once("cc", "-O3", "-march=native", "-fopenmp", "bench/baseline/toyohira.c", "-lm", "-o", peer); err != nil {
		return err
	}
	costs, err := b.measure(b.rounds, []string{peer, "10000"},
		b.runner("bench/toyohira.yaml", "1"), b.runner("bench/toyohira.yaml", "2"), b.runner("scenarios/toyohira.yaml", "1"))
	if err != nil {
		return err
	}
	c, one, two, recorded := costs[0], costs[1], costs[2], costs[3]
	show("C, one thread", c, "")
	show("one worker", one, "%.2f × the speed of C (%.2f × by CPU time)", c.over(one), c.cpu/one.cpu)
	show("two workers", two, "%.2f × one worker", one.over(two))
	show("recording three variables", recorded, "adds %.0f%%", 100*(recorded.over(one)-1))
	return agree(one, c)
}

func (b bench) size() error {
	for _, scenario := range []string{"bench/toyohira.yaml", "scenarios/toyohira.yaml"} {
		costs, err := b.measure(min(b.rounds, 3), b.runner(scenario, "2"), b.runner(scenario, "2", "--replicates", "100000"),
			b.runner(scenario, "1", "--replicates", "100000"))
		if err != nil {
			return err
		}
		show(scenario, costs[0], "")
		show("  with 100,000 replicates", costs[1], "%.1f × the time", costs[1].over(costs[0]))
		show("  and one worker", costs[2], "two are %.2f × one", costs[2].over(costs[1]))
	}
	return nil
}

// plain times the Go twins of the vector kernels, which processors without AVX2 run.
func (b bench) plain() error {
	vector := b.runner("bench/toyohira.yaml", "1")
	plain := append([]string{filepath.Join(b.dir, "plain")}, vector[1:]...)
	if _, err := once("go", "build", "-tags", "purego", "-o", plain[0], "./cmd/runner"); err != nil {
		return err
	}
	costs, err := b.measure(min(b.rounds, 3), vector, plain)
	if err != nil {
		return err
	}
	show("without vector code", costs[1], "%.1f × the time", costs[1].over(costs[0]))
	if !bytes.Equal(costs[0].output, costs[1].output) {
		return errors.New("the two builds give different numbers")
	}
	return nil
}

func (b bench) write(name, text string) (string, error) {
	path := filepath.Join(b.dir, name)
	return path, os.WriteFile(path, []byte(text), 0o666)
}

func (b bench) trivial() error {
	file, err := b.write("trivial.yaml", "format: 1\nstages: {N: 1}\nnext: {N: 1.1 * N}\nsimulation: {steps: 10}\nmetrics: {N: {final: N}}\n")
	if err != nil {
		return err
	}
	costs, err := b.measure(3*b.rounds, b.runner(file, "2"))
	if err == nil {
		show("one stage, ten steps", costs[0], "")
	}
	return err
}

func (b bench) goPeer(model string) error {
	costs, err := b.measure(b.rounds, []string{filepath.Join(b.dir, "peers"), model}, b.runner("bench/"+model+".yaml", "1"))
	if err != nil {
		return err
	}
	show("Go by hand", costs[0], "")
	show("one worker", costs[1], "%.2f × its speed", costs[0].over(costs[1]))
	return agree(costs[1], costs[0])
}
