package connect

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/internal/version"
)

// mostChunks bounds a Traffic. While the window polls, it holds about half an hour.
const mostChunks = 100_000

// Traffic records the newest bytes of a port, from its first probe on. The zero value is ready.
type Traffic struct {
	mutex   sync.Mutex
	chunks  []chunk
	dropped int // chunks before those
}

type chunk struct {
	when time.Time
	sent bool
	data []byte
}

func (t *Traffic) add(sent bool, data []byte) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if len(t.chunks) == mostChunks {
		const tenth = mostChunks / 10
		t.chunks, t.dropped = append([]chunk(nil), t.chunks[tenth:]...), t.dropped+tenth
	}
	t.chunks = append(t.chunks, chunk{time.Now(), sent, bytes.Clone(data)})
}

type tappedPort struct {
	io.ReadWriteCloser
	traffic *Traffic
}

func (p tappedPort) Write(data []byte) (int, error) {
	p.traffic.add(true, data) // first, so that the reply cannot come before it
	return p.ReadWriteCloser.Write(data)
}

func (p tappedPort) Read(data []byte) (int, error) {
	n, err := p.ReadWriteCloser.Read(data)
	if n > 0 {
		p.traffic.add(false, data[:n])
	}
	return n, err
}

// Logged is a message with its time and direction.
type Logged struct {
	device.Message
	Time time.Time // of its last byte
	Sent bool
}

// Follow returns a function that gives the messages since its last call, as the model
// understands them. Without a model it gives the bytes as they came.
func (t *Traffic) Follow(model device.Model) func() []Logged {
	hear := func(_ bool, data []byte) []device.Message { return []device.Message{{Text: drive.Spelled(data)}} }
	if lexicon, has := model.(device.Lexicon); has {
		hear = lexicon.Listen().Hear
	}
	seen := 0
	return func() (log []Logged) {
		t.mutex.Lock()
		chunks := t.chunks[max(0, seen-t.dropped):]
		seen = t.dropped + len(t.chunks)
		t.mutex.Unlock()
		for _, c := range chunks {
			for _, message := range hear(c.sent, c.data) {
				log = append(log, Logged{message, c.when, c.sent})
			}
		}
		return log
	}
}

// Report returns all that is recorded as text for a bug report: the messages, and then
// the bare bytes. The controller is nil if none was found.
func (t *Traffic) Report(port string, controller device.Controller) []byte {
	var out bytes.Buffer
	list := func(model device.Model) {
		for _, l := range t.Follow(model)() {
			line := fmt.Sprintf("%s %s %-32s %s", l.Time.Format("15:04:05.000"), map[bool]string{true: ">", false: "<"}[l.Sent], l.Text, l.Meaning)
			out.WriteString(strings.TrimRight(line, " ") + "\n")
		}
	}
	fmt.Fprintf(&out, "# Stagewright %s traffic log, format 1\n# %s, %s; > was sent, < received\n", version.Number, port, time.Now().Format(time.DateOnly))
	if controller != nil {
		fmt.Fprintf(&out, "# %s, firmware %s\n\n", controller.Model().Name(), controller.Identity().Firmware)
		list(controller.Model())
	}
	out.WriteString("\n# The bytes as they came\n")
	list(nil)
	return out.Bytes()
}
