package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestWordsStayTextInTheScript(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("batch scripts need a POSIX shell")
	}
	words := []string{"a b", "it's", `"$HOME"`, "$(echo x)`echo y`", "", "line\nbreak", `back\slash`, "*", "~", "豊平川;#"}
	dir := filepath.Join(t.TempDir(), "my 'river' $HOME")
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	job := Job{
		Resources: Resources{Account: `a "b" $c`}, Name: "n", Dir: dir, Output: "%a.log", Tasks: []int{1, 2, 3, 7, 9, 10},
		Command: append([]string{"printf", "<%s>", TaskIndex + "/8"}, words...),
	}
	shell := exec.Command("sh")
	shell.Stdin, shell.Env = strings.NewReader(job.Script()), append(os.Environ(), "SLURM_ARRAY_TASK_ID=7")
	got, err := shell.CombinedOutput()
	if want := "<7/8><" + strings.Join(words, "><") + ">"; err != nil || string(got) != want {
		t.Errorf("the script printed %s (%v), want %s", got, err, want)
	}
	for _, line := range []string{"--array=1-3,7,9-10", "--output=%a.log", `"--account=a \"b\" $c"`} {
		if !strings.Contains(job.Script(), "\n#SBATCH "+line+"\n") {
			t.Errorf("no %s in\n%s", line, job.Script())
		}
	}
}

func TestAnOptionCannotAddALine(t *testing.T) {
	for _, r := range []Resources{{Partition: "a\necho b"}, {Options: []string{"script.sh"}}} {
		if r.Check() == nil {
			t.Errorf("%+v is accepted", r)
		}
	}
	if err := (Resources{Time: "1-00:00", Options: []string{"--exclusive"}}).Check(); err != nil {
		t.Error(err)
	}
}

func TestLargestArray(t *testing.T) {
	for config, want := range map[string]int{
		"": 1000, "MaxArraySize            = 51\n": 50, "MaxArraySize = 0\n": 0,
		"MaxArraySize = 100001\nSchedulerParameters = bf_continue,max_array_tasks=1000\n": 1000,
	} {
		if got := largestArray(config); got != want {
			t.Errorf("%q allows %d tasks, want %d", config, got, want)
		}
	}
}

func TestCoresAreThoseGranted(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(8))
	for _, c := range []struct {
		task, node string
		want       int
	}{{"", "", 8}, {"2", "4", 2}, {"", "4", 4}, {"64", "", 8}} {
		t.Setenv("SLURM_CPUS_PER_TASK", c.task)
		t.Setenv("SLURM_CPUS_ON_NODE", c.node)
		if got := Cores(); got != c.want {
			t.Errorf("%+v: %d cores", c, got)
		}
	}
}
