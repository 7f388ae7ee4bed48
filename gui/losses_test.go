package gui

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"fyne.io/fyne/v2"

	"stagewright/assets"
	"stagewright/device/connect"
)

// way is something that would lose edits, and the question that must come first.
type way struct {
	question string
	take     func()
}

// declines takes each way and cancels it, after which kept must hold.
func (u *user) declines(kept func() bool, ways ...way) {
	u.t.Helper()
	closed := false
	u.native.SetOnClosed(func() { closed = true })
	for _, w := range ways {
		w.take()
		u.sees(w.question)
		if u.taps("Cancel"); closed || !kept() {
			u.t.Fatalf("they are lost in spite of cancelling %q", w.question)
		}
	}
}

func TestEditsOfAControllerAreNotLostWithoutAQuestion(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.taps("PS 35", "Parameters")
		u.edits("HOLCUR", "0.3")
		kept := func() bool { return u.entered() && u.session.editCount() == 1 }
		u.declines(kept,
			way{"Close and lose", func() { u.chooses("File", "Quit") }},
			way{"Close and lose", func() { u.pressesCtrl(fyne.KeyQ) }},
			way{"Disconnect and lose", func() { u.pressesCtrl(fyne.KeyD) }},
			way{"Discard the edits?", func() { u.taps("Discard") }})

		before := u.session
		u.reconnect(0, func() {})
		if u.until("a new connection", func() bool { return u.session != before && u.writable() }); !kept() {
			t.Error("they are lost with a restart of the controller")
		}
		u.chooses("Controller", "Discard the edits…")
		u.taps("Discard")
		u.sees("No changes")
	})
}

func TestEditsOfAFileAreNotLostWithoutAQuestion(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		file := filepath.Join(t.TempDir(), "mine.toml")
		if err := os.WriteFile(file, []byte(assets.ExampleSet), 0o600); err != nil {
			t.Fatal(err)
		}
		u.openPath(file)
		u.sees("From the PS 35.")
		d := u.document
		d.scopes[1].edits["HOLCUR"] = "0.3 A"
		u.declines(func() bool { return u.document == d && d.unsaved() == 1 },
			way{"Close and lose", func() { u.chooses("File", "Quit") }},
			way{"Lose the edits of mine.toml?", func() { u.drops(exampleSet) }},
			way{"Lose the edits of mine.toml?", func() { u.chooses("File", "mine.toml") }},
			way{"Lose the edits of mine.toml?", func() { u.pressesCtrl(fyne.KeyO); u.picks(file) }})
		u.pressesCtrl(fyne.KeyS)
		u.sees("Exported to")
		if text, _ := os.ReadFile(file); string(text) == assets.ExampleSet || u.document.unsaved() > 0 {
			t.Error("Ctrl+S has not saved the edit")
		}
	})
}

func TestADraftOfAPageIsNotLostWithoutAQuestion(t *testing.T) {
	asUser(t, func(_ *testing.T, u *user) {
		u.connects("PWX")
		p := u.sidebar.goTo(sequencesTab).(*sequencesPage)
		p.editor.SetText("A5 V1")
		u.declines(func() bool { return u.page == p && p.drafts() == 1 },
			way{"Close and lose", u.askToClose},
			way{"Disconnect and lose", func() { u.chooses("Controller", "Disconnect") }},
			way{"Switch the language and lose", func() { u.chooses("View", "Deutsch") }})
	})
}

func TestADraftOfAPanelIsNotLostWithoutAQuestion(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.taps("Catalog", "Type it in…")
		u.types("Name", "Big table")
		p := u.panel
		u.declines(func() bool { return u.panel == p },
			way{"Close and lose", func() { u.askToClose(); u.askToClose() }},
			way{"Connect and lose", func() { u.connect(connect.Options{Port: "sim:ps35"}) }},
			way{"lose what you typed", func() { u.taps("Catalog") }},
			way{"lose what you typed", func() { u.pressesCtrl(fyne.KeyO) }},
			way{"lose what you typed", func() { u.drops(exampleSet) }})
		if u.taps("Catalog", "Lose it"); u.panel != nil || u.sidebar.tab != catalogTab {
			t.Errorf("the window shows:\n%s", wordsOf(u.native.Content()))
		}
	})
}

func TestTypingInTheWizardAPathAndATestRunCountsUntilItIsStored(t *testing.T) {
	asUser(t, func(_ *testing.T, u *user) {
		counts := func(want int) {
			u.until(fmt.Sprint(want, " drafts"), func() bool { return u.unwritten() == want })
		}
		u.connects("PS 35")
		u.taps("Set up", "LTM60-25-HSM", "Next")
		counts(0)
		u.types("Rated current", "1")
		counts(1)
		u.taps("Next", "Next", "Next", "Keep in my catalog")
		counts(0)

		u.taps("Tools", "Positions and test run", "Wait")
		counts(1)
		u.taps("Save…")
		u.picks(filepath.Join(u.home, "run.txt"))
		counts(0)

		cell := u.sidebar.goTo(pathTab).(*pathPage).editor.lines[1].fields[0]
		cell.SetText("half typ")
		counts(1)
		cell.SetText("100")
		counts(0)
	})
}
