package gui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"stagewright/device"
)

func TestMainJobInTheWindow(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		slide, _ := filepath.Abs("../paramset/testdata/ps90-slide.owd")
		backup := filepath.Join(t.TempDir(), "backup.toml")

		u.taps("PS 35", "Import a file…")
		u.picks(slide)
		u.taps("PS 90", "Continue", "Review…")
		u.sees("1.419 A, 5 mm/s, 100 mm/s²", "doesn't have these keys of the file: BLDCCT")
		u.taps("Write and save to FRAM", "Power on", "Reference")
		u.sees("Referenced")
		u.page.(*movePage).controls.target.SetText("1,5")
		u.taps("Go")
		u.sees("1.5000 mm", "Powered and ready")

		u.taps("Backups", "Axis 1…")
		u.picks(backup)
		u.sees("Exported to")
		if text, _ := os.ReadFile(backup); !strings.Contains(string(text), "DRICUR = 43") {
			t.Errorf("the export holds:\n%s", text)
		}

		u.taps("Parameters")
		u.edits("HOLCUR", "0,2")
		u.sees("raw 6 %", "Edited", "1 edited, not written")
		u.taps("Review…", "Write 1 value")
		u.sees("Written", "1 written, not saved to FRAM")
		u.taps("Save to FRAM…", "Save to FRAM")
		u.until("the saved mark", func() bool { return !u.shows("Written") && u.shows("Saved axis 1 to FRAM") })

		u.taps("Backups", "Import a file…")
		u.picks(backup)
		u.taps("Review…", "Write 1 value", "Parameters")
		u.sees("raw 14 %")
	})
}

func TestEditorFollowsTheMotorTypeAndWritesNothingByItself(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.taps("PS 30", "Parameters")
		if !u.shows("Drive current") || u.shows("Servo loop") {
			t.Errorf("a stepper shows:\n%s", wordsOf(u.native.Content()))
		}
		u.taps("DC servo")
		if u.shows("Drive current") || !u.shows("Servo loop") || !u.shows("doesn't use them: DRICUR, HOLCUR, MCSTP") {
			t.Errorf("a DC motor shows:\n%s", wordsOf(u.native.Content()))
		}
		u.taps("Stepper", "Brake")
		u.sees("HBCH  ·  optional", "No changes")

		u.taps("Motor")
		u.edits("DRICUR", "2.5")
		u.sees("the output stage carries 0 to 1.8 A")
		u.edits("DRICUR", "0.48") // as it was shown
		u.sees("No changes")
		u.edits("DRICUR", "1")
		if held, err := u.session.Controller.Read(t.Context(), 1, "DRICUR"); held != 40 || err != nil {
			t.Errorf("the controller holds %d (%v)", held, err)
		}
		u.taps("Disconnect")
		u.sees("1 edit has not been written")
	})
}

func TestWhatEndsAHeldJog(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.taps("PS 35", "Power on")
		controls, axis := u.page.(*movePage).controls, u.session.current()
		escape := &fyne.KeyEvent{Name: fyne.KeyEscape}
		for name, end := range map[string]func(){
			"the release":           func() { controls.forth.MouseUp(nil) },
			"leaving the button":    controls.forth.MouseOut,
			"losing the focus":      controls.forth.FocusLost,
			"a text field":          func() { u.native.Canvas().Focus(controls.target) },
			"another page":          func() { u.taps("Backups", "Move") },
			"Esc in a text field":   func() { controls.target.KeyDown(escape) },
			"the press of the STOP": func() { u.header.stop.MouseDown(nil) },
		} {
			u.until("rest", controls.canMove)
			controls.forth.MouseDown(&desktop.MouseEvent{Button: desktop.MouseButtonPrimary})
			u.until("the jog", func() bool { return axis.status.State == device.Moving })
			end()
			u.until("the jog to end on "+name, controls.canMove)
			if u.notice.Visible() || axis.status.Position > 500_000 {
				t.Errorf("%s: at %d:\n%s", name, axis.status.Position, wordsOf(u.notice.Container))
			}
			controls.forth.MouseUp(nil)
		}
	})
}

func TestAMissingPortIsExplained(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.connectPage.port.SetText(filepath.Join(t.TempDir(), "none"))
		u.taps("Connect")
		u.sees("does not exist; check that the controller is plugged in")
	})
}
