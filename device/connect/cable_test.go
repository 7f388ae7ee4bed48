package connect

import (
	"io"
	"math"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"stagewright/device/sim"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// uart is a receiver at 8N1.
type uart struct {
	baud       float64
	dropsFault bool // it discards a byte without its stop bit
	onLevel    bool // a line that is still low starts the next byte; otherwise only a falling edge does
}

// receive returns what it makes of bytes that are sent back to back at another rate.
func (u uart) receive(sent []byte, baud int) (received []byte) {
	high := func(at float64) bool { // at is counted in the sender's bits
		i, bit := int(at)/10, int(at)%10
		return i >= len(sent) || bit == 9 || bit > 0 && sent[i]>>(bit-1)&1 == 1
	}
	width := float64(baud) / u.baud // of one of its own bits
	for start := 0.0; start < float64(10*len(sent)); {
		free := start + width/2
		if !high(free) { // otherwise the start bit was a glitch
			var b byte
			for bit := range 8 {
				if high(start + (float64(bit)+1.5)*width) {
					b |= 1 << bit
				}
			}
			if free = start + 9.5*width; high(free) || !u.dropsFault {
				received = append(received, b)
			}
		}
		if start = free; u.onLevel && !high(start) {
			continue
		}
		for start = math.Floor(start) + 1; start < float64(10*len(sent)) && (high(start) || !high(start-1)); {
			start++
		}
	}
	return received
}

func TestTheModelOfAUART(t *testing.T) {
	for _, c := range []struct {
		sent     string
		baud     int
		receiver uart
		want     string
	}{
		{"?ST\r\xc3", 9600, uart{baud: 9600}, "?ST\r\xc3"},
		{"?ST\r\xc3", 9600, uart{baud: 9600 * 1.02}, "?ST\r\xc3"},
		// CR is 0 1011 0000 1 on the line. At twice the rate that is 00 11 00 11 11, 00 00 00 00 11.
		{"\r", 9600, uart{baud: 19200}, "\xe6\x80"},
		{"\xff", 115200, uart{baud: 9600}, ""}, // only a glitch
		{"\x00", 1200, uart{baud: 9600}, "\x00"},
		{"\x00", 1200, uart{baud: 9600, dropsFault: true}, ""},
	} {
		if got := c.receiver.receive([]byte(c.sent), c.baud); string(got) != c.want {
			t.Errorf("%q at %d into %+v: got %q, want %q", c.sent, c.baud, c.receiver, got, c.want)
		}
	}
}

// cable is a serial line to a simulator that is set to one rate.
type cable struct {
	io.ReadWriteCloser
	unit     uart // with baud 0 every byte arrives at any rate, as on a pseudo-terminal
	oneWay   bool // nothing comes back, so a search runs to its end
	hostBaud atomic.Int64
	sent     []string
}

func plug(simulator *sim.Controller, unit uart) *cable {
	c := &cable{ReadWriteCloser: simulator.Connect(), unit: unit}
	c.hostBaud.Store(factoryBaud)
	return c
}

func (c *cable) setBaud(baud int) error { //nolint:unparam // as tunable wants it
	c.hostBaud.Store(int64(baud))
	return nil
}

func (c *cable) Write(p []byte) (int, error) {
	c.sent = append(c.sent, string(p))
	arriving := slices.Clone(p)
	if c.unit.baud != 0 {
		arriving = c.unit.receive(p, int(c.hostBaud.Load()))
	}
	_, err := c.ReadWriteCloser.Write(arriving)
	return len(p), err
}

func (c *cable) Read(p []byte) (int, error) {
	for {
		n, err := c.ReadWriteCloser.Read(p[:len(p)/16])
		arriving := p[:n]
		if c.unit.baud != 0 {
			arriving = uart{baud: float64(c.hostBaud.Load())}.receive(arriving, int(c.unit.baud))
		}
		if err != nil || len(arriving) > 0 && !c.oneWay {
			return copy(p, arriving), err
		}
	}
}

// tell sends bytes to a simulator as another program would, and gives them time to act.
func tell(simulator *sim.Controller, texts ...string) {
	port := simulator.Connect()
	for _, text := range texts {
		must(io.WriteString(port, text))
		time.Sleep(200 * time.Millisecond)
	}
	_ = port.Close()
}

// connectOver is Open on a port that is open already.
func connectOver(t *testing.T, port io.ReadWriteCloser, o Options) (*Connection, error) {
	c := &Connection{Port: "cable", afterward: func() error { return nil }}
	o.Home = t.TempDir()
	model, _ := Find(Models(), o.Model)
	return c, c.identify(t.Context(), port, model, o)
}
