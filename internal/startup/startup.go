// Package startup puts off the first garbage collection of a command. Go would make it at 4 MB, while
// the libraries are still setting themselves up, and several more before a short run has begun.
// It imports little, so that it is initialised before those libraries.
package startup

import (
	"runtime"
	"runtime/debug"
)

func init() {
	const usual, atFirst = 100, 400 // percent; the first collection comes at 4 MB × percent / 100
	if chosen := debug.SetGCPercent(atFirst); chosen != usual {
		debug.SetGCPercent(chosen) // GOGC is set
		return
	}
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
