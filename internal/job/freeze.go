package job

import (
	"bytes"
	"cmp"
	"errors"
	"os"
	"path/filepath"

	"example.com/redd/internal/store"
)

// What the jobs run is copied into the results folder, so that it cannot change under them.
const (
	frozenDir       = store.WorkDir + "/slurm"
	frozenExtension = ".frozen"
	frozenStudy     = frozenDir + "/study" + frozenExtension
	frozenRunner    = frozenDir + "/runner"
	logsDir         = "logs"
)

// freeze copies the study and this program into the results folder.
func (s *Submission) freeze() error {
	var study bytes.Buffer
	w := pieceWriter{out: &study}
	if err := errors.Join(w.start(s.label, s.job.recipe), w.finish()); err != nil {
		return err
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	program, err := os.ReadFile(self) // go run deletes its program as soon as it ends
	if err != nil {
		return err
	}
	at := func(name string) string { return filepath.Join(s.Dir, name) }
	return cmp.Or(os.RemoveAll(at(frozenDir)), os.MkdirAll(at(frozenDir), 0o777), os.MkdirAll(at(logsDir), 0o777),
		os.WriteFile(at(frozenRunner), program, 0o777), os.WriteFile(at(frozenStudy), study.Bytes(), 0o666))
}

// thaw removes what freeze made, once the study that l describes has been merged.
func thaw(dir string, l label) {
	if inspect(filepath.Join(dir, frozenStudy)).is(l) {
		_ = os.RemoveAll(filepath.Join(dir, frozenDir)) // what stays does no harm
	}
}
