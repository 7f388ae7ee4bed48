package gui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"stagewright/device/connect"
)

func (u *user) switches() *switchesPage { return u.page.(*switchesPage) }

// flips clicks the switch of a bank that has this place, from 1.
func (u *user) flips(bank string, place int) {
	drawing := u.switches().drawing
	for _, spot := range drawing.picture.Spots {
		if spot.Part == bank {
			if place--; place == 0 {
				drawing.Tapped(&fyne.PointEvent{Position: fyne.NewPos(spot.X+spot.W/2, spot.Y+spot.H/2)})
				return
			}
		}
	}
	u.t.Fatalf("no such switch is drawn on %s", bank)
}

func (u *user) hasBank(name, want string) {
	u.t.Helper()
	p := u.switches()
	if got := p.states[p.board].Banks()[name]; got != want {
		u.t.Errorf("%s is %s, want %s", name, got, want)
	}
}

func TestSwitchesWorkInBothDirectionsWithoutAController(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.taps("Switches", "SMS 60", "19200")
		u.hasBank("SW2", "00100111")
		u.flips("SW1", 1)
		if address := u.switches().controls[2].field.Text; address != "25" {
			t.Errorf("the address reads %s, want 16 + 9", address)
		}
		u.flips("SW1", 8)
		u.sees("SW1 switch 8 must always be ON.", "mains plug")
		u.taps("Reset")
		u.hasBank("SW1", "01001001")

		u.taps("PWX")
		current := u.switches().controls[0].field
		current.SetText("1.44")
		u.hasBank("SW2", "00010101")
		u.sees("rounded down to 1.4375 A")
		current.OnSubmitted(current.Text)
		current.SetText("3")
		current.SetText("35")
		u.sees("3.5 A at most")
		u.hasBank("SW2", "00010101")
		u.taps("PM-90")
		if current.Text != "0.5 A" || u.shows("at most") {
			t.Errorf("after choosing a motor the field holds %q", current.Text)
		}

		path := filepath.Join(t.TempDir(), "pwx.svg")
		u.taps("Export SVG…")
		u.picks(path)
		u.sees("Exported to")
		if data, err := os.ReadFile(path); err != nil || !strings.Contains(string(data), ">0.5 A<") {
			t.Errorf("the export lacks the current: %v", err)
		}
	})
}

func TestSwitchesAreComparedWithTheController(t *testing.T) {
	asUser(t, func(_ *testing.T, u *user) {
		u.connect(connect.Options{Port: "sim:mx4q"})
		u.until("the connection", u.entered)
		u.taps("Tools", "Switches")
		u.sees("set as drawn")
		u.flips("S", 2)
		u.sees("S2 is OFF and should be ON.")
		u.taps("Show as it is")
		u.sees("set as drawn")
	})
}

func TestBoardPictureIsCompact(t *testing.T) {
	newUser(t) // for its theme
	for model, want := range map[string]string{"sms60": "1.15 A", "pwx": "1.4375 A"} {
		picture, err := boardPicture(model, map[string]string{"current": "1.44"})
		if err != nil {
			t.Fatal(err)
		}
		picture.Resize(fyne.NewSize(480, 200))
		if size, words := picture.MinSize(), wordsOf(picture); size.Width > 480 || size.Height > 200 || !strings.Contains(words, want) || !strings.Contains(words, "plug") {
			t.Errorf("%s needs %v and says:\n%s", model, size, words)
		}
	}
	if _, err := boardPicture("pwx", map[string]string{"current": "4"}); err == nil {
		t.Error("4 A is drawn")
	}
}
