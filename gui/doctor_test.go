package gui

import (
	"path/filepath"
	"testing"

	"fyne.io/fyne/v2"

	"stagewright/internal/doctor"
)

func TestTheDoctorLooksAtTheTypedPortAndShowsTheCables(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		port := filepath.Join(t.TempDir(), "ttyUSB7")
		u.connectPage.port.SetText(port)
		u.showDoctor()
		u.sees(port, "It does not exist.", "Cable for the SMS 60", "Join 7 and 8 at the controller.")
		if u.taps("Close"); u.panel != nil {
			t.Error("the panel is still open")
		}
	})
}

func TestTheDoctorsFixCanBeCopied(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		const fix = "sudo usermod -aG dialout $USER"
		u.open(&panel{object: u.doctorReport(doctor.Report{Findings: []doctor.Finding{{Level: doctor.Problem, Text: "Join the group.", Command: fix}}})})
		if u.taps("Copy"); fyne.CurrentApp().Clipboard().Content() != fix {
			t.Errorf("the clipboard holds %q", fyne.CurrentApp().Clipboard().Content())
		}
	})
}
