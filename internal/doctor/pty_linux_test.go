package doctor

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"

	"stagewright/device/connect"
	"stagewright/device/sim"
	"stagewright/internal/childtest"
)

// serve puts a simulated PS 35 on a pseudo-terminal that is linked at that path.
func (c *tree) serve(link string) {
	simulator, err := sim.New("ps35", sim.Options{})
	c.must(err)
	ctx, cancel := context.WithCancel(c.t.Context())
	ready, served := make(chan struct{}), make(chan error, 1)
	go func() { served <- simulator.ServePTY(ctx, link, func() { close(ready) }) }()
	select {
	case <-ready:
		c.t.Cleanup(func() { cancel(); c.must(<-served) })
	case err := <-served:
		cancel()
		c.t.Fatal(err)
	}
}

// watch returns what tells whether anyone has opened the file since it was last asked.
func (c *tree) watch(path string) (opened func() bool) {
	events, err := unix.InotifyInit1(unix.IN_NONBLOCK | unix.IN_CLOEXEC)
	c.must(err)
	c.t.Cleanup(func() { _ = unix.Close(events) })
	_, err = unix.InotifyAddWatch(events, path, unix.IN_OPEN)
	c.must(err)
	return func() bool {
		n, _ := unix.Read(events, make([]byte, 4096))
		return n > 0
	}
}

func (c *tree) pty() (name string) {
	far, near, err := pty.Open()
	c.must(err)
	c.t.Cleanup(func() { _, _ = far.Close(), near.Close() })
	return near.Name()
}

func TestOnlyTheNamedPortIsOpenedAndOnlyToTryIt(t *testing.T) {
	c := newTree(t)
	c.permits = permits
	c.process(2, "ModemManager")
	named, unnamed := c.path("dev/ttyUSB1"), c.path("dev/ttyUSB2")
	c.adapter("1-3", "ttyUSB1")
	c.adapter("1-4", "ttyUSB2")
	c.serve(named)
	c.serve(unnamed)
	namedOpened, unnamedOpened := c.watch(named), c.watch(unnamed)

	c.examine("")
	report := c.examine(named)
	if len(report.Ports) != 3 || namedOpened() || unnamedOpened() {
		t.Fatalf("examining has opened a port, or missed one: %+v", report.Ports)
	}
	trial, err := report.Try(t.Context(), connect.Options{Port: named, Home: t.TempDir()})
	if err != nil || !trial.Answered || trial.Model != "ps35" || trial.Baud != 9600 {
		t.Fatalf("got %+v, %v", trial, err)
	}
	if !namedOpened() || unnamedOpened() {
		t.Error("trying must open the named port, and no other")
	}

	c.process(5_000_000, "python3", resolved(named))
	trial, err = c.examine(named).Try(t.Context(), connect.Options{Port: named, Home: t.TempDir()})
	if err != nil || trial.Findings[0].Code != "not-tried" || namedOpened() {
		t.Errorf("a port that another program holds: got %+v, %v", trial, err)
	}
}

func TestASilentPortIsToldFromOneThatDoesNotOpen(t *testing.T) {
	c := newTree(t)
	for port, want := range map[string][]string{c.pty(): {"opened", "no-answer"}, c.path("none"): {"failed"}} {
		trial, err := c.examine(port).Try(t.Context(), connect.Options{Port: port, Baud: 115200, Home: t.TempDir()})
		if err != nil || trial.Answered || !slices.EqualFunc(trial.Findings, want, func(f Finding, code string) bool { return f.Code == code }) {
			t.Errorf("%s: got %+v, %v", port, trial, err)
		}
	}
}

func TestARealHolderIsSeenButNotThePseudoTerminalsFarEnd(t *testing.T) {
	if args := childtest.Arguments(); args != nil {
		if _, err := unix.Open(args[0], unix.O_RDWR|unix.O_NOCTTY, 0); err != nil {
			t.Fatal(err)
		}
		childtest.Pause()
		return
	}
	c := newTree(t)
	port := c.pty()
	holders := func() []Holder {
		ports := Examine(port).Ports
		return ports[len(ports)-1].Holders
	}
	if got := holders(); len(got) != 0 {
		t.Errorf("nobody holds it yet, got %v", got)
	}
	childtest.Start(t, port).Paused()
	if got := holders(); len(got) != 1 || got[0].PID == os.Getpid() || !strings.HasPrefix(got[0].Program, "doctor") {
		t.Errorf("got %v", got)
	}
}

// Root may open all and sees all, so a child gives that up.
func TestAPlainUserIsRefusedAndSeesAnothersLock(t *testing.T) {
	const nobody, portGroup = 65534, 4242
	if args := childtest.Arguments(); args != nil {
		var groups []int
		if args[1] == "member" {
			groups = []int{portGroup}
		}
		if err := errors.Join(syscall.Setgroups(groups), syscall.Setgid(nobody), syscall.Setuid(nobody)); err != nil {
			t.Fatal(err)
		}
		report := Examine(args[0])
		report.Ports = report.Ports[len(report.Ports)-1:]
		if codes, text := summary(report); !strings.HasSuffix(codes, args[2]) {
			t.Errorf("got %s:\n%s", codes, text)
		}
		return
	}
	if os.Geteuid() != 0 {
		t.Skip("only root can become another user")
	}
	c := newTree(t)
	port := c.pty()
	c.must(errors.Join(os.Chown(port, 0, portGroup), os.Chmod(port, 0o660)))
	childtest.Start(t, port, "outsider", "note:holders-unseen problem:not-in-group").Wait()
	childtest.Start(t, port, "member", "note:holders-unseen ok:permitted").Wait()

	locked, err := os.OpenFile(port, os.O_RDWR|unix.O_NOCTTY, 0)
	c.must(err)
	defer func() { _ = locked.Close() }()
	c.must(unix.Flock(int(locked.Fd()), unix.LOCK_EX))
	childtest.Start(t, port, "member", "note:holders-unseen ok:permitted problem:held").Wait()
}
