package sms60

import (
	"slices"
	"testing"

	"stagewright/device"
	"stagewright/device/sim"
)

// The factory's VEL is 237, and its LVEL 118.
func TestASpeedThatLosesItsFirstLetterLeavesVELAlone(t *testing.T) {
	for _, c := range []struct {
		name, line string
		value      device.Raw
	}{{"LVEL", "VEL1=89", 89}, {"FVEL", "VEL1=45", 45}, {"LVEL", "VEL1=118", 118}} {
		onRig(t, sim.Options{}, func(r *rig) {
			r.spoiling(c.name+"1=", c.line, 1)
			r.must(r.Write(r.t.Context(), 1, nil, device.Values{c.name: c.value}, nil))
			r.holds(1, device.Values{c.name: c.value, "VEL": 237})
		})
	}
}

func TestVELStaysOnRecordIfTheLineFailsAfterSuchALoss(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		r.locked(func() {
			r.alter = func(text string) string {
				if text != "LVEL1=89" {
					return text
				}
				r.deaf = 1000
				return "VEL1=89"
			}
		})
		r.fails(r.Write(r.t.Context(), 1, nil, device.Values{"LVEL": 89}, nil), "does not answer")
		r.locked(func() { r.deaf = 0 })
		if want := []device.Loan{{Axis: 1, Name: "VEL", Original: 237, Borrowed: 89}}; !slices.Equal(r.owed, want) {
			t.Errorf("on record: %v, want %v", r.owed, want)
		}
	})
}
