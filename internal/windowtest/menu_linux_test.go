package windowtest

import (
	"path/filepath"
	"strings"
	"testing"
)

// seesMenu waits for the menu of that title, or for none.
func (u *user) seesMenu(title string) {
	u.t.Helper()
	u.until("the menu "+title, func(v View) bool { return v.Menu == title })
}

func (u *user) closeMenu() {
	u.t.Helper()
	u.press("F10")
	u.seesMenu("")
}

func TestWithAMenuOpen(t *testing.T) {
	try(t, func(t trial) {
		u := connected(t, endless)
		u.powerOn()
		for name, stop := range map[string]func(){
			"Esc":               func() { u.press("Escape") },
			"the press of STOP": func() { u.point(button("STOP")); u.xdotool("mousedown", "1") },
		} {
			u.run(name+" stops", func() {
				u.ready()
				u.setOff()
				moving := u.bench.now()
				u.click(menu("Help")) // the one nearest to STOP
				u.seesMenu("Help")
				if u.bench.got(moving, "STOP1") {
					u.t.Fatal("the move has ended too early")
				}
				stop()
				u.await("the stage to stand", func() bool { return u.bench.got(moving, "STOP1") && u.bench.stands() })
				u.seesMenu("")
				u.xdotool("mouseup", "1")
			})
		}
		u.run("neither keys nor clicks move the stage", func() {
			u.goTo("Move")
			u.ready()
			stood := u.bench.now()
			u.press("F10", "Prior", "Right", "Right", "Left")
			u.seesMenu("Controller")
			u.click(button(plusIcon)) // which lies under the menu's layer
			u.seesMenu("")
			u.staysAtRest(stood)
		})
	})
}

func TestKeysInATextField(t *testing.T) {
	try(t, func(t trial) {
		const port = "/dev/ttyUSB0, COM3 or tcp://host:port"
		u := newDesktop(t).open()
		holds := func(text string) {
			u.until("the field to hold "+text, func(v View) bool { return v.Focus.Label == port && v.Focus.Text == text })
		}
		u.click(field(port))
		u.press("x", "y")
		holds("xy")
		u.press("ctrl+a", "ctrl+x")
		holds("")
		u.press("ctrl+v", "ctrl+v")
		holds("xyxy")
		u.press("F10")
		u.seesMenu("File")
		u.press("Escape", "z")
		holds("xyxyz")
		u.press("ctrl+o")
		u.sees("A Stagewright parameter set")
		u.press("ctrl+q")
		u.awaitsEnd()
	})
}

// awaitsEnd is exits for a user without a bench.
func (u *user) awaitsEnd() {
	u.t.Helper()
	if !eventually(u.program.hasEnded) || !u.program.ProcessState.Success() {
		u.t.Fatal("the program doesn't end well")
	}
}

func TestTheNextStartHasTheSizeAndTheRecentFile(t *testing.T) {
	try(t, func(t trial) {
		file, err := filepath.Abs("../../assets/example.toml")
		if err != nil {
			t.Fatal(err)
		}
		d := newDesktop(t)
		u := d.open(file)
		u.until("the file", func(v View) bool { return v.Page == "File" })
		rightmost := func(v View) int { return v.Controls[len(v.Controls)-1].X }
		before := rightmost(u.look())
		u.xdotool("windowsize", "--sync", u.window, "800", "500")
		u.until("the new size", func(v View) bool { return rightmost(v) > before })
		u.press("ctrl+q")
		u.awaitsEnd()

		u = d.open()
		u.click(button("example.toml"))
		u.until("the file", func(v View) bool { return v.Page == "File" })
		if geometry := u.xdotool("getwindowgeometry", u.window); !strings.Contains(geometry, "800x500") {
			t.Fatal(geometry)
		}
	})
}
