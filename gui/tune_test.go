package gui

import (
	"testing"

	"stagewright/device"
)

func (u *user) holdsGains(want device.Gains) {
	u.t.Helper()
	loop, err := u.session.Controller.(device.Servo).Loop(u.t.Context(), 3)
	if err != nil || loop.Gains != want {
		u.t.Errorf("the axis has %+v (%v), want %+v", loop.Gains, err, want)
	}
}

func TestFromProposedGainsToKeptOnes(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		shipped := device.Gains{P: 25, I: 10, D: 5}
		u.taps("PS 35", "Tune")
		u.sees("Axis 1 has nothing to tune", "open-loop stepper")
		u.taps("Axis 3", "Power on", "Propose gains")
		u.sees("It moves between 0 counts and 400 counts")
		u.taps("Yes, move the stage")
		u.sees("The model fits to", "Gentle, predicted", "Stiff, predicted")
		p := u.page.(*tunePage)
		if !p.keep.Disabled() {
			t.Error("gains that have not been measured can be kept")
		}

		u.taps("Try these gains")
		u.sees("Better than the axis's gains", "samples a second")
		u.until("rest", u.idle)
		u.holdsGains(shipped)
		tried := p.runs.selected.gains
		if u.taps("Run 1"); p.gains[2].Text != "5" {
			t.Errorf("back at the first run, D is %s", p.gains[2].Text)
		}
		u.taps("Run 2, balanced", "Keep the selected…", "Write 3 values")
		u.sees("3 values were written")
		u.holdsGains(tried)
	})
}

func TestUnstableGainsAreTakenBack(t *testing.T) {
	asUser(t, func(_ *testing.T, u *user) {
		u.taps("PS 35", "Axis 3", "Tune", "Power on")
		u.types("Integral", "3000")
		u.taps("Try these gains", "Yes, move the stage")
		u.sees("unstable")
		u.until("rest", u.idle)
		u.holdsGains(device.Gains{P: 25, I: 10, D: 5})
	})
}
