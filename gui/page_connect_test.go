package gui

import (
	"path/filepath"
	"testing"

	"stagewright/internal/doctor"
)

func TestAPortShowsItsUSBNameAndAClickOpensNothing(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.until("this computer's ports", func() bool { return u.connectPage.ports != nil })
		port := doctor.Port{Description: "Maker, USB 2.0 adapter"}
		port.Name = filepath.Join(t.TempDir(), "adapter")
		u.connectPage.showPorts([]doctor.Port{port})
		u.sees(port.Description)
		if u.taps(port.Name); u.connectPage.port.Text != port.Name || u.task != nil {
			t.Errorf("the field holds %q, and the task is %v", u.connectPage.port.Text, u.task)
		}
		u.taps("Help with connecting")
		u.sees("No port is opened for this.")
	})
}
