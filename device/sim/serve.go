package sim

import (
	"context"
	"fmt"
	"io"
	"net"
	"sync"
)

// Serve answers the clients of l, one after another or side by side; each gets
// the replies to its own commands. It closes l, and returns nil when ctx ends.
func (c *Controller) Serve(ctx context.Context, l net.Listener) error {
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	running.Go(func() {
		<-ctx.Done()
		_ = l.Close()
	})
	for {
		conn, err := l.Accept()
		switch {
		case err == nil:
			running.Go(func() { c.serveClient(ctx, conn) })
		case ctx.Err() != nil:
			return nil
		default:
			return fmt.Errorf("accept a client: %w", err)
		}
	}
}

// serveClient drops errors: a client that vanishes concerns no one else.
func (c *Controller) serveClient(ctx context.Context, conn net.Conn) {
	hangUp := func() { _ = conn.Close() }
	defer hangUp()
	defer context.AfterFunc(ctx, hangUp)()
	_ = c.serveStream(ctx, conn, func(reply string) { _, _ = io.WriteString(conn, reply) })
}
