package line

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"stagewright/device"
)

// ErrTimeout says that no whole line came in time.
var ErrTimeout = errors.New("no reply")

const (
	longestLine = 512 // bytes
	bitsPerByte = 10  // with start and stop bit
)

var errBabble = fmt.Errorf("%w: the port sends a stream of bytes that is no reply; check the baud rate, and that this is the controller's port", device.ErrLine)

// Wire is a job's access to the port.
type Wire struct {
	// Overdue is the protocol's note that a reply may yet come for an earlier question.
	Overdue bool

	port     io.ReadWriter
	byteTime time.Duration
	closing  <-chan struct{}
	chunks   chan []byte // closed when reading fails
	pending  []byte      // received, not yet part of a returned line
}

func newWire(port io.ReadWriter, baud int, closing <-chan struct{}) *Wire {
	return &Wire{
		port:     port,
		byteTime: bitsPerByte * time.Second / time.Duration(baud),
		closing:  closing,
		chunks:   make(chan []byte, 64),
	}
}

// pump turns blocking reads into a channel, so that every kind of port has the same timeouts.
func (w *Wire) pump() {
	defer close(w.chunks)
	buffer := make([]byte, longestLine)
	for {
		n, err := w.port.Read(buffer)
		if n > 0 {
			select {
			case w.chunks <- bytes.Clone(buffer[:n]):
			case <-w.closing:
				return
			}
		}
		if err != nil {
			return
		}
	}
}

// Send drops unread input, so that it isn't taken for the reply, and writes text.
// It returns how long the bytes take on the cable.
func (w *Wire) Send(text string) (time.Duration, error) {
	w.pending = nil
	for range len(w.chunks) {
		<-w.chunks
	}
	return w.Write(text)
}

// Unread returns what has come and has not been read, and leaves it so.
func (w *Wire) Unread() string {
	for n := len(w.chunks); n > 0 && len(w.pending) <= longestLine; n-- {
		w.pending = append(w.pending, <-w.chunks...)
	}
	return string(w.pending)
}

// Write is Send for a controller that speaks unasked: it keeps the unread input.
func (w *Wire) Write(text string) (time.Duration, error) {
	if _, err := io.WriteString(w.port, text); err != nil {
		return 0, w.lost()
	}
	return time.Duration(len(text)) * w.byteTime, nil
}

// ReadLine returns the next line that isn't empty, whichever of CR and LF ends it.
func (w *Wire) ReadLine(timeout time.Duration) (string, error) {
	text, err := w.readUpTo("\r\n", "\r\n\x00 ", timeout)
	return strings.TrimSpace(text), err
}

// ReadVerbatim returns what comes before the given CR or LF, with its spaces, even if that is nothing.
func (w *Wire) ReadVerbatim(end byte, timeout time.Duration) (string, error) {
	text, err := w.readUpTo(string(end), "", timeout)
	return strings.Trim(text, "\r\n\x00"), err
}

func (w *Wire) readUpTo(ends, skipped string, timeout time.Duration) (string, error) {
	deadline := time.NewTimer(timeout)
	defer deadline.Stop()
	for {
		w.pending = bytes.TrimLeft(w.pending, skipped)
		if end := bytes.IndexAny(w.pending, ends); end >= 0 {
			text := string(w.pending[:end])
			w.pending = w.pending[end+1:]
			return text, nil
		}
		if len(w.pending) > longestLine {
			return "", errBabble
		}
		select {
		case chunk, open := <-w.chunks:
			if !open {
				return "", w.lost()
			}
			w.pending = append(w.pending, chunk...)
		case <-deadline.C:
			return "", ErrTimeout
		}
	}
}

// Next returns the next byte, whatever it is. With a timeout of 0 it takes only what has come already.
func (w *Wire) Next(timeout time.Duration) (byte, error) {
	if len(w.pending) == 0 {
		if timeout <= 0 && len(w.chunks) == 0 {
			return 0, ErrTimeout
		}
		var deadline <-chan time.Time
		if len(w.chunks) == 0 {
			timer := time.NewTimer(timeout)
			defer timer.Stop()
			deadline = timer.C
		}
		select {
		case chunk, open := <-w.chunks:
			if !open {
				return 0, w.lost()
			}
			w.pending = chunk
		case <-deadline:
			return 0, ErrTimeout
		}
	}
	b := w.pending[0]
	w.pending = w.pending[1:]
	return b, nil
}

// Drain drops lines until none has come for the quiet time.
func (w *Wire) Drain(quiet time.Duration) error {
	return w.Scan(quiet, func(string) {})
}

// Scan is Drain that shows each line.
func (w *Wire) Scan(quiet time.Duration, each func(line string)) error {
	const mostLines = 16
	for range mostLines {
		text, err := w.ReadLine(quiet)
		if errors.Is(err, ErrTimeout) {
			return nil
		} else if err != nil {
			return err
		}
		each(text)
	}
	return errBabble
}

// Settle drops bytes until none has come for the quiet time.
func (w *Wire) Settle(quiet time.Duration) error {
	for range longestLine {
		if _, err := w.Next(quiet); errors.Is(err, ErrTimeout) {
			return nil
		} else if err != nil {
			return err
		}
	}
	return errBabble
}

func (w *Wire) lost() error {
	select {
	case <-w.closing:
		return errClosed
	default:
		return fmt.Errorf("%w: the port has gone away; check the cable and the controller's power, then connect again", device.ErrLine)
	}
}
