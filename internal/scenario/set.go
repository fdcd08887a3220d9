package scenario

import (
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/yamldoc"
)

// applySet carries out one --set name=value.
func applySet(root *yamldoc.Node, setting string, errs *diag.List) {
	name, text, ok := strings.Cut(setting, "=")
	pos := diag.Pos{Source: diag.NewSource("--set", setting), Line: 1, Column: 1, Length: utf8.RuneCountInString(name)}
	if name = strings.TrimSpace(name); !ok || name == "" || strings.TrimSpace(text) == "" {
		errs.Addf(pos, "--set takes name=value")
		return
	}
	var known []string
	for _, key := range []string{"parameters", "environment", "variables", "stages"} {
		section := root.Get(key)
		known = append(known, section.Keys()...)
		if section.Get(name) == nil {
			continue
		}
		if why := hidden(root, name); why != "" && key != "stages" {
			errs.Addf(pos, "--set %s takes effect nowhere: %s", name, why)
		} else if value := yamldoc.Parse("--set "+name, text, "", errs); value != nil {
			section.Set(name, value)
			root.Get("uncertainty").Delete(name)
		}
		return
	}
	e := errs.Addf(pos, "--set %s takes effect nowhere: %s has no such parameter, environment entry, variable or stage",
		name, root.Pos.Source.Name).Suggest(name, known)
	if name == "seed" || name == "replicates" {
		e.Hintf("use --%s", name)
	}
}

// hidden says why setting a name would change nothing, or returns "".
func hidden(root *yamldoc.Node, name string) string {
	if root.Get("sweep").Get(name) != nil {
		return "the sweep sets it at every point"
	}
	for _, variants := range [][2]string{{"policies", "policy"}, {"cases", "case"}} {
		all := root.Get(variants[0]).Entries()
		if len(all) > 0 && !slices.ContainsFunc(all, func(p yamldoc.Pair) bool { return p.Value.Get(name) == nil }) {
			return "every " + variants[1] + " sets it"
		}
	}
	used := false
	mentions := func(text string) { used = used || slices.Contains(expr.Names(text), name) }
	for _, p := range root.Entries() {
		if slices.Contains([]string{"title", "description", "expect", "table"}, p.Key.Text) {
			continue
		}
		p.Value.Walk(func(n *yamldoc.Node) {
			mentions(n.Text)
			for _, key := range n.Keys() {
				if strings.Contains(key, "[") { // the range of an arrow may use a parameter
					mentions(key)
				}
			}
		})
	}
	if !used {
		return "nothing uses it"
	}
	return ""
}
