package store

import (
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"example.com/redd/internal/results"
)

// sample returns a made-up run with every kind of table. Each arm keeps its replicates.
func sample(seed uint64, points, replicates int) *results.Run {
	random := rand.New(rand.NewPCG(seed, 0))
	run := &results.Run{Header: results.Header{
		Name: "river", Scenario: "format: 1\n", Cases: []string{"豊平川"}, Policies: []string{"=1+1", `say "no", twice`},
		Swept: []string{"release"}, Metrics: []results.Metric{{Name: "run"}, {Name: "pHOS"}}, Recorded: []string{"W[1]"},
		Simulated: true, Steps: 2, Replicates: replicates, Seed: seed, StreamsVersion: 1,
	}}
	stats := func() results.Stats {
		return results.Stats{N: int64(replicates), Mean: random.Float64(), SE: math.NaN(), Min: -1e-9, Max: 1e300}
	}
	gains := results.Table{Name: "comparisons", Fields: []results.Field{{Name: "gain"}}}
	for point := range points {
		run.Points = append(run.Points, []float64{float64(point) / 2})
		for _, policy := range run.Policies {
			arm := results.Arm{
				Key:     results.Key{Case: run.Cases[0], Policy: policy, Point: point},
				Summary: []results.Stats{stats(), stats()}, Steps: [][]results.Stats{{stats(), stats(), stats()}},
				Replicates: [][]float64{make([]float64, replicates), make([]float64, replicates)},
			}
			for i := range replicates {
				arm.Replicates[0][i], arm.Replicates[1][i] = random.NormFloat64(), random.Float64()
				if random.IntN(5) == 0 {
					arm.Replicates[1][i] = math.NaN()
				}
			}
			for _, replicate := range []int{1, 2} {
				arm.Trajectories = append(arm.Trajectories,
					results.Trajectory{Replicate: replicate, Names: []string{"W[1]"}, Values: [][]float64{{float64(replicate), math.NaN(), 7}}})
			}
			run.Arms = append(run.Arms, arm)
			run.Analysis = append(run.Analysis, results.Value{Key: arm.Key, Name: "sensitivity[A->B]", Value: 0.25},
				results.Value{Key: arm.Key, Name: "R0", Value: math.NaN(), Text: "a stage is immortal"})
			gains.Keys, gains.Fields[0].Numbers = append(gains.Keys, arm.Key), append(gains.Fields[0].Numbers, 3)
		}
	}
	run.Tables = []results.Table{gains}
	return run
}

// saveOn writes run into dir. If wrap is not nil, it is given the disk to replace.
func saveOn(wrap func(disk) disk, dir string, run *results.Run, options Options, files ...File) error {
	folder, err := OpenFolder(dir)
	if err != nil {
		return err
	}
	defer folder.Close()
	if wrap != nil {
		folder.disk = wrap(folder.disk)
	}
	w, err := folder.NewWriter(&run.Header, options)
	if err != nil {
		return err
	}
	each := len(run.Cases) * len(run.Policies)
	for from := 0; from < len(run.Arms); from += each {
		if err := w.Add(run.Arms[from : from+each]); err != nil {
			return err
		}
	}
	return w.Finish(run, Manifest{Seed: run.Seed, Scenario: run.Scenario}, func() ([]File, error) { return files, nil })
}

func save(t testing.TB, dir string, run *results.Run, options Options, files ...File) {
	t.Helper()
	must(t, saveOn(nil, dir, run, options, files...))
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// contents returns every file under dir, by its name with slashes.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(data)
		return err
	}))
	return files
}
