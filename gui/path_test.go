package gui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"stagewright/device"
)

func TestSeveralAxesAndAPathInTheWindow(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.taps("PS 30", "Tools", "Several axes")
		together := u.page.(*togetherPage)
		together.rows[0].field.SetText("2mm")
		u.sees("mm needs the axis's stage")
		together.rows[0].field.SetText("2000")
		together.rows[1].field.SetText("-1000")
		u.sees("Axis 1: The motor is off")
		u.taps("Power on")
		u.until("both to be ready", func() bool { return !together.move.Disabled() })
		together.move.Tapped(nil)
		u.sees("2000 counts", "-1000 counts")

		u.taps("Tools", "Path", "Open…")
		folder := t.TempDir()
		source, saved := filepath.Join(folder, "square.csv"), filepath.Join(folder, "saved.csv")
		if err := os.WriteFile(source, []byte("Probe\nx;y\n0;0\n300,0;0\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		u.picks(source)
		u.sees("square.csv", "taken as counts")
		page := u.page.(*pathPage)
		u.taps("Add a row")
		page.editor.lines[2].fields[1].SetText("two")
		u.sees(`Row 3: "two" is not a number`)
		page.editor.lines[2].fields[1].SetText("200")
		page.editor.lines[2].fields[speedCell].SetText("30000")
		u.sees("It cannot run. In row 3, 30000 counts/s takes axis 2 to 30000 counts/s")
		if !page.upload.Disabled() || !page.run.Disabled() {
			t.Error("a refused path can be sent")
		}
		page.editor.lines[2].fields[speedCell].SetText("")

		u.taps("Upload…", "Run")
		u.until("the end of the path", func() bool { return !page.following })
		if x, y := u.session.scopes[1].status, u.session.scopes[2].status; x.Position != 300 || y.Position != 200 || x.State != device.Ready {
			t.Errorf("it ends at %+v and %+v", x, y)
		}
		if series := page.chart.plots[0].Series; len(series) != 2 || len(series[1].Points) < 3 {
			t.Errorf("the chart has %+v", series)
		}

		page.editor.lines[2].fields[1].SetText("250")
		u.taps("Upload…", "Overwrite it")
		u.sees("The table before is kept as table-")
		u.taps("Save…")
		u.picks(saved)
		u.sees("Saved as")
		for _, name := range []string{saved, page.draftFile()} {
			if text, _ := os.ReadFile(name); !strings.Contains(string(text), "line,300,250,,") {
				t.Errorf("%s holds:\n%s", name, text)
			}
		}
	})
}
