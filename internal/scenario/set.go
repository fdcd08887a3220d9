package scenario

import (
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/redd/internal/diag"
	"example.com/redd/internal/expr"
	"example.com/redd/internal/yamldoc"
)

// applySet carries out one --set name=value.
func applySet(root *yamldoc.Node, setting string, errs *diag.List) {
	name, text, ok := strings.Cut(strings.Replace(setting, "＝", "=", 1), "=")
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
			replace(root, section, name, value)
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
	if !used(root, name) {
		return "nothing uses it"
	}
	return ""
}

// replace gives a name a new value. Where the name has a part in uncertainty or in correlations it
// keeps that, so that a case may still draw it, and the other draws stay as they were.
func replace(root, section *yamldoc.Node, name string, value *yamldoc.Node) {
	if uncertainty := root.Get("uncertainty"); uncertainty.Get(name) != nil {
		uncertainty.Set(name, value.Part(name)) // there, its own name means its own value
	}
	_, isNumber := expr.ParseNumber(value.String())
	correlated := slices.ContainsFunc(root.Get("correlations").Keys(), func(key string) bool { return slices.Contains(expr.Names(key), name) })
	old := section.Get(name)
	if old.Get("draw") != nil {
		old = old.Get("draw")
	}
	if isNumber && correlated && old.Is(yamldoc.Scalar) {
		*old = *value.Part("if(1, " + value.Text + ", " + old.Text + ")")
		return
	}
	section.Set(name, value)
}

// used reports whether, in some case and policy, anything but an unused parameter mentions a name.
func used(root *yamldoc.Node, name string) bool {
	always := map[string]bool{}
	for _, p := range root.Entries() {
		if !slices.Contains([]string{"title", "description", "expect", "table", "parameters", "uncertainty", "environment", "variables", "cases", "policies"}, p.Key.Text) {
			mentions(p.Value, func(word string) { always[word] = true })
		}
	}
	variants := func(key string) []yamldoc.Pair {
		if all := root.Get(key).Entries(); len(all) > 0 {
			return all[:min(len(all), MaxVariants)]
		}
		return []yamldoc.Pair{{}}
	}
	for _, c := range variants("cases") {
		for _, p := range variants("policies") {
			if c.Value.Get(name) == nil && p.Value.Get(name) == nil && reached(root, always, c.Value, p.Value)[name] {
				return true
			}
		}
	}
	return false
}

// reached adds to some words those that the definitions in force lead to. A variable counts as
// used, since an analysis or a trace may show it.
func reached(root *yamldoc.Node, words map[string]bool, overrides ...*yamldoc.Node) map[string]bool {
	inForce := map[string]*yamldoc.Node{}
	for _, section := range append([]*yamldoc.Node{root.Get("parameters"), root.Get("environment"), root.Get("variables")}, overrides...) {
		for _, p := range section.Entries() {
			inForce[p.Key.Text] = p.Value
		}
	}
	seen, queue := map[string]bool{}, slices.Collect(maps.Keys(words))
	follow := func(n *yamldoc.Node) { mentions(n, func(word string) { queue = append(queue, word) }) }
	for _, shown := range slices.Concat(root.Get("environment").Keys(), root.Get("variables").Keys()) {
		follow(inForce[shown])
	}
	for ; len(queue) > 0; queue = queue[1:] {
		if word := queue[0]; !seen[word] {
			seen[word] = true
			follow(inForce[word])
			follow(root.Get("uncertainty").Get(word))
		}
	}
	return seen
}

// mentions calls visit with each word in a node that could be a name.
func mentions(root *yamldoc.Node, visit func(string)) {
	root.Walk(func(n *yamldoc.Node) {
		// The range of an arrow may use a parameter too.
		for _, text := range append(slices.DeleteFunc(n.Keys(), func(key string) bool { return !strings.Contains(key, "[") }), n.Text) {
			for _, word := range expr.Names(text) {
				visit(word)
			}
		}
	})
}
