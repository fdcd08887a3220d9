package main

import (
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"example.com/redd/internal/format"
)

// redraw is how often the bar is drawn. Work that takes less never shows one.
const redraw = 250 * time.Millisecond

// bar is the progress bar on the screen, if it is not nil. It has no colour.
type bar struct{ *progressbar.ProgressBar }

func (b *bar) clear() {
	if b != nil {
		_ = b.Clear() // a terminal that cannot be written to has nothing on it
	}
}

// progress shows a bar for total units of work, if standard error is a terminal. advance may be
// called from any goroutine, and end removes the bar.
func (a *app) progress(label string, total int64) (advance func(int64), end func()) {
	if file, ok := a.stderr.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" || total < 1 {
		return func(int64) {}, func() {}
	}
	var done atomic.Int64
	var drawing sync.WaitGroup
	stop, ticker := make(chan struct{}), time.NewTicker(redraw)
	drawing.Go(func() {
		for {
			select {
			case <-stop:
				return
			case <-ticker.C:
				// A full bar would take itself for finished, and could not be cleared.
				a.draw(label, min(done.Load(), total-1), total)
			}
		}
	})
	return func(work int64) { done.Add(work) }, func() {
		ticker.Stop()
		close(stop)
		drawing.Wait()
		a.mu.Lock()
		defer a.mu.Unlock()
		a.bar.clear()
		a.bar = nil
	}
}

func (a *app) draw(label string, done, total int64) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.bar == nil {
		a.bar = &bar{progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(a.stderr),
			progressbar.OptionSetDescription(fmt.Sprintf("%.20s", format.Clean(label))),
			progressbar.OptionSetTheme(progressbar.ThemeASCII), // block characters are twice as wide in a Japanese terminal
			progressbar.OptionSetWidth(25),
			progressbar.OptionSetPredictTime(true))}
	}
	_ = a.bar.Set64(done)
}
