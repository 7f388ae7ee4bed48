package line

import (
	"errors"
	"io"
	"sync/atomic"
	"testing"
	"time"

	"stagewright/device"
)

// flood is a port that sends a text as fast as it is read, up to a megabyte.
type flood struct {
	io.Writer
	text string
	read atomic.Int64
}

func (f *flood) Close() error { return nil }

func (f *flood) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = f.text[i%len(f.text)]
	}
	if f.read.Add(int64(len(p))) > 1<<20 {
		return 0, io.EOF
	}
	return len(p), nil
}

func TestAFloodIsRefusedInBoundedMemory(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		job  func(*Wire) error
	}{
		"a line without an end": {"7", func(w *Wire) error { _, err := w.ReadLine(time.Hour); return err }},
		"lines without an end":  {"7\r", func(w *Wire) error { return w.Drain(time.Hour) }},
		"bytes without an end":  {"\x06", func(w *Wire) error { return w.Settle(time.Hour) }},
	} {
		port := &flood{Writer: io.Discard, text: c.text}
		l := New(port, 9600)
		err := errors.Join(l.Do(t.Context(), Normal, c.job), l.Close())
		if read := port.read.Load(); !errors.Is(err, device.ErrLine) || read > 64<<10 {
			t.Errorf("%s: got %v after %d bytes, want ErrLine within 64 KiB", name, err, read)
		}
	}
}
