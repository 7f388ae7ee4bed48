package gui

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"stagewright/device"
	"stagewright/device/connect"
)

func (u *user) sends(line string) {
	p := u.page.(*terminalPage)
	p.line.SetText(line)
	u.taps("Send")
}

func (u *user) logs(text, meaning string) {
	u.t.Helper()
	view := u.page.(*terminalPage).view
	u.until(text+" in the log", func() bool {
		return slices.ContainsFunc(view.log, func(m connect.Logged) bool { return m.Text == text && strings.Contains(m.Meaning, meaning) })
	})
}

func TestTheTerminalCompletesExplainsAndKeepsTheEditorCurrent(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.taps("PS 35", "Tools", "Terminal")
		p := u.page.(*terminalPage)
		p.line.SetText("dric")
		p.line.TypedKey(&fyne.KeyEvent{Name: fyne.KeyTab})
		u.sees("Drive current")
		u.sends(p.line.Text + "1=50")
		u.sees("Reply: OK")
		u.logs("DRICUR1=50", "Drive current")
		if held := u.session.current().view.Values["DRICUR"]; held != 50 || len(p.view.log) > 2 {
			t.Errorf("the editor has %d, and the log %v", held, p.view.log)
		}
		if p.line.TypedKey(&fyne.KeyEvent{Name: fyne.KeyUp}); p.line.Text != "DRICUR1=50" {
			t.Errorf("the history gives %q", p.line.Text)
		}

		u.sends("resetmb")
		u.sees("A backup is taken first")
		u.taps("Cancel", "All")
		u.logs("?ASTAT", "")
		saved := filepath.Join(t.TempDir(), "log.txt")
		u.taps("Save the log…")
		u.picks(saved)
		u.sees("Saved as")
		if text, _ := os.ReadFile(saved); !strings.Contains(string(text), "> DRICUR1=50<CR>") || strings.Contains(strings.ToUpper(string(text)), "RESETMB") {
			t.Errorf("the log holds:\n%.2000s", text)
		}
	})
}

func TestVelocityModeRunsUntilStopAndARestartReconnects(t *testing.T) {
	asUser(t, func(_ *testing.T, u *user) {
		u.taps("PS 35", "Power on", "Tools", "Functions")
		u.sees("Runs until you press STOP")
		u.types("Speed", "5000")
		u.taps("Start")
		axis := u.session.current()
		u.until("the motion", func() bool { return axis.status.Position > 1000 })
		u.header.stop.MouseDown(nil)
		u.until("rest", func() bool { return u.free() && axis.status.State == device.Ready })

		before, p := u.session, u.page.(*functionsPage)
		u.taps("Controller")
		p.rows[slices.IndexFunc(p.rows, func(r *functionRow) bool { return r.ID == "baud" })].run.Tapped(nil)
		u.taps("Back up and run")
		u.until("a new connection", func() bool { return u.session != before && u.entered() })
		u.taps("Backups")
		u.sees("Before a reset")
	})
}

func TestInputsAreLiveAndOutputsCanBeSet(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.taps("PS 35", "Tools", "Inputs and outputs")
		p := u.page.(*signalsPage)
		signal := func(name string) *signalRow {
			return p.rows[slices.IndexFunc(p.rows, func(r *signalRow) bool { return r.Name == name })]
		}
		if err := u.session.connection.Simulator.SetInput(0, "input3", 5); err != nil {
			t.Fatal(err)
		}
		u.until("input 3", func() bool { return signal("IN3").lit && !signal("IN2").lit })
		signal("OUT2").levels[1].(*tile).Tapped(nil)
		u.until("output 2", func() bool { return signal("OUT2").lit })
		if reply, err := u.session.Controller.Send(t.Context(), "?OUTPUTS"); err != nil || !strings.HasSuffix(reply, "010") {
			t.Errorf("the outputs are %q (%v)", reply, err)
		}
	})
}

func TestATestRunWithANamedPosition(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.taps("PS 35", "Power on")
		u.sees("Powered and ready")
		u.taps("Tools", "Positions and test run")
		u.page.(*positionsPage).name.SetText("start")
		u.taps("Name it", "Move by")
		u.types("Move axis 1 by", "300")
		u.taps("Add to the run", "Repeat")
		u.types("Run the above", "2")
		u.taps("Start")
		u.sees("All 4 done.")
		log := filepath.Join(t.TempDir(), "log")
		u.taps("Save the log…")
		u.picks(log)
		u.sees("Saved as")
		if text, _ := os.ReadFile(log + ".csv"); !strings.Contains(string(text), ",1,2,move 1 by 300 counts,1,300,counts,") || !strings.Contains(string(text), ",2,2,move 1 to start,1,0,") {
			t.Errorf("the log holds:\n%s", text)
		}
	})
}
