package gui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"stagewright/device/sim"
)

// types fills in the field of a figure, or else the one with that placeholder.
func (u *user) types(label, typed string) {
	u.t.Helper()
	var found *entry
	label = translate(label)
	u.until("the field "+label, func() bool {
		seen := false
		walk(u.native.Content(), func(o fyne.CanvasObject) {
			if t, is := o.(*text); is && t.shown() == label {
				seen = true
			} else if e, is := o.(*entry); is && found == nil && (seen || e.PlaceHolder == label) {
				found = e
			}
		})
		return found != nil
	})
	found.SetText(typed)
}

func TestFromTheCatalogToAReferencedAxis(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.taps("PS 35", "Set it up…")
		u.types("Search by name or part number", "ltm60")
		u.sees("depends on what is missing: rated current")
		u.taps("Next")
		u.sees("missing, and needed")
		if !u.page.(*setupPage).next.Disabled() {
			t.Error("it goes on without a current")
		}
		u.types("Rated current", "1,5")
		u.sees("80 % of the rated 1.5 A is 1.2 A")
		u.taps("Next", "Back")
		u.sees("1.188 A")
		u.taps("Next", "Next", "Next", "Keep in my catalog")
		u.sees("is in your catalog")
		u.goesOn()

		u.sees("Ready for the first motion?")
		if err := u.session.connection.Simulator.Plant(1, sim.NoRelease); err != nil || u.session.current().status.Powered {
			t.Fatal(err, u.session.current().status)
		}
		u.taps("Yes, move the stage")
		u.sees("The output-stage release is missing", "JP14")
		_ = u.session.connection.Simulator.Plant(1)
		u.taps("Check again", "Yes, move the stage", "Yes", "Go to Move")
		u.sees("LTM60-25-HSM", "0.0000", "Referenced")
	})
}

func (u *user) goesOn() { u.taps(u.page.(*setupPage).next.Text) }

func TestOwnEntryAndSetUpWithoutAController(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		file := filepath.Join(t.TempDir(), "table.toml")
		u.taps("Catalog", "Type it in…")
		u.types("Name", "Big table")
		u.taps("Stepper")
		u.taps("Rotary")
		for label, typed := range map[string]string{"Gear ratio": "90", "Full steps": "200", "Drive current": "1"} {
			u.types(label, typed)
		}
		u.taps("Keep in my catalog")
		u.sees("Yours", "0.02° a full step")
		u.taps("Set it up", "Next", "Next", "Next", "Save as a file…")
		u.picks(file)
		u.sees("Exported to")
		if text, _ := os.ReadFile(file); !strings.Contains(string(text), "WMSFAKN = 2500") {
			t.Errorf("the file holds:\n%s", text)
		}
	})
}
