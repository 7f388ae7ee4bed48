//go:build linux

package main

import (
	"bytes"
	"errors"
	"io"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"

	"stagewright/device/sim"
)

// byteTime is ten bits at 9600 baud.
const byteTime = 10 * time.Second / 9600

// cable is a simulator behind a pseudo-terminal that is as slow as a real line: each
// byte takes its time in both directions, and each command the controller's.
type cable struct {
	port      string
	simulator *sim.Controller
	ends      []io.Closer
	carriers  sync.WaitGroup

	mutex    sync.Mutex
	commands int
	log      []passage
}

// passage is bytes at the host's end of the cable: as it writes them, or once they have reached it.
type passage struct {
	at   time.Time
	sent bool
	data []byte
}

// plugIn takes the time of a byte and of a command. With 0 for both, the line is as fast as the machine.
func plugIn(model string, axes []int, perByte, perCommand time.Duration) (*cable, error) {
	c := &cable{}
	var err error
	// The simulator's own wait is a Go timer, which may be 1 ms late, so the command's time passes here.
	c.simulator, err = sim.New(model, sim.Options{Axes: axes, CommandTime: time.Nanosecond, OnCommand: func(string) {
		sleepUntil(time.Now().Add(perCommand))
		c.mutex.Lock()
		defer c.mutex.Unlock()
		c.commands++
	}})
	if err != nil {
		return nil, err
	}
	master, slave, err := pty.Open()
	if err != nil {
		return nil, err
	}
	if _, err := term.MakeRaw(int(slave.Fd())); err != nil {
		return nil, errors.Join(err, slave.Close(), master.Close())
	}
	unit := c.simulator.Connect()
	// Closing the last slave ends the master's Read.
	c.port, c.ends = slave.Name(), []io.Closer{slave, unit, master}
	c.carry(unit, tap{master, c}, perByte)
	c.carry(tap{master, c}, unit, perByte)
	return c, nil
}

// carry passes each byte on when its last bit would have arrived.
func (c *cable) carry(to io.Writer, from io.Reader, perByte time.Duration) {
	type flight struct {
		b       byte
		arrives time.Time
	}
	flights := make(chan flight, 4096)
	c.carriers.Go(func() {
		defer close(flights)
		var free time.Time
		for buffer := make([]byte, 512); ; {
			n, err := from.Read(buffer)
			if now := time.Now(); now.After(free) {
				free = now
			}
			for _, b := range buffer[:n] {
				free = free.Add(perByte)
				flights <- flight{b, free}
			}
			if err != nil {
				return
			}
		}
	})
	c.carriers.Go(func() {
		for f := range flights {
			sleepUntil(f.arrives)
			_, _ = to.Write([]byte{f.b}) // it fails only once the cable is unplugged
		}
	})
}

func sleepUntil(t time.Time) {
	for left := time.Until(t); left > 0; left = time.Until(t) {
		_ = unix.Nanosleep(new(unix.NsecToTimespec(left.Nanoseconds())), nil) // the loop sees to an interruption
	}
}

// tap logs what passes the host's end.
type tap struct {
	master *os.File
	cable  *cable
}

func (t tap) Read(data []byte) (int, error) {
	n, err := t.master.Read(data)
	t.cable.note(true, data[:n])
	return n, err
}

func (t tap) Write(data []byte) (int, error) {
	t.cable.note(false, data)
	return t.master.Write(data)
}

func (c *cable) note(sent bool, data []byte) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.log = append(c.log, passage{time.Now(), sent, bytes.Clone(data)})
}

// traffic returns all that has passed, and the number of commands in it.
func (c *cable) traffic() ([]passage, int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return slices.Clone(c.log), c.commands
}

// unplug waits for the host to close the port.
func (c *cable) unplug() {
	for _, end := range c.ends {
		_ = end.Close()
	}
	c.carriers.Wait()
}
