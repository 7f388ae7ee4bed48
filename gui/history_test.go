package gui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestTakingAValueOverAndUndoingIt(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.taps("PS 35", "Parameters")
		u.edits("DRICUR", "0,9")
		u.taps("Review…", "Write 1 value")
		u.sees("1 written")

		u.taps("Axis 2", "Compare", "Axis 1")
		u.sees("0.48 A", "0.9 A")
		u.taps("Drive current", "Take the ticked ones into axis 2…", "Write 1 value")
		u.sees("No differences.")

		u.taps("Backups", "Before taking values over")
		u.types("Name", "two alike")
		u.taps("Keep the name")
		u.sees("The name is kept.")
		u.taps("Close", "Undo the last write…", "Write 1 value")
		u.sees("Before an undo", "two alike", "axis 2: DRICUR from 0.9 A to 0.48 A")
		if held, err := u.session.Controller.Read(t.Context(), 2, "DRICUR"); held != 40 || err != nil {
			t.Errorf("axis 2 holds %d (%v)", held, err)
		}

		if _, err := u.session.Controller.Send(t.Context(), "PVEL3=7"); err != nil {
			t.Fatal(err)
		}
		u.taps("Disconnect")
		u.until("the port", u.idle)
		u.taps("PS 35")
		u.sees("differs from how Stagewright left it: axis 3: PVEL")
	})
}

func TestEditingAndConvertingAFileWithoutAController(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		slide, _ := filepath.Abs("../paramset/testdata/ps90-slide.owd")
		converted := filepath.Join(t.TempDir(), "converted.toml")
		u.taps("Open a file…")
		u.picks(slide)
		u.taps("PS 90", "Continue")
		u.sees("1.44 A, 5 mm/s", "Keys that Stagewright doesn't use: BLDCCT")
		editor := u.page.(*documentPage).editor
		editor.search.SetText("PVEL")
		editor.rows[editor.table.Find("PVEL")].field.SetText("2,5")
		u.sees("1 edit is not saved")

		u.taps("Convert…", "PS 30", "Review…")
		u.sees("Limited", "Dropped", "Kept")
		u.taps("Save as…")
		u.picks(converted)
		u.sees("Exported to")
		if text, _ := os.ReadFile(converted); !strings.Contains(string(text), "PVEL = 83886") || !strings.Contains(string(text), "DRICUR = 43") {
			t.Errorf("it holds:\n%s", text)
		}
	})
}

func TestAPWXWarnsOfItsFactorySequenceUntilASetUpIsStored(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.taps("PWX")
		u.sees("TEST")
		u.taps("Backups")
		u.sees("How the PWX keeps its settings")
		u.taps("Store axis 0's set-up…")
		u.sees("the factory's sequence 1", "Sequence 0 holds now")
		u.taps("Store it")
		u.sees("starts with this set-up from now on")
		u.taps("Disconnect")
		u.until("the port", u.idle)
		u.taps("PWX")
		u.sees("Not referenced")
		if u.shows("Axis 0: ") {
			t.Errorf("it still warns:\n%s", wordsOf(u.notice.Container))
		}
	})
}
