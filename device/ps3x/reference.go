package ps3x

import (
	"context"
	"fmt"
	"math/bits"

	"stagewright/device"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

type referenceMode struct {
	label, help                        string
	usesSwitch, zeroes, measuresTravel bool
}

const (
	defaultReferenceMode = 4
	measureToNegative    = 6
	measureToPositive    = 7
	needsIndex           = " Needs an encoder with an index pulse."
)

// referenceModes is indexed by the value of REF.
var referenceModes = []referenceMode{
	{
		label: "Index pulse",
		help:  "Creeps to the next index pulse and stops. The counter is kept." + needsIndex,
	},
	{
		label: "Switch", usesSwitch: true,
		help: "Runs to the reference switch, creeps off it and stops. The counter is kept.",
	},
	{
		label: "Switch, then index", usesSwitch: true,
		help: "Runs to the reference switch, then creeps to the next index pulse. The counter is kept." + needsIndex,
	},
	{
		label: "Index pulse, set zero", zeroes: true,
		help: "Creeps to the next index pulse and makes it zero." + needsIndex,
	},
	{
		label: "Switch, set zero", usesSwitch: true, zeroes: true,
		help: "Runs to the reference switch, creeps off it and makes that point zero. Right for most stages.",
	},
	{
		label: "Switch, then index, set zero", usesSwitch: true, zeroes: true,
		help: "Runs to the reference switch, then makes the next index pulse zero, which repeats best." + needsIndex,
	},
	{
		label: "Both ends, zero at the negative", usesSwitch: true, zeroes: true, measuresTravel: true,
		help: "Runs the whole travel: to the positive switch, then to the negative one, which becomes zero. Measures the travel.",
	},
	{
		label: "Both ends, zero at the positive", usesSwitch: true, zeroes: true, measuresTravel: true,
		help: "Runs the whole travel: to the negative switch, then to the positive one, which becomes zero. Measures the travel.",
	},
}

func (m *model) ReferenceModes() []device.ReferenceMode {
	modes := make([]device.ReferenceMode, len(referenceModes))
	for number, mode := range referenceModes {
		modes[number] = device.ReferenceMode{Number: number, Label: mode.label, Help: mode.help, Default: number == defaultReferenceMode, Zeroes: mode.zeroes}
	}
	return modes
}

func (d *driver) checkMode(mode int) error {
	if mode < 0 || mode >= len(referenceModes) {
		return fault.Inputf("there is no reference mode %d; a %s has the modes 0 to %d", mode, d.model.name, len(referenceModes)-1)
	}
	return nil
}

func (d *driver) Reference(ctx context.Context, axis device.Axis, mode int, watch func(device.Progress)) (homing device.Homing, err error) {
	if err := d.checkMode(mode); err != nil {
		return homing, err
	}
	err = d.run(ctx, axis, watch, func(ctx context.Context, m *motion) error {
		homing, err = m.home(ctx, mode)
		return err
	})
	return homing, err
}

func (m *motion) home(ctx context.Context, mode int) (device.Homing, error) {
	if err := m.reference(ctx, mode); err != nil || !referenceModes[mode].measuresTravel {
		return device.Homing{}, err
	}
	travel, err := m.Read(ctx, m.axis, "MXSTROKE")
	return device.Homing{Travel: apart(device.Counts(travel), 0)}, err
}

func (m *motion) reference(ctx context.Context, number int) error {
	if _, err := m.ready(ctx); err != nil {
		return err
	}
	settings, err := m.readAll(ctx, m.axis, "RMK", "RVELF", "RVELS", "RDACC", "DACC")
	if err != nil {
		return err
	}
	mode := referenceModes[number]
	switch {
	case mode.usesSwitch && bits.OnesCount64(uint64(settings["RMK"])) != 1:
		return fmt.Errorf("%v: RMK=%04b doesn't name one reference switch; set it, to 0001 for MINSTOP", m.axis, settings["RMK"])
	case settings["RVELS"] == 0 || mode.usesSwitch && settings["RVELF"] == 0:
		return fmt.Errorf("%v: a reference speed is 0, so the run would never end; set RVELF and RVELS", m.axis)
	}
	// The limits count from the zero that this run is to find, and the manuals don't say that it ignores them.
	if err := m.loans.Borrow(ctx, device.Values{"LMK": 0}); err != nil {
		return err
	}
	if err := m.start(ctx, fmt.Sprintf("%s=%d", addressed("REF", m.axis), number)); err != nil {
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
	case mode.zeroes && apart(position, 0) > runOut(settings):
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
	return d.run(ctx, axis, watch, func(ctx context.Context, m *motion) error { return m.release(ctx) })
}

func (m *motion) release(ctx context.Context) error {
	condition, err := m.condition(ctx, line.Normal, m.axis)
	if err != nil {
		return err
	}
	if condition.State != device.AtLimit && condition.State != device.Ready {
		return m.stateError(ctx, m.axis, condition)
	}
	if !condition.Powered { // section 13.1: INIT, then EFREE
		if err := m.initialise(ctx, m.axis); err != nil {
			return err
		}
	}
	if pressed, err := m.pressed(ctx); err != nil || !pressed && condition.Code != "B" {
		return err
	}
	if err := m.start(ctx, addressed("EFREE", m.axis)); err != nil {
		return err
	}
	if _, err := m.finish(ctx); err != nil {
		return err
	}
	if pressed, err := m.pressed(ctx); err != nil || !pressed {
		return err
	}
	return fmt.Errorf("%v: a limit switch still reads as pressed; check the switch cable and the polarity, SPL", m.axis)
}

// pressed reports whether a limit switch that is in use is active.
func (m *motion) pressed(ctx context.Context) (bool, error) {
	switches, err := m.readAll(ctx, m.axis, "ESTAT", "SMK")
	return switches["ESTAT"]&switches["SMK"] != 0, err
}
