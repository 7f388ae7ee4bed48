package ps3x

import (
	"context"
	"errors"
	"fmt"
	"math"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
)

// lowOutput is a DC motor's MAXOUT in its first move, in percent.
const lowOutput = 25

var _ device.Trier = (*driver)(nil)

func (d *driver) TryMove(ctx context.Context, axis device.Axis, distance device.Counts, care device.Care, watch func(device.Status)) error {
	return d.try(ctx, axis, care, "PVEL", watch, func(ctx context.Context, m *motion) error {
		return m.move(ctx, func(from device.Counts) device.Counts { return from + distance })
	})
}

func (d *driver) TryRelease(ctx context.Context, axis device.Axis, care device.Care, watch func(device.Status)) error {
	return d.try(ctx, axis, care, "FVEL", watch, func(ctx context.Context, m *motion) error { return m.release(ctx) })
}

func (d *driver) TryReference(ctx context.Context, axis device.Axis, mode int, care device.Care, watch func(device.Status)) (homing device.Homing, err error) {
	if err := d.checkMode(mode); err != nil {
		return homing, err
	}
	err = d.try(ctx, axis, care, "RVELF", watch, func(ctx context.Context, m *motion) error {
		homing, err = m.home(ctx, mode)
		return err
	})
	return homing, err
}

// try runs a motion whose speed is the named parameter.
func (d *driver) try(ctx context.Context, axis device.Axis, care device.Care, speed string, watch func(device.Status), body func(context.Context, *motion) error) error {
	return d.run(ctx, axis, nil, func(ctx context.Context, m *motion) error {
		if _, err := d.atRest(ctx, axis); err != nil {
			return err
		}
		restraints, err := m.restraints(ctx, care, speed)
		if err != nil {
			return err
		}
		if err := m.loans.Borrow(ctx, restraints); err != nil {
			return err
		}
		m.watchSwitches, m.unproven = watch, drive.Touches(restraints, "MXPOSERR")
		if err := m.powerUp(ctx); err != nil {
			return err
		}
		if _, err := m.look(ctx, line.Normal); err != nil {
			return err
		}
		return body(ctx, m)
	})
}

// restraints never loosens what the axis is set to, but for its software limits.
func (m *motion) restraints(ctx context.Context, care device.Care, speed string) (device.Values, error) {
	v, err := m.readAll(ctx, m.axis, "MOTYPE", "FST", "MAXOUT", "MXPOSERR", speed)
	if err != nil {
		return nil, err
	}
	restraints := device.Values{"LMK": 0}
	if scale := m.model.scale(speed, v); care.Speed > 0 && scale > 0 {
		most := device.Raw(min(max(1, math.Round(float64(care.Speed)/scale)), math.MaxInt32))
		restraints[speed] = min(max(v[speed], -most), most)
	}
	if care.Lag > 0 && m.model.Motor(v) != device.Stepper {
		restraints["MXPOSERR"] = device.Raw(care.Lag)
		if v["MXPOSERR"] > 0 { // 0 switches the limit off
			restraints["MXPOSERR"] = min(v["MXPOSERR"], device.Raw(care.Lag))
		}
		if m.model.Motor(v) == device.DC { // on a stepper it would distort the microsteps
			restraints["MAXOUT"] = min(v["MAXOUT"], lowOutput)
		}
	}
	return restraints, nil
}

// powerUp also initialises a loop that is on already, in case its restraints act only from then.
func (m *motion) powerUp(ctx context.Context) error {
	condition, err := m.condition(ctx, line.Normal, m.axis)
	switch {
	case err != nil || condition.State == device.Ready && !m.unproven:
		return err
	case condition.State == device.Disabled:
		return m.stateError(ctx, m.axis, condition)
	}
	err = m.initialise(ctx, m.axis)
	state, inState := errors.AsType[*device.StateError](err)
	if errors.Is(err, errStayedOff) || isWrongState(err) || inState && state.Code == "A" {
		return fmt.Errorf("%w; plug jumper JP14 on the main board, or put 5 V on the enable input; if the release is there, check the motor cable, whose coding resistor must match the motor type", device.ErrNoOutput)
	}
	return err
}
