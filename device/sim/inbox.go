package sim

import (
	"bytes"
	"sync"
	"time"

	"stagewright/device/sim/internal/wire"
)

// inboxCapacity is in bytes. It holds a burst that sets every parameter of every axis.
const inboxCapacity = 16 << 10

// arrival is a run of bytes that came in together.
type arrival struct {
	data []byte
	at   time.Time
}

// inbox is a controller's input buffer. Like a serial line it never makes the
// sender wait: what does not fit is lost.
type inbox struct {
	changed chan struct{}

	mu       sync.Mutex
	arrivals []arrival
	size     int
	closed   bool
}

func newInbox() *inbox { return &inbox{changed: make(chan struct{}, 1)} }

// Write stamps and keeps the bytes. It never fails.
func (in *inbox) Write(p []byte) (int, error) {
	in.mu.Lock()
	defer in.mu.Unlock()
	room := inboxCapacity - in.size
	if room < 0 || len(p) == 0 {
		return len(p), nil
	}
	data := bytes.Clone(p[:min(room, len(p))])
	if len(p) > room {
		data = append(data, wire.Garbage)
	}
	in.arrivals = append(in.arrivals, arrival{data, time.Now()})
	in.size += len(data)
	signal(in.changed)
	return len(p), nil
}

func (in *inbox) close() {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.closed = true
	signal(in.changed)
}

// next waits for the oldest arrival. It reports false once the inbox is closed and empty.
func (in *inbox) next() (arrival, bool) {
	for {
		in.mu.Lock()
		if len(in.arrivals) > 0 {
			oldest := in.arrivals[0]
			in.arrivals = in.arrivals[1:]
			in.size -= len(oldest.data)
			in.mu.Unlock()
			return oldest, true
		}
		closed := in.closed
		in.mu.Unlock()
		if closed {
			return arrival{}, false
		}
		<-in.changed
	}
}

// signal leaves a token in a channel of capacity 1, unless one is there.
func signal(changed chan<- struct{}) {
	select {
	case changed <- struct{}{}:
	default:
	}
}
