package gui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"stagewright/device/connect"
)

func TestAProgramIsLoadedSteppedAndExported(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.connect(connect.Options{Port: "sim:ps35"})
		u.taps("Tools", "Programs")
		u.sees("Nothing has been loaded from here")
		p := u.page.(*programsPage)

		listing, err := filepath.Abs("../internal/standalone/testdata/format-1.txt")
		if err != nil {
			t.Fatal(err)
		}
		u.taps("Load a listing…")
		u.picks(listing)
		u.sees("replaces the lines 0 to 2", "no copy of that can be kept")
		u.taps("Overwrite")
		u.sees("Loaded 3 lines.", "Lines 0 to 2, loaded from here")

		u.taps("Step")
		u.until("the next line", func() bool { return p.line.Text == "1" })
		p.number.SetText("3")
		p.value.SetText("4711")
		u.taps("Set", "Read")
		u.sees("Flag 3\n4711\nFlag 4\n0")
		u.taps("Start")
		u.sees("STOP ends it")

		exported := filepath.Join(t.TempDir(), "program.txt")
		u.taps("Stop", "Export the copy…")
		u.picks(exported)
		u.sees("Exported to")
		if text, err := os.ReadFile(exported); err != nil || !strings.Contains(string(text), "\n2=F0E0D0C0") {
			t.Errorf("exported %q (%v)", text, err)
		}
	})
}
