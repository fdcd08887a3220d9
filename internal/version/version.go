// Package version says which release of Redd this is.
package version

// Number is the release. It is raised in the commit that is tagged for one.
const Number = "1.0.0"
