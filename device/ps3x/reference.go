package ps3x

import (
	"context"
	"fmt"
	"math/bits"

	"stagewright/device"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

// ReferenceModes returns the modes of REF, each at the index of its number.
func (m *model) ReferenceModes() []device.ReferenceMode {
	const needsIndex = " Needs an encoder with an index pulse."
	return []device.ReferenceMode{
		{Number: 0, Label: "Index pulse", Help: "Creeps to the next index pulse and stops. The counter is kept." + needsIndex},
		{Number: 1, Label: "Switch", Help: "Runs to the reference switch, creeps off it and stops. The counter is kept."},
		{Number: 2, Label: "Switch, then index", Help: "Runs to the reference switch, then creeps to the next index pulse. The counter is kept." + needsIndex},
		{Number: 3, Label: "Index pulse, set zero", Zeroes: true, Help: "Creeps to the next index pulse and makes it zero." + needsIndex},
		{Number: 4, Label: "Switch, set zero", Zeroes: true, Default: true, Help: "Runs to the reference switch, creeps off it and makes that point zero. Right for most stages."},
		{Number: 5, Label: "Switch, then index, set zero", Zeroes: true, Help: "Runs to the reference switch, then makes the next index pulse zero, which repeats best." + needsIndex},
		{Number: 6, Label: "Both ends, zero at the negative", Zeroes: true, Help: "Runs the whole travel: to the positive switch, then to the negative one, which becomes zero. Measures the travel."},
		{Number: 7, Label: "Both ends, zero at the positive", Zeroes: true, Help: "Runs the whole travel: to the negative switch, then to the positive one, which becomes zero. Measures the travel."},
	}
}

func (d *driver) Reference(ctx context.Context, axis device.Axis, mode int, watch func(device.Progress)) (homing device.Homing, err error) {
	modes := d.model.ReferenceModes()
	if mode < 0 || mode >= len(modes) {
		return homing, fault.Inputf("there is no reference mode %d; a %s has the modes 0 to %d", mode, d.model.name, len(modes)-1)
	}
	const firstBothEnds = 6
	err = d.run(ctx, axis, watch, func(ctx context.Context, m *motion) error {
		if err := m.reference(ctx, modes[mode]); err != nil || mode < firstBothEnds {
			return err
		}
		travel, err := d.Read(ctx, axis, "MXSTROKE")
		homing.Travel = apart(device.Counts(travel), 0)
		return err
	})
	return homing, err
}

func (m *motion) reference(ctx context.Context, mode device.ReferenceMode) error {
	if _, err := m.ready(ctx); err != nil {
		return err
	}
	settings, err := m.readAll(ctx, m.axis, "RMK", "RVELF", "RVELS", "RDACC", "DACC")
	if err != nil {
		return err
	}
	usesSwitch := mode.Number != 0 && mode.Number != 3
	switch {
	case usesSwitch && bits.OnesCount64(uint64(settings["RMK"])) != 1:
		return fmt.Errorf("%v: RMK=%04b doesn't name one reference switch; set it, to 0001 for MINSTOP", m.axis, settings["RMK"])
	case settings["RVELS"] == 0 || usesSwitch && settings["RVELF"] == 0:
		return fmt.Errorf("%v: a reference speed is 0, so the run would never end; set RVELF and RVELS", m.axis)
	}
	if err := m.start(ctx, fmt.Sprintf("%s=%d", addressed("REF", m.axis), mode.Number)); err != nil {
		return err
	}
	position, err := m.finish(ctx)
	if err != nil {
		return err
	}
	valid, err := m.Read(ctx, m.axis, "REFST")
	switch {
	case err != nil:
		return err
	case valid != 1:
		return fmt.Errorf("%v: the run ended without a valid reference; check the reference switch (RMK), its polarity (RPL) and the sign of RVELF", m.axis)
	case mode.Zeroes && apart(position, 0) > runOut(settings):
		// REFST alone may be left over from an earlier run.
		return fmt.Errorf("%v stands at %d counts after the reference run, not at zero: %w", m.axis, position, errAstray)
	}
	return nil
}

// runOut is how far from zero a reference run may end: twice the braking distance
// from the slow speed (chapter 11), and a servo's unrest.
func runOut(v device.Values) device.Counts {
	const unrest = 100 // counts
	speed, ramp := float64(v["RVELS"]), float64(max(1, min(v["RDACC"], v["DACC"])))
	return device.Counts(speed*speed/(fixedPoint*ramp)) + unrest
}

func (d *driver) Release(ctx context.Context, axis device.Axis, watch func(device.Progress)) error {
	return d.run(ctx, axis, watch, func(ctx context.Context, m *motion) error {
		condition, err := d.condition(ctx, line.Normal, axis)
		if err != nil {
			return err
		}
		if condition.State != device.AtLimit && condition.State != device.Ready {
			return d.stateError(ctx, axis, condition)
		}
		if !condition.Powered { // section 13.1: INIT, then EFREE
			if err := d.initialise(ctx, axis); err != nil {
				return err
			}
		}
		if pressed, err := m.pressed(ctx); err != nil || !pressed && condition.Code != "B" {
			return err
		}
		if err := m.start(ctx, addressed("EFREE", axis)); err != nil {
			return err
		}
		if _, err := m.finish(ctx); err != nil {
			return err
		}
		if pressed, err := m.pressed(ctx); err != nil || !pressed {
			return err
		}
		return fmt.Errorf("%v: a limit switch still reads as pressed; check the switch cable and the polarity, SPL", axis)
	})
}

// pressed reports whether a limit switch that is in use is active.
func (m *motion) pressed(ctx context.Context) (bool, error) {
	switches, err := m.readAll(ctx, m.axis, "ESTAT", "SMK")
	return switches["ESTAT"]&switches["SMK"] != 0, err
}
