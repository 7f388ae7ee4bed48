package gui

import (
	"context"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/device/sim"
)

// plug serves a simulator on a new pseudo-terminal behind link, and returns what pulls it out.
func plug(t *testing.T, simulator *sim.Controller, link string) (pull func()) {
	ctx, cancel := context.WithCancel(context.Background())
	ready, ended := make(chan struct{}), make(chan error, 1)
	go func() { ended <- simulator.ServePTY(ctx, link, func() { close(ready) }) }()
	select {
	case <-ready:
	case err := <-ended:
		cancel()
		t.Fatal(err)
	}
	pull = sync.OnceFunc(func() { cancel(); t.Log("the simulator has ended:", <-ended) })
	t.Cleanup(pull)
	return pull
}

// recorded is a quick simulator that notes all but queries.
type recorded struct {
	*sim.Controller
	mutex    sync.Mutex
	commands []string
}

func newRecorded(t *testing.T, model string) *recorded {
	r := &recorded{}
	var err error
	r.Controller, err = sim.New(model, sim.Options{CommandTime: time.Millisecond, Setup: []string{"INIT1"}, OnCommand: func(line string) {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		if line = strings.TrimSpace(line); !strings.HasPrefix(line, "?") && line != "qq" && line != "" {
			r.commands = append(r.commands, line)
		}
	}})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func (r *recorded) taken() []string {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	commands := r.commands
	r.commands = nil
	return commands
}

// This runs in real time, since a pseudo-terminal knows no other.
func TestALostControllerIsFoundAgainWithTheEditsAndWithoutItsMotion(t *testing.T) {
	u, link := newUser(t), filepath.Join(t.TempDir(), "port")
	ours, other := newRecorded(t, "ps35"), newRecorded(t, "ps30")
	pull := plug(t, ours.Controller, link)
	u.connect(connect.Options{Port: link})
	u.taps("Parameters")
	u.edits("DRICUR", "0,9")
	u.taps("Tools", "Functions")
	u.types("Speed", "2000")
	u.taps("Start")
	u.until("the motion", func() bool { return u.session.current().status.Position > 100 })

	pull()
	u.sees("Stale", "out of date", "1 edited, not written")
	other.taken()
	pull = plug(t, other.Controller, link)
	u.sees("Another controller answers", "PS 30")
	pull()
	if commands := other.taken(); len(commands) > 0 {
		t.Errorf("the other controller got %q", commands)
	}

	ours.taken()
	plug(t, ours.Controller, link)
	u.sees("Connected again", "has been stopped", "1 edited, not written")
	commands := ours.taken()
	if status := u.session.current().status; status.State != device.Ready || commands[0] != "STOP1" || slices.Contains(commands, "VGO1") {
		t.Errorf("%+v after %q", status, commands)
	}
	u.taps("Review…", "Write 1 value")
	u.sees("1 value was written")
}
