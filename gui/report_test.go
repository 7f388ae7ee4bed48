package gui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheReportHasTheNoteAndTheStepFromTheTunePage(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.saveReport()
		u.sees("needs a controller")
		u.taps("PS 35", "Axis 3", "Tune", "Power on", "Try these gains", "Yes, move the stage")
		u.sees("samples a second")
		u.taps("Backups", "Set-up report…")
		u.native.Canvas().Focused().(*textArea).SetText("Room <12>")
		u.taps("Choose a file…")
		path := filepath.Join(t.TempDir(), "report.html")
		u.picks(path + ".toml")
		u.sees("end its name in .html")
		u.picks(path)
		u.sees("The report is in")
		page, err := os.ReadFile(path)
		for _, words := range []string{"Room &lt;12&gt;", "FKP=25 FKI=10 FKD=5"} {
			if !strings.Contains(string(page), words) {
				t.Errorf("the report lacks %q: %v", words, err)
			}
		}
	})
}
