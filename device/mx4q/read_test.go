package mx4q

import (
	"strings"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/sim"
)

func TestARunOfReadsSelectsItsUnitOnce(t *testing.T) {
	onRig(t, sim.Options{Setup: []string{"@0 Y10", "@1 Y20"}}, func(r *rig) {
		var sent []string
		r.through(cable{back: func(text, reply string) string {
			sent = append(sent, text)
			return reply
		}})
		read := func(axis device.Axis, want device.Raw) {
			if got, err := r.Read(r.t.Context(), axis, "Y"); err != nil || got != want {
				r.t.Errorf("Y of %v is %d, %v", axis, got, err)
			}
		}
		read(0, 0x10)
		read(0, 0x10)
		read(1, 0x20)
		_, err := r.Send(r.t.Context(), "@0 A")
		r.must(err)
		read(1, 0x20)
		time.Sleep(time.Second)
		read(1, 0x20)
		if got := strings.Join(sent, " "); got != "@0 Y Y @1 Y @0 A @1 Y @1 Y" {
			r.t.Errorf("sent %s", got)
		}
	})
}
