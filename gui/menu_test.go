package gui

import (
	"context"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"stagewright/device"
)

// presses routes keys as the desktop driver does.
func (u *user) presses(keys ...fyne.KeyName) {
	canvas := u.native.Canvas()
	for _, key := range keys {
		event := &fyne.KeyEvent{Name: key}
		if focused, is := canvas.Focused().(desktop.Keyable); is {
			focused.KeyDown(event)
		} else {
			u.keyDown(event)
		}
		if tabbable, is := canvas.Focused().(fyne.Tabbable); key == fyne.KeyTab && (!is || !tabbable.AcceptsTab()) {
			canvas.FocusNext()
		} else if focused := canvas.Focused(); focused != nil {
			focused.TypedKey(event)
		}
	}
}

func (u *user) pressesCtrl(key fyne.KeyName) {
	receiver, is := u.native.Canvas().Focused().(fyne.Shortcutable)
	if !is {
		receiver = u.native.Canvas().(fyne.Shortcutable)
	}
	receiver.TypedShortcut(&desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault})
}

func (u *user) opensMenu(title string) {
	u.menuBar.titles[slices.IndexFunc(u.menuBar.titles, func(t *menuTitle) bool { return t.Text == title })].Tapped(nil)
}

// offers returns the line of the open menu that can be chosen under that label, or nil.
func (u *user) offers(label string) *tile {
	for _, row := range u.menuBar.rows {
		if row != nil && row.label.shown() == label {
			return row
		}
	}
	return nil
}

func (u *user) chooses(title, label string) {
	u.t.Helper()
	u.opensMenu(title)
	u.until(label, func() bool { return u.offers(label) != nil })
	u.offers(label).Tapped(nil)
}

func (u *user) connects(model string) {
	u.t.Helper()
	u.taps(model)
	u.until("the connection", u.writable)
}

func TestTheMenusWorkByKeysAndSkipWhatIsDisabled(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.presses(fyne.KeyF10, fyne.KeyDown)
		if marked := u.menuBar.commands[u.menuBar.marked].label; marked != "Quit" || !u.shows("Import into the controller…") || !u.shows("Ctrl+I") {
			t.Errorf("%q follows Open in:\n%s", marked, wordsOf(u.menuBar.layer))
		}
		u.presses(fyne.KeyLeft, fyne.KeyUp, fyne.KeyReturn)
		u.sees("MIT licence", "only on simulators", "not affiliated", u.home)
		if u.menuBar.isOpen() {
			t.Error("the menu stays open")
		}
		u.presses(fyne.KeyF1)
		u.sees("Jogs while held", "Ctrl+K")
	})
}

func TestAnOpenMenuFollowsTheStateAndYieldsToAStop(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.taps("PS 35", "Power on")
		controls, axis := u.page.(*movePage).controls, u.session.current()
		for name, stop := range map[string]func(){
			"Esc":  func() { u.presses(fyne.KeyEscape) },
			"STOP": func() { u.header.stop.MouseDown(nil) },
			"item": func() { u.chooses("Controller", "Stop all axes") },
		} {
			u.until("rest", controls.canMove)
			target := axis.status.Position + 300_000
			u.act(func(ctx context.Context, axis device.Axis, watch func(device.Progress)) error {
				return u.session.Controller.MoveTo(ctx, axis, target, watch)
			}, nil)
			u.until("the move", func() bool { return axis.status.State == device.Moving })
			if u.opensMenu("View"); u.offers("Deutsch") != nil {
				t.Error("the language can be switched during a move")
			}
			if stop(); u.menuBar.isOpen() {
				t.Errorf("%s leaves the menu open", name)
			}
			u.opensMenu("View")
			u.until("the language to be offered", func() bool { return u.offers("Deutsch") != nil })
			if u.menuBar.close(); axis.status.Position > target-100_000 {
				t.Errorf("after %s it has gone on to %d of %d", name, axis.status.Position, target)
			}
		}
	})
}

func TestOpeningAMenuEndsAHeldJog(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.taps("PS 35", "Power on")
		u.until("rest", u.page.(*movePage).controls.canMove)
		if u.presses(fyne.KeyRight); u.session.jog == nil {
			t.Fatal("the key doesn't jog")
		}
		if u.presses(fyne.KeyF10, fyne.KeyRight); u.session.jog != nil {
			t.Error("it jogs under the menu")
		}
	})
}

func TestNoCommandStartsAMotionOrSharesAKey(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.taps("PS 35", "Power on")
		u.until("rest", u.page.(*movePage).controls.canMove)
		taken := map[fyne.KeyName]string{"A": "a field", "C": "a field", "V": "a field", "X": "a field", "Y": "a field", "Z": "a field"}
		for _, m := range u.menus() {
			for _, c := range m.commands() {
				if c.ctrl == "" {
					continue
				}
				if other, is := taken[c.ctrl]; is || len(c.ctrl) != 1 { // a longer name may be a key that jogs
					t.Errorf("%q has the key %s, as %q has", c.label, c.ctrl, other)
				}
				if taken[c.ctrl] = c.label; c.ctrl == fyne.KeyQ || c.ctrl == fyne.KeyD {
					continue
				}
				u.sidebar.goTo(moveTab)
				if u.pressesCtrl(c.ctrl); len(u.session.motions) > 0 {
					t.Errorf("%q moves an axis", c.label)
				}
				u.until("rest", u.idle)
			}
		}
	})
}

func TestShortcutsWorkFromATextFieldWhichKeepsItsOwn(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		port := u.connectPage.port
		port.SetText("COM7")
		u.native.Canvas().Focus(port)
		if port.TypedShortcut(&fyne.ShortcutSelectAll{}); port.SelectedText() != "COM7" {
			t.Errorf("Ctrl+A selects %q", port.SelectedText())
		}
		if u.presses(fyne.KeyF10, fyne.KeyEscape); u.native.Canvas().Focused() != port {
			t.Error("the menu doesn't give the focus back")
		}
		if u.pressesCtrl(fyne.KeyI); u.panel != nil {
			t.Error("it imports without a controller")
		}
		u.pressesCtrl(fyne.KeyO)
		u.sees("A Stagewright parameter set")
	})
}
