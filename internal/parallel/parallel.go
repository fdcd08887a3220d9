// Package parallel spreads independent calls over cores.
package parallel

import (
	"cmp"
	"context"

	"golang.org/x/sync/errgroup"

	"example.com/redd/internal/crash"
)

// Each calls f for 0 to n − 1, at most workers at a time. After a failure it starts no more, and
// returns the error of the lowest call, whichever failed first. A panic is an error too.
func Each(ctx context.Context, n, workers int, f func(i int) error) error {
	errs := make([]error, n)
	group, failed := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	call := func(i int) (err error) {
		defer crash.Recover(&err)
		return f(i)
	}
	for i := 0; i < n && failed.Err() == nil; i++ {
		group.Go(func() error {
			errs[i] = call(i)
			return errs[i]
		})
	}
	if group.Wait() != nil {
		return cmp.Or(errs...)
	}
	return ctx.Err()
}

// Do is Each for calls that cannot fail or be stopped. Its only error is a panic.
func Do(n, workers int, f func(i int)) error {
	return Each(context.Background(), n, workers, func(i int) error {
		f(i)
		return nil
	})
}
