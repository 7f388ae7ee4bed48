package windowtest

import (
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// grip is a way to hold a jog. The other hand works the window meanwhile.
type grip struct {
	name          string
	hold, release func(*user)
	use           func(*user, target)
}

var (
	mouse = grip{
		name:    "mouse",
		hold:    func(u *user) { u.point(jogForth); u.xdotool("mousedown", "1") },
		release: func(u *user) { u.xdotool("mouseup", "1") },
		use: func(u *user, t target) {
			if u.tabTo(t); t.kind == Button {
				u.press("space")
			}
		},
	}
	arrowKey = grip{
		name:    "arrow key",
		hold:    func(u *user) { u.xdotool("keydown", "Right") },
		release: func(u *user) { u.xdotool("keyup", "Right") },
		use:     func(u *user, t target) { u.click(t) },
	}
	spaceBar = grip{
		name:    "space bar",
		hold:    func(u *user) { u.tabTo(jogForth); u.xdotool("keydown", "space") },
		release: func(u *user) { u.xdotool("keyup", "space") },
		use:     arrowKey.use,
	}
)

// jog holds a jog, and returns a moment at which it was running.
func (u *user) jog(g grip) mark {
	u.t.Helper()
	u.ready()
	start, from := u.bench.now(), u.bench.Probe(1).Position
	g.hold(u)
	u.await("the jog to set off", func() bool { return u.bench.got(start, "PGO1") && u.bench.Probe(1).Position > from })
	return u.stillJogs(start)
}

// stillJogs fails if the jog has ended since a moment, and returns the present one.
func (u *user) stillJogs(since mark) mark {
	u.t.Helper()
	now := u.bench.now()
	u.await("the jog to go on", func() bool { return len(u.bench.since(now, "PCHANGE1", "PGO1", "STOP1")) > 0 })
	if u.bench.got(since, "STOP1") {
		u.t.Fatal("the jog has ended too early")
	}
	return now
}

// stops waits until the axis has been told to stop, stands, and has its own speed back.
func (u *user) stops(since mark) {
	u.t.Helper()
	u.await("STOP1", func() bool { return u.bench.got(since, "STOP1") })
	u.await("the stage to stand", u.bench.stands)
	u.await("the speed to be put back", func() bool { return u.bench.got(since, "PVEL1="+factorySpeed) })
}

const factorySpeed = "335544"

// staysAtRest watches two polls of a connected window.
func (u *user) staysAtRest(since mark) {
	u.t.Helper()
	now := u.bench.now()
	u.await("two polls", func() bool { return len(u.bench.since(now, "?ASTAT")) >= 3 }) // the first may end the motion
	if moves := u.bench.since(since, "PGO", "PCHANGE", "VGO"); len(moves) > 0 || !u.bench.stands() {
		u.t.Fatalf("it has set off again: %q", moves)
	}
}

// ending is something that must end a jog which is still held.
type ending struct {
	name  string
	grips []grip
	cause func(*user, grip)
	undo  func(*user) // leads back to the Move page; may be nil
}

var endings = []ending{
	{"release", []grip{mouse, arrowKey, spaceBar}, func(u *user, g grip) { g.release(u) }, nil},
	{"release outside the button", []grip{mouse}, func(u *user, g grip) { u.point(button("Mode…")); g.release(u) }, nil},
	{"release outside the window", []grip{mouse}, func(u *user, g grip) { u.xdotool("mousemove", "1279", "719"); g.release(u) }, nil},
	{"release on another button", []grip{arrowKey}, func(u *user, g grip) { u.tabTo(button("Disconnect")); g.release(u) }, nil},
	{"release on the slider", []grip{arrowKey}, func(u *user, g grip) { u.tabTo(target{kind: Slider}); g.release(u) }, nil},
	{"Tab", []grip{spaceBar}, func(u *user, _ grip) { u.press("shift+Tab") }, nil},
	{"Esc", []grip{mouse, arrowKey}, func(u *user, _ grip) { u.press("Escape") }, nil},
	{"STOP", []grip{arrowKey}, func(u *user, _ grip) { u.point(button("STOP")); u.xdotool("mousedown", "1") }, func(u *user) { u.xdotool("mouseup", "1") }},
	{"another page", []grip{mouse, arrowKey}, func(u *user, g grip) {
		g.use(u, sidebar("Backups"))
		u.until("the page", func(v View) bool { return v.Page == "Backups" })
	}, nil},
	{"another axis", []grip{mouse, arrowKey}, func(u *user, g grip) {
		g.use(u, sidebar("Axis 2"))
		u.until("the axis", func(v View) bool { return v.Controls[sidebar("Axis 2").in(v)].Selected })
	}, func(u *user) { u.click(sidebar("Axis 1")) }},
	{"a text field", []grip{mouse, arrowKey}, func(u *user, g grip) { g.use(u, field("Position")) }, nil},
	{"a panel", []grip{mouse, arrowKey}, func(u *user, g grip) {
		g.use(u, button("Mode…"))
		u.until("the panel", func(v View) bool { return v.Covered })
	}, nil},
	{"F10", []grip{mouse, arrowKey, spaceBar}, func(u *user, _ grip) { u.press("F10"); u.seesMenu("File") }, (*user).closeMenu},
	{"a click on a menu", []grip{arrowKey}, func(u *user, _ grip) { u.click(menu("View")); u.seesMenu("View") }, (*user).closeMenu},
	{"a shortcut", []grip{mouse, arrowKey}, func(u *user, _ grip) {
		u.press("ctrl+3")
		u.until("the page", func(v View) bool { return v.Page == "Parameters" })
	}, nil},
}

func TestAHeldJogEndsOn(t *testing.T) {
	try(t, func(t trial) {
		u := connected(t, endless)
		u.powerOn()
		for _, e := range endings {
			for _, g := range e.grips {
				u.run(e.name+"/"+g.name, func() {
					running := u.jog(g)
					e.cause(u, g)
					u.stops(running)
					u.staysAtRest(u.bench.now())
					if g.release(u); e.undo != nil {
						e.undo(u)
					}
					u.goTo("Move")
				})
			}
		}
	})
}

func TestAHeldJogEndsWhenAnotherWindowTakesTheFocus(t *testing.T) {
	try(t, func(t trial) {
		u := connected(t, endless)
		u.powerOn()
		other := u.open()
		u.xdotool("windowmove", "--sync", other.window, "640", "360") // clear of the first, so that the pointer stays on its button
		u.xdotool("windowmove", u.window, "0", "0")
		for _, g := range []grip{mouse, arrowKey, spaceBar} {
			u.run(g.name, func() {
				u.xdotool("windowactivate", "--sync", u.window)
				running := u.jog(g)
				u.xdotool("windowactivate", "--sync", other.window)
				u.stops(running)
				stood := u.bench.now()
				g.release(u)
				u.xdotool("windowactivate", "--sync", u.window)
				u.staysAtRest(stood)
			})
		}
	})
}

func TestAHeldJogEndsOnDisconnecting(t *testing.T) {
	try(t, func(t trial) {
		u := connected(t, endless)
		u.powerOn()
		for _, g := range []grip{mouse, arrowKey} {
			u.run(g.name, func() {
				running := u.jog(g)
				g.use(u, button("Disconnect"))
				u.stops(running)
				stood := u.bench.now()
				g.release(u)
				u.until("the port to be free", func(v View) bool { return button("Connect").in(v) >= 0 })
				u.connect()
				u.staysAtRest(stood)
			})
		}
	})
}

// exits waits for the program's end. The bench has got all its commands by then, since each was answered.
func (u *user) exits() {
	u.t.Helper()
	u.await("the program to end", u.program.hasEnded)
	if !u.program.ProcessState.Success() {
		u.t.Fatal("it ends with", u.program.ProcessState)
	}
}

func (u *user) signal(s syscall.Signal) {
	if err := u.program.Process.Signal(s); err != nil {
		u.t.Fatal(err)
	}
}

// reopen starts the program again, on the same bench and data folder.
func (u *user) reopen() {
	b := u.bench
	*u = *u.open()
	u.bench = b
	u.connect()
}

func closing(u *user)     { u.press("alt+F4") }
func terminating(u *user) { u.signal(syscall.SIGTERM) }

func TestAHeldJogEndsWithTheProgram(t *testing.T) {
	t.Parallel()
	for name, end := range map[string]func(*user){"closing": closing, "SIGTERM": terminating} {
		for _, g := range []grip{mouse, arrowKey} {
			t.Run(name+"/"+g.name, func(t *testing.T) {
				try(t, func(t trial) {
					u := connected(t, endless)
					u.powerOn()
					running := u.jog(g)
					end(u)
					u.exits()
					u.stops(running)
				})
			})
		}
	}
}

// setOff starts a move that, unlike a jog, would run on for an hour by itself.
func (u *user) setOff() {
	u.t.Helper()
	u.enter("Position", "72000000")
	u.await("the move", func() bool { return !u.bench.stands() })
}

func TestAMoveEndsWithTheProgram(t *testing.T) {
	t.Parallel()
	ends := map[string]func(*user){"closing": closing, "SIGTERM": terminating, "SIGHUP": func(u *user) { u.signal(syscall.SIGHUP) }}
	for name, end := range ends {
		t.Run(name, func(t *testing.T) {
			if name == "SIGHUP" && signal.Ignored(syscall.SIGHUP) {
				t.Skip("under nohup, the program ignores it too")
			}
			try(t, func(t trial) {
				u := connected(t, endless)
				u.powerOn()
				u.setOff()
				end(u)
				u.exits()
				if !u.bench.stands() {
					t.Fatal("the program has left the move running")
				}
			})
		})
	}
}

func TestAHeldJogRunsOutAfterSIGKILL(t *testing.T) {
	try(t, func(t trial) {
		u := connected(t, endless)
		u.powerOn()
		for _, g := range []grip{mouse, arrowKey} {
			running := u.jog(g)
			u.signal(syscall.SIGKILL)
			u.await("the program to end", u.program.hasEnded)
			killedAt := u.bench.Probe(1).Position
			u.await("the stage to stand", u.bench.stands)
			// The jog runs at half of 20,000 counts/s, and a second of that is the promise.
			if way := u.bench.Probe(1).Position - killedAt; way > 10_000 {
				t.Fatalf("%s: it has run on for %.0f counts", g.name, way)
			}
			stood := u.bench.now()
			g.release(u)
			u.reopen()
			u.sees("A motion was cut off the last time")
			if speeds := u.bench.since(running, "PVEL1="); !slices.Equal(speeds, []string{"PVEL1=" + factorySpeed}) {
				t.Fatalf("%s: the speed isn't put back: %s", g.name, strings.Join(speeds, " "))
			}
			u.staysAtRest(stood)
		}
	})
}
