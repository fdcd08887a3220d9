package scenario

import (
	"errors"
	"strings"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/yamldoc"
)

// stages reads the stages, which a file may list with their starting sizes.
func (r *reader) stages(n *yamldoc.Node) []*Definition {
	if n.Get("file") == nil {
		return r.definitions(n)
	}
	list, err := r.stagesInFile(n)
	if r.errs.Add(n.KeyPos("column"), err); err != nil || list == nil {
		n.Kind = yamldoc.Bad
		return nil
	}
	return list
}

func (r *reader) stagesInFile(n *yamldoc.Node) (list []*Definition, err error) {
	t := r.Files.Table(n, r.errs)
	if t == nil {
		return nil, nil
	}
	sizes, err := t.Column(n.Get("column").String())
	if err != nil {
		return nil, err
	}
	labels, seen := sizes.Labels(), map[string]bool{}
	if labels == nil {
		return nil, diag.Errorf(n.Pos, "the first column of this file must name the stages").
			Hintf("for a vector of stages, write NAME: {file: …}")
	}
	for i, label := range labels {
		if label == "" || seen[label] {
			return nil, sizes.Errorf(i, "each stage needs a name of its own, and this one's is %q", label)
		}
		seen[label], list = true, append(list, Fixed(label, sizes.Values[i], sizes.Pos(i)))
	}
	return list, sizes.Complete()
}

// oddStage returns a stage that text mentions and whose name, a file's label such as 2YO, an
// expression cannot hold as it stands. It returns "" if there is none.
func (s *Scenario) oddStage(text string) string {
	for _, d := range s.Stages {
		if !expr.IsName(d.Name) && strings.Contains(text, d.Name) {
			return d.Name
		}
	}
	return ""
}

// hintAtQuoting returns the error of parsing text, with a better hint if an odd stage may be its cause.
func (s *Scenario) hintAtQuoting(err error, text string) error {
	var mistake *diag.Error
	if errors.As(err, &mistake) && s.oddStage(text) != "" {
		mistake.Hintf("write this stage in backquotes, and the whole expression in quotes: \"`%s` …\"", s.oddStage(text))
	}
	return err
}

// name reads a node that names something, where a label needs no backquotes.
func (r *reader) name(n *yamldoc.Node) *expr.Expr {
	if !expr.IsName(n.String()) && Find(r.Stages, n.String()) != nil {
		return &expr.Expr{Kind: expr.Name, Pos: n.Pos, Text: n.Text}
	}
	return r.value(n)
}
