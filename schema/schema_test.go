package schema

import (
	"bytes"
	"encoding/json"
	"flag"
	"io/fs"
	"os"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"gopkg.in/yaml.v3"

	"example.com/redd/internal/study"
	"example.com/redd/internal/study/studytest"
	"example.com/redd/scenarios"
)

var update = flag.Bool("update", false, "rewrite the schema")

const file = "scenario.schema.json"

func generated(t *testing.T) []byte {
	t.Helper()
	text, err := study.Schema()
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestFileIsCurrent(t *testing.T) {
	if *update {
		if err := os.WriteFile(file, generated(t), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if stored, err := os.ReadFile(file); err != nil || !bytes.Equal(stored, generated(t)) {
		t.Fatalf("%s is out of step with the parser (%v): run go generate ./schema", file, err)
	}
}

// validator returns a function that checks YAML as an editor would, with an independent validator.
func validator(t *testing.T) func(text string) error {
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(generated(t)))
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource(file, document); err != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile(file)
	return func(text string) error {
		var value any
		if err := yaml.Unmarshal([]byte(text), &value); err != nil {
			t.Fatal(err)
		}
		asJSON, err := json.Marshal(value)
		if err != nil {
			t.Fatal(err)
		}
		if value, err = jsonschema.UnmarshalJSON(bytes.NewReader(asJSON)); err != nil {
			t.Fatal(err)
		}
		return schema.Validate(value)
	}
}

func TestAcceptsBundledScenarios(t *testing.T) {
	validate := validator(t)
	for _, name := range scenarios.Names() {
		text, err := fs.ReadFile(scenarios.FS, name+".yaml")
		if err == nil {
			err = validate(string(text))
		}
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestRefusesWhatTheParserDoes(t *testing.T) {
	validate := validator(t)
	for _, mistake := range []string{
		"titel: x", "simulation: {steps: 1.5}", "simulation: {steps: 0}", "simulation: {steps: 5, sampling: sobol}",
		"metrics: {m: {average: t}}", "demographic: {births: normal}", "parameters: [1, 2]", "analysis: {lineer: {}}",
		"environment: {e: {draw: 'normal(0, 1)', ar: 0.5}}", "sweep: {a: {from: 1, until: 2}}",
	} {
		text := "format: 1\n" + mistake
		if _, err := studytest.Try(text); err == nil || validate(text) == nil {
			t.Errorf("%s: the parser says %v, and the schema says %v", mistake, err, validate(text))
		}
	}
}

func TestEveryKeyIsDescribed(t *testing.T) {
	if text := string(generated(t)); strings.Contains(text, `"description": ""`) {
		t.Error("a key has no description")
	}
}
