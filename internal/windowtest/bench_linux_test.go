package windowtest

import (
	"context"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"stagewright/device/sim"
)

// endless is a stage on which no jog ends by itself.
var endless = sim.Stage{PerTurn: 1, Travel: 20_000, Start: 10_000, Switches: 2}

// bench is a simulated PS 35 on a pseudo-terminal, with every command that it got.
type bench struct {
	*sim.Controller
	port string

	mu       sync.Mutex
	commands []string
}

func newBench(t trial, stage sim.Stage) *bench {
	b := &bench{port: filepath.Join(t.TempDir(), "port")}
	var err error
	b.Controller, err = sim.New("ps35", sim.Options{CommandTime: time.Millisecond, OnCommand: func(line string) {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.commands = append(b.commands, line)
	}})
	if err == nil {
		err = b.Attach(1, stage)
	}
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	ready, ended := make(chan struct{}), make(chan error, 1)
	go func() { ended <- b.ServePTY(ctx, b.port, func() { close(ready) }) }()
	select {
	case <-ready:
	case err := <-ended:
		cancel()
		t.Fatal(err)
	}
	t.Cleanup(func() {
		cancel()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	return b
}

// mark is a moment, as the number of commands before it.
type mark int

func (b *bench) now() mark {
	b.mu.Lock()
	defer b.mu.Unlock()
	return mark(len(b.commands))
}

// since returns the commands after a moment that begin in one of the ways.
func (b *bench) since(m mark, prefixes ...string) []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(b.commands[m:]), func(command string) bool {
		return !slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(command, prefix) })
	})
}

func (b *bench) got(m mark, prefix string) bool { return len(b.since(m, prefix)) > 0 }

func (b *bench) stands() bool { return !b.Probe(1).Moving }
