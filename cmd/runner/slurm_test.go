//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gofrs/flock"
)

// TestSlurm runs itself again beside a real one-node cluster, so that it can never reach another.
func TestSlurm(t *testing.T) {
	const inside = "REDD_TEST_ON_LOOPBACK"
	if os.Getenv(inside) != "" {
		testOnCluster(t)
		return
	}
	for _, name := range []string{"slurmctld", "slurmd", "munged", "sbatch"} {
		if _, err := exec.LookPath(name); err != nil {
			t.Skipf("Slurm is absent: there is no %s (Debian's packages are slurmctld, slurmd, slurm-client and munge)", name)
		}
	}
	if os.Getuid() != 0 {
		t.Skip("only root can start the test's Slurm cluster")
	} else if testing.Short() {
		t.Skip("the test on Slurm takes half a minute")
	}
	// The cluster's ports are fixed, so two checkouts take turns.
	turn := flock.New(filepath.Join(os.TempDir(), "redd-slurm-test.lock"))
	must(t, turn.Lock())
	defer func() { must(t, turn.Unlock()) }()
	command := exec.Command("../../.ci/slurm-on-loopback", os.Args[0], "-test.run=^TestSlurm$", "-test.timeout=5m")
	command.Env, command.WaitDelay = append(os.Environ(), inside+"=1"), 10*time.Second
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}

func testOnCluster(t *testing.T) {
	dir := filepath.Join(t.TempDir(), `it's "my" $HOME 100%j`)
	at := func(name string) string { return filepath.Join(dir, name) }
	const name = "豊平 $(river)'s"
	write := func(text string) { must(t, os.WriteFile(at(name+".yaml"), []byte(text), 0o666)) }
	run := func(args ...string) *process {
		return start(t, dir, "runner", append([]string{"run", name + ".yaml", "--csv"}, args...)...)
	}
	ask := func(program string, args ...string) string {
		p := start(t, dir, program, args...)
		p.expect(t, 0, "")
		return p.stdout.String()
	}
	must(t, os.Mkdir(dir, 0o777))
	// Each of three shards takes long enough to be killed partway.
	study := strings.Replace(grid, "steps: 2000", "steps: 20000", 1)
	write(study)
	single := run("--out=single", "--json")
	single.expect(t, 0, "")
	results := at("outputs/" + name)

	run("--slurm", "--shards=1001").expect(t, exitMistake, "at most 1000 tasks")
	run("--shard=1/1", "--replicates=1").expect(t, 0, "")
	stale := filepath.Join(results, "shards", "1-of-1.shard")
	run("--slurm", "--partition=nowhere").expect(t, exitRunFailed, "invalid partition")
	_, err := os.Stat(stale)
	must(t, err)

	const comment = `a "b" $c #d`
	array := run("--slurm", "--shards=3", "--partition=main", "--account=fish", "--time=5", "--sbatch=--hold", "--sbatch=--comment="+comment).
		expect(t, 0, `Submitted shards 1-3 of 3 as job (\d+)\.\nSubmitted the merge as job (\d+)`)
	if got := ask("squeue", "--noheader", "--jobs="+array[1], "--format=%P|%a|%l|%C|%k"); got != "main|fish|5:00|1|"+comment+"\n" {
		t.Errorf("the array has the settings %s", got)
	}
	run("--slurm").expect(t, 0, "in the queue already")
	write(strings.Replace(study, "0.9", "0.5", 1))
	run("--slurm").expect(t, exitRunFailed, "another study is in the queue")

	// The jobs start only now, with the scenario edited.
	ask("scontrol", "release", array[1]+","+array[2])
	awaitSize(t, filepath.Join(results, ".redd", "2-of-3.shard"), 50_000)
	ask("scancel", "--batch", "--signal=KILL", array[1]+"_2")
	write(study)
	run("--slurm", "--wait").expect(t, exitRunFailed, "(?s)in the queue already.*shards 2 of 3 did not finish")
	if left := ask("squeue", "--noheader"); left != "" {
		t.Errorf("still in the queue:\n%s", left)
	}

	again := run("--slurm", "--json")
	job := again.expect(t, 0, `Submitted shards 2 of 3 as job (\d+)`)[1]
	if again.stdout.String() != single.stdout.String() {
		t.Errorf("the merge printed\n%.300s\nand the single run\n%.300s", &again.stdout, &single.stdout)
	}
	must(t, sameResults(at("single/"+name), results))
	if log, _ := os.ReadFile(filepath.Join(results, "logs", "shard-2-job-"+job+".log")); !strings.HasPrefix(string(log), "Resuming") {
		t.Errorf("the killed shard's second log is %q", log)
	}
	if _, err := os.Stat(filepath.Join(results, ".redd")); err == nil {
		t.Error("the frozen study is left")
	}

	// In a folder whose name is no pattern of sbatch's, Slurm opens the logs itself.
	p := start(t, filepath.Dir(dir), "runner", "run", "toyohira", "--replicates=2", "--out=a 'b' $c", "--slurm", "--wait")
	if p.expect(t, 0, "Results are in"); !strings.Contains(p.stdout.String(), "feedback_meta") {
		t.Errorf("the merge printed %s", &p.stdout)
	}
}
