package sim

import (
	"bytes"
	"context"
	"io"
	"sync"
)

// unreadCapacity is the number of reply bytes that wait for a host that does not read.
const unreadCapacity = 64 << 10

// Connect returns the host's end of an in-memory line. Write never blocks. Read
// blocks until bytes come, and returns io.EOF after Close. Close carries out
// the commands still waiting and ends the line's goroutine; the controller
// lives on, a motion continues, and it can be connected again.
func (c *Controller) Connect() io.ReadWriteCloser {
	ctx, hangUp := context.WithCancel(context.Background())
	line := &memoryLine{in: newInbox(), hangUp: hangUp}
	line.changed.L = &line.mu
	line.interpreter.Go(func() { c.interpret(ctx, line.in, line.deliver) })
	return line
}

type memoryLine struct {
	in          *inbox
	hangUp      context.CancelFunc
	interpreter sync.WaitGroup

	mu      sync.Mutex
	changed sync.Cond
	unread  bytes.Buffer
	closed  bool
}

func (l *memoryLine) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed {
		return 0, io.ErrClosedPipe
	}
	return l.in.Write(p)
}

func (l *memoryLine) Read(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for l.unread.Len() == 0 && !l.closed {
		l.changed.Wait()
	}
	if l.closed {
		return 0, io.EOF
	}
	return l.unread.Read(p)
}

func (l *memoryLine) Close() error {
	l.mu.Lock()
	l.closed = true
	l.changed.Broadcast()
	l.mu.Unlock()

	l.in.close()
	l.hangUp()
	l.interpreter.Wait()
	return nil
}

func (l *memoryLine) deliver(reply string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.unread.Len() < unreadCapacity {
		l.unread.WriteString(reply)
		l.changed.Broadcast()
	}
}
