// Package line gives one goroutine the port, and runs everyone's requests on it
// in the order of their priority.
package line

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"stagewright/device"
)

// Priority orders the waiting requests.
type Priority int

// The priorities, highest first.
const (
	Urgent Priority = iota // a stop
	Normal
	Poll
	priorities
)

var errClosed = fmt.Errorf("%w: the port has been closed", device.ErrLine)

// Line owns a port.
type Line struct {
	port      io.Closer
	wire      *Wire
	queues    [priorities]chan func()
	closing   chan struct{}
	closeOnce sync.Once
	closeErr  error
	running   sync.WaitGroup
}

// New takes over a port whose Read blocks until bytes come or it is closed.
func New(port io.ReadWriteCloser, baud int) *Line {
	l := &Line{port: port, closing: make(chan struct{})}
	for i := range l.queues {
		l.queues[i] = make(chan func())
	}
	l.wire = newWire(port, baud, l.closing)
	l.running.Go(l.wire.pump)
	l.running.Go(l.serve)
	return l
}

// Do runs job on the line's goroutine and returns its error. A job that has
// begun is waited for, so that no exchange is left half done.
func (l *Line) Do(ctx context.Context, priority Priority, job func(*Wire) error) error {
	result := make(chan error, 1)
	request := func() {
		if ctx.Err() != nil {
			result <- context.Cause(ctx)
			return
		}
		result <- job(l.wire)
	}
	select {
	case l.queues[priority] <- request:
		return <-result
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-l.closing:
		return errClosed
	}
}

func (l *Line) serve() {
	// Polls wait a moment after other requests, so that they don't slip between
	// the exchanges of a sequence.
	const grace = 2 * time.Millisecond
	var graceEnds <-chan time.Time
	polls := l.queues[Poll]
	for {
		if l.runWaiting(Urgent) || l.runWaiting(Normal) {
			polls, graceEnds = nil, time.After(grace)
			continue
		}
		select {
		case request := <-l.queues[Urgent]:
			request()
		case request := <-l.queues[Normal]:
			request()
			polls, graceEnds = nil, time.After(grace)
		case request := <-polls:
			request()
		case <-graceEnds:
			polls = l.queues[Poll]
		case <-l.closing:
			return
		}
	}
}

func (l *Line) runWaiting(priority Priority) bool {
	select {
	case request := <-l.queues[priority]:
		request()
		return true
	default:
		return false
	}
}

// Close closes the port and waits for the line's goroutines.
func (l *Line) Close() error {
	l.closeOnce.Do(func() {
		close(l.closing)
		if err := l.port.Close(); !errors.Is(err, io.ErrClosedPipe) {
			l.closeErr = err
		}
		l.running.Wait()
	})
	return l.closeErr
}
