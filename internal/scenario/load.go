package scenario

import (
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/textfile"
	"example.com/redd/internal/yamldoc"
)

// Options are what the command line can change of a scenario.
type Options struct {
	Set          []string // each name=value
	Seed         *uint64
	Replicates   *int
	Trajectories []int
	// Text, if it is not nil, stands for the contents of the scenario file.
	Text []byte
	// ReadFile reads the scenario and every file that it names. The default reads the disk.
	ReadFile func(path string, limit int64) ([]byte, error)
}

// Load reads a scenario. more are further keys that it may have. Mistakes go to errs. The scenario
// is nil if there is nothing more to find in it, and otherwise as whole as they allow.
func Load(file string, opt Options, more []shape.Key, errs *diag.List) *Scenario {
	files := newFiles(filepath.Dir(file), opt.ReadFile)
	base := filepath.Base(file)
	root := files.document(base, opt.Text, diag.Pos{Source: diag.NewSource(file, "")}, nil, errs)
	if root == nil {
		return nil
	}
	if format := shape.Float(root.Get("format"), Format); format > Format {
		errs.Addf(root.Get("format").Pos, "this runner reads format %d, not format %v", Format, format).Hintf("install a later runner")
		return nil
	}
	applySettings(root, opt, errs)
	Shape(more...).Check(root, "the scenario", errs)
	s := &Scenario{Name: strings.TrimSuffix(base, filepath.Ext(base)), Root: root, Files: files}
	(&reader{s, errs}).read()
	return s
}

// document reads one scenario file and those that it extends. from is where it was asked for.
func (f *Files) document(name string, raw []byte, from diag.Pos, chain []string, errs *diag.List) *yamldoc.Node {
	display := f.display(name)
	if raw == nil {
		var err error
		if raw, err = f.read(name, MaxFileBytes, true); err != nil {
			errs.Add(from, err)
			return nil
		}
	}
	text, err := decode(display, raw)
	if err != nil {
		errs.Add(from, err)
		return nil
	}
	root := yamldoc.Parse(display, text, path.Dir(name), errs)
	if !root.Is(yamldoc.Map) {
		if root != nil && root.Kind != yamldoc.Bad {
			errs.Addf(root.Pos, "this is not a scenario, which is a mapping that starts with format: 1").
				Hintf("runner init lists examples to start from, and runner analyze takes a matrix in a CSV file")
		}
		return nil
	}
	extends := root.Get("extends")
	if extends == nil {
		return root
	}
	root.Delete("extends")
	parent, chain := locate(extends), append(chain, name)
	switch {
	case extends.String() == "":
		errs.Addf(extends.Pos, "extends must be the path of one scenario")
	case slices.Contains(chain, parent):
		errs.Addf(extends.Pos, "extends goes in a circle: %s", strings.Join(append(chain, parent), " → "))
	case len(chain) > MaxExtends:
		errs.Addf(extends.Pos, "extends goes through more than %d files, which is the limit", MaxExtends)
	default:
		if base := f.document(parent, nil, extends.Pos, chain, errs); base != nil {
			return extend(base, root)
		}
	}
	return nil
}

// extend merges a scenario onto the one that it extends.
func extend(base, over *yamldoc.Node) *yamldoc.Node {
	base.Delete("expect")
	if over.Get("format") == nil {
		base.Delete("format") // so that its absence is reported
	}
	for _, p := range over.Get("metrics").Entries() {
		// A metric has one kind, so a new kind takes the place of the old.
		isKind := func(kind [2]string) bool { return p.Value.Get(kind[0]) != nil }
		if old := base.Get("metrics").Get(p.Key.Text); slices.ContainsFunc(MetricKinds, isKind) {
			for _, kind := range MetricKinds {
				old.Delete(kind[0])
			}
		}
	}
	return yamldoc.Merge(base, over)
}

// decode turns a scenario into text. A comment on its first line may name the encoding.
func decode(name string, raw []byte) (string, error) {
	encoding := ""
	if len(raw) > 0 && raw[0] == '#' {
		if m := regexp.MustCompile(`^# *encoding: *([\w-]+)`).FindSubmatch(raw); m != nil {
			encoding = string(m[1])
		}
	}
	text, err := textfile.Decode(name, raw, encoding)
	if e, ok := err.(*diag.Error); ok && encoding == "" && strings.Contains(e.Hint, "encoding") { //nolint:errorlint // Decode does not wrap
		e.Hintf("save the file as UTF-8, or start it with a line such as # encoding: shift_jis")
	}
	return text, err
}

// applySettings writes the command line's settings into the tree, so that the resolved scenario holds them.
func applySettings(root *yamldoc.Node, opt Options, errs *diag.List) {
	for _, setting := range opt.Set {
		applySet(root, setting, errs)
	}
	simulation := root.Get("simulation")
	if !simulation.Is(yamldoc.Map) {
		return
	}
	set := func(key, text string) { simulation.Set(key, yamldoc.Parse("--"+key, text, "", errs)) }
	if opt.Seed != nil {
		set("seed", strconv.FormatUint(*opt.Seed, 10))
	}
	if opt.Replicates != nil {
		set("replicates", strconv.Itoa(*opt.Replicates))
		simulation.Delete("precision")
		simulation.Delete("max_replicates")
	}
	if len(opt.Trajectories) > 0 {
		var numbers []string
		for _, n := range opt.Trajectories {
			numbers = append(numbers, strconv.Itoa(n))
		}
		set("trajectories", "["+strings.Join(numbers, ", ")+"]")
	}
}

// Resolved returns the scenario as one file that can be run as it stands, from the scenario's own
// folder, with the settings and the defaults of the simulation written out.
func (s *Scenario) Resolved() (string, error) {
	if n, sim := s.Root.Get("simulation"), s.Simulation; sim != nil {
		set := func(key string, value uint64) {
			n.Set(key, &yamldoc.Node{Kind: yamldoc.Scalar, Text: strconv.FormatUint(value, 10), Pos: n.KeyPos(key)})
		}
		set("burn_in", uint64(sim.BurnIn))
		set("replicates", uint64(sim.Replicates))
		set("seed", sim.Seed)
	}
	return s.Root.YAML()
}
