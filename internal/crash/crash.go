// Package crash turns a panic, which is always a fault of the runner's own, into an error.
package crash

import (
	"fmt"
	"runtime/debug"
)

// Recover sets *err if its goroutine is panicking. It must be deferred directly.
func Recover(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error: %v\nThis is a fault in runner, not in your files. "+
			"Please report it, with the scenario and the text below.\n\n%s", cause, debug.Stack())
	}
}
