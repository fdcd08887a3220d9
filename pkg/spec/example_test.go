package spec_test

import (
	"fmt"

	"example.com/redd/pkg/spec"
)

func ExampleMistakes() {
	_, err := spec.Parse("river.yaml", []byte(`format: 1
stages: {spawners: 1000}
next:
  spawners: 0.9 * spawner
simulation: {steps: 2.5}
`))
	for _, m := range spec.Mistakes(err) {
		fmt.Printf("%s:%d:%d: %s\n", m.File, m.Line, m.Column, m.Message)
	}
	// Output:
	// river.yaml:4:19: unknown name "spawner"
	// river.yaml:5:21: steps must be a whole number from 1 to 10000000, not "2.5"
}
