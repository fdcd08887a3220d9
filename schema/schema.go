// Package schema holds the JSON Schema of a scenario, which gives completion in an editor.
// It is written from the declarations that the parser checks against.
package schema

//go:generate go test . -update
