package gui

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/storage"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/theme"
)

// restarts ends the program as Run does, and starts it again on the same data folder.
func (u *user) restarts() {
	u.t.Helper()
	if err := errors.Join(u.shutDown(), u.keepSize()); err != nil {
		u.t.Fatal(err)
	}
	setLanguage("en")
	u.window = newWindow(test.NewTempApp(u.t), u.home, u.onUIThread)
}

func (u *user) drops(paths ...string) {
	var items []fyne.URI
	for _, path := range paths {
		absolute, _ := filepath.Abs(path)
		items = append(items, storage.NewFileURI(absolute))
	}
	u.dropped(fyne.Position{}, items)
}

const exampleSet = "../assets/example.toml"

func TestTheNextStartRemembersButDoesNotConnect(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		t.Cleanup(func() { setLanguage("en") })
		u.drops(exampleSet)
		u.sees("From the PS 35.")
		u.sidebar.goTo(connectTab)
		u.connects("PS 30")
		u.chooses("View", "Dark")
		u.chooses("View", "Deutsch")
		u.native.Resize(fyne.NewSize(1500, 900))

		u.restarts()
		u.sees("Nicht verbunden")
		red, _, _, _ := fyne.CurrentApp().Settings().Theme().Color(theme.ColorNameBackground, theme.VariantLight).RGBA()
		if size := u.native.Canvas().Size(); size != fyne.NewSize(1500, 900) || red>>8 != 0x14 || u.connectPage.port.Text != "sim:ps30" || u.task != nil {
			t.Errorf("the size is %v, the ground's red %#x, the port %q, and the task %v", size, red>>8, u.connectPage.port.Text, u.task)
		}
		u.taps("example.toml")
		u.sees("Von der PS 35.")
		u.chooses("Steuerung", "Mit sim:ps30 verbinden")
		u.sees("PS 30, simuliert")
		u.chooses("Datei", "Diese Liste leeren")

		if u.restarts(); u.shows("example.toml") {
			t.Error("the list of recent files is back")
		}
	})
}

func TestSettingsOfANewerVersionAreReportedAndKept(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		path, newer := filepath.Join(u.home, "settings.toml"), "format = 2\n"
		if err := os.WriteFile(path, []byte(newer), 0o600); err != nil {
			t.Fatal(err)
		}
		u.restarts()
		u.sees("use a newer Stagewright", "are not kept until")
		u.connects("PS 35")
		u.native.Resize(fyne.NewSize(1500, 900))
		u.restarts()
		if text, _ := os.ReadFile(path); string(text) != newer {
			t.Errorf("the file has become:\n%s", text)
		}
	})
}

func TestWhatCannotBeOpenedIsExplainedAndNotRemembered(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.drops(exampleSet, exampleSet)
		u.sees("Drop one file at a time.")
		u.openPath(filepath.Join(u.home, "gone.toml"))
		u.sees("check the name and the folder")
		if len(u.remembered.Recent) > 0 || u.document != nil {
			t.Errorf("it remembers %q, and shows %v", u.remembered.Recent, u.document)
		}
	})
}

func TestALanguageSwitchKeepsTheConnectionAndTheEdits(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		t.Cleanup(func() { setLanguage("en") })
		u.taps("PS 35", "Tools", "Positions and test run", "Wait", "Parameters")
		u.edits("HOLCUR", "0.3")
		before := u.session
		u.chooses("View", "Deutsch")
		if words := wordsOf(u.native.Content()); strings.Contains(words, "Parameters") || u.header.disconnect.Text == "Disconnect" || u.sidebar.tab != parametersTab {
			t.Errorf("the window shows:\n%s", words)
		}
		u.chooses("Ansicht", "English")
		if u.session != before || len(u.session.run.steps) != 1 {
			t.Errorf("the session is %p and was %p, and the test run has %v", u.session, before, u.session.run.steps)
		}
		u.taps("Review…", "Write 1 value")
		u.sees("1 written")
	})
}

func TestGermanNumbersStayOnTheScreen(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.startTour("de", "numbers")
		u.taps("PS 35", "Parameters")
		u.edits("DRICUR", "1.188")
		u.sees("Die Zahl kann 1,188 oder 1188 bedeuten")
		u.edits("DRICUR", "1,188") // 99 % of 1.2 A
		u.taps("Review…", "Write 1 value")
		u.sees("1 written, not saved to FRAM")
		page := u.page.(*parametersPage)
		if shown := page.rows[page.table.Find("DRICUR")].field.Text; shown != "1,188" {
			t.Errorf("the field shows %q", shown)
		}
		file := filepath.Join(u.home, "set.toml")
		u.taps("Backups", "Everything…")
		u.picks(file)
		u.sees("Exportiert nach")
		if text, _ := os.ReadFile(file); !strings.Contains(string(text), "DRICUR = 99") || !strings.Contains(string(text), "1.188 A") || strings.Contains(string(text), "1,188") {
			t.Errorf("the file holds:\n%s", text)
		}
	})
}
