package scenario

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/sheet"
	"example.com/redd/internal/textfile"
	"example.com/redd/internal/yamldoc"
)

// Files reads what a scenario names, each file once, and remembers what it read. It is used only
// while the scenario is being read.
type Files struct {
	// Dir is the scenario's folder.
	Dir    string
	Inputs []Input

	readFile func(path string, limit int64) ([]byte, error)
	tables   map[tableKey]*sheet.Table
}

// Input is a file that a scenario was read from.
type Input struct {
	Path     string // with forward slashes, relative to Files.Dir unless it was written as absolute
	SHA256   string
	Data     []byte
	Scenario bool // a scenario file, as opposed to data; the resolved scenario needs only the data
}

type tableKey struct {
	path string
	sheet.Options
}

func newFiles(dir string, readFile func(string, int64) ([]byte, error)) *Files {
	if readFile == nil {
		readFile = textfile.Read
	}
	return &Files{Dir: dir, readFile: readFile, tables: map[tableKey]*sheet.Table{}}
}

// locate returns the path in a node, relative to the scenario's folder. A file written on Windows
// means the same everywhere.
func locate(n *yamldoc.Node) string {
	name := strings.ReplaceAll(n.String(), `\`, "/")
	if filepath.IsAbs(name) {
		return name
	}
	return path.Join(n.Dir, name)
}

func (f *Files) display(name string) string {
	if filepath.IsAbs(name) {
		return filepath.FromSlash(name)
	}
	return filepath.Join(f.Dir, filepath.FromSlash(name))
}

func (f *Files) read(name string, limit int64, isScenario bool) ([]byte, error) {
	if i := slices.IndexFunc(f.Inputs, func(in Input) bool { return in.Path == name }); i >= 0 {
		return f.Inputs[i].Data, nil
	}
	raw, err := f.readFile(f.display(name), limit)
	if err != nil {
		return nil, err
	}
	sum := sha256.Sum256(raw)
	f.Inputs = append(f.Inputs, Input{name, hex.EncodeToString(sum[:]), raw, isScenario})
	return raw, nil
}

// Reread returns what was read from a path before. It suits Options.ReadFile.
func (f *Files) Reread(path string, limit int64) ([]byte, error) {
	for _, in := range f.Inputs {
		if f.display(in.Path) == path {
			return in.Data, nil
		}
	}
	return f.readFile(path, limit)
}

// Table reads the data file named by a node of FileShape. It returns nil after a mistake.
func (f *Files) Table(n *yamldoc.Node, errs *diag.List) *sheet.Table {
	file := n.Get("file")
	if !file.Is(yamldoc.Scalar) {
		return nil
	}
	// The resolved scenario is one file, so its paths all start from one folder.
	file.Text, file.Dir = locate(file), ""
	key := tableKey{file.Text, sheet.Options{
		Sheet: n.Get("sheet").String(), Encoding: n.Get("encoding").String(), Delimiter: n.Get("delimiter").String(),
		Decimal: n.Get("decimal").String(), DateOrder: n.Get("date_order").String(),
		HeaderRow: shape.Int(n.Get("header_row"), 0), LastRow: shape.Int(n.Get("last_row"), 0),
	}}
	if t := f.tables[key]; t != nil {
		return t
	}
	raw, err := f.read(key.path, sheet.MaxBytes, false)
	if err == nil {
		f.tables[key], err = sheet.Parse(f.display(key.path), raw, key.Options)
	}
	errs.Add(file.Pos, err)
	return f.tables[key]
}

// numbers reads a column, or else a whole file, in which no value may be missing.
func (f *Files) numbers(n *yamldoc.Node, errs *diag.List) *expr.Table {
	t := f.Table(n, errs)
	if t == nil {
		return nil
	}
	out := &expr.Table{File: path.Clean(n.Get("file").Text) + "\x00" + n.Get("sheet").String()}
	var err error
	if column := n.Get("column"); column != nil {
		err = readColumn(t, column.String(), out)
	} else {
		err = readMatrix(t, out)
	}
	if err == nil && len(out.Values) == 0 {
		err = fmt.Errorf("%s holds no numbers", f.display(n.Get("file").Text))
	}
	if errs.Add(n.KeyPos("column"), err); err != nil {
		return nil
	}
	if time := n.Get("time"); time != nil && out.InTime == nil {
		errs.Addf(n.KeyPos("time"), "time needs a column to put in order").Hintf("add column: NAME")
		return nil
	} else if time != nil {
		out, err = out.InTime(time.String())
		errs.Add(time.Pos, err)
	}
	return out
}

func readColumn(t *sheet.Table, name string, out *expr.Table) error {
	series, err := t.Column(name)
	if err != nil {
		return err
	}
	if out.Values = series.Values; len(out.Values) <= MaxStages {
		out.RowNames = series.Labels()
	}
	out.InTime = func(times string) (*expr.Table, error) { return inTime(t, out, times) }
	return series.Complete()
}

func readMatrix(t *sheet.Table, out *expr.Table) error {
	m, err := t.Matrix()
	if err != nil {
		return err
	}
	out.Values, out.RowNames, out.ColumnNames = slices.Concat(m.Values...), m.RowNames, m.ColumnNames
	out.Misfit = func(stages []string) error {
		_, err := m.Arrange(stages, stages)
		return err
	}
	if len(out.Values) > len(m.Values) {
		out.Rows = len(m.Values)
	}
	return m.Complete()
}
