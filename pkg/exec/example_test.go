package exec_test

import (
	"context"
	"fmt"
	"log"

	"example.com/redd/pkg/exec"
	"example.com/redd/pkg/spec"
)

// Each of five animals survives ten years with probability 0.9^10 = 0.349, so all of them die
// with probability 0.651^5 = 0.117. With a survival of 0.8 that is 0.567.
func ExampleRun() {
	scenario, err := spec.Parse("herd.yaml", []byte(`
format: 1
parameters: {s: 0.9}
stages: {adult: 5}
survival: {adult -> adult: s}
demographic: true
policies:
  protect: {}
  hunt: {s: 0.8}
simulation: {steps: 10, replicates: 200_000}
metrics:
  extinction: {ever: adult == 0}
`))
	if err != nil {
		log.Fatal(err)
	}
	results, err := exec.Run(context.Background(), scenario, exec.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range results.Summary {
		fmt.Printf("%s: %s %.2f\n", row.Policy, row.Metric, row.Mean)
	}
	// Output:
	// protect: extinction 0.12
	// hunt: extinction 0.57
}
