package connect

import (
	"bytes"
	"context"
	"io"
	"sync"
	"sync/atomic"
	"time"
)

// relay is a port that the search reads with timeouts, and a driver reads afterwards.
// A blocked Read can't be called off, so one goroutine does the reading for both.
type relay struct {
	io.Writer
	chunks  chan []byte // closed when reading fails
	unread  []byte
	release func() error
}

func newRelay(port io.ReadWriteCloser) *relay {
	r := &relay{Writer: port, chunks: make(chan []byte, 64)}
	r.release = sync.OnceValue(func() error {
		err := port.Close()
		for range r.chunks { //nolint:revive // waits for the goroutine
		}
		return err
	})
	go func() {
		defer close(r.chunks)
		buffer := make([]byte, 512)
		for {
			n, err := port.Read(buffer)
			if n > 0 {
				r.chunks <- bytes.Clone(buffer[:n])
			}
			if err != nil {
				return
			}
		}
	}()
	return r
}

// next returns the bytes that come next, or none after the timeout.
func (r *relay) next(ctx context.Context, timeout time.Duration) ([]byte, error) {
	timer := time.NewTimer(timeout)
	defer timer.Stop()
	select {
	case chunk, open := <-r.chunks:
		if !open {
			return nil, errGone
		}
		return chunk, nil
	case <-timer.C:
		return nil, nil
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

// discard drops what has come so far.
func (r *relay) discard() {
	for range len(r.chunks) {
		<-r.chunks
	}
}

func (r *relay) Read(p []byte) (int, error) { return r.readUntil(nil, p) }

func (r *relay) readUntil(cutOff <-chan struct{}, p []byte) (int, error) {
	if len(r.unread) == 0 {
		select {
		case r.unread = <-r.chunks:
		case <-cutOff:
		}
	}
	if len(r.unread) == 0 {
		return 0, io.EOF
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (r *relay) Close() error { return r.release() }

// trial is a relay in the hands of a driver that may fail. Until keep is called, Close leaves the port open.
type trial struct {
	*relay
	closed chan struct{}
	cutOff func()
	kept   atomic.Bool
}

func (r *relay) lend() *trial {
	t := &trial{relay: r, closed: make(chan struct{})}
	t.cutOff = sync.OnceFunc(func() { close(t.closed) })
	return t
}

func (t *trial) keep() { t.kept.Store(true) }

func (t *trial) Read(p []byte) (int, error) { return t.readUntil(t.closed, p) }

func (t *trial) Close() error {
	if t.cutOff(); t.kept.Load() {
		return t.relay.Close()
	}
	return nil
}
